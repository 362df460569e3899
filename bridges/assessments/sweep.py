"""The sweep's work on results. It acts on the state of rows, so running it twice at once or late does no harm."""

import datetime
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from bridges import broker
from bridges.assessments import dispatch, planner, standing, upgrading, worker
from bridges.assessments.changes import mark_changed
from bridges.assessments.locks import in_turns, update_free
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.batches import batches
from plugins.runner import Outcome

BACKLOG_PATIENCE = datetime.timedelta(hours=1)


def recover_expired_leases() -> int:
    now = timezone.now()
    # A lease that ends further off than any is granted for shows that the clock has been put back.
    too_far = now + datetime.timedelta(seconds=2 * settings.LEASE_SECONDS)
    expired = Assessment.objects.filter(
        Q(lease_expires_at__lt=now) | Q(lease_expires_at__gt=too_far), state=Assessment.State.RUNNING
    )
    if not expired.exists():
        return 0
    message = f"The worker stopped or fell silent during each of {settings.MAX_ATTEMPTS} tries."
    spent = expired.filter(attempts__gte=settings.MAX_ATTEMPTS).annotate(bridge_id=F("inspection__bridge_id"))
    given_up = [(row, Outcome("errored", message=message)) for row in spent.light()]
    worker.finish(given_up)
    again = expired.filter(attempts__lt=settings.MAX_ATTEMPTS)
    queued = {"state": Assessment.State.QUEUED, "lease": None, "lease_expires_at": None, "sent_at": None}
    return len(given_up) + update_free(again, _ids(again), **queued)


def resend_lost_messages() -> int:
    """A message that was only slow is sent twice, and the second finds nothing to do."""
    waiting = broker.waiting()
    if waiting is None:
        raise ConnectionError("The broker does not answer.")
    now, wait = timezone.now(), datetime.timedelta(seconds=settings.RESEND_SECONDS)
    if waiting[broker.BULK]:
        # Behind a backlog, an old message is far more likely waiting its turn than lost.
        wait = max(wait, BACKLOG_PATIENCE)
    lost = Q(sent_at=None) | Q(sent_at__lt=now - wait) | Q(sent_at__gt=now + wait)

    queued = Assessment.objects.filter(lost, state=Assessment.State.QUEUED)
    untried, tried = _ids(queued.filter(attempts=0)), _ids(queued.filter(attempts__gt=0))
    update_free(queued, untried + tried, sent_at=now)
    dispatch.send_runs(untried)
    dispatch.send_runs(tried, chunk=1)

    changed = BridgeStatus.objects.filter(lost, changed=True)
    bridge_ids = _ids(changed)
    update_free(changed, bridge_ids, sent_at=now)
    dispatch.send_refreshes(bridge_ids, again=True)
    return len(untried) + len(tried) + len(bridge_ids)


def replan_for_new_methods() -> int:
    behind = BridgeStatus.objects.filter(changed=False, last_inspection_on__isnull=False).exclude(
        methods_signature=planner.methods_signature()
    )
    return _mark_changed_where(behind, upgrading.note_new_method_versions)


def reassess_due_bridges() -> int:
    """Bring each due bridge's standing results to the present year, in one step however long it has been."""
    today = timezone.localdate()
    dated_ahead = CurrentResult.objects.filter(reassessed_on__gt=today)
    due = BridgeStatus.objects.filter(
        Q(next_reassessment_on__lte=today) | Q(pk__in=dated_ahead.values("bridge")), changed=False, pending=False
    )

    def bring_forward(bridge_ids: list[int]) -> None:
        dated_ahead.filter(bridge__in=bridge_ids).update(reassessed_on=today)
        ages = Q(method__in=standing.year_methods()) | Q(reassessed_on__isnull=False)
        ageing = CurrentResult.objects.filter(ages, bridge__in=bridge_ids, stands=True)
        ageing.update(reassessed_on=today, wanted=None)

    return _mark_changed_where(due, bring_forward)


def _mark_changed_where(
    statuses: QuerySet[BridgeStatus], prepare: Callable[[list[int]], None] = lambda bridge_ids: None
) -> int:
    """The condition is tested again under the lock, as another sweep may have got there first."""

    def mark(held: dict[int, BridgeStatus]) -> int:
        bridge_ids = _ids(statuses.filter(pk__in=held))
        prepare(bridge_ids)
        mark_changed(bridge_ids)
        return len(bridge_ids)

    return sum(sum(in_turns(batch, mark)) for batch in batches(_ids(statuses)))


def _ids(rows: QuerySet[Any]) -> list[int]:
    return list(rows.order_by("pk").values_list("pk", flat=True))
