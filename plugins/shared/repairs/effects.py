"""What a work does to concrete, and the stages into which works divide a member's life.

Every age counts from the year built, also after a replacement.
"""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, replace
from functools import lru_cache


@dataclass(frozen=True)
class Effect:
    """A work done at `age`, over `share` of the surface. Only `surface_parts` reads the share."""

    age: float
    _: KW_ONLY
    share: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            low = -math.inf if name == "added_mm" else 0
            high = 1 if name in ("share", "stops", "removes") else math.inf
            if not low <= value <= high or (math.isinf(value) and name != "life"):
                raise ValueError(f"{type(self).__name__}: {name} cannot be {value}.")

    @property
    def acts(self) -> bool:
        return self.share > 0


@dataclass(frozen=True)
class Replacement(Effect):
    """A new member, with the cover as built."""


@dataclass(frozen=True)
class Renewal(Effect):
    """Concrete is taken off to `depth_mm` and put back `added_mm` thicker. Earlier surface treatments go with it."""

    depth_mm: float
    added_mm: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.added_mm < -self.depth_mm:
            raise ValueError(f"Renewal: a depth of {self.depth_mm} mm cannot lower the cover by {-self.added_mm} mm.")

    @property
    def acts(self) -> bool:
        return self.share > 0 and (self.depth_mm > 0 or self.added_mm > 0)


@dataclass(frozen=True)
class Extraction(Effect):
    """The share `removes` of the chloride is drawn out of the outer `depth_mm`."""

    depth_mm: float
    removes: float

    @property
    def acts(self) -> bool:
        return self.share * self.depth_mm * self.removes > 0


@dataclass(frozen=True)
class Realkalisation(Effect):
    """Carbonation starts no corrosion for `life` years."""

    life: float

    @property
    def acts(self) -> bool:
        return self.share > 0 and self.life > 0


@dataclass(frozen=True)
class Barrier(Effect):
    """For `life` years it stops the share `stops` of the chloride inflow, and resists CO₂ like `worth_mm` of concrete.

    A coating does both. A sealer is worth 0 mm.
    """

    life: float
    stops: float = 0.0
    worth_mm: float = 0.0

    @property
    def acts(self) -> bool:
        return self.share > 0 and self.life > 0 and (self.stops > 0 or self.worth_mm > 0)


@dataclass(frozen=True)
class Stage:
    """From `start` until the next stage, nothing changes at the surface. `done` changed the concrete at `start`."""

    start: float
    done: tuple[Effect, ...] = ()
    stops: float = 0.0
    worth_mm: float = 0.0
    realkalised: bool = False


_ORDER_ON_ONE_DAY = (Replacement, Renewal, Extraction, Realkalisation, Barrier)


def in_order(effects: Iterable[Effect]) -> list[Effect]:
    """Those that do something, by age. On one day, concrete is placed before it is treated."""
    return sorted((one for one in effects if one.acts), key=lambda one: (one.age, _ORDER_ON_ONE_DAY.index(type(one))))


def stages(effects: Iterable[Effect]) -> list[Stage]:
    """The first starts at age 0. Where barriers overlap, the best one counts."""
    return list(_stages(tuple(effects)))


@lru_cache(maxsize=256)
def _stages(effects: tuple[Effect, ...]) -> tuple[Stage, ...]:
    ordered = in_order(effects)
    expiries = {one.age + one.life for one in ordered if isinstance(one, Barrier | Realkalisation)}
    found = []
    for start in sorted({0.0, *(one.age for one in ordered), *expiries} - {math.inf}):
        stage = Stage(start)
        for one in (one for one in ordered if one.age <= start):
            if isinstance(one, Barrier):
                if start < one.age + one.life:
                    stage = replace(
                        stage, stops=max(stage.stops, one.stops), worth_mm=max(stage.worth_mm, one.worth_mm)
                    )
            elif isinstance(one, Realkalisation):
                stage = replace(stage, realkalised=stage.realkalised or start < one.age + one.life)
            else:
                if one.age == start:
                    stage = replace(stage, done=(*stage.done, one))
                if isinstance(one, Replacement):
                    stage = Stage(start, stage.done)
                elif isinstance(one, Renewal):
                    stage = replace(stage, stops=0.0, worth_mm=0.0)
        found.append(stage)
    return tuple(found)


def added_cover(effects: Iterable[Effect], age: float) -> float:
    """How far the surface at `age` lies outside the surface as built, in mm."""
    added = 0.0
    for one in in_order(effects):
        if one.age <= age and isinstance(one, Replacement | Renewal):
            added = added + one.added_mm if isinstance(one, Renewal) else 0.0
    return added


def surface_parts(effects: Iterable[Effect]) -> list[tuple[float, tuple[Effect, ...]]]:
    """The parts of a surface, each with its share and the works that covered it.

    Partial works are taken to overlap as far as they can, which leaves the largest part untreated.
    """
    ordered = in_order(effects)
    limits = sorted({1.0, *(one.share for one in ordered)})
    return [
        (limit - below, tuple(replace(one, share=1.0) for one in ordered if one.share >= limit))
        for below, limit in zip([0.0, *limits], limits, strict=False)
    ]
