"""One fit of a method's parameters to the whole stock."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from bridges.assessments.models.job_state import JobState
from plugins import Learnt
from plugins.registry import MAX_SLUG_LENGTH, MAX_VERSION_LENGTH


class Learning(models.Model):
    """It changes no result until it is adopted. `seen_at` is when it was last sent, or last made progress."""

    State = JobState

    UNFINISHED = (State.QUEUED, State.RUNNING)

    method = models.CharField(max_length=MAX_SLUG_LENGTH)
    method_version = models.CharField(max_length=MAX_VERSION_LENGTH, blank=True)
    until = models.PositiveSmallIntegerField(null=True, blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    progress = models.PositiveSmallIntegerField(default=0, help_text="In percent.")
    attempts = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True)
    learnt_json = models.TextField(blank=True)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)
    seen_at = models.DateTimeField(default=timezone.now)
    adopted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    adopted_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Fit {self.pk} of {self.method}"

    @cached_property
    def learnt(self) -> Learnt | None:
        return Learnt.model_validate_json(self.learnt_json) if self.learnt_json else None
