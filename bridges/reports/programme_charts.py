"""A programme's charts, for pages and PDFs alike. No Django."""

from collections.abc import Callable, Iterable, Mapping

from bridges.programmes.outcome import Outcome, Path
from bridges.reports import programme_text as words
from plugins import Curve, Marker, Series

STACKED = "spending"
"""The key of the chart whose bars stand on each other."""


def spending(outcome: Outcome) -> Curve:
    years = tuple(str(one.year) for one in outcome.years)
    available = [one.budget + one.carried for one in outcome.years]
    size, unit = _scale(available, outcome.currency)
    names = sorted({name for one in outcome.years for name in one.by_treatment})
    bars = [
        Series(label=name, kind="bars", x=years, y=tuple(one.by_treatment.get(name, 0) / size for one in outcome.years))
        for name in names
    ]
    label = "Budget, with money carried in" if any(one.carried for one in outcome.years) else "Budget"
    limit = Series(label=label, kind="points", x=years, y=tuple(one / size for one in available))
    title = "Spending by year and treatment"
    return Curve(key=STACKED, title=title, x_label="Year", y_label="Spent", y_unit=unit, series=(*bars, limit))


def poor_share(paths: Mapping[str, tuple[Outcome, Path]]) -> Curve:
    series = tuple(_over_time(label, outcome, path.poor_share, 0.01) for label, (outcome, path) in paths.items())
    title = "Deck area in poor condition, predicted"
    return Curve(key="poor", title=title, x_label="Start of the year", y_label="Poor", y_unit="%", series=series)


def backlog(paths: Mapping[str, tuple[Outcome, Path]]) -> Curve:
    currency = next(iter(paths.values()))[0].currency
    size, unit = _scale((value for _, path in paths.values() for value in path.backlog), currency)
    return Curve(
        key="backlog",
        title="Backlog, predicted",
        x_label="Start of the year",
        y_label="Backlog",
        y_unit=unit,
        series=tuple(_over_time(label, outcome, path.backlog, size) for label, (outcome, path) in paths.items()),
        note="The price of repairing all that is poor.",
    )


def value(outcome: Outcome) -> Curve:
    levels, holding = sorted(outcome.levels, key=lambda one: one.budget), outcome.holding_budget
    own = sum(one.budget for one in outcome.years) / len(outcome.years)
    across, x_unit = _scale([own, *(one.budget for one in levels)], outcome.currency)
    up, y_unit = _scale([outcome.value, *(one.value for one in levels)], outcome.currency)
    x, y = tuple(one.budget / across for one in levels), tuple(one.value / up for one in levels)
    held = [] if holding is None else [Marker(axis="x", value=holding / across, label="Holds today's condition")]
    return Curve(
        key="value",
        title="Predicted saving against budget",
        x_label="Budget for a year",
        x_unit=x_unit,
        y_label="Predicted saving",
        y_unit=y_unit,
        series=(
            Series(label="Other budgets", x=x, y=y),
            Series(label="This programme", kind="points", x=(own / across,), y=(outcome.value / up,)),
        ),
        markers=tuple(held),
    )


def strategies(outcome: Outcome) -> dict[str, tuple[Outcome, Path]]:
    """This programme comes first, and so gets the unbroken line."""
    return {label: (outcome, outcome.path(name)) for name, label in reversed(words.STRATEGIES.items())}


CHARTS: dict[str, Callable[[Outcome], Curve]] = {
    STACKED: spending,
    "poor": lambda outcome: poor_share(strategies(outcome)),
    "backlog": lambda outcome: backlog(strategies(outcome)),
    "value": value,
}


def side_by_side(outcomes: Mapping[str, Outcome]) -> dict[str, Curve]:
    """By key. Backlogs in two currencies share no axis."""
    paths = {label: (outcome, outcome.path("programme")) for label, outcome in outcomes.items()}
    one_currency = len({one.currency for one in outcomes.values()}) == 1
    return {curve.key: curve for curve in (poor_share(paths), *([backlog(paths)] if one_currency else []))}


def _over_time(label: str, outcome: Outcome, values: tuple[float, ...], size: float) -> Series:
    years = tuple(float(outcome.years[0].year + place) for place in range(len(values)))
    return Series(label=label, x=years, y=tuple(one / size for one in values))


def _scale(amounts: Iterable[float], currency: str) -> tuple[float, str]:
    largest = max(map(abs, amounts), default=0)
    for size, word in ((1e9, "billion"), (1e6, "million"), (1e3, "thousand")):
        if largest >= 2 * size:
            return size, f"{word} {currency}"
    return 1, currency
