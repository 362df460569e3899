"""What an inspection found. Approval locks all of it."""

from django.core.exceptions import NON_FIELD_ERRORS
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from bridges.inventory.kinds import CHLORIDE_READING, CORE, EXTERNAL_INDEX
from bridges.inventory.limits import MAX_PROFILE_POINTS, PROFILE_TOO_LONG
from bridges.inventory.models.base import Record, backing_constraints, described
from bridges.inventory.models.bridge import Member
from bridges.inventory.models.inspection import Inspection
from bridges.inventory.rules import Problems


class Reading(Record):
    class Meta:
        abstract = True

    def owning_inspection(self) -> Inspection | None:
        """None only in a form that has not named it yet."""
        return getattr(self, "inspection", None)

    def locked_reason(self) -> str:
        inspection = self.owning_inspection()
        return inspection.locked_reason() if inspection else ""

    def before_write(self) -> None:
        if inspection := self.owning_inspection():
            Inspection.objects.filter(pk=inspection.pk).update(readings_changed_at=timezone.now())


class CoreTest(Reading):
    declared = CORE

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="cores")
    member = models.ForeignKey(Member, models.PROTECT, null=True, blank=True, related_name="cores")
    label = models.CharField(help_text="Unique in its inspection.", **described(CORE, "label"))
    cover_mm = models.FloatField(null=True, blank=True, **described(CORE, "cover_mm"))
    carbonation_depth_mm = models.FloatField(null=True, blank=True, **described(CORE, "carbonation_depth_mm"))
    chloride_depth_mm = models.FloatField(null=True, blank=True, **described(CORE, "chloride_depth_mm"))
    strength_mpa = models.FloatField(null=True, blank=True, **described(CORE, "strength_mpa"))
    corrosion_current_ua_cm2 = models.FloatField(null=True, blank=True, **described(CORE, "corrosion_current_ua_cm2"))
    sulfate_expansion_pct = models.FloatField(null=True, blank=True, **described(CORE, "sulfate_expansion_pct"))

    class Meta:
        ordering = ["id"]
        unique_together = [("inspection", "label")]
        constraints = backing_constraints(CORE)

    def __str__(self) -> str:
        return f"Core {self.label}"


class ChlorideReading(Reading):
    declared = CHLORIDE_READING

    core = models.ForeignKey(CoreTest, models.CASCADE, related_name="chloride_readings")
    depth_mm = models.FloatField(null=True, blank=True, **described(CHLORIDE_READING, "depth_mm"))
    depth_from_mm = models.FloatField(null=True, blank=True, **described(CHLORIDE_READING, "depth_from_mm"))
    depth_to_mm = models.FloatField(null=True, blank=True, **described(CHLORIDE_READING, "depth_to_mm"))
    content = models.FloatField(**described(CHLORIDE_READING, "content"))
    unit = models.CharField(**described(CHLORIDE_READING, "unit"))

    class Meta:
        ordering = ["id"]
        constraints = [
            *backing_constraints(CHLORIDE_READING, "chloride"),
            models.CheckConstraint(
                name="chloride_depth_or_slice",
                condition=Q(depth_mm__isnull=False, depth_from_mm=None, depth_to_mm=None)
                | Q(
                    depth_mm=None,
                    depth_from_mm__isnull=False,
                    depth_to_mm__isnull=False,
                    depth_to_mm__gt=F("depth_from_mm"),
                ),
            ),
        ]

    def __str__(self) -> str:
        depth = self.depth_mm if self.depth_mm is not None else f"{self.depth_from_mm}–{self.depth_to_mm}"
        return f"Chloride at {depth} mm"

    def owning_inspection(self) -> Inspection | None:
        return getattr(getattr(self, "core", None), "inspection", None)

    def place_problems(self) -> Problems:
        problems = super().place_problems()
        if (
            not (problems or self.pk)
            and ChlorideReading.objects.filter(core=self.core_id).count() >= MAX_PROFILE_POINTS
        ):
            return {NON_FIELD_ERRORS: PROFILE_TOO_LONG}
        return problems


class ExternalIndex(Reading):
    declared = EXTERNAL_INDEX
    twin_text = "This inspection already has a β for this member and mode from this source."

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="indices")
    member = models.ForeignKey(Member, models.PROTECT, null=True, blank=True, related_name="indices")
    mode = models.CharField(**described(EXTERNAL_INDEX, "mode"))
    beta = models.FloatField(null=True, blank=True, **described(EXTERNAL_INDEX, "beta"))
    beta_low = models.FloatField(null=True, blank=True, **described(EXTERNAL_INDEX, "beta_low"))
    beta_high = models.FloatField(null=True, blank=True, **described(EXTERNAL_INDEX, "beta_high"))
    source = models.CharField(
        blank=True, help_text="The load test or report it comes from.", **described(EXTERNAL_INDEX, "source")
    )

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "external indices"
        constraints = [
            *backing_constraints(EXTERNAL_INDEX),
            models.CheckConstraint(
                name="index_value_or_range",
                condition=Q(beta__isnull=False, beta_low=None, beta_high=None)
                | Q(beta_low__isnull=False, beta_high__isnull=False, beta_high__gt=F("beta_low")),
            ),
            models.UniqueConstraint(name="index_once", fields=["inspection", "member", "mode", "source"]),
            models.UniqueConstraint(
                name="index_once_per_bridge",
                fields=["inspection", "mode", "source"],
                condition=Q(member=None),
            ),
        ]

    def __str__(self) -> str:
        return f"External β, {self.mode}"
