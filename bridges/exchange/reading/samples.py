"""The first rows of a sheet as they will be stored, beside what was typed."""

from dataclasses import dataclass
from typing import Any

from bridges.exchange.reading.fields import FIELDS
from bridges.exchange.reading.sheet import single_line
from bridges.exchange.reading.table import Table
from bridges.exchange.reading.words import means_no_value


@dataclass(frozen=True)
class Shown:
    typed: str
    stored: str
    is_changed: bool


@dataclass(frozen=True)
class Sample:
    """`columns` pairs each header with the plain name of its field, and `rows` each number with its cells."""

    place: str
    columns: list[tuple[str, str]]
    rows: list[tuple[int, list[Shown]]]
    row_count: int


def plain_name(name: str) -> str:
    """A column of the import format, as a page names it."""
    field = FIELDS[name]
    # These labels say nothing without their record.
    label = (
        f"{field.record} {field.label}" if field.label in ("code", "name", "kind", "label", "notes") else field.label
    )
    label = {"member": "member name", "chloride_unit": "chloride unit"}.get(name, label)
    return label if label.startswith("β") else label[0].upper() + label[1:]


def sample_of(table: Table) -> Sample:
    """Call it after the rows are collected, as that fills in what is written once for a block."""
    columns = {name: column for name, column in table.columns.items() if table.has(name)}
    rows = []
    for row, cells in table.first_rows:
        shown = []
        for name, column in columns.items():
            typed = column.constant or single_line(cells[column.index])
            value = _text(row.values.get(name))
            unit = column.unit.label if name == "chloride_content" and column.unit else ""
            unit = unit or getattr(FIELDS[name].rule, "unit", "")
            stored = f"{value}{'' if unit == '°' else ' '}{unit}".strip() if value else ""
            if row.broken and not value and not means_no_value(typed):
                stored = "not read"
            shown.append(Shown(typed[:80], stored[:80], not _is_as_typed(typed, value)))
        rows.append((row.number, shown))
    headers = [("Every row" if column.constant else column.title, plain_name(name)) for name, column in columns.items()]
    return Sample(str(table.place(None)), headers, rows, table.row_count)


def _text(value: Any) -> str:
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else single_line(str(value))


def _is_as_typed(typed: str, value: str) -> bool:
    return value in (typed, typed.rstrip("0").removesuffix(".") if "." in typed else typed)
