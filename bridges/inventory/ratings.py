"""How a bridge's own condition fields relate to its inspections' ratings. No Django.

Each field shows the newest dated rating. A value that no inspection accounts for was entered on the bridge, and has
no date.
"""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any

from plugins import CONDITION_FIELDS, Inspection, newest_ratings

Values = Mapping[str, Any]
Newest = dict[str, tuple[datetime.date, Any]]
"""By field: the day and the value of its newest rating. The value is None for a component that is gone."""


def given(values: Values) -> dict[str, Any]:
    return {name: value for name in CONDITION_FIELDS if (value := values.get(name)) is not None and value != ""}


def newest(inspections: Iterable[tuple[datetime.date, Values]]) -> Newest:
    rated = [Inspection(date=date, **found) for date, values in inspections if (found := given(values))]
    rated.sort(key=lambda one: one.date)
    standing = {one.component.field for one in newest_ratings(rated)}
    return {
        name: (one.date, value if name in standing else None)
        for one in rated
        for name, value in given(vars(one)).items()
    }


def undated(bridge: Values, dated: Newest) -> dict[str, Any]:
    return {name: value for name, value in given(bridge).items() if name not in dated or dated[name][1] != value}
