"""Inspections, their approval and their files."""

import uuid
from typing import Any

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models
from django.db.models import Q
from django.utils import timezone

from bridges.inventory import rules
from bridges.inventory.kinds import ATTACHMENT, INSPECTION
from bridges.inventory.models.base import Record, described
from bridges.inventory.models.bridge import Bridge

LOCKED = "The inspection is approved, which locks its readings. An engineer can reopen it."
MAX_ATTACHMENT_MB = 50


class Inspection(Record):
    """Its status changes only through `bridges.inventory.approval`."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        APPROVED = "approved"

    declared = INSPECTION

    bridge = models.ForeignKey(Bridge, models.PROTECT, related_name="inspections")
    date = models.DateField(db_index=True)
    inspector = models.CharField(blank=True, **described(INSPECTION, "inspector"))
    notes = models.TextField(blank=True, **described(INSPECTION, "notes"))
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    approved_at = models.DateTimeField(null=True, editable=False)
    readings_changed_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["-date", "-id"]
        unique_together = [("bridge", "date")]
        permissions = [("approve_inspection", "Can approve and reopen an inspection")]
        constraints = [
            models.CheckConstraint(
                name="inspection_approval_whole",
                condition=Q(status="draft", approved_by=None, approved_at=None)
                | Q(status="approved", approved_by__isnull=False, approved_at__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.bridge.name}, {self.date}"

    @property
    def is_approved(self) -> bool:
        return self.status == self.Status.APPROVED

    def problems(self, values: dict[str, Any]) -> rules.Problems:
        bridge = getattr(self, "bridge", None)
        problems = INSPECTION.problems(values) | rules.inspection_problems(
            values, bridge.year_built if bridge else None
        )
        if self.locked_reason() and self.has_changed("date", "inspector"):
            problems[NON_FIELD_ERRORS] = LOCKED
        return problems

    def locked_reason(self) -> str:
        # Asks the database, as this copy may date from before the approval.
        approved = self.pk and Inspection.objects.filter(pk=self.pk, status=self.Status.APPROVED).exists()
        return LOCKED if approved else ""

    def before_write(self) -> None:
        # Saving a copy loaded earlier must not undo an approval made since.
        if self.pk:
            stored = Inspection.objects.select_for_update(no_key=True).filter(pk=self.pk)
            for state in stored.values("status", "approved_by_id", "approved_at", "readings_changed_at"):
                vars(self).update(state)


def attachment_path(attachment: "Attachment", filename: str) -> str:
    """The name a user gave never becomes a path."""
    return f"attachments/{uuid.uuid4().hex}"


class Attachment(Record):
    """A photo or certificate. One can be added after approval, but not changed or removed."""

    class Kind(models.TextChoices):
        PHOTO = "photo"
        CERTIFICATE = "certificate", "Laboratory certificate"
        OTHER = "other"

    declared = ATTACHMENT

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="attachments")
    file = models.FileField(upload_to=attachment_path)
    filename = models.CharField(max_length=255, editable=False)
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.PHOTO)
    caption = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.filename

    def problems(self, values: dict[str, Any]) -> rules.Problems:
        if self._has_new_file() and self.file.size > MAX_ATTACHMENT_MB * 2**20:
            return {"file": f"The file is larger than the limit of {MAX_ATTACHMENT_MB} MB."}
        reason = self.locked_reason()
        return {NON_FIELD_ERRORS: reason} if reason and self.has_changed("file", "kind", "caption") else {}

    def locked_reason(self) -> str:
        return self.inspection.locked_reason() if self.pk else ""

    def before_write(self) -> None:
        if self._has_new_file():
            self.filename = (self.file.name or "")[-255:]

    def _has_new_file(self) -> bool:
        return bool(self.file) and not getattr(self.file, "_committed", True)
