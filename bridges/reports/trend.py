"""The chart of β across a bridge's inspections."""

from collections import defaultdict
from collections.abc import Iterable

from bridges.assessments.models import Assessment
from plugins import Curve, Series

NOTE = (
    "Each inspection's current result, at the year it is for, and the lowest where several are for one year. "
    "A line joins only results that the same member governs. Stale results are left out. "
    "Methods judge different limits, so compare each only with itself."
)


def trend(results: Iterable[Assessment], limit_state: str) -> Curve | None:
    """Safety and durability never share a chart, as their β are not on one scale."""
    lowest: defaultdict[str, dict[int, Assessment]] = defaultdict(dict)
    rated = [one for one in results if one.limit_state == limit_state and one.beta is not None and not one.is_stale]
    for one in sorted(rated, key=lambda one: (one.method, one.year, one.beta)):
        lowest[one.method].setdefault(one.year, one)
    series = tuple(_series(list(by_year.values())) for by_year in lowest.values() if len(by_year) > 1)
    if not series:
        return None
    title = f"β across inspections: {limit_state}"
    return Curve(
        key=limit_state, title=title, x_label="Year assessed", y_label=f"β, {limit_state}", series=series, note=NOTE
    )


def _series(runs: list[Assessment]) -> Series:
    return Series(
        label=runs[0].method_title + (" (draft)" if any(one.is_draft for one in runs) else ""),
        kind="line" if len({one.governing for one in runs}) == 1 else "points",
        x=tuple(float(one.year) for one in runs),
        y=tuple(one.beta for one in runs),
    )
