"""Keeps each bridge's own condition fields at its newest ratings."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from itertools import pairwise
from typing import Any

from django.apps import apps
from django.db import connection
from django.utils import timezone

from bridges.batches import batches
from bridges.inventory import bulk, ratings
from plugins import CONDITION_FIELDS

FOLLOWED = "Follows the newest inspection"


def of_bridges(bridge_ids: Collection[int]) -> dict[int, ratings.Newest]:
    found: dict[int, ratings.Newest] = {}
    for batch in batches(bridge_ids):
        rows = defaultdict(list)
        inspections = _model("Inspection").objects.filter(bridge__in=batch).order_by()
        for row in inspections.values("bridge_id", "date", *CONDITION_FIELDS):
            rows[row["bridge_id"]].append((row["date"], row))
        found |= {pk: dated for pk, some in rows.items() if (dated := ratings.newest(some))}
    return found


def undated(bridge_ids: Collection[int]) -> dict[int, dict[str, Any]]:
    """The ratings of each bridge that has any which no inspection accounts for."""
    shown = {row["pk"]: row for row in _shown(bridge_ids) if ratings.given(row)}
    dated = of_bridges(shown)
    return {pk: found for pk, row in shown.items() if (found := ratings.undated(row, dated.get(pk, {})))}


def follow(
    bridge_ids: Collection[int],
    before: Mapping[int, ratings.Newest],
    user: Any = None,
    stated: Mapping[int, Collection[str]] | None = None,
) -> None:
    """After a write to bridges that are held. `stated` are the fields that the same write set on purpose."""
    after, changes = of_bridges(bridge_ids), {}
    for row in _shown(before.keys() | after.keys()):
        pk = row["pk"]
        old, new, shown = before.get(pk, {}), after.get(pk, {}), ratings.given(row)
        wanted = {
            name: value
            for name, (date, value) in new.items()
            if name not in shown or (old.get(name) != (date, value) and name not in (stated or {}).get(pk, ()))
        }
        wanted |= {name: _last_entered(pk, name) for name in old.keys() - new.keys() if shown.get(name) == old[name][1]}
        if differing := {name: value for name, value in wanted.items() if value != shown.get(name)}:
            changes[pk] = differing
    _write(changes, user)


def entries(bridge_id: int, name: str) -> list[tuple[Any, Any]]:
    """When each value of a field was entered on the bridge itself, and that value, oldest first."""
    history = _model("Bridge").history.filter(id=bridge_id).order_by("history_date", "history_id")
    rows = [(None, None, None), *history.values_list("history_date", name, "history_change_reason")]
    return [
        (when, value)
        for (_, earlier, _), (when, value, reason) in pairwise(rows)
        if value != earlier and reason != FOLLOWED
    ]


def _last_entered(bridge_id: int, name: str) -> Any:
    found = entries(bridge_id, name)
    return found[-1][1] if found and found[-1][1] != "" else None


def _write(changes: dict[int, dict[str, Any]], user: Any) -> None:
    model, now = _model("Bridge"), connection.ops.adapt_datetimefield_value(timezone.now())
    stamp = {"history_date": now, "history_change_reason": FOLLOWED, "history_user": user.pk if user else None}
    for values in changes.values():
        if values.get("health_grade", "") is None:
            values["health_grade"] = ""
    for ids in batches(changes):
        bulk.update(model, ((pk, changes[pk] | {"updated_at": now}) for pk in ids))
        bulk.copy_to_history(model, ids, stamp | {"history_type": "~"})


def _shown(bridge_ids: Collection[int]) -> list[dict[str, Any]]:
    bridges = _model("Bridge").objects.order_by("pk")
    return [row for ids in batches(bridge_ids) for row in bridges.filter(pk__in=ids).values("pk", *CONDITION_FIELDS)]


def _model(name: str) -> Any:
    return apps.get_model("inventory", name)
