"""Records, results and advice as files. All stream, so memory does not grow with the stock."""

from bridges.exchange.csv_text import csv_chunks
from bridges.exchange.exports.geojson import geojson_chunks
from bridges.exchange.exports.json_text import json_chunks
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
    "json_chunks",
    "permissions",
    "response",
    "results",
    "tables",
    "write_xlsx",
    "xlsx_response",
]
