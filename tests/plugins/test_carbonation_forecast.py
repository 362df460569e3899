import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from plugins import Core, Member, MethodError, ParameterError
from plugins.carbonation_forecast import CarbonationForecast
from plugins.testing.consistency import contradictions
from testbed.forecasts import BUILT, bridge_of, carbonated
from testbed.samples import assess, snapshot
from tests.support import awkward_cores
from tests.validation import carbonation_forecast as validation

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METHOD = CarbonationForecast()
RATES = np.array([2.1, 2.6, 2.9, 3.3, 3.8, 4.4])


def depths(*ages, rates=RATES):
    return {age: rates * math.sqrt(age) for age in ages}


def codes(result):
    return {warning.code for warning in result.warnings}


def rate_width(result):
    low, high = result.details["rate_interval_mm_sqrt_yr"]
    return high - low


def test_the_pile_is_hindcast_from_its_first_twenty_years():
    forecast, measured, share = validation.hindcast()
    assert forecast == pytest.approx(measured, rel=0.03)
    assert 0.85 <= share <= 0.98


@pytest.mark.parametrize("generator", ["Normal rates", "The same members at four inspections"])
def test_the_interval_holds_the_true_rate_nine_times_in_ten(generator):
    assert 0.87 <= validation.coverage(generator, bridges=400)[0] <= 0.93


def test_kinds_are_predicted_better_than_by_one_normal_where_they_differ():
    scores = validation.leave_one_out("Beei-men viaduct")
    assert scores["forecast"][:, 2].mean() < scores["normal"][:, 2].mean() / 2


def test_many_cores_give_the_limit_age_of_the_true_distribution():
    rates = np.random.default_rng(1).normal(4, 0.6, 2000)
    result = assess(METHOD, carbonated(depths(25, rates=rates)), target_beta=1, cover_sd_mm=0)
    assert result.limit_age == pytest.approx((40 / (4 + 0.6)) ** 2, rel=0.02)
    assert result.details["rate_mm_sqrt_yr"] == pytest.approx(rates.mean(), rel=0.002)


def test_reading_the_same_members_again_does_not_narrow_the_rate():
    once, often = (assess(METHOD, carbonated(depths(*ages))) for ages in ([30], [5, 10, 15, 20, 25, 30]))
    assert rate_width(often) == pytest.approx(rate_width(once), rel=0.15)


def test_the_same_labels_on_one_member_count_for_less_than_new_cores():
    often = assess(METHOD, carbonated(depths(10, 20, 25, 30), one_member=True))
    independent = 2 * 1.714 * np.tile(RATES, 4).std(ddof=1) / math.sqrt(24)
    assert rate_width(often) > 1.5 * independent
    assert (often.governing, often.findings[0].member) == ("M0", "M0")
    assert "tested-members-only" in codes(often)


def test_new_members_narrow_the_limit_about_as_the_table_promises():
    rates = np.random.default_rng(2).normal(4, 0.8, 10)
    before = assess(METHOD, carbonated(depths(25, rates=rates)))
    promised = dict(before.tables[1].rows)[20]
    first, last = map(int, promised.split(" to "))
    low, high = assess(METHOD, carbonated(depths(25, rates=np.tile(rates, 3)))).details["limit_age_interval"]
    assert last - first == pytest.approx(high - low, rel=0.2)


def test_the_worst_kind_governs_and_its_chart_holds_its_readings():
    result = assess(METHOD, snapshot("Beei-men viaduct"))
    assert (result.governing, result.rating) == ("Decks", "urgent")
    assert [finding.rating for finding in result.findings[1:] if not finding.advisory] == ["ok"] * 4
    assert "carbonated-to-steel" in codes(result)
    band, _, readings, *apart = result.curves[0].series
    assert [one.label for one in apart[::3]] == [f"{one.member} alone" for one in result.findings if one.advisory]
    at = band.x.index(20)
    assert readings.y == (52.6, 59.4, 63.8, 79.1)
    assert band.low[at] < min(readings.y) and max(readings.y) < band.high[at]


def test_a_kind_with_one_core_is_drawn_towards_the_rest():
    result = assess(METHOD, carbonated(depths(25, rates=np.append(RATES, 6)), kinds=["girder"] * 6 + ["pier"]))
    rates = {finding.subject: finding.details["rate_mm_sqrt_yr"] for finding in result.findings}
    assert RATES.mean() < rates["Girders"] < rates["Piers"] < 6


def test_the_prior_is_the_model_rate_and_cores_outweigh_it():
    bridge = snapshot("Chorng-ching viaduct")
    result = assess(METHOD, bridge)
    cube = np.mean(bridge.inspection.readings("strength_mpa")) / 0.85
    model = 2.56 * 0.996 * 2 * 1.2 * 21**0.25 * 0.3 * 0.7 * (57.94 / cube - 0.76)
    assert {one.name: one.value for one in result.inputs}["Prior rate"] == round(model, 2)
    assert result.details["rate_mm_sqrt_yr"] == pytest.approx(4.33, rel=0.1)
    slow, fast = (assess(METHOD, bridge, prior_rate_mm_sqrt_yr=rate).details["rate_mm_sqrt_yr"] for rate in (1, 9))
    assert slow < fast < 1.1 * slow


@pytest.mark.parametrize("strength_mpa", [0.001, 90])
def test_a_strength_outside_the_formula_leaves_the_prior_vague(strength_mpa):
    plain = carbonated(depths(25))
    members = tuple(one.model_copy(update={"design_strength_mpa": strength_mpa}) for one in plain.members)
    assert assess(METHOD, plain.model_copy(update={"members": members})).beta == assess(METHOD, plain).beta


def test_a_remainder_shortens_the_life_as_a_thinner_cover_does():
    bridge = carbonated(depths(25))
    with_remainder = assess(METHOD, bridge, remainder_mm=10, cover_sd_mm=0)
    assert with_remainder.limit_age == pytest.approx(assess(METHOD, bridge, cover_mm=30, cover_sd_mm=0).limit_age)
    real = snapshot("Chorng-ching viaduct")
    assert assess(METHOD, real, remainder="niu").beta < assess(METHOD, real).beta - 0.5


@pytest.mark.parametrize(
    ("cover_mm", "gap", "phrase"),
    [(5, 2, "expose some bars"), (20, 2, "should narrow"), (80, 10, "keep the forecast current")],
)
def test_the_next_inspection_does_not_slide_with_the_year_assessed(cover_mm, gap, phrase):
    now, later = (assess(METHOD, carbonated(depths(25), cover_mm=cover_mm, later=years)) for years in (0, 30))
    (action,) = now.actions
    assert (action.kind, action.due_year) == ("inspection", BUILT + 25 + gap)
    assert phrase in action.message
    assert later.actions[0].due_year == action.due_year
    assert "old-data" in codes(later) - codes(now)


def test_cores_fall_due_when_the_limit_could_first_be_reached():
    result = assess(METHOD, carbonated(depths(25)), longest_gap_years=50)
    assert result.actions[0].due_year == BUILT + math.floor(result.details["limit_age_interval"][0])


@pytest.mark.parametrize(("factor", "word"), [(2, "deeper"), (0.3, "shallower")])
def test_a_break_from_the_square_root_law_is_named(factor, word):
    result = assess(METHOD, carbonated(depths(10, 20) | depths(30, rates=factor * RATES)))
    assert word in next(one.message for one in result.warnings if one.code == "not-square-root")
    assert "not-square-root" not in codes(assess(METHOD, carbonated(depths(10, 20, 30))))


@pytest.mark.parametrize("count", [2, 6, 60])
def test_depths_of_zero_are_good_news_but_no_proof(count):
    result = assess(METHOD, carbonated({20: [0] * count}))
    assert result.rating == "ok" and result.pf > 0
    assert "no-carbonation" in codes(result)


def test_a_kind_without_a_cover_stays_in_the_result():
    members = [Member(code="G", kind="girder", design_cover_mm=30), Member(code="P", kind="pier")]
    cores = [Core(label=str(i), member="GP"[i % 2], carbonation_depth_mm=10 + i) for i in range(6)]
    result = assess(METHOD, bridge_of({20: cores}, members))
    assert {finding.subject: finding.rating is None for finding in result.findings} == {"G": False, "P": True}
    assert "member-not-assessed" in codes(result)


def test_earlier_depths_serve_an_inspection_that_has_none():
    result = assess(METHOD, carbonated({0: [0] * 6} | depths(10) | {30: []}))
    assert {"old-data", "readings-left-out"} <= codes(result)
    assert result.actions[0].due_year == BUILT + 20


@pytest.mark.parametrize(
    ("bridge", "values", "phrase"),
    [
        (carbonated(depths(20), year_built=None), {}, "the year built"),
        (carbonated({20: [5]}), {}, "two carbonation depths"),
        (carbonated({0: [0, 0]}), {}, "a year or more after"),
        (carbonated(depths(20), cover_mm=None), {}, "the cover"),
        (carbonated(depths(20)), {"remainder": "niu"}, "strength"),
    ],
)
def test_it_names_what_it_lacks(bridge, values, phrase):
    assert phrase in METHOD.check(bridge, METHOD.parse_parameters(values)).reason


def test_humidity_as_a_fraction_is_refused():
    with pytest.raises(ParameterError, match="relative_humidity_pct"):
        METHOD.parse_parameters({"relative_humidity_pct": 0.7})


def test_the_seed_hardly_matters():
    betas = [assess(METHOD, snapshot("Ay-gwo west road viaduct"), seed=seed).beta for seed in range(5)]
    assert np.ptp(betas) < 0.03


@settings(max_examples=100)
@given(
    awkward_cores.snapshots(),
    st.sampled_from([{}, {"remainder": "niu"}, {"remainder_mm": 100}, {"target_beta": 0, "cover_sd_mm": 0}]),
)
def test_any_records_give_a_consistent_result_or_a_named_failure(bridge, values):
    bridge, parameters = METHOD.narrow(bridge), METHOD.parse_parameters(values)
    if not METHOD.check(bridge, parameters).applies:
        with pytest.raises(MethodError):
            METHOD.run(bridge, parameters)
        return
    result = METHOD.run(bridge, parameters)
    assert list(contradictions(result, bridge)) == []
    low, high = result.details["limit_age_interval"]
    if result.limit_age is not None:
        assert low <= result.limit_age <= (math.inf if high is None else high)
