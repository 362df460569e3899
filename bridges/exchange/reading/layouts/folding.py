"""Folds several readings into their mean, and a column for each depth into a row for each."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from statistics import fmean

from bridges.exchange.reading.cells import ColumnReader, Doubt
from bridges.exchange.reading.columns import Column
from bridges.exchange.reading.fields import FIELDS
from bridges.exchange.reading.header import Header
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages
from bridges.exchange.reading.names import TO
from bridges.exchange.reading.numbers import CellError, decimal_marks
from bridges.exchange.reading.sheet import Cell, Labelled, Line, NumberedRow, Sheet, text_of
from bridges.exchange.reading.units import PPM, UNITS, find_unit
from bridges.exchange.reading.words import folded, means_no_value

Rows = list[NumberedRow]

_RANGE = re.compile(rf"(\d+(?:[.,]\d+)?) ?([a-z\"]*?){TO}(\d+(?:[.,]\d+)?) ?([a-z\"]*)")
_DEPTHS = ("profile_depth_mm", "profile_depth_from_mm", "profile_depth_to_mm")


def folded_sheet(sheet: Sheet, header: Header, mapping: Mapping, messages: Messages) -> Sheet:
    """Also changes the header's columns to those of the new rows."""
    used = header.used
    content, depth = used.get("chloride_content"), used.get("profile_depth_mm")
    if content:
        _settle_ppm(content, used.get("chloride_unit"), sheet, header, messages)
    averaged = [column for column in used.values() if column.parts and column is not content]
    has_ranges = depth and not depth.constant and not used.keys() & set(_DEPTHS[1:])
    has_ranges = depth and has_ranges and any(map(_range, _distinct(sheet, header, depth)))
    if not (averaged or has_ranges or (content and content.parts)):
        return sheet
    width = len(header.columns)
    rows: Rows = [
        (number, [*cells, *[""] * (width - len(cells))] if _is_whole(cells, width) else list(cells))
        for number, cells in sheet.rows()
        if number > header.last_row
    ]
    for column in averaged:
        rows = _averaged(rows, column, sheet, mapping, messages)
    if content and content.parts:
        rows = _by_depth(rows, content, header, sheet, messages)
    elif depth and has_ranges:
        rows = _sliced(rows, depth, header)
    return replace(sheet, rows=rows.__iter__)


def _is_whole(cells: list[Cell], width: int) -> bool:
    """A short row stays short, so that it is reported."""
    return len(cells) >= width or sum(cell != "" for cell in cells) < 2


def _at(cells: list[Cell], column: Column) -> Cell:
    return cells[column.index] if column.index < len(cells) else ""


def _distinct(sheet: Sheet, header: Header, column: Column) -> set[Cell]:
    if column.constant:
        return {column.constant}
    return {_at(cells, column) for number, cells in sheet.rows() if number > header.last_row}


def _put(cells: list[Cell], column: Column, cell: Cell) -> None:
    if column.index < len(cells) or cell != "":
        cells.extend([""] * (column.index + 1 - len(cells)))
        cells[column.index] = cell


def _averaged(rows: Rows, column: Column, sheet: Sheet, mapping: Mapping, messages: Messages) -> Rows:
    """A stated mean is kept. A cell that cannot be read takes the mean's place, and is reported from there."""
    assert column.field is not None
    typed = {_at(cells, part) for _, cells in rows for part in column.parts}
    marks = decimal_marks(typed)
    is_pointed = sheet.delimiter == "," and not any("," in text_of(cell) for cell in typed)
    mark = {"point": ".", "comma": ","}.get(mapping.decimal) or (marks.pop() if len(marks) == 1 else "." * is_pointed)
    units = {part.unit for part in (column, *column.parts) if part.unit}
    shared = next(iter(units)) if len(units) == 1 else None
    readers = [
        (part, ColumnReader(replace(part, unit=part.unit or shared, name=None), typed, mark, mapping, ""))
        for part in column.parts
    ]
    column.unit = column.unit or shared
    unit = column.unit or UNITS[column.field.measure][0]
    is_stated = all(part.index != column.index for part in column.parts)
    result: Rows = []
    for number, cells in rows:
        mean, values, origin = _at(cells, column), [], {}
        if not is_stated or means_no_value(text_of(mean)):
            for part, reader in readers:
                value = reader.read(_at(cells, part))
                if isinstance(value, CellError):
                    origin, mean = {column.field.name: str(part)}, _at(cells, part)
                    if part.unit != column.unit or value.code == "decimal":
                        messages.error(sheet.place.at(number, str(part)), value.code, str(value))
                        mean = ""
                    break
                if isinstance(value, Doubt):
                    messages.warn(sheet.place.at(number, str(part)), value.code, value.text)
                values += [] if value is None else [value.value if isinstance(value, Doubt) else value]
            else:
                mean = Labelled(float(f"{fmean(values) / unit.factor:.13g}"), unit.label) if values else ""
        for part in column.parts:
            _put(cells, part, "")
        _put(cells, column, mean)
        result.append((Line(number, origin) if origin else number, cells))
    return result


def add_columns(header: Header, source: Column, names: Iterable[str]) -> Callable[[list[Cell], list[Cell]], list[Cell]]:
    """Returns the function that adds their cells to a row. Cells beyond the header stay beyond it."""
    width = len(header.columns)
    for name in names:
        header.columns.append(Column(len(header.columns), source.header, FIELDS[name], derived=source.index))
    return lambda cells, added: [*cells[:width], *[""] * (width - len(cells)), *added, *cells[width:]]


def _by_depth(rows: Rows, content: Column, header: Header, sheet: Sheet, messages: Messages) -> Rows:
    depths = [(part, part.name.depth) for part in content.parts if part.name and part.name.depth]
    units = {part.unit for part in content.parts if part.unit}
    lengths = {depth.unit for _, depth in depths if depth.unit}
    place = sheet.place.at(header.row, str(content))
    if len(units) > 1:
        messages.error(place, "unit", "The depths give their chloride contents in different units. Use one.")
    if len(lengths) != 1 and any(depth.unit is None for _, depth in depths):
        messages.error(place, "unit", "The depth has no unit. Put it in the header, as in “0-10 mm”.")
    content.unit = content.unit or next(iter(units), None)
    messages.warn(place, "layout", f"The {len(depths)} columns from here are read as the depths of a chloride profile.")
    extended = add_columns(header, content, _DEPTHS)
    result: Rows = []
    for number, cells in rows:
        points = [
            (part, depth, cell) for part, depth in depths if not means_no_value(text_of(cell := _at(cells, part)))
        ]
        for part in content.parts:
            _put(cells, part, "")
        if not points:
            result.append((number, extended(cells, ["", "", ""])))
        for part, depth, cell in points:
            label = (depth.unit or next(iter(lengths), UNITS["length"][0])).label
            start = Labelled(depth.start, label)
            row = extended(cells, [start, "", ""] if depth.end is None else ["", start, Labelled(depth.end, label)])
            row[content.index] = cell
            origin = getattr(number, "columns", {}) | dict.fromkeys(("chloride_content", *_DEPTHS), str(part))
            result.append((Line(number, origin), row))
    return result


def _range(cell: Cell) -> tuple[str, str] | None:
    found = _RANGE.fullmatch(folded(cell)) if isinstance(cell, str) else None
    return found and (f"{found[1]} {found[2] or found[4]}".strip(), f"{found[3]} {found[4] or found[2]}".strip())


def _sliced(rows: Rows, depth: Column, header: Header) -> Rows:
    extended = add_columns(header, depth, _DEPTHS[1:])
    for column in header.columns[-2:]:
        column.unit = depth.unit
    result: Rows = []
    for number, cells in rows:
        ends = _range(_at(cells, depth))
        if ends:
            cells[depth.index] = ""
        result.append((number, extended(cells, list(ends or ("", "")))))
    return result


def _settle_ppm(content: Column, units: Column | None, sheet: Sheet, header: Header, messages: Messages) -> None:
    """Parts per million are converted as the cells are read, so they have to hold for the whole column."""
    place = sheet.place.at(header.row, str(content))
    written = {find_unit("chloride", text_of(cell)) for cell in _distinct(sheet, header, units)} if units else set()
    stated = (written | {one.unit for one in (content, *content.parts)}) - {None}
    if PPM in stated and len(stated) > 1:
        messages.error(place, "unit", "Some contents are in ppm, and some are not. Give each unit a table of its own.")
    elif PPM in stated:
        content.unit = PPM
        messages.warn(
            place, "unit", "Contents in ppm are taken to be by mass of concrete: 1,000 ppm is stored as 0.1%."
        )
