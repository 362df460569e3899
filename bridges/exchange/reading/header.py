"""Finds a sheet's header, and what each column means."""

import re
from dataclasses import dataclass
from itertools import islice, zip_longest

from bridges.exchange.reading.fields import TITLE_FACTS, Field, Meaning, recognise
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, quoted
from bridges.exchange.reading.sheet import Sheet, column_letters, single_line
from bridges.exchange.reading.units import Unit, find_unit, is_unit
from bridges.exchange.reading.words import folded, means_no_value, squashed
from bridges.inventory import kinds

ROWS_SEARCHED = 50


@dataclass
class Column:
    """`constant` is the value of a column that the sheet lacks, taken from the mapping or the title."""

    index: int
    header: str
    field: Field | None = None
    unit: Unit | None = None
    mapped: bool = False
    constant: str = ""

    @property
    def title(self) -> str:
        """How a mapping names it."""
        return self.header or f"column {column_letters(self.index)}"

    def __str__(self) -> str:
        if self.constant:
            return self.header
        return column_letters(self.index) + (f" ({self.header[:60]})" if self.header else "")


@dataclass
class Header:
    row: int
    last_row: int
    cells: list[str]
    columns: list[Column]
    constants: list[Column]

    @property
    def used(self) -> dict[str, Column]:
        return {column.field.name: column for column in self.columns + self.constants if column.field}


def find_header(sheet: Sheet, mapping: Mapping, messages: Messages) -> Header | None:
    """The row near the top that names the most fields. None for an empty sheet."""
    top = [(number, list(map(single_line, cells))) for number, cells in islice(sheet.rows(), 500)]
    top = [(number, cells) for number, cells in top if any(cells)][:ROWS_SEARCHED]
    if not top:
        return None
    chosen = {folded(header): target for header, target in mapping.columns.items()}

    def merit(at: int) -> tuple[int, int]:
        cells = [cell for cell in top[at][1] if cell]
        known = sum(folded(cell) in chosen or recognise(cell) is not None for cell in cells)
        return (known, 0) if known > 1 else (0, len(cells) if not any(map(_is_number, cells)) else 0)

    at = max(range(len(top)), key=merit)
    row, cells = top[at]
    above = top[at - 1][1] if at and top[at - 1][0] == row - 1 else []
    below = top[at + 1][1] if at + 1 < len(top) and _continues(cells, top[at + 1][1]) else []
    header = Header(row, top[at + 1][0] if below else row, cells, [], [])
    _read_columns(header, above, below, chosen, sheet, messages)
    _read_vague_headers(header)
    _refuse_doubles(header, sheet, messages)
    _add_constants(header, mapping, top[:at], sheet, messages)
    _report_records_above(top[:at], row, sheet, messages)
    return header


def _read_columns(
    header: Header, above: list[str], below: list[str], chosen: dict[str, str], sheet: Sheet, messages: Messages
) -> None:
    """A name may begin in the row above, over a group of columns, and end in the row below."""
    group, cells = "", header.cells
    for index, (over, text, under) in enumerate(zip_longest(above[: len(cells)], cells, below, fillvalue="")):
        group = over or group
        under = "" if under == text or means_no_value(under) else under
        column = _column(index, group, text or (over if recognise(over) else ""), under)
        header.columns.append(column)
        place = sheet.place.at(header.row, str(column))
        if (target := chosen.get(folded(column.title))) is not None:
            field, unit = recognise(target) or (None, None)
            column.mapped, column.field, column.unit = True, field, unit or (_unit_in(field, column) if field else None)
        elif column.field and column.unit and find_unit(column.field.measure, under) not in (None, column.unit):
            cause = f"The header says {column.unit.label}, but the row below says {quoted(under)}. Correct one."
            messages.error(place, "unit", cause)
        elif group and not over and column.header.startswith(f"{group} {text}"):
            messages.warn(place, "header", f"The column is taken to stand under {quoted(group)}, in the row above.")


def _report_records_above(title: list[tuple[int, list[str]]], row: int, sheet: Sheet, messages: Messages) -> None:
    under_a_header = False
    for number, cells in title:
        if sum(map(bool, cells)) > 2 and any(re.fullmatch(r"\d+([.,]\d+)?", cell) for cell in cells):
            if under_a_header:
                text = f"This row is of another table than the one headed in row {row}. Give each a sheet of its own."
                messages.error(sheet.place.at(number), "header", text)
            else:
                messages.warn(sheet.place.at(number), "skipped", f"All above the header, row {row}, was left out.")
            return
        under_a_header = sum(recognise(cell) is not None for cell in cells) > 2


def _is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?\d[\d.,/ -]*", text) is not None


def _continues(header: list[str], below: list[str]) -> bool:
    """Whether the next row holds units, or the second halves of names."""
    pairs = [(text, under) for text, under in zip_longest(header, below, fillvalue="") if not means_no_value(under)]
    if any(_is_number(under) or not (squashed(under) or "°" in under) for _, under in pairs):
        return False
    measured = [find_unit(meaning[0].measure, under) for text, under in pairs if (meaning := recognise(text))]
    sure = any(measured) or any(recognise(f"{text} {under}") and text for text, under in pairs)

    def fits(text: str, under: str) -> bool:
        if under == text or recognise(f"{text} {under}") or re.fullmatch(r"[(\[].*[)\]]|[dmy/. -]{6,}", under, re.I):
            return True
        return (
            sure if recognise(text) is None and not is_unit(under) else is_unit(under) and (sure or not recognise(text))
        )

    return bool(pairs) and all(fits(*pair) for pair in pairs)


def _column(index: int, group: str, text: str, under: str) -> Column:
    whole = f"{text} {under}".strip()
    for header in (f"{group} {whole}", whole, text) if group and text else (whole, text):
        if meaning := recognise(header):
            return Column(index, header, *meaning)
    return Column(index, whole)


def _unit_in(field: Field, column: Column) -> Unit | None:
    """For a mapping that names the field and leaves the unit to the header."""
    ending = re.search(r"[(\[]([^(\[]*)[)\]]$|[ _](\S+)$", column.header)
    return find_unit(field.measure, ending[1] or ending[2] or "") if ending else None


def _read_vague_headers(header: Header) -> None:
    def adopt(context: str) -> None:
        for column in header.columns:
            meaning = None if column.field or column.mapped else recognise(column.header, context)
            if meaning and meaning[0].name not in header.used:
                column.field, column.unit = meaning

    def records() -> set[str]:
        return {column.field.record for column in header.columns if column.field}

    adopt("any")
    if "point" in records():
        adopt("profiles")
    if records() & {"core", "point"}:
        adopt("cores")
    elif records() <= {"bridge"}:
        adopt("bridges")
    elif records() <= {"bridge", "inspection"}:
        adopt("inspections")
    for kind in kinds.KEYED:
        # Without its figure, a header such as "source" is about something else.
        if kind.figure and not any(kind.column(name) in header.used for name in kind.figure):
            for column in header.columns:
                if column.field and column.field.record == kind.name:
                    column.field = None


def _refuse_doubles(header: Header, sheet: Sheet, messages: Messages) -> None:
    """A column that the mapping names wins over one that was only recognised."""
    first: dict[Field, Column] = {}
    for column in sorted(header.columns, key=lambda column: not column.mapped):
        if column.field and (other := first.setdefault(column.field, column)) is not column:
            if column.mapped == other.mapped:
                text = f"Column {other} also holds the {column.field.label}. Remove one, or map it to nothing."
                messages.error(sheet.place.at(header.row, str(column)), "header", text)
            column.field = None


def _add_constants(
    header: Header, mapping: Mapping, title: list[tuple[int, list[str]]], sheet: Sheet, messages: Messages
) -> None:
    def add(name: str, meaning: Meaning | None, value: str) -> bool:
        if meaning is None or meaning[0].name in header.used or not value:
            return False
        header.constants.append(Column(-1, name, *meaning, constant=value))
        return True

    for name, value in mapping.values.items():
        if not add(name, recognise(name), value.replace("{sheet}", sheet.place.sheet)) and value:
            text = f"The value given for {name} was not used, as the sheet has such a column."
            messages.warn(sheet.place, "unused", text)
    for row, cells in title:
        parts = [part.strip() for cell in cells for part in re.split("[:：]", cell, maxsplit=1) if squashed(part)]
        for name, value in zip(parts[::2], parts[1::2], strict=False):
            meaning = recognise(name)
            if meaning and meaning[0].name in TITLE_FACTS and not recognise(value) and add(name, meaning, value):
                messages.warn(
                    sheet.place.at(row), "title", f"{quoted(value)} is taken as every row's {meaning[0].name}."
                )
