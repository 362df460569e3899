"""Completes the works in a file from the catalogue, and checks them against their bridge."""

from collections.abc import Mapping, Sequence
from typing import Any

from bridges.exchange.reading.messages import Messages
from bridges.exchange.reading.records import Bridge, Record
from bridges.exchange.reading.words import tidy
from bridges.inventory import catalogue, kinds, work_rules
from bridges.inventory.catalogue import Entry
from bridges.inventory.rules import Problems


def complete_works(
    bridge: Bridge,
    year_built: int | None,
    entries: Sequence[Entry],
    messages: Messages,
    stored: Sequence[Mapping[str, Any]] = (),
) -> None:
    """A work that is stored already keeps its own figures, whatever the catalogue says now."""
    rows = {(row["date"], catalogue.plain(row["treatment"]), row["member"]): row for row in stored}
    completed: dict[tuple[Any, ...], Record] = {}
    for (date, written, member), work in bridge.keyed.get(kinds.WORK, {}).items():
        entry = catalogue.find(entries, written)
        name = entry.name if entry else written
        row = rows.get((date, catalogue.plain(written), member)) or rows.get((date, catalogue.plain(name), member), {})
        name = tidy(row["treatment"]) if row else name
        _fill(work, name, row, entries)
        problems = _problems({**row, **work.recorded, "date": date, "treatment": name}, year_built, entries)
        if (first := completed.setdefault((date, name, member), work)) is not work:
            problems["treatment"] = f"{first.place} has the same work, with its treatment written in another way."
        for field, problem in problems.items():
            messages.error(work.sheet.at(work.row, kinds.WORK.column(field)), "value", problem)
    if completed:
        bridge.keyed[kinds.WORK] = completed
    for problem in work_rules.built_too_late(year_built, min((row["date"] for row in stored), default=None)).values():
        messages.error(bridge.sheet.at(bridge.row, "year_built"), "value", problem)


def _fill(work: Record, name: str, row: Mapping[str, Any], entries: Sequence[Entry]) -> None:
    values = work.values
    if row:
        needed = ("effect", "currency", *catalogue.needed_figures(values.get("effect") or row["effect"]))
        work.values = values = {key: value for key, value in values.items() if value is not None or key not in needed}
    else:
        values |= catalogue.copied_figures(entries, values | {"treatment": name})
    if values.get("currency"):
        values["currency"] = values["currency"].upper()
    elif values.get("cost") is not None and not row.get("currency"):
        values["currency"] = catalogue.currency_of(entries)


def _problems(values: Mapping[str, Any], year_built: int | None, entries: Sequence[Entry]) -> Problems:
    if not values.get("effect"):
        return {"treatment": catalogue.unknown_treatment(entries, values["treatment"])}
    return (
        kinds.WORK.problems(values) | work_rules.lacking_figures(values) | work_rules.date_problems(values, year_built)
    )
