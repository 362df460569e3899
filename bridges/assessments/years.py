"""Which inspections are assessed, and which results are kept up to the present year. No Django."""

import datetime
from collections.abc import Iterable

from bridges.assessments.opinions import members_tested
from bridges.inventory import ratings
from plugins import Inspection, Method


def mere_history(inspections: Iterable[Inspection]) -> set[datetime.date]:
    """The dates of those that hold only ratings, and are not the newest with any. None is assessed unasked."""
    rated = sorted((one for one in inspections if ratings.given(vars(one))), key=lambda one: one.date)
    return {one.date for one in rated[:-1] if not (one.cores or one.indices)}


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
