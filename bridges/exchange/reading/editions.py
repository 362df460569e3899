"""Makes one history of several editions of an inventory, in whatever order they come.

A row with an `inventory_date` states the bridge's facts as of that day. The newest statement of each fact holds.
"""

import datetime
from collections.abc import Mapping
from typing import Any

from bridges.exchange.reading.messages import Messages, counted, quoted
from bridges.exchange.reading.records import Bridge, Record
from bridges.exchange.reading.table import Row, Table
from bridges.inventory import kinds, ratings

Values = Mapping[str, Any]
_POSITION = ("latitude", "longitude")


def add_edition(bridge: Bridge, edition: datetime.date, row: Row, fields: list[tuple[str, str]], table: Table) -> None:
    """Also takes from the row an inspection date that cannot be one."""
    values, messages = row.values, table.messages
    date = values.get("inspection_date")
    if date and (problem := table.date_problem(date)):
        messages.warn(table.place(row.number, "inspection_date"), "left-out", f"{problem} Its ratings have no date.")
        date = values["inspection_date"] = None
    is_only_a_year = date == edition and (edition.month, edition.day) == (1, 1)
    if edition not in bridge.editions:
        facts = bridge.editions[edition] = {attribute: values[name] for name, attribute in fields}
        if values.get("bridge_code") and values.get("bridge"):
            facts["name"] = values["bridge"]
        built = facts.get("year_built")
        if date and built and built > date.year:
            place = table.place(row.number, "year_built")
            text = f"The year built, {built}, comes after this row's inspection of {date.year}"
            if is_only_a_year or built > edition.year + 1:
                facts.update({name: None for name in ("year_built", "year_rebuilt") if facts.get(name) == built})
                messages.warn(place, "future-year", f"{text}, and is left out.")
            else:
                values["inspection_date"] = None
                messages.warn(place, "before-built", f"{text}, so its ratings have no date.")
    if is_only_a_year and not ratings.given(values) and not table.has("inspector"):
        values["inspection_date"] = None


def merge_editions(bridge: Bridge, messages: Messages) -> None:
    """What a row without an inventory date states comes before all editions."""
    for record in (bridge, *bridge.inspections.values()):
        for _, values in sorted(record.editions.items(), reverse=True):
            for name, value in values.items():
                if record.values.get(name) is None:
                    record.values[name] = value
    if bridge.editions:
        _join_months(bridge, {})
        _settle_years(bridge, {}, None, messages)
    if bridge.is_whole or not bridge.values.keys() & kinds.RATINGS.keys():
        return
    dated = ratings.newest((date, one.values) for date, one in bridge.inspections.items())
    for name, (date, value) in dated.items():
        if (own := bridge.values.pop(name, None)) not in (None, value):
            text = f"The {kinds.BRIDGE.label(name)} {quoted(own)} has no date, so that of {date} takes its place."
            messages.warn(bridge.place, "superseded", text)


def meet_stored(bridge: Bridge, row: Values, inspections: Mapping[datetime.date, Values], messages: Messages) -> None:
    """Takes out of what was read all that must not overwrite the stored bridge and its inspections."""
    is_older = bool(bridge.editions) and max(bridge.editions) < (row["inventory_date"] or datetime.date.min)
    if bridge.editions:
        _join_months(bridge, inspections)
    for date in bridge.inspections.keys() & inspections.keys():
        read, stored = bridge.inspections[date], inspections[date]
        # An inventory repeats a bridge's last inspection until there is another.
        stated = (date < max(inspections) and stored["inventory_date"]) or row["inventory_date"]
        if read.editions and stated and max(read.editions) < stated:
            _fill_only(read, stored)
        if stored["approved_by_id"] or stored["lapse"]:
            _spare_approved(bridge, read, stored, row, messages)
        elif read.editions and ratings.given(read.values).items() - ratings.given(stored).items():
            read.values["inventory_date"] = max(filter(None, (*read.editions, stored["inventory_date"])))
    if is_older:
        _fill_only(bridge, row)
    if bridge.editions:
        _settle_years(bridge, row, min(inspections, default=None), messages)


def _fill_only(record: Record, stored: Values) -> None:
    record.values = {name: value for name, value in record.recorded.items() if stored[name] in (None, "")}


def _spare_approved(bridge: Bridge, read: Record, stored: Values, row: Values, messages: Messages) -> None:
    for name, value in ratings.given(read.values).items():
        if stored[name] in (None, "") and value == row[name]:
            del read.values[name]  # the file that gave the bridge this rating, before inspections held any
        elif bridge.editions and value != stored[name]:
            del read.values[name]
            text = f"The inspection of {stored['date']} is approved, so its {kinds.INSPECTION.label(name)} stays."
            messages.warn(read.place, "kept", text)


def _join_months(bridge: Bridge, stored: Mapping[datetime.date, Values]) -> None:
    """One format gives an inspection's day, and another only its month, which is read as the first."""
    if not stored and all(date.day == 1 for date in bridge.inspections):
        return
    for date, read in list(bridge.inspections.items()):
        if date in stored or read.cores or read.keyed:
            continue
        others = {day: one.values for day, one in bridge.inspections.items() if day.day > 1} if date.day == 1 else {}
        for day, values in (*stored.items(), *others.items()):
            is_same_month = (day.year, day.month) == (date.year, date.month) and 1 in (day.day, date.day)
            if is_same_month and ratings.given(values) == ratings.given(read.values):
                bridge.inspections.setdefault(day, bridge.inspections.pop(date))
                break


def _settle_years(bridge: Bridge, row: Values, first_stored: datetime.date | None, messages: Messages) -> None:
    values = bridge.values
    if (values.get("latitude") is None) != (values.get("longitude") is None):
        values.update(dict.fromkeys(_POSITION))
        messages.warn(bridge.place, "position", "Half a position is left out.")
    built = values.get("year_built") or row.get("year_built")
    first = min(filter(None, (first_stored, *bridge.inspections)), default=None)
    if built and first and built > first.year:
        stated = [one.get("year_built") for _, one in sorted(bridge.editions.items(), reverse=True)]
        earlier = next((year for year in (row.get("year_built"), *stated) if year and year <= first.year), None)
        if earlier or (first_stored and first_stored.year < built):
            _record_replacement(bridge, row, earlier, built, messages)
            built = earlier
        else:
            early = [date for date in bridge.inspections if date.year < built]
            bridge.inspections = {date: one for date, one in bridge.inspections.items() if date not in early}
            text = f"Left out: {counted(len(early), 'inspection')} from before the year built, {built}."
            messages.warn(bridge.place, "before-built", text)
    rebuilt = values.get("year_rebuilt") or row.get("year_rebuilt")
    if built and rebuilt and rebuilt <= built:
        # Some inventories repeat the year built for a bridge that never was rebuilt.
        values.pop("year_rebuilt", None)
        if row.get("year_rebuilt") and row["year_rebuilt"] <= built != row["year_built"]:
            bridge.erased = ("year_rebuilt",)


def _record_replacement(bridge: Bridge, row: Values, built: int | None, replaced: int, messages: Messages) -> None:
    """A new structure under the old number. The old one's ratings stay, and the work starts the age again."""
    bridge.values["year_built"] = built
    bridge.values["year_rebuilt"] = max(replaced, bridge.values.get("year_rebuilt") or 0, row.get("year_rebuilt") or 0)
    key = kinds.WORK.key_of({"date": datetime.date(replaced, 1, 1), "treatment": "replacement"})
    bridge.keyed.setdefault(kinds.WORK, {}).setdefault(key, Record(bridge.sheet, bridge.row, {}))
    text = f"{bridge.name} was rated before its year built, {replaced}. It is taken as replaced in that year."
    messages.warn(bridge.place, "replaced", text)
