"""Saved mappings, and the record of each import."""

import uuid

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from bridges.assessments.models.job_state import JobState
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.uploads import Upload


class SavedMapping(models.Model):
    name = models.CharField(max_length=100, unique=True, help_text="Such as the laboratory's.")
    definition = models.JSONField(default=dict, blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def mapping(self) -> Mapping:
        return Mapping.parse(self.definition)

    def clean(self) -> None:
        try:
            self.definition = Mapping.parse(self.definition or {}).as_dict()
        except ValueError as error:
            raise ValidationError({"definition": str(error)}) from None


class ImportJob(models.Model):
    """The source of truth for an import. It is marked done in the very transaction that stores the records."""

    State = JobState

    UNFINISHED = (State.QUEUED, State.RUNNING)

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    upload_key = models.UUIDField(default=uuid.uuid4, unique=True)
    filenames = models.JSONField(default=list)
    mapping = models.JSONField(default=dict)
    existing = models.CharField(max_length=10, default="update")
    previewed = models.CharField(max_length=64, blank=True, help_text="The digest of the changes that were agreed to.")

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.IntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    message = models.TextField(blank=True, help_text="Why it failed.")
    report = models.JSONField(default=dict)

    class Meta:
        ordering = ["-id"]
        default_permissions = ("view",)

    def __str__(self) -> str:
        return f"Import of {', '.join(self.filenames)}"

    @property
    def upload(self) -> Upload:
        return Upload(self.upload_key)

    @property
    def is_finished(self) -> bool:
        return self.state not in self.UNFINISHED

    @property
    def progress(self) -> int:
        """In percent."""
        return 100 if self.is_finished else self.upload.progress
