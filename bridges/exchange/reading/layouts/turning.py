"""Cores across and fields down."""

import re
from collections.abc import Iterator
from itertools import pairwise

from bridges.exchange.reading import limits
from bridges.exchange.reading.columns import Choices, name_of
from bridges.exchange.reading.fields import FIELDS, recognise_vaguely
from bridges.exchange.reading.header import choices, top_rows
from bridges.exchange.reading.layouts.profiles import by_core
from bridges.exchange.reading.layouts.reports import is_header
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, UnreadableError
from bridges.exchange.reading.names import is_measured
from bridges.exchange.reading.sheet import Cell, NumberedRow, Part, Sheet, single_line
from bridges.exchange.reading.titles import TextRow, facts_in


def upright(sheet: Sheet, mapping: Mapping, messages: Messages) -> Iterator[Sheet]:
    """The sheet as it is, or each of its reports with rows and columns exchanged."""
    chosen = choices(mapping)
    top = top_rows(sheet)
    flat = by_core(sheet, top, messages)
    labels = _label_column(top, chosen) if flat is sheet else None
    if labels is None:
        yield flat
        return
    rows = [(number, _split_fact(cells, labels)) for number, cells in sheet.rows() if any(map(single_line, cells))]
    if rows[-1][0] > limits.MAX_COLUMNS:
        raise UnreadableError(f"With its fields down the side, a sheet may have {limits.MAX_COLUMNS:,} rows.")
    messages.warn(sheet.place, "layout", "The fields run down the side, so each column is read as one record.")
    facts: list[NumberedRow] = []
    for start, end in pairwise([*_starts(rows, labels, chosen), len(rows)]):
        part = rows[start:end]
        # A table too wide for the page goes on right below itself. A line between them may name another bridge.
        goes_on = (
            start and _field(part[0], labels, chosen) in ("member", "core") and _field(rows[start - 1], labels, chosen)
        )
        named = {_field(row, labels, chosen) for row in part}
        part = [row for row in facts if goes_on and _field(row, labels, chosen) not in named] + part
        facts = [row for row in part if _is_fact(row[1], labels) and _field(row, labels, chosen) != "member"]
        yield _turned(sheet, part, labels, chosen, rows[start][0])


def _field(row: NumberedRow, labels: int, chosen: Choices) -> str:
    text = single_line(row[1][labels]) if len(row[1]) > labels else ""
    if name := name_of(text, chosen):
        return name.field.name
    return "core" if recognise_vaguely(text, "labels") else ""


def _is_fact(cells: list[Cell], labels: int) -> bool:
    texts = [text for text in map(single_line, cells[labels:]) if text]
    return len(texts) == 2 and bool(single_line(cells[labels])) and any(fact.name != "core" for fact in facts_in(texts))


def _label_column(top: list[TextRow], chosen: Choices) -> int | None:
    if not top or any(is_header(cells, chosen) for _, cells in top):
        return None
    margin = min(next(at for at, cell in enumerate(cells) if cell) for _, cells in top)
    for at in range(margin, margin + 3):
        lines = [
            (name.field, [cell for cell in cells[at + 1 :] if cell])
            for _, cells in top
            if len(cells) > at and (name := name_of(cells[at], chosen))
        ]
        fields = {field for field, values in lines if values}
        has_readings = any(is_measured(field) and re.search(r"\d", "".join(values)) for field, values in lines)
        is_wide = len({field for field, values in lines if len(values) > 1}) > 1
        # Or else these are facts above a table whose headers are not known.
        is_alone = sum(len(cells) > at + 1 and any(cells[at + 1 :]) for _, cells in top) <= 2 * len(lines)
        if len(fields) > 1 and (has_readings or (is_wide and is_alone)):
            return at
    last = [name_of(next(cell for cell in reversed(cells) if cell), chosen) for _, cells in top]
    fields = {name.field for name in last if name and not name.depth}
    if len(fields) > max(2, len(top) / 2):
        raise UnreadableError("The names of the fields run down the right side. Move them to the left.", top[0][0])
    return None


def _split_fact(cells: list[Cell], labels: int) -> list[Cell]:
    """Makes two cells of "Bridge: Alder"."""
    texts = [text for text in map(single_line, cells) if text]
    if len(texts) == 1 and (facts := facts_in(texts)):
        return [*[""] * labels, facts[0].label, facts[0].value]
    return cells


def _starts(rows: list[NumberedRow], labels: int, chosen: Choices) -> list[int]:
    """A further report begins where a bridge, a date, a member or a core is named again."""
    starts, seen = [0], set[str]()
    for at, row in enumerate(rows):
        if (name := _field(row, labels, chosen)) and not is_measured(FIELDS[name]):
            if name in seen:
                starts.append(at)
                seen.clear()
            seen.add(name)
    return starts


def _turned(sheet: Sheet, rows: list[NumberedRow], labels: int, chosen: Choices, start: int) -> Sheet:
    grid: list[list[Cell]] = [[""] * rows[-1][0] for _ in range(max(len(cells) for _, cells in rows))]
    filled = [row for row in rows if any(map(single_line, row[1][labels + 1 :])) or _field(row, labels, chosen)]
    for number, cells in filled:
        for at, cell in enumerate(cells):
            grid[at][number - 1] = cell
    # A fact that is written once, beside its label, holds for every core.
    cores = next((row[1] for row in filled if _field(row, labels, chosen) == "core"), [])
    for number, cells in filled if cores else ():
        if _is_fact(cells, labels):
            first = next(at for at in range(labels + 1, len(cells)) if single_line(cells[at]))
            for at in range(first, len(cores)):
                grid[at][number - 1] = cells[first] if single_line(cores[at]) else ""
    place = Part(sheet.place.file, sheet.place.sheet, start=start, turned=True)
    return Sheet(place, list(enumerate(grid, 1)).__iter__, sheet.delimiter)
