"""The equations of Liang, Chang, Chang and Yeh, "Load-carrying capacity service life prediction of existing
reinforced concrete bridge using time-dependent reliability analysis". All take numbers or arrays.

Lengths are in mm, strengths in MPa, rates in mm/year, and `humidity` is a fraction.
"""

import numpy as np

from plugins.shared.carbonation import Values
from plugins.vocabulary import BarType

STRESS_BLOCK = 0.85
LEAST_HUMIDITY = 0.45
GREATEST_LOSS = 0.15
MM_PER_YEAR_PER_UA_CM2 = 0.0116
# Below this, steel is commonly read as passive.
ACTIVE_CURRENT_UA_CM2 = 0.1

_CRACKING: dict[BarType, tuple[float, float, float]] = {
    "plain": (0.012, 0.00084, 0.02),
    "deformed": (0.008, 0.00055, 0.022),
    "stirrup": (0.026, 0.0025, 0.068),
}


def corrosion_rate(
    cover_mm: Values, cube_mpa: Values, temperature_c: float, humidity: float, k_cr: float, k_ce: float
) -> Values:
    """Eq. 33: λ, the rate before the cover cracks. It needs a humidity above 0.45."""
    site = 46 * k_cr * k_ce * np.exp(0.04 * temperature_c) * (humidity - LEAST_HUMIDITY) ** (2 / 3)
    return site * np.exp(-1.36 * np.log(cover_mm) - 1.83 * np.log(cube_mpa))


def cracking_depth(cover_mm: Values, diameter_mm: Values, cube_mpa: Values, bar_type: BarType, k_crs: float) -> Values:
    """Eq. 30: δ_cr, the corrosion depth that cracks the cover. Stirrups take no position factor."""
    by_cover, by_strength, constant = _CRACKING[bar_type]
    position = 1.0 if bar_type == "stirrup" else k_crs
    return position * (by_cover * cover_mm / diameter_mm + by_strength * cube_mpa + constant)


def cracked_rate(rate: Values) -> Values:
    """Eq. 36: the rate after the cover cracks. Its two branches meet at 0.003 mm/year."""
    return rate * np.maximum(2.0, 3.5 - 500 * rate)


def cracked_rate_niu(rate: Values) -> Values:
    """Niu's other law for the rate after cracking. Its two branches meet at 0.008 mm/year."""
    return rate * np.maximum(2.5, 4 - 187.5 * rate)


def corrosion_depth(years: Values, rate: Values, cracked: Values, cracking_depth_mm: Values) -> Values:
    """Eqs. 32 and 36: δ, `years` after corrosion starts, at `rate` until the cover cracks and `cracked` after."""
    corroding = np.maximum(years, 0.0)
    return rate * corroding + (cracked - rate) * np.maximum(corroding - cracking_depth_mm / rate, 0.0)


def section_loss(depth_mm: Values, diameter_mm: Values) -> Values:
    """Eq. 14: η, the share of a bar's section that is lost."""
    return depth_mm * (4 / diameter_mm)


def yield_factor(loss: Values) -> Values:
    """Eq. 13: α_s, which holds the loss of section too. Past η = 0.15 it is extrapolated, down to 0."""
    return np.maximum(1 - 1.077 * loss * (loss > 0.05), 0.0)


def bond_factor(depth_mm: Values, cracking_depth_mm: Values) -> Values:
    """Eq. 15: k_s, never above 1."""
    deep = depth_mm > np.maximum(cracking_depth_mm, 0.3)
    # Over scattered draws, np.where takes several times as long as these products.
    return np.minimum(
        deep * (0.745 + 0.7 * cracking_depth_mm) + ~deep * (1 - 0.85 * (depth_mm - cracking_depth_mm)), 1.0
    )


def force_share(depth_mm: Values, cracking_depth_mm: Values, diameter_mm: Values) -> Values:
    """α_s k_s: the share of the steel force that is left."""
    return yield_factor(section_loss(depth_mm, diameter_mm)) * bond_factor(depth_mm, cracking_depth_mm)


def steel_area(count: Values, diameter_mm: Values) -> Values:
    """The bars' original area, in mm²."""
    return count * np.pi / 4 * diameter_mm**2


def bending_capacity(force_n: Values, effective_depth_mm: Values, cylinder_mpa: Values, width_mm: Values) -> Values:
    """Eq. 16, in kN·m. The stress block stops at the bars, past which more steel would seem to weaken."""
    force_per_mm = STRESS_BLOCK * width_mm * cylinder_mpa
    block = np.minimum(force_n / force_per_mm, effective_depth_mm)
    return force_per_mm * block * (effective_depth_mm - block / 2) / 1e6


def balanced_force(effective_depth_mm: float, cylinder_mpa: float, width_mm: float, yield_mpa: float) -> float:
    """The steel force in N above which the concrete crushes before the bars yield, by ACI 318's stress block."""
    block_ratio = min(max(0.85 - 0.05 * (cylinder_mpa - 28) / 7, 0.65), 0.85)
    return STRESS_BLOCK * cylinder_mpa * width_mm * block_ratio * effective_depth_mm * 600 / (600 + yield_mpa)
