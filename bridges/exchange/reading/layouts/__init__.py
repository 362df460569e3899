"""Finds how a sheet is laid out, so that the rest of the reader sees flat rows under one header."""

from collections.abc import Iterator

from bridges.exchange.reading.header import Header
from bridges.exchange.reading.layouts.folding import folded_sheet
from bridges.exchange.reading.layouts.reports import reports
from bridges.exchange.reading.layouts.turning import upright
from bridges.exchange.reading.layouts.years import with_years
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages
from bridges.exchange.reading.sheet import Sheet


def flat_tables(sheet: Sheet, mapping: Mapping, messages: Messages) -> Iterator[tuple[Sheet, Header]]:
    """One for each report on the sheet. Rows keep the numbers, and columns the letters, that they were typed at."""
    for part in upright(sheet, mapping, messages):
        for report, header in reports(part, mapping, messages):
            yield folded_sheet(with_years(report, header, messages), header, mapping, messages), header
