"""The single-mode limit states of Liang and Lan 2004. Carbonation is that of the unbiased-jc method."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np
from scipy.special import gammaln, ndtr, xlogy

from plugins.shared.jc import Moments
from reliability import Gumbel, Lognormal, beta_from_pf, form

Degradation = Literal["linear", "parabolic", "square-root"]

_EXPONENTS = {"linear": 1.0, "parabolic": 2.0, "square-root": 0.5}


def poisson_depth(mean_mm: float) -> Moments:
    """Eq. 7 as Table 4 uses it: a depth in whole mm whose variance equals its mean, λ√t."""
    return Moments(mean_mm, math.sqrt(mean_mm))


def chloride_beta_poisson(cover: Moments, mean_mm: float) -> float:
    """Eq. 7 summed: Pf = Σ P(depth = x) P(cover ≤ x), in mm. Infinite where a tail underflows."""
    depths = np.arange(math.ceil(mean_mm + 40 * math.sqrt(mean_mm)) + 200, dtype=float)
    chances = np.exp(xlogy(depths, mean_mm) - mean_mm - gammaln(depths + 1))
    past = depths - cover.mean
    scores = past / cover.sd if cover.sd > 1e-9 else np.where(past >= 0, np.inf, -np.inf)
    reached, spared = float(chances @ ndtr(scores)), float(chances @ ndtr(-scores))
    return beta_from_pf(reached) if reached < spared else -beta_from_pf(spared)


def log_expansion(
    means: Sequence[float],
    sds: Sequence[float],
    correlation: np.ndarray,
    water_cement_ratio: float,
    c3a_pct: float,
    age: float,
) -> tuple[float, float]:
    """Eq. 8: mean and sd of ln(expansion in %) = γ₁ + γ₂ ln(C₃A + 1) + γ₃ (w/c) √t, for normal γ."""
    slopes = np.array([1.0, math.log1p(c3a_pct), water_cement_ratio * math.sqrt(age)])
    spread = slopes * sds
    return float(slopes @ means), math.sqrt(max(spread @ correlation @ spread, 0.0))


def remaining_resistance(age: float, shape: Degradation, at_40_years: float) -> float:
    """Table 6: g(t) = 1 − a·tⁿ, with a set by g(40). Never below 0."""
    return max(1 - (1 - at_40_years) * (age / 40) ** _EXPONENTS[shape], 0.0)


def load_capacity_beta(remaining: float, resistance: tuple[float, float], load: tuple[float, float]) -> float:
    """Eq. 9 by the JC method: lognormal R₀·g(t) against a Gumbel load, each as mean and sd in one unit."""
    variables = {"r": Lognormal(*resistance), "s": Gumbel(*load)}
    return float(form(lambda r, s: r * remaining - s, variables).beta)
