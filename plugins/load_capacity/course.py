"""What works, and currents that have fallen, do to the course of a member's corrosion and resistance.

A member is as strong as its weakest section, so only works over its whole surface count.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple, Self

import numpy as np

from plugins import Snapshot, Work
from plugins.load_capacity.equations import ACTIVE_CURRENT_UA_CM2
from plugins.shared import lasting, works
from plugins.shared.carbonation import Values
from plugins.shared.chloride.history import end_of, protections_of
from plugins.shared.memo import per_instance
from plugins.shared.repairs.effects import Barrier, Effect, Extraction, Renewal, Replacement, added_cover

NEVER = 1e6
EFFECTS = tuple(dict.fromkeys((*works.ON_CARBONATION, *works.ON_CHLORIDE, "cathodic-protection", "strengthening")))
FIGURES = tuple(dict.fromkeys((*works.CARBONATION_FIGURES, *works.CHLORIDE_FIGURES, "resistance_gain_pct")))
_RESTARTING = ("renewal", "extraction", "realkalisation", "replacement")


class Restart(NamedTuple):
    """From `age`, corrosion goes on only where a cause is left.

    Bars within `reach_mm` of the surface as built lie in new concrete. `passive` is whether the next current was
    passive, and `active_age` is the age of the next active one.
    """

    age: float
    reach_mm: float
    passive: bool
    active_age: float


class Gain(NamedTuple):
    age: float
    end: float
    share: float


@dataclass(frozen=True)
class Course:
    """Until each age of `currents`, the current was that share of the highest. `made` is the last replacement done."""

    effects: tuple[Effect, ...] = ()
    restarts: tuple[Restart, ...] = ()
    protected: tuple[tuple[float, float], ...] = ()
    gains: tuple[Gain, ...] = ()
    currents: tuple[tuple[float, float], ...] = ()
    made: float = 0.0

    @classmethod
    def of(cls, snapshot: Snapshot, member: str, currents: list[lasting.Readings]) -> Self:
        whole = [one for one in works.works_on(snapshot, member) if one.share_pct == 100]
        effects = tuple(one for one in works.effects_on(snapshot, member) if one.share == 1)

        def age_of(work: Work) -> int:
            return max(snapshot.age_in(work.year) or 0, 0)

        restarts = []
        for age in sorted({one.age for one in effects if not isinstance(one, Barrier)}):
            last = [one for one in whole if age_of(one) == age and one.effect in _RESTARTING][-1]
            later = [one for one in currents if works.is_before(last, one.date, snapshot, member)]
            active = [one.age or 0 for one in later if _is_active(one)]
            passive = bool(later) and not _is_active(later[0])
            restarts.append(Restart(age, _reach(effects, age), passive, min(active, default=NEVER)))
        replaced = works.replaced_by(snapshot, member)
        return cls(
            effects=effects,
            restarts=tuple(restarts),
            protected=tuple((one.age, one.end) for one in protections_of(snapshot, member) if one.share == 1),
            gains=tuple(
                Gain(age_of(one), end_of(one, snapshot, member), one.resistance_gain_pct / 100)
                for one in whole
                if one.effect == "strengthening" and one.resistance_gain_pct
            ),
            currents=_falls(currents),
            made=age_of(replaced) if replaced else 0.0,
        )

    @property
    def has_works(self) -> bool:
        return bool(self.effects or self.protected or self.gains)

    @property
    def replacements(self) -> list[float]:
        return [one.age for one in self.effects if isinstance(one, Replacement)]

    @property
    def rises(self) -> list[float]:
        """The ages at which the resistance can rise."""
        return sorted({*self.replacements, *(one.age for one in self.gains)})

    @property
    def steps(self) -> list[float]:
        """The ages at which corrosion can stop, start afresh or change its rate. Empty if there are none."""
        ages = {one.age for one in self.restarts} | {age for span in self.protected for age in span}
        return sorted((ages | {age for age, _ in self.currents}) - {math.inf})

    @cached_property
    def starts(self) -> set[float]:
        """The ages from which an onset is counted."""
        return {0.0, *(one.age for one in self.restarts)}

    @cached_property
    def periods(self) -> list[tuple[float, float]]:
        """From age 0 to each of `steps` in turn, and on for ever."""
        return list(pairwise([*sorted({0.0, *self.steps}), math.inf]))

    @per_instance
    def added_cover(self, age: float) -> float:
        return added_cover(self.effects, age)

    @per_instance
    def effects_in_spell(self, since: float) -> tuple[Effect, ...]:
        """Those that move a front until the next restart. A sealer or an extraction moves none."""
        until = min((one.age for one in self.restarts if one.age > since), default=math.inf)
        return tuple(one for one in self.effects if one.age < until and _moves_a_front(one))

    def is_protected(self, age: float) -> bool:
        return any(start <= age < end for start, end in self.protected)

    def current_share(self, age: float) -> float:
        return next((share for until, share in self.currents if age < until), 1.0)

    def resistance_factor(self, age: Values) -> Values:
        return 1 + sum(one.share * np.logical_and(one.age <= age, age < one.end) for one in self.gains)


def highest_current(currents: list[lasting.Readings]) -> lasting.Readings:
    """The newest of the visits with the highest mean."""
    return max(reversed(currents), key=lambda one: fmean(one.values))


def _moves_a_front(effect: Effect) -> bool:
    return effect.worth_mm > 0 if isinstance(effect, Barrier) else not isinstance(effect, Extraction)


def _is_active(currents: lasting.Readings) -> bool:
    return bool(max(currents.values) >= ACTIVE_CURRENT_UA_CM2)


def _falls(currents: list[lasting.Readings]) -> tuple[tuple[float, float], ...]:
    """A current holds from the start of corrosion until a lower one is read, so no reading gives lost steel back."""
    means = [fmean(one.values) for one in currents]
    if not means or means[-1] == max(means):
        return ()
    ends = [*(one.age or 0 for one in currents[1:]), math.inf]
    return tuple((end, max(means[place:]) / max(means)) for place, end in enumerate(ends))


def _reach(effects: tuple[Effect, ...], age: float) -> float:
    reach = -math.inf
    for place, one in enumerate(effects):
        if one.age == age and isinstance(one, Replacement):
            return math.inf
        if one.age == age and isinstance(one, Renewal):
            reach = max(reach, one.depth_mm - added_cover(effects[:place], age))
    return reach


def new_concrete(effects: tuple[Effect, ...]) -> tuple[Effect, ...]:
    """The works that move a chloride front. A depth alone cannot show what a barrier or an extraction does."""
    return tuple(one for one in effects if isinstance(one, Renewal | Replacement))
