"""xlsx, xls and ods."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from bridges.exchange.reading.controls import holds_controls, report_controls
from bridges.exchange.reading.messages import Messages, Place, UnreadableError, printable
from bridges.exchange.reading.sheet import Cell, NumberedRow, Sheet
from bridges.exchange.reading.survey import Survey, check_extent, survey


def workbook_sheets(data: bytes, place: Place, messages: Messages) -> Iterator[Sheet]:
    with _refusing_damage():
        surveys = survey(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for about in workbook.sheets_metadata:
        here = Place(place.file, printable(about.name))
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        if about.visible != SheetVisibleEnum.Visible:
            messages.warn(here, "skipped", "The sheet is hidden, and was left out.")
            continue
        with _refusing_damage():
            rows = _grid(workbook.get_sheet_by_name(about.name), surveys.get(about.name, Survey()))
        if holds_controls("".join({cell for _, cells in rows for cell in cells if type(cell) is str})):
            report_controls(rows, here, messages)
        yield Sheet(here, rows.__iter__)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (UnreadableError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The loader is written in Rust, and its panics are not Exceptions.
        raise UnreadableError(
            "The workbook is damaged, cut short or protected by a password. Open it and save it again."
        ) from error


def _grid(sheet: CalamineSheet, found: Survey) -> list[NumberedRow]:
    if sheet.end is None:
        return []
    check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    shared: dict[str, str] = {}
    for row in rows:
        row[:] = [shared.setdefault(cell, cell) if type(cell) is str else _cell(cell) for cell in row]

    def holds(row: int, column: int) -> bool:
        return 0 <= row < len(rows) and column < len(rows[row])

    for (at, column), fault in found.faults.items():
        if holds(at, column):
            rows[at][column] = fault
    for (at, column), shown in found.formats.items():
        if holds(at, column) and isinstance(rows[at][column], float):
            rows[at][column] = shown.shown(rows[at][column])
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or found.merged:
        for at in range(top + 1, min(bottom + 1, len(rows))) if holds(top, column) else ():
            rows[at][column] = rows[top][column]
    return list(enumerate(rows, 1))


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else str(value)
