"""The advice that follows from the carbonation and girder methods, over several visits."""

import math
from datetime import date

import numpy as np
import pytest

from bridges.assessments.advice import ACTIONS, advise
from bridges.assessments.opinions import Opinion, Stance
from plugins import Bridge, Core, ExternalIndex, Inspection, Member, Snapshot
from plugins.registry import installed

SLUGS = ("unbiased-jc", "carbonation-life", "carbonation-forecast", "morikawa", "staged-life")
DECIDING = ("unbiased-jc", "carbonation-forecast")
COVERS = (38, 42, 40, 36, 44, 40)


def cores(member, depths, covers=COVERS, **readings):
    return tuple(
        Core(label=f"{member}-{place}", member=member, cover_mm=cover, carbonation_depth_mm=depth, **readings)
        for place, (depth, cover) in enumerate(zip(depths, covers, strict=False))
    )


def visit(year, *groups, indices=()):
    return Inspection(date=date(year, 6, 1), cores=sum(groups, ()), indices=indices)


def bridge(*visits, built=1980, structure="rc t-girder"):
    codes = sorted({core.member for one in visits for core in one.cores})
    return Snapshot(
        bridge=Bridge(year_built=built, structure_type=structure),
        members=tuple(Member(code=code, kind="girder") for code in codes),
        inspection=visits[-1],
        earlier=visits[:-1],
        year=2026,
    )


def run(slug, snapshot):
    method = installed().get(slug)
    return method.run(method.narrow(snapshot), method.parse_parameters())


def advice(snapshot, slugs, prescribed=False):
    stances = {slug: Stance.of(run(slug, snapshot), snapshot) for slug in slugs}
    return advise(
        [Opinion(slug, slug, snapshot.inspection.date, one, prescribed) for slug, one in stances.items()], 2026
    )


def warning(result, code):
    return next((one.message for one in result.warnings if one.code == code), "")


BAD, SOUND = cores("G1", (45, 48, 43)), [cores(f"G{number}", (6, 8, 7)) for number in range(2, 8)]


@pytest.mark.parametrize("slug", SLUGS)
def test_an_empty_visit_makes_no_result_and_changes_no_figure(slug):
    method, cored = installed().get(slug), visit(2010, cores("G1", (9, 12, 15), corrosion_current_ua_cm2=0.2))
    later = bridge(cored, visit(2026, (Core(label="x", member="G1", chloride_depth_mm=3),)))
    answer = method.check(method.narrow(later), method.parse_parameters())
    assert answer.applies and "2010-06-01 stands" in answer.on_request
    result = run(slug, later)
    assert result == run(slug, bridge(cored)) and result.cumulative
    assert {one.read_on for one in result.concerns} == {date(2010, 6, 1)}


@pytest.mark.parametrize("slug", SLUGS)
def test_a_visit_to_another_member_does_not_make_old_readings_look_new(slug):
    assert "2005" in warning(run(slug, bridge(visit(2005, BAD), visit(2026, SOUND[0]))), "old-data")


@pytest.mark.parametrize("slug", DECIDING)
def test_a_bad_member_is_not_hidden_by_sound_ones(slug):
    for snapshot in (bridge(visit(2026, BAD, *SOUND)), bridge(visit(2020, BAD), visit(2026, *SOUND))):
        found = advice(snapshot, [slug])
        assert (found.action, found.members) == ("repair", ("G1",))


@pytest.mark.parametrize("slug", DECIDING)
def test_one_core_at_the_bars_asks_for_more(slug):
    single = [cores(f"G{number}", [7 + number % 3]) for number in range(2, 14)]
    found = advice(bridge(visit(2026, cores("G1", [40]), *single)), [slug])
    assert (found.action, found.members) == ("test", ("G1",))


@pytest.mark.parametrize("slug", DECIDING)
def test_visits_to_other_members_do_not_dilute_a_pooled_concern(slug):
    first = visit(2020, *(cores(f"P{place}", [depth], COVERS[place:]) for place, depth in enumerate((36, 39, 38, 34))))
    before = advice(bridge(first), [slug])
    assert before.action != "monitor"
    assert advice(bridge(first, visit(2026, *SOUND)), [slug]).action == before.action


def test_a_members_own_limit_is_where_its_lognormal_margin_meets_the_target():
    result = run("carbonation-forecast", bridge(visit(2026, cores("G1", (30, 32, 34)), *SOUND)))
    age = 46 * (40 / 32) ** 2 * math.exp(-2 * 0.5 * math.hypot(0.35, 0.15))
    assert [(one.need, one.year) for one in result.concerns if one.members == ("G1",)] == [("protect", 1980 + int(age))]


def test_a_member_that_stands_out_from_its_kind_leads_the_forecast():
    result = run("carbonation-forecast", bridge(visit(2026, BAD, *SOUND)))
    assert (result.governing, result.rating) == ("G1", "urgent") and "G1" in warning(result, "stands-out")
    assert not warning(run("carbonation-forecast", bridge(visit(2026, *SOUND))), "stands-out")


def test_the_leading_chart_draws_a_member_that_stands_out():
    chart = run("carbonation-forecast", bridge(visit(2026, cores("G1", (29, 32, 29), (24, 27, 21)), *SOUND))).curves[0]
    series = {one.label: one for one in chart.series}
    assert "G1" in chart.title and "G1" in chart.note
    assert series["G1 alone"].y == pytest.approx(30 * np.sqrt(np.array(series["G1 alone"].x) / 46), rel=0.01)
    assert (series["G1 alone, readings"].x, series["G1 alone, readings"].y) == ((46, 46, 46), (29, 29, 32))
    assert set(series["G1 alone, cover"].y) == {24}
    assert len(run("carbonation-forecast", bridge(visit(2026, *SOUND))).curves[0].series) == 3


def test_the_leading_chart_keeps_to_the_worst_members_that_stand_out():
    bad = [cores(f"B{depth}", (depth,) * 3) for depth in (40, 42, 44, 46)]
    chart = run("carbonation-forecast", bridge(visit(2026, *bad, *SOUND))).curves[0]
    assert chart.title.endswith("B46, B44, B42") and "3 of 4" in chart.note


def test_depths_that_fall_are_questioned_and_not_averaged():
    new = visit(2026, cores("G1", (2, 3, 2)))
    result = run("carbonation-forecast", bridge(visit(2012, BAD), new))
    assert "Was the concrete repaired?" in warning(result, "depths-fell")
    assert result.details["rate_mm_sqrt_yr"] == run("carbonation-forecast", bridge(new)).details["rate_mm_sqrt_yr"]
    assert advice(bridge(visit(2012, BAD), new), DECIDING).action == "test"
    confirmed = bridge(visit(2012, BAD), visit(2024, cores("G1", (2, 2, 3))), new)
    assert advice(confirmed, DECIDING).action == "monitor"


def test_carbonation_life_names_the_remainder_and_only_informs():
    young = bridge(visit(2026, cores("G1", (1, 2, 1, 2, 1, 2), strength_mpa=50)), built=2016, structure="prestressed")
    result = run("carbonation-life", young)
    assert (result.rating, result.weight) == ("urgent", "informs") and "remainder" in result.verdict
    assert advice(young, SLUGS[:3]).action == "monitor"
    assert advice(young, ["carbonation-life"], prescribed=True).action != "monitor"
    assert "remainder" not in run("carbonation-life", bridge(visit(2026, BAD))).verdict


def test_without_depths_carbonation_life_screens_and_weaker_concrete_is_never_better():
    actions = [
        advice(bridge(visit(2026, cores("G1", [None] * 6, strength_mpa=strength))), ["carbonation-life"]).action
        for strength in (60, 40, 25, 10)
    ]
    assert actions == ["inspect", "inspect", "inspect", "test"]


@pytest.mark.parametrize(
    ("built", "beta", "weight", "action"),
    [
        (1975, None, "screens", "test"),
        (1950, None, "informs", "inspect"),
        (2010, None, "informs", "inspect"),
        (1980, 1.5, "decides", "restrict"),
        (1950, 1.5, "decides", "restrict"),
        (1990, 2.7, "decides", "monitor"),
    ],
)
def test_morikawa_decides_only_after_a_load_test(built, beta, weight, action):
    tests = () if beta is None else (ExternalIndex(member="G1", mode="shear", beta=beta),)
    depths = (5, 6, 7) if action == "monitor" else (60, 62, 64)
    snapshot = bridge(visit(2026, cores("G1", depths), indices=tests), built=built)
    assert (run("morikawa", snapshot).weight, advice(snapshot, ["morikawa"]).action) == (weight, action)


def test_staged_life_keeps_other_members_and_replaces_a_current_on_its_own():
    first = visit(2010, *(cores(code, [None], corrosion_current_ua_cm2=0.8) for code in ("G1", "G2")))
    again = cores("G1", [None], corrosion_current_ua_cm2=0.1)
    result = run("staged-life", bridge(first, visit(2026, again)))
    assert result.weight == "informs"
    assert result.details == run("staged-life", bridge(visit(2026, again, first.cores[1:]))).details


@pytest.mark.parametrize("seed", range(12))
def test_deeper_fronts_and_less_cover_never_improve_the_action(seed):
    rng = np.random.default_rng(seed)
    shape = (2, 3, rng.integers(1, 4))
    depths, covers = rng.uniform(12, 30) * rng.lognormal(0, 0.3, shape), rng.normal(40, 5, shape)

    def action(deeper, thinner):
        visits = [
            visit(
                year, *(cores(f"G{at + one}", deeper * depths[at, one], thinner * covers[at, one]) for one in range(3))
            )
            for at, year in enumerate((2016, 2026))
        ]
        return ACTIONS.index(advice(bridge(*visits), DECIDING).action)

    assert action(1, 1) >= action(1.2, 1) >= action(1.2, 0.8)
