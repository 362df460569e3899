"""The terms of `spanlife programme`, from its flags and the file of `--terms`. No Django."""

import argparse
import datetime
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from bridges.exchange import offline
from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.words import tidy
from bridges.inventory import rules, work_rules
from bridges.inventory.catalogue import FIGURES_OF
from bridges.programmes.terms import DEFAULT_YEARS, Terms, Treatment


def terms_from(options: argparse.Namespace) -> Terms:
    """The flags override the file. Raises RefusedError."""
    try:
        values = {"first_year": datetime.date.today().year} | _tidied(offline.object_in(options.terms, "terms"))
        values |= {"budgets": [options.budget] * (options.years or DEFAULT_YEARS)}
        values |= {"first_year": options.year} if options.year else {}
        terms = Terms.model_validate(values | ({"carry_forward": True} if options.carry_forward else {}))
    except ValidationError as error:
        problems = [(".".join(map(str, one["loc"])) or "terms", f"{one['msg']}.") for one in error.errors()]
    except ValueError as error:
        offline.say(f"Error: {error}")
        raise offline.RefusedError(2) from None
    else:
        problems = [(f"treatments.{at}", text) for at, one in enumerate(terms.treatments) for text in _problems(one)]
        if not problems:
            return terms
    for place, text in problems:
        offline.say(f"Error: {options.terms}, {place}: {text}")
    raise offline.RefusedError(2)


def _tidied(value: Any) -> Any:
    """As the cells of a table are, or a code with an accent might not find its bridge."""
    if isinstance(value, dict):
        return {name: _tidied(one) for name, one in value.items()}
    if isinstance(value, list):
        return list(map(_tidied, value))
    return tidy(value) if isinstance(value, str) else value


def _problems(treatment: Treatment) -> Iterator[str]:
    """By the rules of the catalogue."""
    figures, known = treatment.figures, FIGURES_OF[treatment.effect]
    if not treatment.name:
        yield "A treatment needs a name."
    for name in (name for name, value in figures.items() if value is not None and name not in known):
        yield f"The effect {treatment.effect} has no figure {quoted(name)}. It has: {', '.join(known)}."
    yield from rules.field_problems(work_rules.FIGURE_RULES, figures).values()
    yield from work_rules.lacking_figures({**figures, "effect": treatment.effect}).values()
