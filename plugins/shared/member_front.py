"""The carbonation front in one member, from that member's own readings alone, and the concerns that follow.

A few cores cannot show their scatter, so depth and cover are lognormal with assumed ones. Only the means count:
no deeper reading or thinner cover can then raise β.
"""

import datetime
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from plugins import Concern, Member, Snapshot
from plugins.shared import lasting
from plugins.shared.estimates import ENOUGH_READINGS
from plugins.shared.evidence import ASSUMED_COVER_COV, ASSUMED_RATE_COV, cores_by_member, readings
from plugins.shared.memo import per_records
from plugins.shared.onset import MAX_BETA
from plugins.vocabulary import NEEDS_WORST_FIRST, Need

DEPTH = "carbonation_depth_mm"
MORE_CORES = "core tests of cover and carbonation depth"
LOG_SD = math.hypot(ASSUMED_RATE_COV, ASSUMED_COVER_COV)
_NINETY_PERCENT = 1.645
_LEAST_MM = 1e-3


@dataclass(frozen=True)
class MemberFront:
    """`cover_mm` is the mean depth at which the limit lies. `covers` counts the measured ones behind it."""

    depths: lasting.Readings
    cover_mm: float
    covers: int

    @property
    def depth_mm(self) -> float:
        return self.depths.mean

    @property
    def count(self) -> int:
        return len(self.depths.cores)

    @property
    def beta_error(self) -> float:
        """Half the width of β's 90% interval. A design cover counts as one reading."""
        variance = ASSUMED_RATE_COV**2 / self.count + ASSUMED_COVER_COV**2 / max(self.covers, 1)
        return _NINETY_PERCENT * math.sqrt(variance) / LOG_SD

    def held_to(self, target_beta: float) -> float:
        """One or two depths are held only to the bars: among many sound members some would miss a higher target."""
        return target_beta if self.count >= ENOUGH_READINGS else min(target_beta, 0.0)

    def beta(self, age: float | None = None) -> float:
        """β = ln(cover / depth) / σ. With an age, the depth first grows as its root."""
        depth = self.depth_mm * (math.sqrt(age / self.depths.age) if age and self.depths.age else 1)
        beta = math.log(max(self.cover_mm, _LEAST_MM) / max(depth, _LEAST_MM)) / LOG_SD
        return max(-MAX_BETA, min(MAX_BETA, beta))

    def age_at(self, beta: float) -> float:
        if not (self.depths.age and self.depth_mm >= _LEAST_MM):
            return math.inf if self.cover_mm >= _LEAST_MM else 0.0
        return self.depths.age * (self.cover_mm / self.depth_mm) ** 2 * math.exp(-2 * beta * LOG_SD)

    def is_clearly_past(self, target_beta: float, age: float | None = None) -> bool:
        """One core is never enough."""
        beta = self.beta(age)
        return self.count > 1 and (beta <= 0 or beta + self.beta_error <= target_beta)


def member_fronts(snapshot: Snapshot, design_cover: Callable[[Member | None], float | None]) -> list[MemberFront]:
    """Each member that has depths and a cover: all its measured ones, or else its design cover."""
    members, measured = snapshot.members_by_code(), cores_by_member(lasting.measured_covers(snapshot))
    fronts = []
    for code, depths in sorted(lasting.newest(snapshot, DEPTH).items(), key=lambda pair: pair[0] or ""):
        covers = readings(measured[code], "cover_mm")
        if (cover := fmean(covers) if covers else design_cover(members.get(code or ""))) is not None:
            fronts.append(MemberFront(depths, cover, len(covers)))
    return fronts


@per_records
def members_as_measured(snapshot: Snapshot) -> dict[str, Member]:
    """The members, each with the mean of its measured covers in place of its design cover."""
    members = snapshot.members_by_code()
    for code, cores in cores_by_member(lasting.measured_covers(snapshot)).items():
        if code in members:
            members[code] = members[code].model_copy(update={"design_cover_mm": fmean(readings(cores, "cover_mm"))})
    return members


def need_of(*, passed: bool, clearly: bool, near: bool) -> Need:
    if passed:
        return "repair" if clearly else "test"
    return "protect" if near else "monitor"


def carbonation_concern(
    need: Need,
    reason: str,
    read_on: datetime.date | None,
    margin: float | None = None,
    member: str | None = None,
    year: int | None = None,
) -> Concern:
    return Concern(
        topic="carbonation",
        members=(member,) if member else (),
        need=need,
        limit_state="durability",
        reason=reason,
        test=MORE_CORES if need == "test" else "",
        year=None if year is None else min(year, 9999),
        read_on=read_on,
        margin=None if margin is None else round(margin, 3),
    )


def gathered(own: Sequence[Concern], pooled: Iterable[Concern] = ()) -> tuple[Concern, ...]:
    """The members' concerns, with the sound ones of a day as one, and the worst pooled one if it says more."""
    sound = defaultdict(list)
    for concern in own:
        if concern.need == "monitor" and concern.members:
            sound[concern.read_on].append(concern)
    kept = [one for one in own if one.need != "monitor" or not one.members]
    for alike in sound.values():
        members = tuple(member for one in alike for member in one.members)
        year = min((one.year for one in alike if one.year is not None), default=None)
        kept.append(min(alike, key=_rank).model_copy(update={"members": members, "year": year}))
    worst = min(pooled, key=_rank, default=None)
    if worst and (worst.need == "monitor" or all(_rank(worst)[0] < _rank(one)[0] for one in own)):
        kept.append(worst)
    return tuple(sorted(kept, key=_rank))


def _rank(concern: Concern) -> tuple[int, float, float]:
    year, margin = (math.inf if value is None else value for value in (concern.year, concern.margin))
    return NEEDS_WORST_FIRST.index(concern.need), year, margin
