"""Approving a record locks it; reopening it needs a reason."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from bridges.inventory.locks import hold, hold_bridges
from bridges.inventory.models.approvable import Approvable
from bridges.inventory.signals import announce_change


def approve(record: Approvable, user: Any) -> None:
    approve_all([record], user)


def approve_all(records: Sequence[Approvable], user: Any) -> None:
    _sign(records, user, "Approved", Approvable.Status.APPROVED)


def reopen(record: Approvable, user: Any, reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": f"Say why the {record.declared.noun} is being reopened."})
    _sign([record], user, f"Reopened: {reason.strip()}", Approvable.Status.DRAFT)


@transaction.atomic
def _sign(records: Sequence[Approvable], user: Any, reason: str, status: Approvable.Status) -> None:
    bridge_ids = [pk for record in records for pk in record.bridge_ids()]
    hold_bridges(bridge_ids)
    for record in records:
        _set_status(record, user, reason, status)
    announce_change(bridge_ids)


def _set_status(record: Approvable, user: Any, reason: str, status: Approvable.Status) -> None:
    kind, model = record.declared, type(record)
    if not user.has_perm(kind.permission("approve")):
        raise PermissionDenied(f"Only an engineer can approve or reopen the {kind.noun}.")
    approving, stored = status == Approvable.Status.APPROVED, hold(record)
    if stored is None:
        raise ValidationError(f"The {kind.noun} has been deleted.")
    if stored.is_approved if approving else not stored.is_locked:
        raise ValidationError(f"The {kind.noun} is already {'approved' if approving else 'a draft'}.")
    now = timezone.now()
    model._default_manager.filter(pk=record.pk).update(
        status=status,
        approved_by=user if approving else None,
        approved_at=now if approving else None,
        updated_at=now,
        **model.cleared_on_signing,
    )
    record.refresh_from_db()
    model.history.bulk_history_create([record], update=True, default_user=user, default_change_reason=reason)
