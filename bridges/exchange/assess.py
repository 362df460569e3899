"""`spanlife assess`: files in, results out, nothing stored. No Django."""

import argparse
import sys
from collections.abc import Iterator, Sequence

from bridges.assessments.years import mere_history
from bridges.exchange import offline
from bridges.exchange.assess_output import FORMATS, Assessed
from bridges.exchange.offline import say
from bridges.exchange.options import add_reading_arguments
from bridges.exchange.reading.records import Bridge
from plugins import Result, Snapshot


def main(argv: Sequence[str]) -> int:
    """Returns 1 if the files have errors, a run failed, or what was asked for gave no result; 2 for wrong flags."""
    options = _parser().parse_args(argv)
    try:
        bridges, runs = offline.prepare(options, options.method)
    except offline.RefusedError as refusal:
        return refusal.status
    assessor = _Assessor(runs, named=bool(options.method), year=options.year)
    results = [one for bridge in bridges for one in assessor.assess(bridge)]
    FORMATS[options.format](results, sys.stdout)
    return 1 if assessor.failed or not results else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spanlife assess", description="Print each method's results for the bridges in some files; store nothing."
    )
    add_reading_arguments(parser)
    parser.add_argument("--method", action="append", metavar="SLUG", help="by default every method that applies")
    offline.add_parameter_arguments(parser)
    parser.add_argument("--year", type=offline.year, help="assess for this year, by default each inspection's own")
    parser.add_argument("--format", choices=FORMATS, default="table")
    return parser


class _Assessor:
    def __init__(self, runs: list[offline.Run], named: bool, year: int | None) -> None:
        self.runs, self.named, self.year = runs, named, year
        self.failed = False

    def assess(self, bridge: Bridge) -> list[Assessed]:
        snapshots = list(offline.snapshots_until(bridge, self.year))
        history = set() if self.named else mere_history(one.inspection for one in snapshots)
        snapshots = [one for one in snapshots if one.inspection.date not in history]
        results = [one for snapshot in snapshots for one in self._inspection(bridge, snapshot)]
        last = self.year or max((date.year for date in bridge.inspections), default=None)
        later = [one for one in offline.works_of(bridge) if last and one.acts and one.year > last]
        if later:
            say(f"{bridge.name}: works after {last} are left out. To count them all, give --year {later[-1].year}.")
        if not bridge.inspections:
            say(f"{bridge.name}: no result, as the files hold no inspection of it.")
        return results

    def _inspection(self, bridge: Bridge, snapshot: Snapshot) -> Iterator[Assessed]:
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
                yield Assessed(
                    bridge.code, bridge.name, snapshot.bridge.year_built, date, narrowed.year, method, result
                )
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
