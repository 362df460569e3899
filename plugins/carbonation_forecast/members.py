"""Members that do not follow the rest: those whose depths fell, and those that stand out from their kind."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median, stdev

from plugins import Snapshot
from plugins.shared import lasting, works
from plugins.shared.evidence import ASSUMED_RATE_COV
from plugins.shared.member_front import DEPTH, MemberFront
from plugins.shared.memo import per_records

# A difference under this is within what the same concrete shows from core to core.
LEAST_DIFFERENCE_MM = 5.0
_ONE_IN_200 = 2.58
_STANDS_OUT_FACTOR, _STANDS_OUT_SDS = 2.0, 3.0


@dataclass(frozen=True)
class Fall:
    before: lasting.Readings
    after: lasting.Readings


@dataclass(frozen=True)
class Outlier:
    """Rates are in mm/√yr. `usual_rate` is the median of the kind's other members."""

    front: MemberFront
    kind: str
    rate: float
    usual_rate: float


def visits_by_member(snapshot: Snapshot) -> dict[str | None, list[lasting.Readings]]:
    visits = defaultdict(list)
    for one in lasting.history(snapshot, DEPTH):
        visits[one.member].append(one)
    return visits


@per_records
def falls(snapshot: Snapshot) -> dict[str | None, Fall]:
    """Each member's last fall in depth that neither the scatter between cores nor a recorded renewal explains."""
    return {
        member: Fall(before, after)
        for member, visits in visits_by_member(snapshot).items()
        for before, after in itertools.pairwise(visits)
        if _fell(before.values, after.values) and not _renewed_between(before, after, snapshot)
    }


def _renewed_between(before: lasting.Readings, after: lasting.Readings, snapshot: Snapshot) -> bool:
    renewals = works.works_since(snapshot, before.member, before.date, ["renewal"])
    return any(one.date < after.date and one.share_pct > 100 * works.MOST_OF_A_SURFACE for one in renewals)


def _fell(before: Sequence[float], after: Sequence[float]) -> bool:
    old, new = fmean(before), fmean(after)
    factor = math.exp(_ONE_IN_200 * ASSUMED_RATE_COV * math.sqrt(1 / len(before) + 1 / len(after)))
    return old - new >= LEAST_DIFFERENCE_MM and old > factor * new


def outliers(snapshot: Snapshot, fronts: Sequence[MemberFront]) -> Iterator[Outlier]:
    """Members with twice the usual rate of two or more others of their kind, and well beyond their scatter."""
    members, by_kind = snapshot.members_by_code(), defaultdict(list)
    for front in fronts:
        if (member := members.get(front.depths.member or "")) and front.depths.age:
            by_kind[member.kind].append((front.depth_mm / math.sqrt(front.depths.age), front))
    for kind, alike in by_kind.items():
        alike.sort(key=lambda pair: pair[0])
        rates = [rate for rate, _ in alike]
        # Each is held against the slower members only, so that two bad ones cannot hide each other.
        for place in range(max(2, len(alike) // 2), len(alike)):
            rate, front = alike[place]
            usual = median(rates[(place - 1) // 2 : place // 2 + 1])
            excess_mm = front.depth_mm * (1 - usual / (rate or 1))
            if rate < _STANDS_OUT_FACTOR * usual or excess_mm < LEAST_DIFFERENCE_MM:
                continue
            roots = [math.sqrt(one) for one in rates[:place]]
            if math.sqrt(rate) > fmean(roots) + _STANDS_OUT_SDS * stdev(roots):
                yield from (Outlier(one, kind, its_rate, usual) for its_rate, one in alike[place:])
                break
