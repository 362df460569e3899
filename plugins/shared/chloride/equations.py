"""Chloride ingress by Fick's second law. Contents are in % of cement mass, depths in mm, times in years."""

import math

import numpy as np
from scipy.special import erfc, erfcinv

from plugins.vocabulary import CementType, ChlorideUnit
from reliability.variables import Floats

KG_M3_PER_LB_YD3 = 0.45359237 / 0.9144**3
SECONDS_PER_YEAR = 365.25 * 86400

# Mean and sd of beta distributions, as commonly quoted from fib Bulletin 34. They hold at w/c 0.4 to 0.6,
# "fly ash" for at least 20% of it, and "slag" for CEM III/B.
AGEING_EXPONENTS: dict[CementType, tuple[float, float]] = {
    "portland": (0.30, 0.12),
    "fly ash": (0.60, 0.15),
    "slag": (0.45, 0.20),
}
CRITICAL_CONTENT_RANGE = (0.2, 2.0)

_THIN_SLICE_MM = 0.01


def to_pct_cement(content: float, unit: ChlorideUnit, cement_kg_m3: float, density_kg_m3: float) -> float:
    """A chloride content as % of cement mass."""
    kg_m3_per_unit = {
        "pct_cement": cement_kg_m3 / 100,
        "pct_concrete": density_kg_m3 / 100,
        "kg_m3": 1.0,
        "lb_yd3": KG_M3_PER_LB_YD3,
    }
    return content if unit == "pct_cement" else 100 * content * kg_m3_per_unit[unit] / cement_kg_m3


def to_1e12_m2_s(diffusion_mm2_yr: float) -> float:
    """A diffusion coefficient in the laboratories' unit, 10⁻¹² m²/s."""
    return diffusion_mm2_yr * 1e6 / SECONDS_PER_YEAR


def ingress_share(top_mm: Floats, bottom_mm: Floats, length_mm: Floats | float) -> Floats:
    """The mean of erfc(x / 2L) over each slice, with L = √(D t): (C − C₀) / (C_s − C₀).

    This solves Fick's second law in a half-space with a constant C_s. Equal limits give the value at that depth.
    """
    top, bottom = top_mm / (2 * length_mm), bottom_mm / (2 * length_mm)
    share = erfc((top + bottom) / 2)
    thick = bottom_mm - top_mm > _THIN_SLICE_MM
    if thick.any():
        np.divide(_erfc_integral(top) - _erfc_integral(bottom), bottom - top, out=share, where=thick)
    return share


def _erfc_integral(z: Floats) -> Floats:
    """The integral of erfc from z to infinity."""
    return np.exp(-z * z) / math.sqrt(math.pi) - z * erfc(z)


def log_length_growth(age: Floats, inspection_age: float, ageing_exponent: Floats | float) -> Floats:
    """ln(L(t) / L(tᵢ)) for L = √(D t), where D(t) = D(tᵢ) (tᵢ / t)^a.

    D is the apparent coefficient, the average since exposure began. A fit gives just that at the inspection
    age tᵢ, so the law is anchored there, not at 28 days, and is not integrated over time again.
    """
    return (1 - ageing_exponent) / 2 * np.log(age / inspection_age)


def log_critical_depth_ratio(critical: Floats, surface: Floats, initial: float) -> Floats:
    """ln(x / L) at the depth x where the content is critical.

    It is −∞ where even the surface is below the critical content, and +∞ where the mix itself is above it.
    """
    share = np.clip((critical - initial) / np.maximum(surface - initial, 1e-300), 0, 1)
    with np.errstate(divide="ignore"):
        return np.log(2 * np.abs(erfcinv(share)))
