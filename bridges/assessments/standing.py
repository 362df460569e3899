"""Derives which results stand, and each bridge's advice, from its runs."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dateutil.relativedelta import relativedelta
from django.utils import timezone

from bridges.assessments import advising
from bridges.assessments.advice import UNKNOWN_NEED, Advice
from bridges.assessments.due_dates import next_inspection
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.assessments.opinions import Stance
from bridges.assessments.plans import Plans
from bridges.inventory import bulk
from bridges.inventory.bulk import Edits
from bridges.inventory.models import Bridge, Inspection
from plugins.registry import installed
from plugins.result import margin

RATINGS = ("urgent", "attention", "ok")


@dataclass(frozen=True)
class AtHand:
    """What the caller has read or made under the bridges' locks, and so need not be read again."""

    currents: Collection[CurrentResult] | None = None
    """All of the bridges'. The new ones are stored once they are complete."""
    runs: Collection[Assessment] = ()
    stances: Mapping[int, Stance] = field(default_factory=dict)
    plans: Plans | None = None
    edits: Edits = field(default_factory=Edits)
    """To be saved with the rest, so that no row is written twice."""


class _Figures(NamedTuple):
    id: int
    state: str
    method_title: str
    year: int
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
    """Sorts one method's results, worst first: rating, then safety before durability, then β's margin on its target."""
    if not rating:
        return UNKNOWN_NEED
    to_spare = max(-99.0, min(99.0, margin(rating, beta, target_beta)))
    return 1000 * RATINGS.index(rating) + (100 if limit_state == "safety" else 300) + to_spare


def update(statuses: Mapping[int, BridgeStatus], at_hand: AtHand | None = None) -> None:
    """Needs the bridges' locks."""
    at_hand, visits = at_hand or AtHand(), _visits(statuses)
    records = CurrentResult.objects.filter(bridge__in=statuses) if at_hand.currents is None else at_hand.currents
    currents: dict[int, list[CurrentResult]] = defaultdict(list)
    for current in records:
        currents[current.bridge_id].append(current)
    figures = _figures({pk for one in records for pk in (one.wanted_id, one.result_id) if pk}, at_hand.runs)

    edits, year = at_hand.edits, timezone.localdate().year
    schedules = Bridge.objects.filter(pk__in=statuses).order_by().values_list("pk", *_Schedule._fields)
    dates = {pk: visit.date for some in visits.values() for pk, visit in some.items()}
    bearing = {}
    for pk, status in statuses.items():
        currents[pk].sort(key=lambda one: (-dates[one.inspection_id].toordinal(), one.method))
        bearing[pk] = _settle(currents[pk], figures, visits[pk], status.changed, edits)
    titles = {pk: one.method_title for pk, one in figures.items()}
    grounds = advising.gather(statuses, currents, dates, titles, at_hand.plans or Plans(statuses), at_hand.stances)

    for pk, *schedule in schedules:
        status = statuses[pk]
        _weigh(currents[pk], grounds[pk], year, edits)
        counting = [one for one in currents[pk] if one.stands or one in bearing[pk]]
        values = _marks(counting, figures) | _dates(counting, figures, visits[pk], _Schedule(*schedule))
        values["pending"] = any(_state(one, figures) in Assessment.UNFINISHED for one in currents[pk])
        values["pending"] |= grounds[pk].without_drafts is None
        values["draft"] |= bool(grounds[pk].draft_works and counting)
        if values["pending"] and status.action:
            # Advice from some of the results would change again with the rest, so the last advice stays meanwhile.
            values["draft"] |= status.draft and status.governing_id is not None
            values["overrides"] = values["overrides"] or status.overrides
        else:
            values |= _advised(grounds[pk].advice(year, values["next_inspection_on"]))
            values |= _movement(status, values)
        edits.change(status, values)
    touched = {"touched_at": timezone.now()}
    for status in statuses.values():
        edits.set(status, touched)
    edits.save()
    bulk.create(CurrentResult, [one for one in records if one.pk is None])


def _figures(run_ids: set[int], at_hand: Iterable[Assessment]) -> dict[int, _Figures]:
    known = {row.pk: _Figures(*(getattr(row, name) for name in _Figures._fields)) for row in at_hand}
    others = Assessment.objects.filter(pk__in=run_ids - known.keys()).order_by().values_list(*_Figures._fields)
    return known | {row[0]: _Figures(*row) for row in others}


def _state(current: CurrentResult, figures: Mapping[int, _Figures]) -> str | None:
    return figures[current.wanted_id].state if current.wanted_id else None


def _goes_back(current: CurrentResult, figures: Mapping[int, _Figures]) -> bool:
    if current.reassessed_on or not (current.result_id and current.wanted_id):
        return False
    return figures[current.wanted_id].year < figures[current.result_id].year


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
        # A result for the present goes back to its own year only once the one that replaces it is in.
        too_soon = current.method in awaited - answered and _goes_back(current, figures)
        done = _state(current, figures) == Assessment.State.DONE and not too_soon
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


def _weigh(currents: list[CurrentResult], grounds: advising.Grounds, year: int, edits: Edits) -> None:
    opinions, standing = {one.result_id: one for one in grounds.opinions}, grounds.standing_results()
    outdated = grounds.outdated_results(year)
    for current in currents:
        if current.result_id and (opinion := opinions.get(current.result_id)):
            weight = "decides" if opinion.prescribed else opinion.stance.weight
            read_on = [one.read_on for one in opinion.stance.concerns if one.read_on]
            values = {
                "stands": current.latest or current.result_id in standing,
                "weight": "informs" if current.result_id in outdated else weight,
                "draft": current.draft or grounds.rests_on_a_draft_work(opinion),
                "read_on": max(read_on, default=opinion.inspected_on),
                "overrides": grounds.overrides.get(current.result_id, ""),
            }
            edits.change(current, values)


def _advised(advice: Advice) -> dict[str, Any]:
    return {
        "rating": advice.rating or "",
        "need": advice.need,
        "action": advice.action,
        "action_year": advice.year,
        "limit_state": advice.limit_state or "",
        "oldest_readings_on": min(
            (one.read_on for one in (*advice.concerns, *advice.met) if one.read_on), default=None
        ),
        "governing_id": advice.governing and (advice.governing.ranked_by or advice.governing.result_id),
        "advice_json": advice.model_dump_json(exclude_defaults=True),
    }


def _marks(bearing: list[CurrentResult], figures: Mapping[int, _Figures]) -> dict[str, Any]:
    return {
        "stale": any(one.outdated for one in bearing),
        "failed": any(_state(one, figures) in Assessment.UNSUCCESSFUL for one in bearing),
        "draft": any(one.draft for one in bearing if one.result_id),
        "overrides": "\n".join(
            dict.fromkeys(
                f"{figures[one.result_id].method_title}: {one.overrides}"
                for one in bearing
                if one.result_id and one.overrides
            )
        ),
    }


def _dates(
    bearing: list[CurrentResult], figures: Mapping[int, _Figures], visits: Mapping[int, _Visit], schedule: _Schedule
) -> dict[str, Any]:
    standing = [one for one in bearing if one.stands]
    results = [figures[one.result_id] for one in standing if one.result_id and one.latest]
    last = max((visit.date for visit in visits.values()), default=None)
    advised = [one.inspection_due_year for one in results]
    for_the_present = [one for one in standing if one.reassessed_on or (one.latest and one.method in year_methods())]
    ageing = [one.reassessed_on or visits[one.inspection_id].date for one in for_the_present]
    interval = relativedelta(months=schedule.reassessment_interval_months)
    return {
        "last_inspection_on": last,
        "next_inspection_on": last and next_inspection(last, schedule.inspection_interval_months, advised),
        "next_reassessment_on": min(ageing) + interval if ageing else None,
        "load_test_due_year": min((year for one in results if (year := one.load_test_due_year)), default=None),
    }


def _movement(status: BridgeStatus, values: Mapping[str, Any]) -> dict[str, Any]:
    """A change of rating is put down to an upgrade under way, unless readings have changed since it began."""
    since, rating = status.upgrading_since, values["rating"]
    if since is None or Inspection.objects.filter(bridge=status.pk, readings_changed_at__gt=since).exists():
        moved = {"moved_by_upgrade_at": None} if rating != status.rating else {}
        return _worsening(status, values) | moved | {"upgrading_since": None}
    # A bridge with no signature has not been planned since the upgrade.
    finished = bool(status.methods_signature) and not status.changed
    movement = {
        "settled_rating": rating,
        "moved_by_upgrade_at": None if rating == status.rating_before_upgrade else timezone.now(),
        "upgrading_since": None if finished else since,
    }
    if status.worsened_from and not _worse(rating, status.worsened_from):
        movement |= {"worsened_from": "", "worsened_at": None}
    return movement


def _worse(rating: str, before: str) -> bool:
    return bool(before and rating) and RATINGS.index(rating) < RATINGS.index(before)


def _worsening(status: BridgeStatus, values: Mapping[str, Any]) -> dict[str, Any]:
    """Judged only when no run is awaited, so that results arriving one by one raise no false alarm."""
    before, rating = status.settled_rating, values["rating"]
    if values["pending"] or status.changed or rating == before:
        return {}
    worse = _worse(rating, before)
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
