"""Writes tables as other programs do, with libraries that the reader does not use."""

import csv
import datetime
import io

from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.reader import check_bridge, read
from bridges.exchange.reading.snapshots import snapshots
from bridges.exchange.reading.sources import Source
from testbed.files import SAMPLES


def sample_rows(name):
    with (SAMPLES / name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def as_text(rows, delimiter=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **dialect).writerows(rows)
    return text.getvalue()


def as_xlsx(sheets, adjust=lambda workbook: None):
    import openpyxl

    workbook, file = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    adjust(workbook)
    workbook.save(file)
    return file.getvalue()


def as_xls(sheets, adjust=lambda workbook: None):
    import xlwt

    workbook, file = xlwt.Workbook(), io.BytesIO()
    dated, plain = xlwt.easyxf(num_format_str="DD/MM/YYYY"), xlwt.XFStyle()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name, cell_overwrite_ok=True)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell, dated if isinstance(cell, datetime.date) else plain)
    adjust(workbook)
    workbook.save(file)
    return file.getvalue()


def as_ods(sheets):
    """A cell may be a dict of its attributes, or a number and the text that it shows."""
    from odf import opendocument, table, text

    def element(cell):
        if isinstance(cell, dict):
            return table.TableCell(**cell)
        if isinstance(cell, tuple):
            made = table.TableCell(valuetype="float", value=cell[0])
            made.addElement(text.P(text=cell[1]))
            return made
        if isinstance(cell, datetime.date):
            return table.TableCell(valuetype="date", datevalue=cell.isoformat())
        if not isinstance(cell, str):
            return table.TableCell(valuetype="float", value=cell)
        made = table.TableCell(valuetype="string") if cell else table.TableCell()
        made.addElement(text.P(text=cell))
        return made

    document, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        document.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(element(cell))
    document.write(file)
    return file.getvalue()


def saved(folder, *contents):
    """Each content, text or bytes, as a file whose name says nothing of its format."""
    sources = []
    for number, content in enumerate(contents, 1):
        path = folder / f"file{number}.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        sources.append(Source(path.name, path))
    return sources


def read_files(sources, **mapping):
    reading = read(sources, Mapping(**mapping))
    for bridge in reading.bridges.values():
        check_bridge(bridge, bridge.values, None, reading.messages)
    return reading


def snapshots_of(reading):
    assert not reading.messages.errors, reading.messages.lines()
    return {code: list(snapshots(bridge)) for code, bridge in reading.bridges.items()}


def codes(messages):
    return [message.code for message in messages]
