"""Looks through a workbook before it is loaded, for what the loader would hide or choke on.

The loader lays each sheet out as a full grid, so one far-off cell could exhaust memory. It also shows an error
as an empty cell, 0.4% as 0.004, and 1.2 cm as 1.2.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from bridges.exchange.reading import limits
from bridges.exchange.reading.formats import PERCENT, Format, format_shown, read_format
from bridges.exchange.reading.messages import UnreadableError
from bridges.exchange.reading.sheet import ERROR, NOT_CALCULATED

Position = tuple[int, int]

_ROW_OR_CELL = re.compile(
    rb"<(?:[\w.-]+:)?(row|c)(\s[^>]*|/)?>(<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</[^>]*>)(?:<(?:\w+:)?v>[^<])?)?"
)
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_ROW_END = re.compile(rb".*</(?:\w+:)?row>", re.DOTALL)


@dataclass
class Survey:
    """Positions are (row, column), from 0."""

    cells: int = 0
    faults: dict[Position, str] = field(default_factory=dict)
    formats: dict[Position, Format] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)


def survey(data: bytes) -> dict[str, Survey]:
    """By sheet name."""
    sheets = _survey_archive(ZipFile(io.BytesIO(data))) if data.startswith(b"PK") else _survey_xls(data)
    if sum(sheet.cells for sheet in sheets.values()) > limits.MAX_CELLS:
        raise UnreadableError(f"The sheets have more than the limit of {limits.MAX_CELLS:,} cells. Split the workbook.")
    return sheets


def _survey_xls(data: bytes) -> dict[str, Survey]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    formats = {key: read_format(one.format_str or "") for key, one in book.format_map.items()}
    styles = [formats.get(style.format_key) for style in book.xf_list]
    sheets = {}
    for sheet in book.sheets():
        found = sheets[sheet.name] = Survey()
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    found.faults[row, column] = ERROR
                elif kind == xlrd.XL_CELL_NUMBER and (shown := styles[sheet.cell_xf_index(row, column)]):
                    found.formats[row, column] = shown
        found.cells = check_extent(sheet.nrows, sheet.ncols)
    return sheets


def _survey_archive(archive: ZipFile) -> dict[str, Survey]:
    if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_UNPACKED_MB * 2**20:
        raise UnreadableError(f"The workbook unpacks to more than the limit of {limits.MAX_UNPACKED_MB} MB. Split it.")
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        styles = _formats(archive) if "xl/styles.xml" in names else {}
        # The loader finds a part whatever the case of its name.
        parts = {name.lower(): name for name in reversed(names)}
        paths = {name: parts.get(path.lower()) for name, path in _xlsx_sheets(archive)}
        return {name: _xlsx_sheet(archive, path, styles) for name, path in paths.items() if path}
    if "content.xml" in names and "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
        return _OdsSurveyor().run(archive)
    raise UnreadableError("This is an archive or a document, not an xlsx or ods workbook. Save the table as one.")


def check_extent(rows: int, columns: int) -> int:
    """Returns the number of cells."""
    if rows > limits.MAX_ROWS + 100 or columns > limits.MAX_COLUMNS or rows * columns > limits.MAX_CELLS:
        raise UnreadableError(
            f"A sheet reaches row {rows:,} and column {columns:,}. The limits are {limits.MAX_ROWS:,} rows, "
            f"{limits.MAX_COLUMNS:,} columns and {limits.MAX_CELLS:,} cells. Delete stray cells, or split it."
        )
    return rows * columns


def _part(archive: ZipFile, name: str) -> ElementTree.Element:
    if archive.getinfo(name).file_size > 50 * 2**20:
        raise UnreadableError("The workbook's list of sheets or styles is too large. Save the table as CSV.")
    return ElementTree.fromstring(archive.read(name))


def _xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    targets = {link.get("Id"): link.get("Target", "") for link in _part(archive, "xl/_rels/workbook.xml.rels")}
    for sheet in _part(archive, "xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        yield sheet.get("name", ""), posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:]


def _formats(archive: ZipFile) -> dict[bytes, Format]:
    """By the number of the style."""
    styles = _part(archive, "xl/styles.xml")
    formats: dict[str | None, Format | None] = {"9": PERCENT, "10": PERCENT}
    for one in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[one.get("numFmtId")] = read_format(one.get("formatCode", ""))
    cells = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(at).encode(): shown for at, style in enumerate(cells) if (shown := formats.get(style.get("numFmtId")))}


def _whole_rows(archive: ZipFile, path: str) -> Iterator[bytes]:
    with archive.open(path) as part:
        rest = b""
        while chunk := part.read(2**20):
            rest += chunk
            if rows := _ROW_END.match(rest):
                yield rows[0]
                rest = rest[rows.end() :]
            elif len(rest) > 2**24:
                raise UnreadableError("A row of the workbook is too large to be a row of a table.")
        yield rest


def _xlsx_sheet(archive: ZipFile, path: str, formats: dict[bytes, Format]) -> Survey:
    """A row or a cell that does not state its position follows the one before it."""
    found = Survey()
    columns: dict[bytes, int] = {}
    open_row = column = last_row = last_column = -1
    for chunk in _whole_rows(archive, path):
        for tag, attributes, formula in _ROW_OR_CELL.findall(chunk):
            reference = _REFERENCE.search(attributes)
            if tag == b"row":
                open_row, column = int(reference[2]) - 1 if reference else open_row + 1, -1
                continue
            if reference:
                if (letters := reference[1]) not in columns:
                    columns[letters] = sum((code - 64) * 26**at for at, code in enumerate(letters.upper()[::-1])) - 1
                row, column = int(reference[2]) - 1, columns[letters]
            else:
                row, column = open_row, column + 1
            if attributes.endswith(b"/"):
                continue
            if row > last_row:
                last_row = row
            if column > last_column:
                last_column = column
            if b't="e"' in attributes:
                found.faults[row, column] = ERROR
            elif formula.endswith(b">") and b't="str"' not in attributes:
                found.faults[row, column] = NOT_CALCULATED
            elif formats and (style := _STYLE.search(attributes)) and style[1] in formats:
                found.formats[row, column] = formats[style[1]]
        found.cells = check_extent(last_row + 1, last_column + 1)
    return found


class _OdsSurveyor:
    """Rows and cells may each say that they repeat, so positions have to be counted."""

    def __init__(self) -> None:
        self.sheets: dict[str, Survey] = {}
        self.sheet = Survey()
        self.row = self.next_row = self.column = self.width = 0
        self.number: Iterator[Position] | None = None
        self.shown = ""

    def run(self, archive: ZipFile) -> dict[str, Survey]:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        with archive.open("content.xml") as part:
            parser.ParseFile(part)
        return self.sheets

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheet = self.sheets[attributes.get("table:name", "")] = Survey()
            self.next_row = self.width = 0
        elif tag == "table:table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            first = self.column
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "table:formula" in attributes:
                self._note(attributes, first)

    def _text(self, text: str) -> None:
        if self.number and len(self.shown) < 100:
            self.shown += text

    def _end(self, tag: str) -> None:
        if self.number and tag.endswith("table-cell"):
            if shown := format_shown(self.shown.strip()):
                self.sheet.formats |= dict.fromkeys(self.number, shown)
            self.number, self.shown = None, ""

    def _note(self, attributes: dict[str, str], first: int) -> None:
        self.width = max(self.width, self.column)
        self.sheet.cells = check_extent(self.next_row, self.width)
        covered = ((row, column) for row in range(self.row, self.next_row) for column in range(first, self.column))
        if attributes.get("calcext:value-type") == "error":
            self.sheet.faults |= dict.fromkeys(covered, ERROR)
        elif "office:value-type" not in attributes:
            self.sheet.faults |= dict.fromkeys(covered, NOT_CALCULATED)
        elif attributes["office:value-type"] == "percentage":
            self.sheet.formats |= dict.fromkeys(covered, PERCENT)
        elif attributes["office:value-type"] == "float":
            self.number = covered
        if (height := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            self.sheet.merged.append(((self.row, first), (self.row + height - 1, first)))
