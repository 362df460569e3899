"""Works out which runs a bridge's present records and plans call for, and queues those that are missing."""

import hashlib
import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from bridges.assessments import standing
from bridges.assessments.locks import in_turns
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.assessments.plans import Plans
from bridges.assessments.proposals import Proposal, propose, retry_errored, standing_year, store
from bridges.inventory import snapshots
from bridges.inventory.bulk import Edits
from bridges.inventory.models import Inspection
from plugins import Applicability, Method
from plugins.registry import installed

Currents = dict[tuple[int, str], CurrentResult]


def methods_signature(plans: Plans | None = None) -> str:
    """Changes when a method is installed, upgraded or removed, or its defaults are changed.

    The defaults are in it for the bridge that was still being imported, unseen, when they were saved.
    """
    versions = {slug: method.version for slug, method in installed().methods.items()}
    defaults = {slug: vars(setting) for slug, setting in (plans or Plans([])).defaults().items()}
    return hashlib.sha256(json.dumps([versions, defaults], sort_keys=True).encode()).hexdigest()


def refresh(bridge_ids: Collection[int]) -> list[int]:
    """Plan those of the bridges that are marked as changed. Returns the ids of the runs now queued."""
    changed = BridgeStatus.objects.filter(pk__in=bridge_ids, changed=True).values_list("pk", flat=True)
    turns = in_turns(changed, lambda held: replan({pk: status for pk, status in held.items() if status.changed}))
    return [pk for queued in turns for pk in queued]


def replan(statuses: dict[int, BridgeStatus]) -> list[int]:
    """Needs the bridges' locks: no edit can commit under them, so what is read here is consistent."""
    if not statuses:
        return []
    plans = Plans(statuses)
    currents = current_results(statuses)
    proposals = list(_called_for(statuses, plans, currents))
    rows, new = store([one.assessment(_trigger(one, currents)) for one in proposals])

    called_for = {(one.records.id, one.method.slug) for one in proposals}
    _withdraw([currents[key] for key in currents.keys() - called_for], plans)
    wanted_before = {current.wanted_id for current in currents.values()}
    retried = retry_errored([row for row in rows if row.pk not in wanted_before])
    point_at(list(zip(proposals, rows, strict=True)), currents)

    planned = {"changed": False, "sent_at": None, "methods_signature": methods_signature(plans)}
    BridgeStatus.objects.filter(pk__in=statuses).update(**planned)
    for status in statuses.values():
        vars(status).update(planned)
    standing.update(statuses)
    return [row.pk for row in new + retried]


def current_results(bridge_ids: Collection[int]) -> Currents:
    return {(one.inspection_id, one.method): one for one in CurrentResult.objects.filter(bridge__in=bridge_ids)}


def point_at(wanted: list[tuple[Proposal, Assessment]], currents: Currents, requested: bool = False) -> None:
    """Record each run as the one that its inspection and method now call for."""
    edits, first_time = Edits(), []
    for proposal, row in wanted:
        values = {"wanted_id": row.pk}
        if requested and not proposal.applicability.automatic:
            values["requested"] = True
        if current := currents.get((row.inspection_id, row.method)):
            edits.change(current, values)
        else:
            place = {"bridge_id": proposal.records.bridge_id, "inspection_id": row.inspection_id}
            first_time.append(CurrentResult(method=row.method, **place, **values))
    edits.save()
    CurrentResult.objects.bulk_create(first_time)


def _called_for(bridge_ids: Collection[int], plans: Plans, currents: Currents) -> Iterator[Proposal]:
    for bridge_id, inspections in snapshots.load(bridge_ids).items():
        for slug, method in installed().methods.items():
            setting = plans.setting(bridge_id, slug)
            for records in inspections if setting.enabled else ():
                current = currents.get((records.id, slug))
                proposal = propose(records, method, setting.parameters, standing_year(records, current))
                asked_for = setting.chosen or (current is not None and current.requested)
                if proposal.applicability.automatic or (proposal.applicability.applies and asked_for):
                    yield proposal


def _trigger(proposal: Proposal, currents: Currents) -> Assessment.Trigger:
    current = currents.get((proposal.records.id, proposal.method.slug))
    # The sweep leaves a result it brings forward with no wanted run, for the planner to fill in.
    brought_forward = current is not None and current.wanted_id is None and current.reassessed_on is not None
    return Assessment.Trigger.SCHEDULE if brought_forward else Assessment.Trigger.CHANGE


def _withdraw(currents: list[CurrentResult], plans: Plans) -> None:
    """A method that is switched off, or lost its data, has no current result. One that is gone stays, as stale."""
    edits, withdrawn = Edits(), []
    for current in currents:
        gone = current.method not in installed().methods
        if gone and current.result_id and plans.setting(current.bridge_id, current.method).enabled:
            edits.change(current, {"wanted_id": None})
        else:
            withdrawn.append(current.pk)
    edits.save()
    CurrentResult.objects.filter(pk__in=withdrawn).delete()


@dataclass(frozen=True)
class Availability:
    method: Method
    enabled: bool
    applicability: Applicability


def availability(inspection: Inspection) -> list[Availability]:
    """For each installed method, whether it can run on this inspection under the bridge's plan."""
    bridge_id = inspection.bridge_id
    plans = Plans([bridge_id])
    records = next(one for one in snapshots.load([bridge_id])[bridge_id] if one.id == inspection.pk)
    found = []
    for slug, method in installed().methods.items():
        setting = plans.setting(bridge_id, slug)
        proposal = propose(records, method, setting.parameters, records.snapshot.year)
        found.append(Availability(method, setting.enabled, proposal.applicability))
    return found
