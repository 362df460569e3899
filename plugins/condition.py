"""Condition ratings: which of them stand, how a work raises them, and what they call for."""

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self, cast, get_args

from pydantic import model_validator

from plugins.concern import Concern
from plugins.parameters import Parameters, parameter
from plugins.snapshot import Inspection, Member, Work
from plugins.vocabulary import NEEDS_WORST_FIRST, Effect, HealthGrade, MemberKind, Need

Scale = Literal["rating", "grade", "index"]
GRADES: tuple[HealthGrade, ...] = get_args(HealthGrade)
RAISING_EFFECTS: tuple[Effect, ...] = ("rehabilitation", "replacement")
# The chance from which a component counts as likely to be poor.
LIKELY = 0.5
_UNRATED = (None, "")


@dataclass(frozen=True)
class Component:
    """What one rating is of. `kinds` are the members that make it up; none stands for all of them."""

    key: str
    field: str
    scale: Scale
    kinds: tuple[MemberKind, ...] = ()

    @property
    def name(self) -> str:
        return self.key.replace("_", " ")

    def value_in(self, values: Mapping[str, Any]) -> float | None:
        """Its rating among a record's values. A grade's is 1 for I to 4 for IV."""
        if (value := values.get(self.field)) in _UNRATED:
            return None
        return GRADES.index(value) + 1 if self.scale == "grade" else cast(float, value)


COMPONENTS = (
    Component("deck", "deck_condition", "rating", ("deck",)),
    Component("superstructure", "superstructure_condition", "rating", ("girder", "diaphragm", "arch")),
    Component("substructure", "substructure_condition", "rating", ("cap beam", "pier", "abutment", "pile", "footing")),
    Component("culvert", "culvert_condition", "rating"),
    Component("health_grade", "health_grade", "grade"),
    Component("condition_index", "condition_index", "index"),
)
CONDITION_FIELDS = tuple(one.field for one in COMPONENTS)
_SPAN = {"deck", "superstructure", "substructure"}
_BEST: dict[Scale, float] = {"rating": 9, "grade": 1, "index": 100}


@dataclass(frozen=True)
class Rated:
    """One rating. A grade's `value` is 1 for I to 4 for IV. `raised_by` is the last work that has changed it."""

    component: Component
    value: float
    date: datetime.date | None
    raised_by: Work | None = None

    @property
    def text(self) -> str:
        return GRADES[int(self.value) - 1] if self.component.scale == "grade" else f"{round(self.value, 2):g}"

    @property
    def margin(self) -> float:
        """About the points above 5 on the scale of 0 to 9, so that all scales rank together."""
        if self.component.scale == "grade":
            return (2.0, 0.0, -1.5, -3.5)[int(self.value) - 1]
        return self.value - 5.0 if self.component.scale == "rating" else round((self.value - 65) / 10, 4)


class ConditionLimits(Parameters):
    attention_rating: int = parameter(5, "Rating that needs attention", "Of 0 to 9: this or less.", ge=0, le=8)
    poor_rating: int = parameter(4, "Rating that is poor", "This or less calls for repair.", ge=0, le=8)
    unsafe_rating: int = parameter(2, "Rating that is unsafe", "This or less calls for a restriction.", ge=0, le=8)
    attention_grade: int = parameter(2, "Grade that needs attention", "2 is grade II: this or worse.", ge=2, le=4)
    poor_grade: int = parameter(3, "Grade that is poor", "This or worse calls for repair.", ge=2, le=4)
    unsafe_grade: int = parameter(4, "Grade that is unsafe", "This or worse calls for a restriction.", ge=2, le=4)
    attention_index: float = parameter(70.0, "Index that needs attention", "Of 0 to 100: below this.", ge=0, le=100)
    poor_index: float = parameter(60.0, "Index that is poor", "Below this calls for repair.", ge=0, le=100)

    @model_validator(mode="after")
    def _keep_the_limits_in_order(self) -> Self:
        if not (
            self.unsafe_rating <= self.poor_rating <= self.attention_rating
            and self.attention_grade <= self.poor_grade <= self.unsafe_grade
            and self.poor_index <= self.attention_index
        ):
            raise ValueError("on each scale the limits must run from attention through poor to unsafe")
        return self

    def need(self, scale: Scale, value: float) -> Need:
        """An index averages a whole bridge, so it never speaks of safety."""
        if scale == "rating":
            past = value <= self.unsafe_rating, value <= self.poor_rating, value <= self.attention_rating
        elif scale == "grade":
            past = value >= self.unsafe_grade, value >= self.poor_grade, value >= self.attention_grade
        else:
            past = False, value < self.poor_index, value < self.attention_index
        return "restrict" if past[0] else "repair" if past[1] else "protect" if past[2] else "monitor"


def ratings_in(values: Mapping[str, Any], date: datetime.date | None = None) -> list[Rated]:
    """The ratings among a record's values, which are keyed by CONDITION_FIELDS."""
    return [Rated(one, value, date) for one in COMPONENTS if (value := one.value_in(values)) is not None]


def newest_ratings(inspections: Iterable[Inspection]) -> list[Rated]:
    """Each component's newest rating. A culvert that takes the place of a span ends its ratings, and the reverse."""
    newest: dict[str, Inspection] = {}
    has_both = False
    for inspection in sorted(inspections, key=lambda one: one.date):
        values = vars(inspection)
        found = {one.key: inspection for one in COMPONENTS if values[one.field] not in _UNRATED}
        has_both |= "culvert" in found and not _SPAN.isdisjoint(found)
        ended = _SPAN if "culvert" in found else {"culvert"} if len(_SPAN & found.keys()) > 1 else ()
        for key in () if has_both else ended:
            newest.pop(key, None)
        newest |= found
    seen = ((one, newest[one.key]) for one in COMPONENTS if one.key in newest)
    return [Rated(one, value, last.date) for one, last in seen if (value := one.value_in(vars(last))) is not None]


def raised(scale: Scale, value: float, work: Work) -> float:
    """A rating just after a work. A point of gain is half a grade, or ten points of an index."""
    room = abs(_BEST[scale] - value)
    points = work.rating_gain or 0
    gain: float = {"rating": points, "grade": math.ceil(points / 2), "index": 10 * points}[scale]
    gain = {"replacement": room, "rehabilitation": min(gain, room)}.get(work.effect, 0) * work.share_pct / 100
    return value + gain if scale == "index" else value + math.floor(gain) * (-1 if scale == "grade" else 1)


def works_on(
    component: Component, since: datetime.date, works: Iterable[Work], members: Sequence[Member] = ()
) -> Iterator[Work]:
    """The works after a day that raise a component, oldest first.

    A rating follows its worst part. So works on single members count once all the component's members have had
    one, and then as the least of them. The whole bridge's ratings are raised only by works on the whole bridge.
    """
    own = [one for one in members if one.kind in component.kinds]
    done: dict[str, Work] = {}
    for work in sorted(works, key=lambda one: one.date):
        if work.date <= since or work.effect not in RAISING_EFFECTS or not work.acts:
            continue
        if work.member is None:
            done.clear()
            yield work
        elif any(one.code == work.member for one in own):
            done[work.member] = work
            if all(one.code in done or (one.retired_on and one.retired_on <= work.date) for one in own):
                least = min(done.values(), key=lambda one: raised("rating", 0, one))
                done.clear()
                yield least.model_copy(update={"date": work.date})


def after_works(
    rating: Rated, works: Iterable[Work], members: Sequence[Member] = (), stored_on: datetime.date | None = None
) -> Rated:
    """A rating as later works have raised it. One without a date is raised only by works after `stored_on`."""
    since = rating.date or stored_on
    for work in works_on(rating.component, since, works, members) if since else ():
        if (value := raised(rating.component.scale, rating.value, work)) != rating.value:
            rating = replace(rating, value=value, raised_by=work)
    return rating


def condition_concerns(ratings: Iterable[Rated], limits: ConditionLimits | None = None) -> list[Concern]:
    """What ratings call for by themselves, worst first. Those of one day that call for the same share a concern."""
    limits = limits or ConditionLimits()
    groups: dict[tuple[Need, datetime.date | None], list[Rated]] = defaultdict(list)
    for one in sorted(ratings, key=lambda one: one.margin):
        groups[limits.need(one.component.scale, one.value), one.date].append(one)
    concerns = [
        Concern(
            topic="condition",
            need=need,
            limit_state="safety" if need == "restrict" else "durability",
            reason=_reason(alike),
            read_on=date,
            margin=alike[0].margin,
        )
        for (need, date), alike in groups.items()
    ]
    return sorted(concerns, key=lambda one: NEEDS_WORST_FIRST.index(one.need))


def _reason(ratings: Sequence[Rated]) -> str:
    *others, last = map(_clause, ratings)
    sentence = f"{', '.join(others)} and {last}" if others else last
    return f"{sentence[0].upper()}{sentence[1:]}."


def _clause(rating: Rated) -> str:
    scale, work = rating.component.scale, rating.raised_by
    verb = "is taken as" if work else "is rated" if scale == "rating" else "is"
    top = "" if scale == "grade" else f" of {_BEST[scale]}"
    after = f" after the {work.effect} of {work.year}" if work else ""
    return f"the {rating.component.name} {verb} {rating.text}{top}{after}"
