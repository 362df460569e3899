"""What the commands that store nothing share: their flags, reading the files, and running a method. No Django."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from bridges.assessments.repairs import History
from bridges.assessments.unstored import Run as Run
from bridges.exchange.options import mapping_from, name_and_value
from bridges.exchange.parallel import ProgressLine
from bridges.exchange.reading.member_kinds import give_kinds
from bridges.exchange.reading.messages import printable, quoted
from bridges.exchange.reading.reader import check_bridge, check_size, read
from bridges.exchange.reading.records import Bridge
from bridges.exchange.reading.snapshots import history, snapshots
from bridges.exchange.reading.sources import Source
from bridges.exchange.reading.works import complete_works
from bridges.inventory import catalogue, ratings
from plugins import Applicability, Method, ParameterError, Snapshot, runner
from plugins.contract import parameters_json
from plugins.registry import UnknownMethodError, installed


class RefusedError(Exception):
    """The command cannot go on, and has said why. `status` is 1 for errors in the files, and 2 for wrong flags."""

    def __init__(self, status: int) -> None:
        self.status = status


@dataclass(frozen=True)
class Subject:
    """What is assessed of a bridge, in a form that can go to another process."""

    code: str
    name: str
    values: Mapping[str, Any]
    snapshots: tuple[Snapshot, ...]
    undated_ratings: Mapping[str, Any]
    history: History

    @classmethod
    def of(cls, bridge: Bridge) -> Self:
        frozen = tuple(snapshots(bridge))
        done = History.of(frozen[-1]) if frozen else history(bridge)
        return cls(bridge.code, bridge.name, dict(bridge.values), frozen, undated_ratings(bridge), done)

    def snapshots_until(self, last_year: int | None) -> Iterator[Snapshot]:
        for snapshot in self.snapshots:
            if last_year is None or snapshot.year <= last_year:
                yield snapshot
            else:
                say(f"{self.name}, {snapshot.inspection.date}: left out, as it comes after {last_year}.")


class Runs(list[Run]):
    """Another process finds the methods by their slugs, so a method need not pickle."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _installed_runs, (
            [(one.method.slug, one.parameters_json, one.asked_for, one.prescribed) for one in self],
        )


def _installed_runs(described: list[tuple[str, str, bool, bool]]) -> Runs:
    return Runs(Run(installed().get(one[0]), *one[1:]) for one in described)


def add_parameter_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        type=name_and_value,
        metavar="NAME=VALUE",
        help="a parameter, for each method that has it; see `spanlife methods`",
    )
    parser.add_argument(
        "--parameters",
        type=Path,
        metavar="FILE.json",
        help="a JSON object of such names and values; --set overrides it",
    )


def year(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1700 <= int(text) <= 2500):
        raise argparse.ArgumentTypeError(f"{text!r} is not a year from 1700 to 2500")
    return int(text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def prepare(options: argparse.Namespace, slugs: list[str] | None = None) -> tuple[list[Bridge], Runs]:
    """The bridges in the files, and the methods named or else all. Raises RefusedError."""
    for error in installed().errors:
        say(f"Warning: {error}")
    try:
        mapping = mapping_from(vars(options))
        runs = _runs(slugs or [], object_in(options.parameters, "parameters") | dict(options.set or ()))
    except (ValueError, UnknownMethodError) as error:
        say(f"Error: {error}")
        raise RefusedError(2) from None
    with ProgressLine() as progress:
        sources = [Source.at(name) for name in options.files]
        reading = read(sources, mapping, progress=lambda share: progress.show(f"Read {share:.0%} of the files"))
    for bridge in reading.bridges.values():
        give_kinds(bridge, (), reading.messages)
        check_bridge(bridge, bridge.values, None, reading.messages)
        cores = sum(len(one.cores) for one in bridge.inspections.values())
        counts = {"member": len(bridge.members), "inspection": len(bridge.inspections), "core": cores}
        check_size(bridge, counts, reading.messages)
        complete_works(bridge, bridge.values.get("year_built"), catalogue.DEFAULTS, reading.messages)
    for line in reading.messages.lines():
        say(line)
    if reading.messages.error_count:
        raise RefusedError(1)
    return list(reading.bridges.values()), runs


def undated_ratings(bridge: Bridge) -> Mapping[str, Any]:
    if not ratings.given(bridge.values):
        return {}
    return ratings.undated(bridge.values, ratings.newest((day, one.values) for day, one in bridge.inspections.items()))


def run_job(job: runner.Job) -> runner.Outcome:
    with redirect_stdout(sys.stderr):  # a method that prints must not spoil the JSON
        return runner.run(job)


def check_job(job: runner.Job) -> Applicability:
    with redirect_stdout(sys.stderr):
        return runner.check(job)


def object_in(path: Path | None, what: str) -> dict[str, Any]:
    try:
        values = json.loads(path.read_bytes(), object_pairs_hook=_named_once) if path else {}
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise ValueError(f"The {what} in {path} cannot be read: line {line} is not UTF-8. Save it as UTF-8.") from None
    except json.JSONDecodeError as error:
        written = error.doc.split("\n")[error.lineno - 1].strip()
        where = f"line {error.lineno}, column {error.colno}, in {quoted(written)}"
        cause = f"it is not plain JSON at {where} ({error.msg})" if error.doc.strip() else "the file is empty"
        raise ValueError(f"The {what} in {path} cannot be read: {cause}.") from None
    except (OSError, ValueError) as error:
        raise ValueError(f"The {what} in {path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if not isinstance(values, dict):
        raise ValueError(f"{path} must hold one JSON object of {what}' names and values.")
    return values


def _named_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON lets the last of two values win in silence."""
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise ValueError(f"{quoted(name)} is given twice")
    return dict(pairs)


def _runs(slugs: list[str], settings: dict[str, Any]) -> Runs:
    methods = [installed().get(slug) for slug in dict.fromkeys(slugs)] or list(installed().methods.values())
    known = {name for method in methods for name in method.Parameters.model_fields}
    for name in sorted(settings.keys() - known):
        whose = " or ".join(slugs) + " has no" if slugs else "No method has a"
        raise ValueError(f"{whose} parameter {name}. There are: {', '.join(sorted(known)) or 'none'}.")
    return Runs(Run(method, _parameters(method, settings)) for method in sorted(methods, key=lambda one: one.slug))


def _parameters(method: Method, settings: dict[str, Any]) -> str:
    """A value is taken as typed and, if the method refuses that, as JSON: for null, lists and numbered choices."""
    values = {name: value for name, value in settings.items() if name in method.Parameters.model_fields}
    try:
        return parameters_json(method.parse_parameters(values))
    except ParameterError as error:
        for name in error.problems.keys() & values.keys():
            with suppress(ValueError, TypeError):
                values[name] = json.loads(values[name])
    return parameters_json(method.parse_parameters(values))
