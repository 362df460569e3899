"""How the inventory tells other apps of a change without knowing them."""

from collections.abc import Iterable

from django.dispatch import Signal

records_changed = Signal()


def announce_change(bridge_ids: Iterable[int], labels_only: bool = False) -> None:
    """Saving a record does this by itself. After a bulk write, call it last in the same transaction."""
    records_changed.send(sender=None, bridge_ids=sorted(set(bridge_ids)), labels_only=labels_only)
