"""Inspections, their approval and their files."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models
from django.utils import timezone

from bridges.inventory import newest_ratings, rules
from bridges.inventory.freezing import frozen_fields
from bridges.inventory.kinds import ATTACHMENT, INSPECTION, RATINGS
from bridges.inventory.models.approvable import Approvable, whole_approval
from bridges.inventory.models.base import Record, backing_constraints, described
from bridges.inventory.models.bridge import GRADE_SCALE, NBI_SCALE, Bridge, Member
from plugins import ratings_in

MAX_ATTACHMENT_MB = 50


class Inspection(Approvable):
    """Once its approval has lapsed it is a draft whose readings stay locked: no inspector's edit can unlock them."""

    declared = INSPECTION
    kept_on_save = (*Approvable.kept_on_save, "lapse", "readings_changed_at")
    cleared_on_signing = {"lapse": ""}
    locks = "its readings"

    bridge = models.ForeignKey(Bridge, models.PROTECT, related_name="inspections")
    date = models.DateField(db_index=True)
    inspector = models.CharField(blank=True, **described(INSPECTION, "inspector"))
    deck_condition = models.IntegerField(
        null=True, blank=True, help_text=NBI_SCALE, **described(INSPECTION, "deck_condition")
    )
    superstructure_condition = models.IntegerField(
        null=True, blank=True, **described(INSPECTION, "superstructure_condition")
    )
    substructure_condition = models.IntegerField(
        null=True, blank=True, **described(INSPECTION, "substructure_condition")
    )
    culvert_condition = models.IntegerField(null=True, blank=True, **described(INSPECTION, "culvert_condition"))
    condition_index = models.FloatField(
        null=True, blank=True, help_text="From 0 to 100.", **described(INSPECTION, "condition_index")
    )
    health_grade = models.CharField(blank=True, help_text=GRADE_SCALE, **described(INSPECTION, "health_grade"))
    notes = models.TextField(blank=True, **described(INSPECTION, "notes"))
    # Of the inventory that gave its ratings, which an older one must not overwrite.
    inventory_date = models.DateField(null=True, editable=False)
    lapse = models.TextField("changed since approval", blank=True, default="", db_default="", editable=False)
    readings_changed_at = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        ordering = ["-date", "-id"]
        unique_together = [("bridge", "date")]
        permissions = [("approve_inspection", "Can approve and reopen an inspection")]
        constraints = [whole_approval(INSPECTION), *backing_constraints(INSPECTION)]

    def __str__(self) -> str:
        return f"{self.bridge.name}, {self.date}"

    @property
    def is_locked(self) -> bool:
        return self.is_approved or bool(self.lapse)

    @property
    def ratings_text(self) -> str:
        return ", ".join(f"{one.component.name} {one.text}" for one in ratings_in(vars(self)))

    @contextmanager
    def _writing(self) -> Iterator[None]:
        bridge_ids = self.bridge_ids()
        with super()._writing():
            before = newest_ratings.of_bridges(bridge_ids)
            if self.has_changed(*RATINGS):
                self.readings_changed_at = timezone.now()
            yield
            newest_ratings.follow(bridge_ids, before)

    def problems(self, values: dict[str, Any]) -> rules.Problems:
        # Asks the database, as the bridge may have changed since it was loaded.
        built = Bridge.objects.filter(pk=self.bridge_id).values_list("year_built", flat=True).first()
        problems = INSPECTION.problems(values) | rules.inspection_problems(values, built)
        if (reason := self.locked_reason()) and self.has_changed("inspector", *frozen_fields(INSPECTION)):
            problems[NON_FIELD_ERRORS] = reason
        return problems


def attachment_path(attachment: "AttachedFile", filename: str) -> str:
    """The name a user gave never becomes a path."""
    return f"attachments/{uuid.uuid4().hex}"


class AttachedFile(Record):
    """A photo or certificate. One can be added after approval, but not changed or removed."""

    class Kind(models.TextChoices):
        PHOTO = "photo"
        CERTIFICATE = "certificate", "Laboratory certificate"
        OTHER = "other"

    file = models.FileField(upload_to=attachment_path)
    filename = models.CharField(max_length=255, editable=False)
    kind = models.CharField(max_length=20, choices=Kind, default=Kind.PHOTO)
    caption = models.CharField(max_length=200, blank=True)

    class Meta:
        abstract = True
        ordering = ["id"]

    def __str__(self) -> str:
        return self.filename

    def problems(self, values: dict[str, Any]) -> rules.Problems:
        if self._has_new_file() and self.file.size > MAX_ATTACHMENT_MB * 2**20:
            return {"file": f"The file is larger than the limit of {MAX_ATTACHMENT_MB} MB."}
        reason = self.locked_reason()
        return {NON_FIELD_ERRORS: reason} if reason and self.has_changed("file", "kind", "caption") else {}

    def locked_reason(self) -> str:
        assert self.declared.parent is not None
        return getattr(self, self.declared.parent.name).locked_reason() if self.pk else ""

    def before_write(self) -> None:
        if self._has_new_file():
            self.filename = (self.file.name or "")[-255:]

    def _has_new_file(self) -> bool:
        return bool(self.file) and not getattr(self.file, "_committed", True)


class Attachment(AttachedFile):
    declared = ATTACHMENT

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="attachments")
    member = models.ForeignKey(
        Member, models.PROTECT, null=True, blank=True, related_name="attachments", help_text="The member that it shows."
    )

    def problems(self, values: dict[str, Any]) -> rules.Problems:
        # Approval forbids a change of member, but not a save that changes nothing.
        moved = self.pk is None or self.has_changed("member_id")
        return (self.place_problems() if moved else {}) or super().problems(values)
