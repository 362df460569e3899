"""`spanlife assess`: files in, results out, nothing stored. No Django."""

import argparse
import datetime
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from bridges import cores
from bridges.assessments.years import mere_history
from bridges.exchange import offline, parallel
from bridges.exchange.assess_output import FORMATS, Assessed
from bridges.exchange.offline import Subject, say
from bridges.exchange.options import add_reading_arguments
from plugins import Result, Snapshot


def main(argv: Sequence[str]) -> int:
    """Returns 1 if the files have errors, a run failed, or what was asked for gave no result; 2 for wrong flags."""
    options = _parser().parse_args(argv)
    try:
        bridges, runs = offline.prepare(options, options.method)
    except offline.RefusedError as refusal:
        return refusal.status
    work = partial(_assess, runs, bool(options.method), options.year)
    answers = parallel.each_bridge(work, bridges, Subject.of, options.workers)
    methods = {run.method.slug: run.method for run in runs}
    results = [
        Assessed(bridge.code, bridge.name, one.year_built, one.date, one.year, methods[one.slug], one.result)
        for bridge, (found, _) in zip(bridges, answers, strict=True)
        for one in found
    ]
    FORMATS[options.format](results, sys.stdout)
    return 1 if any(failed for _, failed in answers) or not results else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spanlife assess", description="Print each method's results for the bridges in some files; store nothing."
    )
    add_reading_arguments(parser)
    parser.add_argument("--method", action="append", metavar="SLUG", help="by default every method that applies")
    offline.add_parameter_arguments(parser)
    parser.add_argument("--year", type=offline.year, help="assess for this year, by default each inspection's own")
    parser.add_argument("--format", choices=FORMATS, default="table")
    cores.add_workers_argument(parser)
    return parser


class _Found(NamedTuple):
    """An `Assessed` without its bridge, and with its method's slug."""

    year_built: int | None
    date: datetime.date
    year: int
    slug: str
    result: Result


def _assess(runs: offline.Runs, named: bool, year: int | None, bridge: Subject) -> tuple[list[_Found], bool]:
    """The results, and whether anything failed."""
    assessor = _Assessor(runs, named, year)
    return assessor.assess(bridge), assessor.failed


class _Assessor:
    def __init__(self, runs: list[offline.Run], named: bool, year: int | None) -> None:
        self.runs, self.named, self.year = runs, named, year
        self.failed = False

    def assess(self, bridge: Subject) -> list[_Found]:
        snapshots = list(bridge.snapshots_until(self.year))
        history = set() if self.named else mere_history(one.inspection for one in snapshots)
        snapshots = [one for one in snapshots if one.inspection.date not in history]
        results = [one for snapshot in snapshots for one in self._inspection(bridge, snapshot)]
        last = self.year or max((one.year for one in bridge.snapshots), default=None)
        works = bridge.snapshots[0].works if bridge.snapshots else ()
        later = [one for one in works if last and one.acts and one.year > last]
        if later:
            say(f"{bridge.name}: works after {last} are left out. To count them all, give --year {later[-1].year}.")
        if not bridge.snapshots:
            say(f"{bridge.name}: no result, as the files hold no inspection of it.")
        return results

    def _inspection(self, bridge: Subject, snapshot: Snapshot) -> Iterator[_Found]:
        date = snapshot.inspection.date
        snapshot = snapshot.model_copy(update={"year": self.year or snapshot.year})
        reasons, answered = [], False
        for run in self.runs:
            method, narrowed = run.method, run.method.narrow(snapshot)
            job = run.job(narrowed)
            applicability = offline.check_job(job)
            if not (applicability.applies if self.named else applicability.automatic):
                reasons.append(f"{method.slug}: {applicability.reason}")
                continue
            outcome = offline.run_job(job)
            if outcome.state == "done":
                answered = True
                result = Result.model_validate_json(outcome.result_json)
                yield _Found(snapshot.bridge.year_built, date, narrowed.year, method.slug, result)
            else:
                self.failed = True
                say(f"{bridge.name}, {date}: {method.slug} failed. {outcome.message}")
        if self.named:
            self.failed = self.failed or bool(reasons)
            for reason in reasons:
                say(f"{bridge.name}, {date}: no result from {reason}")
        elif not answered:
            say(f"{bridge.name}, {date}: no result.")
            for reason in reasons:
                say(f"  {reason}")
