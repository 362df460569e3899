"""Derives which results stand, and each bridge's rating, from its runs."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.assessments.models.current import UNKNOWN_NEED
from bridges.inventory.bulk import Edits
from bridges.inventory.models import Bridge, Inspection
from plugins.registry import installed
from plugins.result import margin

RATINGS = ("urgent", "attention", "ok")


class _Figures(NamedTuple):
    id: int
    state: str
    rating: str
    limit_state: str
    beta: float | None
    target_beta: float | None
    limit_year: int | None
    load_test_due_year: int | None
    inspection_due_year: int | None

    @property
    def need(self) -> float:
        return need(self.rating, self.limit_state, self.beta, self.target_beta)


class _Visit(NamedTuple):
    date: datetime.date
    draft: bool
    history_draft: bool


class _Schedule(NamedTuple):
    inspection_interval_months: int
    reassessment_interval_months: int


def need(rating: str, limit_state: str, beta: float | None, target_beta: float | None) -> float:
    """One number to sort by, worst first: rating, then safety before durability, then β's margin on its target."""
    if not rating:
        return UNKNOWN_NEED
    to_spare = max(-99.0, min(99.0, margin(rating, beta, target_beta)))
    return 1000 * RATINGS.index(rating) + (100 if limit_state == "safety" else 300) + to_spare


def update(statuses: Mapping[int, BridgeStatus]) -> None:
    """Needs the bridges' locks."""
    visits = _visits(statuses)
    currents: dict[int, list[CurrentResult]] = defaultdict(list)
    for current in CurrentResult.objects.filter(bridge__in=statuses).order_by("method"):
        currents[current.bridge_id].append(current)
    ids = {pk for some in currents.values() for one in some for pk in (one.wanted_id, one.result_id)}
    runs = Assessment.objects.filter(pk__in=ids - {None}).order_by().values_list(*_Figures._fields)
    figures = {row[0]: _Figures(*row) for row in runs}

    edits = Edits()
    for pk, *schedule in Bridge.objects.filter(pk__in=statuses).order_by().values_list("pk", *_Schedule._fields):
        status = statuses[pk]
        currents[pk].sort(key=lambda one: visits[one.bridge_id][one.inspection_id].date, reverse=True)
        bearing = _settle(currents[pk], figures, visits[pk], status.changed, edits)
        values = _verdict(bearing, figures) | _dates(bearing, figures, visits[pk], _Schedule(*schedule))
        values["pending"] = any(_state(one, figures) in Assessment.UNFINISHED for one in currents[pk])
        edits.change(status, values | _worsening(status, values))
    edits.save()
    BridgeStatus.objects.filter(pk__in=statuses).update(touched_at=timezone.now())


def _state(current: CurrentResult, figures: Mapping[int, _Figures]) -> str | None:
    return figures[current.wanted_id].state if current.wanted_id else None


def _visits(bridge_ids: Collection[int]) -> dict[int, dict[int, _Visit]]:
    """By bridge, then by inspection."""
    visits: dict[int, dict[int, _Visit]] = defaultdict(dict)
    inspections = Inspection.objects.filter(bridge__in=bridge_ids).order_by("date")
    for pk, bridge_id, date, status in inspections.values_list("pk", "bridge_id", "date", "status"):
        draft = status != Inspection.Status.APPROVED
        visits[bridge_id][pk] = _Visit(date, draft, draft or any(one.draft for one in visits[bridge_id].values()))
    return visits


def _settle(
    newest_first: list[CurrentResult],
    figures: Mapping[int, _Figures],
    visits: Mapping[int, _Visit],
    changed: bool,
    edits: Edits,
) -> list[CurrentResult]:
    """Promote finished runs. Returns what bears on the rating: each method's latest result and anything newer."""
    bearing = []
    answered: set[str] = set()
    awaited: set[str] = set()
    for current in newest_first:
        done = _state(current, figures) == Assessment.State.DONE
        result_id = current.wanted_id if done else current.result_id
        latest = result_id is not None and current.method not in answered
        outdated = result_id is not None and (not done or (latest and current.method in awaited))
        if current.method not in answered:
            bearing.append(current)
        (awaited if result_id is None else answered).add(current.method)

        method, visit = installed().methods.get(current.method), visits[current.inspection_id]
        draft = visit.history_draft if method and method.uses_history else visit.draft
        # An approval is of the readings as they are now. It cannot vouch for a result of earlier ones.
        behind = changed or (result_id is not None and not done)
        values = {"result_id": result_id, "latest": latest, "outdated": outdated}
        edits.change(current, values | {"draft": draft or (behind and current.draft)} | _copies(result_id, figures))
    return bearing


def _copies(result_id: int | None, figures: Mapping[int, _Figures]) -> dict[str, Any]:
    if result_id is None:
        return {}
    result = figures[result_id]
    return {"rating": result.rating, "need": result.need, "limit_year": result.limit_year}


def _verdict(bearing: list[CurrentResult], figures: Mapping[int, _Figures]) -> dict[str, Any]:
    worst = min((one for one in bearing if one.rating), key=lambda one: one.need, default=None)
    return {
        "rating": worst.rating if worst else "",
        "need": worst.need if worst else UNKNOWN_NEED,
        "governing_id": worst.result_id if worst else None,
        "stale": any(one.outdated for one in bearing),
        "failed": any(_state(one, figures) in Assessment.UNSUCCESSFUL for one in bearing),
        "draft": any(one.draft for one in bearing if one.result_id),
    }


def _dates(
    bearing: list[CurrentResult], figures: Mapping[int, _Figures], visits: Mapping[int, _Visit], schedule: _Schedule
) -> dict[str, Any]:
    latest = [one for one in bearing if one.latest]
    results = [figures[one.result_id] for one in latest if one.result_id]
    last = max((visit.date for visit in visits.values()), default=None)
    next_inspection = None
    if last is not None:
        # A method may advise an earlier inspection than the interval gives; advice already acted on is spent.
        advised = [year for one in results if (year := one.inspection_due_year) and year > last.year]
        routine = last + relativedelta(months=schedule.inspection_interval_months)
        next_inspection = min([routine, *(datetime.date(year, 12, 31) for year in advised)])
    ageing = [one.reassessed_on or visits[one.inspection_id].date for one in latest if one.method in year_methods()]
    interval = relativedelta(months=schedule.reassessment_interval_months)
    return {
        "last_inspection_on": last,
        "next_inspection_on": next_inspection,
        "next_reassessment_on": min(ageing) + interval if ageing else None,
        "load_test_due_year": min((year for one in results if (year := one.load_test_due_year)), default=None),
    }


def _worsening(status: BridgeStatus, values: Mapping[str, Any]) -> dict[str, Any]:
    """Judged only when no run is awaited, so that results arriving one by one raise no false alarm."""
    before, rating = status.settled_rating, values["rating"]
    if values["pending"] or status.changed or rating == before:
        return {}
    worse = bool(before and rating) and RATINGS.index(rating) < RATINGS.index(before)
    due = values["next_reassessment_on"] is not None and values["next_reassessment_on"] <= timezone.localdate()
    # Losing the rating is no improvement, nor is a better one for a past year that the sweep is about to revise.
    provisional = bool(before) and not worse and (not rating or due)
    return {
        "settled_rating": before if provisional else rating,
        "worsened_from": before if worse else "",
        "worsened_at": timezone.now() if worse else None,
        "worsening_mailed": False,
    }


def year_methods() -> list[str]:
    """The methods whose results change as the years pass."""
    return [slug for slug, method in installed().methods.items() if method.uses_year]
