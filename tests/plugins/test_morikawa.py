import datetime
import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr

from plugins import Bridge, Core, ExternalIndex, Inspection, Member, MethodError, ParameterError, Snapshot
from plugins.morikawa import Morikawa
from plugins.morikawa.equations import LognormalBelief
from testbed.girders import BUILT, finding, girder_bridge, load_tested, paper_curve, paper_update
from testbed.samples import assess, snapshot
from tests.support.expected import EXPECTED

pytestmark = pytest.mark.filterwarnings("error")

METHOD = Morikawa()
KASHITANIBASHI = snapshot("Kashitanibashi")
LIMIT = math.sqrt(4.33)


def codes(result):
    return {warning.code for warning in result.warnings}


def band_width(one):
    low, high = one.details["beta_band"]
    return high - low


@pytest.mark.parametrize(("name", "expected"), EXPECTED["morikawa"]["curves"].items())
def test_reference_curves(name, expected):
    figures = paper_curve(name)
    assert {key: figures[key] for key in expected} == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("case", EXPECTED["morikawa"]["updates"])
def test_reference_updates(case):
    figures = paper_update(case)
    assert figures == pytest.approx({key: case[key] for key in figures}, rel=2e-6)


def test_kashitanibashi():
    result = assess(METHOD, KASHITANIBASHI)
    assert (result.governing, result.rating, result.limit_state) == ("Span 2 girder C, shear", "attention", "safety")
    assert (result.beta, result.limit_age) == pytest.approx((2.3332, 47.3706), rel=1e-4)
    assert len(result.findings) == 8
    # Table 5 gives 45.5 years, and the bridge dates from 1951.
    assert [(action.kind, action.due_year) for action in result.actions] == [("load test", 1996)]
    assert result.details["test_age_deteriorating"] == pytest.approx(45.5, abs=0.05)
    # Eqs. 27 and 28 at 0.961 cm/√yr: 93.0 and 0.912e5 kgf/cm².
    assert (result.details["strength_mpa"], result.details["modulus_gpa"]) == pytest.approx((9.12, 8.95), abs=0.01)
    assert "between 1998 and 2001" in result.verdict
    assert codes(result) == {"few-cores"}
    assert len(result.model_dump_json()) < 25_000


def test_a_load_test_alone_narrows_the_band_of_its_girder():
    subject = "Span 2 girder C, shear"
    before = assess(METHOD, KASHITANIBASHI.model_copy(update={"year": 1996}))
    after = assess(METHOD, load_tested(KASHITANIBASHI, 45, 2.15, 2.2, "Span 2 girder C"))
    assert band_width(finding(after, subject)) < 0.05 < band_width(finding(before, subject))
    assert 2.15 < after.beta < 2.2
    assert finding(after, "Span 2 girder A, shear") == finding(before, "Span 2 girder A, shear")
    assert after.actions[0].due_year > 1996
    bands = {one.label: one.high[-1] - one.low[-1] for one in after.curves[0].series if one.kind == "band"}
    assert bands["90% band after"] < bands["90% band before"]


def test_load_tests_chain():
    first = load_tested(girder_bridge(), 45, 2.3, 2.45)
    second = load_tested(first, 53, 2.1, 2.2)
    once, twice = (finding(assess(METHOD, one)).details for one in (first, second))
    zeta = math.sqrt(math.log1p((once["B_sd"] / once["B"]) ** 2))

    def moment(power):
        def integrand(b):
            return b ** (power - 1) * math.exp(-((math.log(b / once["B"]) / zeta + zeta / 2) ** 2) / 2)

        return quad(integrand, *(math.log(once["A"] / beta**2) / 23 for beta in (2.2, 2.1)))[0]

    assert twice["B"] == pytest.approx(moment(1) / moment(0))
    assert twice["B_sd"] == pytest.approx(math.sqrt(moment(2) / moment(0) - twice["B"] ** 2))
    assert twice["load_tests"] == 2


def test_truncation_far_in_the_tail_stays_at_the_nearer_bound():
    assert 50 < LognormalBelief(1, 0.01).truncated(50, 60).mean < 50.01
    assert 0.499 < LognormalBelief(1, 0.01).truncated(0, 0.5).mean < 0.5


def test_a_single_beta_takes_the_stated_tolerance():
    single, ranged = (assess(METHOD, load_tested(girder_bridge(), 45, *test)) for test in ((2.4,), (2.35, 2.45)))
    assert single.limit_age == pytest.approx(ranged.limit_age)
    assert codes(single) - codes(ranged) == {"assumed-input"}


def test_at_exactly_thirty_years_the_local_slope_is_taken():
    rate = 0.0651 * math.exp(0.0475 * 30)
    result = assess(METHOD, girder_bridge(30, rate))
    assert finding(result).details["B"] == pytest.approx(0.0202)
    assert result.limit_age == pytest.approx(math.log(14.70 / 4.33) / 0.0202)
    assert not result.warnings


def test_a_young_girder_is_headed_by_its_lowest_index_and_its_shortest_life():
    result = assess(METHOD, girder_bridge(5, 0.3))
    flexure, shear = finding(result, "G, flexure"), finding(result)
    assert result.beta == flexure.beta < shear.beta
    assert result.limit_age == shear.limit_age < flexure.limit_age
    assert (result.rating, codes(result)) == ("ok", {"outside-range"})


@pytest.mark.parametrize("rate", [0, 0.5, 1.0])
def test_great_age_earns_no_credit(rate):
    betas = [assess(METHOD, girder_bridge(age, rate)).beta for age in (41, 52, 70, 110, 300)]
    assert betas == sorted(betas, reverse=True)
    old = assess(METHOD, girder_bridge(110, rate))
    assert (old.rating, codes(old)) == ("urgent", {"outside-range"})
    assert 1 < old.beta < LIMIT


def test_a_girder_below_the_limit_has_no_life_left_and_an_overdue_test():
    result = assess(METHOD, girder_bridge(52, 1.4))
    assert (result.rating, result.details["remaining_life_years"]) == ("urgent", 0)
    assert result.limit_age < 52
    assert result.actions[0].due_year < BUILT + 52
    assert "below the safety limit" in result.verdict


def test_a_far_worse_load_test_is_believed():
    result = assess(METHOD, load_tested(girder_bridge(), 41, 0.9, 1.1))
    assert 0.9 < result.beta < 1.1
    assert (result.rating, codes(result)) == ("urgent", {"load-test-worse"})
    assert "in flexure" in result.actions[0].message


@pytest.mark.parametrize("beta", [2.75, 4, 20])
def test_a_far_better_load_test_does_not_stop_the_ageing(beta):
    result = assess(METHOD, load_tested(girder_bridge(), 41, beta))
    assert 2.65 < finding(result).beta <= math.sqrt(7.85)
    assert 58.7 < finding(result).limit_age < 100
    assert "load-test-better" in codes(result)


@pytest.mark.parametrize("age", [25, 30])
def test_an_early_load_test_can_only_lower_the_curve(age):
    young = girder_bridge(20, 0.2)
    bad, good = (assess(METHOD, load_tested(young, age, *test)) for test in ((1.4, 1.6), (3.4, 3.6)))
    assert (bad.beta, bad.rating) == (pytest.approx(1.6), "urgent")
    assert good.limit_age == pytest.approx(assess(METHOD, young).limit_age)
    assert "load-test-worse" in codes(bad)
    assert "load-test-unused" in codes(good)


def test_a_range_that_spans_the_limit_is_pointed_out():
    assert "load-test-spans-limit" in codes(assess(METHOD, load_tested(girder_bridge(), 45, 2.0, 2.5)))


def test_nothing_recorded_vanishes_without_a_word():
    extra = [Member(code="H", kind="girder"), Member(code="I", kind="girder"), Member(code="P", kind="pier")]
    bridge = girder_bridge()
    bridge = bridge.model_copy(update={"members": (*bridge.members, *extra)})
    result = assess(METHOD, load_tested(load_tested(bridge, 42, 1.5, member="H"), 43, 1.2, member="P"))
    assert (result.governing, result.rating) == ("H, shear", "urgent")
    messages = " ".join(warning.message for warning in result.warnings)
    assert all(part in messages for part in ("assumed for H", "depth: I", "P (1743, shear"))


def test_a_later_year_moves_along_the_same_curve():
    result = assess(METHOD, KASHITANIBASHI.model_copy(update={"year": 2026}))
    assert (result.rating, result.limit_age) == ("urgent", pytest.approx(47.3706, rel=1e-4))
    assert {"old-data", "outside-range"} <= codes(result)


def test_where_it_applies():
    def check(bridge):
        return METHOD.check(bridge, METHOD.parse_parameters())

    other = girder_bridge(structure_type="rc slab")
    assert check(girder_bridge()).automatic
    assert check(other).applies and not check(other).automatic
    assert codes(assess(METHOD, other)) == {"outside-range"}
    assert check(girder_bridge().model_copy(update={"bridge": Bridge()})).missing == ("the year built",)
    assert not check(girder_bridge(age=0)).applies


def test_impossible_coefficients_are_refused():
    with pytest.raises(MethodError, match="grow safer in shear"):
        assess(METHOD, girder_bridge(52, 0), shear_slow_q=0.0638)
    with pytest.raises(ParameterError, match="oldest_age"):
        METHOD.parse_parameters({"oldest_age": 20})


@st.composite
def bridges(draw):
    owners = st.sampled_from(["G", "G", "H", "P", None])
    depths = st.none() | st.floats(0, 80) | st.floats(0, 1000)
    cores = st.builds(Core, label=st.just("1"), member=owners, carbonation_depth_mm=depths)
    modes = st.sampled_from(["flexure", "shear", "sulfate"])
    tests = st.builds(
        lambda member, mode, low, width: ExternalIndex(
            member=member, mode=mode, **({"beta_low": low, "beta_high": low + width} if width else {"beta": low})
        ),
        owners,
        modes,
        st.floats(1.5, 3) | st.floats(-10, 20),
        st.sampled_from([0, 1e-15, 0.1, 5]),
    )
    ages = sorted(draw(st.lists(st.integers(28, 32) | st.integers(0, 300), min_size=1, max_size=3)))
    *earlier, last = (
        Inspection(
            date=datetime.date(BUILT + age, 1, 1),
            cores=draw(st.lists(cores, max_size=3)),
            indices=draw(st.lists(tests, max_size=3)),
        )
        for age in ages
    )
    return Snapshot(
        bridge=Bridge(year_built=BUILT),
        members=[Member(code="G", kind="girder"), Member(code="H", kind="girder"), Member(code="P", kind="pier")],
        inspection=last,
        earlier=earlier,
        year=last.year + draw(st.sampled_from([0, 40])),
    )


@settings(max_examples=100)
@given(bridges())
def test_any_bridge_gives_a_consistent_result(bridge):
    parameters = METHOD.parse_parameters()
    cored = any(
        core.carbonation_depth_mm is not None and core.member != "P" and inspection.year > BUILT
        for inspection in bridge.inspections
        for core in inspection.cores
    )
    assert METHOD.check(bridge, parameters).applies == cored
    assume(cored)
    result = METHOD.run(bridge, parameters)
    assert result.findings
    for one in (result, *result.findings):
        assert one.pf == pytest.approx(ndtr(-one.beta))
        assert (one.rating == "urgent") == (one.beta <= LIMIT)
        assert (one.rating == "urgent") == (one.limit_age is not None and one.limit_age <= bridge.age)
        assert result.beta <= one.beta + 1e-12
    # No load test is passed over in favour of a kinder forecast.
    for index in bridge.inspection.indices:
        if index.mode != "sulfate" and index.member is None and len(bridge.inspection.indices) == 1:
            highest = index.beta + 0.05 if index.beta_high is None else index.beta_high + 0.05
            assert result.beta <= max(highest, 0.1) + 1e-6


def test_a_verdict_never_gives_the_models_floor_as_the_index():
    long_after = snapshot("Kashitanibashi").model_copy(update={"year": 2026})
    assert "β = 0.10 or less in 2026" in assess(Morikawa(), long_after).verdict
