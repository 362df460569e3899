"""Claims queued runs under a lease, runs them, and stores what comes of each exactly once."""

import datetime
import time
import uuid
from collections.abc import Collection, Sequence
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from bridges.assessments import advising, execution, planner, standing
from bridges.assessments.locks import in_turns
from bridges.assessments.models import Assessment, BridgeStatus
from bridges.assessments.outcomes import Ending, Versions, ending_of, pack
from bridges.inventory.bulk import Edits
from plugins.runner import Outcome

SLICE_SECONDS = 1.0

_last_seconds: dict[str, float] = {}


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
        outcomes.append((row, execution.run(row.job) if row.attempts else execution.run_first_try(row.job)))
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
    endings = [(row, ending_of(row, outcome)) for row, outcome in outcomes]
    pack((row.method, row.method_version, ending) for row, ending in endings)
    in_turns(
        {row.bridge_id for row, _ in endings},
        lambda held: _store([(row, ending) for row, ending in endings if row.bridge_id in held], held),
    )


def _store(endings: Sequence[tuple[Assessment, Ending]], statuses: dict[int, BridgeStatus]) -> None:
    running = Assessment.objects.filter(pk__in=[row.pk for row, _ in endings], state=Assessment.State.RUNNING)
    leases = dict(running.select_for_update().order_by("pk").values_list("pk", "lease"))
    versions = Versions({row.inspection_id for row, _ in endings})
    edits, ended = Edits(), {"finished_at": timezone.now(), "lease": None, "lease_expires_at": None}
    stances = {}
    for row, (columns, stance) in endings:
        if row.pk in leases and leases[row.pk] == row.lease:
            if stance is not None:
                stances[row.pk] = stance
            edits.set(row, columns | ended | {"version": None if stance is None else versions.next_for(row)})
    edits.save()
    advising.keep(stances)
    ids = {row.pk for row, _ in endings}
    if planner.for_the_record(ids, statuses) != ids:
        standing.update(statuses, standing.AtHand(stances=stances))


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
