"""Which inspections are assessed, and which results are kept up to the present year. No Django."""

import datetime
from collections.abc import Iterable, Sequence
from typing import Any

from bridges.assessments.opinions import members_tested
from bridges.inventory import ratings
from plugins import Inspection, Method

ALWAYS_ASSESSED = 12


def mere_history(inspections: Iterable[Inspection]) -> set[datetime.date]:
    """The dates of those that hold only ratings, and are not the newest with any. None is assessed unasked."""
    rated = sorted((one for one in inspections if ratings.given(vars(one))), key=lambda one: one.date)
    return {one.date for one in rated[:-1] if not (one.cores or one.indices)}


def long_replaced(oldest_first: Sequence[Inspection]) -> set[datetime.date]:
    """The dates of those before the newest few whose every kind of reading was taken again on the same member.

    A built-in method weighs the whole history in each run, so a run for each of these would cost its square.
    """
    dates: set[datetime.date] = set()
    later: set[tuple[Any, ...]] = set()
    for place, inspection in enumerate(reversed(oldest_first) if len(oldest_first) > ALWAYS_ASSESSED else ()):
        read: set[tuple[Any, ...]] = {(name,) for name in ratings.given(vars(inspection))}
        read |= {(one.member, *_recorded(one)) for one in inspection.cores}
        read |= {(one.member, one.mode, *_recorded(one)) for one in inspection.indices}
        if place >= ALWAYS_ASSESSED and read <= later:
            dates.add(inspection.date)
        later |= read
    return dates


def _recorded(record: object) -> list[str]:
    return [name for name, value in vars(record).items() if value not in (None, ())]


def for_the_present(method: Method, inspections: Iterable[Inspection]) -> set[datetime.date]:
    """The dates of those that no later one replaces. The others are assessed for their own year.

    Give only the inspections that the method runs on, narrowed as it sees them.
    """
    dates: set[datetime.date] = set()
    retested: set[str] = set()
    for inspection in sorted(inspections, key=lambda one: one.date, reverse=True):
        tested = members_tested(inspection)
        if not dates or (tested - retested and not method.uses_history):
            dates.add(inspection.date)
        retested |= tested
    return dates
