"""Builds a bridge's snapshots, alike from stored records and from files. No Django."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from bridges.inventory import kinds
from bridges.inventory.kind import Kind
from plugins import Snapshot

Values = Mapping[str, Any]
Parts = Callable[[Kind, Any], Iterable[tuple[Any, Values]]]
"""Lists a parent's records of one kind, in order of entry: each as it is known as a parent, and its values.

A member is given by its code.
"""


def freeze(bridge: Any, values: Values, parts: Parts, newest_only: bool = False) -> Iterator[tuple[Any, Snapshot]]:
    """Each inspection, oldest first, with its whole snapshot for its own year."""
    inspections = sorted(parts(kinds.INSPECTION, bridge), key=lambda one: one[1]["date"])
    if not inspections:
        return
    shared = {"bridge": _frozen(kinds.BRIDGE, values, {}), **members_and_works(bridge, parts)}
    earlier: tuple[Any, ...] = ()
    for record, own in inspections:
        inspection = _frozen(kinds.INSPECTION, own, _lists(kinds.INSPECTION, record, parts))
        if not newest_only or len(earlier) == len(inspections) - 1:
            yield record, Snapshot(**shared, inspection=inspection, earlier=earlier, year=inspection.year)
        earlier += (inspection,)


def members_and_works(bridge: Any, parts: Parts) -> dict[str, Any]:
    """As each of the bridge's snapshots holds them, by their places there. It need have no inspection."""
    return _lists(kinds.BRIDGE, bridge, parts)


@cache
def frozen_fields(kind: Kind) -> tuple[str, ...]:
    """Those of a kind's fields that methods are given."""
    return tuple(name for name in kind.entered if kind.snapshot and name in kind.snapshot.shape.model_fields)


def _lists(parent: Kind, record: Any, parts: Parts) -> dict[str, Any]:
    lists = {}
    for kind, where in kinds.in_snapshot_under(parent):
        name, left_out = where.unless or ("", ...)
        if found := [(one, values) for one, values in parts(kind, record) if values.get(name) != left_out]:
            frozen = [_frozen(kind, values, _lists(kind, one, parts)) for one, values in found]
            lists[where.place] = tuple(sorted(frozen, key=where.order) if where.order else frozen)
    return lists


def _frozen(kind: Kind, values: Values, lists: dict[str, Any]) -> Any:
    assert kind.snapshot is not None
    recorded = {name: value for name in frozen_fields(kind) if (value := values.get(name)) is not None and value != ""}
    return kind.snapshot.shape(**recorded, **lists)
