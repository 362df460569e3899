"""When the next inspection or load test is due. No Django."""

import datetime
from collections.abc import Iterable

from dateutil.relativedelta import relativedelta

from plugins import Result

DEFAULT_INSPECTION_INTERVAL_MONTHS = 60


def first_due(result: Result, kind: str) -> int | None:
    return min((action.due_year for action in result.actions if action.kind == kind), default=None)


def next_inspection(last: datetime.date, interval_months: int, advised_years: Iterable[int | None]) -> datetime.date:
    """A method may advise an earlier inspection than the interval gives; advice already acted on is spent."""
    advised = (datetime.date(year, 12, 31) for year in advised_years if year and year > last.year)
    return min([last + relativedelta(months=interval_months), *advised])
