"""What every record that an engineer approves has in common."""

from typing import Any, ClassVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from bridges.inventory.kind import Kind
from bridges.inventory.models.base import Record

_WAY_OUT = "An engineer can reopen it."


class Approvable(Record):
    """Its status changes only through `bridges.inventory.approval`. By default, approval locks all of it."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        APPROVED = "approved"

    kept_on_save: ClassVar[tuple[str, ...]] = ("status", "approved_by_id", "approved_at")
    """Saving a copy that was loaded earlier must not undo what has been done to these since."""
    cleared_on_signing: ClassVar[dict[str, Any]] = {}
    locks: ClassVar[str] = "it"

    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    approved_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED

    @property
    def is_locked(self) -> bool:
        return self.is_approved

    @property
    def lock_text(self) -> str:
        state = "is approved" if self.is_approved else "was approved and awaits a new approval"
        return f"The {self.declared.noun} {state}, which locks {self.locks}. {_WAY_OUT}" if self.is_locked else ""

    def locked_reason(self) -> str:
        # Asks the database, as this copy may date from before the approval.
        state = self._stored_state()
        return type(self)(**state).lock_text if state else ""

    def before_write(self) -> None:
        vars(self).update(self._stored_state())

    def _stored_state(self) -> dict[str, Any]:
        stored = type(self)._default_manager.filter(pk=self.pk).order_by().values(*self.kept_on_save)
        return next(iter(stored), {}) if self.pk else {}


def whole_approval(kind: Kind) -> models.CheckConstraint:
    return models.CheckConstraint(
        name=f"{kind.name}_approval_whole",
        condition=Q(status="draft", approved_by=None, approved_at=None)
        | Q(status="approved", approved_by__isnull=False, approved_at__isnull=False),
    )


def lock_named_in(error: ValidationError) -> str:
    """The sentence that refuses a change because of an approval, if the error has one."""
    return next((message for message in error.messages if message.endswith(_WAY_OUT)), "")
