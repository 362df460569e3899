"""What works and retirements mean for a bridge's concerns. No Django."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from bridges.assessments.opinions import NO_MEMBER, Opinion, about, named, work_key
from plugins import Concern, LifeParameters, Member, Snapshot, Work
from plugins.vocabulary import Effect, Topic

PLANNING_HORIZON_YEARS = LifeParameters().planning_horizon_years

# "other" is a limit of durability whose method does not say which.
BEARS_ON: dict[Effect, set[Topic]] = {
    "coating": {"carbonation", "chloride", "other"},
    "sealer": {"chloride"},
    "renewal": {"carbonation", "chloride", "corrosion", "sulfate", "other"},
    "extraction": {"chloride"},
    "realkalisation": {"carbonation"},
    "cathodic-protection": {"carbonation", "chloride", "corrosion"},
    "strengthening": {"load capacity"},
    "rehabilitation": {"condition"},
    "replacement": {"carbonation", "chloride", "corrosion", "sulfate", "load capacity", "condition", "other"},
}
_BARRIERS = ("coating", "sealer")


@dataclass(frozen=True)
class History:
    """A bridge's done works, oldest first, and the dates on which members were retired."""

    works: tuple[Work, ...] = ()
    retired: Mapping[str, datetime.date] = field(default_factory=dict)

    @classmethod
    def of(cls, snapshot: Snapshot) -> Self:
        return cls.of_records(snapshot.members, snapshot.works)

    @classmethod
    def of_records(cls, members: Iterable[Member] = (), works: tuple[Work, ...] = ()) -> Self:
        return cls(works, {one.code: one.retired_on for one in members if one.retired_on})

    @property
    def last_year(self) -> int | None:
        return max(
            (*(one.year for one in self.works if one.acts), *(day.year for day in self.retired.values())), default=None
        )

    def until(self, year: int) -> "History":
        works = tuple(one for one in self.works if one.acts and one.year <= year)
        return History(works, {code: day for code, day in self.retired.items() if day.year <= year})


def after_works(
    stands: Iterable[tuple[Opinion, Concern]], history: History, year: int
) -> Iterator[tuple[Opinion, Concern, str]]:
    """Drops the concerns of retired members, and outdates those that a work has overtaken unseen by their method.

    Each comes with a sentence on the work that its method did not allow for, or else with "".
    """
    for opinion, concern in stands:
        everyone = concern.members or opinion.stance.rests_on or opinion.stance.tested or (NO_MEMBER,)
        in_use = [member for member in everyone if member not in history.retired]
        if not in_use:
            continue
        unseen = [] if concern.outdated else list(_unseen(opinion, concern, history, in_use))
        clearing = {
            member: work for work in unseen if _clears(work, concern, year) for member in in_use if work.is_on(member)
        }
        left = [member for member in in_use if member not in clearing]
        if clearing and (concern.members or not left):
            on = tuple(clearing) if concern.members else ()
            note = _stepping_aside(opinion, list(clearing.values()), on)
            aside = replace(opinion, stance=opinion.stance.model_copy(update={"weight_reason": note}))
            yield aside, concern.model_copy(update={"members": on, "outdated": True}), note
        if left:
            lasting = [work for work in unseen if concern.need != "monitor" and any(map(work.is_on, left))]
            note = _still_standing(opinion, concern, lasting) if lasting else ""
            yield opinion, about(concern, tuple(left) if concern.members else ()), note


def _unseen(opinion: Opinion, concern: Concern, history: History, members: list[str]) -> Iterator[Work]:
    """Readings from a work's own day are taken to come before it."""
    read_on = concern.read_on or opinion.inspected_on
    for work in history.works:
        bears = work.date >= read_on and concern.topic in BEARS_ON[work.effect] and any(map(work.is_on, members))
        if bears and work_key(work) not in opinion.stance.works:
            yield work


def _clears(work: Work, concern: Concern, year: int) -> bool:
    if work.share_pct < 100:
        return False
    if work.effect == "replacement":
        return True
    # A limit that was met is still met, and a barrier only delays one that lay ahead.
    ahead = concern.need == "protect" and concern.year is not None and concern.year > work.year
    return concern.need != "monitor" and year < _end_of(work) and (ahead or work.effect not in _BARRIERS)


def _stepping_aside(opinion: Opinion, works: list[Work], members: tuple[str, ...]) -> str:
    if all(one.effect == "replacement" for one in works):
        # The same words for every method, so that the advice says them once.
        return f"Readings from before {_called(works[-1])} no longer count for what it replaced."
    where = f"for {named(members)}" if members else "here"
    return f"{_not_allowed_for(opinion, works)}, and no longer decides {where}."


def _still_standing(opinion: Opinion, concern: Concern, works: list[Work]) -> str:
    if concern.measured:
        return f"What the readings show is not undone by {_called(works[-1])}."
    return f"{_not_allowed_for(opinion, works)}, and its concern stands."


def _not_allowed_for(opinion: Opinion, works: Iterable[Work]) -> str:
    return f"The method “{opinion.title}” does not allow for {' or '.join(dict.fromkeys(map(_called, works)))}"


def _called(work: Work) -> str:
    return f"the {work.effect.replace('-', ' ')} of {work.year}"


def _end_of(work: Work) -> float:
    return math.inf if work.life_years is None else work.year + math.ceil(work.life_years)


def running_out(history: History, year: int) -> list[tuple[int, str]]:
    """A year and a sentence for the works whose life is over, or ends within the planning horizon. Earliest first."""
    places = defaultdict(list)
    for work in history.works:
        renewed = any(_takes_over(later, work) for later in history.works)
        if _end_of(work) <= year + PLANNING_HORIZON_YEARS and not renewed and work.member not in history.retired:
            places[int(_end_of(work)), _called(work)].append(work.member)
    found = []
    for (end, called), members in sorted(places.items()):
        where = "" if None in members else f" on {named(list(dict.fromkeys(filter(None, members))))}"
        found.append((end, f"The life of {called}{where} {'ran' if end <= year else 'runs'} out in {end}."))
    return found


def _takes_over(later: Work, work: Work) -> bool:
    strips = later.effect == "renewal" and work.effect in _BARRIERS
    alike = strips or later.effect in (work.effect, "replacement")
    return alike and later.date > work.date and later.is_on(work.member) and later.share_pct >= work.share_pct
