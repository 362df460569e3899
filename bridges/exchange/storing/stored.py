"""Loads what is stored for some bridges, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from bridges.batches import batches
from bridges.exchange.reading.words import tidy
from bridges.exchange.storing.changes import Stored
from bridges.inventory import kinds
from bridges.inventory.kind import Kind
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Bridge, Treatment
from bridges.inventory.models.base import of_bridges


def hold_stored(codes: Collection[str]) -> None:
    """No edit or approval can then come between the comparison and the writing."""
    found = (Bridge.objects.filter(code__in=batch).order_by().values_list("pk", flat=True) for batch in batches(codes))
    hold_bridges(pk for ids in found for pk in ids)


class StoredRecords:
    def __init__(self, codes: Collection[str], lock: bool) -> None:
        found = Bridge.objects.filter(code__in=codes).order_by("pk")
        # Only a bridge that was added since `hold_stored` is not held yet.
        found = found.select_for_update(no_key=True) if lock else found
        self.bridges: dict[str, Stored] = {row["code"]: dict(row) for row in found.values()}
        self.catalogue = Treatment.entries()
        ids = [row["id"] for row in self.bridges.values()]
        self._rows: dict[Kind, dict[int, list[Stored]]] = {
            kind: _by(f"{kind.parent.name}_id", of_bridges(kind, ids)) for kind in kinds.IN_FILES if kind.parent
        }
        codes_by_id = {row["id"]: tidy(row["code"]) for rows in self._rows[kinds.MEMBER].values() for row in rows}
        for kind, by_parent in self._rows.items():
            for rows in by_parent.values() if kind.on_member else ():
                for row in rows:
                    row["member"] = codes_by_id.get(row["member_id"])

    def of(self, kind: Kind, parent_id: int | None) -> list[Stored]:
        """In order of entry. A parent that is not stored yet has none."""
        return self._rows[kind].get(parent_id or 0, [])


def _by(parent: str, records: QuerySet[Any]) -> dict[int, list[Stored]]:
    names = [field.attname for field in records.model._meta.concrete_fields if not field.name.endswith("_at")]
    grouped = defaultdict(list)
    for row in records.order_by("pk").values(*names):
        grouped[row[parent]].append(row)
    return grouped
