"""How far β may be from its true value, for want of cores. The paper gives no interval."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincinv, ndtri

from plugins.shared.jc import Moments

# A Korobov lattice: evenly spread points in three dimensions, so that no seed is needed.
_POINTS, _GENERATOR = 2003, 421
_PROBABILITIES = (np.arange(_POINTS) + 0.5) / _POINTS
_MEAN_ERRORS = ndtri(_PROBABILITIES)
_COVER_ORDER = np.arange(_POINTS) * _GENERATOR % _POINTS
_DEPTH_ORDER = _COVER_ORDER * _GENERATOR % _POINTS
_TAIL = round(0.05 * _POINTS - 0.5)


def beta_interval(cover: Moments, depth: Moments) -> tuple[float, float]:
    """A 90% generalised confidence interval: Eq. 32 over the means and sds that could have given the samples.

    When the cover has no scatter this is the noncentral t interval.
    """
    cover_variance = cover.sd**2 * _variance_ratios(cover.n)[0]
    depth_variance = depth.sd**2 * _variance_ratios(depth.n)[1]
    mean_variance = depth_variance / depth.n + (cover_variance / cover.n if cover.n else 0)
    margins = cover.mean - depth.mean + _MEAN_ERRORS * np.sqrt(mean_variance)
    betas = margins / np.sqrt(cover_variance + depth_variance)
    betas.sort()
    return float(betas[_TAIL]), float(betas[-1 - _TAIL])


@lru_cache(maxsize=128)
def _variance_ratios(n: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Quantiles of (true sd / estimated sd)², in the lattice's order for a cover and for a depth.

    The estimate is a chi variable scaled to a mean of 1.
    """
    ratios, shape = np.ones(_POINTS), (n - 1) / 2
    if n:
        ratios = math.exp(2 * (math.lgamma(shape + 0.5) - math.lgamma(shape))) / gammaincinv(shape, _PROBABILITIES)
    return ratios[_COVER_ORDER], ratios[_DEPTH_ORDER]
