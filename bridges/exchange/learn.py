"""`spanlife learn`: a method's parameters from the ratings in files, or in the installation. It stores nothing."""

import argparse
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from pathlib import Path

from bridges.exchange import offline, terminal
from bridges.exchange.options import add_reading_arguments
from bridges.exchange.reading.snapshots import snapshots
from bridges.garbage import collecting_seldom
from bridges.reports.figures import number, with_unit
from plugins import Learnt, MethodError, Snapshot
from plugins.registry import installed


@collecting_seldom()
def main(argv: Sequence[str]) -> int:
    """Returns 1 if the files have errors or there is nothing to learn from; 2 for wrong flags."""
    options = _parser().parse_args(argv)
    try:
        stock = _in_files(options) if options.files else _in_the_installation()
        with redirect_stdout(sys.stderr):
            learnt = installed().get(options.method).learn(stock, options.until)
    except offline.RefusedError as refusal:
        return refusal.status
    except MethodError as error:
        offline.say(f"Error: {error}")
        return 1
    terminal.write_lines(_report(learnt), sys.stdout)
    if options.output is None:
        offline.say("Nothing was saved. Give --output FILE.json to keep the rates.")
        return 0
    lines = (f"\n  {json.dumps(name)}: {json.dumps(value)}" for name, value in learnt.parameters.items())
    try:
        options.output.write_text("{" + ",".join(lines) + "\n}\n", encoding="utf-8")
    except OSError as error:
        offline.say(f"Error: {options.output} cannot be written: {error.strerror}.")
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spanlife learn",
        description="Learn how fast ratings change, from some files or else from the installation; store nothing.",
    )
    add_reading_arguments(parser, files="*")
    learners = [one.slug for one in installed().learners()]
    parser.add_argument("--method", choices=learners, default=learners[0], help="by default %(default)s")
    parser.add_argument("--until", type=offline.year, metavar="YEAR", help="learn up to it, and test on later years")
    parser.add_argument("-o", "--output", type=_json_file, metavar="FILE.json", help="the rates, for --parameters")
    parser.set_defaults(set=None, parameters=None)
    return parser


def _json_file(text: str) -> Path:
    """So that a slip cannot write over the ratings' own file."""
    if Path(text).suffix.lower() in (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"):
        raise argparse.ArgumentTypeError(f"the rates are written as JSON, so {text!r} is no name for them")
    return Path(text)


def _in_files(options: argparse.Namespace) -> Iterable[Snapshot]:
    bridges, _ = offline.prepare(options, [options.method])
    return (newest for bridge in bridges for newest in snapshots(bridge, newest_only=True))


def _in_the_installation() -> Iterable[Snapshot]:
    import django
    from django.core.management import CommandError

    django.setup()
    from bridges.assessments.learning import histories
    from bridges.exchange.installation import require_installation

    try:
        require_installation()
    except CommandError as error:
        raise MethodError(str(error)) from None
    return histories()


def _report(learnt: Learnt) -> Iterator[str]:
    yield learnt.summary
    for warning in learnt.warnings:
        yield from terminal.wrapped(f"Warning: {warning.message}")
    for table in learnt.tables:
        heads = [with_unit(one.label, one.unit) for one in table.columns]
        rows = [heads, *([number(cell) for cell in row] for row in table.rows)]
        yield from ("", table.title, *terminal.table(rows, right=heads[1:]), *terminal.wrapped(table.note))
