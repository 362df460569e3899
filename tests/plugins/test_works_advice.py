"""What recorded works do to the methods' figures, and to the advice."""

import math
from datetime import date

import numpy as np
import pytest

from bridges.assessments.advice import advise
from bridges.assessments.opinions import Opinion, Stance
from plugins import Bridge, ChlorideReading, Core, ExternalIndex, Inspection, Member, Result, Snapshot, Work
from plugins.registry import installed

FORECAST = "carbonation-forecast"
SLUGS = ("readings", FORECAST, "unbiased-jc", "carbonation-life", "morikawa", "staged-life")
BUILT = 1966


def work(effect, year=2016, **figures):
    return Work(date=date(year, 7, 1), effect=effect, **figures)


def paint(year=2016, **figures):
    return work("coating", year, **{"life_years": 15, "equivalent_cover_mm": 125, "inflow_stopped_pct": 80} | figures)


def renewal(depth=40, year=2016, **figures):
    return work("renewal", year, renewed_depth_mm=depth, **figures)


def visit(year, depths, covers=(25, 28, 22, 26), member="D", **readings):
    cores = (
        Core(label=f"{member}{year}-{place}", member=member, cover_mm=cover, carbonation_depth_mm=depth, **readings)
        for place, (depth, cover) in enumerate(zip(depths, covers, strict=False))
    )
    return Inspection(date=date(year, 6, 1), cores=tuple(cores))


def bridge(visits, *works, year=2026, retired=()):
    codes = sorted({core.member for one in visits for core in one.cores})
    return Snapshot(
        bridge=Bridge(year_built=BUILT, structure_type="rc t-girder"),
        members=tuple(
            Member(code=code, kind="deck", retired_on=date(2020, 1, 1) if code in retired else None) for code in codes
        ),
        inspection=visits[-1],
        earlier=tuple(visits[:-1]),
        year=year,
        works=works,
    )


def run(slug, snapshot, future=()):
    method = installed().get(slug)
    given = method.narrow(snapshot)
    result = method.run(given.model_copy(update={"works": (*given.works, *future)}), method.parse_parameters())
    return Result.model_validate_json(result.model_dump_json())


def action(snapshot, slugs=SLUGS, prescribed=False):
    methods = (installed().get(slug) for slug in slugs)
    opinions = [
        Opinion(one.slug, one.slug, snapshot.inspection.date, Stance.of(run(one.slug, snapshot), snapshot), prescribed)
        for one in methods
        if one.check(one.narrow(snapshot), one.parse_parameters()).applies
    ]
    return advise(opinions, snapshot.year).action


def betas(result):
    series = next(one for one in result.curves if one.key == "beta").series[0]
    return dict(zip(series.x, series.y, strict=True))


CARBONATED = visit(2012, (30, 34, 27, 31))
RENEWED = visit(2026, (2, 3, 2, 4), (26, 27, 23, 25))
PROTECTION = work("cathodic-protection", life_years=15)


@pytest.mark.parametrize(
    ("works", "expected"),
    [
        ([], "repair"),
        ([paint()], "repair"),
        ([work("sealer", life_years=20, inflow_stopped_pct=100)], "repair"),
        ([work("strengthening", resistance_gain_pct=30)], "repair"),
        ([renewal(10)], "repair"),
        ([renewal(year=2010)], "repair"),
        ([renewal(share_pct=10)], "repair"),
        ([renewal(share_pct=60, new_cover_mm=40)], "test"),
        ([renewal(new_cover_mm=40)], "monitor"),
        ([renewal(new_cover_mm=40, member="another")], "repair"),
        ([work("replacement", member="D")], "monitor"),
        ([work("realkalisation", 2024, life_years=20)], "monitor"),
        ([work("realkalisation", life_years=7)], "repair"),
        ([PROTECTION], "monitor"),
        ([work("cathodic-protection", life_years=5)], "repair"),
    ],
)
def test_a_carbonated_deck_is_cleared_only_by_a_work_that_bears_on_it(works, expected):
    assert action(bridge([CARBONATED], *works)) == expected


@pytest.mark.parametrize("prescribed", [False, True])
@pytest.mark.parametrize("done", [renewal(40), renewal(60, new_cover_mm=40, member="D")])
def test_the_renewed_deck_is_sound_once_its_renewal_is_recorded(done, prescribed):
    assert action(bridge([CARBONATED, RENEWED])) == "test"
    assert action(bridge([CARBONATED, RENEWED], done), prescribed=prescribed) == "monitor"


@pytest.mark.parametrize("slug", ["readings", FORECAST])
def test_sound_cores_from_a_thin_skin_do_not_hide_the_front_beneath(slug):
    assert action(bridge([CARBONATED, RENEWED], renewal(10)), [slug]) == "repair"


def test_a_repair_or_retirement_of_one_member_leaves_the_others_as_they_were():
    both = [CARBONATED, visit(2013, (30, 34, 27, 31), member="E")]
    assert action(bridge(both, renewal(new_cover_mm=40, member="D"))) == "repair"
    assert action(bridge(both, renewal(new_cover_mm=40, member="D"), retired="E")) == "monitor"


def test_a_depth_in_new_concrete_is_dated_from_its_renewal():
    result = run(FORECAST, bridge([visit(2026, (12.5, 13, 13.5, 13))], renewal(60)))
    assert result.details["rate_mm_sqrt_yr"] == pytest.approx(13 / math.sqrt(10), rel=0.02)


def test_a_replaced_member_lasts_as_long_as_a_new_one():
    plain = run(FORECAST, bridge([CARBONATED]))
    replaced = run(FORECAST, bridge([CARBONATED]), [work("replacement", 2030)])
    assert (replaced.rating, replaced.limit_age) == ("urgent", plain.limit_age)
    assert replaced.details["limit_age_after_works"] == pytest.approx(2030 - BUILT + plain.limit_age, abs=1)
    assert ("Replacement", 2030 - BUILT) in {(one.label, one.value) for one in replaced.curves[1].markers}


def salted(contents=(2.0, 1.5, 0.9, 0.3, 0.1)):
    profile = tuple(
        ChlorideReading(depth_mm=10 + 15 * place, content=one, unit="pct_cement") for place, one in enumerate(contents)
    )
    return visit(2012, (None,) * 3, (40, 40, 40), chloride_profile=profile, corrosion_current_ua_cm2=1.5)


@pytest.mark.parametrize(
    ("done", "expected"),
    [
        (work("sealer", life_years=20, inflow_stopped_pct=100), "repair"),
        (work("realkalisation", life_years=20), "repair"),
        (renewal(30), "repair"),
        (renewal(42), "repair"),
        (renewal(60), "monitor"),
        (renewal(60, share_pct=70), "test"),
        (work("extraction", extracted_pct=10), "repair"),
        (work("extraction", extracted_pct=70), "monitor"),
        (PROTECTION, "monitor"),
        (work("cathodic-protection", 2010, life_years=30), "repair"),
    ],
)
def test_salt_at_the_bars_and_its_current(done, expected):
    assert action(bridge([salted()], done), ["readings"]) == expected


@pytest.mark.parametrize("slug", ["readings", "morikawa"])
@pytest.mark.parametrize(
    ("done", "expected"),
    [
        (paint(), "restrict"),
        (renewal(), "restrict"),
        (work("strengthening"), "restrict"),
        (work("strengthening", resistance_gain_pct=30, member="another"), "restrict"),
        (work("strengthening", resistance_gain_pct=30), "test"),
    ],
)
def test_a_failed_load_test_gives_way_only_to_a_new_one(slug, done, expected):
    failed = (ExternalIndex(member="D", mode="flexure", beta=0.5),)
    snapshot = bridge([visit(2012, (5, 6, 7)).model_copy(update={"indices": failed})], done)
    girder = snapshot.model_copy(update={"members": (Member(code="D", kind="girder"),)})
    assert action(girder, [slug]) == expected


def random_visits(seed):
    rng = np.random.default_rng(seed)
    rate, cover = rng.uniform(1, 5), rng.uniform(25, 50)
    return [
        visit(year, rate * math.sqrt(year - BUILT) * rng.lognormal(0, 0.3, 4), rng.normal(cover, 3, 4), member)
        for year, member in ((2005, "D"), (2012, "E"))
    ]


@pytest.mark.parametrize("slug", SLUGS)
def test_a_work_of_no_share_or_no_life_changes_nothing(slug):
    plain = bridge([CARBONATED]).model_copy(update={"members": (Member(code="D", kind="girder"),)})
    idle = (renewal(share_pct=0), paint(life_years=0), work("replacement", share_pct=0))
    assert run(slug, plain.model_copy(update={"works": idle})) == run(slug, plain)


@pytest.mark.parametrize("seed", range(8))
def test_nothing_changes_before_a_works_date(seed):
    snapshot = bridge(random_visits(seed))
    done = [renewal(30, 2035, new_cover_mm=45), paint(2035), work("replacement", 2035), renewal(5, 2035, share_pct=40)]
    plain, treated = run(FORECAST, snapshot), run(FORECAST, snapshot, [done[seed % 4]])
    assert (treated.beta, treated.details["rate_mm_sqrt_yr"]) == (plain.beta, plain.details["rate_mm_sqrt_yr"])
    assert all(betas(treated)[age] == beta for age, beta in betas(plain).items() if age < 2035 - BUILT)


@pytest.mark.parametrize("seed", range(8))
def test_a_coating_never_makes_a_forecast_worse_nor_beats_a_perfect_seal(seed):
    visits, year = random_visits(seed), 2013 + seed
    coats = paint(year, share_pct=100 - 10 * seed), paint(year, life_years=None, equivalent_cover_mm=1e7)
    results = [run(FORECAST, bridge(visits, *works)) for works in ((), coats[:1], coats[1:])]
    plain, coated, sealed = map(betas, results)
    assert all(plain[age] <= coated[age] + 1e-3 and coated[age] <= sealed[age] + 0.03 for age in plain)
    limits = [math.inf if one.limit_age is None else one.limit_age for one in results]
    assert limits == sorted(limits)


def test_the_chance_through_a_renewal_agrees_with_a_simulation():
    rng = np.random.default_rng(3)
    depths, covers = (np.sqrt(4 * math.sqrt(46)) + rng.normal(0, 0.5, 400)) ** 2, rng.normal(6, 0.4, 400) ** 2
    result = run(FORECAST, bridge([visit(2012, depths, covers)], renewal(30, share_pct=80), year=2040))
    rates = depths[:, None] / math.sqrt(46)
    front, skin = rates * math.sqrt(50), rates * math.sqrt(24)
    beyond = np.where((skin >= 30) & (front > 30), np.sqrt(np.maximum(front**2 + skin**2 - 900, 0)), skin)
    renewed = (covers <= beyond) | ((covers > 30) & (covers <= front))
    assert result.pf == pytest.approx(0.8 * renewed.mean() + 0.2 * (covers <= rates * math.sqrt(74)).mean(), abs=0.02)


def test_a_member_that_stands_out_is_charted_through_its_works():
    decks = [visit(2014, (28, 30, 29), member="D0"), *(visit(2014, (5, 6, 7), member=f"D{one}") for one in range(1, 6))]
    visits = [Inspection(date=date(2014, 6, 1), cores=sum((one.cores for one in decks), ()))]

    def lines(*works):
        return {one.label: one.y for one in run(FORECAST, bridge(visits, *works)).curves[0].series}

    bare = lines()["D0 alone"]
    assert lines(paint())["D0 alone"][-1] < bare[-1]
    assert lines(paint(share_pct=50))["D0 alone (without works)"] == bare
