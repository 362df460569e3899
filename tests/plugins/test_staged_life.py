import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from plugins import Core, Member, MethodError, ParameterError
from plugins.staged_life import StagedLife, equations
from plugins.staged_life.parameters import CONSTANTS
from plugins.staged_life.stages import onset_years
from plugins.testing import find_breaches
from testbed.samples import assess, snapshot
from tests.support.awkward_cores import inspection_of, snapshots
from tests.validation.staged_life import CHORNG, WANN, differences

METHOD = StagedLife()
DEFAULTS = METHOD.parse_parameters()
CORE = Core(label="1", member="A", cover_mm=50, corrosion_current_ua_cm2=0.4)
# The paper's shortest t_c and t_p, and its longest without Hookham's, under 50 mm of cover.
ONSET_AT_50_MM = (38.16 + 4.24, 56.46 + 43.03)


def one_core(core=CORE, member=None, **changes):
    return inspection_of([core], [member or Member(code="A")], **changes)


def messages(result, code):
    return " ".join(warning.message for warning in result.warnings if warning.code == code)


@pytest.mark.parametrize(
    ("column", "tolerance"),
    [
        ("fick", 0.01),
        ("guirguis", 0.005),
        ("hookham", 0.001),
        ("amey_linear", 0.03),
        ("amey_root", 0.03),
        ("bazant_depassivation", 0.002),
        ("fang", 0.002),
        ("chang", 0.002),
        ("bazant_cracking", 0.005),
        ("modified_bazant", 0.005),
        ("mangat_elgarf", 0.005),
        ("cady_weyers", 0),
        ("least", 0.01),
        ("greatest", 0.04),
    ],
)
def test_the_papers_columns(column, tolerance):
    found = differences(column)
    assert len(found) >= 31
    assert max(map(abs, found)) <= tolerance


@pytest.mark.parametrize("cover", [5, 40, 200])
@pytest.mark.parametrize(
    ("formula", "slope"),
    [(equations.amey_linear, lambda _: 0.3), (equations.amey_root, lambda t: 0.15 / math.sqrt(t))],
)
def test_ameys_times_satisfy_duhamels_integral(formula, slope, cover):
    t = formula(cover, 26.17, 0.3, 1.5)
    content, _ = integrate.quad(lambda s: slope(s) * math.erfc(cover / math.sqrt(4 * 26.17 * (t - s))), 0, t)
    assert content == pytest.approx(1.5, rel=1e-6)


def test_liu_weyers_by_hand():
    # a = 8.0125 and b = 58.0125 mm give (a² + b²)/(b² − a²) = 1.03889; 1 µA/cm² is 0.92903 mA/ft².
    rust = equations.critical_rust(50, 16, 3.3 / 9000, 0.18, 0.0125, 3600, 0.57)
    band = 50 * 3.3 / 9000 * (1.03889 + 0.18) + 0.0125
    assert rust == pytest.approx(3.6 * (math.pi * band * 16 + 0.57 * rust / 7.85), rel=1e-5)
    assert equations.liu_weyers(10, 16, 1, 0.57) == pytest.approx(100 / (2 * 8.6421 * 0.92903), rel=1e-4)


@given(st.floats(0, 500), st.floats(0.5, 500))
def test_more_cover_never_brings_onset_sooner(cover, extra):
    thin, thick = onset_years(cover, DEFAULTS), onset_years(cover + extra, DEFAULTS)
    assert all(thin[name] < thick[name] for name in thin)


def test_it_runs_unasked_only_where_currents_were_measured():
    names = (CHORNG, WANN, "Daw-nan bridge", "Chung-shan bridge pile", "Kashitanibashi")
    answers = {name: METHOD.check(snapshot(name), DEFAULTS) for name in names}
    assert [name for name, answer in answers.items() if answer.automatic] == [CHORNG, WANN]
    assert "design cover" in answers["Kashitanibashi"].reason
    assert "constants of other bridges" in answers["Daw-nan bridge"].reason
    assert METHOD.check(one_core(year_built=None), DEFAULTS).reason == "Needs the year built."


def test_prestressed_concrete_ends_its_life_at_onset():
    prestressed = assess(METHOD, one_core(structure_type="prestressed"))
    assert [prestressed.details[end][0] for end in ("least", "greatest")] == pytest.approx(ONSET_AT_50_MM, 0.005)
    reinforced = assess(METHOD, one_core())
    assert reinforced.limit_age == pytest.approx(prestressed.limit_age + 3.5)
    assert "corrosion may start" in prestressed.verdict
    assert "may crack the cover" in reinforced.verdict
    assert assess(METHOD, one_core(), stages="to-onset").limit_age == prestressed.limit_age


@pytest.mark.parametrize(("year", "rating"), [(2002, "ok"), (2003, "attention"), (2012, "attention"), (2013, "urgent")])
def test_the_rating_turns_once_the_year_that_the_verdict_names_has_passed(year, rating):
    result = assess(METHOD, one_core(year=year), stages="to-onset")
    assert (result.rating, result.beta, result.limit_state) == (rating, None, "durability")
    assert "between 2012 and 2069" in result.verdict
    assert bool(messages(result, "old-data")) == (year > 2010)


def test_chorng_ching_is_governed_by_its_thin_covers_and_owns_up_to_its_assumptions():
    result = assess(METHOD, snapshot(CHORNG))
    assert (result.rating, result.limit_age) == ("urgent", pytest.approx(12.76 + 1.06, abs=0.01))
    assert sum(finding.rating == "urgent" for finding in result.findings) == 6
    assert "two bridges in Taipei" in messages(result, "assumed-input")
    assert "cores L, M, P, Q, R" in messages(result, "slower-than-formulas")
    assert sum(one.origin == "assumed" for one in result.inputs) == len(CONSTANTS) + 1  # And the spacing.
    assert len(result.model_dump_json()) < 27_000


def test_a_core_found_carbonated_to_the_steel_is_not_given_the_formulas_time():
    result = assess(METHOD, snapshot(WANN))
    assert "cores F, G, R" in messages(result, "faster-than-formulas")
    at = result.details["cores"].index("F")
    figures = [result.details[name][at] for name in ("earliest", "latest", "least")]
    assert figures == pytest.approx([11 + 2.71, 11 + 27.54, 30.52 + 2.71], rel=0.002)


def test_entered_values_win_over_records_and_records_over_assumptions():
    def used(result):
        return {one.name: (one.value, one.origin) for one in result.inputs}

    recorded = one_core(member=Member(code="A", bar_diameter_mm=25, design_cover_mm=30, design_strength_mpa=35))
    assert used(assess(METHOD, one_core()))["Bar diameter"] == (19, "assumed")
    assert "19 mm is assumed" in messages(assess(METHOD, one_core()), "assumed-input")
    assert used(assess(METHOD, recorded))["Bar diameter"] == (25, "design")
    assert used(assess(METHOD, recorded, bar_diameter_mm=12))["Bar diameter"] == (12, "entered")
    assert used(assess(METHOD, recorded))["Cover for cracking"] == (30, "design")
    assert used(assess(METHOD, recorded, cracking_cover="measured"))["Cover for cracking"] == (50, "measured")


@pytest.mark.parametrize("name", CONSTANTS)
def test_every_constant_reaches_a_formula(name):
    changed = assess(METHOD, one_core(), **{name: getattr(DEFAULTS, name) * 1.1})
    assert changed.details["years"] != assess(METHOD, one_core()).details["years"]


@pytest.mark.parametrize("current", [None, 0, 1e-320])
def test_without_a_current_two_formulas_are_left_out(current):
    result = assess(METHOD, one_core(CORE.model_copy(update={"corrosion_current_ua_cm2": current})))
    assert result.details["years"]["mangat_elgarf"] == result.details["years"]["liu_weyers"] == [None]
    assert "core 1" in messages(result, "no-corrosion-current")


def test_a_member_takes_its_worst_core_and_a_core_without_a_cover_is_named():
    cores = [CORE, Core(label="2", member="A", cover_mm=5), Core(label="3")]
    result = assess(METHOD, inspection_of(cores, [Member(code="A")]))
    assert [(one.subject, one.rating) for one in result.findings] == [("A", "urgent")]
    assert "core 2 is outside the 25 to 50 mm" in messages(result, "outside-range")
    assert "core 3" in messages(result, "not-assessed")


def test_a_life_beyond_the_horizon_has_a_note_and_an_exposed_bar_has_no_life():
    deep = assess(METHOD, one_core(Core(label="1", cover_mm=200)))
    assert (deep.rating, deep.limit_age, deep.limit_note) == ("ok", None, "Not within 100 years.")
    assert assess(METHOD, one_core(Core(label="1", cover_mm=0))).limit_age == 0


def test_refusals_name_their_cause():
    with pytest.raises(MethodError, match="predates the bridge"):
        assess(METHOD, one_core(year_built=2005))
    with pytest.raises(ParameterError, match=r"greater than or equal to 0\.1"):
        METHOD.parse_parameters({"co2_diffusion_mm2_yr": 8.3e-9})


@given(snapshots())
def test_any_snapshot_gets_a_sound_result_or_a_reason(given):
    assert find_breaches(METHOD, [one_core(), given], samples=False) == []


@pytest.mark.parametrize("limit", ["minimum", "maximum"])
def test_constants_at_their_limits_still_give_a_sound_result(limit):
    schema = METHOD.Parameters.model_json_schema()["properties"]
    values = {name: schema[name][limit] for name in CONSTANTS}
    assert find_breaches(METHOD, [snapshot(WANN), one_core()], parameters=values, samples=False) == []
