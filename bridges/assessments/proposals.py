"""Turns an inspection, a method and parameters into the run they call for, stored once per fingerprint."""

import datetime
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from django.utils import timezone

from bridges.assessments import advising, execution
from bridges.assessments.models import Assessment, CurrentResult
from bridges.assessments.models.part import shared
from bridges.assessments.outcomes import Ending, Versions
from bridges.assessments.repairs import History
from bridges.batches import batches
from bridges.inventory import bulk
from bridges.inventory.snapshots import InspectionRecords
from plugins import Applicability, Method, Parameters, Snapshot
from plugins.contract import fingerprint, parameters_json
from plugins.runner import Job

Key = tuple[int, str]
"""Of a run: its inspection and its fingerprint."""


@dataclass(frozen=True)
class Proposal:
    records: InspectionRecords
    method: Method
    snapshot: Snapshot
    """As the method is given it."""
    parameters_json: str
    parameters: Parameters | None
    """None where the method refuses them."""
    applicability: Applicability = Applicability()  # noqa: RUF009
    reassessed_on: datetime.date | None = None

    @property
    def year(self) -> int:
        return self.snapshot.year

    @cached_property
    def job(self) -> Job:
        return Job(self.method.slug, self.method.version, self.snapshot.to_json(), self.parameters_json)

    def in_year(self, year: int) -> "Proposal":
        """Unchecked, on the very same records, so that it shares what is remembered of them."""
        later = replace(self, snapshot=self.snapshot.model_copy(update={"year": year}))
        vars(later).update(job=self.job.in_year(year))
        return later

    def counted_from(self, day: datetime.date) -> "Proposal":
        later = replace(self, reassessed_on=day)
        vars(later).update(job=self.job, key=self.key)
        return later

    @cached_property
    def key(self) -> Key:
        job = self.job
        return self.records.id, fingerprint(job.slug, job.version, job.snapshot_json, job.parameters_json)

    def assessment(self, trigger: Assessment.Trigger, user: Any = None) -> Assessment:
        seed = _seed(self.parameters_json)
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


@lru_cache(maxsize=64)
def _seed(parameters_json: str) -> object:
    return json.loads(parameters_json).get("seed")


def present_date(records: InspectionRecords, current: CurrentResult | None, today: datetime.date) -> datetime.date:
    """The day that a result for the present is counted from. Only the sweep moves it, or a work of a later year."""
    inspected_on = records.snapshot.inspection.date
    if current is not None and current.reassessed_on is not None:
        overtaken = (History.of(records.snapshot).last_year or 0) > current.reassessed_on.year
        return today if overtaken else current.reassessed_on
    return min(today, inspected_on) if inspected_on.year == today.year else today


class Proposer:
    """Remembers its answers, so that a plan can be worked out first and only confirmed under the locks."""

    def __init__(self) -> None:
        self.today = timezone.localdate()
        self._proposals: dict[tuple[int, str, str, int], Proposal] = {}
        self._unasked: dict[tuple[int, str, str], tuple[InspectionRecords, bool]] = {}
        self._parameters: dict[tuple[str, str], tuple[str, Parameters | None]] = {}

    def propose(self, records: InspectionRecords, method: Method, values: Mapping[str, Any], year: int) -> Proposal:
        stored, parameters = self._parsed(method, values)
        # A proposal holds its records, so no others can come to have their identity.
        key = id(records), method.slug, stored, year
        if key not in self._proposals:
            whole = records.snapshot
            own_year = self._proposals.get((*key[:-1], whole.year))
            if own_year and _only_the_year_differs(method, whole):
                proposal = own_year.in_year(year)
            else:
                snapshot = method.narrow(whole if year == whole.year else whole.model_copy(update={"year": year}))
                proposal = Proposal(records, method, snapshot, stored, parameters)
            vars(proposal)["applicability"] = _check(proposal)
            self._proposals[key] = proposal
        return self._proposals[key]

    def could_run_unasked(self, newest: InspectionRecords, method: Method, values: Mapping[str, Any]) -> bool:
        stored, parameters = self._parsed(method, values)
        if (key := (id(newest), method.slug, stored)) not in self._unasked:
            answers = parameters is not None and execution.is_built_in(method.slug)
            self._unasked[key] = newest, not answers or method.could_run_unasked(newest.snapshot, parameters)
        return self._unasked[key][1]

    def brought_forward(self, own_year: Proposal, values: Mapping[str, Any], day: datetime.date | None) -> Proposal:
        """The same run for the year of `day`, if the method uses the year and still applies in that one.

        A method that does not use the year is brought forward too where there are works, whose lives run out.
        """
        records, method = own_year.records, own_year.method
        if day is None or not (method.uses_year or History.of(records.snapshot).last_year):
            return own_year
        later = self.propose(records, method, values, day.year) if day.year > own_year.year else own_year
        return (later if later.applicability.applies else own_year).counted_from(day)

    def _parsed(self, method: Method, values: Mapping[str, Any]) -> tuple[str, Parameters | None]:
        key = method.slug, repr(values)
        if key not in self._parameters:
            try:
                stored = parameters_json(method.parse_parameters(values))
                self._parameters[key] = stored, method.parse_parameters(json.loads(stored))
            except Exception:
                # A plan that an upgrade has made invalid, or a validator that breaks, must end as a named failure.
                self._parameters[key] = json.dumps(dict(values), sort_keys=True), None
        return self._parameters[key]


def _only_the_year_differs(method: Method, whole: Snapshot) -> bool:
    """Between its narrowed snapshots for two years. Another package's `narrow` might do anything."""
    timeless = not whole.works and not any(one.retired_on for one in whole.members)
    return timeless and method.uses_year and execution.is_built_in(method.slug)


def _check(proposal: Proposal) -> Applicability:
    """A built-in method is spared the way through JSON. Whatever goes wrong is left to the usual way."""
    if proposal.parameters is not None and execution.is_built_in(proposal.method.slug):
        with suppress(Exception):
            return proposal.method.check(proposal.snapshot, proposal.parameters)
    return execution.check(proposal.job)


def store(
    candidates: Sequence[Assessment], endings: Mapping[Key, Ending] | None = None
) -> tuple[list[Assessment], list[Assessment]]:
    """Return each candidate's row, which may have been there before, and those now queued. Needs the bridges' locks.

    A new run that has its ending is stored as done.
    """
    known: dict[Key, Assessment] = {}
    for batch in batches(candidates, 400):
        rows = Assessment.objects.filter(
            inspection__in={one.inspection_id for one in batch},
            fingerprint__in={one.fingerprint for one in batch},
        )
        known |= {(row.inspection_id, row.fingerprint): row for row in rows.light().order_by()}
    new = [one for one in candidates if known.setdefault((one.inspection_id, one.fingerprint), one) is one]
    documents = iter(shared([text for one in new for text in (one.snapshot_json, one.parameters_json)]))
    for one in new:
        one.snapshot_json, one.parameters_json = next(documents), next(documents)
    made = [(one, ending) for one in new if endings and (ending := endings.get((one.inspection_id, one.fingerprint)))]
    versions = Versions({one.inspection_id for one, _ in made})
    for one, ending in made:
        vars(one).update(ending.columns, version=versions.next_for(one), attempts=1, finished_at=timezone.now())
    bulk.create(Assessment, new)
    advising.keep({one.pk: ending.stance for one, ending in made if ending.stance})
    queued = [one for one in new if one.state == Assessment.State.QUEUED]
    return [known[one.inspection_id, one.fingerprint] for one in candidates], queued


def retry_errored(rows: Sequence[Assessment]) -> list[Assessment]:
    """A fault may have passed, so a run called for anew is tried anew. A failure of the data would only repeat."""
    errored = [row for row in rows if row.state == Assessment.State.ERRORED]
    again = {"state": Assessment.State.QUEUED, "attempts": 0, "message": "", "trace": "", "finished_at": None}
    for row in errored:
        vars(row).update(again)
    if errored:
        Assessment.objects.filter(pk__in=[row.pk for row in errored]).update(sent_at=timezone.now(), **again)
    return errored
