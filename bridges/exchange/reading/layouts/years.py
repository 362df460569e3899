"""Histories of ratings: a row for each year, or a column for each."""

import datetime
import re
from dataclasses import replace
from functools import lru_cache

from bridges.exchange.reading.columns import Column
from bridges.exchange.reading.fields import FIELDS, recognise
from bridges.exchange.reading.header import Header
from bridges.exchange.reading.layouts.folding import Rows, add_columns
from bridges.exchange.reading.messages import Messages, counted
from bridges.exchange.reading.sheet import Cell, Line, Sheet, text_of
from bridges.exchange.reading.words import means_no_value, squashed
from plugins import CONDITION_FIELDS

_YEAR = re.compile(r"(?:19|20)[0-9]{2}")
_YEAR_IN_HEADER = re.compile(rf"(\D*?)[ _(]*({_YEAR.pattern})(?:年度?)?[ _)]*(\D*)")
_INDEX = re.compile("[0-9.,]+")
_RATING = re.compile("[0-9N]")
# A vague header is believed if this share of its column looks right.
_MOST = 0.9


def with_years(sheet: Sheet, header: Header, messages: Messages) -> Sheet:
    """Also changes the header's columns to those of the new rows."""
    used = header.used
    if "inventory_date" in used or any(FIELDS[name].record not in ("bridge", "inspection") for name in used):
        return sheet
    vague = [(one, *meaning) for one in _free(header) if (meaning := recognise(one.header, "ratings"))]
    yearly = _yearly_columns(header)
    if not (yearly or {*used, *(field.name for _, field, _ in vague)} & {*CONDITION_FIELDS}):
        return sheet
    rows: Rows = [(number, list(cells)) for number, cells in sheet.rows() if number > header.last_row]

    def holds(column: Column, pattern: re.Pattern[str]) -> bool:
        texts = [text_of(cells[column.index]) for _, cells in rows[:5000] if column.index < len(cells)]
        filled = [text for text in texts if text]
        fitting = sum(bool(pattern.fullmatch(text)) or means_no_value(text) for text in filled)
        return fitting >= _MOST * len(filled) and (fitting > 0 or pattern is not _YEAR)

    for column, field, _ in vague:
        looks = _INDEX if field.name == "condition_index" else _RATING
        if field.name in CONDITION_FIELDS and field.name not in header.used and holds(column, looks):
            column.field = field
    rated = [name for name in CONDITION_FIELDS if name in header.used]
    yearly = [(one, year, name or rated[0]) for one, year, name in yearly if name or len(rated) == 1]
    if not (rated or yearly):
        return sheet
    for column, field, unit in vague:
        is_free = field.name not in header.used and field.name not in CONDITION_FIELDS
        if field.name == "inventory_date":
            is_free = is_free and holds(column, _YEAR) and ("year_built" in header.used or _repeats(rows, header))
        if is_free:
            column.field, column.unit = field, unit
    if yearly:
        return replace(sheet, rows=_by_column(rows, yearly, header, sheet, messages).__iter__)
    year = header.used.get("inventory_date") or header.used.get("inspection_date")
    if year and not year.constant and holds(year, _YEAR):
        return replace(sheet, rows=_by_row(rows, year, header, sheet, messages).__iter__)
    return sheet


def _free(header: Header) -> list[Column]:
    return [one for one in header.columns if one.field is None and not one.mapped]


def _repeats(rows: Rows, header: Header) -> bool:
    """With one row for each bridge, a column called Year may as well be the year built."""
    column = header.used.get("bridge_code") or header.used.get("bridge")
    names = [cells[column.index] for _, cells in rows if column.index < len(cells)] if column else []
    return len(set(names)) < len(names)


def _yearly_columns(header: Header) -> list[tuple[Column, int, str]]:
    """Each with its year and its rating's name, which is empty under a bare year."""
    found = []
    for column in _free(header):
        if parts := _YEAR_IN_HEADER.fullmatch(column.header):
            words = parts[1] + parts[3]
            meaning = recognise(words) or recognise(words, "ratings") if squashed(words) else None
            name = meaning[0].name if meaning else ""
            if name in CONDITION_FIELDS or not squashed(words):
                found.append((column, int(parts[2]), name))
    return found if len(found) > 1 else []


@lru_cache(maxsize=256)
def _first_day(cell: Cell) -> Cell:
    return f"{text_of(cell)}-01-01" if _YEAR.fullmatch(text_of(cell)) else cell


def _by_row(rows: Rows, year: Column, header: Header, sheet: Sheet, messages: Messages) -> Rows:
    lacking = [name for name in ("inventory_date", "inspection_date") if name not in header.used]
    if lacking:
        text = "Each row is read as an inspection on 1 January of its year. The newest row gives the bridge's facts."
        messages.warn(sheet.place.at(header.row, str(year)), "layout", text)
    extended = add_columns(header, year, lacking)
    result: Rows = []
    for number, cells in rows:
        day = _first_day(cells[year.index]) if year.index < len(cells) else ""
        result.append((number, extended(cells, [day] * len(lacking))))
        result[-1][1][year.index] = day
    return result


def _by_column(
    rows: Rows, yearly: list[tuple[Column, int, str]], header: Header, sheet: Sheet, messages: Messages
) -> Rows:
    first, names = yearly[0][0], list(dict.fromkeys(name for _, _, name in yearly))
    added = [name for name in (*names, "inspection_date", "inventory_date") if name not in header.used]
    extended = add_columns(header, first, added)
    at = {name: column.index for name, column in header.used.items() if not column.constant}
    if not at.keys() >= {*names, "inspection_date", "inventory_date"}:
        text = "A value for the whole file cannot stand beside a column for each year. Leave one of them out."
        messages.error(sheet.place.at(header.row, str(first)), "header", text)
        return []
    what = " and ".join(FIELDS[name].label for name in names)
    text = f"The {len(yearly)} columns from here are read as the {what} on 1 January of each year."
    messages.warn(sheet.place.at(header.row, str(first)), "layout", text)
    edition = min(datetime.date(max(year for _, year, _ in yearly), 12, 31), datetime.date.today()).isoformat()
    dated = [at[name] for name in (*CONDITION_FIELDS, "inspector", "inspection_notes") if name in at]
    result: Rows = []
    zeros = 0
    for number, typed in rows:
        if not any(map(text_of, typed)):
            continue
        cells = extended(typed, [""] * len(added))
        cells[at["inventory_date"]] = edition
        by_year: dict[int, dict[str, tuple[Column, Cell]]] = {}
        for column, year, name in yearly:
            cell, cells[column.index] = cells[column.index], ""
            # The year of the row's own inspection only repeats it.
            is_repeat = str(year) in text_of(cells[at["inspection_date"]]) and text_of(cells[at[name]])
            if name == "condition_index" and text_of(cell) == "0":
                zeros += 1
            elif not (means_no_value(text_of(cell)) or is_repeat):
                by_year.setdefault(year, {})[name] = column, cell
        result.append((number, cells))
        for year, found in by_year.items():
            row = ["" if index in dated else cell for index, cell in enumerate(cells)]
            row[at["inspection_date"]] = f"{year}-01-01"
            for name, (_, cell) in found.items():
                row[at[name]] = cell
            result.append((Line(number, {name: str(column) for name, (column, _) in found.items()}), row))
    if zeros:
        messages.warn(sheet.place, "skipped", f"An index of 0 under a year is taken as none: {counted(zeros, 'cell')}.")
    return result
