"""Turns an inspection, a method and parameters into the run they call for, stored once per fingerprint."""

import datetime
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.utils import timezone

from bridges.assessments import execution
from bridges.assessments.models import Assessment, CurrentResult
from bridges.assessments.models.part import shared
from bridges.assessments.repairs import History
from bridges.batches import batches
from bridges.inventory import bulk
from bridges.inventory.snapshots import InspectionRecords
from plugins import Applicability, Method
from plugins.contract import fingerprint, parameters_json
from plugins.runner import Job


@dataclass(frozen=True)
class Proposal:
    records: InspectionRecords
    method: Method
    job: Job
    year: int
    applicability: Applicability
    reassessed_on: datetime.date | None = None

    @cached_property
    def key(self) -> tuple[int, str]:
        job = self.job
        return self.records.id, fingerprint(job.slug, job.version, job.snapshot_json, job.parameters_json)

    def assessment(self, trigger: Assessment.Trigger, user: Any = None) -> Assessment:
        seed = json.loads(self.job.parameters_json).get("seed")
        return Assessment(
            inspection_id=self.records.id,
            method=self.job.slug,
            method_version=self.job.version,
            method_title=self.method.title,
            citation=self.method.citation,
            year=self.year,
            snapshot_json=self.job.snapshot_json,
            parameters_json=self.job.parameters_json,
            seed=seed if isinstance(seed, int) and abs(seed) < 2**63 else None,
            fingerprint=self.key[1],
            trigger=trigger,
            requested_by=user,
            sent_at=timezone.now(),
        )


def present_date(records: InspectionRecords, current: CurrentResult | None) -> datetime.date:
    """The day that a result for the present is counted from. Only the sweep moves it, or a work of a later year."""
    today, inspected_on = timezone.localdate(), records.snapshot.inspection.date
    if current is not None and current.reassessed_on is not None:
        overtaken = (History.of(records.snapshot).last_year or 0) > current.reassessed_on.year
        return today if overtaken else current.reassessed_on
    return min(today, inspected_on) if inspected_on.year == today.year else today


def brought_forward(own_year: Proposal, values: Mapping[str, Any], day: datetime.date | None) -> Proposal:
    """The same run for the year of `day`, if the method uses the year and still applies in that one.

    A method that does not use the year is brought forward too where there are works, whose lives run out.
    """
    records, method = own_year.records, own_year.method
    if day is None or not (method.uses_year or History.of(records.snapshot).last_year):
        return own_year
    later = propose(records, method, values, day.year) if day.year > own_year.year else own_year
    return replace(later if later.applicability.applies else own_year, reassessed_on=day)


def propose(records: InspectionRecords, method: Method, values: Mapping[str, Any], year: int) -> Proposal:
    snapshot = method.narrow(records.snapshot.model_copy(update={"year": year}))
    try:
        stored = parameters_json(method.parse_parameters(values))
    except Exception:
        # A plan that an upgrade has made invalid, or a validator that breaks, must end as a named failure.
        stored = json.dumps(dict(values), sort_keys=True)
    job = Job(method.slug, method.version, snapshot.to_json(), stored)
    return Proposal(records, method, job, snapshot.year, execution.check(job))


def store(candidates: Sequence[Assessment]) -> tuple[list[Assessment], list[Assessment]]:
    """Return each candidate's row, which may have been there before, and the new rows. Needs the bridges' locks."""
    known: dict[tuple[int, str], Assessment] = {}
    for batch in batches(candidates, 400):
        rows = Assessment.objects.filter(
            inspection__in={one.inspection_id for one in batch},
            fingerprint__in={one.fingerprint for one in batch},
        )
        known |= {(row.inspection_id, row.fingerprint): row for row in rows.light().order_by()}
    new = [one for one in candidates if (one.inspection_id, one.fingerprint) not in known]
    documents = iter(shared([text for one in new for text in (one.snapshot_json, one.parameters_json)]))
    for one in new:
        one.snapshot_json, one.parameters_json = next(documents), next(documents)
    bulk.create(Assessment, new)
    return [known.get((one.inspection_id, one.fingerprint), one) for one in candidates], new


def retry_errored(rows: Sequence[Assessment]) -> list[Assessment]:
    """A fault may have passed, so a run called for anew is tried anew. A failure of the data would only repeat."""
    errored = [row for row in rows if row.state == Assessment.State.ERRORED]
    again = {"state": Assessment.State.QUEUED, "attempts": 0, "message": "", "trace": "", "finished_at": None}
    for row in errored:
        vars(row).update(again)
    Assessment.objects.filter(pk__in=[row.pk for row in errored]).update(sent_at=timezone.now(), **again)
    return errored
