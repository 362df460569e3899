"""Which of a method's results are kept up to the present year. No Django."""

import datetime
from collections.abc import Iterable

from bridges.assessments.opinions import members_tested
from plugins import Inspection, Method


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
