"""One run of one method on one inspection."""

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, get_args

from django.conf import settings
from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone

from bridges.assessments.models.part import PackedText
from bridges.inventory.models import Inspection
from plugins import Result, Snapshot, vocabulary
from plugins.registry import MAX_SLUG_LENGTH, MAX_VERSION_LENGTH, installed
from plugins.runner import Job

if TYPE_CHECKING:
    from bridges.assessments.models.current import CurrentResult

RATING_CHOICES = [("urgent", "Urgent"), ("attention", "Attention"), ("ok", "OK")]
BULKY_FIELDS = ("snapshot_json", "parameters_json", "result_json", "trace")
LARGEST_BETA = 1e308


def _drafts_before(bridge_id: Any, date: Any) -> models.QuerySet[Inspection]:
    return Inspection.objects.filter(bridge=bridge_id, date__lt=date, status=Inspection.Status.DRAFT)


class AssessmentQuerySet(models.QuerySet["Assessment"]):
    def light(self) -> Self:
        """Without the stored documents, for lists."""
        return self.defer(*BULKY_FIELDS)

    def with_standing(self) -> Self:
        """With all that `is_current`, `is_stale` and `is_draft` read."""
        earlier = _drafts_before(OuterRef("inspection__bridge_id"), OuterRef("inspection__date"))
        return self.select_related("current", "inspection__bridge__status").annotate(follows_a_draft=Exists(earlier))

    def unfinished(self) -> Self:
        return self.filter(state__in=Assessment.UNFINISHED)


class Assessment(models.Model):
    """The source of truth for a run. Once done it never changes; a database trigger sees to that."""

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        ERRORED = "errored"

    class Trigger(models.TextChoices):
        CHANGE = "change", "New or changed inputs"
        SCHEDULE = "schedule", "Scheduled re-assessment"
        REQUEST = "request", "Requested"
        WHAT_IF = "what-if", "What-if"

    UNFINISHED = (State.QUEUED, State.RUNNING)
    UNSUCCESSFUL = (State.FAILED, State.ERRORED)

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="assessments")
    method = models.CharField(max_length=MAX_SLUG_LENGTH)
    method_version = models.CharField(max_length=MAX_VERSION_LENGTH)
    # Kept here so that a result still reads whole after its method is removed.
    method_title = models.TextField()
    citation = models.TextField()
    year = models.IntegerField("year assessed")
    seed = models.BigIntegerField(null=True)
    fingerprint = models.CharField(max_length=64)

    trigger = models.CharField(max_length=10, choices=Trigger)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    sent_at = models.DateTimeField(null=True)
    attempts = models.IntegerField(default=0)
    lease = models.UUIDField(null=True)
    lease_expires_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    message = models.TextField(blank=True, help_text="Why it failed.")

    version = models.IntegerField(null=True)
    # Copies from the result, for ranking and filtering.
    beta = models.FloatField("β", null=True)
    pf = models.FloatField("Pf", null=True)
    limit_state = models.CharField(
        max_length=10,
        blank=True,
        choices=[(one, one.capitalize()) for one in get_args(vocabulary.LimitState)],
    )
    target_beta = models.FloatField("target β", null=True)
    limit_age = models.FloatField(null=True)
    limit_year = models.IntegerField(null=True)
    rating = models.CharField(max_length=10, blank=True, choices=RATING_CHOICES)
    verdict = models.TextField(blank=True)
    governing = models.TextField(blank=True)
    warning_count = models.IntegerField(default=0)
    load_test_due_year = models.IntegerField(null=True)
    inspection_due_year = models.IntegerField(null=True)

    # Last in the table, as SQLite reads through every column before the one it wants.
    # Text, not JSON columns: the fingerprint is of these very bytes, which PostgreSQL would rewrite.
    parameters_json = PackedText()
    trace = models.TextField(blank=True)
    snapshot_json = PackedText()
    result_json = PackedText(blank=True)

    objects = AssessmentQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        default_permissions = ("view", "add")
        indexes = [
            models.Index(name="assessment_open", fields=["state"], condition=~Q(state="done")),
            models.Index(name="assessment_finished", fields=["finished_at", "id"]),
            models.Index(name="assessment_beta", fields=["beta", "id"]),
            # Holds all that lists filter and sort by, as on SQLite each row of the table costs a page.
            models.Index(
                name="assessment_listed",
                fields=[
                    *("id", "inspection", "method", "state", "trigger", "rating", "limit_state", "beta", "pf"),
                    *("limit_year", "version", "requested_at", "finished_at"),
                ],
            ),
        ]
        constraints = [
            models.UniqueConstraint(name="assessment_inputs_once", fields=["inspection", "fingerprint"]),
            models.UniqueConstraint(name="assessment_version_once", fields=["inspection", "method", "version"]),
            models.CheckConstraint(
                name="assessment_state_whole",
                condition=(Q(state="done", version__isnull=False, version__gte=1) & ~Q(result_json=""))
                | (Q(state__in=["failed", "errored"], version=None, result_json="") & ~Q(message=""))
                | Q(state__in=["queued", "running"], version=None, result_json=""),
            ),
            models.CheckConstraint(name="assessment_pf_valid", condition=Q(pf__gte=0, pf__lte=1)),
            models.CheckConstraint(
                name="assessment_beta_finite", condition=Q(beta__gt=-LARGEST_BETA, beta__lt=LARGEST_BETA)
            ),
        ]

    def __str__(self) -> str:
        return f"{self.method}, version {self.version}" if self.version else f"{self.method}, {self.state}"

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.model_validate_json(self.snapshot_json)

    @cached_property
    def parameters(self) -> dict[str, Any]:
        return json.loads(self.parameters_json)

    @property
    def result(self) -> Result | None:
        return Result.model_validate_json(self.result_json) if self.result_json else None

    @property
    def job(self) -> Job:
        return Job(self.method, self.method_version, self.snapshot_json, self.parameters_json)

    @property
    def is_current(self) -> bool:
        """Whether it is its inspection's result under the bridge's plan."""
        return self._standing is not None

    @property
    def is_stale(self) -> bool:
        return self._standing is not None and self._standing.is_stale

    @property
    def is_draft(self) -> bool:
        """Whether it rests on readings that nobody has approved."""
        if not self.inspection.is_approved:
            return True
        if self._standing is not None:
            return self._standing.draft
        method = installed().methods.get(self.method)
        if method is not None and method.uses_history and self.follows_a_draft:
            return True
        return self.requested_at < self.inspection.readings_changed_at

    @staticmethod
    def draft_q() -> Q:
        """`is_draft`, as a filter on assessments `with_standing`."""
        historical = [slug for slug, method in installed().methods.items() if method.uses_history]
        unapproved_inputs = Q(method__in=historical, follows_a_draft=True) | Q(
            requested_at__lt=F("inspection__readings_changed_at")
        )
        return (
            Q(inspection__status=Inspection.Status.DRAFT)
            | Q(current__isnull=False, current__draft=True)
            | (Q(current__isnull=True) & unapproved_inputs)
        )

    @cached_property
    def follows_a_draft(self) -> bool:
        """Whether an earlier inspection of its bridge is unapproved. `with_standing` spares the query."""
        return _drafts_before(self.inspection.bridge_id, self.inspection.date).exists()

    @property
    def _standing(self) -> "CurrentResult | None":
        return getattr(self, "current", None)
