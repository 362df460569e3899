"""A bridge's page, and the results shown on an inspection's."""

from typing import Any

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse

from bridges.assessments.models import Assessment, BridgeStatus
from bridges.inventory.models import Bridge, Inspection
from bridges.reports import advice_text, dashboard, overview, photographs, standings, works
from bridges.reports.differences import exact
from bridges.reports.trend import trend
from bridges.workspace.pages import page, requires
from bridges.workspace.views.documents import chart_response

MOST_VERSIONS = 100
MOST_PHOTOGRAPHS = 60
FINDINGS_IN_VIEW = 3
_SHOWN_ELSEWHERE = {"id", "updated_at", "code", "name", "owner", "notes"}


@requires("inventory.view_bridge", "assessments.view_assessment")
def bridge_page(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge, pk=pk)
    # Asked first, before the status too, so that a run which ends while the rest is read is not missed.
    flags = dashboard.Stock().flags_of([pk]).get(pk, [])
    inspections: list[Any] = list(bridge.inspections.annotate(core_count=Count("cores")).order_by("-date"))
    results = _current_results(pk)
    for inspection in inspections:
        rated = [one for one in results if one.inspection_id == inspection.pk and one.rating]
        deciding = [one for one in rated if one.current.weight == "decides"]
        inspection.worst = min(deciding, key=lambda one: one.current.need, default=None)
    methods = standings.of_bridge(bridge, inspections[0] if inspections else None)
    return page(
        request,
        "workspace/bridge.html",
        bridge.name,
        bridge=bridge,
        facts=_facts(bridge),
        flags=flags,
        busy=dashboard.FLAGS["in-progress"] in flags,
        events=_time_line(bridge, inspections),
        standings=methods,
        doubtful=dashboard.FLAGS["stale"] in flags,
        trends=[(state, curve) for state in advice_text.LIMIT_STATES if (curve := trend(results, state))],
        # Part of each chart's address, so that a new result draws it afresh.
        trend_key=sum(one.pk for one in results if not one.is_stale),
        plans=bridge.plans.all(),
        **_at_a_glance(bridge),
        **_photographs(request, bridge),
    )


def _at_a_glance(bridge: Bridge) -> dict[str, Any]:
    advice, members = bridge.status.advice, list(bridge.members.all())
    results = overview.standing_results(bridge.pk)
    concerns, remarks = overview.findings(advice), overview.remarks_of(results, advice)
    return {
        "advice": advice,
        "members": members,
        "grid": overview.grid(advice, [one.code for one in members if not one.retired_on]),
        "concerns": concerns[:FINDINGS_IN_VIEW],
        "more_concerns": concerns[FINDINGS_IN_VIEW:],
        "more_findings": len(concerns[FINDINGS_IN_VIEW:]) + len(remarks["finding"]),
        "notes": [note for note in advice.notes if note not in overview.reason(advice)],
        "remarks": remarks,
        "forecasts": overview.forecasts(results),
    }


def _photographs(request: HttpRequest, bridge: Bridge) -> dict[str, Any]:
    may_see = request.user.has_perm
    photos = [one for one in photographs.of_bridge(bridge.pk) if may_see(one.attachment.declared.permission("view"))]
    return {"photos": photos[:MOST_PHOTOGRAPHS], "photo_count": len(photos)}


@requires("inventory.view_bridge", "assessments.view_assessment")
def trend_chart(request: HttpRequest, pk: int, limit_state: str) -> HttpResponse:
    if curve := trend(_current_results(get_object_or_404(Bridge, pk=pk).pk), limit_state):
        return chart_response(curve)
    raise Http404


@requires("inventory.view_inspection", "assessments.view_assessment")
def inspection_results(request: HttpRequest, pk: int) -> HttpResponse:
    """The live part of an inspection's page, without its form."""
    context = inspection_results_context(get_object_or_404(Inspection, pk=pk))
    return TemplateResponse(request, "workspace/inspection_results.html", context)


def inspection_results_context(inspection: Inspection) -> dict[str, Any]:
    runs = inspection.assessments.light().with_standing().select_related("requested_by").order_by("-pk")
    # Asked first: a run that ends while the rest is read is then fetched once more, and never missed.
    busy = BridgeStatus.objects.filter(pk=inspection.bridge_id, changed=True).exists() or runs.unfinished().exists()
    return {
        "inspection": inspection,
        "busy": busy,
        "standings": standings.of_inspection(inspection),
        "versions": sorted(runs[:MOST_VERSIONS], key=lambda run: (run.method_title, -run.pk)),
        "version_count": runs.count(),
    }


def _time_line(bridge: Bridge, inspections: list[Inspection]) -> list[dict[str, Any]]:
    """Newest first. Readings come before a work of the same day."""
    events: list[dict[str, Any]] = [{"date": one.date, "inspection": one} for one in inspections]
    for one in bridge.works.select_related("member"):
        figures = filter(None, (works.figures_text(one.figures), works.money(one.cost, one.currency)))
        events.append({"date": one.date, "work": one, "place": works.place_text(one), "figures": " · ".join(figures)})
    events += [{"date": one.retired_on, "retired": one} for one in bridge.members.exclude(retired_on=None)]
    return sorted(events, key=lambda one: (one["date"], "inspection" not in one), reverse=True)


def _current_results(bridge_id: int) -> list[Assessment]:
    current = Assessment.objects.light().with_standing().filter(current__bridge=bridge_id)
    return list(current.order_by("inspection__date", "method"))


def _facts(bridge: Bridge) -> list[tuple[Any, str]]:
    facts = []
    for field in bridge._meta.concrete_fields:
        value = getattr(bridge, field.attname)
        if field.name not in _SHOWN_ELSEWHERE and value not in (None, ""):
            facts.append((field.verbose_name, str(dict(field.flatchoices).get(value, exact(value)))))
    return facts
