import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import erfcinv

from plugins import Member, MethodError, ParameterError
from plugins.chloride_life import ChlorideLife, ChlorideLifeParameters, onset_finding
from plugins.testing.consistency import contradictions
from testbed.forecasts import BUILT, SLICES_MM, bridge_of, profiled, slice_contents
from testbed.samples import assess, snapshot
from tests.validation import chloride_life as validation

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METHOD = ChlorideLife()
CONTENTS = slice_contents(diffusion=12, surface=2.5, age=20)
PIER = Member(code="Pier", design_cover_mm=50, design_cover_sd_mm=6, cement_type="portland")
SATURATED, CLEAN = [1.5] * 8, [0.03] * 8


def pier(*profiles, member=PIER, unit="pct_cement", **options):
    cores = [profiled(contents, str(i), unit=unit) for i, contents in enumerate(profiles, start=1)]
    return bridge_of({20: cores}, [member], **options)


def messages(result, code):
    return " ".join(warning.message for warning in result.warnings if warning.code == code)


@pytest.mark.parametrize("exponent", [0, 0.3, 0.6])
def test_without_scatter_the_onset_is_the_closed_form_anchored_at_the_inspection(exponent):
    certain = dict.fromkeys(
        ["cover_sd_mm", "ageing_exponent_sd", "critical_content_sd_pct_cement", "diffusion_cov", "surface_content_cov"],
        0,
    )
    result = assess(METHOD, pier(slice_contents(25, 2.5, 20)), ageing_exponent=exponent, target_beta=0, **certain)
    needed_mm2 = (50 / (2 * erfcinv(0.6 / 2.5))) ** 2
    assert result.limit_age == pytest.approx(20 * (needed_mm2 / (25 * 20)) ** (1 / (1 - exponent)), rel=0.02)


def test_ageing_changes_the_future_but_not_the_year_measured():
    def betas(later):
        return [assess(METHOD, pier(CONTENTS, later=later), cement_type=one).beta for one in ("portland", "fly ash")]

    portland, fly_ash = betas(0)
    assert portland == pytest.approx(fly_ash)
    portland, fly_ash = betas(30)
    assert portland < fly_ash - 0.2


@pytest.mark.parametrize("case", validation.ONSET_CASES)
def test_beta_agrees_with_plain_sampling(case):
    product, sampled = validation.onset_betas(*case)
    assert product == pytest.approx(sampled, abs=0.03)


@pytest.mark.parametrize(
    ("unit", "per_pct_cement"), [("kg_m3", 3), ("lb_yd3", 3 * 1.685555), ("pct_concrete", 300 / 2300)]
)
def test_every_unit_gives_the_same_life(unit, per_pct_cement):
    member = PIER.model_copy(update={"cement_content_kg_m3": 300})
    result = assess(METHOD, pier(CONTENTS * per_pct_cement, member=member, unit=unit))
    assert result.limit_age == pytest.approx(assess(METHOD, pier(CONTENTS)).limit_age, rel=1e-3)
    assert not messages(result, "assumed-input")


def test_an_assumed_cement_content_is_declared_only_when_it_is_used():
    result = assess(METHOD, pier(CONTENTS * 3.5, unit="kg_m3"))
    assert "350 kg/m³" in messages(result, "assumed-input")
    assert [(one.value, one.origin) for one in result.inputs if one.name == "Cement content"] == [(350, "assumed")]
    assert not messages(assess(METHOD, pier(CONTENTS)), "assumed-input")


def test_more_cores_that_agree_raise_beta():
    betas = [assess(METHOD, pier(*[CONTENTS] * count)).beta for count in (1, 3, 20)]
    assert betas == sorted(betas)


def test_the_sample_bridge_is_governed_by_its_pier_and_charts_it():
    result = assess(METHOD, snapshot("Salt road overpass (illustrative)"))
    assert [finding.subject for finding in result.findings] == ["Pier 1", "Deck", "North abutment"]
    assert (result.governing, result.limit_state, result.target_beta) == ("Pier 1", "durability", 1.3)
    chart = result.curves[0]
    assert [series.kind for series in chart.series] == ["points", "line"] * 3
    assert {marker.label for marker in chart.markers} == {"Cover", "Critical content"}
    assert len(result.model_dump_json()) < 25_000


def test_salt_right_through_the_cover_is_urgent_though_it_gives_no_coefficient():
    result = assess(METHOD, pier(SATURATED, later=5))
    assert (result.rating, result.limit_age) == ("urgent", 20)
    assert f"in or before {BUILT + 20}" in result.limit_note
    assert result.findings[0].details["cores"][0]["refusal"] == "flat"
    assert "core 1" in messages(result, "chloride-at-bars")


def test_a_saturated_core_is_not_hidden_by_sound_ones():
    sound = slice_contents(3, 1, 20)
    assert assess(METHOD, pier(sound, sound)).rating == "ok"
    result = assess(METHOD, pier(sound, sound, SATURATED))
    assert result.rating == "urgent" and result.pf == pytest.approx(1 / 3, abs=0.01)
    assert f"in or before {BUILT + 20}" in result.limit_note
    assert "core 3: the profile is flat" in messages(result, "profile-refused")


def test_a_clean_flat_profile_is_ok():
    result = assess(METHOD, pier(CLEAN))
    assert (result.rating, result.limit_age, result.concerns[0].need) == ("ok", None, "monitor")


def test_a_profile_that_gives_no_coefficient_is_stretched_as_diffusion_would():
    # Critical at 20 mm after 20 years, so at the cover of 50 mm after 20 · 2.5² years.
    certain = ["cover_sd_mm", "ageing_exponent", "critical_content_sd_pct_cement", "surface_content_cov", "target_beta"]
    core = profiled([2.4, 0.15], slices=((10, 10), (30, 30)))
    result = assess(METHOD, bridge_of({20: [core]}, [PIER], later=10), **dict.fromkeys(certain, 0))
    assert result.findings[0].details["cores"][0]["refusal"] == "too-few-points"
    assert result.limit_age == pytest.approx(125, rel=0.04)


def test_a_salty_profile_that_stops_short_of_the_bars_is_pointed_out():
    cores = [profiled(CONTENTS), profiled(SATURATED[:4], "2", slices=SLICES_MM[:4])]
    assert "core 2" in messages(assess(METHOD, bridge_of({20: cores}, [PIER])), "short-profile")


def test_members_that_cannot_be_assessed_stay_in_the_result():
    cores = [
        profiled(CONTENTS),
        profiled(CONTENTS, "2", "Deck"),
        profiled([2], "3", "Wall", slices=[(0, 9)], cover_mm=90),
    ]
    result = assess(METHOD, bridge_of({20: cores}, [PIER, Member(code="Deck"), Member(code="Wall")]))
    assert [finding.rating is None for finding in result.findings] == [False, True, True]
    assert "Deck: no cover" in messages(result, "member-not-assessed")
    assert "Wall: no profile" in messages(result, "member-not-assessed")
    assert [(one.members, one.need) for one in result.concerns[1:]] == [(("Deck",), "test"), (("Wall",), "test")]


def test_it_says_when_the_rating_relies_on_ageing():
    bridge = pier(slice_contents(14, 2.5, 20))
    result = assess(METHOD, bridge, cement_type="fly ash")
    constant = assess(METHOD, bridge, ageing_exponent=0)
    assert (result.rating, constant.rating) == ("ok", "attention")
    assert str(BUILT + math.floor(constant.limit_age)) in messages(result, "relies-on-ageing")


def test_onset_finding_is_the_methods_own_finding():
    bridge = bridge_of({20: [profiled(CONTENTS), profiled(CONTENTS, "2", None, cover_mm=30)]}, [PIER])
    parameters = ChlorideLifeParameters()
    assert tuple(onset_finding(bridge, code, parameters) for code in (None, "Pier")) == assess(METHOD, bridge).findings
    with pytest.raises(MethodError, match="Deck: no chloride profile is recorded"):
        onset_finding(bridge, "Deck", parameters)


@pytest.mark.parametrize(
    ("bridge", "phrase"),
    [
        (pier(), "a chloride profile"),
        (pier(CONTENTS, member=Member(code="Pier")), "the cover"),
        (pier(CONTENTS, year_built=None), "the year built"),
        (pier(CONTENTS, year_built=BUILT + 20), "at least a year after"),
    ],
)
def test_it_names_what_it_lacks(bridge, phrase):
    assert phrase in METHOD.check(bridge, ChlorideLifeParameters()).reason


@pytest.mark.parametrize(
    "values", [{"critical_content_pct_cement": 0.21}, {"ageing_exponent": 0, "ageing_exponent_sd": 0.1}]
)
def test_an_impossible_distribution_is_refused(values):
    with pytest.raises(ParameterError, match="cannot scatter"):
        METHOD.parse_parameters(values)


PROFILES = st.one_of(
    st.builds(slice_contents, st.floats(0.01, 3000), st.floats(0, 100), st.just(20), st.floats(0, 2)),
    st.lists(st.floats(0, 100), min_size=8, max_size=8).map(np.array),
)
CORES = st.builds(
    profiled,
    PROFILES,
    member=st.sampled_from([None, "Pier"]),
    unit=st.sampled_from(["pct_cement", "pct_concrete", "lb_yd3"]),
    cover_mm=st.sampled_from([None, 0, 40, 1000]),
)


@settings(max_examples=100)
@given(st.lists(CORES, max_size=4), st.sampled_from([1, 20, 300]), st.sampled_from([0, 40]), st.sampled_from([0, 1.3]))
def test_any_records_give_a_consistent_result_or_a_named_failure(cores, age, later, target):
    bridge = METHOD.narrow(bridge_of({age: cores}, [PIER], later=later))
    parameters = ChlorideLifeParameters(target_beta=target)
    METHOD.check(bridge, parameters)
    try:
        result = METHOD.run(bridge, parameters)
    except MethodError:
        return
    assert list(contradictions(result, bridge)) == []
    assert len(result.findings) == len({core.member for core in cores})
