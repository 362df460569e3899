"""The charts and tables that most methods draw."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from plugins.result import Column, Curve, Marker, Series, Table


def age_chart(key: str, title: str, y_label: str, series: Iterable[Series], *markers: Marker, **fields: Any) -> Curve:
    """A chart against age. `fields` are the other fields of a Curve."""
    axes: dict[str, Any] = {"x_label": "Age", "x_unit": "years", "y_label": y_label}
    return Curve(key=key, title=title, series=tuple(series), markers=markers, **axes, **fields)


def beta_chart(title: str, series: Iterable[Series], target_beta: float, *markers: Marker, note: str = "") -> Curve:
    """β against age, with its target."""
    target = Marker(axis="y", value=target_beta, label="Target")
    return age_chart("beta", title, "β", series, target, *markers, note=note)


def tabulate(key: str, title: str, rows: Iterable[Mapping[Any, Any]], note: str = "") -> Table:
    """Each row maps headings to cells. A heading is a label, or a label and a unit. A cell left out is empty."""
    rows = list(rows)
    headings = dict.fromkeys(heading for row in rows for heading in row)
    cells = tuple([tuple(map(row.get, headings)) for row in rows])
    return Table(key=key, title=title, columns=tuple(map(column_of, headings)), rows=cells, note=note)


@lru_cache(maxsize=512)
def column_of(heading: str | tuple[str, str]) -> Column:
    return Column(label=heading) if isinstance(heading, str) else Column(label=heading[0], unit=heading[1])
