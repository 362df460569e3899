"""Works out which runs a bridge's present records and plans call for, and queues those that are missing."""

import datetime
import hashlib
import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from bridges.assessments import execution, standing
from bridges.assessments.locks import in_turns
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.assessments.plans import Plans
from bridges.assessments.proposals import Proposal, Proposer, present_date, retry_errored, store
from bridges.assessments.quick_runs import QuickRuns
from bridges.assessments.years import for_the_present, long_replaced, mere_history
from bridges.batches import batches
from bridges.inventory import snapshots
from bridges.inventory.bulk import Edits
from bridges.inventory.models import Inspection, Work
from bridges.inventory.work_rules import DONE
from plugins import Applicability, Method
from plugins.registry import installed

Currents = dict[tuple[int, str], CurrentResult]
Bridges = Mapping[int, list[snapshots.InspectionRecords]]


def methods_signature(plans: Plans | None = None) -> str:
    """Changes when a method is installed, upgraded or removed, or its defaults are changed.

    The defaults are in it for the bridge that was still being imported, unseen, when they were saved.
    """
    versions = {slug: method.version for slug, method in installed().methods.items()}
    defaults = {slug: vars(setting) for slug, setting in (plans or Plans([])).defaults().items()}
    return hashlib.sha256(json.dumps([versions, defaults], sort_keys=True).encode()).hexdigest()


def refresh(bridge_ids: Collection[int], quick_runs: bool = False) -> list[int]:
    """Plan those of the bridges that are marked as changed. Returns the ids of the runs now queued.

    With `quick_runs`, the small runs that the advice waits for are made at once instead.
    """
    changed = dict(BridgeStatus.objects.filter(pk__in=bridge_ids, changed=True).values_list("pk", "revision"))
    if not changed:
        return []
    draft = _Draft(changed, QuickRuns(changed) if quick_runs else None)
    turns = in_turns(changed, lambda held: _replan({pk: one for pk, one in held.items() if one.changed}, draft))
    return [pk for queued in turns for pk in queued]


class _Draft:
    """The slow part of planning, done before the locks are taken, as SQLite has only one for all writers."""

    def __init__(self, revisions: Mapping[int, int], quick: QuickRuns | None) -> None:
        """`revisions` are by bridge, and were read before the records are."""
        self.proposer, self._revisions = Proposer(), revisions
        self._bridges = snapshots.load(revisions)
        currents = current_results(revisions)
        for own, wanted in _called_for(self._bridges, Plans(revisions), currents, self.proposer):
            for proposal in (own, wanted) if _is_first(own, wanted, currents) else (wanted,):
                _ = proposal.key
            if quick:
                quick.attempt(wanted)
        self.endings = quick.endings() if quick else {}

    def bridges(self, statuses: Mapping[int, BridgeStatus]) -> Bridges:
        """As they are now. Those that have not changed again are the same objects, whose proposals are known."""
        edited = [pk for pk, status in statuses.items() if status.revision != self._revisions[pk]]
        now = self._bridges | (snapshots.load(edited) if edited else {})
        return {pk: now[pk] for pk in statuses}


def _replan(statuses: dict[int, BridgeStatus], draft: _Draft) -> list[int]:
    """Needs the bridges' locks: no edit can commit under them, so what is read here is consistent."""
    if not statuses:
        return []
    plans = Plans(statuses)
    currents = current_results(statuses)
    called = _called_for(draft.bridges(statuses), plans, currents, draft.proposer)
    # A bridge's rows, stored together, fill SQLite's pages better than a method's do.
    pairs = sorted(called, key=lambda pair: pair[0].records.bridge_id)
    proposals = [wanted for _, wanted in pairs]
    firsts = [own for own, wanted in pairs if _is_first(own, wanted, currents)]
    without_drafts = _without_draft_works(statuses, plans, currents)
    earlier = [one.assessment(Assessment.Trigger.CHANGE) for one in (*firsts, *without_drafts)]
    stored, new = store([*earlier, *(one.assessment(_trigger(one, currents)) for one in proposals)], draft.endings)
    rows = stored[len(earlier) :]

    wanted_before = {current.wanted_id for current in currents.values()}
    retried = retry_errored([row for row in rows if row.pk not in wanted_before])
    _withdraw(currents, currents.keys() - set(map(_place, proposals)), plans)
    point_at(list(zip(proposals, rows, strict=True)), currents)

    edits = _as_planned(statuses, plans, zip(without_drafts, stored[len(firsts) :], strict=False))
    made = {row.pk: draft.endings.get((row.inspection_id, row.fingerprint)) for row in rows}
    stances = {pk: one.stance for pk, one in made.items() if one and one.stance}
    standing.update(statuses, standing.AtHand(currents.values(), rows, stances, plans, edits))
    return [row.pk for row in new + retried]


def _without_draft_works(bridge_ids: Collection[int], plans: Plans, currents: Currents) -> list[Proposal]:
    """The runs that would stand without the works that await approval. Most of them exist."""
    awaiting = Work.objects.filter(bridge__in=bridge_ids, stage=DONE, status=Work.Status.DRAFT)
    if not (having := set(awaiting.values_list("bridge", flat=True))):
        return []
    return [wanted for _, wanted in _called_for(snapshots.load(having, draft_works=False), plans, currents, Proposer())]


def _as_planned(
    statuses: dict[int, BridgeStatus], plans: Plans, without_drafts: Iterable[tuple[Proposal, Assessment]]
) -> Edits:
    ids = defaultdict(list)
    for proposal, row in without_drafts:
        ids[proposal.records.bridge_id].append(row.pk)
    edits, planned = Edits(), {"changed": False, "sent_at": None, "methods_signature": methods_signature(plans)}
    for pk, status in statuses.items():
        edits.change(status, planned | {"runs_without_drafts": " ".join(map(str, ids[pk]))})
    return edits


def _is_first(own: Proposal, wanted: Proposal, currents: Currents) -> bool:
    """An inspection's first run is also made for its own year. That one is kept as a version, and rates nothing."""
    return own.year != wanted.year and _place(own) not in currents


def for_the_record(run_ids: Collection[int], bridge_ids: Collection[int]) -> set[int]:
    """Those of the bridges' runs that no advice waits for."""
    wanted = CurrentResult.objects.filter(bridge__in=bridge_ids).values_list("wanted", flat=True)
    without_drafts = BridgeStatus.objects.filter(pk__in=bridge_ids).values_list("runs_without_drafts", flat=True)
    return set(run_ids) - {*wanted, *(int(pk) for ids in without_drafts for pk in ids.split())}


def current_results(bridge_ids: Collection[int]) -> Currents:
    return {(one.inspection_id, one.method): one for one in CurrentResult.objects.filter(bridge__in=bridge_ids)}


def point_at(wanted: list[tuple[Proposal, Assessment]], currents: Currents, requested: bool = False) -> None:
    """Record each run as the one that its inspection and method now call for.

    The records that are new are added to `currents`, for `standing.update` to complete and store.
    """
    edits = Edits()
    for proposal, row in wanted:
        values: dict[str, Any] = {"wanted_id": row.pk, "reassessed_on": proposal.reassessed_on}
        if requested and not proposal.applicability.automatic:
            values["requested"] = True
        if current := currents.get((row.inspection_id, row.method)):
            edits.change(current, values)
        else:
            place = {"bridge_id": proposal.records.bridge_id, "inspection_id": row.inspection_id}
            currents[row.inspection_id, row.method] = CurrentResult(method=row.method, **place, **values)
    edits.save()


def _place(proposal: Proposal) -> tuple[int, str]:
    return proposal.records.id, proposal.method.slug


def _called_for(
    bridges: Bridges, plans: Plans, currents: Currents, proposer: Proposer
) -> Iterator[tuple[Proposal, Proposal]]:
    """Each run for its inspection's own year, and for the year in which it is wanted."""
    failed = _failed_without_a_result(currents)
    requested = {(one.bridge_id, one.method) for one in currents.values() if one.requested}
    unasked = {bridge_id: _only_if_asked(inspections) for bridge_id, inspections in bridges.items()}
    # Method by method, which keeps each one's code in the processor's caches.
    for slug, method in installed().methods.items():
        for bridge_id, inspections in bridges.items():
            setting = plans.setting(bridge_id, slug)
            asked = setting.chosen or (bridge_id, slug) in requested
            if not (setting.enabled and inspections):
                continue
            if not (asked or proposer.could_run_unasked(inspections[-1], method, setting.parameters)):
                continue
            runs: list[Proposal] = []
            for records in inspections:
                current = currents.get((records.id, slug))
                if current is None and records.snapshot.inspection.date in unasked[bridge_id][slug]:
                    continue
                proposal = proposer.propose(records, method, setting.parameters, records.snapshot.year)
                asked_for = setting.chosen or (current is not None and current.requested)
                if proposal.applicability.automatic or (proposal.applicability.applies and asked_for):
                    runs.append(proposal)
            # A run that has failed replaces nothing.
            present = _present(method, runs) | _present(method, [one for one in runs if _place(one) not in failed])
            for own in runs:
                day = present_date(own.records, currents.get(_place(own)), proposer.today)
                yield own, proposer.brought_forward(own, setting.parameters, day if own.records.id in present else None)


def _failed_without_a_result(currents: Currents) -> set[tuple[int, str]]:
    awaited = [one.wanted_id for one in currents.values() if one.result_id is None]
    runs = Assessment.objects.filter(state__in=Assessment.UNSUCCESSFUL).order_by()
    return {
        place for batch in batches(awaited) for place in runs.filter(pk__in=batch).values_list("inspection", "method")
    }


def _only_if_asked(inspections: list[snapshots.InspectionRecords]) -> dict[str, set[datetime.date]]:
    """By method, the dates of the inspections that get no run unasked."""
    visits = [one.snapshot.inspection for one in inspections]
    history, replaced = mere_history(visits), long_replaced(visits)
    return {
        slug: history | replaced if method.uses_history and execution.is_built_in(slug) else history
        for slug, method in installed().methods.items()
    }


def _present(method: Method, oldest_first: list[Proposal]) -> set[int]:
    """The ids of the inspections whose results are for the present year."""
    follows_time = method.uses_year or "works" in method.uses.fields
    if not follows_time or method.uses_history or len(oldest_first) < 2:
        return {one.records.id for one in oldest_first[-1:]}
    dates = for_the_present(method, [one.snapshot.inspection for one in oldest_first])
    return {one.records.id for one in oldest_first if one.records.snapshot.inspection.date in dates}


def _trigger(proposal: Proposal, currents: Currents) -> Assessment.Trigger:
    current = currents.get(_place(proposal))
    # The sweep leaves a result it brings forward with no wanted run, for the planner to fill in.
    by_the_calendar = proposal.year > proposal.records.snapshot.year and (current is None or current.wanted_id is None)
    return Assessment.Trigger.SCHEDULE if by_the_calendar else Assessment.Trigger.CHANGE


def _withdraw(currents: Currents, places: Iterable[tuple[int, str]], plans: Plans) -> None:
    """A method that is switched off, or lost its data, has no current result. One that is gone stays, as stale."""
    edits, withdrawn = Edits(), []
    for place in places:
        current = currents[place]
        gone = current.method not in installed().methods
        if gone and current.result_id and plans.setting(current.bridge_id, current.method).enabled:
            edits.change(current, {"wanted_id": None})
        else:
            withdrawn.append(currents.pop(place).pk)
    edits.save()
    if withdrawn:
        CurrentResult.objects.filter(pk__in=withdrawn).delete()


@dataclass(frozen=True)
class Availability:
    method: Method
    enabled: bool
    applicability: Applicability
    is_history: bool = False


def availability(inspection: Inspection) -> list[Availability]:
    """For each installed method, whether it can run on this inspection under the bridge's plan."""
    bridge_id = inspection.bridge_id
    plans = Plans([bridge_id])
    inspections = snapshots.load([bridge_id])[bridge_id]
    records = next(one for one in inspections if one.id == inspection.pk)
    unasked = _only_if_asked(inspections)
    found = []
    for slug, method in installed().methods.items():
        setting = plans.setting(bridge_id, slug)
        proposal = Proposer().propose(records, method, setting.parameters, records.snapshot.year)
        only_if_asked = inspection.date in unasked[slug]
        found.append(Availability(method, setting.enabled, proposal.applicability, only_if_asked))
    return found
