"""Worse evidence must not improve a result, and no member may drop out of the headline."""

import math

import numpy as np
import pytest

from plugins import Core, ExternalIndex, Member
from plugins.carbonation_forecast import CarbonationForecast
from plugins.carbonation_life import CarbonationLife
from plugins.chloride_life import ChlorideLife
from plugins.joint_failure import JointFailure
from plugins.load_capacity import LoadCapacity
from plugins.morikawa import Morikawa
from plugins.registry import installed
from plugins.result import RATING_ORDER
from plugins.testing.consistency import contradictions
from testbed.forecasts import SLICES_MM, bridge_of, carbonated, profiled, slice_contents
from testbed.girders import girder_bridge, load_tested
from testbed.samples import assess
from tests.support.service_life import beam, beam_bridge, cores_with, example_bridge, warnings_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SLUGS = (
    "unbiased-jc",
    "carbonation-life",
    "load-capacity",
    "staged-life",
    "morikawa",
    "joint-failure",
    "carbonation-forecast",
    "chloride-life",
)
WORSE = ({"depth": 1.3}, {"cover": 28}, {"load": 1.15}, {"later": 10}, {"diffusion": 2}, {"test": 2.2})
PIER = Member(code="Pier", design_cover_mm=50, design_cover_sd_mm=5)


def with_indices(records, *indices):
    return records.model_copy(update={"inspection": records.inspection.model_copy(update={"indices": indices})})


def girder(depth=1, cover=35, load=1, later=0, diffusion=1, test=2.4, order=1):
    """One girder, 40 years old, with data for every method."""
    member = beam(code="G", kind="girder", design_cover_mm=cover, live_moment_knm=110 * load)
    cores = [
        profiled(
            slice_contents(3 * diffusion * share, 1.5, 40),
            label=str(number),
            member="G",
            cover_mm=cover + 2 * (number % 2),
            carbonation_depth_mm=14 * depth * share,
            strength_mpa=24 + number,
        )
        for number, share in enumerate((0.7, 1.0, 1.3, 0.9))
    ]
    records = bridge_of({40: cores[::order]}, [member], later=later, structure_type="rc t-girder")
    return with_indices(records, ExternalIndex(member="G", mode="shear", beta=test))


@pytest.mark.parametrize("slug", SLUGS)
def test_worse_evidence_improves_nothing(slug):
    method = installed().get(slug)
    before = assess(method, girder())
    for change in WORSE:
        after = assess(method, girder(**change))
        assert RATING_ORDER[after.rating] <= RATING_ORDER[before.rating], change
        assert before.beta is None or after.beta <= before.beta + 0.02, change
        assert before.limit_age is None or after.limit_age <= before.limit_age + 0.5, change
    reordered = assess(method, girder(order=-1))
    assert reordered.verdict == before.verdict
    assert (reordered.beta or 0) == pytest.approx(before.beta or 0, rel=1e-9)


def test_the_headline_has_the_soonest_limit_of_any_member():
    loaded = beam(code="Loaded", live_moment_knm=125)
    corroding = beam(code="Corroding", live_moment_knm=70)
    cores = [
        Core(label=member, member=member, corrosion_current_ua_cm2=current)
        for member, current in (("Loaded", 0.1), ("Corroding", 0.8))
    ]
    records = beam_bridge(20, [loaded, corroding], cores)
    result = assess(LoadCapacity(), records, onset_age=20)
    lowest, soonest = result.findings
    assert (lowest.subject, result.beta, result.rating) == ("Loaded", lowest.beta, "ok")
    assert result.limit_age == soonest.limit_age < (lowest.limit_age or math.inf)
    assert f"Corroding will reach the limit sooner, in about {1980 + int(soonest.limit_age)}" in result.verdict
    assert "Loaded" in warnings_of(result, "slow-current") and "Corroding" not in warnings_of(result, "slow-current")
    assert list(contradictions(result, records)) == []


@pytest.mark.parametrize("salted", [[2.3, 2.5, 1.9, 1.6, 1.2], [3, 3, 2.9, 3, 2.8], [1, 1.5, 2, 2.5, 3]])
def test_a_salted_profile_that_stops_short_is_not_passed_over(salted):
    cores = [profiled(slice_contents(4, 1.5, 20), label=label) for label in "12"]
    assert assess(ChlorideLife(), bridge_of({20: cores}, [PIER])).rating == "ok"
    cores.append(profiled(salted, label="3", slices=SLICES_MM[:5]))
    assert assess(ChlorideLife(), bridge_of({20: cores}, [PIER])).rating != "ok"


def test_a_profile_that_has_not_levelled_off_shows_no_background():
    core = profiled([3.47, 2.83, 2.25, 2.11], slices=SLICES_MM[:4])
    (found,) = assess(ChlorideLife(), bridge_of({20: [core]}, [PIER])).findings[0].details["cores"]
    assert found["initial_content_pct_cement"] == 0


def test_a_true_background_is_still_found():
    contents = slice_contents(5, 3, 20, initial=0.7) * np.array([1.03, 0.97] * 4)
    (found,) = assess(ChlorideLife(), bridge_of({20: [profiled(contents)]}, [PIER])).findings[0].details["cores"]
    assert found["initial_content_pct_cement"] == pytest.approx(0.7, abs=0.05)


def test_two_deep_cores_are_not_hidden_by_the_formula():
    result = assess(CarbonationLife(), example_bridge(10, cores_with(rate=(9, 0.5))[:2]))
    assert (result.details["rate"], result.rating) == ("model", "ok")
    # Cover 33 mm less a remainder of 15.3 mm, at 8.75 mm/√year, lasts 4.1 years from 1996.
    assert "the cores put the limit in about 2000" in result.verdict and "no action" not in result.verdict


def test_two_deep_cores_set_the_onset_of_load_capacity():
    cores = [Core(label=label, member=beam().code, carbonation_depth_mm=40) for label in "12"]
    automatic, by_formula = (assess(LoadCapacity(), beam_bridge(cores=cores), rate=rate) for rate in ("auto", "model"))
    assert automatic.findings[0].details["onset_age"] < 20
    assert automatic.limit_age < by_formula.limit_age


def test_a_borrowed_carbonation_rate_is_assumed():
    cores = [Core(label=label, carbonation_depth_mm=10) for label in "123"]
    result = assess(LoadCapacity(), beam_bridge(cores=cores))
    assert [one.origin for one in result.inputs if one.name == "Carbonation rate"] == ["assumed"]


@pytest.mark.parametrize(("cube", "warned"), [(30, False), (60, True)])
def test_a_remainder_that_takes_up_added_cover_is_pointed_out(cube, warned):
    result = assess(CarbonationLife(), example_bridge(25, cores_with(cube=(cube, 4))))
    assert ("thinner cover" in warnings_of(result, "outside-range")) == warned
    assert "stronger concrete gets a shorter life" in result.tables[0].note


def test_the_forecast_holds_a_core_against_the_design_cover():
    result = assess(CarbonationForecast(), carbonated({30: [8, 10, 12, 41]}))
    assert "core 3 (M3)" in warnings_of(result, "carbonated-to-steel")


def test_a_load_test_that_reaches_below_the_limit_is_in_the_verdict():
    result = assess(Morikawa(), load_tested(girder_bridge(), 43, 1.2, 2.3))
    assert result.rating == "attention"
    assert "a load test in shear found β as low as 1.20" in result.verdict


def sound_pier(*expansions, others=()):
    cores = [
        Core(label=str(depth), member="Pier", carbonation_depth_mm=depth, chloride_depth_mm=depth)
        for depth in (8, 10, 12)
    ]
    cores += [Core(label=f"S{n}", member="Pier", sulfate_expansion_pct=one) for n, one in enumerate(expansions)]
    return bridge_of({30: cores}, [PIER, *others])


@pytest.mark.parametrize(("beta", "rating", "governing"), [(1.5, "urgent", "Beam"), (4, "ok", "Pier")])
def test_a_member_with_one_bad_mode_sets_the_joint_rating(beta, rating, governing):
    index = ExternalIndex(member="Beam", mode="load capacity", beta=beta)
    records = with_indices(sound_pier(others=[Member(code="Beam")]), index)
    result = assess(JointFailure(), records)
    assert (result.rating, result.governing) == (rating, governing)
    assert list(contradictions(result, records)) == []


@pytest.mark.parametrize(("expansions", "rating"), [([0.9], "attention"), ([0.9, 0.9], "urgent"), ([0.1], "ok")])
def test_readings_past_their_limit_count_without_an_index(expansions, rating):
    result = assess(JointFailure(), sound_pier(*expansions))
    assert result.rating == rating
    assert ("no work is needed" in result.verdict) == (rating == "ok")


@pytest.mark.parametrize(("beta", "warned"), [(0.2, True), (9, False)])
def test_a_low_index_for_the_whole_bridge_is_not_dropped_in_silence(beta, warned):
    result = assess(JointFailure(), with_indices(sound_pier(), ExternalIndex(mode="carbonation", beta=beta)))
    assert bool(warnings_of(result, "index-left-out")) == warned
