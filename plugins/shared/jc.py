"""The equations of Liang, Zhao, Liao and Liang 2000."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Moments:
    """A normal variable in mm, from `n` readings; `n` = 0 marks one that is given, not estimated."""

    mean: float
    sd: float
    n: int = 0


def reliability_index(cover: Moments, depth: Moments) -> float:
    """Eq. 32: β = (μ_cover − μ_depth) / √(σ_cover² + σ_depth²)."""
    return (cover.mean - depth.mean) / math.hypot(cover.sd, depth.sd)


def direction_cosines(cover: Moments, depth: Moments) -> tuple[float, float]:
    """Eqs. 31 and 30: cos θ of the cover, which is negative, and of the depth."""
    scatter = math.hypot(cover.sd, depth.sd)
    return -cover.sd / scatter, depth.sd / scatter


def design_point(cover: Moments, depth: Moments) -> tuple[float, float]:
    """Eqs. 37 and 36: the likeliest cover and depth, in mm, at which the two meet."""
    beta = reliability_index(cover, depth)
    cos_cover, cos_depth = direction_cosines(cover, depth)
    return cover.mean + beta * cos_cover * cover.sd, depth.mean + beta * cos_depth * depth.sd
