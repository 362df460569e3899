"""Tells workers which rows to look at. Call these only after the rows are committed."""

from collections.abc import Iterator, Sequence

from bridges import broker
from bridges.assessments.locks import update_free
from bridges.assessments.models import Assessment, BridgeStatus
from bridges.batches import batches

# Bridges in one message, and runs in one message. A worker sends on what does not fit in its slice of time.
CHUNK = 50
LEAST_CHUNK = 10
RUNS_CHUNK = 50
MOST_INTERACTIVE = 50


def queue_for(count: int) -> str:
    return broker.INTERACTIVE if count <= MOST_INTERACTIVE else broker.BULK


def send_runs(
    ids: Sequence[int], queue: str | None = None, chunk: int = RUNS_CHUNK, task: str = "spanlife.run"
) -> None:
    """The rows already bear the time of sending. If it fails that is cleared, for the next sweep to act on."""
    if ids and not broker.send(task, ([one] for one in batches(ids, chunk)), queue or queue_for(len(ids))):
        update_free(Assessment.objects.filter(state=Assessment.State.QUEUED), ids, sent_at=None)


def send_refreshes(
    bridge_ids: Sequence[int], queue: str = broker.BULK, again: bool = False, whole: bool = False
) -> None:
    """What is left of a chunk is sent on `whole`."""
    messages = ([one, again] for one in ([list(bridge_ids)] if whole else _tapering(bridge_ids)))
    if bridge_ids and not broker.send("spanlife.refresh", messages, queue):
        update_free(BridgeStatus.objects.filter(changed=True), bridge_ids, sent_at=None)


def _tapering(bridge_ids: Sequence[int]) -> Iterator[list[int]]:
    """The last chunks are small, so that the workers finish together."""
    start = 0
    while (left := len(bridge_ids) - start) > 0:
        size = min(CHUNK, max(LEAST_CHUNK, left // 4))
        yield list(bridge_ids[start : start + size])
        start += size
