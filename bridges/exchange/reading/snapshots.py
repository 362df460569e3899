"""The snapshots that the server would make, had these files been imported into an empty installation."""

from collections.abc import Iterator
from typing import Any

import plugins
from bridges.assessments.repairs import History
from bridges.exchange.reading import records
from bridges.inventory import kinds
from bridges.inventory.freezing import Values, freeze, members_and_works
from bridges.inventory.kind import Kind


def snapshots(bridge: records.Bridge, newest_only: bool = False) -> Iterator[plugins.Snapshot]:
    """One for each inspection, oldest first, each for its own year."""
    return (snapshot for _, snapshot in freeze(bridge, bridge.values, _parts, newest_only))


def history(bridge: records.Bridge) -> History:
    return History.of_records(**members_and_works(bridge, _parts))


def _parts(kind: Kind, parent: Any) -> list[tuple[records.Record, Values]]:
    if isinstance(parent, records.Inspection) and not (parent.cores or parent.keyed):
        return []  # as most are in a history of ratings
    match kind:
        case kinds.MEMBER:
            return [(one, one.values | {"code": code}) for code, one in parent.members.items()]
        case kinds.INSPECTION:
            return [(one, one.values | {"date": date}) for date, one in parent.inspections.items()]
        case kinds.CORE:
            return [(one, one.values | {"label": one.label, "member": one.member}) for one in parent.cores]
        case kinds.CHLORIDE_READING:
            return [(one, one.values) for one in parent.profile or ()]
    keyed = parent.keyed.get(kind, {})
    return [(one, one.values | dict(zip(kind.key, key, strict=True))) for key, one in keyed.items()]
