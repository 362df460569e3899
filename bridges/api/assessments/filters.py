"""Filters and sort keys of results and plans."""

from typing import Any, get_args

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import F, Q, QuerySet
from django_filters import CharFilter
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import extend_schema_field

from bridges.api.filters import (
    CHANGED_SINCE,
    AnyOf,
    Date,
    Flag,
    Ids,
    Moment,
    Number,
    Ordering,
    RecordFilters,
    Year,
    one_of,
)
from bridges.assessments import standing_queries
from bridges.assessments.models import Assessment, CurrentResult, Plan
from bridges.inventory.models import Inspection
from plugins import vocabulary
from plugins.registry import UnknownMethodError, installed

MANY_BRIDGES = 2000


def _require_known(slug: str) -> None:
    """A misspelt slug would give an empty table. That of a method since removed is still good."""
    try:
        installed().get(slug)
    except UnknownMethodError as error:
        if "\x00" in slug or not any(model.objects.filter(method=slug).exists() for model in (Plan, Assessment)):
            raise ValidationError(str(error)) from None


@extend_schema_field(str)
class Methods(AnyOf):
    def __init__(self) -> None:
        super().__init__("method", forms.CharField(validators=[_require_known]), label="Slugs of methods.")


class _RunFilters(FilterSet):
    bridge = Ids("inspection__bridge")
    bridge_code = CharFilter("inspection__bridge__code")
    inspection = Ids()
    method = Methods()
    date_from = Date("inspection__date", "gte", label="The earliest date of inspection.")
    date_to = Date("inspection__date", "lte", label="The latest date of inspection.")
    changed_since = Moment(method="touched", label=CHANGED_SINCE)

    def touched(self, rows: QuerySet[Any], name: str, moment: object) -> QuerySet[Any]:
        return rows.filter(inspection__bridge__in=standing_queries.bridges_touched_since(moment))


class AssessmentFilters(_RunFilters):
    id = Ids("pk")
    state = one_of(None, Assessment.State.values)
    trigger = one_of(None, Assessment.Trigger.values)
    rating = one_of(None, get_args(vocabulary.Rating), blank="unknown")
    limit_state = one_of(None, get_args(vocabulary.LimitState))
    beta_min = Number("beta", "gte")
    beta_max = Number("beta", "lte")
    limit_year_max = Year("limit_year", "lte")
    current = Flag(standing_queries.is_current)
    latest = Flag(standing_queries.is_current(Q(latest=True)))
    stale = Flag(standing_queries.is_stale)
    draft = Flag(Assessment.draft_q)
    ordering = Ordering(
        *("requested_at", "finished_at", "beta", "pf", "limit_year", "method", "version"),
        inspection_date="inspection__date",
        bridge="inspection__bridge_id",
    )

    def touched(self, rows: QuerySet[Any], name: str, moment: object) -> QuerySet[Any]:
        bridges = standing_queries.bridges_touched_since(moment)
        if not bridges[MANY_BRIDGES:].exists():
            return super().touched(rows, name, moment)
        # Going from bridges to results, SQLite visits each wide row to sort it. Adding 0 bars that way.
        inspections = Inspection.objects.filter(bridge__in=bridges).values("pk")
        return rows.alias(of_inspection=F("inspection_id") + 0).filter(of_inspection__in=inspections)


class CurrentResultFilters(_RunFilters):
    """The assessments' filters, for the flat table."""

    rating = one_of(None, get_args(vocabulary.Rating), blank="unknown")
    limit_state = one_of("result__limit_state", get_args(vocabulary.LimitState))
    beta_min = Number("result__beta", "gte")
    beta_max = Number("result__beta", "lte")
    limit_year_max = Year("limit_year", "lte")
    stale = Flag(CurrentResult.stale_q)
    draft = Flag(Q(draft=True) | Q(inspection__status=Inspection.Status.DRAFT))


class PlanFilters(RecordFilters):
    bridge = Ids()
    method = Methods()
    default = Flag(Q(bridge=None), label="Whether it holds the installation's defaults, and so has no bridge.")
    enabled = Flag(Q(enabled=True))
    ordering = Ordering("method", "updated_at", bridge="bridge_id")
