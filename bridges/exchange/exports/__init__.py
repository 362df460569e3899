"""Records and results as CSV, xlsx and GeoJSON. Everything streams, so memory does not grow with the stock."""

from bridges.exchange.csv_text import csv_chunks
from bridges.exchange.exports.geojson import geojson_chunks
from bridges.exchange.exports.responses import FORMATS, csv_response, geojson_response, response, xlsx_response
from bridges.exchange.exports.rows import NAMES, Table, permissions, results, tables
from bridges.exchange.exports.xlsx import write_xlsx

__all__ = [
    "FORMATS",
    "NAMES",
    "Table",
    "csv_chunks",
    "csv_response",
    "geojson_chunks",
    "geojson_response",
    "permissions",
    "response",
    "results",
    "tables",
    "write_xlsx",
    "xlsx_response",
]
