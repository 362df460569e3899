"""`spanlife advise`: files in, one action for each bridge out, nothing stored. No Django."""

import argparse
import datetime
import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TextIO

from bridges import cores
from bridges.assessments.advice import Advice, advise
from bridges.assessments.due_dates import DEFAULT_INSPECTION_INTERVAL_MONTHS, first_due, next_inspection
from bridges.assessments.opinions import Opinion
from bridges.assessments.undated import undated_opinions
from bridges.assessments.unstored import Calls, Run, standing_results
from bridges.assessments.years import mere_history
from bridges.exchange import advice_rows, offline, parallel, terminal
from bridges.exchange.offline import Subject
from bridges.exchange.options import add_reading_arguments
from bridges.exchange.reading.records import Bridge
from bridges.reports.figures import rating_label

MOST_CONCERNS_SHOWN = 3


@dataclass(frozen=True)
class Advised:
    """`failures` name the runs that gave no figures, without which the advice may be too good."""

    name: str
    code: str
    advice: Advice
    failures: tuple[str, ...]
    traffic_status: str = ""
    opinions: tuple[Opinion, ...] = ()


def main(argv: Sequence[str]) -> int:
    """Returns 1 if the files have errors or a run failed; 2 for wrong flags."""
    options = _parser().parse_args(argv)
    try:
        bridges, runs = offline.prepare(options)
    except offline.RefusedError as refusal:
        return refusal.status
    advised = advise_on_all(bridges, runs, options.year, options.workers)
    advised.sort(key=lambda one: (one.advice.need, one.name, one.code))
    FORMATS[options.format](advised, sys.stdout)
    return 1 if any(one.failures for one in advised) else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spanlife advise", description="Give one action for each bridge in some files, worst first; store nothing."
    )
    add_reading_arguments(parser)
    offline.add_parameter_arguments(parser)
    parser.add_argument("--year", type=offline.year, default=datetime.date.today().year, help="by default this year")
    parser.add_argument("--format", choices=FORMATS, default="table")
    cores.add_workers_argument(parser)
    return parser


def advise_on_all(bridges: Sequence[Bridge], runs: offline.Runs, year: int, workers: int | None) -> list[Advised]:
    """The advice that an installation would give in that year, had it imported the bridges."""
    return parallel.each_bridge(partial(_advise, runs, year), bridges, Subject.of, workers)


def _advise(runs: Sequence[Run], year: int, bridge: Subject) -> Advised:
    snapshots = list(bridge.snapshots_until(year))
    opinions, advised_years = [], []
    failures: list[str] = []
    calls = Calls(offline.check_job, offline.run_job)
    unasked = mere_history(one.inspection for one in snapshots)
    assessed = [one for one in snapshots if one.inspection.date not in unasked]
    for run in runs:
        for place, (snapshot, result) in enumerate(standing_results(run, assessed, year, calls, failures)):
            opinions.append(run.opinion(snapshot, result))
            advised_years += [] if place else [first_due(result, "inspection")]
    opinions += _undated(bridge, runs)
    for failure in failures:
        offline.say(f"{bridge.name}, {failure}")
    months = bridge.values.get("inspection_interval_months") or DEFAULT_INSPECTION_INTERVAL_MONTHS
    due = next_inspection(snapshots[-1].inspection.date, months, advised_years).year if snapshots else None
    traffic = bridge.values.get("traffic_status") or ""
    advice = advise(opinions, year, due, bridge.history)
    return Advised(bridge.name, bridge.code, advice, tuple(failures), traffic, tuple(opinions))


def _undated(bridge: Subject, runs: Sequence[Run]) -> list[Opinion]:
    if not (undated := bridge.undated_ratings):
        return []
    parameters = {run.method.slug: json.loads(run.parameters_json) for run in runs}
    today = datetime.date.today()
    return undated_opinions(undated, today, lambda slug: parameters.get(slug, {}))


def write_json(advised: Sequence[Advised], out: TextIO) -> None:
    objects = (advice_rows.as_json(one.name, one.code, one.advice) | {"failed": bool(one.failures)} for one in advised)
    terminal.write_json(objects, out)


def write_csv(advised: Sequence[Advised], out: TextIO) -> None:
    rows = ((*advice_rows.as_row(one.name, one.code, one.advice), bool(one.failures)) for one in advised)
    terminal.write_csv((*advice_rows.COLUMNS, "failed"), rows, out)


def write_table(advised: Sequence[Advised], out: TextIO) -> None:
    rows = [("", "Bridge", "Action", "Year", "Rating"), *(_row(rank, one) for rank, one in enumerate(advised, 1))]
    head, rule, *lines = terminal.table(rows, right=[""])
    text = [head, rule]
    for line, one in zip(lines, advised, strict=True):
        others = [f"Also: {point.sentence}" for point in one.advice.concerns[1:]]
        if len(others) > MOST_CONCERNS_SHOWN:
            others[MOST_CONCERNS_SHOWN:] = [f"And {len(others) - MOST_CONCERNS_SHOWN} more; --format json has all."]
        failed = ["A method failed, so this may be too good."] if one.failures else []
        on_works = [note for note in one.advice.notes if note not in one.advice.reason]
        traffic = [f"Traffic status: {one.traffic_status}."] if one.traffic_status not in ("", "open") else []
        notes = (one.advice.reason, *traffic, *others, *on_works, *failed)
        text += [line, *(part for note in notes for part in terminal.wrapped(f"     {note}"))]
    terminal.write_lines(text, out)


def _row(rank: int, one: Advised) -> tuple[str, ...]:
    advice = one.advice
    rating = rating_label(advice.rating) + (f", {advice.limit_state}" if advice.concerns else "")
    return f"{rank:>3}", terminal.bridge_title(one.name, one.code), advice.action.capitalize(), str(advice.year), rating


FORMATS: dict[str, Callable[[Sequence[Advised], TextIO], None]] = {
    "table": write_table,
    "json": write_json,
    "csv": write_csv,
}
