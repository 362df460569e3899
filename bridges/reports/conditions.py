"""Good, fair or poor: one word for a bridge's worst condition rating, on whichever scale it is rated."""

from typing import Any

from django.db.models import Case, F, FloatField, Q, Value, When
from django.db.models.functions import Coalesce, Least

from bridges.inventory.models import Bridge
from plugins import ratings_in
from plugins.condition import COMPONENTS, GRADES, Rated

CLASSES = {
    "poor": "Poor",
    "fair": "Fair",
    "good": "Good",
    "unrated": "Not rated",
}
# A class holds the values below its bound, or the grades from its bound on. Ratings are classed as the FHWA does.
_BOUNDS = (
    {"rating": 5, "grade": 3, "index": 60},
    {"rating": 7, "grade": 2, "index": 70},
    {"rating": 10, "grade": 1, "index": 101},
)
_UNRATED_MARGIN = 99.0


def class_number() -> Case:
    """A bridge's place in CLASSES, for a query."""
    return Case(*(When(_reaches(bounds), then=place) for place, bounds in enumerate(_BOUNDS)), default=len(_BOUNDS))


def margin() -> Least:
    """The least `Rated.margin` of a bridge, for a query."""
    margins: list[Any] = []
    for one in COMPONENTS:
        if one.scale == "grade":
            graded = (
                When(Q((one.field, grade)), then=Rated(one, number, None).margin)
                for number, grade in enumerate(GRADES, 1)
            )
            margins.append(Case(*graded, default=_UNRATED_MARGIN))
        else:
            at_0, at_1 = (Rated(one, value, None).margin for value in (0, 1))
            scaled = F(one.field) * Value(at_1 - at_0) + Value(at_0)
            margins.append(Coalesce(scaled, _UNRATED_MARGIN, output_field=FloatField()))
    return Least(*margins)


def worst(bridge: Bridge) -> tuple[str, str] | None:
    """Such as ("Poor", "deck 4")."""
    rating = min(ratings_in(vars(bridge)), key=lambda one: (_class_of(one), one.margin), default=None)
    if rating is None:
        return None
    name = rating.component.name if rating.component.scale == "rating" else rating.component.scale
    return list(CLASSES.values())[_class_of(rating)], f"{name} {rating.text}"


def _class_of(rating: Rated) -> int:
    scale = rating.component.scale
    return sum(rating.value < one[scale] if scale == "grade" else rating.value >= one[scale] for one in _BOUNDS)


def _reaches(bounds: dict[str, int]) -> Q:
    reached = Q()
    for one in COMPONENTS:
        bound = bounds[one.scale]
        reached |= Q((f"{one.field}__in", GRADES[bound - 1 :]) if one.scale == "grade" else (f"{one.field}__lt", bound))
    return reached
