"""The forecast's mathematics against brute force."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import brentq
from scipy.special import expit, log_ndtr

from plugins import MethodError
from plugins.carbonation_forecast import posterior
from plugins.carbonation_forecast.equations import NEVER, age_at_beta, mean_rate, onset_beta
from plugins.carbonation_forecast.prediction import Prediction

PLACE, KIND_OF_PLACE = np.array([0, 0, 1, 2, 3]), np.array([0, 0, 1, 1])
AGE = np.array([16.0, 25, 25, 25, 25])


def draws_from_the_prior(depth_mm, count=400_000):
    """Root rates of new readings of each kind, and the exact likelihood of the draws behind them."""
    rng = np.random.default_rng(1)
    scatter = np.exp(rng.normal(*posterior.SCATTER_PRIOR, count))
    share = expit(rng.normal(*posterior.MEMBER_SHARE_PRIOR, count))
    between = scatter * np.exp(rng.normal(*posterior.KIND_RATIO_PRIOR, count))
    kinds = rng.normal(1.5, 1, count) + between * rng.standard_normal((2, count))
    place_variance, place_means = share * scatter**2, kinds[KIND_OF_PLACE]
    place_variances = np.tile(place_variance, (len(KIND_OF_PLACE), 1))
    log_weight = np.zeros(count)
    # Each place's mean is integrated out reading by reading, so a depth of 0 must be its place's last.
    for depth, age, place in zip(depth_mm, AGE, PLACE, strict=True):
        value = (max(depth, 0.5) / age**0.5) ** 0.5
        variance = place_variances[place] + scatter**2 - place_variance + (value / (4 * max(depth, 0.5) + 2)) ** 2
        z = (value - place_means[place]) / np.sqrt(variance)
        log_weight += log_ndtr(z) if depth == 0 else -0.5 * (z**2 + np.log(variance))
        place_means[place] += place_variances[place] * z / np.sqrt(variance)
        place_variances[place] *= 1 - place_variances[place] / variance
    weight = np.exp(log_weight - log_weight.max())
    return kinds + scatter * rng.standard_normal((2, count)), weight / weight.sum()


@pytest.mark.parametrize("depth_mm", [[6, 12, 20, 3, 9], [6, 12, 0, 25, 9], [6, 12, 20, 0, 0], [2, 0, 0, 0, 0]])
def test_the_predictive_band_matches_weighted_draws_from_the_prior(depth_mm):
    readings = posterior.Readings(np.array(depth_mm, dtype=float), AGE, PLACE, KIND_OF_PLACE, True)
    prediction = Prediction(posterior.learn(readings, 1.5, 1, seed=1), np.array([0.6, 0.4]), seed=1)
    new_readings, weight = draws_from_the_prior(depth_mm)
    for kind in (0, 1):
        (upper,) = np.sqrt(prediction.reading_rates([0.95], kind))
        assert weight @ (new_readings[kind] <= upper) == pytest.approx(0.95, abs=0.012)


@pytest.mark.parametrize("means", [(1.5, 1.7), (0.5, 9.0), (-0.1, 0.3), (-9.0, -8.0)])
@pytest.mark.parametrize("probability", [0.05, 0.5, 0.95])
def test_a_reading_s_quantile_is_that_of_the_mixture_of_kinds(means, probability):
    one, none, shares = np.ones(1), np.zeros((2, 1)), np.array([0.3, 0.7])
    known = posterior.Posterior(one, 0.2 * one, 0 * one, 0 * one, np.array(means)[:, None], none, none)
    root = brentq(lambda y: stats.norm.cdf(y, means, 0.2) @ shares - probability, -20, 20)
    (rate,) = Prediction(known, shares, seed=1).reading_rates([probability])
    assert rate**0.5 == pytest.approx(max(root, 0), abs=1e-3)


def many_readings(each, between):
    """Five members of four kinds, with root rates that scatter by 0.25 within a member."""
    rng, place = np.random.default_rng(3), np.repeat(np.arange(5), each)
    roots = rng.normal(1.8, between, 5)[place] + rng.normal(0, 0.25, place.size)
    return posterior.Readings(7 * roots**2, np.full(place.size, 49.0), place, np.array([0, 1, 1, 2, 3]), True)


@pytest.mark.parametrize(("each", "between"), [(800, 0), (800, 0.1), (2000, 0)])
def test_thousands_of_readings_of_few_members_settle_on_their_means(each, between):
    readings = many_readings(each, between)
    learnt = posterior.learn(readings, 1.5, 1, seed=1)
    roots = posterior.root_rate(readings.depth_mm, readings.age)
    kind = readings.kind_of_place[readings.place]
    means = np.bincount(kind, roots) / np.bincount(kind)
    assert learnt.kind_mean @ learnt.weight == pytest.approx(means, abs=0.015 + 2 * between)
    assert learnt.scatter @ learnt.weight == pytest.approx(0.25, abs=0.015 + 2 * between)


def test_the_straightened_search_integrates_the_same_posterior(monkeypatch):
    readings = many_readings(4, 0.3)
    plain = posterior.learn(readings, 1.5, 1, seed=1)
    monkeypatch.setattr(posterior, "_SEARCHES", ((True, 100),))
    straight = posterior.learn(readings, 1.5, 1, seed=1)
    assert straight.scatter @ straight.weight == pytest.approx(plain.scatter @ plain.weight, rel=0.05)


def test_searches_that_do_not_settle_give_no_figure(monkeypatch):
    monkeypatch.setattr(posterior, "_SEARCHES", ((False, 3), (True, 3)))
    with pytest.raises(MethodError, match="does not settle"):
        posterior.learn(many_readings(800, 0), 1.5, 1, seed=1)


@pytest.mark.parametrize(("mean", "sd"), [(2, 0.3), (0.5, 1), (-1, 0.8)])
def test_mean_rate_is_the_integral(mean, sd):
    expected = stats.norm(mean, sd).expect(lambda y: y**2, lb=0)
    assert mean_rate(np.array(mean), np.array(sd)) == pytest.approx(expected)


@given(st.floats(1, 10), st.floats(0.01, 3), st.floats(-2, 5), st.floats(0.01, 3), st.floats(0, 3))
def test_age_at_beta_is_the_first_crossing(root_depth, root_depth_sd, mean, sd, target):
    mean, sd = np.array(mean), np.array(sd)
    age = age_at_beta(np.array(root_depth), root_depth_sd, mean, sd, target)
    betas = onset_beta(root_depth, root_depth_sd, mean, sd, np.linspace(0, age, 20))
    assert (np.diff(betas) <= 1e-9).all()
    if age == 0:
        assert betas[0] <= target + 1e-9
    elif age < 0.99 * NEVER:
        assert betas[-1] == pytest.approx(target, abs=1e-6)
    else:
        assert betas[-2] > target
