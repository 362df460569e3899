"""Finds a table's header, and settles which column holds each field."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import islice

from bridges.exchange.reading.calendars import era_in
from bridges.exchange.reading.columns import Choices, Column, Namer, continues, is_number, name_of
from bridges.exchange.reading.fields import Field, recognise
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, Place, quoted
from bridges.exchange.reading.names import CUBE_TO_CYLINDER, STATISTICS, Name, marks_in, read_name, unknown_words
from bridges.exchange.reading.sheet import Sheet, single_line
from bridges.exchange.reading.subcolumns import counted_from_one
from bridges.exchange.reading.titles import TextRow, facts_in
from bridges.exchange.reading.words import folded
from bridges.inventory import kinds

ROWS_SEARCHED = 50


@dataclass
class Header:
    """`title` holds the rows above it."""

    row: int
    last_row: int
    cells: list[str]
    columns: list[Column]
    constants: list[Column]
    title: list[TextRow]

    @property
    def used(self) -> dict[str, Column]:
        return {column.field.name: column for column in self.columns + self.constants if column.field}


def choices(mapping: Mapping) -> Choices:
    return {folded(header): target for header, target in mapping.columns.items()}


def top_rows(sheet: Sheet) -> list[TextRow]:
    top = ((number, list(map(single_line, cells))) for number, cells in islice(sheet.rows(), 500))
    return list(islice((row for row in top if any(row[1])), ROWS_SEARCHED))


def find_header(sheet: Sheet, mapping: Mapping, messages: Messages) -> Header | None:
    """The row near the top that names the most fields. None for an empty sheet."""
    if not (top := top_rows(sheet)):
        return None
    chosen = choices(mapping)

    def merit(at: int) -> tuple[int, int]:
        cells = [cell for cell in top[at][1] if cell]
        names = [read_name(cell) for cell in cells]
        # Cells such as "12 mm" are more often readings than the depths of a profile.
        known = sum(
            folded(cell) in chosen or (name is not None and (name.qualified or not name.depth))
            for cell, name in zip(cells, names, strict=True)
        )
        known += known == 1 and not facts_in(top[at][1]) and sum(bool(one and one.depth) for one in names) > 1
        known = (
            min(known, 1) if facts_in(top[at][1], whole=True) and at + 1 < len(top) and known < len(cells) else known
        )
        return (known, 0) if known > 1 else (0, len(cells) if not any(map(is_number, cells)) else 0)

    at = max(range(len(top)), key=merit)
    row, cells = top[at]
    above = top[at - 1][1] if at and top[at - 1][0] == row - 1 else []
    below: list[TextRow] = []
    for following in top[at + 1 : at + 3]:
        lower = counted_from_one(cells, following[1], chosen)
        if not continues(cells, lower, chosen):
            break
        below.append((following[0], lower))
    header = Header(row, below[-1][0] if below else row, cells, [], [], top[:at])
    namer = Namer(chosen, lambda column: sheet.place.at(row, column), messages)
    header.columns = namer.columns(above if _is_group_row(above, cells) else [], cells, [one for _, one in below])
    _read_vague_headers(header, getattr(sheet.place, "turned", False))
    namer.report_unread()
    _settle_doubles(header, sheet.place, messages)
    _report_title(header, chosen, sheet.place, messages)
    return header


def _is_group_row(above: list[str], cells: list[str]) -> bool:
    """As opposed to the last line of a title."""
    filled = [at for at, text in enumerate(above) if text]
    if not filled or facts_in(above, whole=True) or re.search("[:：]", above[filled[0]]):
        return False
    is_line = len(filled) == 1 and filled[0] <= next(at for at, text in enumerate(cells) if text)
    return not (is_line and unknown_words(above[filled[0]]) and not read_name(above[filled[0]]))


def _report_title(header: Header, chosen: Choices, place: Place, messages: Messages) -> None:
    under_a_header = False
    for number, cells in header.title:
        filled = [cell for cell in cells if cell]
        if len(filled) == 1 and marks_in(filled[0])[0] & {"design", "cube"} and not facts_in(cells):
            if not any(column.header.startswith(filled[0]) for column in header.columns):
                text = f"{quoted(filled[0])} is taken as a title, and does not change what the columns hold."
                messages.warn(place.at(number), "title", text)
        elif len(filled) > 2 and any(re.fullmatch(r"\d+([.,]\d+)?", cell) for cell in cells):
            where = place.line(header.row)
            if under_a_header:
                text = f"This is of another table than the one headed in {where}. Give each a sheet of its own."
                messages.error(place.at(number), "header", text)
                return
            if not facts_in(cells, whole=True):
                messages.warn(place.at(number), "skipped", f"All above the header, {where}, was left out.")
                return
        under_a_header = sum(name_of(cell, chosen) is not None for cell in cells) > 2


def _read_vague_headers(header: Header, is_turned: bool) -> None:
    def adopt(context: str) -> None:
        for column in header.columns:
            meaning = None if column.field or column.mapped else recognise(column.header, context)
            if meaning and meaning[0].name not in header.used:
                column.field, column.unit = meaning

    def records() -> set[str]:
        return {column.field.record for column in header.columns if column.field}

    _drop_lone_depths(header)
    adopt("any")
    if "point" in records():
        adopt("profiles")
    if records() & {"core", "point"}:
        adopt("sampling")
        adopt("cores")
        if is_turned or "point" in records():
            adopt("labels")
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


def _drop_lone_depths(header: Header) -> None:
    """A header such as "20 mm" is a depth only beside others, and where no column gives the depths."""
    sliced = [column for column in header.columns if column.name and column.name.depth]
    has_depths = any(name.startswith("profile_depth") for name in header.used)
    for column in sliced:
        if has_depths or (len(sliced) == 1 and column.name and not column.name.qualified):
            column.field = None


def _settle_doubles(header: Header, place: Place, messages: Messages) -> None:
    rivals: dict[Field, list[Column]] = defaultdict(list)
    for column in header.columns:
        if column.field:
            rivals[column.field].append(column)
    for field, columns in rivals.items():
        # A column that the mapping names wins over one that was only recognised.
        mapped = [column for column in columns if column.mapped and not _is_part(column)]
        best, parts = _choose(field, mapped or columns)
        if field.name in ("bridge", "year_built"):
            best = _first_of_synonyms(best)
        for column in best[1:]:
            text = f"{place.field_line(str(best[0]))} also holds the {field.label}. Remove one, or map it to nothing."
            messages.error(place.at(header.row, str(column)), "header", text)
        parts = [replace(column) for column in parts]
        for column in columns:
            column.field = field if best and column is best[0] else None
        if best:
            best[0].parts = tuple(parts)
            _report_choice(best[0], place.at(header.row, str(best[0])), messages)
        elif role := next((column.name.role for column in columns if column.name and column.name.role), ""):
            text = (
                f"The column holds the {STATISTICS[role]} {field.label}, and no column holds the mean. It was left "
                f'out. To use it all the same, map it (--column "{columns[0].title}={field.stem}").'
            )
            messages.warn(place.at(header.row, str(columns[0])), "header", text)


def _first_of_synonyms(columns: list[Column]) -> list[Column]:
    """East Asian inventories give the year in two calendars, and the name of both the bridge and the facility."""
    headers = {column.header for column in columns if not column.header.isascii() and not column.mapped}
    if len(headers) < len(columns) or any(re.match("[a-z]", folded(header)) for header in headers):
        return columns
    return sorted(columns, key=lambda column: era_in(column.header) != "western")[:1]


def _is_part(column: Column) -> bool:
    return column.name is not None and (column.name.number is not None or column.name.depth is not None)


def _choose(field: Field, columns: list[Column]) -> tuple[list[Column], list[Column]]:
    """The column to read, of which there should be one, and the columns to fold into it."""
    named = [(column, column.name or Name(field)) for column in columns]
    if any(not name.cube and name.role in ("", "mean") for _, name in named):
        named = [(column, name) for column, name in named if not name.cube]
    plain = [(column, name) for column, name in named if not name.role and not _is_part(column)]
    means = [column for column, name in named if name.role == "mean"]
    numbered = [column for column, name in named if name.number is not None]
    sliced = [column for column, name in named if name.depth]
    numbers = sorted(name.number for _, name in named if name.number is not None)
    if plain:
        exact = [column for column, name in plain if not name.qualified] or [column for column, _ in plain]
        # "Cover" beside "Cover 2" may be a first reading, or a mean.
        return exact + (numbered[:1] if numbers[:1] == [2] else []), []
    if sliced:
        depths = [name.depth for _, name in named if name.depth]
        again = [column for at, column in enumerate(sliced) if depths[at] in depths[:at]]
        return sliced[:1] + again, sliced
    if numbers != list(range(1, len(numbers) + 1)):
        numbered = []  # such as the strengths at 7 and at 28 days
    return means or numbered[:1], numbered


def _report_choice(column: Column, place: Place, messages: Messages) -> None:
    assert column.field is not None
    if column.is_cube:
        text = f"These are cube strengths. Each is multiplied by {CUBE_TO_CYLINDER}, and stored as a cylinder strength."
        messages.warn(place, "cube", text)
    if column.name and column.name.role == "mean" and column.field.record != "member":
        messages.warn(place, "mean", f"The mean is taken as each core's {column.field.label}.")
    elif column.name and column.name.number is not None:
        text = f"Each core's {column.field.label} is the mean of its readings in {len(column.parts)} columns from here."
        messages.warn(place, "mean", text if len(column.parts) > 1 else "This is each core's only reading.")
