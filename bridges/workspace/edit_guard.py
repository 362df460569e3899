"""Keeps a form from overwriting, unseen, what someone else has changed since it was opened."""

import hashlib
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest

from bridges.inventory.locks import hold


def digest(*tables: QuerySet[Any]) -> str:
    """Changes whenever one of these rows is added, changed or deleted."""
    rows = [list(table.order_by("pk")) for table in tables]
    return hashlib.sha256(repr(rows).encode()).hexdigest()[:20]


def versions(rows: QuerySet[Any]) -> QuerySet[Any]:
    """For `digest`, of a model that notes the time of each write."""
    return rows.values_list("pk", "updated_at")


def lock(record: Any) -> Any:
    """The record as it is now. It and its bridge are held until the transaction ends."""
    stored = hold(record)
    if stored is None:
        raise ValidationError(f"The {record._meta.verbose_name} has been deleted.")
    return stored


def is_outdated(request: HttpRequest, stamp: str) -> bool:
    """Whether the form was sent from a page that showed another state."""
    return request.POST.get("stamp", stamp) != stamp


def changed_meanwhile(record: Any) -> ValidationError:
    where = " Its history shows what changed." if hasattr(record, "history") else ""
    return ValidationError(
        f"This {record._meta.verbose_name} was changed after you opened it.{where} "
        "Open it again to start from those changes, or save again to put the values on this page in their place."
    )
