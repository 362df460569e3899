"""The stock as the map draws it: for each bridge a position and one of a few symbols."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.db.models import Min, QuerySet

from bridges.inventory.models import Work
from bridges.inventory.work_rules import PLANNED
from bridges.programmes.models import Programme
from bridges.reports import figures
from bridges.reports.dashboard import Stock

# SVG paths within 8 units of the origin, for pages and the canvas alike.
_TRIANGLE = "M0-7.5 7.5 6H-7.5Z"
_SQUARE = "M-5.5-5.5h11v11h-11Z"
_DIAMOND = "M0-7 7 0 0 7-7 0Z"
_WEDGE = "M0 7 6.5-5H-6.5Z"
_PLUS = "M-2-6.5h4v4.5h4.5v4H2v4.5h-4V2h-4.5v-4H-2Z"
_CROSS = "M-4-6.5 0-2.5 4-6.5 6.5-4 2.5 0 6.5 4 4 6.5 0 2.5-4 6.5-6.5 4-2.5 0-6.5-4Z"
_DISC = "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0Z"
_RING = f"{_DISC}M-2.5 0a2.5 2.5 0 1 1 5 0a2.5 2.5 0 1 1-5 0Z"
_STEPS_PER_DEGREE = 100_000


class Symbol(NamedTuple):
    """`colour` names a variable of the style sheet."""

    label: str
    colour: str
    path: str


ACTION_SYMBOLS = {
    action: Symbol(action.capitalize(), action, path)
    for action, path in (
        ("restrict", _TRIANGLE),
        ("repair", _SQUARE),
        ("test", _DIAMOND),
        ("protect", _WEDGE),
        ("monitor", _DISC),
        ("inspect", _RING),
    )
}
RATING_SYMBOLS = {
    rating: ACTION_SYMBOLS[action]._replace(label=figures.rating_label(rating))
    for rating, action in (("urgent", "restrict"), ("attention", "test"), ("ok", "monitor"), ("unknown", "inspect"))
}


def by_need(stock: Stock) -> dict[str, Any]:
    """By action, or in one method's view by that method's rating."""
    symbols, column = (RATING_SYMBOLS, "shown__rating") if stock.method else (ACTION_SYMBOLS, "status__action")
    places = {name: place for place, name in enumerate(symbols)}
    return _layer(stock.bridges(), column, list(symbols.values()), lambda name: places.get(name, len(places) - 1))


def by_planned_year(stock: Stock) -> dict[str, Any]:
    first = Work.objects.filter(stage=PLANNED).order_by().values_list("bridge").annotate(first=Min("date"))
    years = {pk: date.year for pk, date in first}
    return _by_year(stock, years, set(), min(years.values(), default=stock.today.year))


def by_programme_year(stock: Stock, programme: Programme) -> dict[str, Any]:
    years: dict[int | None, int] = {}
    unfunded = set()
    for pk, year in programme.lines.order_by().values_list("bridge", "year"):
        if year is None:
            unfunded.add(pk)
        else:
            years[pk] = min(year, years.get(pk, year))
    return _by_year(stock, years, unfunded, programme.terms.first_year)


def _by_year(stock: Stock, years: dict[Any, int], unfunded: set[Any], first: int) -> dict[str, Any]:
    """More years than five cannot be told apart by shape, so the later ones share."""
    labels = (str(first), str(first + 1), str(first + 2), f"{first + 3}–{first + 4}", f"{first + 5} or later")
    paths = (_TRIANGLE, _SQUARE, _DIAMOND, _WEDGE, _PLUS)
    symbols = [Symbol(label, f"year-{place}", paths[place]) for place, label in enumerate(labels)]
    symbols += [Symbol("In need, unfunded", "repair", _CROSS), Symbol("No work", "inspect", _RING)]

    def place_of(pk: int) -> int:
        if pk in years:
            return (0, 1, 2, 3, 3, 4)[min(max(years[pk] - first, 0), 5)]
        return len(labels) if pk in unfunded else len(labels) + 1

    return _layer(stock.bridges(), "pk", symbols, place_of)


def _layer(
    bridges: QuerySet[Any], column: str, symbols: list[Symbol], place_of: Callable[[Any], int]
) -> dict[str, Any]:
    """Each group's `points` run id, latitude, longitude, id, and so on, in whole `steps` of a degree."""
    points: list[list[int]] = [[] for _ in symbols]
    unplaced = 0
    for pk, latitude, longitude, value in bridges.order_by().values_list("id", "latitude", "longitude", column):
        if latitude is None:
            unplaced += 1
        else:
            points[place_of(value)] += pk, round(latitude * _STEPS_PER_DEGREE), round(longitude * _STEPS_PER_DEGREE)
    groups = [symbol._asdict() | {"points": found} for symbol, found in zip(symbols, points, strict=True)]
    return {"steps": _STEPS_PER_DEGREE, "groups": groups, "unplaced": unplaced}
