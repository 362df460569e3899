"""All that a programme knows of one bridge. No Django."""

import datetime
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from bridges.assessments.advice import ActionName, Advice
from bridges.assessments.opinions import Opinion
from bridges.inventory.costing import deck_area
from plugins import Bridge, ConditionLimits, Inspection, Rated, Snapshot
from plugins.condition import COMPONENTS, GRADES, Component
from plugins.frozen import Frozen
from plugins.prospect import OnsetProspect, RatingProspect
from plugins.registry import installed
from plugins.vocabulary import Importance, LimitState, MemberKind, Topic

URGENT = ("restrict", "repair")
_LIMITS = ConditionLimits()


class Part(Frozen):
    """A member in service."""

    code: str
    kind: MemberKind = "other"
    surface_area_m2: float | None = None


class Call(Frozen):
    """One concern of the bridge's advice."""

    topic: Topic
    members: tuple[str, ...] = ()
    action: ActionName
    limit_state: LimitState
    reason: str


class Onset(Frozen):
    """A prospect, and the slug of the method that can project it under a work."""

    method: str
    prospect: OnsetProspect


class Case(Frozen):
    """`action`, `reason` and `need` are the advice's; a lower need is worse."""

    code: str
    name: str = ""
    importance: Importance = "general"
    deck_area_m2: float | None = None
    daily_traffic: float | None = None
    detour_km: float | None = None
    members: tuple[Part, ...] = ()
    action: ActionName
    reason: str
    need: float
    calls: tuple[Call, ...] = ()
    onsets: tuple[Onset, ...] = ()
    ratings: tuple[RatingProspect, ...] = ()

    @property
    def is_rated_poor(self) -> bool:
        return any(one.topic == "condition" and one.action in URGENT for one in self.calls)


def case_of(
    bridge: Mapping[str, Any],
    members: Iterable[Mapping[str, Any]],
    advice: Advice,
    opinions: Iterable[Opinion] = (),
    ratings: Iterable[Rated] = (),
) -> Case:
    """`bridge` and `members` are by model field. `opinions` are those that gave the advice.

    `ratings` serve for the components that no result forecasts, such as those rated without a date.
    """
    onsets, forecast = [], {}
    for opinion in _newest_deciding(opinions):
        for prospect in opinion.stance.prospects:
            if isinstance(prospect, OnsetProspect):
                onsets.append(Onset(method=opinion.method, prospect=prospect))
            else:
                forecast[prospect.component] = prospect
    is_poor = any(one.topic == "condition" and one.action in URGENT for one in advice.concerns)
    for rating in ratings:
        # A poor rating that the advice does not echo has been repaired since.
        is_outdated = not is_poor and _LIMITS.need(rating.component.scale, rating.value) in URGENT
        if is_outdated or rating.component.key in forecast:
            continue
        if found := _undated(rating.component, rating.value):
            forecast[rating.component.key] = found
    return Case(
        code=bridge["code"],
        name=bridge.get("name") or bridge["code"],
        importance=bridge.get("importance") or "general",
        deck_area_m2=deck_area(bridge),
        daily_traffic=bridge.get("daily_traffic"),
        detour_km=bridge.get("detour_km"),
        members=tuple(
            Part(code=one["code"], kind=one.get("kind") or "other", surface_area_m2=one.get("surface_area_m2"))
            for one in members
            if not one.get("retired_on")
        ),
        action=advice.action,
        reason=advice.reason,
        need=advice.need,
        calls=tuple(Call(**{name: getattr(one, name) for name in Call.model_fields}) for one in advice.concerns),
        onsets=tuple(onsets),
        ratings=tuple(forecast[one.key] for one in COMPONENTS if one.key in forecast),
    )


def _newest_deciding(opinions: Iterable[Opinion]) -> Iterator[Opinion]:
    newest = {one.method: one for one in sorted(opinions, key=lambda one: (one.method, one.inspected_on))}
    return (one for one in newest.values() if one.prescribed or one.stance.weight == "decides")


@lru_cache(maxsize=1024)
def _undated(component: Component, value: float) -> RatingProspect | None:
    """By the first method that forecasts it, at that method's default rates."""
    day = datetime.date(2000, 1, 1)
    rating = {component.field: GRADES[int(value) - 1] if component.scale == "grade" else value}
    snapshot = Snapshot(bridge=Bridge(), inspection=Inspection.model_validate({"date": day} | rating), year=day.year)
    for method in installed().methods.values():
        if method.learns and method.check(given := method.narrow(snapshot), method.Parameters()).applies:
            for prospect in method.run(given, method.Parameters()).prospects:
                if isinstance(prospect, RatingProspect):
                    return prospect.model_copy(update={"year": None})
    return None
