"""Reads bridges into the frozen form that methods take, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import plugins
from bridges.inventory import kinds
from bridges.inventory.freezing import freeze, frozen_fields
from bridges.inventory.kind import Kind
from bridges.inventory.models.base import of_bridges

_ByParent = dict[int, list[tuple[int, dict[str, Any]]]]


@dataclass(frozen=True)
class InspectionRecords:
    """`snapshot` is whole, and for the inspection's own year."""

    id: int
    bridge_id: int
    snapshot: plugins.Snapshot


def load(bridge_ids: Collection[int], draft_works: bool = True) -> dict[int, list[InspectionRecords]]:
    """Each bridge's inspections, oldest first."""
    stored: dict[Kind, _ByParent] = {}
    codes: dict[int, str] = {}
    for kind in kinds.ALL:
        if kind.snapshot:
            only = {"status": "approved"} if kind is kinds.WORK and not draft_works else {}
            stored[kind] = _rows(kind, bridge_ids, codes, only)
        if kind is kinds.MEMBER:
            codes = {pk: values["code"] for rows in stored[kind].values() for pk, values in rows}

    def parts(kind: Kind, parent: int) -> Any:
        return stored[kind].get(parent, ())

    return {
        pk: [InspectionRecords(inspection, pk, snapshot) for inspection, snapshot in freeze(pk, values, parts)]
        for [(pk, values)] in stored[kinds.BRIDGE].values()
    }


def _rows(kind: Kind, bridge_ids: Collection[int], codes: dict[int, str], only: dict[str, str]) -> _ByParent:
    """A bridge is listed under its own id."""
    names, grouped = frozen_fields(kind), defaultdict(list)
    if kind.snapshot and kind.snapshot.unless:
        names += kind.snapshot.unless[:1]
    parent = f"{kind.parent.name}_id" if kind.parent else "id"
    for row in of_bridges(kind, bridge_ids).filter(**only).order_by("pk").values_list(*names, parent, "pk"):
        values = dict(zip(names, row, strict=False))
        if "member" in values:
            values["member"] = codes.get(values["member"])
        grouped[row[-2]].append((row[-1], values))
    return grouped
