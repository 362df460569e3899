"""A grid of cells, whatever kind of file it came from."""

import datetime
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

from bridges.exchange.reading.messages import Place
from bridges.exchange.reading.words import tidy

Cell = str | float | datetime.date
NumberedRow = tuple[int, list[Cell]]

DAY_ZERO = datetime.date(1899, 12, 30)  # of a spreadsheet's count of days

# What stands in a workbook's cell that has no value to give.
ERROR = "#(a spreadsheet error)"
NOT_CALCULATED = "#(a formula that was never calculated)"


class Labelled(str):
    """A number that is shown with its unit, or as a code."""

    number: float
    unit: str

    def __new__(cls, number: float, unit: str, text: str = "") -> Self:
        cell = super().__new__(cls, text or f"{number:.15g} {unit}")
        cell.number, cell.unit = number, unit
        return cell

    def __reduce__(self) -> tuple[type, tuple[float, str, str]]:
        return Labelled, (self.number, self.unit, str(self))


class Line(int):
    """The number of a row that the layout step made. `columns` names, by field, where its cells were typed."""

    columns: dict[str, str]

    def __new__(cls, number: int, columns: dict[str, str]) -> Self:
        line = super().__new__(cls, number)
        line.columns = columns
        return line

    def __reduce__(self) -> tuple[type, tuple[int, dict[str, str]]]:
        return Line, (int(self), self.columns)


@dataclass(frozen=True, slots=True)
class Part(Place):
    """One of the reports on a sheet. A `turned` one is read with rows and columns exchanged, but named as typed."""

    start: int = 0
    turned: bool = False

    def at(self, row: int | None, column: str = "") -> Place:
        if not self.turned:
            return Place.at(self, row, column)
        letters, name = re.findall(r"^(?:([A-Z]+)(?= \(|$))? ?(.*)", column, re.DOTALL)[0]
        typed_row = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1]))
        return Place(
            self.file, self.sheet, typed_row or None, f"{column_letters(row - 1)} {name}".strip() if row else ""
        )

    def line(self, row: int) -> str:
        return f"column {column_letters(row - 1)}" if self.turned else f"row {row}"

    def field_line(self, column: str) -> str:
        return f"Row {self.at(None, column).row}" if self.turned else f"Column {column}"


@dataclass(frozen=True)
class Sheet:
    """`rows` can be called again and again. Rows are numbered as a spreadsheet shows them."""

    place: Place
    rows: Callable[[], Iterator[NumberedRow]]
    delimiter: str = ""


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    return f"{cell:.15g}" if isinstance(cell, float) else cell.isoformat()


def single_line(cell: Cell) -> str:
    return " ".join(text_of(cell).split())


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
