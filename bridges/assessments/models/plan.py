"""Which parameters a method runs with, and whether it runs at all."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q
from simple_history.models import HistoricalRecords

from bridges.assessments import overrides
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Bridge, CoreTest
from bridges.inventory.signals import announce_change
from plugins import ParameterError
from plugins.registry import MAX_SLUG_LENGTH, UnknownMethodError, installed


class Plan(models.Model):
    """Without a bridge, it holds the installation's defaults. A bridge's own plan lies over those."""

    bridge = models.ForeignKey(
        Bridge,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="plans",
        help_text="Leave it empty to set the defaults for every bridge.",
    )
    method = models.CharField(max_length=MAX_SLUG_LENGTH)
    enabled = models.BooleanField(default=True, help_text="When off, the method gives no current result.")
    decides = models.BooleanField(
        default=False,
        help_text="Where your rules prescribe the method: it sets the rating even if it would only screen or inform.",
    )
    parameters = models.JSONField(default=dict, blank=True, help_text="Only those that leave the defaults.")
    reason = models.CharField(
        max_length=500,
        blank=True,
        help_text="Needed where a parameter overrides measured data. It is shown with the rating.",
    )
    note = models.CharField(max_length=500, blank=True)
    updated_at = models.DateTimeField(auto_now=True)
    history = HistoricalRecords(excluded_fields=["updated_at"])

    class Meta:
        verbose_name = "method setting"
        ordering = ["method", "id"]
        constraints = [
            models.UniqueConstraint(name="plan_once", fields=["bridge", "method"]),
            models.UniqueConstraint(name="default_plan_once", fields=["method"], condition=Q(bridge=None)),
        ]

    def __str__(self) -> str:
        return f"{self.method} for {self.bridge or 'every bridge'}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            hold_bridges([self.bridge_id])
            self.clean()
            affected = self._bridge_ids()
            if before := Plan.objects.filter(pk=self.pk).exclude(bridge=self.bridge).first():
                affected += before._bridge_ids()
            super().save(*args, **kwargs)
            announce_change(affected)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            hold_bridges([self.bridge_id])
            deleted = super().delete(*args, **kwargs)
            announce_change(self._bridge_ids())
        return deleted

    def clean(self) -> None:
        if not self.method:
            raise ValidationError({"method": "Choose a method."})
        if "\x00" in self.method + self.note + self.reason:
            raise ValidationError("A method setting cannot hold a null character.")
        if not isinstance(self.parameters, dict):
            raise ValidationError({"parameters": "Parameters must be an object of names and values."})
        others = Plan.objects.filter(method=self.method).exclude(pk=self.pk)
        if others.filter(bridge=self.bridge).exists():
            raise ValidationError({"method": f"There is already a setting of {self}. Change that one."})
        # A method that has been removed can still be switched off, which withdraws its stale results.
        if self.enabled or self.method in installed().methods or not self._has_results():
            self._clean_parameters(others.filter(bridge=None).first())
        self._clean_reason()

    def overridden(self) -> list[overrides.Override]:
        """Its parameters that set aside readings which its bridge, or with none any bridge, has."""
        cores = CoreTest.objects.filter(inspection__bridge=self.bridge_id) if self.bridge_id else CoreTest.objects.all()
        lookups = {"chloride_profile": "chloride_readings"}
        return [
            one
            for one in (overrides.declared(self.method, self.parameters) if self.enabled else ())
            if cores.filter(**{f"{lookups.get(one.field, one.field)}__isnull": False}).exists()
        ]

    def _clean_reason(self) -> None:
        self.reason = " ".join(self.reason.split())
        if self.reason or not (overridden := self.overridden()):
            return
        # One that was stored before the readings were taken can be edited in its other parts.
        stored = Plan.objects.filter(pk=self.pk, bridge=self.bridge, reason="").first()
        if stored is None or any(one not in stored.overridden() for one in overridden):
            names = ", ".join(one.title for one in overridden)
            raise ValidationError({"reason": f"Give a reason, as this overrides measured data: {names}."})

    def _clean_parameters(self, default: "Plan | None") -> None:
        try:
            method = installed().get(self.method)
            parsed = method.parse_parameters((default.parameters if default else {}) | self.parameters)
        except UnknownMethodError as error:
            raise ValidationError({"method": str(error)}) from None
        except ParameterError as error:
            raise ValidationError({"parameters": list(error.problems.values())}) from None
        self.parameters = parsed.model_dump(mode="json", include=set(self.parameters))

    def _has_results(self) -> bool:
        return Bridge.objects.filter(current_results__method=self.method).exists()

    def _bridge_ids(self) -> list[int]:
        if self.bridge_id is not None:
            return [self.bridge_id]
        return list(Bridge.objects.exclude(inspections=None).values_list("pk", flat=True))
