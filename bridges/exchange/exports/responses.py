"""Exports as downloads."""

import tempfile
from collections.abc import Iterable
from itertools import chain

from django.db.models import QuerySet
from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from bridges.exchange.csv_text import csv_chunks
from bridges.exchange.exports import advice
from bridges.exchange.exports.geojson import geojson_chunks
from bridges.exchange.exports.json_text import json_chunks
from bridges.exchange.exports.rows import Table, joined, tables
from bridges.exchange.exports.xlsx import write_xlsx
from bridges.inventory.models import Bridge

FORMATS = ("csv", "xlsx", "geojson")
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def response(name: str, format: str, of: QuerySet[Bridge]) -> StreamingHttpResponse:
    """GeoJSON is always of the bridges themselves, and JSON of their advice."""
    if format == "json":
        return _download(json_chunks(advice.objects(of)), "application/json", _filename("advice", "json"))
    if format == "geojson":
        return geojson_response(of)
    parts = tables(name, of)
    return xlsx_response(*parts, name=name) if format == "xlsx" else csv_response(joined(name, parts))


def csv_response(table: Table, bom: bool = True) -> StreamingHttpResponse:
    """Without the byte-order mark, Excel garbles every letter outside ASCII."""
    chunks = chain(["\ufeff"] if bom else [], csv_chunks(table.columns, table.rows))
    return _download(chunks, "text/csv; charset=utf-8", _filename(table.name, "csv"))


def geojson_response(bridges: QuerySet[Bridge]) -> StreamingHttpResponse:
    return _download(geojson_chunks(bridges), "application/geo+json", _filename("bridges", "geojson"))


def xlsx_response(*parts: Table, name: str = "") -> StreamingHttpResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    write_xlsx(parts, file)
    file.seek(0)
    filename = _filename(name or parts[0].name, "xlsx")
    return FileResponse(file, as_attachment=True, filename=filename, content_type=XLSX_TYPE)


def _filename(name: str, extension: str) -> str:
    return f"spanlife-{name}-{timezone.localdate()}.{extension}"


def _download(chunks: Iterable[str], content_type: str, filename: str) -> StreamingHttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, filename)}
    return StreamingHttpResponse(chunks, content_type=content_type, headers=headers)
