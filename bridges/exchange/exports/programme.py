"""A programme as the sheets of a workbook."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from bridges.exchange.exports.rows import Table
from bridges.programmes.models import Programme
from bridges.programmes.outcome import Funded, Outcome, Unfunded
from bridges.programmes.terms import Terms
from bridges.reports import programme_text as words
from bridges.reports import programmes

_RENAMED = {"value": "predicted_saving"}


def programme_tables(programme: Programme) -> list[Table]:
    about = [str(programme), programmes.scope(programme.filters), programmes.standing_text(programme)]
    return outcome_tables(programme.outcome(), programme.terms, [*about, *programmes.cautions(programme)])


def outcome_tables(outcome: Outcome, terms: Terms, about: Sequence[str] = ()) -> list[Table]:
    notes = [
        *about,
        words.shortfall(outcome),
        *outcome.summary,
        f"{words.PREDICTION} Amounts are in {outcome.currency}. {words.FIRM}",
        *(f"{name}: {value}" for name, value in words.term_facts(terms)),
        *words.assumptions(outcome, terms),
        *map(words.decision, terms.decisions),
    ]
    prices = ("name", "effect", "unit_price", "currency", "priced_per", "price_source")
    return [
        Table("summary", ("summary",), [(note,) for note in notes if note]),
        _table("works", tuple(Funded.model_fields), outcome.works),
        _table("unfunded", tuple(Unfunded.model_fields), outcome.unfunded),
        _table("years", ("year", "budget", "carried", "spent", "shortfall"), outcome.years),
        Table("condition", ("strategy", "start_of_year", "poor_share", "backlog"), _condition(outcome)),
        _table("budgets", ("budget", "value", "poor_share"), outcome.levels),
        _table("prices", prices, terms.treatments),
    ]


def _table(name: str, fields: Sequence[str], items: Iterable[Any]) -> Table:
    def cell(value: Any) -> Any:
        return ", ".join(value) if isinstance(value, tuple) else value

    rows = (tuple(cell(getattr(item, field)) for field in fields) for item in items)
    return Table(name, tuple(_RENAMED.get(field, field) for field in fields), rows)


def _condition(outcome: Outcome) -> Iterator[tuple[Any, ...]]:
    for path in outcome.paths:
        for year, figures in enumerate(zip(path.poor_share, path.backlog, strict=True), outcome.years[0].year):
            yield path.strategy, year, *figures
