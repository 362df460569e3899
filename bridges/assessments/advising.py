"""Gathers all that a bridge's advice is made from. Whatever else should bear on advice is read here."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

from django.utils import timezone

from bridges.assessments import overrides
from bridges.assessments.advice import Advice, advise
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult, StoredStance
from bridges.assessments.opinions import Opinion, Stance, standing, work_key
from bridges.assessments.plans import Plans
from bridges.assessments.repairs import History, after_works
from bridges.assessments.undated import undated_opinions
from bridges.batches import batches
from bridges.inventory import bulk, kinds, newest_ratings
from bridges.inventory.freezing import frozen_fields
from bridges.inventory.models import Member, Work
from bridges.inventory.work_rules import DONE
from plugins import Concern, Result, Snapshot
from plugins import Work as FrozenWork


@dataclass(frozen=True)
class Grounds:
    """One bridge's."""

    opinions: tuple[Opinion, ...]
    overrides: Mapping[int | None, str]
    """By result: the measured data that it sets aside, and why."""
    history: History
    draft_works: tuple[FrozenWork, ...] = ()
    without_drafts: tuple[Opinion, ...] | None = ()
    """The opinions that would stand without those works. None while one of them is awaited."""

    def advice(self, year: int, next_inspection_on: datetime.date | None) -> Advice:
        due = next_inspection_on.year if next_inspection_on else None
        advice = advise(self.opinions, year, due, self.history)
        if not self.draft_works:
            return advice
        approved = replace(self.history, works=tuple(one for one in self.history.works if one not in self.draft_works))
        # An opinion that is no run's is the same with and without them.
        opinions = (*(self.without_drafts or ()), *(one for one in self.opinions if one.result_id is None))
        return advice.beside(advise(opinions, year, due, approved))

    def rests_on_a_draft_work(self, opinion: Opinion) -> bool:
        return any(work_key(one) in opinion.stance.works for one in self.draft_works)

    def outdated_results(self, year: int) -> set[int | None]:
        """The ids of the standing results of which works and retirements have left no concern."""
        left = after_works(self._standing, self.history.until(year), year)
        return self.standing_results() - {opinion.result_id for opinion, concern, _ in left if not concern.outdated}

    def standing_results(self) -> set[int | None]:
        """The ids of the results with a concern that nothing has replaced."""
        return {opinion.result_id for opinion, _ in self._standing}

    @cached_property
    def _standing(self) -> list[tuple[Opinion, Concern]]:
        return list(standing(self.opinions))


def gather(
    statuses: Mapping[int, BridgeStatus],
    currents: Mapping[int, Iterable[CurrentResult]],
    dates: Mapping[int, datetime.date],
    titles: Mapping[int, str],
    plans: Plans,
    at_hand: Mapping[int, Stance],
) -> dict[int, Grounds]:
    """By bridge, as `currents` is. `dates` are by inspection, and the methods' `titles` by result."""
    result_ids = {one.result_id for some in currents.values() for one in some if one.result_id}
    known = {**at_hand, **stances(result_ids - at_hand.keys())}

    def opinion(current: CurrentResult, pk: int) -> Opinion:
        prescribed = plans.setting(current.bridge_id, current.method).decides
        return Opinion(current.method, titles[pk], dates[current.inspection_id], known[pk], prescribed, pk)

    histories, drafts = _histories(currents)
    undated = _undated(histories, plans)
    without_drafts = _without_drafts(statuses, dates, plans)
    return {
        bridge_id: Grounds(
            (*(opinion(one, one.result_id) for one in some if one.result_id), *undated.get(bridge_id, ())),
            _overrides(some, plans),
            histories[bridge_id],
            tuple(drafts[bridge_id]),
            without_drafts.get(bridge_id, ()),
        )
        for bridge_id, some in currents.items()
    }


def history_of(bridge_id: int) -> History:
    return _histories([bridge_id])[0][bridge_id]


def undated_of(bridge_id: int, history: History) -> list[Opinion]:
    """What one bridge's ratings without a date call for."""
    return _undated({bridge_id: history}, Plans([bridge_id])).get(bridge_id, [])


def _undated(histories: Mapping[int, History], plans: Plans) -> dict[int, list[Opinion]]:
    def opinions(pk: int, ratings: Mapping[str, Any]) -> list[Opinion]:
        # The day matters only beside a work, which few such bridges have.
        entries = [one for name in ratings for one in newest_ratings.entries(pk, name)] if histories[pk].works else []
        entered_on = timezone.localdate(max((when for when, _ in entries), default=None))
        return undated_opinions(ratings, entered_on, lambda slug: plans.setting(pk, slug).parameters)

    return {pk: opinions(pk, ratings) for pk, ratings in newest_ratings.undated(histories).items()}


def _histories(bridge_ids: Collection[int]) -> tuple[dict[int, History], dict[int, list[FrozenWork]]]:
    """Each bridge's, and those of its done works that await approval."""
    works, drafts = defaultdict(list), defaultdict(list)
    names = [name for name in frozen_fields(kinds.WORK) if name != "member"]
    done = Work.objects.filter(bridge__in=bridge_ids, stage=DONE).order_by("date", "pk")
    for bridge_id, status, member, *values in done.values_list("bridge", "status", "member__code", *names):
        work = FrozenWork(member=member, **dict(zip(names, values, strict=True)))
        works[bridge_id].append(work)
        if status == Work.Status.DRAFT and work.acts:
            drafts[bridge_id].append(work)
    retired: dict[int, dict[str, datetime.date]] = defaultdict(dict)
    gone = Member.objects.filter(bridge__in=bridge_ids, retired_on__isnull=False)
    for bridge_id, code, day in gone.values_list("bridge", "code", "retired_on"):
        retired[bridge_id][code] = cast(datetime.date, day)
    return {pk: History(tuple(works[pk]), retired[pk]) for pk in bridge_ids}, drafts


def _without_drafts(
    statuses: Mapping[int, BridgeStatus], dates: Mapping[int, datetime.date], plans: Plans
) -> dict[int, tuple[Opinion, ...] | None]:
    bridge_of = {int(run): pk for pk, status in statuses.items() for run in status.runs_without_drafts.split()}
    if not bridge_of:
        return {}
    runs = list(Assessment.objects.light().filter(pk__in=bridge_of).order_by("pk"))
    known = stances([run.pk for run in runs if run.state == Assessment.State.DONE])
    found = defaultdict(list)
    for run in (one for one in runs if one.pk in known):
        prescribed = plans.setting(bridge_of[run.pk], run.method).decides
        opinion = Opinion(run.method, run.method_title, dates[run.inspection_id], known[run.pk], prescribed, run.pk)
        found[bridge_of[run.pk]].append(opinion)
    awaited = {bridge_of[run.pk] for run in runs if run.state in Assessment.UNFINISHED}
    return {pk: None if pk in awaited else tuple(found[pk]) for pk in {*found, *awaited}}


def _overrides(currents: Iterable[CurrentResult], plans: Plans) -> dict[int | None, str]:
    """Read from the results themselves, which may be of an earlier plan. Few have any, so few are opened."""
    suspects = {
        one.result_id: one
        for one in currents
        if one.result_id
        and (one.overrides or overrides.declared(one.method, plans.setting(one.bridge_id, one.method).parameters))
    }
    found: dict[int | None, str] = {}
    for run in Assessment.objects.filter(pk__in=suspects).defer("result_json") if suspects else ():
        current = suspects[run.pk]
        described = overrides.describe(overrides.declared(run.method, run.parameters), run.snapshot.inspections)
        # While a result of an earlier plan stands in, so does the reason that was given for it.
        kept = described and current.outdated and current.overrides.startswith(described)
        reason = plans.reason(current.bridge_id, run.method)
        found[run.pk] = current.overrides if kept else overrides.with_reason(described, reason)
    return found


def stances(result_ids: Collection[int]) -> dict[int, Stance]:
    """Needs the bridges' locks: a result that has none yet is given one."""
    stored = StoredStance.objects.filter(pk__in=result_ids).values_list("pk", "stance_json") if result_ids else ()
    found = {pk: Stance.model_validate_json(text) for pk, text in stored}
    for batch in batches(sorted(set(result_ids) - found.keys()), 100):
        documents = Assessment.objects.filter(pk__in=batch).values_list("pk", "result_json", "snapshot_json")
        derived = {
            pk: Stance.of(Result.model_validate_json(result), Snapshot.model_validate_json(snapshot))
            for pk, result, snapshot in documents
        }
        keep(derived)
        found |= derived
    return found


def keep(by_result: Mapping[int, Stance]) -> None:
    rows = ((pk, stance.model_dump_json(exclude_defaults=True)) for pk, stance in by_result.items())
    bulk.append(StoredStance, ("result", "stance_json"), rows)
