"""One result in full, and two side by side."""

from collections import Counter
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from bridges.assessments.models import Assessment, CurrentResult
from bridges.reports import differences, figures, marks
from bridges.workspace.pages import inspection_trail, page, requires, whole_number
from bridges.workspace.views.documents import chart_response
from plugins import Result
from plugins.registry import installed

A_YEAR_IN_SECONDS = 365 * 24 * 3600


def _runs() -> QuerySet[Assessment]:
    return Assessment.objects.with_standing().select_related("requested_by", "inspection__approved_by")


@requires("assessments.view_assessment")
def result_page(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(_runs(), pk=pk)
    result, versions = run.result, list(_versions(run))
    currents = CurrentResult.objects.filter(bridge=run.inspection.bridge_id, method=run.method)
    counting = currents.filter(latest=True).values_list("result", flat=True).first()
    successor = currents.filter(result=run, wanted__isnull=False).exclude(wanted=run).select_related("wanted").first()
    return page(
        request,
        "workspace/result.html",
        run.method_title,
        inspection_trail(run.inspection),
        run=run,
        result=result,
        origins=Counter(one.origin for one in result.inputs).items() if result else (),
        year_built=run.snapshot.bridge.year_built,
        set_aside=_set_aside(run),
        can_adopt=marks.WHAT_IF in marks.marks_of(run) and run.state == Assessment.State.DONE,
        busy=run.state in Assessment.UNFINISHED or (run.is_current and _in_progress(run)),
        counting=None if counting == run.pk else counting,
        successor=successor and successor.wanted,
        installed=installed().methods.get(run.method),
        parameters=differences.titled(run.method, run.parameters).items(),
        versions=versions,
        comparable=run.version and sum(one.version is not None for one in versions) > 1,
    )


@requires("assessments.view_assessment", cacheable=True)
def result_chart(request: HttpRequest, pk: int, place: int) -> HttpResponse:
    result = get_object_or_404(Assessment, pk=pk).result
    if result is None or place >= len(result.curves):
        raise Http404
    response = chart_response(result.curves[place])
    # A result never changes, and its fingerprint is in the address that pages use.
    response["Cache-Control"] = f"private, max-age={A_YEAR_IN_SECONDS}"
    return response


@requires("assessments.view_assessment")
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    """Against `?with=`, else the current version, else the one before."""
    run = get_object_or_404(_runs(), pk=pk, state=Assessment.State.DONE)
    others = [one for one in _versions(run) if one.version and one.pk != pk]
    if "with" in request.GET:
        same_kind = _runs().filter(inspection__bridge=run.inspection.bridge_id, method=run.method, state="done")
        other = get_object_or_404(same_kind, pk=whole_number(request.GET["with"]))
    elif others:
        nearest = min(others, key=lambda one: (not one.is_current, one.pk > pk, abs(one.pk - pk)))
        other = _runs().get(pk=nearest.pk)
    else:
        return redirect("admin:assessments_assessment_change", pk)
    pair = sorted((run, other), key=lambda one: (one.inspection.date, one.version or 0))
    before, after = (one.result for one in pair)
    assert before and after
    return page(
        request,
        "workspace/compare.html",
        f"{run.method_title}: two versions",
        inspection_trail(run.inspection),
        run=run,
        other=other,
        others=others,
        pair=pair,
        differences=differences.input_differences(*pair),
        headlines=[(name, old, _headline(pair[1], after)[name]) for name, old in _headline(pair[0], before).items()],
        findings=_changed_findings(pair, before, after),
        new_warnings=[one for one in after.warnings if one not in before.warnings],
        gone_warnings=[one for one in before.warnings if one not in after.warnings],
        charts=_chart_pairs(pair[0], before, pair[1], after),
    )


def _versions(run: Assessment) -> QuerySet[Assessment]:
    return _runs().defer("snapshot_json", "result_json").filter(inspection=run.inspection_id, method=run.method)


def _in_progress(run: Assessment) -> bool:
    status = run.inspection.bridge.status
    return status.pending or status.changed


def _set_aside(run: Assessment) -> list[marks.Mark]:
    """Why the run is not the bridge's present verdict; empty if it is."""
    return [mark for mark in marks.marks_of(run) if mark in marks.NOT_THE_PRESENT_VERDICT]


def _headline(run: Assessment, result: Result) -> dict[str, str]:
    return {
        "β": figures.beta(result.beta),
        "Target β": figures.beta(result.target_beta),
        "Pf": figures.probability(result.pf),
        "Limit reached": figures.limit(result.limit_age, run.snapshot.bridge.year_built),
        "Governed by": result.governing or figures.NONE,
        "Verdict": result.verdict,
        "Figures for": str(run.year),
    }


def _changed_findings(pair: list[Assessment], before: Result, after: Result) -> list[tuple[str, list[Any]]]:
    """By subject: (run, its finding if any, whether the run is set aside), for one run and then the other."""
    old, new = ({one.subject: one for one in result.findings} for result in (before, after))
    return [
        (subject, [(run, side.get(subject), _set_aside(run)) for run, side in zip(pair, (old, new), strict=True)])
        for subject in new | old
        if not (subject in old and subject in new and old[subject].headline() == new[subject].headline())
    ]


def _chart_pairs(first: Assessment, before: Result, second: Assessment, after: Result) -> list[list[Any]]:
    """The charts that both have and that differ: each as (run, place, curve), for one run and then the other."""
    old = {curve.key: (first, place, curve) for place, curve in enumerate(before.curves)}
    return [
        [old[curve.key], (second, place, curve)]
        for place, curve in enumerate(after.curves)
        if curve.key in old and old[curve.key][2] != curve
    ]
