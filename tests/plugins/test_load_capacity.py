import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plugins import Core, MethodError
from plugins.load_capacity import LoadCapacity, equations
from testbed.samples import assess, snapshot
from tests.support.expected import EXPECTED
from tests.support.service_life import (
    BEAM,
    MODEL_CHOICES,
    PAPER_BRIDGES,
    beam,
    beam_at,
    beam_at_mean,
    beam_bridge,
    extreme_records,
    require_honest,
    warnings_of,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
METHOD = LoadCapacity()
SAMPLED = EXPECTED["load-capacity"]["sampled_beta_by_age"]


def cored(**readings):
    return [Core(label="1", member=BEAM, **readings)]


def at_mean(records, **values):
    return assess(METHOD, records, analysis="second-moment", **values).findings[0].details


def test_the_mean_values_match_the_reference():
    product, reference = zip(*beam_at_mean(), strict=True)
    assert product == pytest.approx(reference, rel=1e-6)


@pytest.mark.parametrize("age", SAMPLED)
def test_the_default_analysis_matches_long_run_sampling(age):
    result = beam_at(int(age))
    assert result.beta == pytest.approx(SAMPLED[age], abs=0.05)
    assert result.rating == ("urgent" if SAMPLED[age] < 2.5 else "attention" if age == "40" else "ok")


def test_it_says_that_form_misleads():
    result = beam_at(40)
    check = result.findings[0].details["checks"][0]
    assert result.beta == check["sampled_beta"] < check["form_beta"]
    assert "at age 40 FORM gives" in warnings_of(result, "form-disagrees")
    assert 40 < result.limit_age < 60
    assert 80 < result.findings[0].details["limit_age_at_beta_1"] < 100
    assert "in 5 years" in result.verdict


def test_the_second_moment_route_follows_eqs_18_to_41_before_corrosion():
    force = 450 * 10 * math.pi * 14.23**2 / 4
    gamma = force / (0.85 * 900 * 28 * 650)
    mean = force * 650 * (1 - gamma / 2) / 1e6
    sd = force * 650 * math.hypot((1 - gamma) * 30 / 450, gamma / 2 * 4 / 28, 15 / 650) / 1e6
    expected = (mean - 270) / math.hypot(sd, 0.04 * mean, 11, 22)
    assert beam_at(20, analysis="second-moment").beta == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (equations.cracking_depth(30, 15, 40, "plain", 1.35), 1.35 * (0.024 + 0.0336 + 0.02)),
        (equations.cracking_depth(30, 15, 40, "stirrup", 1.35), 0.052 + 0.1 + 0.068),
        (equations.cracked_rate(0.002), 0.007 - 0.002),
        (equations.cracked_rate(0.01), 0.02),
        (equations.cracked_rate_niu(0.004), 0.016 - 0.003),
        (equations.cracked_rate_niu(0.01), 0.025),
        (equations.yield_factor(0.05), 1),
        (equations.yield_factor(0.1), 0.8923),
        (equations.yield_factor(2.0), 0),
        (equations.bond_factor(0.2, 0.1), 0.915),
        (equations.bond_factor(0.4, 0.1), 0.815),
        (equations.bond_factor(0.6, 0.5), 1),
    ],
)
def test_each_branch_of_the_equations(value, expected):
    assert value == pytest.approx(expected)


@given(st.floats(0, 3), st.floats(0, 1), st.floats(0.02, 0.6), st.floats(1e5, 5e7))
def test_corrosion_never_adds_capacity(depth, more, cracking_depth, force):
    def capacity(depth):
        share = equations.yield_factor(equations.section_loss(depth, 14)) * equations.bond_factor(depth, cracking_depth)
        return equations.bending_capacity(force * share, 650, 28, 900)

    assert capacity(depth + more) <= capacity(depth) * (1 + 1e-12)


@pytest.mark.parametrize("name", PAPER_BRIDGES)
def test_no_published_bridge_is_given_loads(name):
    assert not METHOD.check(METHOD.narrow(snapshot(name)), METHOD.parse_parameters()).applies


@pytest.mark.parametrize("name", PAPER_BRIDGES)
def test_it_assesses_the_member_with_loads_and_names_the_rest(name):
    published = snapshot(name)
    result = assess(METHOD, published.model_copy(update={"members": (*published.members, beam())}))
    assert (result.governing, result.limit_state, len(result.findings)) == (BEAM, "safety", 1)
    assert "no loads recorded" in warnings_of(result, "member-not-assessed")
    assert len(result.model_dump_json()) < 25_000


def test_loads_are_never_defaulted():
    records = beam_bridge(members=[beam(live_moment_knm=None)])
    assert METHOD.check(records, METHOD.parse_parameters()).reason == "Needs the live moment of a member."


def test_the_worst_member_governs_and_none_affects_another():
    members = [
        beam(),
        beam(code="weak", bar_count=7),
        beam(code="exact", steel_yield_sd_mpa=0, bar_type="plain"),
        beam(code="incomplete", bar_count=None),
        beam(code="overloaded", dead_moment_knm=9000),
    ]
    result = assess(METHOD, beam_bridge(members=members))
    findings = {finding.member: finding for finding in result.findings}
    assert list(findings)[:2] == [result.governing, "weak"] == ["overloaded", "weak"]
    assert (result.limit_age, result.rating) == (0, "urgent")
    assert findings[BEAM].beta == pytest.approx(assess(METHOD, beam_bridge()).beta, abs=1e-6)
    assert "incomplete: it needs its number of bars" in warnings_of(result, "member-not-assessed")


def test_corrosion_starts_a_fixed_remainder_before_the_front_arrives_unless_eq_8_is_chosen():
    records = beam_bridge(cores=[Core(label=str(mm), member=BEAM, carbonation_depth_mm=mm) for mm in (8, 10, 12)])
    assert at_mean(records)["onset_age"] == pytest.approx(20 * ((30 - 10) / 10) ** 2)
    remainder = 0.5346 * 25 * (math.log(28 / 0.85) - 2.3)
    assert at_mean(records, remainder="niu")["onset_age"] == pytest.approx(20 * ((30 - remainder) / 10) ** 2)


def test_a_member_without_depths_takes_the_bridges_rate_where_that_beats_the_formula():
    def onset(depth):
        return at_mean(beam_bridge(cores=[Core(label="1", carbonation_depth_mm=depth)]))["onset_age"]

    assert onset(25) == pytest.approx(20 * (20 / 25) ** 2)
    assert onset(2) == at_mean(beam_bridge())["onset_age"]


@pytest.mark.parametrize(("chloride", "age", "cause"), [(40, 11.25, "chloride front"), (10, 20, "carbonation")])
def test_corrosion_starts_from_whichever_front_is_sooner(chloride, age, cause):
    details = at_mean(beam_bridge(cores=cored(carbonation_depth_mm=20, chloride_depth_mm=chloride)))
    assert (details["onset_age"], details["onset_cause"]) == (pytest.approx(age), cause)


def test_a_measured_current_gives_the_rate_and_shows_that_corrosion_has_started():
    details = at_mean(beam_bridge(cores=cored(corrosion_current_ua_cm2=0.5), relative_humidity_pct=40))
    assert (details["corrosion_rate_mm_per_year"], details["onset_age"]) == pytest.approx((0.0058, 20))


def test_a_passive_current_does_not_mean_that_the_bars_never_corrode():
    details = at_mean(beam_bridge(cores=cored(corrosion_current_ua_cm2=0)))
    assert details["corrosion_rate_mm_per_year"] == pytest.approx(EXPECTED["load-capacity"]["at_mean"]["rate"])


@pytest.mark.parametrize(
    ("records", "code", "words"),
    [
        (beam_bridge(members=[beam(bar_count=120)]), "outside-range", "over-reinforced"),
        (beam_bridge(170), "outside-range", "15%"),
        (beam_bridge(exposure="splash"), "outside-range", "no chloride was measured"),
        (beam_bridge(members=[beam(kind="girder")], structure_type="prestressed"), "outside-range", "tendons"),
        (beam_bridge(members=[beam(kind="pier")]), "outside-range", "axial force"),
        (beam_bridge(members=[beam(live_moment_sd_knm=None)]), "assumed-input", "live moment"),
        (beam_bridge(cores=cored(strength_mpa=30)), "few-cores", "cylinder strength"),
        (beam_bridge(cores=cored(strength_mpa=30)), "old-data", "2000"),
    ],
)
def test_it_warns(records, code, words):
    assert words in warnings_of(assess(METHOD, records, analysis="second-moment"), code)


def test_it_warns_of_the_limits_of_eq_8():
    result = assess(METHOD, beam_bridge(members=[beam(design_cover_mm=5)]), analysis="second-moment", remainder="niu")
    assert "above 5 mm" in warnings_of(result, "outside-range")


@pytest.mark.parametrize(
    ("records", "limit"),
    [
        (beam_bridge(relative_humidity_pct=40), "above 45%"),
        (beam_bridge(cores=cored(strength_mpa=80)), "76 MPa"),
    ],
)
def test_it_refuses_and_names_the_limit(records, limit):
    with pytest.raises(MethodError, match=limit):
        assess(METHOD, records)


def test_any_records_give_a_consistent_result_or_a_reason():
    choices = st.builds(lambda values, age: values | {"onset_age": age}, MODEL_CHOICES, st.sampled_from([None, 0, 20]))
    require_honest(METHOD, extreme_records(), choices, examples=80)
