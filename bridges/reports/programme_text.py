"""A programme in the words that its pages, its PDF and its workbook share. No Django."""

from collections.abc import Iterator

from bridges.programmes.outcome import Funded, Outcome, Strategy, Unfunded, Why
from bridges.programmes.terms import HORIZON_YEARS, Decision, Terms
from bridges.reports import figures

PREDICTION = "Savings and future condition are predictions of a model, at assumed prices."
FIRM = "A firm work stays chosen when prices and rates move by 30%."
STRATEGIES: dict[Strategy, str] = {
    "nothing": "Doing nothing",
    "worst first": "Worst first",
    "programme": "This programme",
}
WHY: dict[Why, str] = {
    "waits": "Waits for money",
    "budget": "Budget used up",
    "not worth it": "Not worth it yet",
    "not costed": "Not costed",
    "forbidden": "Forbidden",
    "test first": "Test first",
    "no treatment": "No treatment suits",
}
STRATEGY_COLUMNS = ("Strategy", "Works", "Spent", "Predicted saving", "Poor at the end", "Backlog at the end")
PRICE_COLUMNS = ("Treatment", "Price for a m²", "Of", "Life (years)", "Source of the price")


def amount(value: float | None) -> str:
    return figures.NONE if value is None else f"{round(value):,}"


def rounded(value: float, currency: str = "") -> str:
    """For predictions and headlines, such as "1.23 million USD"."""
    short = float(f"{value:.3g}")
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if abs(short) >= size:
            return f"{short / size:,g} {word} {currency}".strip()
    return f"{amount(short)} {currency}".strip()


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"


def period(terms: Terms) -> str:
    first, last = terms.years[0], terms.years[-1]
    return f"{first} to {last}" if last > first else str(first)


def budget(terms: Terms) -> str:
    if len(set(terms.budgets)) == 1:
        return f"{amount(terms.budgets[0])} {terms.currency} a year"
    return f"{amount(sum(terms.budgets))} {terms.currency} in all"


def place(work: Funded) -> str:
    return ", ".join(work.members) or "Whole bridge"


def bridge(item: Funded | Unfunded) -> str:
    return item.bridge if item.bridge == item.bridge_code else f"{item.bridge} ({item.bridge_code})"


def decision(one: Decision) -> str:
    what = one.treatment or ("any work" if one.kind == "forbid" else "its best work")
    when = "" if one.year is None else f" {'to' if one.kind == 'move' else 'in'} {one.year}"
    return f"{one.kind.capitalize()} {what} on {one.bridge_code}{when}"


def shortfall(outcome: Outcome) -> str:
    """Empty if all that comes first is paid for."""
    if not outcome.shortfall:
        return ""
    short = [one for one in outcome.years if one.shortfall]
    each = ", ".join(f"{amount(one.shortfall)} in {one.year}" for one in short)
    when = f" in {short[0].year}" if len(short) == 1 else f": {each}"
    return f"Safety work and commitments lack {amount(outcome.shortfall)} {outcome.currency}{when}."


def headline(outcome: Outcome) -> list[tuple[str, str, str]]:
    """Each figure's name, its value and a note."""
    currency, path, last = outcome.currency, outcome.path("programme"), outcome.years[-1].year
    holding, total = outcome.holding_budget, sum(one.budget for one in outcome.years)
    untouched = outcome.path("nothing").poor_share[-1]
    return [
        ("Works", f"{path.works:,}", f"{outcome.in_need:,} of {outcome.bridges:,} bridges are in need"),
        ("Spent", rounded(outcome.spent, currency), f"of {rounded(total)}"),
        ("Predicted saving", rounded(outcome.value, currency), f"over {HORIZON_YEARS} years, after its cost"),
        (
            f"Poor in {last}",
            percent(path.poor_share[-1]),
            f"of deck area; {percent(path.poor_share[0])} today, {percent(untouched)} if nothing is done",
        ),
        (
            "To hold today's condition",
            figures.NONE if holding is None else rounded(holding, currency),
            "no budget does" if holding is None else "a year",
        ),
    ]


def assumptions(outcome: Outcome, terms: Terms) -> list[str]:
    """Without the prices, which have a table of their own."""
    prices = tuple(f"{one.name}: " for one in terms.treatments)
    bound = f"{amount(outcome.bound)} {outcome.currency}"
    closeness = f"No choice of these options saves more than {bound}. This one is within {outcome.gap:.2%} of that."
    return [*(one for one in outcome.assumptions if not one.startswith(prices)), closeness]


def strategy_rows(outcome: Outcome) -> Iterator[list[str]]:
    for strategy, label in STRATEGIES.items():
        path = outcome.path(strategy)
        saving, backlog = (amount(float(f"{one:.3g}")) for one in (path.value, path.backlog[-1]))
        yield [label, f"{path.works:,}", amount(path.spent), saving, percent(path.poor_share[-1]), backlog]


def price_rows(terms: Terms) -> Iterator[list[str]]:
    for one in terms.treatments:
        price = "No price" if one.unit_price is None else f"{one.unit_price:,.2f} {one.currency}"
        yield [one.name, price, one.priced_per, figures.number(one.figures.get("life_years")), one.price_source]


def term_facts(terms: Terms) -> list[tuple[str, str]]:
    return [
        ("Years", period(terms)),
        ("Budget", budget(terms)),
        ("Money left over", "is carried forward" if terms.carry_forward else "lapses"),
        ("Discount rate", f"{100 * terms.discount_rate:g}%"),
    ]
