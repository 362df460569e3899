"""Gathers all that a bridge's advice is made from. Whatever else should bear on advice is read here."""

import datetime
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from bridges.assessments import overrides
from bridges.assessments.advice import Advice, advise
from bridges.assessments.models import Assessment, CurrentResult, StoredStance
from bridges.assessments.opinions import Opinion, Stance, standing
from bridges.assessments.plans import Plans
from bridges.batches import batches
from plugins import Result, Snapshot


@dataclass(frozen=True)
class Grounds:
    """One bridge's."""

    opinions: tuple[Opinion, ...]
    overrides: Mapping[int | None, str]
    """By result: the measured data that it sets aside, and why."""

    def advice(self, year: int, next_inspection_on: datetime.date | None) -> Advice:
        return advise(self.opinions, year, next_inspection_on.year if next_inspection_on else None)

    def standing_results(self) -> set[int | None]:
        """The ids of the results with a concern that nothing has replaced."""
        return {opinion.result_id for opinion, _ in standing(self.opinions)}


def gather(
    currents: Mapping[int, Iterable[CurrentResult]], dates: Mapping[int, datetime.date], titles: Mapping[int, str]
) -> dict[int, Grounds]:
    """By bridge, as `currents` is. `dates` are by inspection, and the methods' `titles` by result."""
    plans = Plans(currents)
    known = stances({one.result_id for some in currents.values() for one in some if one.result_id})

    def opinion(current: CurrentResult, pk: int) -> Opinion:
        prescribed = plans.setting(current.bridge_id, current.method).decides
        return Opinion(current.method, titles[pk], dates[current.inspection_id], known[pk], prescribed, pk)

    return {
        bridge_id: Grounds(tuple(opinion(one, one.result_id) for one in some if one.result_id), _overrides(some, plans))
        for bridge_id, some in currents.items()
    }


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
    """Needs the bridges' locks: a result from before stances were kept is given one."""
    stored = StoredStance.objects.filter(pk__in=result_ids).values_list("pk", "stance_json")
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
    StoredStance.objects.bulk_create(
        StoredStance(pk=pk, stance_json=stance.model_dump_json(exclude_defaults=True))
        for pk, stance in by_result.items()
    )
