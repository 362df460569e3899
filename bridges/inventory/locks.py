"""Writers of one bridge take turns. Each holds the bridge's row first, then its parts, and its status last."""

from collections.abc import Iterable
from typing import Any

from django.apps import apps
from django.db import connection

from bridges.batches import batches


def hold_bridges(bridge_ids: Iterable[int | None]) -> None:
    """Until the transaction ends. Name all at once: taken in order of id, no two writers can deadlock."""
    # SQLite has only one writer anyway.
    if connection.features.has_select_for_update:
        # A lock that leaves the key alone lets the planner go on referring to the bridge.
        bridges = apps.get_model("inventory", "Bridge").objects.select_for_update(no_key=True).order_by("pk")
        for batch in batches(sorted(set(filter(None, bridge_ids)))):
            list(bridges.filter(pk__in=batch).values_list("pk"))


def bridge_id_of(record: Any) -> int | None:
    """None for what belongs to no bridge, such as a catalogue's entry or the installation's plan."""
    return record.owning_bridge_id() if hasattr(record, "owning_bridge_id") else getattr(record, "bridge_id", None)


def hold(record: Any) -> Any:
    """Holds its bridge and its own row. Returns the record as it is now, or None if it has been deleted."""
    hold_bridges([bridge_id_of(record)])
    return type(record)._default_manager.select_for_update(no_key=True).filter(pk=record.pk).first()
