"""Reads the cells of one column. Each distinct cell is read once, however often it occurs."""

import datetime
import difflib
from dataclasses import dataclass
from typing import Any

from bridges.exchange.reading.dates import proven_order, read_date, stated_order
from bridges.exchange.reading.header import Column
from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.numbers import CellError, not_a_number, read_number
from bridges.exchange.reading.sheet import ERROR, NOT_CALCULATED, Cell, text_of
from bridges.exchange.reading.units import UNITS, find_unit
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.values import OPTIONS
from bridges.exchange.reading.words import is_whole_float, means_no_text, means_no_value, squashed, unescape
from bridges.inventory.rules import Choice, Date, Quantity, Text

# Valid values outside these ranges more often come from a wrong unit or a slip than from a bridge.
USUAL = {
    "cover_mm": (8, 200),
    "design_cover_mm": (8, 200),
    "carbonation_depth_mm": (0, 200),
    "chloride_depth_mm": (0, 300),
    "strength_mpa": (5, 120),
    "design_strength_mpa": (10, 120),
    "corrosion_current_ua_cm2": (0, 100),
    "sulfate_expansion_pct": (0, 5),
    "bar_diameter_mm": (5, 60),
    "steel_yield_mpa": (200, 2000),
    "year_built": (1800, datetime.date.today().year + 10),
}

_OPTION_SYNONYMS = spellings(OPTIONS)


@dataclass(frozen=True)
class Doubt:
    """A value that is used, with a warning."""

    value: Any
    code: str
    text: str
    once: bool = False


class ColumnReader:
    def __init__(self, column: Column, cells: set[Cell], decimal_mark: str, date_order: str) -> None:
        assert column.field is not None
        self.column, self.field, self.decimal_mark = column, column.field, decimal_mark
        self.date_order, self.has_typed_dates = "", False
        if isinstance(self.field.rule, Date):
            self.date_order = stated_order(column.header) or date_order or proven_order(cells)
            self.has_typed_dates = bool(proven_order(cells))

    def read(self, cell: Cell) -> Any:
        """A value, None for no value, a Doubt or a CellError."""
        rule, text = self.field.rule, text_of(cell)
        try:
            if text in (ERROR, NOT_CALCULATED):
                raise CellError("formula", f"The cell holds {text[2:-1]}. Enter the value, or leave it empty.")
            if isinstance(rule, Text):
                return self._text(rule, cell, text)
            if isinstance(cell, str) and means_no_value(text):
                return None
            if isinstance(rule, Quantity):
                return self._quantity(rule, cell, text)
            return self._option(rule, text) if isinstance(rule, Choice) else self._date(cell)
        except CellError as error:
            return error.with_traceback(None)

    def _text(self, rule: Text, cell: Cell, text: str) -> str | Doubt | None:
        if means_no_text(text):
            return None
        text = text.removesuffix(".0") if is_whole_float(text) else unescape(text)
        if problem := rule.problem(text):
            raise CellError("value", problem)
        if isinstance(cell, datetime.date):
            return Doubt(
                text, "implausible", f"The {rule.label} is a date, {text}: the spreadsheet may have changed it."
            )
        return text

    def _date(self, cell: Cell) -> datetime.date | Doubt:
        date, assumed = read_date(cell, self.date_order)
        if self.has_typed_dates and isinstance(cell, datetime.date) and cell.month != cell.day <= 12:
            text = f"The column mixes text and date cells. The spreadsheet may have swapped day and month in {date}."
            return Doubt(date, "date-order", text)
        if assumed:
            return Doubt(
                date, "date", f"{quoted(cell)} {assumed}, and was read as {date}; so were others like it.", True
            )
        return date

    def _option(self, rule: Choice, text: str) -> str:
        if self.field.name == "chloride_unit" and (unit := find_unit("chloride", text)):
            return unit.suffix
        key = squashed(text)
        for option in rule.options:
            if key in map(squashed, (option, f"{option}s", *_OPTION_SYNONYMS.get(option, ()))):
                return option
        close = difflib.get_close_matches(text[:60].lower(), rule.options, 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        options = ", ".join(rule.options)
        raise CellError("value", f"The {rule.label} must be one of {options}; not {quoted(text)}.{hint}")

    def _quantity(self, rule: Quantity, cell: Cell, text: str) -> float | Doubt:
        if isinstance(cell, datetime.date):
            if self.field.name != "year_built":
                raise CellError("number", f"The spreadsheet has made a date, {cell}, of this number. Enter it again.")
            cell = float(cell.year)
        number, rest = (cell, "") if isinstance(cell, float) else read_number(text, self.decimal_mark, rule.whole)
        value = self._in_stored_unit(number, rest, text) + 0.0
        if problem := rule.problem(value):
            raise CellError("value", problem if value == number else f"{problem} The cell holds {quoted(text)}.")
        value = int(value) if rule.whole else value
        low, high = USUAL.get(self.field.name, (rule.low, rule.high))
        if not low <= value <= high:
            shown = f"{value:g} {rule.unit}".strip()
            return Doubt(value, "implausible", f"{shown} is an unusual {rule.label}. Check the value and its unit.")
        return value

    def _in_stored_unit(self, number: float, rest: str, text: str) -> float:
        field, unit = self.field, self.column.unit
        if field.measure == "angle" and (side := rest.strip("° ").upper()) in self._hemispheres() and number >= 0:
            return -number if side in ("S", "W") else number
        if field.measure == "chloride" and rest:
            if not (rest == "%" or (unit and find_unit("chloride", rest) == unit)):
                raise CellError(
                    "unit", f"{quoted(text)} is not a bare number. Put the unit in the header or its column."
                )
            if rest == "%" and unit and not unit.suffix.startswith("pct"):
                raise CellError("unit", f"The cell is a percentage, but the header says {unit.label}.")
        elif rest and not (rest[0] not in "-+/±~" and (unit := find_unit(field.measure, rest))):
            raise not_a_number(text)
        if unit is None and field.needs_unit:
            units = UNITS[field.measure]
            raise CellError(
                "unit",
                f"The column has no known unit. Put one in its header ({', '.join(one.label for one in units)}), or "
                f'map the column (--column "{self.column.title}={field.name}").',
                once=True,
            )
        return unit.to_stored(number) if unit else number

    def _hemispheres(self) -> tuple[str, ...]:
        return ("", "N", "S") if self.field.name == "latitude" else ("", "E", "W")
