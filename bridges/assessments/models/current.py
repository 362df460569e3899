"""Which results stand now. These rows are derived, and written only under the bridge's lock."""

from collections.abc import Collection
from functools import lru_cache
from typing import Self, get_args

from django.db import connection, models
from django.db.models import F, Q
from django.utils import timezone

from bridges.assessments.advice import ACTIONS, UNKNOWN_NEED, Advice, advise
from bridges.assessments.models.assessment import RATING_CHOICES, Assessment
from bridges.inventory import bulk
from bridges.inventory.models import Bridge, Inspection
from plugins import vocabulary
from plugins.registry import MAX_SLUG_LENGTH, installed


@lru_cache(maxsize=32)
def _advice_in(year: int, advice_json: str | None) -> Advice:
    return Advice.model_validate_json(advice_json).in_year(year) if advice_json else advise((), year)


def _choices(words: Collection[str]) -> list[tuple[str, str]]:
    return [(one, one.capitalize()) for one in words]


class CurrentResult(models.Model):
    """For one inspection and method: the run that today's inputs call for, and the result shown meanwhile."""

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="current_results")
    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="current_results")
    method = models.CharField(max_length=MAX_SLUG_LENGTH)
    wanted = models.OneToOneField(
        Assessment,
        models.PROTECT,
        null=True,
        related_name="wanted_as",
        help_text="Null if the method is gone.",
    )
    result = models.OneToOneField(Assessment, models.PROTECT, null=True, related_name="current")
    latest = models.BooleanField(default=False, help_text="The bridge's newest result of this method.")
    stands = models.BooleanField(default=False, help_text="The latest, or an earlier one that is not wholly replaced.")
    outdated = models.BooleanField(default=False, help_text="A successor is awaited, or has failed.")
    draft = models.BooleanField(default=True, help_text="The result rests on unapproved readings.")
    requested = models.BooleanField(default=False, help_text="Asked for, where it would not run by itself.")
    reassessed_on = models.DateField(null=True, help_text="Null where it is for its inspection's own year.")
    updated_at = models.DateTimeField(auto_now=True, db_index=True)
    # Copies from the result, so that a stock is ranked and counted from these narrow rows.
    rating = models.CharField(max_length=10, blank=True, choices=RATING_CHOICES)
    need = models.FloatField(default=UNKNOWN_NEED)
    limit_year = models.IntegerField(null=True)
    weight = models.CharField(max_length=10, default="decides", choices=_choices(get_args(vocabulary.Weight)))
    read_on = models.DateField(null=True, help_text="The date of the newest readings behind the result.")
    overrides = models.TextField(blank=True, default="", help_text="The measured data that it sets aside, and why.")

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(name="current_latest", fields=["method", "bridge"], condition=Q(latest=True)),
            models.Index(name="current_limit_year", fields=["limit_year", "bridge"], condition=Q(latest=True)),
        ]
        constraints = [models.UniqueConstraint(name="current_result_once", fields=["inspection", "method"])]

    def __str__(self) -> str:
        return f"{self.method} on inspection {self.inspection_id}"

    @property
    def is_stale(self) -> bool:
        """Whether the inputs or the method have changed since its result was worked out."""
        if self.result is None:
            return False
        method = installed().methods.get(self.method)
        upgraded = method is None or method.version != self.result.method_version
        return upgraded or self.outdated or self.result.inspection.bridge.status.changed

    @staticmethod
    def stale_q() -> Q:
        """`is_stale`, as a filter on this model."""
        up_to_date = Q(pk__in=[])
        for slug, method in installed().methods.items():
            up_to_date |= Q(method=slug, result__method_version=method.version)
        return Q(result__isnull=False) & (Q(outdated=True) | Q(bridge__status__changed=True) | ~up_to_date)


class BridgeStatus(models.Model):
    """One row per bridge: its standing for the lists, and the lock that orders all work on its results."""

    bridge = models.OneToOneField(Bridge, models.CASCADE, primary_key=True, related_name="status")

    changed = models.BooleanField(default=False, help_text="Its records changed, and no run is queued yet.")
    revision = models.BigIntegerField(default=0, db_default=0, help_text="How often it has been marked as changed.")
    sent_at = models.DateTimeField(null=True)
    methods_signature = models.CharField(max_length=64, blank=True)
    touched_at = models.DateTimeField(
        default=timezone.now, db_index=True, help_text="When the standing of any of its results may last have changed."
    )

    rating = models.CharField(max_length=10, blank=True, choices=RATING_CHOICES, help_text="Empty if unknown.")
    need = models.FloatField(default=UNKNOWN_NEED, help_text="Sorts the stock, worst first.")
    action = models.CharField(max_length=10, default="inspect", choices=_choices(ACTIONS))
    action_year = models.IntegerField(null=True)
    limit_state = models.CharField(max_length=10, blank=True, choices=_choices(get_args(vocabulary.LimitState)))
    oldest_readings_on = models.DateField(null=True, help_text="Of those that the advice rests on.")
    governing = models.ForeignKey(Assessment, models.PROTECT, null=True, related_name="+")
    pending = models.BooleanField(default=False, help_text="A run is queued or running.")
    stale = models.BooleanField(default=False, help_text="A result awaits its successor. See also `changed`.")
    failed = models.BooleanField(default=False, help_text="A run that bears on the rating failed.")
    draft = models.BooleanField(default=False, help_text="A result rests on unapproved readings.")
    overrides = models.TextField(
        blank=True, default="", help_text="The measured data that its plans set aside, and why: a line for each method."
    )

    last_inspection_on = models.DateField(null=True)
    next_inspection_on = models.DateField(null=True)
    next_reassessment_on = models.DateField(null=True)
    load_test_due_year = models.IntegerField(null=True)

    settled_rating = models.CharField(max_length=10, blank=True, help_text="As last seen with no run pending.")
    worsened_from = models.CharField(max_length=10, blank=True, choices=RATING_CHOICES)
    worsened_at = models.DateTimeField(null=True)
    worsening_mailed = models.BooleanField(default=False)

    upgrading_since = models.DateTimeField(null=True, help_text="Set until an upgrade's new results are all in.")
    rating_before_upgrade = models.CharField(max_length=10, blank=True, choices=RATING_CHOICES)
    moved_by_upgrade_at = models.DateTimeField(null=True)

    runs_without_drafts = models.TextField(
        blank=True,
        default="",
        db_default="",
        help_text="The ids of the runs that would stand without the works that await approval.",
    )
    advice_json = models.TextField(blank=True, help_text="Read it through `advice`.")

    class Meta:
        default_permissions = ()
        verbose_name_plural = "bridge statuses"
        indexes = [models.Index(name="status_by_need", fields=["need", "bridge"])]

    def __str__(self) -> str:
        return f"Status of bridge {self.pk}"

    @property
    def advice(self) -> Advice:
        """What every page, report, export and mail shows."""
        return self.read_advice(self.advice_json)

    @staticmethod
    def read_advice(advice_json: str | None) -> Advice:
        return _advice_in(timezone.localdate().year, advice_json)

    @classmethod
    def _locking(cls, bridge_ids: Collection[int]) -> models.QuerySet[Self]:
        """Always in order of id, so no two can deadlock."""
        return cls.objects.select_for_update().filter(pk__in=bridge_ids).order_by("pk")

    @classmethod
    def lock(cls, bridge_ids: Collection[int]) -> dict[int, Self]:
        """Hold these bridges until the transaction ends."""
        statuses = {status.pk: status for status in cls._locking(bridge_ids)}
        if missing := set(bridge_ids) - statuses.keys():
            bulk.attach(cls, missing, {"changed": True})
            statuses |= {status.pk: status for status in cls._locking(missing)}
        return statuses

    @classmethod
    def mark(cls, bridge_ids: Collection[int]) -> None:
        """Hold these bridges as `lock` does, and mark them as changed. A new bridge's row is written only once."""
        locking = cls._locking(bridge_ids).values_list("pk", flat=True)
        held, now = set(locking), timezone.now()
        if missing := set(bridge_ids) - held:
            marks = {"changed": True, "sent_at": connection.ops.adapt_datetimefield_value(now)}
            if bulk.attach(cls, missing, marks) < len(missing):
                # Another transaction has made a row meanwhile, or the bridge is gone.
                held = set(locking.all())
        cls.objects.filter(pk__in=held).update(changed=True, revision=F("revision") + 1, sent_at=now, touched_at=now)
