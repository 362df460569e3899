"""β against age where works have been done, or are supposed. It may rise, so a limit once passed can be undone."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from plugins import Snapshot
from plugins.shared import works
from plugins.shared.member_front import LOG_SD, MemberFront
from plugins.shared.onset import FIRST_AGE, MAX_BETA, Probability
from plugins.shared.repairs.carbonation import is_reached
from plugins.shared.repairs.effects import Barrier, Effect, Extraction, stages, surface_parts
from plugins.shared.timeline import Timeline
from reliability.normal import beta_from_pf, pf_from_beta
from reliability.variables import Floats

# The shares of a surface, each with the works that cover it.
Parts = tuple[tuple[float, tuple[Effect, ...]], ...]

_JUST_BEFORE = 0.01
_YEARS_AFTER = np.array([-_JUST_BEFORE, 0, 1, 2, 4, 7, 11, 16, 22])
_NORMALS = np.linspace(-MAX_BETA - 0.5, MAX_BETA + 0.5, 551)


def parts_of(snapshot: Snapshot, members: Iterable[str | None], cover_mm: float | None = None) -> Parts:
    """The members' surface, in equal shares; empty where no work on them bears on carbonation."""
    codes = list(dict.fromkeys(members))
    shares: dict[tuple[Effect, ...], float] = defaultdict(float)
    for code in codes if snapshot.works else ():
        for share, effects in surface_parts(filter(_bears, works.effects_on(snapshot, code, cover_mm=cover_mm))):
            shares[effects] += share / len(codes)
    return tuple((share, effects) for effects, share in shares.items()) if any(shares) else ()


def _bears(effect: Effect) -> bool:
    return effect.worth_mm > 0 if isinstance(effect, Barrier) else not isinstance(effect, Extraction)


@dataclass(frozen=True)
class Spots:
    """A weighted sample of a surface: the depth at which corrosion starts, as built, and the rate."""

    depth_mm: Floats
    rate: Floats
    weight: Floats


@dataclass(frozen=True)
class Course:
    """`untreated` is β without the works. They begin at `first_work`, and the last is done at `last_work`."""

    ages: Floats
    betas: Floats
    untreated: Floats
    first_work: float
    last_work: float

    @classmethod
    def of(cls, probability: Probability, spots: Spots, parts: Parts, timeline: Timeline) -> Self:
        """The untreated probability, times the ratio that the works make in the sample, whose error so cancels."""
        changes = np.unique([stage.start for _, effects in parts for stage in stages(effects)[1:]])
        ages = np.unique([*timeline.sparse_ages, *timeline.deciding_ages, *(changes[:, None] + _YEARS_AFTER).flat])
        ages = ages[(ages >= 0) & (ages <= timeline.last_age)]
        at = np.maximum(ages, FIRST_AGE)
        done = sorted({one.age for _, effects in parts for one in effects})
        later = at[at >= done[0], None]

        def share_reached(effects: Sequence[Effect]) -> Floats:
            return is_reached(spots.depth_mm, spots.rate, later, effects) @ spots.weight

        without = share_reached(())
        treated = sum(share * (share_reached(effects) if effects else without) for share, effects in parts)
        plain = probability(at)
        pf = plain.copy()
        pf[at >= done[0]] *= np.divide(treated, without, out=np.ones_like(without), where=without > 0)
        betas, untreated = (np.clip(beta_from_pf(np.clip(one, 0, 1)), -MAX_BETA, MAX_BETA) for one in (pf, plain))
        between = np.split(betas, np.searchsorted(ages, done))
        return cls(ages, np.concatenate([np.minimum.accumulate(one) for one in between]), untreated, done[0], done[-1])

    def beta(self, age: float) -> float:
        return float(np.interp(age, self.ages, self.betas))

    def age_at(self, beta: float, since: float, untreated_age: float) -> float:
        """When β fell to a level if it is below it at `since`, else when it next does; infinite if it does not.

        `untreated_age` is the answer without works, which is kept where they came too late to change it.
        """
        below = self.betas <= beta
        place = int(np.searchsorted(self.ages, min(since, self.ages[-1])))
        if not below[place:].any():
            return math.inf
        place += int(below[place:].argmax())
        while place and below[place - 1]:
            place -= 1
        if not place or self.ages[place] < self.first_work:
            return min(untreated_age, float(self.ages[place]))
        age = float(np.interp(beta, self.betas[[place, place - 1]], self.ages[[place, place - 1]]))
        is_no_worse = (self.betas >= self.untreated - 1e-9).all()
        return min(max(age, untreated_age), float(self.ages[place])) if is_no_worse else age


@dataclass(frozen=True)
class TreatedFront(MemberFront):
    """A member's own front through its works. Its depths and cover are the untreated ones."""

    parts: Parts
    timeline: Timeline

    @cached_property
    def course(self) -> Course:
        rate, weight = self.depth_mm / math.sqrt(self.depths.age or 1), np.exp(-(_NORMALS**2) / 2)
        spots = Spots(np.array(self.cover_mm), rate * np.exp(LOG_SD * _NORMALS), weight)

        def probability(ages: Floats) -> Floats:
            return np.asarray(pf_from_beta(np.array([MemberFront.beta(self, age) for age in ages.tolist()])))

        return Course.of(probability, spots, self.parts, self.timeline)

    def beta(self, age: float | None = None) -> float:
        return super().beta(age) if age is None or age < self.course.first_work else self.course.beta(age)

    def age_at(self, beta: float) -> float:
        return self.course.age_at(beta, self.timeline.age, super().age_at(beta))
