"""Finds readings that lie far from the others of their inspection, as a slip of a digit or a unit does."""

from collections.abc import Iterable, Sequence
from typing import Any

from bridges.exchange.reading.cells import USUAL
from bridges.exchange.reading.fields import FIELDS
from bridges.exchange.reading.messages import Messages, quoted
from bridges.exchange.reading.records import Core

# Smaller gaps are ordinary scatter, however alike the other readings are.
LEAST_GAP = {
    "cover_mm": 20,
    "carbonation_depth_mm": 20,
    "chloride_depth_mm": 30,
    "strength_mpa": 15,
    "corrosion_current_ua_cm2": 2,
    "sulfate_expansion_pct": 0.3,
}
# The others are often near nought on a sound member.
_MAY_BE_TOO_LOW = ("cover_mm", "strength_mpa")
_TIMES, _SPANS, _FEWEST = 2.5, 2, 4


def far_readings(name: str, readings: Iterable[float | None]) -> dict[float, str]:
    """Those far from the rest, each with words that say so. Up to a fifth can be far together."""
    ordered = sorted([one for one in readings if one is not None])
    if len(ordered) < _FEWEST or ordered[-1] <= _TIMES * ordered[0]:
        return {}
    for count in range(1, max(1, len(ordered) // 5) + 1):
        low, high, next_up = ordered[0], ordered[-count - 1], ordered[-count]
        if next_up > _TIMES * high and next_up - high > max(LEAST_GAP[name], _SPANS * (high - low)):
            return _described(name, ordered[-count:], low, high)
        next_down, low, high = ordered[count - 1], ordered[count], ordered[-1]
        if name in _MAY_BE_TOO_LOW and low > _TIMES * next_down and low - next_down > max(LEAST_GAP[name], high - low):
            return _described(name, ordered[:count], low, high)
    return {}


def _described(name: str, far: list[float], low: float, high: float) -> dict[float, str]:
    """Without those that are unusual anywhere, which have a warning of their own."""
    rest = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    least, most = USUAL[name]
    return {one: f"far from the inspection's others ({rest})" for one in far if least <= one <= most}


def query_far_readings(cores: Sequence[Core], messages: Messages, stored: Sequence[dict[str, Any]] = ()) -> None:
    """With `stored` cores, it adds only what `cores` did not show by themselves."""
    if len(cores) + len(stored) < _FEWEST:
        return
    values = [core.values for core in cores]
    for name in sorted(LEAST_GAP.keys() & set().union(*values)):
        own = [one.get(name) for one in values]
        far = far_readings(name, own + [one[name] for one in stored])
        said = far_readings(name, own) if stored else {}
        for core, reading in zip(cores, own, strict=True) if far else ():
            if reading in far and reading not in said:
                field = FIELDS[name]
                text = f"Core {quoted(core.label)}: the {field.label}, {reading:g} {getattr(field.rule, 'unit', '')},"
                messages.warn(core.place, "outlier", f"{text} is {far[reading]}. Check the value and its unit.")
