"""Turns the rows below a header into values, and leaves out the rows that are no records."""

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from bridges.batches import batches
from bridges.exchange.reading.cells import ColumnReader, Doubt
from bridges.exchange.reading.columns import Column
from bridges.exchange.reading.fields import FIELDS
from bridges.exchange.reading.header import Header
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, Place, quoted
from bridges.exchange.reading.numbers import CellError, decimal_marks
from bridges.exchange.reading.sheet import Cell, Line, NumberedRow, Sheet, single_line, text_of
from bridges.exchange.reading.summaries import Summaries
from bridges.exchange.reading.words import means_no_value
from bridges.inventory import kinds
from bridges.inventory.rules import Quantity, inspection_problems

ROWS_SHOWN = 5


@dataclass(slots=True)
class Row:
    """`values` is by column name, with None for an empty cell. A broken row has had its errors reported."""

    number: int
    values: dict[str, Any]
    broken: bool = False
    cells: Sequence[Cell] = ()


class Table:
    """Reads the sheet twice, as only a whole column shows how its numbers and dates are written."""

    def __init__(self, sheet: Sheet, header: Header, mapping: Mapping, messages: Messages) -> None:
        self.sheet, self.header, self.mapping, self.messages = sheet, header, mapping, messages
        self.columns = header.used
        self.is_whole = all(kinds.BRIDGE.column(name) in self.columns for name in kinds.BRIDGE.fields)
        self.row_count = 0
        self.examples: dict[int, str] = {}
        self._cells: dict[str, set[Cell]] = {name: {one.constant} for name, one in self.columns.items()}
        self._widths: Counter[int] = Counter()
        self._said: set[tuple[str, str]] = set()
        self._date_problems: dict[datetime.date, str | None] = {}
        self._survey()
        self.codes = set(map(text_of, self._cells.get("bridge_code", set()) | self._cells.get("bridge", set())))
        self.lone_lines: list[tuple[int, str]] = []
        self.first_rows: list[tuple[Row, list[Cell]]] = []

    def place(self, row: int | None, name: str = "") -> Place:
        typed = row.columns.get(name) if isinstance(row, Line) else None
        return self.sheet.place.at(row, typed or str(self.columns.get(name, "")))

    def has(self, name: str) -> bool:
        """Whether the column is there and holds anything."""
        return name in self.columns and (bool(self.columns[name].constant) or self.columns[name].index in self.examples)

    def edition_of(self, row: Row) -> datetime.date | None:
        """The date of the inventory that the row is from. An export only keeps that date."""
        date = row.values.get("inventory_date")
        date = date.value if isinstance(date, Doubt) else date
        return date if isinstance(date, datetime.date) and not self.is_whole else None

    def date_problem(self, date: datetime.date) -> str | None:
        """Why no inspection can have this date. An inventory repeats a few dates in all its rows."""
        if date not in self._date_problems:
            self._date_problems[date] = inspection_problems({"date": date}, None).get("date")
        return self._date_problems[date]

    def fields(self, record: str, *without: str) -> list[tuple[str, str]]:
        """The column name and the model's field of each of a record's columns."""
        found = [FIELDS[name] for name in self.columns if name not in without]
        return [(one.name, one.attribute) for one in found if one.record == record]

    def _body(self) -> Iterator[NumberedRow]:
        return (row for row in self.sheet.rows() if row[0] > self.header.last_row and row[1].count("") < len(row[1]))

    def _survey(self) -> None:
        names = {column.index: name for name, column in self.columns.items()}
        for batch in batches((cells for _, cells in self._body()), 200):
            self.row_count += len(batch)
            self._widths.update(map(len, batch))
            for index, cells in enumerate(zip_longest(*batch, fillvalue="")):
                if index in names:
                    self._cells[names[index]].update(cells)
                if index not in self.examples:
                    texts = (
                        text for text in map(text_of, dict.fromkeys(cells)) if not means_no_value(text) or text == "NA"
                    )
                    if example := next(texts, ""):
                        self.examples[index] = example
        if not self.sheet.delimiter:
            return
        # Beyond the header, text in a cell is a sign that the row has slipped, which `rows` reports.
        self.examples = {at: text for at, text in self.examples.items() if at < len(self.header.columns)}

    def _lookups(self) -> list[tuple[str, Column, dict[Cell, Any]]]:
        numeric = [name for name in self.columns if isinstance(FIELDS[name].rule, Quantity)]
        marks = {name: decimal_marks(self._cells[name]) for name in numeric}
        anywhere = set().union(*marks.values())
        lookups = []
        for name, column in self.columns.items():
            cells = self._cells.pop(name) | {""}
            mark = self._decimal_mark(marks.get(name) or anywhere, cells) if name in numeric else ""
            reader = ColumnReader(column, cells, mark, self.mapping, " ".join(self.header.cells))
            lookups.append((name, column, {cell: reader.read(cell) for cell in cells}))
        return lookups

    def _decimal_mark(self, proven: set[str], cells: set[Cell]) -> str:
        if self.mapping.decimal:
            return "." if self.mapping.decimal == "point" else ","
        if proven:
            return next(iter(proven)) if len(proven) == 1 else ""
        # Those who write 1.250 for a thousand and more do not separate their columns with commas.
        has_commas = any(isinstance(cell, str) and "," in cell for cell in cells)
        return "." if self.sheet.delimiter == "," and not has_commas else ""

    def rows(self) -> Iterator[Row]:
        lookups = self._lookups()
        constants = [(name, found[column.constant]) for name, column, found in lookups if column.constant]
        read = [(name, column.index, found) for name, column, found in lookups if not column.constant]
        troubled = [
            name for name, _, found in lookups if any(isinstance(one, Doubt | CellError) for one in found.values())
        ]
        summaries = Summaries(self.header.columns, {name: found for name, _, found in read})
        width = len(self.header.columns)
        usual_width = max(self._widths, key=self._widths.__getitem__, default=width)
        _, first, first_cells = read[0] if read else ("", 0, {})
        first_header = self.header.columns[first].header
        header_again = {cell for cell in first_cells if first_header.endswith(single_line(cell) or "\n")}
        for number, cells in self._body():
            written = len(cells)
            cells = cells + [""] * (width - written) if written < width else cells
            row = Row(number, {name: found[cells[index]] for name, index, found in read}, False, cells)
            if (
                cells[first] in header_again
                and list(map(single_line, cells))[: len(self.header.cells)] == self.header.cells
            ):
                continue  # as at the top of each printed page
            if word := summaries.word(row.values, cells):
                text = f"The row is a summary ({quoted(word)}), and was left out. If that is a name, put ' before it."
                self.messages.warn(self.place(number), "summary", text)
                continue
            if summaries.suspects and (word := summaries.doubtful_word(row.values, cells)):
                text = f"{quoted(word)} is read as a core. If the row is a summary, delete it."
                self.messages.warn(self.place(number), "summary", text)
            if troubled and self._is_remark(row, cells, troubled):
                continue
            if (written != usual_width or written > width) and not self._fits(number, cells, written, usual_width):
                continue
            row.values.update(constants)
            for name in troubled:
                self._settle(row, name)
            if len(self.first_rows) < ROWS_SHOWN:
                self.first_rows.append((row, cells))
            yield row

    def _is_remark(self, row: Row, cells: list[Cell], troubled: list[str]) -> bool:
        """A remark that stands in a column of numbers or dates."""
        if not any(isinstance(row.values.get(name), CellError) for name in troubled):
            return False
        texts = list(map(single_line, cells))
        if texts[0] and not any(texts[1:]) and len(texts) > 2 and re.search(r"[^\W\d]{4}|```", texts[0]):
            text = f"The row holds only {quoted(texts[0])}, and was left out."
            self.messages.warn(self.place(row.number), "skipped", text)
            self.lone_lines.append((row.number, texts[0]))
            return True
        return False

    def _fits(self, number: int, cells: list[Cell], written: int, usual: int) -> bool:
        """A row of another width than the rest may have had its cells shifted or cut off."""
        width = len(self.header.columns)
        filled = [index for index, cell in enumerate(cells) if text_of(cell)]
        if filled and filled[-1] >= width:
            text = (
                f"The row has {filled[-1] + 1} cells, but the header has {width}. "
                f"A number or a name with {quoted(self.sheet.delimiter)} in it needs quotation marks."
            )
            self.messages.error(self.place(number), "row", text)
            return False
        if len(filled) > 1 and written not in (usual, width):
            text = f"The row has {written} cells where most have {usual}. Check that none is missing or shifted."
            self.messages.warn(self.place(number), "row", text)
        return True

    def _settle(self, row: Row, name: str) -> None:
        found = row.values[name]
        if not isinstance(found, Doubt | CellError):
            return
        is_new = not found.once or (name, found.code) not in self._said
        self._said.add((name, found.code))
        if isinstance(found, Doubt):
            row.values[name] = found.value
            if is_new:
                self.messages.warn(self.place(row.number, name), found.code, found.text)
        elif self.edition_of(row) and not found.once and name != "bridge_code" and name != "bridge":
            # Whoever imports an official inventory cannot correct it.
            row.values[name] = None
            self.messages.warn(self.place(row.number, name), "left-out", f"The cell is left out. {found}")
        else:
            row.values[name], row.broken = None, True
            if is_new:
                self.messages.error(self.place(row.number, name), found.code, str(found))
