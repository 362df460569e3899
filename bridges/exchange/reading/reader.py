"""The one way in for files: the admin, the API, `spanlife import` and `spanlife assess` all call `read`."""

import datetime
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from bridges.exchange.reading import infobridge, limits, nbi
from bridges.exchange.reading.collecting import Collector, SheetCollector
from bridges.exchange.reading.directory import Directory
from bridges.exchange.reading.fields import spell
from bridges.exchange.reading.layouts import flat_tables
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, Place, UnreadableError, quoted
from bridges.exchange.reading.outliers import query_far_readings
from bridges.exchange.reading.records import Bridge
from bridges.exchange.reading.samples import Sample, sample_of
from bridges.exchange.reading.sheet import Sheet, column_letters
from bridges.exchange.reading.sources import Source, sheets_of
from bridges.exchange.reading.table import Table
from bridges.inventory import kinds, rules
from bridges.inventory.limits import too_many

MOST_SAMPLES = 10

Progress = Callable[[float], None]


@dataclass(frozen=True)
class SeenColumn:
    """For the page that maps columns by hand. `meaning` is empty for a column that was not used."""

    title: str
    example: str
    meaning: str
    settled: bool


@dataclass
class Reading:
    bridges: dict[str, Bridge] = field(default_factory=dict)
    messages: Messages = field(default_factory=Messages)
    columns: dict[str, SeenColumn] = field(default_factory=dict)
    row_count: int = 0
    samples: list[Sample] = field(default_factory=list)


def read(
    sources: Sequence[Source],
    mapping: Mapping | None = None,
    directory: Directory | None = None,
    progress: Progress = lambda share: None,
) -> Reading:
    """Never raises for what is in a file: every fault becomes a message."""
    reading = Reading()
    if not 0 < len(sources) <= limits.MAX_FILES:
        reading.messages.error(Place(), "file", f"An import takes from 1 to {limits.MAX_FILES} files.")
        return reading
    tables: list[Table] = []
    contents: dict[bytes, str] = {}
    for at, source in enumerate(sources):
        # Two uploads can share a name, and a sheet is known by its place.
        is_namesake = any(other.name == source.name for other in sources[:at])
        place = Place(f"{source.name} ({at + 1})" if is_namesake else source.name)
        try:
            data = source.read()
            if (first := contents.setdefault(hashlib.sha256(data).digest(), place.file)) != place.file:
                reading.messages.warn(place, "repeated", f"The file is the same as {first}, and was left out.")
            else:
                tables += _tables(data, place, mapping or Mapping(), reading)
        except UnreadableError as error:
            reading.messages.error(place.at(error.row), "file", str(error))
        progress(0.3 * (at + 1) / len(sources))
        if reading.row_count > limits.MAX_ROWS:
            text = f"The files have more than the limit of {limits.MAX_ROWS:,} rows. Import them in parts."
            reading.messages.error(place, "file", text)
            return reading
    collector = Collector(directory or Directory(), reading.messages)
    # Sheets with codes go first, so that a name finds its bridge whatever the order of the files.
    tables.sort(key=lambda table: not table.has("bridge_code"))
    for at, table in enumerate(tables):
        SheetCollector(collector, table).collect()
        progress(0.3 + 0.7 * (at + 1) / len(tables))
    collector.finish()
    reading.samples = [sample_of(table) for table in tables[:MOST_SAMPLES] if table.first_rows]
    reading.bridges = collector.bridges
    if not reading.bridges and not reading.messages.error_count:
        reading.messages.error(Place(), "file", "No row of the files holds a record.")
    return reading


def _tables(data: bytes, place: Place, mapping: Mapping, reading: Reading) -> list[Table]:
    messages, errors_before = reading.messages, reading.messages.error_count
    found = list(_filled_tables(sheets_of(data, mapping.encoding, place, messages), mapping, reading))
    if not found and messages.error_count == errors_before:
        raise UnreadableError("The file has no rows below a header.")
    usable = [table for table in found if {"bridge", "bridge_code"} & table.columns.keys() and not _is_results(table)]
    for table in found:
        here = table.place(table.header.row)
        if table in usable:
            _report_unused(table)
        elif _is_results(table):
            say = messages.warn if usable else messages.error
            say(here, "skipped", "These are exported results. Results are computed, and cannot be imported.")
        elif usable and len(table.columns) - len(table.header.constants) < 2:
            messages.warn(table.place(None), "skipped", "The sheet has no header that is known, and was left out.")
        else:
            headers = ", ".join(quoted(cell) for cell in table.header.cells[:12] if cell)
            text = (
                f"No column names the bridge; the headers are {headers}. Call one “bridge”, map one "
                '(--column "HEADER=bridge"), or name the bridge for the whole file (--value "bridge=NAME").'
            )
            messages.error(here, "no-bridge", text)
    return usable


def _filled_tables(sheets: Iterator[Sheet], mapping: Mapping, reading: Reading) -> Iterator[Table]:
    for sheet in sheets:
        if nbi.is_header(next(sheet.rows(), (0, []))[1]):
            sheet = nbi.translate(sheet, reading.messages)
        elif infobridge.is_header(next(sheet.rows(), (0, []))[1], mapping):
            sheet = infobridge.translate(sheet, reading.messages)
        for flat, header in flat_tables(sheet, mapping, reading.messages):
            table = Table(flat, header, mapping, reading.messages)
            reading.row_count += table.row_count
            _note_columns(table, reading)
            if table.row_count:
                yield table
            if reading.row_count > limits.MAX_ROWS:
                return


def _is_results(table: Table) -> bool:
    return {"method", "method_version", "verdict"} <= set(table.header.cells)


def _note_columns(table: Table, reading: Reading) -> None:
    for column in table.header.columns:
        if column.derived is None and (example := table.examples.get(column.index)):
            meaning = spell(column.field, column.unit) if column.field else ""
            settled = bool(column.unit or not column.field.needs_unit) if column.field else column.mapped
            reading.columns.setdefault(column.title, SeenColumn(column.title, example[:60], meaning, settled))


def _report_unused(table: Table) -> None:
    unused = [
        quoted(column.header) if column.header else f"{column_letters(column.index)} (no header)"
        for column in table.header.columns
        if column.field is None and not column.mapped and column.index in table.examples
    ]
    if unused:
        table.messages.warn(table.place(table.header.row), "unused", f"Columns not used: {', '.join(unused)}.")


def check_size(bridge: Bridge, counts: dict[str, int], messages: Messages) -> None:
    """`counts` are what the bridge would come to have, by the name of the kind."""
    for kind, count in counts.items():
        if refusal := too_many(kind, count):
            messages.error(bridge.place, "value", refusal)


def check_bridge(
    bridge: Bridge,
    values: dict[str, object],
    first_stored: datetime.date | None,
    messages: Messages,
) -> None:
    """What depends on several columns or rows. `values` is the bridge as it will be, stored values included."""
    for name, problem in (rules.bridge_problems(values, first_stored) | kinds.BRIDGE.problems(values)).items():
        messages.error(bridge.sheet.at(bridge.row, kinds.BRIDGE.column(name)), "value", problem)
    if bridge.values.get("latitude") == 0 and bridge.values.get("longitude") == 0:
        messages.warn(bridge.place, "implausible", "The position 0, 0 is in the ocean. Leave it empty if unknown.")
    for member in bridge.members.values():
        for name, problem in rules.member_problems(member.values).items():
            messages.error(member.sheet.at(member.row, name), "value", problem)
    built = year if isinstance(year := values.get("year_built"), int) else None
    # If the first and the last date can be, so can all between.
    ends = {min(bridge.inspections), max(bridge.inspections)} if bridge.inspections else ()
    has_wrong_dates = any(rules.inspection_problems({"date": date}, built) for date in ends)
    for date, inspection in bridge.inspections.items():
        if inspection.cores:
            query_far_readings(inspection.cores, messages)
        for problem in rules.inspection_problems({"date": date}, built).values() if has_wrong_dates else ():
            messages.error(inspection.sheet.at(inspection.row, "inspection_date"), "value", problem)
