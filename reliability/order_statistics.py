"""Best linear unbiased estimates of a normal mean and standard deviation from order statistics."""

import math
from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, log_ndtr, ndtr, ndtri, ndtri_exp

from reliability.errors import InvalidInputError
from reliability.moments import mean_of
from reliability.variables import Floats

EXACT_UP_TO = 100
# The integrands are smooth and die out fast, so equal steps reach rounding error while n ≤ EXACT_UP_TO.
_GRID = np.linspace(-8.5, 8.5, 171)


@dataclass(frozen=True)
class BlueEstimate:
    """`sd` is `weights` times the ascending sample."""

    mean: float
    sd: float
    n: int
    weights: Floats = field(repr=False, compare=False)


def blue(sample: ArrayLike) -> BlueEstimate:
    """The average, and sd = Σ bᵢx₍ᵢ₎ with b = V⁻¹m / (mᵀV⁻¹m), of two or more values in any order.

    m and V are the means and covariances of standard normal order statistics. Above 100 values V is
    left out, b = m / (mᵀm): the estimate stays unbiased and its variance grows by under 0.03%.
    """
    return _blue(_ascending(sample))


def _blue(ordered: Floats) -> BlueEstimate:
    n, half = len(ordered), len(ordered) // 2
    weights = _weights(n)
    with np.errstate(over="ignore", invalid="ignore"):
        # Differences are summed, not values, so that equal readings give their own value and exactly 0.
        mean = float(ordered[half] + mean_of(ordered - ordered[half]))
        sd = float(weights[-half:] @ (ordered[-half:] - ordered[:half][::-1]))
    if not (math.isfinite(mean) and math.isfinite(sd)):
        raise InvalidInputError("The sample's values are too far apart to compute with.")
    return BlueEstimate(mean=mean, sd=sd, n=n, weights=weights)


def shapiro_wilk(sample: ArrayLike) -> tuple[float, float]:
    """W and its p-value, for four or more values that are not all equal.

    The test's coefficients are the weights of `blue` at unit length. The p-value is Royston's (1992,
    Approximating the Shapiro-Wilk W-test for non-normality), fitted up to n = 5,000.
    """
    ordered = _ascending(sample)
    n, estimate = len(ordered), _blue(ordered)
    if n < 4 or estimate.sd == 0:
        raise InvalidInputError("A test of normality needs four or more values that are not all equal.")
    standard = (ordered - estimate.mean) / estimate.sd
    w = min(1 / float((estimate.weights @ estimate.weights) * (standard @ standard)), 1.0)
    score = math.log(max(1 - w, 1e-300))
    if n < 12:
        score = -math.log(0.459 * n - 2.273 - score)
        centre = 0.5440 - 0.39978 * n + 0.025054 * n**2 - 0.0006714 * n**3
        spread = math.exp(1.3822 - 0.77857 * n + 0.062767 * n**2 - 0.0020322 * n**3)
    else:
        u = math.log(min(n, 5000))
        centre = -1.5861 - 0.31082 * u - 0.083751 * u**2 + 0.0038915 * u**3
        spread = math.exp(-0.4803 - 0.082676 * u + 0.0030302 * u**2)
    return w, float(ndtr((centre - score) / spread))


def order_means(n: int) -> Floats:
    """E[X₍ᵢ₎] of n standard normal values, each integrated on a grid fitted to its own density."""
    rank = np.arange(1, n // 2 + 1)
    share = (rank - 0.375) / (n + 0.25)
    centre = ndtri(share)
    spread = np.sqrt(2 * math.pi * share * (1 - share) / (n + 2)) * np.exp(centre**2 / 2)

    def log_density(x: Floats) -> Floats:
        return (rank - 1) * log_ndtr(x) + (n - rank) * log_ndtr(-x) - x**2 / 2

    peak, mass, moment = log_density(centre), np.zeros(len(rank)), np.zeros(len(rank))
    for step in np.linspace(-12, 8, 61):
        x = centre + step * spread
        weight = np.exp(log_density(x) - peak)
        mass += weight
        moment += weight * x
    lower = moment / mass
    return np.concatenate((lower, np.zeros(n % 2), -lower[::-1]))


def order_moments(n: int) -> tuple[Floats, Floats]:
    """The means and covariance matrix of up to 100 standard normal order statistics.

    Below the j-th value lie j − 1 independent ones, so Φ(X₍ᵢ₎) = Φ(X₍ⱼ₎) Φ(Z), with Z the i-th of j − 1 and
    independent of X₍ⱼ₎. That turns each integral over a triangle into matrix products on one square grid.
    """
    masses = _rank_masses(n)
    means = masses @ _GRID
    inner = (masses * (_GRID - means[:, None])) @ _lower_value()
    covariance = np.diag(masses @ _GRID**2 - means**2)
    for j in range(1, n):
        covariance[j, :j] = covariance[:j, j] = _rank_masses(j) @ inner[j]
    return means, covariance


@lru_cache(maxsize=256)
def _weights(n: int) -> Floats:
    if n <= EXACT_UP_TO:
        means, covariance = order_moments(n)
        direction = np.linalg.solve(covariance, means)
    else:
        direction = means = order_means(n)
    direction = (direction - direction[::-1]) / 2
    weights = direction / (means @ direction)
    weights.flags.writeable = False  # Callers share the cached array.
    return weights


def _rank_masses(n: int) -> Floats:
    """Row i is the distribution of the (i + 1)-th of n standard normal values over the grid."""
    below = np.arange(n)[:, None]
    above, log_cdf = n - 1 - below, log_ndtr(_GRID)
    log_count = gammaln(n + 1) - gammaln(below + 1) - gammaln(above + 1)
    masses = np.exp(log_count + below * log_cdf + above * log_cdf[::-1] - _GRID**2 / 2)
    return masses / masses.sum(axis=1, keepdims=True)


@cache
def _lower_value() -> Floats:
    log_cdf = log_ndtr(_GRID)
    return ndtri_exp(log_cdf[:, None] + log_cdf)


def _ascending(sample: ArrayLike) -> Floats:
    try:
        values = np.asarray(sample, dtype=float)
    except (TypeError, ValueError):
        raise InvalidInputError("The sample must be a flat sequence of numbers.") from None
    if values.ndim != 1:
        raise InvalidInputError("The sample must be a flat sequence of numbers.")
    if len(values) < 2:
        raise InvalidInputError(f"A standard deviation needs at least two values, not {len(values)}.")
    if np.count_nonzero(finite := np.isfinite(values)) < len(values):
        raise InvalidInputError(f"Value {np.argmin(finite) + 1} of the sample is missing or not finite.")
    return np.sort(values)
