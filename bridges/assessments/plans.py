"""Lays a bridge's plan over the installation's defaults."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Q

from bridges.assessments import overrides
from bridges.assessments.models import Assessment, Plan
from bridges.inventory.locks import hold_bridges
from plugins.registry import installed


@dataclass(frozen=True)
class Setting:
    """`chosen` is true when the bridge has a plan of its own, which counts as asking for the method."""

    enabled: bool
    parameters: dict[str, Any]
    chosen: bool
    decides: bool


class Plans:
    """The plans of some bridges, read in one query."""

    def __init__(self, bridge_ids: Collection[int]) -> None:
        plans = Plan.objects.filter(Q(bridge__in=bridge_ids) | Q(bridge=None))
        self._plans = {(plan.bridge_id, plan.method): plan for plan in plans}

    def setting(self, bridge_id: int | None, slug: str) -> Setting:
        """With no bridge, the installation's defaults."""
        default = self._plans.get((None, slug))
        own = None if bridge_id is None else self._plans.get((bridge_id, slug))
        if not (nearest := own or default):
            return Setting(enabled=True, parameters={}, chosen=False, decides=False)
        return Setting(
            enabled=nearest.enabled,
            parameters=(default.parameters if default else {}) | (own.parameters if own else {}),
            chosen=own is not None,
            decides=any(plan.decides for plan in (default, own) if plan),
        )

    def reason(self, bridge_id: int, slug: str) -> str:
        """Why the plans that apply override measured data."""
        plans = (self._plans.get((scope, slug)) for scope in (bridge_id, None))
        return " ".join(one.reason for one in plans if one and one.reason and overrides.declared(slug, one.parameters))

    def defaults(self) -> dict[str, Setting]:
        """The installation's own settings, for the methods that have any."""
        return {slug: self.setting(None, slug) for bridge_id, slug in self._plans if bridge_id is None}


@transaction.atomic
def adopt(assessment: Assessment, reason: str = "") -> Plan:
    """Make a run's parameters its bridge's plan.

    Raises ValidationError if the method no longer takes them, or they override measured data with no reason.
    """
    bridge = assessment.inspection.bridge
    hold_bridges([bridge.pk])
    plan = Plan.objects.filter(bridge=bridge, method=assessment.method).first()
    plan = plan or Plan(bridge=bridge, method=assessment.method)
    defaults = {}
    if method := installed().methods.get(assessment.method):
        defaults = method.parse_parameters().model_dump(mode="json")
    defaults |= Plans([]).setting(None, assessment.method).parameters
    overriding = overrides.declared(plan.method, plan.parameters)
    plan.enabled = True
    plan.parameters = {
        name: value for name, value in assessment.parameters.items() if name not in defaults or value != defaults[name]
    }
    # An earlier reason was given for the earlier values.
    if reason or overrides.declared(plan.method, plan.parameters) != overriding:
        plan.reason = reason
    plan.save()
    return plan
