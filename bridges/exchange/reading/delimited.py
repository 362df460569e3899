"""CSV, TSV and their kin."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from bridges.exchange.reading import limits, nbi
from bridges.exchange.reading.controls import holds_controls, report_controls
from bridges.exchange.reading.fields import recognise
from bridges.exchange.reading.messages import Messages, Place, UnreadableError
from bridges.exchange.reading.sheet import NumberedRow, Sheet

_LINE_END = re.compile(r"\r\n?|\n")
_DELIMITERS = ",;\t|"


def delimited_sheet(text: str, place: Place, messages: Messages) -> Sheet:
    text = text.rstrip("\x1a")
    if text.startswith("```"):  # pasted from Markdown, whose closing fence is no record
        text = text.rstrip().removesuffix("```")
    if re.match(r"\s*(<(!doctype|html|\?xml|table)|\{\s*\"|\[\s*\{|\{\\rtf)", text[:200], re.IGNORECASE):
        raise UnreadableError("This is a web page, XML, JSON or a document, not a table. Save it as xlsx or CSV.")
    if max(text.count("\n"), text.count("\r")) > limits.MAX_ROWS + 100:
        raise UnreadableError(f"The file has more than the limit of {limits.MAX_ROWS:,} rows. Split it.")
    sheet = _split(text, place, messages)
    if holds_controls(text):
        report_controls(sheet.rows(), place, messages)
    return sheet


def _split(text: str, place: Place, messages: Messages) -> Sheet:
    first = next(_lines(text), "")
    if nbi.is_header(first.split(",")):
        return Sheet(place, lambda: nbi.split_lines(_lines(text)), ",")
    delimiter = _find_delimiter(text)
    if '"' not in text and max(map(len, _lines(text)), default=0) < limits.MAX_COLUMNS:
        # None of the faults below can occur, and a sheet is read three times.
        split = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
        return Sheet(place, lambda: enumerate(split(_lines(text)), 1), delimiter)  # type: ignore[arg-type]
    doubted: set[int] = set()

    def rows() -> Iterator[NumberedRow]:
        reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        number = lines_read = 0
        try:
            for number, cells in enumerate(reader, 1):
                if len(cells) > limits.MAX_COLUMNS:
                    raise UnreadableError(f"The row has more than the limit of {limits.MAX_COLUMNS:,} columns.", number)
                if reader.line_num > lines_read + 1 and number not in doubted and _holds_rows(cells, delimiter):
                    doubted.add(number)
                    advice = "A quoted cell runs over lines that look like rows. Check for a stray quotation mark."
                    messages.warn(place.at(number), "quotes", advice)
                lines_read = reader.line_num
                yield number, cells  # type: ignore[misc]
        except csv.Error:
            cause = "A quotation mark here is never closed, or has text after it, or the cell is far too long."
            raise UnreadableError(
                f"{cause} Correct it, or save the file again from a spreadsheet.", number + 1
            ) from None

    return Sheet(place, rows, delimiter)


def _lines(text: str) -> Iterator[str]:
    return chain.from_iterable(_blocks_of_lines(text))


def _blocks_of_lines(text: str) -> Iterator[list[str]]:
    start = lines_read = 0
    while start < len(text):
        end = found.end() if (found := _LINE_END.search(text, start + 2**16)) else len(text)
        lines = io.StringIO(text[start : min(end, start + 2**21)], newline="").readlines()
        if len(lines[-1]) > 1_000_000:
            raise UnreadableError("The line is far too long to be a row of a table.", lines_read + len(lines))
        yield lines
        start, lines_read = end, lines_read + len(lines)


def _holds_rows(cells: list[str], delimiter: str) -> bool:
    return any(cell.count(delimiter) >= max(2, len(cells) - 1) and re.search("[\r\n]", cell) for cell in cells)


def _find_delimiter(text: str) -> str:
    """The one that yields the most known headers, and failing that the most rows of equal width."""
    if declared := re.match(r'"?sep=([^\r\n"])"?[\r\n]', text):
        return declared[1]
    start = [line[:20_000] for line in islice(_lines(text), 50)]

    def merit(delimiter: str) -> tuple[int, int, int]:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(row for row in csv.reader(start, delimiter=delimiter) if len(row) > 1)
        widths = [len(row) for row in rows]
        known = max((sum(recognise(cell) is not None for cell in row[:100]) for row in rows), default=0)
        return (known, *max(((widths.count(width), width) for width in widths), default=(0, 0)))

    return max(_DELIMITERS, key=merit)
