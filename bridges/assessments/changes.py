"""Makes results follow the records: a change is marked in its own transaction and planned after the commit."""

from collections.abc import Sequence
from typing import Any

from django.db import connection, transaction
from django.utils import timezone

from bridges import broker
from bridges.assessments import dispatch, planner
from bridges.assessments.models import BridgeStatus
from bridges.batches import batches
from bridges.inventory.models import Bridge, CoreTest, Inspection

MOST_PLANNED_AT_ONCE = 25
MOST_CORES_PLANNED_AT_ONCE = 1000


def on_records_changed(bridge_ids: Sequence[int], labels_only: bool = False, **kwargs: Any) -> None:
    if labels_only:
        BridgeStatus.objects.filter(pk__in=bridge_ids).update(touched_at=timezone.now())
    else:
        mark_changed(bridge_ids)


def before_writing(instance: Bridge | Inspection, raw: bool = False, **kwargs: Any) -> None:
    """A deletion or a new code or date blocks the planner's foreign keys, so the planner must be let finish first."""
    if not (raw or instance._state.adding) and connection.features.has_select_for_update:
        BridgeStatus.objects.select_for_update().filter(pk=instance.owning_bridge_id()).exists()


@transaction.atomic(savepoint=False)
def mark_changed(bridge_ids: Sequence[int]) -> None:
    """The mark outlives a crash or a lost message; the sweep picks up any that is left."""
    marked = sorted(bridge_ids)
    for batch in batches(marked):
        BridgeStatus.mark(batch)

    def follow_up() -> None:
        queue = broker.INTERACTIVE if len(marked) == 1 else None
        cores = CoreTest.objects.filter(inspection__bridge__in=marked)
        if len(marked) <= MOST_PLANNED_AT_ONCE and cores.count() <= MOST_CORES_PLANNED_AT_ONCE:
            dispatch.send_runs(planner.refresh(marked), queue)
        else:
            dispatch.send_refreshes(marked, queue or broker.BULK)

    transaction.on_commit(follow_up, robust=True)
