"""The advice of chloride-life, load-capacity and joint-failure, on plain cases and over several visits."""

from pathlib import Path

import numpy as np
import pytest

from bridges.assessments.advice import ACTIONS, advise
from bridges.assessments.opinions import Opinion, Stance
from bridges.exchange.reading.reader import read
from bridges.exchange.reading.snapshots import snapshots
from bridges.exchange.reading.sources import Source
from plugins import Core, ExternalIndex, Member
from plugins.chloride_life import ChlorideLife
from plugins.joint_failure import JointFailure
from plugins.load_capacity import LoadCapacity
from testbed.forecasts import bridge_of, profiled, slice_contents
from testbed.samples import assess, snapshot
from tests.support.service_life import beam

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

CASES = Path(__file__).parents[1] / "data" / "cases" / "ratings"
CHLORIDE, LOAD, JOINT = METHODS = ChlorideLife(), LoadCapacity(), JointFailure()
MEMBERS = [beam(code=code, design_cover_mm=40) for code in "AB"]


def case(name):
    """For each bridge in the file, each of its visits as assessed in 2026."""
    bridges = read([Source.at(str(CASES / f"{name}.csv"))]).bridges.values()
    return [[one.model_copy(update={"year": 2026}) for one in snapshots(bridge)] for bridge in bridges]


def action(method, records, result=None):
    stance = Stance.of(result or assess(method, records), records)
    return advise([Opinion(method.slug, method.title, records.inspection.date, stance)], records.year).action


def cores(member, depth=4.0, diffusion=1.0, surface=0.4, current=0.03, strength=35):
    return [
        profiled(
            slice_contents(diffusion * share, surface, 30),
            label=str(share),
            member=member,
            carbonation_depth_mm=depth * share,
            chloride_depth_mm=depth * share,
            corrosion_current_ua_cm2=current * share,
            strength_mpa=strength,
        )
        for share in (0.8, 1.0, 1.2)
    ]


def test_a_bad_deck_outlasts_a_visit_to_the_abutment():
    ((first, last),) = case("bad_deck_then_abutment")
    result = assess(CHLORIDE, last)
    assert (result.governing, result.beta) == ("Deck", pytest.approx(-2.02, abs=0.15))
    assert result.concerns[0] == assess(CHLORIDE, first).concerns[0]
    assert (action(CHLORIDE, last, result), result.concerns[0].read_on.year) == ("repair", 2022)


def test_an_empty_visit_changes_nothing():
    ((first, last),) = case("empty_visit")
    result = assess(LOAD, last)
    assert result == assess(LOAD, first)
    assert result.beta <= 0.84 and action(LOAD, last, result) == "restrict"


def test_a_current_that_is_confirmed_does_not_restart_corrosion():
    ((first, last),) = case("current_measured_twice")
    once, twice = assess(LOAD, first), assess(LOAD, last)
    assert twice.findings[0].details["onset_age"] == 25
    assert (once.beta, twice.beta) == pytest.approx((1.16, 1.16), abs=0.06)


def test_chloride_starts_corrosion_in_a_salted_slab():
    ((records,),) = case("salted_slab")
    result = assess(LOAD, records)
    assert result.findings[0].details["onset_cause"] == "chloride profiles"
    assert result.beta == pytest.approx(2.2, abs=0.2) and action(LOAD, records, result) == "restrict"


def test_half_the_cores_past_the_bars_call_for_repair():
    ((records,),) = case("half_past_bars")
    result = assess(JOINT, records)
    assert result.pf == pytest.approx(0.28, abs=0.02) and action(JOINT, records, result) == "repair"
    assert assess(JOINT, records, chloride_scatter="poisson").pf == pytest.approx(0.008, abs=0.0005)


def test_weaker_concrete_does_not_raise_beta():
    cored, weaker = (assess(LOAD, visits[-1]).beta for visits in case("weaker_concrete"))
    assert weaker <= cored


def test_beta_does_not_jump_where_the_current_turns_active():
    passive, active = (assess(LOAD, visits[-1]).beta for visits in case("more_current"))
    assert passive - 0.02 <= active <= passive


def test_a_convection_depth_lengthens_the_life():
    ((records,),) = case("convection_zone")
    settings = {"convection_depth_mm": 9, "cover_sd_mm": 7, "diffusion_cov": 0, "surface_content_cov": 0}
    result = assess(CHLORIDE, records, **settings)
    # Plain Monte Carlo on a separate fit gives 80.3 for a known mean cover, and 76.3 for the mean of three covers.
    assert result.limit_age == pytest.approx(76.3, abs=0.7)
    known = assess(CHLORIDE, records, cover_mm=60, **settings)
    assert known.limit_age == pytest.approx(80.3, abs=0.7)


def test_a_short_load_capacity_is_a_safety_concern_though_corrosion_drives_the_joint_figure():
    records = snapshot("Chung-shan bridge pile")
    result = assess(JOINT, records)
    assert (result.limit_state, action(JOINT, records, result)) == ("durability", "restrict")
    assert [one.topic for one in result.concerns] == ["carbonation", "chloride", "sulfate", "load capacity"]


@pytest.mark.parametrize("method", METHODS, ids=lambda one: one.slug)
def test_other_visits_leave_a_members_concerns_as_they_are(method):
    bad = cores("A", depth=45, diffusion=30, surface=3, current=2)

    def own(visits):
        result = assess(method, bridge_of(visits, MEMBERS).model_copy(update={"year": 2020}))
        assert result.cumulative
        return [one for one in result.concerns if one.members == ("A",)]

    alone = own({30: bad})
    assert alone and all(one.need in ("repair", "restrict") for one in alone)
    assert own({30: bad[::-1], 40: cores("B"), 45: []}) == alone


@pytest.mark.parametrize("method", METHODS, ids=lambda one: one.slug)
@pytest.mark.parametrize(("strength", "count"), [(25, 1), (60, 3)])
def test_a_sound_member_is_only_monitored(method, strength, count):
    records = bridge_of({30: cores("A", strength=strength)[:count] + cores("B")}, MEMBERS)
    assert action(method, records) == "monitor"


@pytest.mark.parametrize("surface", [0.45, 0.8, 3])
def test_deeper_salt_never_improves_the_action_even_once_the_profile_is_flat(surface):
    bridges = [bridge_of({30: cores("A", diffusion=d, surface=surface)}, MEMBERS) for d in np.geomspace(0.02, 2e4, 9)]
    ranks = [ACTIONS.index(action(CHLORIDE, one)) for one in bridges]
    assert ranks == sorted(ranks, reverse=True) and ranks[-1] < ranks[0]


def test_a_saturated_profile_starts_corrosion_no_later_than_one_that_can_be_fitted():
    bridges = [bridge_of({30: cores("A", diffusion=d, surface=3)}, MEMBERS[:1]) for d in (30, 2e4)]
    fitted, flat = (assess(LOAD, one, analysis="second-moment").findings[0].details["onset_age"] for one in bridges)
    assert flat < fitted < 30


def test_an_old_index_does_not_hide_newer_cores():
    deep = [Core(label=str(depth), member="A", carbonation_depth_mm=depth) for depth in (45, 50, 55)]
    records = bridge_of({20: [], 30: deep}, [Member(code="A", design_cover_mm=40)])
    indices = tuple(ExternalIndex(member="A", mode=mode, beta=4) for mode in ("carbonation", "sulfate"))
    records = records.model_copy(update={"earlier": (records.earlier[0].model_copy(update={"indices": indices}),)})
    result = assess(JOINT, records)
    assert result.details["sources"] == {"carbonation": "cores", "sulfate": "external index"}
    assert action(JOINT, records, result) == "repair"


def test_a_lower_later_current_gives_no_steel_back():
    def lost(visits, later):
        records = bridge_of({age: cores("A", current=one) for age, one in visits.items()}, MEMBERS[:1], later)
        return assess(LOAD, records, analysis="second-moment").findings[0].details["corrosion_depth_mm"]

    assert lost({20: 2, 30: 0.2}, 0) == pytest.approx(lost({20: 2}, 10))
    assert lost({20: 2, 30: 0.2}, 0) < lost({20: 2, 30: 0.2}, 10) < lost({20: 2}, 20)


def test_bare_bars_are_the_worst_case():
    results = [assess(LOAD, bridge_of({30: []}, [beam(code="A", design_cover_mm=one)])) for one in (0, 0.5, 1)]
    assert [one.concerns[0].need for one in results] == ["restrict"] * 3


def test_on_the_very_target_more_salt_still_lowers_beta():
    bridges = [bridge_of({30: cores("A", diffusion=8, surface=one)}, MEMBERS[:1]) for one in np.arange(0.4, 0.7, 0.05)]
    target = assess(LOAD, bridges[0]).beta
    betas = [assess(LOAD, one, target_beta=target).beta for one in bridges]
    assert betas == sorted(betas, reverse=True)


@pytest.mark.parametrize(("expansion", "need"), [(0, "monitor"), (0.01, "monitor"), (2, "repair")])
def test_equal_readings_get_an_assumed_scatter(expansion, need):
    alike = [Core(label=one, member="A", carbonation_depth_mm=5, sulfate_expansion_pct=expansion) for one in "12"]
    result = assess(JOINT, bridge_of({30: alike}, MEMBERS[:1]))
    assert {one.topic: one.need for one in result.concerns} == {"carbonation": "monitor", "sulfate": need}
    assert any("all alike" in one.message for one in result.warnings)
