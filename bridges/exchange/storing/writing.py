"""Writes changes in bulk, with the history and the announcements that saving each record would give."""

from collections.abc import Callable
from typing import Any

from django.db import connection
from django.utils import timezone

from bridges.batches import batches
from bridges.exchange.storing.changes import KINDS, Changes, Entry, Model
from bridges.inventory import bulk, grounds, newest_ratings
from bridges.inventory.models import Inspection
from bridges.inventory.signals import announce_change

_HISTORY_TYPES = {"created": "+", "changed": "~", "deleted": "-"}


def write(changes: Changes, user: Any, reason: str, progress: Callable[[float], None]) -> None:
    """Call it in the transaction that made the comparison."""
    now, done = timezone.now(), 0
    stored_now = connection.ops.adapt_datetimefield_value(now)
    stamp = {"history_date": stored_now, "history_change_reason": reason, "history_user": user.pk if user else None}
    # Deleting comes first, as it frees labels, and goes from children to parents.
    steps = [(model, "deleted") for model in reversed(KINDS)]
    steps += [(model, action) for model in KINDS for action in ("changed", "created")]
    stored = [bridge.pk for bridge in changes.bridges if bridge.pk]
    rated_before = newest_ratings.of_bridges(stored)
    with grounds.watching(stored, user):
        for model, action in steps:
            for batch in batches(changes.entries[model, action], bulk.most_rows_at_once()):
                _write(model, action, batch, {"updated_at": stored_now}, stamp)
                done += len(batch)
                progress(done / changes.total)
    stated = {bridge.pk: names for bridge, names in changes.stated_ratings if bridge.pk}
    newest_ratings.follow([bridge.pk for bridge in changes.bridges if bridge.pk], rated_before, user, stated)
    for ids in batches(changes.inspections_with_new_readings):
        Inspection.objects.filter(pk__in=ids).update(readings_changed_at=now)
    if changes.bridges:
        announce_change(bridge.pk for bridge in changes.bridges if bridge.pk)


def _write(model: Model, action: str, entries: list[Entry], touched: dict[str, Any], stamp: dict[str, Any]) -> None:
    if action == "created":
        for entry, pk in zip(entries, bulk.insert(model, list(map(_plain, entries)), touched), strict=True):
            entry.pk = pk
    elif action == "changed":
        bulk.update(model, ((entry.pk, touched | _plain(entry)) for entry in entries))
    ids = [entry.pk for entry in entries]
    bulk.copy_to_history(model, ids, stamp | {"history_type": _HISTORY_TYPES[action]})
    if action == "deleted":
        bulk.delete(model, ids)


def _plain(entry: Entry) -> dict[str, Any]:
    return {name: value.pk if type(value) is Entry else value for name, value in entry.values.items()}
