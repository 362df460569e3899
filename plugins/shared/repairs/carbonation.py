"""The carbonation front through works. Rates, depths and ages are numbers or arrays, and broadcast.

CO₂ reaches the front through the carbonated depth x and a coating worth s of concrete, in series. Fick's first law
then gives dx/dt = k² / 2(x + s), which is x = k√t for s = 0. New concrete has the rate k of the old.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from plugins.shared.repairs.effects import Effect, Renewal, Replacement, Stage, stages
from reliability.variables import Floats

_RATE_RANGE = (1e-4, 1e4)
_BISECTIONS = 42
_FEW_DEPTHS = 40


def coated_depth(depth_mm: Floats, worth_mm: float, exposure_mm2: Floats) -> Floats:
    """x = √((xᵣ + s)² + k²τ) − s: the front after the exposure k²τ, from xᵣ, under a coating worth s."""
    if not worth_mm:
        return np.sqrt(depth_mm**2 + exposure_mm2)
    return np.sqrt((depth_mm + worth_mm) ** 2 + exposure_mm2) - worth_mm


def exposure_between(from_mm: Floats, to_mm: Floats, worth_mm: float) -> Floats:
    """k²τ = (x + s)² − (xᵣ + s)², the inverse of `coated_depth`; 0 for a depth already passed."""
    span = to_mm + from_mm
    return np.maximum(to_mm - from_mm, 0.0) * (span + 2 * worth_mm if worth_mm else span)


@dataclass(frozen=True)
class _Concrete:
    """The front, and the bands of carbonated concrete that renewals have buried, outermost first."""

    front: Floats
    buried: tuple[tuple[Floats, Floats], ...] = ()
    added_mm: float = 0.0

    def front_after(self, exposure: Floats, worth_mm: float) -> Floats:
        front = self.front
        for top, bottom in self.buried:
            needed = exposure_between(front, top, worth_mm)
            through = (bottom > top) & (exposure >= needed)
            exposure = np.where(through, exposure - needed, exposure)
            front = np.where(through, np.maximum(front, bottom), front)
        return coated_depth(front, worth_mm, exposure)

    def exposure_to(self, depth: Floats, worth_mm: float) -> Floats:
        """Buried bands take up no CO₂, and a depth inside one is carbonated already."""
        needed = exposure_between(self.front, depth, worth_mm)
        for top, bottom in self.buried:
            needed = needed - exposure_between(np.maximum(top, self.front), np.minimum(bottom, depth), worth_mm)
            needed = np.where((top < depth) & (depth <= bottom), 0.0, needed)
        return np.maximum(needed, 0.0) if self.buried else needed

    def renewed(self, work: Renewal) -> "_Concrete":
        bands = [(np.zeros_like(self.front), self.front)]
        bands += [(np.maximum(top, self.front), bottom) for top, bottom in self.buried]
        buried = tuple((np.maximum(top, work.depth_mm) + work.added_mm, end + work.added_mm) for top, end in bands)
        return _Concrete(np.zeros_like(self.front), buried, self.added_mm + work.added_mm)


def _history(rate: Floats, found: Sequence[Stage]) -> Iterator[tuple[Stage, float, _Concrete]]:
    """Each stage, its end, and the concrete at its start."""
    concrete = new = _Concrete(np.zeros(rate.shape))
    squared = rate**2
    for stage, end in zip(found, [*(one.start for one in found[1:]), math.inf], strict=True):
        for work in stage.done:
            if isinstance(work, Replacement):
                concrete = new
            elif isinstance(work, Renewal):
                concrete = concrete.renewed(work)
        yield stage, end, concrete
        if end < math.inf:
            front = concrete.front_after(squared * (end - stage.start), stage.worth_mm)
            concrete = _Concrete(front, concrete.buried, concrete.added_mm)


def _depth(rate: Floats, age: Floats, found: Sequence[Stage]) -> Floats:
    depth = np.zeros(np.broadcast_shapes(rate.shape, age.shape))
    for stage, end, concrete in _history(rate, found):
        if (during := (stage.start <= age) & (age < end)).any():
            exposure = rate**2 * np.maximum(age - stage.start, 0.0)
            depth = np.where(during, concrete.front_after(exposure, stage.worth_mm), depth)
    return depth


def carbonation_depth(rate: ArrayLike, age: ArrayLike, effects: Sequence[Effect]) -> Floats:
    """The depth that a core would show: from the surface of that age to the first sound concrete."""
    return _depth(np.asarray(rate, float), np.asarray(age, float), stages(effects))


def carbonation_rate(depth_mm: ArrayLike, age: ArrayLike, effects: Sequence[Effect]) -> Floats:
    """The least rate, in mm/√year, that explains a depth read at `age`.

    Raises ValueError where none does, as in concrete placed on that very day.
    """
    depth, ages = np.broadcast_arrays(np.asarray(depth_mm, float), np.asarray(age, float))
    found = stages(effects)
    low, high = (np.full(depth.shape, limit) for limit in _RATE_RANGE)
    if not (_depth(high, ages, found) >= depth).all():
        raise ValueError("No carbonation rate explains a depth in concrete that has had no time to carbonate.")
    # For a few depths the calls cost more than the arithmetic, so six bisections are made at once.
    at_once = 6 if depth.size <= _FEW_DEPTHS else 1
    steps = np.arange(1, 2**at_once) / 2**at_once
    for _ in range(_BISECTIONS // at_once):
        trials = low[..., None] * (high / low)[..., None] ** steps
        enough = _depth(trials, ages[..., None], found) >= depth[..., None]
        low = np.where(enough, low[..., None], trials).max(axis=-1)
        high = np.where(enough, trials, high[..., None]).min(axis=-1)
    return np.where(depth > 0, high, 0.0)


def _arrivals(
    depth: Floats, rate: Floats, effects: Sequence[Effect], since: float = -math.inf
) -> list[tuple[float, Floats]]:
    """For each stage past `since` that lets corrosion start: its end, and when `depth` is carbonated if it lasts."""
    found, squared = [], rate**2
    with np.errstate(divide="ignore", invalid="ignore"):
        for stage, end, concrete in _history(rate, stages(effects)):
            if end > since and not stage.realkalised:
                needed = concrete.exposure_to(depth + concrete.added_mm if concrete.added_mm else depth, stage.worth_mm)
                # A depth already passed at a rate of 0 gives NaN, which fmax reads as no time at all.
                found.append((end, stage.start + np.fmax(needed / squared, 0.0)))
    return found


def age_reached(depth_mm: ArrayLike, rate: ArrayLike, effects: Sequence[Effect], since: float = 0.0) -> Floats:
    """The first age from `since` on at which a depth is carbonated and not realkalised; infinite if there is none.

    The depth is below the surface as built, so that it follows the bars when the cover changes.
    """
    depth, rates = np.asarray(depth_mm, float), np.asarray(rate, float)
    first = np.full(np.broadcast(depth, rates).shape, np.inf)
    for end, arrival in reversed(_arrivals(depth, rates, effects, since)):
        first = np.where(arrival < end, arrival, first)
    return np.maximum(first, since)


def is_reached(depth_mm: ArrayLike, rate: ArrayLike, age: ArrayLike, effects: Sequence[Effect]) -> NDArray[np.bool_]:
    """Whether a depth below the surface as built is carbonated, and not realkalised, at `age`."""
    ages = np.asarray(age, float)
    reached = np.zeros(np.broadcast_shapes(np.shape(depth_mm), np.shape(rate), ages.shape), bool)
    for end, arrival in _arrivals(np.asarray(depth_mm, float), np.asarray(rate, float), effects):
        reached |= (arrival <= ages) & (ages < end)
    return reached
