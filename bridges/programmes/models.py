"""A programme as it is stored: one row for each version, with a line for each work and each bridge that waits."""

from functools import cached_property
from typing import Self

from django.conf import settings
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from bridges.assessments.models.job_state import JobState
from bridges.inventory.models import Bridge, Work
from bridges.programmes.outcome import Funded, Outcome, Unfunded
from bridges.programmes.terms import Terms


class ProgrammeQuerySet(models.QuerySet["Programme"]):
    def light(self) -> Self:
        """Without what grows with the stock."""
        return self.defer("bridge_ids", "inputs")

    def newest(self) -> Self:
        """The last version of each."""
        return self.exclude(Exists(Programme.objects.filter(series=OuterRef("series"), pk__gt=OuterRef("pk"))))


class Programme(models.Model):
    """One version. Its terms never change, nor does its outcome once it is done."""

    State = JobState

    class Failure(models.TextChoices):
        NO_BRIDGES = "no-bridges"
        UNSOLVED = "unsolved"
        OUT_OF_MEMORY = "out-of-memory"
        WORKER_LOST = "worker-lost"
        FAULT = "fault"

    UNFINISHED = (State.QUEUED, State.RUNNING)

    name = models.CharField(max_length=200)
    series = models.BigIntegerField(null=True, help_text="The id of its first version.")
    version = models.IntegerField(default=1)
    filters = models.JSONField(default=dict, help_text="Those of the home page that chose its bridges.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    progress = models.IntegerField(default=0, help_text="In percent.")
    step = models.CharField(max_length=100, blank=True)
    attempts = models.IntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    alive_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    failure = models.CharField(max_length=20, blank=True, choices=Failure)
    message = models.TextField(blank=True, help_text="Why it failed.")
    unsettled = models.IntegerField(default=0, help_text="Bridges with a result that was awaited or had failed.")

    approved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True)
    replaced_at = models.DateTimeField(null=True, help_text="When another version was approved in its place.")

    terms_json = models.TextField()
    summary_json = models.TextField(blank=True, help_text="The outcome without its lines.")
    # Last in the table, as SQLite reads through every column before the one it wants.
    bridge_ids = models.JSONField(default=list)
    inputs = models.JSONField(default=list, help_text="Each bridge's id, its inputs' digest and its results' ids.")

    objects = ProgrammeQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        default_permissions = ("view", "add")
        permissions = [("approve_programme", "Can approve a programme, which plans its works")]
        constraints = [
            models.UniqueConstraint(name="programme_version_once", fields=["series", "version"]),
            models.UniqueConstraint(
                name="programme_in_force_once",
                fields=["series"],
                condition=Q(approved_at__isnull=False, replaced_at=None),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name}, version {self.version}"

    @cached_property
    def terms(self) -> Terms:
        return Terms.model_validate_json(self.terms_json)

    @cached_property
    def summary(self) -> Outcome | None:
        """Its `works` and `unfunded` are empty: they are in `lines`."""
        return Outcome.model_validate_json(self.summary_json) if self.summary_json else None

    def outcome(self) -> Outcome:
        """Whole. The programme must be done."""
        assert self.summary is not None
        items = [line.item for line in self.lines.only("why", "item_json", "programme")]
        works = tuple(one for one in items if isinstance(one, Funded))
        unfunded = tuple(one for one in items if isinstance(one, Unfunded))
        return self.summary.model_copy(update={"works": works, "unfunded": unfunded})

    def outcome_if_done(self) -> Outcome | None:
        return self.outcome() if self.summary else None

    @property
    def is_finished(self) -> bool:
        return self.state not in self.UNFINISHED

    @property
    def in_force(self) -> bool:
        return self.approved_at is not None and self.replaced_at is None

    def versions(self) -> ProgrammeQuerySet:
        return Programme.objects.light().filter(series=self.series)

    def hold_versions(self) -> None:
        """Until the transaction ends, so that they are numbered and approved in turn."""
        list(Programme.objects.select_for_update(no_key=True).filter(pk=self.series or 0).values_list("pk"))


def is_restricted_meanwhile(item: Funded | Unfunded, first_year: int) -> bool:
    """An unsafe bridge that gets nothing, or gets its work in a later year."""
    return item.restrict if isinstance(item, Unfunded) else item.action == "restrict" and item.year > first_year


class Line(models.Model):
    """A funded work, which has a `year`; or a bridge that gets nothing, which has a `why`."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="lines")
    bridge = models.ForeignKey(Bridge, models.SET_NULL, null=True, related_name="programme_lines")
    # Copies from the item, for filters and maps.
    bridge_code = models.TextField()
    bridge_name = models.TextField()
    year = models.IntegerField(null=True)
    treatment = models.TextField(blank=True)
    cost = models.FloatField(null=True)
    firm = models.BooleanField(default=False)
    why = models.CharField(max_length=20, blank=True)
    restrict = models.BooleanField(default=False, help_text="It must be restricted meanwhile.")
    item_json = models.TextField()

    class Meta:
        ordering = ["id"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.bridge_code} in programme {self.programme_id}"

    @cached_property
    def item(self) -> Funded | Unfunded:
        return Unfunded.model_validate_json(self.item_json) if self.why else Funded.model_validate_json(self.item_json)


class PlannedWork(models.Model):
    """Says which approval made a work."""

    work = models.OneToOneField(Work, models.CASCADE, related_name="origin")
    programme = models.ForeignKey(Programme, models.PROTECT, related_name="planned")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Work {self.work_id} of programme {self.programme_id}"


def replaceable_works() -> models.QuerySet[Work]:
    """Those that are still as a programme planned them. One that somebody has touched since is the owner's own."""
    untouched = Q(updated_at__lte=models.F("origin__programme__approved_at"), attachments=None)
    return Work.objects.filter(untouched, stage="planned", status=Work.Status.DRAFT)


def own_planned_works() -> models.QuerySet[Work]:
    """The owner's commitments."""
    return Work.objects.filter(stage="planned").exclude(Exists(replaceable_works().filter(pk=OuterRef("pk"))))
