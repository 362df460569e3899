"""The condition ratings' part of the result."""

from collections.abc import Iterator, Sequence

from plugins import Rated, Snapshot, Table, after_works, newest_ratings, tabulate
from plugins.condition import Scale
from plugins.readings.parameters import ReadingsParameters

_LIMITS_OF: dict[Scale, tuple[str, ...]] = {
    "rating": ("attention_rating", "poor_rating", "unsafe_rating"),
    "grade": ("attention_grade", "poor_grade", "unsafe_grade"),
    "index": ("attention_index", "poor_index"),
}


def standing_ratings(snapshot: Snapshot) -> list[Rated]:
    return [after_works(one, snapshot.works, snapshot.members) for one in newest_ratings(snapshot.inspections)]


def limits_used(ratings: Sequence[Rated]) -> Iterator[str]:
    return (name for one in ratings for name in _LIMITS_OF[one.component.scale])


def ratings_table(ratings: Sequence[Rated], parameters: ReadingsParameters) -> Table:
    rows = (
        {
            "Of": one.component.name.capitalize(),
            "Date": str(one.date),
            "Rating": one.text,
            "Raised by": f"{one.raised_by.effect}, {one.raised_by.date}" if one.raised_by else "",
            "Calls for": parameters.need(one.component.scale, one.value),
        }
        for one in ratings
    )
    return tabulate("ratings", "The newest condition ratings", rows)
