"""Which works answer a reading that is past its limit. Only one that bears on it does."""

import datetime
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from plugins import Snapshot, Work
from plugins.shared import works

# Whether a work removes what a core showed. None means that it may have, and only a new core can tell.
Cure = Callable[[Work], bool | None]


@dataclass(frozen=True)
class Remedy:
    """`share` of the surface was put right by `work`. Without `certain` a new test must confirm it."""

    work: Work
    share: float
    certain: bool

    @property
    def is_whole(self) -> bool:
        return self.certain and self.share == 1


def remedy(snapshot: Snapshot, member: str | None, read_on: datetime.date, cure: Cure) -> Remedy | None:
    """The best of the works done since."""
    found = []
    for work in works.works_since(snapshot, member, read_on):
        cured = True if work.effect == "replacement" else cure(work)
        if work.year <= snapshot.year and cured is not False:
            found.append(Remedy(work, work.share_pct / 100, bool(cured)))
    return max(found, key=lambda one: (one.share, one.certain), default=None)


def front_cure(topic: str, depth_mm: float, cover_mm: float, year: int) -> Cure:
    def cure(work: Work) -> bool | None:
        if work.effect == "renewal":
            renewed = work.renewed_depth_mm or 0
            return renewed >= depth_mm or (None if renewed > cover_mm else False)
        if topic == "carbonation":
            return work.effect == "realkalisation" and works.runs_in(work, year)
        return None if work.effect == "extraction" and work.extracted_pct else False

    return cure


def salt_cure(content_from: Callable[[float], float | None], cover_mm: float, critical: float) -> Cure:
    """`content_from` is the highest content at or beyond a depth, or None where the profile cannot tell."""

    def cure(work: Work) -> bool | None:
        if work.effect == "renewal" and (renewed := work.renewed_depth_mm or 0) >= cover_mm:
            left = content_from(renewed)
            return None if left is None else left <= critical
        if work.effect == "extraction":
            return (content_from(cover_mm) or math.inf) * (1 - (work.extracted_pct or 0) / 100) <= critical
        return False

    return cure


def current_cure(cover_mm: float | None, causes: Sequence[Remedy | None], year: int) -> Cure:
    """`causes` has what became of each front or content at the member's bars. A current ends with all of them."""

    def cure(work: Work) -> bool | None:
        if work.effect == "cathodic-protection":
            return works.runs_in(work, year)
        if causes:
            if not all(causes) or not any(one and one.work == work for one in causes):
                return False
            return all(one and one.certain and one.share >= work.share_pct / 100 for one in causes) or None
        if work.effect == "renewal" and work.renewed_depth_mm:
            return None if cover_mm is None else work.renewed_depth_mm >= cover_mm
        return None if work.effect in ("extraction", "realkalisation") else False

    return cure
