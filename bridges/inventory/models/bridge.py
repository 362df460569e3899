"""Bridges and their members."""

from typing import Any

from django.db import models
from django.db.models import Min, Q

from bridges.inventory import newest_ratings, rules, work_rules
from bridges.inventory.kinds import BRIDGE, MEMBER
from bridges.inventory.models.base import Record, backing_constraints, described

NBI_SCALE = "On the US National Bridge Inventory's scale, from 0 (failed) to 9 (excellent)."
GRADE_SCALE = "Japan's, from I (sound) to IV (emergency)."
_LABELS = ("code", "name", "owner", "latitude", "longitude", "notes")


class Bridge(Record):
    declared = BRIDGE

    code = models.CharField(
        unique=True, blank=True, help_text="Unique. Left empty, it is the name.", **described(BRIDGE, "code")
    )
    name = models.CharField(db_index=True, **described(BRIDGE, "name"))
    owner = models.CharField(blank=True, **described(BRIDGE, "owner"))
    latitude = models.FloatField(null=True, blank=True, **described(BRIDGE, "latitude"))
    longitude = models.FloatField(null=True, blank=True, **described(BRIDGE, "longitude"))
    year_built = models.IntegerField(
        null=True, blank=True, help_text="Leave it empty if unknown.", **described(BRIDGE, "year_built")
    )
    year_rebuilt = models.IntegerField(null=True, blank=True, **described(BRIDGE, "year_rebuilt"))
    deck_area_m2 = models.FloatField(
        null=True, blank=True, help_text="Left empty, length times width serves.", **described(BRIDGE, "deck_area_m2")
    )
    deck_length_m = models.FloatField(null=True, blank=True, **described(BRIDGE, "deck_length_m"))
    deck_width_m = models.FloatField(null=True, blank=True, **described(BRIDGE, "deck_width_m"))
    daily_traffic = models.IntegerField(null=True, blank=True, **described(BRIDGE, "daily_traffic"))
    detour_km = models.FloatField(
        null=True, blank=True, help_text="The extra distance if it is closed.", **described(BRIDGE, "detour_km")
    )
    material = models.CharField(blank=True, **described(BRIDGE, "material"))
    structure_type = models.CharField(blank=True, **described(BRIDGE, "structure_type"))
    importance = models.CharField(default="general", **described(BRIDGE, "importance"))
    exposure = models.CharField(blank=True, **described(BRIDGE, "exposure"))
    temperature_c = models.FloatField(null=True, blank=True, **described(BRIDGE, "temperature_c"))
    relative_humidity_pct = models.FloatField(null=True, blank=True, **described(BRIDGE, "relative_humidity_pct"))
    inspection_interval_months = models.IntegerField(
        default=60,
        help_text="After this long, the next inspection is overdue.",
        **described(BRIDGE, "inspection_interval_months"),
    )
    reassessment_interval_months = models.IntegerField(
        default=12,
        help_text="How often results are brought up to the present year.",
        **described(BRIDGE, "reassessment_interval_months"),
    )
    deck_condition = models.IntegerField(
        null=True, blank=True, help_text=NBI_SCALE, **described(BRIDGE, "deck_condition")
    )
    superstructure_condition = models.IntegerField(
        null=True, blank=True, **described(BRIDGE, "superstructure_condition")
    )
    substructure_condition = models.IntegerField(null=True, blank=True, **described(BRIDGE, "substructure_condition"))
    culvert_condition = models.IntegerField(null=True, blank=True, **described(BRIDGE, "culvert_condition"))
    condition_index = models.FloatField(
        null=True,
        blank=True,
        help_text="The owner's own index, from 0 to 100.",
        **described(BRIDGE, "condition_index"),
    )
    health_grade = models.CharField(blank=True, help_text=GRADE_SCALE, **described(BRIDGE, "health_grade"))
    traffic_status = models.CharField(
        blank=True,
        help_text="Posted means that its loads are limited.",
        **described(BRIDGE, "traffic_status"),
    )
    inventory_date = models.DateField(
        null=True,
        blank=True,
        help_text="Of the newest inventory that was imported. An older one only fills in what is empty.",
        **described(BRIDGE, "inventory_date"),
    )
    notes = models.TextField(blank=True, **described(BRIDGE, "notes"))

    class Meta:
        ordering = ["name", "id"]
        constraints = [
            *backing_constraints(BRIDGE),
            models.CheckConstraint(
                name="bridge_position_whole",
                condition=Q(latitude=None, longitude=None) | Q(latitude__isnull=False, longitude__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return self.name if self.code in ("", self.name) else f"{self.name} ({self.code})"

    def before_write(self) -> None:
        """An emptied condition field goes back to the newest inspection's rating."""
        dated = newest_ratings.of_bridges([self.pk]).get(self.pk, {}) if self.pk else {}
        for name, (_, value) in dated.items():
            if value is not None and getattr(self, name) in (None, ""):
                setattr(self, name, value)

    def clean(self) -> None:
        self.code = self.code or self.name
        super().clean()

    def only_relabelled(self) -> bool:
        others = self.values().keys() - {*_LABELS, "updated_at"}
        return self.has_changed(*_LABELS) and not self.has_changed(*others)

    def problems(self, values: dict[str, Any]) -> rules.Problems:
        first = self.inspections.aggregate(first=Min("date"))["first"] if self.pk else None
        problems = rules.bridge_problems(values, first) | BRIDGE.problems(values)
        if self.pk and "year_built" not in problems:
            problems |= work_rules.built_too_late(self.year_built, self.works.aggregate(first=Min("date"))["first"])
        if "code" not in problems and Bridge.objects.filter(code=self.code).exclude(pk=self.pk).exists():
            problems["code"] = f"Another bridge has the code {self.code}. Give this one a code of its own."
        return problems

    def owning_bridge_id(self) -> int:
        return self.pk


class Member(Record):
    declared = MEMBER

    bridge = models.ForeignKey(Bridge, models.CASCADE, related_name="members")
    code = models.CharField(help_text="Unique on its bridge.", **described(MEMBER, "code"))
    kind = models.CharField(default="other", **described(MEMBER, "kind"))
    design_cover_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "design_cover_mm"))
    design_cover_sd_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "design_cover_sd_mm"))
    design_strength_mpa = models.FloatField(null=True, blank=True, **described(MEMBER, "design_strength_mpa"))
    design_strength_sd_mpa = models.FloatField(null=True, blank=True, **described(MEMBER, "design_strength_sd_mpa"))
    cement_type = models.CharField(blank=True, **described(MEMBER, "cement_type"))
    cement_content_kg_m3 = models.FloatField(null=True, blank=True, **described(MEMBER, "cement_content_kg_m3"))
    width_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "width_mm"))
    effective_depth_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "effective_depth_mm"))
    effective_depth_sd_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "effective_depth_sd_mm"))
    bar_type = models.CharField(blank=True, **described(MEMBER, "bar_type"))
    bar_count = models.IntegerField(null=True, blank=True, **described(MEMBER, "bar_count"))
    bar_diameter_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "bar_diameter_mm"))
    bar_spacing_mm = models.FloatField(null=True, blank=True, **described(MEMBER, "bar_spacing_mm"))
    steel_yield_mpa = models.FloatField(null=True, blank=True, **described(MEMBER, "steel_yield_mpa"))
    steel_yield_sd_mpa = models.FloatField(null=True, blank=True, **described(MEMBER, "steel_yield_sd_mpa"))
    dead_moment_knm = models.FloatField(null=True, blank=True, **described(MEMBER, "dead_moment_knm"))
    dead_moment_sd_knm = models.FloatField(null=True, blank=True, **described(MEMBER, "dead_moment_sd_knm"))
    live_moment_knm = models.FloatField(null=True, blank=True, **described(MEMBER, "live_moment_knm"))
    live_moment_sd_knm = models.FloatField(null=True, blank=True, **described(MEMBER, "live_moment_sd_knm"))
    surface_area_m2 = models.FloatField(
        null=True, blank=True, help_text="What a treatment would cover.", **described(MEMBER, "surface_area_m2")
    )
    retired_on = models.DateField(
        null=True,
        blank=True,
        help_text="When it was removed or taken out of use. For a new member in its place, record a replacement.",
        **described(MEMBER, "retired_on"),
    )

    class Meta:
        ordering = ["id"]
        unique_together = [("bridge", "code")]
        constraints = backing_constraints(MEMBER)

    def __str__(self) -> str:
        return self.code
