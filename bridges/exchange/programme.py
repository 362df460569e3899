"""`spanlife programme`: a budget in, a programme of works out. Given files, it stores nothing."""

import argparse
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NoReturn

from bridges import cores
from bridges.assessments.opinions import named
from bridges.exchange import offline, parallel, programme_files, terminal
from bridges.exchange.advise import Advised, advise_on_all
from bridges.exchange.options import add_reading_arguments
from bridges.exchange.programme_terms import terms_from
from bridges.exchange.reading.messages import printable
from bridges.exchange.reading.records import Bridge
from bridges.garbage import collecting_seldom
from bridges.programmes.case import Case, case_of
from bridges.programmes.explaining import idle_bans
from bridges.programmes.outcome import Outcome
from bridges.programmes.solving import solve
from bridges.programmes.terms import DEFAULT_YEARS, MOST_MONEY, MOST_YEARS, Terms
from plugins import ratings_in

MOST_UNFUNDED_SHOWN = 20


def main(argv: Sequence[str]) -> int:
    """Returns 1 if the files have errors, a run failed or the output cannot be written; 2 for wrong flags."""
    options = _parser().parse_args(argv)
    try:
        terms = terms_from(options)
        if options.format in ("xlsx", "pdf") and not options.output and sys.stdout.isatty():
            _refuse(f"--format {options.format} needs --output FILE.")
        if not options.files:
            return int(not _deliver(_of_the_installation(options, terms), options.output))
        bridges, runs = offline.prepare(options)
    except offline.RefusedError as refusal:
        return refusal.status
    for sentence in idle_bans({one.code for one in bridges}, terms):
        offline.say(f"Warning: {sentence}")
    advised = advise_on_all(bridges, runs, terms.first_year, options.workers)
    failed = any(one.failures for one in advised)
    with collecting_seldom(), parallel.ProgressLine() as line:
        outcome = solve(
            list(map(case_from, bridges, advised)),
            terms,
            lambda share, step: line.show(f"{step}: {share:.0%}"),
        )
    document = FORMATS[options.format](outcome, terms)
    return int(not _deliver(document, options.output) or failed)


def _of_the_installation(options: argparse.Namespace, terms: Terms) -> str | bytes:
    own = ("budget", "years", "year", "carry_forward", "terms", "format", "output")
    if for_files := [name for name, value in vars(options).items() if value and name not in own]:
        _refuse(
            f"--{for_files[0].replace('_', '-')} needs a FILE. The installation's stored results are used as they are."
        )
    if terms.model_fields_set & {"treatments", "currency"}:
        _refuse(f"{options.terms} cannot set prices without a FILE. The installation's catalogue has them.")
    import django

    django.setup()
    from bridges.exchange import programme_stored

    return programme_stored.document(terms, options.format, FORMATS)


def _refuse(message: str) -> NoReturn:
    offline.say(f"Error: {message}")
    raise offline.RefusedError(2)


def case_from(bridge: Bridge, advised: Advised) -> Case:
    members = (record.values | {"code": code} for code, record in bridge.members.items())
    values = bridge.values | {"code": bridge.code, "name": bridge.name}
    return case_of(values, members, advised.advice, advised.opinions, ratings_in(offline.undated_ratings(bridge)))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="spanlife programme",
        description="Choose the works that a budget is best spent on, and their years. "
        "Without a FILE it takes the installation's bridges, and stores the programme as a draft.",
    )
    add_reading_arguments(parser, files="*")
    offline.add_parameter_arguments(parser)
    parser.add_argument("--budget", type=_amount, required=True, metavar="AMOUNT", help="for each year")
    parser.add_argument("--years", type=_years, help=f"how many; by default {DEFAULT_YEARS}")
    parser.add_argument("--year", type=offline.year, help="the first; by default this year")
    parser.add_argument("--carry-forward", action="store_true", help="money that is left over goes to later years")
    parser.add_argument(
        "--terms", type=Path, metavar="FILE.json", help="prices, discount rate, commitments and other terms"
    )
    parser.add_argument("--format", choices=FORMATS, default="table")
    parser.add_argument("--output", type=Path, metavar="FILE", help="by default, standard output")
    cores.add_workers_argument(parser)
    return parser


def _amount(text: str) -> float:
    try:
        amount = float(text)
    except ValueError:
        amount = math.nan
    if not 0 <= amount <= MOST_MONEY:
        raise argparse.ArgumentTypeError(f"{text!r} is not an amount from 0 to {MOST_MONEY:.0e}, such as 2500000")
    return amount


def _years(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= MOST_YEARS):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of years from 1 to {MOST_YEARS}")
    return int(text)


def _deliver(document: str | bytes, path: Path | None) -> bool:
    if path:
        try:
            path.write_bytes(document.encode() if isinstance(document, str) else document)
        except OSError as error:
            offline.say(f"Error: {path} cannot be written: {error.strerror}.")
            return False
    elif isinstance(document, str):
        terminal.write_lines([document.removesuffix("\n")], sys.stdout)
    else:
        sys.stdout.buffer.write(document)
    return True


def as_json(outcome: Outcome, terms: Terms) -> str:
    return outcome.model_dump_json(indent=1) + "\n"


def as_table(outcome: Outcome, terms: Terms) -> str:
    return "\n".join(_lines(outcome)) + "\n"


def _lines(outcome: Outcome) -> Iterator[str]:
    yield from (line for sentence in outcome.summary for line in terminal.wrapped(sentence))
    yield f"Value {outcome.value:,.0f} {outcome.currency}, bound {outcome.bound:,.0f}, gap {outcome.gap:.2%}."
    head = "Year", "Budget", "Spent", "Short"
    years = [(str(one.year), *(f"{x:,.0f}" for x in (one.budget, one.spent, one.shortfall))) for one in outcome.years]
    yield from ("", *terminal.table([head, *years], right=head))
    works = [
        (
            (
                str(one.year),
                terminal.bridge_title(one.bridge, one.bridge_code),
                printable(one.treatment),
                printable(named(one.members)) or "All",
                f"{one.cost:,.0f}",
                "Yes" if one.firm else "No",
            ),
            one.reason,
        )
        for one in outcome.works
    ]
    yield from _with_reasons(("Year", "Bridge", "Treatment", "Members", "Cost", "Firm"), works)
    shown = max(MOST_UNFUNDED_SHOWN, sum(one.restrict or one.why == "waits" for one in outcome.unfunded))
    unfunded = [
        ((terminal.bridge_title(one.bridge, one.bridge_code), one.action.title(), one.why.capitalize()), one.reason)
        for one in sorted(outcome.unfunded, key=lambda one: not (one.restrict or one.why == "waits"))[:shown]
    ]
    yield from _with_reasons(("Not funded", "Action", "Why"), unfunded)
    if len(outcome.unfunded) > shown:
        yield f"And {len(outcome.unfunded) - shown:,} more; --format json has all."
    yield from ("", "Assumed:")
    yield from (line for sentence in outcome.assumptions for line in terminal.wrapped(f"  {sentence}"))


def _with_reasons(header: Sequence[str], rows: Sequence[tuple[Sequence[str], str]]) -> Iterator[str]:
    if rows:
        head, rule, *lines = terminal.table([header, *(cells for cells, _ in rows)], right=["Cost"])
        yield from ("", head, rule)
        for line, (_, reason) in zip(lines, rows, strict=True):
            yield from (line, *terminal.wrapped(f"     {reason}"))


FORMATS: dict[str, Callable[[Outcome, Terms], str | bytes]] = {
    "table": as_table,
    "json": as_json,
    "xlsx": programme_files.as_xlsx,
    "pdf": programme_files.as_pdf,
}
