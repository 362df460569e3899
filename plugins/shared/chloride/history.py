"""The works of one member, as they bear on its chloride."""

import datetime
import math
from dataclasses import dataclass
from typing import NamedTuple, Self

from plugins import Snapshot, Work
from plugins.shared import works
from plugins.shared.repairs.effects import Barrier, Effect, Realkalisation


class Protection(NamedTuple):
    """Cathodic protection of a share of the surface, from `age` to `end`."""

    age: float
    end: float
    share: float


@dataclass(frozen=True)
class History:
    """`before_cores` holds the effects through which the member's profiles are read."""

    effects: tuple[Effect, ...] = ()
    before_cores: tuple[Effect, ...] = ()
    protections: tuple[Protection, ...] = ()

    @classmethod
    def of(cls, snapshot: Snapshot, member: str | None, read_on: datetime.date) -> Self:
        if not snapshot.works:
            return cls()
        effects, before = (works.effects_on(snapshot, member, date) for date in (None, read_on))
        return cls(tuple(filter(_bears, effects)), tuple(filter(_bears, before)), protections_of(snapshot, member))

    def __bool__(self) -> bool:
        return bool(self.effects or self.protections)

    def protected_at(self, age: float) -> bool:
        return any(one.age <= age < one.end for one in self.protections)

    @property
    def ages(self) -> list[float]:
        return sorted({one.age for one in self.effects} | {one.age for one in self.protections})


def protections_of(snapshot: Snapshot, member: str | None) -> tuple[Protection, ...]:
    """Each ends with its life, or with the member."""
    found = []
    for work in works.works_on(snapshot, member, ["cathodic-protection"]):
        age = max(snapshot.age_in(work.year) or 0, 0)
        found.append(Protection(age, end_of(work, snapshot, member), work.share_pct / 100))
    return tuple(found)


def end_of(work: Work, snapshot: Snapshot, member: str | None) -> float:
    """The age at which a work wears out, or goes with the member that is replaced."""
    later = (one for one in works.works_on(snapshot, member, ["replacement"]) if one.date > work.date)
    years = [one.year for one in later if one.share_pct == 100]
    end = min([work.year + (math.inf if work.life_years is None else work.life_years), *years])
    return end - (snapshot.bridge.year_built or 0)


def _bears(effect: Effect) -> bool:
    return effect.stops > 0 if isinstance(effect, Barrier) else not isinstance(effect, Realkalisation)
