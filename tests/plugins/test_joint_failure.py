import datetime
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar
from scipy.special import erfc, log_ndtr, ndtr, ndtri
from scipy.stats import poisson

from plugins import (
    Bridge,
    ChlorideReading,
    Core,
    ExternalIndex,
    Inspection,
    Member,
    MethodError,
    ParameterError,
    Snapshot,
)
from plugins.chloride_life import ChlorideLife
from plugins.joint_failure import JointFailure
from testbed.samples import assess, snapshot, snapshots
from tests.support.expected import EXPECTED

pytestmark = pytest.mark.filterwarnings("error")

METHOD = JointFailure()
MODES = ("carbonation", "chloride", "sulfate", "load capacity")
PILE = snapshots("Chung-shan bridge pile")
LAST = PILE[-1].model_copy(update={"earlier": ()})
LOADS = {"resistance": 300, "resistance_sd": 30, "load": 120, "load_sd": 20}
SULFATE = {
    "sulfate_gamma1": -6,
    "sulfate_gamma1_sd": 0.5,
    "sulfate_gamma2": 1.2,
    "sulfate_gamma2_sd": 0.2,
    "sulfate_gamma3": 0.8,
    "sulfate_gamma3_sd": 0.1,
    "water_cement_ratio": 0.4,
    "c3a_pct": 4,
}


def bridge(cores=(), indices=(), year_built=1960):
    """Piles P and Q, 40 years old, with covers of 50 ± 5 mm."""
    return Snapshot(
        bridge=Bridge(year_built=year_built),
        members=[Member(code=code, kind="pile", design_cover_mm=50, design_cover_sd_mm=5) for code in "PQ"],
        inspection=Inspection(date=datetime.date(2000, 1, 1), cores=cores, indices=indices),
        year=2000,
    )


def cores(member="P", **columns):
    rows = zip(*columns.values(), strict=True)
    return [Core(label=str(n), member=member, **dict(zip(columns, row, strict=True))) for n, row in enumerate(rows)]


def indices(member="P", **betas):
    return [ExternalIndex(member=member, mode=mode.replace("_", " "), beta=beta) for mode, beta in betas.items()]


def warned(result, code):
    return " ".join(warning.message for warning in result.warnings if warning.code == code)


@pytest.mark.parametrize("inspection", PILE, ids=lambda one: one.age)
def test_the_pile_from_its_cores(inspection):
    expected, result = EXPECTED["joint-failure"][str(inspection.age)], assess(METHOD, inspection)
    assert [result.details["betas"][mode] for mode in MODES] == pytest.approx(expected["betas_from_cores"], rel=1e-6)
    assert result.pf == pytest.approx(expected["system_pf_from_cores"], rel=1e-6)


def test_the_last_inspection_names_its_driver_sources_and_trend():
    result = assess(METHOD, PILE[-1])
    assert (round(result.pf, 5), result.rating, result.limit_state) == (0.48898, "urgent", "durability")
    assert result.details["driving_mode"] == "sulfate"
    assert [result.details["sources"][mode] for mode in MODES] == ["cores"] * 2 + ["external index"] * 2
    assert "not collapse" in result.verdict
    assert warned(result, "mixed-limit-states")
    trend = result.curves[0].series[0]
    assert trend.x == tuple(range(5, 61, 5))
    expected = [one["system_pf_from_cores"] for one in EXPECTED["joint-failure"].values()]
    assert trend.y == pytest.approx(expected, rel=1e-3)
    assert len(result.model_dump_json()) < 25_000


def test_the_papers_indices_and_yao_pairs_give_its_upper_bound():
    given_indices = indices(carbonation=0.24, chloride=1.11, sulfate=0.15, load_capacity=2.07)
    result = assess(METHOD, bridge(indices=given_indices), pairs="yao")
    assert result.details["narrow_bounds"] == pytest.approx([0.501921, 0.502755], abs=1e-6)
    assert result.details["simple_bounds"][0] == pytest.approx(0.440382, abs=1e-6)
    assert result.pf == pytest.approx(0.494714, abs=1e-6)
    assert assess(METHOD, bridge(indices=given_indices[::-1]), pairs="yao") == result


def test_yao_pairs_give_way_for_a_negative_index():
    result = assess(METHOD, bridge(indices=indices(carbonation=-1, sulfate=1)), pairs="yao")
    assert result.details["pairs"] == "exact"
    assert "Yao" in warned(result, "outside-range")


@pytest.mark.parametrize(
    ("carbonation", "load", "expected"),
    [
        (2.0, 4.0, ("ok", "durability", 0.5)),
        (0.8, 4.0, ("attention", "durability", 0.5)),
        (0.2, 4.0, ("urgent", "durability", 0.5)),
        (5.0, 3.0, ("ok", "safety", 2.5)),
        (5.0, 2.0, ("urgent", "safety", 2.5)),
        (1.5, 2.0, ("urgent", "durability", 2.5)),
        (2.52, 2.51, ("ok", "durability", 0.5)),
    ],
)
def test_load_capacity_is_held_to_its_own_target(carbonation, load, expected):
    result = assess(METHOD, bridge(indices=indices(carbonation=carbonation, load_capacity=load)))
    assert (result.rating, result.limit_state, result.target_beta) == expected


def test_the_exact_poisson_sum():
    depths = np.arange(300)
    pf = poisson.pmf(depths, 63.18) @ ndtr((depths - 75) / 7)
    result = assess(METHOD, LAST, chloride_distribution="poisson")
    assert result.details["betas"]["chloride"] == pytest.approx(-ndtri(pf))


def test_scatter_beyond_the_poisson_model_is_used_unless_the_papers_form_is_chosen():
    records = bridge(cores(chloride_depth_mm=[5, 35]), indices(sulfate=3))
    measured, papers = (assess(METHOD, records, chloride_scatter=one) for one in ("auto", "poisson"))
    assert measured.details["betas"]["chloride"] == pytest.approx(30 / math.hypot(5, 30 * math.sqrt(math.pi) / 2))
    assert papers.details["betas"]["chloride"] == pytest.approx(30 / math.sqrt(25 + 20))
    assert "Poisson" in warned(papers, "outside-range") and not warned(measured, "outside-range")


def test_sulfate_from_expansions():
    result = assess(METHOD, bridge(cores(sulfate_expansion_pct=[0.2, 0.4]), indices(chloride=3)))
    assert result.details["betas"]["sulfate"] == pytest.approx(0.2 / (0.2 * math.sqrt(math.pi) / 2))


def test_the_sulfate_model_against_sampling():
    correlation = np.array([[1, -0.5, 0], [-0.5, 1, 0.2], [0, 0.2, 1]])
    scores = np.random.default_rng(1).multivariate_normal(np.zeros(3), correlation, 200_000)
    first, second, third = ([-6, 1.2, 0.8] + scores * [0.5, 0.2, 0.1]).T
    pf = np.mean(np.exp(first + third * 0.4 * math.sqrt(40)) * 5**second > 0.15)
    values = SULFATE | {"sulfate_gamma_correlation": correlation.tolist(), "expansion_limit_pct": 0.15}
    result = assess(METHOD, bridge(indices=indices(chloride=3)), **values)
    assert ndtr(-result.details["betas"]["sulfate"]) == pytest.approx(pf, abs=0.004)


@pytest.mark.parametrize(("shape", "left"), [("linear", 0.7), ("parabolic", 0.55), ("square-root", 0.755051)])
def test_load_capacity_against_a_direct_search(shape, left):
    zeta, scale = math.sqrt(math.log(1.01)), 20 * math.sqrt(6) / math.pi

    def distance(score):
        load = 120 - scale * (np.euler_gamma + math.log(-log_ndtr(score)))
        return math.hypot(score, math.log(load / (300 * left)) / zeta + zeta / 2)

    result = assess(METHOD, bridge(indices=indices(chloride=3), year_built=1940), degradation=shape, **LOADS)
    expected = minimize_scalar(distance, bounds=(0, 6)).fun
    assert result.details["betas"]["load capacity"] == pytest.approx(expected, abs=1e-4)
    assert result.details["sources"]["load capacity"] == "model"


def test_a_model_is_kept_to_its_member():
    both = bridge(indices=indices(chloride=3, sulfate=3) + indices("Q", chloride=3, sulfate=3))
    result = assess(METHOD, both, modelled_member="Q", **LOADS)
    counts = {one.subject: len(one.details["betas"]) for one in result.findings if not one.advisory}
    assert counts == {"P": 2, "Q": 3}
    assert warned(assess(METHOD, both, modelled_member="R", **LOADS), "model-unused")


def test_the_chloride_mode_from_profiles():
    profile = [
        ChlorideReading(depth_mm=depth, content=3 * erfc(depth / 45), unit="pct_cement") for depth in range(5, 70, 10)
    ]
    profiled = bridge(cores(chloride_profile=[profile], chloride_depth_mm=[30]), indices(sulfate=3))
    assert assess(METHOD, profiled).details["sources"]["chloride"] == "cores"
    betas = []
    for values in ({}, {"critical_content_pct_cement": 1.0, "cover_mm": 45}):
        result = assess(METHOD, profiled, chloride_source="profiles", **values)
        assert result.details["sources"]["chloride"] == "chloride profiles"
        assert result.details["betas"]["chloride"] == assess(ChlorideLife(), profiled, **values).beta
        betas.append(result.beta)
    assert betas[0] != betas[1]
    only_profiles = bridge(cores(chloride_profile=[profile]), indices(sulfate=3))
    assert assess(METHOD, only_profiles).beta == betas[0]
    assert not METHOD.check(only_profiles, METHOD.parse_parameters({"chloride_source": "depths"})).applies


def test_a_matrix_is_read_in_the_order_of_the_modes():
    matrix = np.eye(4)
    matrix[1, 3] = matrix[3, 1] = -1
    result = assess(METHOD, bridge(indices=indices(chloride=3, load_capacity=3)), correlation_matrix=matrix.tolist())
    assert result.pf == pytest.approx(2.69980e-3, rel=1e-5)


def test_an_estimated_correlation_is_kept_and_the_assumed_ones_give_way():
    depths = {"carbonation_depth_mm": [10, 20, 30, 40, 50], "chloride_depth_mm": [30, 34, 28, 32, 26]}
    result = assess(METHOD, bridge(cores(**depths), indices(sulfate=3)), estimate_correlation=True)
    assert result.details["correlation_order"] == ["carbonation", "chloride", "sulfate"]
    assert result.details["correlation"][0][1] == pytest.approx(-0.5)
    assert result.details["correlation"][0][2] == pytest.approx(0.5, abs=0.01)
    assert warned(result, "correlation-reduced")


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ({"correlation_matrix": [[1, 0], [0, 1]]}, "correlation_matrix is refused.*4 by 4"),
        ({"correlation_matrix": (1.9 * np.eye(4) - 0.9).tolist()}, "not positive semi-definite"),
        ({"resistance": 300}, "also needs resistance_sd, load, load_sd"),
        ({"critical_content_pct_cement": 0.21}, "critical_content_sd_pct_cement"),
    ],
)
def test_bad_parameters_are_refused_by_name(values, fault):
    with pytest.raises(ParameterError, match=fault):
        METHOD.parse_parameters(values)


def test_a_correlation_that_four_modes_cannot_share_is_refused():
    with pytest.raises(MethodError, match="not positive semi-definite"):
        assess(METHOD, LAST, correlation=-0.5)


def test_an_index_replaces_the_data_but_not_silently():
    ranged = ExternalIndex(member="P", mode="carbonation", beta_low=3, beta_high=4)
    result = assess(METHOD, bridge(cores(carbonation_depth_mm=[45, 55]), [ranged, *indices(sulfate=3)]))
    assert result.details["betas"]["carbonation"] == 3
    assert "only 0.00" in warned(result, "index-above-data")


def test_a_member_with_one_mode_is_reported():
    result = assess(METHOD, bridge(indices=indices(chloride=3, sulfate=3, shear=1) + indices("Q", load_capacity=4)))
    assert "Q (load capacity β = 4.00)" in warned(result, "member-not-assessed")
    assert "shear" in warned(result, "mode-left-out")


def test_single_cores_on_several_members_are_pooled():
    spread = [
        *cores("P", carbonation_depth_mm=[30], chloride_depth_mm=[20]),
        *cores("Q", carbonation_depth_mm=[40], chloride_depth_mm=[30]),
    ]
    result = assess(METHOD, bridge(spread), chloride_scatter="poisson")
    assert result.governing == "Whole bridge"
    assert result.details["betas"]["chloride"] == pytest.approx(25 / math.sqrt(50))
    assert warned(result, "pooled-cores")


def test_one_mode_is_not_enough():
    assert "two modes" in METHOD.check(snapshot("Huey-tong bridge"), METHOD.parse_parameters()).reason


@st.composite
def bridges(draw):
    owners = st.sampled_from(["P", "P", "Q", "R", None])
    lengths = st.none() | st.sampled_from([0, 30]) | st.floats(0, 1000)
    reading = st.builds(ChlorideReading, depth_mm=st.floats(0, 90), content=st.floats(0, 5), unit=st.just("pct_cement"))
    core = st.builds(
        Core,
        label=st.just("1"),
        member=owners,
        cover_mm=lengths,
        carbonation_depth_mm=lengths,
        chloride_depth_mm=lengths,
        sulfate_expansion_pct=st.none() | st.floats(0, 2),
        chloride_profile=st.just(()) | st.lists(reading, max_size=4),
    )
    index = st.builds(ExternalIndex, member=owners, mode=st.sampled_from(MODES), beta=st.floats(-10, 20))
    year_built = draw(st.sampled_from([None, 1700, 1960, 2000]))
    last = bridge(draw(st.lists(core, max_size=7)), draw(st.lists(index, max_size=3)), year_built)
    earlier = Inspection(date=datetime.date(2000, 1, 1), cores=last.inspection.cores[1:])
    return last.model_copy(update={"earlier": (earlier,)})


OPTIONS = [{}, LOADS | SULFATE, {"pairs": "yao", "chloride_distribution": "poisson", "estimate_correlation": True}]


@settings(max_examples=80)
@given(bridges(), st.sampled_from(OPTIONS))
def test_any_bridge_gives_a_consistent_result_or_a_reason(any_bridge, values):
    parameters = METHOD.parse_parameters(values)
    if not METHOD.check(any_bridge, parameters).applies:
        return
    try:
        result = METHOD.run(any_bridge, parameters)
    except MethodError as error:
        assert "No member has two modes" in str(error)
        return
    for one in (result, *result.findings):
        assert one.pf == pytest.approx(ndtr(-one.beta), rel=1e-9, abs=0)
        assert (one.rating == "urgent") == (one.beta < one.target_beta)
    assert result.beta <= min(result.details["betas"].values())
