"""Ditto marks."""

from collections.abc import Iterator
from dataclasses import replace

from bridges.exchange.reading.header import Header
from bridges.exchange.reading.messages import Messages, counted, quoted
from bridges.exchange.reading.sheet import Cell, NumberedRow, Sheet
from bridges.exchange.reading.words import is_ditto, is_summary, is_summary_label


def without_dittos(sheet: Sheet, header: Header, messages: Messages) -> Sheet:
    """Each mark becomes the last cell written above it, summaries aside."""
    used = {one.index: one for column in header.columns if column.field for one in (column, *column.parts)}
    marks: list[tuple[int, int]] = []

    def rows() -> Iterator[NumberedRow]:
        above: dict[int, Cell] = {}
        for number, typed in sheet.rows():
            cells = list(typed)
            if number > header.last_row:
                for at in (
                    at for at in used if at < len(cells) and isinstance(cells[at], str) and is_ditto(str(cells[at]))
                ):
                    if at not in above:
                        text = f"{quoted(cells[at])} repeats the cell above, but there is none. Write the value."
                        messages.error(sheet.place.at(number, str(used[at])), "ditto", text)
                    marks.append((number, at))
                    cells[at] = above.get(at, "")
                texts = [cell.strip() for cell in cells if isinstance(cell, str) and cell]
                if not any(is_summary(text) or is_summary_label(text) for text in texts):
                    above |= {at: cell for at, cell in enumerate(cells) if cell != ""}
            yield number, cells

    filled = list(rows())
    if marks:
        text = f"Read as the cell above: {counted(len(marks), 'ditto mark')}, of which this is the first."
        messages.warn(sheet.place.at(marks[0][0], str(used[marks[0][1]])), "filled", text)
    return replace(sheet, rows=filled.__iter__)
