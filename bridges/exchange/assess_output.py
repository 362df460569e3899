"""How `spanlife assess` prints its results."""

import datetime
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TextIO

from bridges.exchange import terminal
from bridges.reports import figures
from plugins import Headline, Method, Result
from plugins.result import need

_NUMBER_COLUMNS = ("β", "Target", "Pf")


@dataclass(frozen=True)
class Assessed:
    code: str
    name: str
    year_built: int | None
    date: datetime.date
    year: int
    method: Method
    result: Result

    def identity(self) -> dict[str, Any]:
        return {
            "bridge": self.name,
            "bridge_code": self.code,
            "inspection_date": self.date.isoformat(),
            "year": self.year,
            "method": self.method.slug,
            "method_version": self.method.version,
        }


def _ranked(results: list[Assessed]) -> list[list[Assessed]]:
    """For each bridge, worst first: each method's newest result, those that decide before the others."""
    newest: dict[str, dict[str, Assessed]] = defaultdict(dict)
    for one in results:
        newest[one.code][one.method.slug] = one
    bridges = [sorted(own.values(), key=_order) for own in newest.values()]
    return sorted(bridges, key=lambda current: _order(current[0]))


def _order(one: Assessed) -> tuple[Any, ...]:
    return one.result.weight != "decides", need(one.result)


def write_json(results: list[Assessed], out: TextIO) -> None:
    objects = [one.identity() | one.result.model_dump(mode="json") for one in results]
    terminal.write_json(objects, out)


def write_csv(results: list[Assessed], out: TextIO) -> None:
    names = ("bridge", "bridge_code", "inspection_date", "year", "method", "method_version")
    columns = (*names, *Headline.model_fields, "governing", "warnings")
    rows = (
        (
            *one.identity().values(),
            *one.result.headline().values(),
            one.result.governing,
            " ".join(warning.message for warning in one.result.warnings),
        )
        for one in results
    )
    terminal.write_csv(columns, rows, out)


def write_table(results: list[Assessed], out: TextIO) -> None:
    if not results:
        return
    ranked = _ranked(results)
    rows: list[tuple[str, ...]] = [
        ("", "Bridge", "Inspected", "Method", "For", "Rating", "Limit state", *_NUMBER_COLUMNS, "Limit reached")
    ]
    for rank, current in enumerate(ranked, 1):
        rows += [_row(one, rank if one is current[0] else None) for one in current]
    lines = terminal.table(rows, right=("", *_NUMBER_COLUMNS))
    lines += ["", "The verdict that ranks each bridge:"]
    for rank, current in enumerate(ranked, 1):
        worst = current[0]
        lines += terminal.wrapped(f"{rank:>3}. {_title(worst)} ({worst.method.slug}): {worst.result.verdict}")
        if codes := dict.fromkeys(warning.code for warning in worst.result.warnings):
            lines += terminal.wrapped(f"     Warnings: {', '.join(codes)}.")
    earlier = len(results) - sum(map(len, ranked))
    rest = f", and {earlier:,} more from earlier inspections" if earlier else ""
    lines += ["", f"--format json or csv gives every verdict and warning in full{rest}."]
    lines.append("These are the methods' own figures. `spanlife advise` weighs them into one action for each bridge.")
    terminal.write_lines(lines, out)


def _title(one: Assessed) -> str:
    return terminal.bridge_title(one.name, one.code)


def _row(one: Assessed, rank: int | None) -> tuple[str, ...]:
    result = one.result
    return (
        str(rank or ""),
        _title(one) if rank else "",
        one.date.isoformat(),
        one.method.slug + ("" if result.weight == "decides" else f" ({result.weight})"),
        str(one.year),
        figures.rating_label(result.rating),
        result.limit_state,
        figures.beta(result.beta),
        figures.beta(result.target_beta),
        figures.probability(result.pf),
        figures.limit(result.limit_age, one.year_built),
    )


FORMATS: dict[str, Callable[[list[Assessed], TextIO], None]] = {
    "table": write_table,
    "json": write_json,
    "csv": write_csv,
}
