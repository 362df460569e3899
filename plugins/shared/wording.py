"""Chances and figures, worded and rounded alike in every method."""

from collections.abc import Iterable

import numpy as np

MOST_SERIES = 6


def percent(probability: float) -> str:
    if probability < 0.01:
        return "under 1%"
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"


def chance(pf: float) -> str:
    """As `percent`, but with odds for a rare event."""
    if pf < 1e-6:
        return "under 1 in a million"
    return f"1 in {rounded(1 / pf, 2):,.0f}" if pf < 0.01 else percent(pf)


def rounded(value: float, digits: int = 4) -> float:
    """To significant digits, for tables and charts."""
    return float(f"{value:.{digits}g}")


def chart_points(values: Iterable[float]) -> tuple[float, ...]:
    numbers = tuple(values.tolist() if isinstance(values, np.ndarray) else values)
    return tuple(map(float, ("%.4g " * len(numbers) % numbers).split()))
