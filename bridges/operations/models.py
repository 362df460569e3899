"""What the background processes say of themselves, and the mail that they have yet to send."""

import datetime

from django.conf import settings
from django.db import models
from django.utils import timezone

SILENT_AFTER = datetime.timedelta(minutes=2)


class Heartbeat(models.Model):
    """The last sign of life from the workers or the beat of one host, or the end of the last sweep."""

    class Role(models.TextChoices):
        WORKER = "worker"
        BEAT = "beat"
        SWEEP = "sweep"

    role = models.CharField(max_length=10, choices=Role)
    host = models.CharField(max_length=255, blank=True)
    seen_at = models.DateTimeField()
    failed_steps = models.JSONField(default=list, help_text="For a sweep.")

    class Meta:
        default_permissions = ()
        ordering = ["-seen_at"]
        constraints = [models.UniqueConstraint(name="heartbeat_once", fields=["role", "host"])]

    def __str__(self) -> str:
        return f"{self.role} on {self.host}" if self.host else self.role

    @property
    def age(self) -> datetime.timedelta:
        """A time in the future, left by a clock since put back, is no more recent than one in the past."""
        return abs(timezone.now() - self.seen_at)

    @property
    def recent(self) -> bool:
        return self.age < SILENT_AFTER


class OutgoingMail(models.Model):
    """A mail that the server has not yet taken. It goes to the user's address of the day, so a typo can be mended."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    subject = models.TextField()
    body = models.TextField()
    created_at = models.DateTimeField()
    next_try_at = models.DateTimeField()
    failure = models.TextField(blank=True, help_text="Why the last try failed.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.subject
