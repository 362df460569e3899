import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from reliability.errors import InvalidInputError
from reliability.series_system import series
from testbed.series_references import FAMILIES, in_a_plane, reference_system, unbounded_pf
from tests.support.expected import EXPECTED

pytestmark = pytest.mark.filterwarnings("error")


@st.composite
def systems(draw):
    """2 to 10 modes, often tied, with a matrix of any rank."""
    size = draw(st.integers(2, 10))
    random = np.random.default_rng(draw(st.integers(0, 10_000)))
    spread = draw(st.sampled_from([0, 0.5, 12]))
    betas = np.clip(draw(st.floats(-3, 9)) + spread * random.uniform(-1, 1, size), -3, 9)
    directions = random.normal(size=(size, draw(st.integers(1, size)))) + draw(st.sampled_from([0, 2]))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    return betas, np.clip(directions @ directions.T, -1, 1), random.permutation(size)


@pytest.mark.parametrize("age", EXPECTED["joint-failure"])
def test_the_pile_from_its_printed_indices(age):
    expected = EXPECTED["joint-failure"][age]
    exact, yao = (series(expected["printed_betas"], 0.9, pairs=pairs) for pairs in ("exact", "yao"))
    assert exact.pf == yao.pf == pytest.approx(expected["system_pf"], rel=1e-6)
    assert [exact.lower, exact.upper] == pytest.approx(expected["exact_pair_bounds"], rel=1e-6)
    assert [yao.lower, yao.upper] == pytest.approx(expected["yao_bounds"], rel=1e-6)


def test_yao_pairs_give_the_printed_figures():
    assert round(series([0.24, 1.11, 0.15, 2.07], 0.9, pairs="yao").upper, 6) == 0.502755
    assert round(series([0.24, 1.11], 0.94, pairs="yao").upper, 5) == 0.40538


@pytest.mark.parametrize(("correlation", "pf"), [(0, 2.69797e-3), (1, 1.34990e-3), (-1, 2.69980e-3)])
@pytest.mark.parametrize("pairs", ["exact", "yao"])
def test_two_modes_at_three(correlation, pf, pairs):
    result = series([3, 3], correlation=correlation, pairs=pairs)
    assert [result.lower, result.pf, result.upper] == pytest.approx([pf] * 3, rel=5e-6)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("level", [0.5, 9])
@pytest.mark.parametrize(("size", "tolerance"), [(3, 1e-7), (5, 1e-7), (8, 5e-5)])
def test_the_integral_is_accurate_without_the_bounds(family, level, size, tolerance):
    betas, matrix, pf = reference_system(family, size, level)
    assert unbounded_pf(betas, matrix) == pytest.approx(pf, rel=tolerance, abs=0)


@pytest.mark.parametrize("size", [3, 4, 5, 6, 10])
def test_singular_systems_whose_limit_states_meet_in_a_point(size):
    angles = np.linspace(0, 2, size)
    matrix, _ = in_a_plane(np.ones(size), angles)
    assert unbounded_pf(np.zeros(size), matrix) == pytest.approx(0.5 + 1 / np.pi, rel=1e-7 if size < 6 else 5e-5)


def test_repeated_and_opposite_modes():
    signs = np.array([1, 1, -1, 1, -1, -1])
    assert unbounded_pf([2, 2, 2, 3, 2, 1.5], np.outer(signs, signs)) == pytest.approx(ndtr(-2) + ndtr(-1.5))


def test_ten_modes_at_zero_with_correlation_one_half():
    assert series([0] * 10, 0.5).pf == pytest.approx(10 / 11, rel=1e-10)


@settings(max_examples=25)
@given(systems())
def test_bounds_nest_and_order_leaves_no_trace(system):
    betas, matrix, shuffle = system
    result = series(betas, matrix)
    singles = ndtr(-betas)
    assert singles.max() <= result.lower <= result.pf <= result.upper <= min(math.fsum(singles), 1)
    assert result.simple_lower <= result.pf <= result.simple_upper
    assert unbounded_pf(betas, matrix) == pytest.approx(result.pf, rel=2e-4 if len(betas) > 5 else 1e-7, abs=0)
    assert series(betas[shuffle], matrix[np.ix_(shuffle, shuffle)]) == result


def test_order_leaves_no_trace_where_every_mode_looks_alike():
    ring = np.eye(5) + 0.4 * (np.roll(np.eye(5), 1, axis=0) + np.roll(np.eye(5), -1, axis=0))
    shuffles = [np.random.default_rng(seed).permutation(5) for seed in range(6)]
    assert len({series([1] * 5, ring[np.ix_(order, order)]) for order in shuffles}) == 1


def test_one_mode_and_extreme_indices():
    assert series([2.5]).beta == pytest.approx(2.5)
    assert series([30, 30]).pf == pytest.approx(2 * ndtr(-30), rel=1e-9, abs=0)
    assert series([1e300, 50, 60], -0.2).pf == 0
    assert series([-1e300, 50, 0], -0.2).pf == 1


@pytest.mark.parametrize(
    ("betas", "correlation", "fault"),
    [
        ([1, 2], 1.2, "between -1 and 1"),
        ([1, 2], math.nan, "between -1 and 1"),
        ([1, 2], [[1, 0.5], [0.4, 1]], "not symmetric: row 1, column 2"),
        ([1, 2], [[1, 0.5], [0.5, 0.9]], "diagonal; row 2"),
        ([1, 2], [[1, 0.5], [0.5]], "square matrix"),
        ([1, 2, 3], np.eye(2), "3 by 3"),
        ([1, 2, 3], [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "not positive semi-definite"),
        ([1, 2, 3], -0.6, "below -0.5"),
        ([], 0, "at least one"),
        (["high"], 0, "list of numbers"),
        ([1, math.inf], 0, "mode 2"),
    ],
)
def test_bad_input_is_refused_by_name(betas, correlation, fault):
    with pytest.raises(InvalidInputError, match=fault):
        series(betas, correlation)


def test_pairs_are_refused_where_they_do_not_apply():
    with pytest.raises(InvalidInputError, match="Yao"):
        series([-0.1, 1], 0.5, pairs="yao")
    with pytest.raises(InvalidInputError, match="'exact' or 'yao'"):
        series([1, 1], 0.5, pairs="other")
