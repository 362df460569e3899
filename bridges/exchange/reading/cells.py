"""Reads the cells of one column. Each distinct cell is read once, however often it occurs."""

import datetime
import difflib
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from bridges.exchange.reading.columns import Column
from bridges.exchange.reading.dates import DateReader
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.names import CUBE_TO_CYLINDER
from bridges.exchange.reading.notations import read_angle, read_fraction
from bridges.exchange.reading.numbers import CellError, destroyed_code, not_a_number, read_number
from bridges.exchange.reading.sheet import ERROR, NOT_CALCULATED, Cell, Labelled, text_of
from bridges.exchange.reading.units import UNITS, find_unit
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.places import SEXAGESIMAL
from bridges.exchange.reading.vocabulary.values import NO_RATING, OPTIONS
from bridges.exchange.reading.words import folded, is_whole_float, means_no_text, means_no_value, squashed, unescape
from bridges.inventory.kinds import RATINGS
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

# Perhaps with its name after it, as in "Ⅲ（早期措置段階）".
_GRADE = re.compile(r"(iv|i{1,3}|[1-4])(?:\.0)?(?:[ :(]*[一-鿿]+\)?)?")
_OPTION_SYNONYMS = spellings(OPTIONS)
_NO_RATING = {squashed(word) for word in spellings(NO_RATING)["none"]}


@dataclass(frozen=True)
class Doubt:
    """A value that is used, with a warning."""

    value: Any
    code: str
    text: str
    once: bool = False


def _assuming(cell: Cell, assumed: str, value: datetime.date | int) -> Doubt:
    return Doubt(value, "date", f"{quoted(cell)} {assumed}, and was read as {value}; so were others like it.", True)


class ColumnReader:
    def __init__(self, column: Column, cells: set[Cell], decimal_mark: str, mapping: Mapping, headers: str) -> None:
        """`headers` is the whole header row, whose script tells which calendars are likely."""
        assert column.field is not None
        self.column, self.field, self.decimal_mark = column, column.field, decimal_mark
        if isinstance(self.field.rule, Date):
            self.dates = DateReader(column.header, cells, mapping, headers)
        elif self.field.name == "year_built":
            self.dates = DateReader(column.header, cells, Mapping(era=mapping.era), headers)

    def read(self, cell: Cell) -> Any:
        """A value, None for no value, a Doubt or a CellError."""
        if isinstance(cell, Labelled) and self._is_bare(cell):
            cell = cell.number
        rule, text = self.field.rule, text_of(cell)
        try:
            if text in (ERROR, NOT_CALCULATED):
                raise CellError("formula", f"The cell holds {text[2:-1]}. Enter the value, or leave it empty.")
            if isinstance(rule, Text):
                return self._text(rule, cell, text)
            if isinstance(cell, str) and means_no_value(text):
                return None
            if self.field.name in RATINGS and squashed(text) in _NO_RATING:
                return None
            if self.field.name == "year_rebuilt" and text and not text.strip("0"):
                return None
            if isinstance(rule, Quantity) and self.field.name == "year_built":
                return self._year_built(rule, cell, text)
            if isinstance(rule, Quantity):
                return self._quantity(rule, cell, text)
            return self._option(rule, text) if isinstance(rule, Choice) else self._date(cell)
        except CellError as error:
            return error.with_traceback(None)

    def _is_bare(self, cell: Labelled) -> bool:
        """Whether the format is only for show. It is part of a bridge's code, of a date and of a measurement."""
        if cell.unit:
            return self.field.measure in ("", "angle")
        return not (self.field.name in ("bridge_code", "bridge", "year_built") or isinstance(self.field.rule, Date))

    def _text(self, rule: Text, cell: Cell, text: str) -> str | Doubt | None:
        if means_no_text(text):
            return None
        text = text.removesuffix(".0") if is_whole_float(text) else unescape(text)
        if problem := rule.problem(text):
            raise CellError("value", problem)
        if self.field.name == "bridge_code" and (problem := destroyed_code(text)):
            raise CellError("code", problem)
        if isinstance(cell, datetime.date):
            return Doubt(
                text, "implausible", f"The {rule.label} is a date, {text}: the spreadsheet may have changed it."
            )
        return text

    def _date(self, cell: Cell) -> datetime.date | Doubt:
        date, assumed = self.dates.date(cell)
        if self.dates.has_text and isinstance(cell, datetime.date) and cell.month != cell.day <= 12:
            text = f"The column mixes text and date cells. The spreadsheet may have swapped day and month in {date}."
            return Doubt(date, "date-order", text)
        return _assuming(cell, assumed, date) if assumed else date

    def _option(self, rule: Choice, text: str) -> str:
        if self.field.name == "chloride_unit" and (unit := find_unit("chloride", text)):
            return unit.stored_as or unit.suffix
        key = squashed(text)
        if self.field.name == "health_grade" and (grade := _GRADE.fullmatch(folded(text))):
            return rule.options[int(grade[1]) - 1] if grade[1].isdigit() else grade[1].upper()
        for option in rule.options:
            if key in map(squashed, (option, f"{option}s", *_OPTION_SYNONYMS.get(option, ()))):
                return option
        close = difflib.get_close_matches(text[:60].lower(), rule.options, 1)
        hint = f" Did you mean {close[0]}?" if close else ""
        options = ", ".join(rule.options)
        raise CellError("value", f"The {rule.label} must be one of {options}; not {quoted(text)}.{hint}")

    def _year_built(self, rule: Quantity, cell: Cell, text: str) -> float | Doubt:
        if isinstance(cell, datetime.date):
            return self._quantity(rule, float(cell.year), text)
        with suppress(CellError):
            number, rest = (cell, "") if isinstance(cell, float) else read_number(text, self.decimal_mark, True)
            if number == 0 and not rest:
                return Doubt(None, "year", "A year built of 0 is taken as unknown, here and in any other row.", True)
            if number >= rule.low and not rest and not rule.problem(number):
                return self._quantity(rule, number, text)
        if re.fullmatch(r"-[0-9]+|[0-9]{4,5}", text):
            raise CellError("value", rule.problem(int(text)) or "")
        year, assumed = self.dates.year(cell)
        value = self._quantity(rule, float(year), text)
        if assumed and not isinstance(value, Doubt):
            return _assuming(cell, assumed, year)
        return value

    def _number(self, rule: Quantity, cell: Cell, text: str) -> tuple[float, str]:
        """With the text that follows it."""
        if isinstance(cell, datetime.date):
            raise CellError("number", f"The spreadsheet has made a date, {cell}, of this number. Enter it again.")
        if isinstance(cell, Labelled) and cell.unit:
            stated = self.column.unit
            if stated and find_unit(self.field.measure, cell.unit) not in (None, stated):
                raise CellError(
                    "unit", f"The cell shows {quoted(text)}, but the header says {stated.label}. Correct one."
                )
            return cell.number, cell.unit
        if self.field.measure == "angle":
            if (degrees := read_angle(text, "NS" if self.field.name == "latitude" else "EW")) is not None:
                return degrees, ""
            if re.search(SEXAGESIMAL, squashed(self.column.header)):
                advice = "Write it like 35°41′22″, or correct the header."
                raise CellError("number", f"{quoted(text)} does not set its minutes and seconds apart. {advice}")
        if isinstance(cell, float):
            return cell, ""
        if self.field.measure == "length" and (fraction := read_fraction(text)):
            unit = find_unit("length", fraction[1]) if fraction[1] else self.column.unit
            if unit is None or unit.suffix == "in":
                return fraction
        return read_number(text, self.decimal_mark, rule.whole)

    def _quantity(self, rule: Quantity, cell: Cell, text: str) -> float | Doubt:
        number, rest = self._number(rule, cell, text)
        value = self._in_stored_unit(number, rest, text) + 0.0
        if self.column.is_cube:
            value = float(f"{value * CUBE_TO_CYLINDER:.13g}")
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
        if field.measure == "angle" and rest == "°":
            return number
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
