"""Claims queued runs under a lease, runs them, and stores what comes of each exactly once."""

import datetime
import logging
import time
import uuid
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from django.conf import settings
from django.db import transaction
from django.db.models import F, Max
from django.utils import timezone

from bridges.assessments import advising, execution, standing
from bridges.assessments.due_dates import first_due
from bridges.assessments.locks import in_turns
from bridges.assessments.models import Assessment, BridgeStatus
from bridges.assessments.models.assessment import LARGEST_BETA
from bridges.assessments.models.part import against_patterns
from bridges.assessments.opinions import Stance
from bridges.inventory.bulk import Edits
from plugins import Result, calendar_year
from plugins.runner import Outcome

SLICE_SECONDS = 1.0
MAX_MESSAGE_LENGTH = 2000

logger = logging.getLogger(__name__)
_last_seconds: dict[str, float] = {}


class _Prepared(NamedTuple):
    """Only a run that is done has a stance."""

    row: Any
    columns: dict[str, Any]
    stance: Stance | None = None


def work(ids: Collection[int]) -> list[int]:
    """Work for one slice of time, so that other messages get their turn. Returns the runs left queued."""
    claimed = claim(ids)
    outcomes: list[tuple[Assessment, Outcome]] = []
    end = time.monotonic() + SLICE_SECONDS
    for row in claimed:
        start = time.monotonic()
        # Results in hand are not kept waiting for a method that proved slow.
        if outcomes and start + _last_seconds.get(row.method, 0.0) > end:
            break
        outcomes.append((row, execution.run(row.job)))
        _last_seconds[row.method] = time.monotonic() - start
    finish(outcomes)
    return _release(claimed[len(outcomes) :])


@transaction.atomic
def claim(ids: Collection[int]) -> list[Assessment]:
    """Take those of the rows that are still queued. No two workers can take the same."""
    queued = Assessment.objects.filter(pk__in=ids, state=Assessment.State.QUEUED).order_by("pk")
    rows = list(queued.select_for_update(of=["self"], no_key=True).annotate(bridge_id=F("inspection__bridge_id")))
    # A run whose worker died is tried alone, so that it cannot take others down with it again.
    rows = [row for row in rows if not row.attempts] or rows[:1]
    lease = uuid.uuid4()
    Assessment.objects.filter(pk__in=[row.pk for row in rows]).update(
        state=Assessment.State.RUNNING,
        attempts=F("attempts") + 1,
        lease=lease,
        lease_expires_at=timezone.now() + datetime.timedelta(seconds=settings.LEASE_SECONDS),
    )
    for row in rows:
        row.lease = lease
    return rows


def finish(outcomes: Sequence[tuple[Any, Outcome]]) -> None:
    """Store the outcomes of claimed rows. One whose lease has passed to another is dropped."""
    prepared = [_prepare(row, outcome) for row, outcome in outcomes]
    done = [one for one in prepared if one.stance is not None]
    texts = [(f"{one.row.method} {one.row.method_version}", one.columns["result_json"]) for one in done]
    for one, packed in zip(done, against_patterns(texts), strict=True):
        one.columns["result_json"] = packed
    in_turns(
        {one.row.bridge_id for one in prepared},
        lambda held: _store([one for one in prepared if one.row.bridge_id in held], held),
    )


def _store(prepared: Sequence[_Prepared], statuses: dict[int, BridgeStatus]) -> None:
    running = Assessment.objects.filter(pk__in=[one.row.pk for one in prepared], state=Assessment.State.RUNNING)
    leases = dict(running.select_for_update().order_by("pk").values_list("pk", "lease"))
    versions = _last_versions({one.row.inspection_id for one in prepared})
    edits, ended = Edits(), {"finished_at": timezone.now(), "lease": None, "lease_expires_at": None}
    stances = {}
    for row, columns, stance in prepared:
        if row.pk in leases and leases[row.pk] == row.lease:
            version = None
            if stance is not None:
                stances[row.pk] = stance
                series = (row.inspection_id, row.method)
                version = versions[series] = versions.get(series, 0) + 1
            edits.set(row, columns | ended | {"version": version})
    edits.save()
    advising.keep(stances)
    standing.update(statuses)


def _release(rows: Sequence[Assessment]) -> list[int]:
    ids = [row.pk for row in rows]
    if rows:
        Assessment.objects.filter(pk__in=ids, state=Assessment.State.RUNNING, lease=rows[0].lease).update(
            state=Assessment.State.QUEUED,
            attempts=F("attempts") - 1,
            lease=None,
            lease_expires_at=None,
            sent_at=timezone.now(),
        )
    return ids


def _last_versions(inspection_ids: Collection[int]) -> dict[tuple[int, str], int]:
    done = Assessment.objects.filter(inspection__in=inspection_ids, version__isnull=False).order_by()
    lasts = done.values_list("inspection_id", "method").annotate(last=Max("version"))
    return {(inspection_id, method): last for inspection_id, method, last in lasts}


def _prepare(row: Assessment, outcome: Outcome) -> _Prepared:
    if outcome.state != "done":
        if outcome.state == "errored":
            logger.error("Assessment %s: %s\n%s", row.pk, outcome.message, outcome.trace)
        failure = {
            "state": outcome.state,
            "message": _storable(outcome.message)[:MAX_MESSAGE_LENGTH].strip() or "The method gave no reason.",
            "trace": _storable(outcome.trace),
        }
        return _Prepared(row, failure)
    result = Result.model_validate_json(outcome.result_json)
    if result.beta is not None and abs(result.beta) >= LARGEST_BETA:
        message = f"The method {row.method} gave β = {result.beta:g}, which stands for infinity."
        return _prepare(row, Outcome("errored", message=message))
    columns = {
        "state": outcome.state,
        "result_json": outcome.result_json,
        "beta": result.beta,
        "pf": result.pf,
        "limit_state": result.limit_state,
        "target_beta": result.target_beta,
        "limit_age": result.limit_age,
        "limit_year": _limit_year(row, result),
        "rating": result.rating or "",
        "verdict": _storable(result.verdict),
        "governing": _storable(result.governing),
        "warning_count": len(result.warnings),
        "load_test_due_year": first_due(result, "load test"),
        "inspection_due_year": first_due(result, "inspection"),
    }
    return _Prepared(row, columns, Stance.of(result, row.snapshot))


def _limit_year(row: Assessment, result: Result) -> int | None:
    if result.limit_age is None or (year_built := row.snapshot.bridge.year_built) is None:
        return None
    return min(9999, calendar_year(year_built, result.limit_age))


def _storable(text: str) -> str:
    """A method's own words may hold what a database refuses."""
    return text.replace("\x00", "").encode(errors="replace").decode()
