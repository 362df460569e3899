"""An engineer asks for a run: under the bridge's plan, or as a what-if."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from bridges.assessments import dispatch, planner, standing
from bridges.assessments.models import Assessment, BridgeStatus
from bridges.assessments.plans import Plans
from bridges.assessments.proposals import Proposal, Proposer, present_date, retry_errored, store
from bridges.batches import batches
from bridges.inventory import snapshots
from bridges.inventory.models import Inspection
from plugins import Method, ParameterError
from plugins.registry import UnknownMethodError, installed

MOST_YEARS_AHEAD = 200


@dataclass
class Requested:
    """By inspection id: the run that answers the request (perhaps done long ago), or why there is none."""

    assessments: dict[int, Assessment] = field(default_factory=dict)
    refused: dict[int, ValidationError] = field(default_factory=dict)


def request(
    inspection: Inspection,
    slug: str,
    parameters: Mapping[str, Any] | None = None,
    user: Any = None,
    year: int | None = None,
) -> Assessment:
    """Raises ValidationError, keyed by "method", "parameters", "inspection" or "year"."""
    answer = request_many([inspection], slug, parameters, user, year)
    if inspection.pk in answer.refused:
        raise answer.refused[inspection.pk]
    return answer.assessments[inspection.pk]


def request_many(
    inspections: Iterable[Inspection],
    slug: str,
    parameters: Mapping[str, Any] | None = None,
    user: Any = None,
    year: int | None = None,
) -> Requested:
    """`parameters` lie over each bridge's plan. A run that then differs from the plan's is a what-if."""
    try:
        method = installed().get(slug)
    except UnknownMethodError as error:
        raise ValidationError({"method": str(error)}) from None
    places = sorted({(one.bridge_id, one.pk) for one in inspections})
    asking = _Asking(method, dict(parameters or {}), user, year, dispatch.queue_for(len(places)))
    for batch in batches(places, 100):
        asking.ask({bridge_id for bridge_id, _ in batch}, {pk for _, pk in batch})
    return asking.answer


@dataclass
class _Asking:
    method: Method
    overrides: dict[str, Any]
    user: Any
    year: int | None
    queue: str
    answer: Requested = field(default_factory=Requested)

    @transaction.atomic
    def ask(self, bridge_ids: set[int], inspection_ids: set[int]) -> None:
        statuses = BridgeStatus.lock(bridge_ids)
        plans, currents = Plans(bridge_ids), planner.current_results(bridge_ids)
        asked: list[tuple[Proposal, Assessment.Trigger]] = []
        for inspections in snapshots.load(bridge_ids).values():
            for at, records in enumerate(inspections):
                if records.id not in inspection_ids:
                    continue
                try:
                    asked.append(self._propose(records, inspections[at + 1 :], plans, currents))
                except ValidationError as error:
                    self.answer.refused[records.id] = error

        rows, _ = store([proposal.assessment(trigger, self.user) for proposal, trigger in asked])
        self.answer.assessments |= {row.inspection_id: row for row in rows}
        under_plan = [
            (proposal, row)
            for (proposal, trigger), row in zip(asked, rows, strict=True)
            if trigger == Assessment.Trigger.REQUEST
        ]
        planner.point_at(under_plan, currents, requested=True)
        retry_errored(rows)
        standing.update(statuses, standing.AtHand(currents.values(), plans=plans))
        # Also a run that was queued before: its first message may lie behind a whole stock's.
        queued = [row.pk for row in rows if row.state == Assessment.State.QUEUED]
        transaction.on_commit(lambda: dispatch.send_runs(queued, self.queue), robust=True)

    def _propose(
        self,
        records: snapshots.InspectionRecords,
        later: list[snapshots.InspectionRecords],
        plans: Plans,
        currents: planner.Currents,
    ) -> tuple[Proposal, Assessment.Trigger]:
        setting = plans.setting(records.bridge_id, self.method.slug)
        values = setting.parameters | self.overrides
        try:
            self.method.parse_parameters(values)
        except ParameterError as error:
            raise ValidationError({"parameters": list(error.problems.values())}) from None
        first = records.snapshot.year
        if self.year is not None and not first <= self.year <= first + MOST_YEARS_AHEAD:
            raise ValidationError({"year": f"The year must be from {first} to {first + MOST_YEARS_AHEAD}."})

        current = currents.get((records.id, self.method.slug))
        proposer = Proposer()
        if current is not None:
            day = current.reassessed_on
        else:
            replaced = any((one.id, self.method.slug) in currents for one in later)
            day = None if replaced else present_date(records, None, proposer.today)
        own_year = proposer.propose(records, self.method, setting.parameters, first)
        proposal = planned = proposer.brought_forward(own_year, setting.parameters, day)
        if self.overrides or self.year:
            proposal = proposer.propose(records, self.method, values, self.year or planned.year)
        if not proposal.applicability.applies:
            raise ValidationError({"inspection": f"{self.method.slug} cannot run. {proposal.applicability.reason}"})
        if setting.enabled and proposal.job == planned.job:
            return planned, Assessment.Trigger.REQUEST
        return proposal, Assessment.Trigger.WHAT_IF
