import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliability.errors import InvalidInputError
from reliability.order_statistics import EXACT_UP_TO, blue, order_means, order_moments, shapiro_wilk
from tests.support.expected import EXPECTED


@pytest.mark.parametrize(("n", "weights"), EXPECTED["blue_weights"].items())
def test_weights_match_the_reference(n, weights):
    assert blue(range(int(n))).weights == pytest.approx(weights, abs=1e-7)


def test_the_papers_first_bridge():
    estimate = blue([19.5, 0, 21, 13, 8, 15.1])
    assert (estimate.mean, estimate.sd, estimate.n) == pytest.approx((12.76667, 8.352202, 6), abs=1e-5)


def test_moments_of_three_have_a_closed_form():
    means, covariance = order_moments(3)
    root3 = math.sqrt(3)
    assert means[2] == pytest.approx(1.5 / math.sqrt(math.pi), abs=1e-12)
    assert covariance[0] * 4 * math.pi == pytest.approx([4 * math.pi + 2 * root3 - 9, 2 * root3, 9 - 4 * root3])


@pytest.mark.parametrize("n", [2, 17, EXACT_UP_TO])
def test_moments_keep_their_identities(n):
    means, covariance = order_moments(n)
    assert covariance.sum(axis=1) == pytest.approx(np.ones(n), abs=1e-9)
    assert np.trace(covariance) + means @ means == pytest.approx(n)
    assert covariance == pytest.approx(covariance[::-1, ::-1], abs=1e-9)
    assert order_means(n) == pytest.approx(means, abs=1e-7)


def test_means_of_a_large_sample_keep_their_recurrence():
    n, rank = 5000, np.arange(1, 5000)
    means = order_means(n)
    assert ((n - rank) * means[:-1] + rank * means[1:]) / n == pytest.approx(order_means(n - 1), abs=1e-8)


def test_leaving_out_the_covariances_costs_under_0_03_percent_of_variance():
    means, covariance = order_moments(EXACT_UP_TO)
    best, simple = blue(range(EXACT_UP_TO)).weights, means / (means @ means)
    assert 1 < (simple @ covariance @ simple) / (best @ covariance @ best) < 1.0003


@pytest.mark.parametrize("n", [5, EXACT_UP_TO, EXACT_UP_TO + 1, 5000])
def test_the_estimate_is_unbiased(n):
    samples = np.sort(np.random.default_rng(n).normal(10, 2, (400_000 // n, n)))
    assert (samples @ blue(samples[0]).weights).mean() == pytest.approx(2, rel=0.005)


@given(st.lists(st.floats(-1e3, 1e3), min_size=2, max_size=130), st.floats(-50, 50), st.floats(-1e3, 1e3))
def test_it_follows_a_change_of_units_and_ignores_order(values, scale, shift):
    before, after = blue(values), blue([scale * value + shift for value in reversed(values)])
    assert before.sd >= 0
    assert after.mean == pytest.approx(scale * before.mean + shift, abs=1e-7)
    assert after.sd == pytest.approx(abs(scale) * before.sd, abs=1e-7)


@pytest.mark.parametrize("n", [2, 7, 300])
def test_equal_values_give_exactly_no_scatter(n):
    assert (blue([0.1] * n).mean, blue([0.1] * n).sd) == (0.1, 0)


def test_callers_cannot_spoil_the_shared_weights():
    with pytest.raises(ValueError, match="read-only"):
        blue([1, 2]).weights[0] = 0


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        ([], "at least two values, not 0"),
        ([3], "at least two values, not 1"),
        ([1, math.nan], "Value 2"),
        ([1, 2, None], "Value 3"),
        ([math.inf, 1], "Value 1"),
        ([[1, 2], [3, 4]], "flat sequence"),
        (["a", "b"], "flat sequence"),
        ([-1.7e308, 1.7e308], "too far apart"),
    ],
)
def test_bad_samples_are_refused_by_name(sample, cause):
    with pytest.raises(InvalidInputError, match=cause):
        blue(sample)


@pytest.mark.parametrize("n", [4, 8, 11, 12, 40, 300])
def test_shapiro_wilk_agrees_with_scipy(n):
    sample = np.random.default_rng(n).gamma(5, size=n)
    (w, p_value), peer = shapiro_wilk(sample), stats.shapiro(sample)
    assert w == pytest.approx(peer.statistic, abs=2e-3)
    assert math.log(p_value) == pytest.approx(math.log(peer.pvalue), rel=0.05, abs=0.02)


def test_shapiro_wilk_takes_the_least_normal_sample_and_refuses_a_constant_one():
    assert shapiro_wilk([0, 0, 0, 1])[1] < 0.01
    with pytest.raises(InvalidInputError, match="not all equal"):
        shapiro_wilk([2, 2, 2, 2])
