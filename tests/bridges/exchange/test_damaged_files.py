"""Files that would exhaust memory, or lose characters unseen."""

import io
import zipfile
from unittest import mock

import pytest

from bridges.exchange.reading import workbooks
from bridges.exchange.reading.sheet import ERROR
from bridges.exchange.reading.survey import survey
from tests.support.spreadsheets import as_xls, as_xlsx, codes

ONE = "<c><v>1</v></c>"


def with_rows(rows, part="xl/worksheets/sheet1.xml"):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(as_xlsx({"S": [[1]]}))) as source, zipfile.ZipFile(file, "w") as target:
        for name in set(source.namelist()) - {"xl/worksheets/sheet1.xml"}:
            target.writestr(name, source.read(name))
        target.writestr(part, f"<worksheet><sheetData>{rows}</sheetData></worksheet>")
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        with_rows(f'<row>{ONE}</row><row r="90000">{ONE * 1000}</row>'),
        with_rows(f"<row>{ONE}</row>{'<row/>' * 89998}<row>{'<c/>' * 999}{ONE}</row>"),
        with_rows(f"<row r='90000'><c r='ALK90000'/>{ONE}</row>"),
        with_rows('<row><c\nr = "ALL90000"><v>1</v></c></row>'),
        with_rows('<row><c r="ALL90000"><v>1</v></c></row>', part="xl/worksheets/Sheet1.xml"),
    ],
    ids=["no references", "empty rows and cells", "after a reference", "spaced", "name in capitals"],
)
def test_a_vast_sheet_is_refused_before_it_is_loaded(read, content):
    with mock.patch.object(workbooks, "CalamineWorkbook") as loader:
        errors = read(content).messages.errors
    assert not loader.from_filelike.called
    assert "reaches row 90,000 and column 1,000" in errors[0].text


def test_cells_without_references_are_placed_by_counting():
    rows = f'<row/><row>{ONE}<c/><c t="e"><v>#N/A</v></c></row><row r="7"><c t="e"><v>#N/A</v></c></row>'
    assert survey(with_rows(rows))["S"].faults == {(1, 2): ERROR, (6, 0): ERROR}


@pytest.mark.parametrize(
    "content",
    [
        "bridge,year_built\nMill\0Lane,1960\n",
        "bridge,year_built\nMill Lane,19\x0060\n",
        as_xls({"S": [["bridge", "year_built"], ["Mill\0Lane", 1960]]}),
    ],
    ids=["name", "number", "workbook"],
)
def test_a_nul_is_refused_with_its_place(read, content):
    (error,) = read(content).messages.errors
    assert error.place.row == 2 and "NUL" in error.text


def test_another_control_character_is_left_out_with_a_warning(read):
    reading = read("bridge,year_built\nMill\x07Lane,1960\n\x1b[1mBold\x1b[0m,1970\n")
    assert list(reading.bridges) == ["MillLane", "Bold"] and codes(reading.messages.warnings) == ["control"]
