"""What a verdict rests on beside the readings: the bridge's facts and parts. Changing them makes approvals lapse."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db.models import Q
from django.utils import timezone

from bridges.batches import batches
from bridges.inventory import kinds
from bridges.inventory.freezing import frozen_fields
from bridges.inventory.kind import Kind
from bridges.inventory.rules import Quantity

MOST_CHANGES_NAMED = 10
_MORE = "More has changed: see the bridge's history."

Grounds = dict[tuple[Kind, int], dict[str, Any]]


def grounding_fields(kind: Kind) -> tuple[str, ...]:
    """Those that methods are given with every inspection. A kind that is approved itself answers for its own."""
    shared = kinds.BRIDGE in (kind, kind.parent)
    return frozen_fields(kind) if shared and not kind.approvable else ()


def grounds_of(bridge_ids: Collection[int]) -> dict[int, Grounds]:
    found: dict[int, Grounds] = defaultdict(dict)
    for kind in kinds.ALL:
        if names := grounding_fields(kind):
            bridge = "pk" if kind is kinds.BRIDGE else "bridge"
            for batch in batches(bridge_ids):
                rows = _model(kind).objects.filter(**{f"{bridge}__in": batch}).order_by("pk")
                for bridge_id, pk, *values in rows.values_list(bridge, "pk", *names):
                    found[bridge_id][kind, pk] = dict(zip(names, values, strict=True))
    return found


def digest(bridge_ids: Collection[int]) -> str:
    """Changes with the grounds of any of these bridges."""
    return digest_of(grounds_of(bridge_ids))


def digest_of(found: dict[int, Grounds]) -> str:
    return hashlib.sha256(repr(sorted(found.items())).encode()).hexdigest()[:20]


@contextmanager
def watching(bridge_ids: Iterable[int], user: Any = None) -> Iterator[None]:
    """Wraps a write to bridges that are held. If it changes their grounds, their inspections' approvals lapse."""
    model = _model(kinds.INSPECTION)
    signed = model.objects.filter(~Q(approved_by=None) | ~Q(lapse="")).order_by()
    found = (signed.filter(bridge__in=batch).values_list("bridge", flat=True) for batch in batches(bridge_ids))
    before = grounds_of({pk for ids in found for pk in ids})
    yield
    after = grounds_of(before)
    changes = {pk: said for pk in before if (said := list(_differences(before[pk], after[pk])))}
    for batch in batches(changes):
        lapsed, now = list(signed.filter(bridge__in=batch)), timezone.now()
        draft = {"status": model.Status.DRAFT, "approved_by_id": None, "approved_at": None, "updated_at": now}
        for inspection in lapsed:
            vars(inspection).update(
                draft, lapse=_listed([*inspection.lapse.splitlines(), *changes[inspection.bridge_id]])
            )
        signed.filter(bridge__in=batch).update(**draft)
        model.objects.bulk_update(lapsed, ["lapse"], batch_size=200)
        model.history.bulk_history_create(
            lapsed, update=True, default_user=user, default_change_reason="Approval lapsed"
        )


def _differences(before: Grounds, after: Grounds) -> Iterator[str]:
    for (kind, pk), values in (before | after).items():
        named = (_shown(values[name]) for name in kind.key if name != "member" and values.get(name))
        subject = " ".join((kind.heading, *named))
        if (kind, pk) not in before or (kind, pk) not in after:
            yield f"{subject} was {'deleted' if (kind, pk) in before else 'added'}."
            continue
        for name, old in before[kind, pk].items():
            if old != values[name]:
                rule = kind.fields.get(name)
                label = rule.title if isinstance(rule, Quantity) else kind.label(name)
                yield f"{subject}: {label} {_shown(old)} → {_shown(values[name])}."


def _shown(value: Any) -> str:
    if value in (None, ""):
        return "empty"
    return f"{value:.12g}" if isinstance(value, float) else " ".join(str(value).split())


def _listed(changes: list[str]) -> str:
    return "\n".join(changes if len(changes) <= MOST_CHANGES_NAMED else [*changes[:MOST_CHANGES_NAMED], _MORE])


def _model(kind: Kind) -> Any:
    return apps.get_model("inventory", kind.model)
