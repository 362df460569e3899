"""Running a method on one inspection or many, following the runs, and adopting a what-if."""

import secrets
from collections import Counter
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from bridges.assessments import overrides, planner, plans, requests
from bridges.assessments.models import Assessment
from bridges.inventory.models import Inspection
from bridges.reports.differences import parameter_differences
from bridges.reports.parameters import parameter_specs
from bridges.workspace.admin.parameter_fields import advanced_names, departures, must_unfold, parameter_fields
from bridges.workspace.number_fields import WholeNumberField
from bridges.workspace.pages import inspection_trail, page, requires, whole_number
from plugins import Method
from plugins.registry import installed

MOST_AT_ONCE = 1000
SELECTIONS_KEPT = 6
RUNS_PER_PAGE = 50


class RunForm(forms.Form):
    def __init__(self, data: Any, method: Method, planned: dict[str, Any], start: Assessment | None) -> None:
        super().__init__(data)
        self.method, self.planned = method, planned
        if method.uses_year:
            self.fields["year"] = WholeNumberField(
                label="Year to assess",
                required=False,
                min_value=1,
                initial=start.year if start and start.trigger == Assessment.Trigger.WHAT_IF else None,
                help_text="Leave it empty for the year of the current result. Another year makes a what-if.",
            )
        self.fields.update(parameter_fields(method.slug, planned, start.parameters if start else {}))

    def main_fields(self) -> list[forms.BoundField]:
        folded = advanced_names(self.method.slug)
        return [field for field in self if field.name not in folded]

    def advanced_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in advanced_names(self.method.slug)]

    def is_unfolded(self) -> bool:
        return must_unfold(self, self.method.slug, self.planned)

    def clean(self) -> None:
        self.overrides = departures(self, self.method.slug, self.planned)


def start_run(request: HttpRequest, inspections: QuerySet[Inspection]) -> HttpResponse | None:
    """For a list's action: lead to the run form, or say why not."""
    ids = list(inspections.values_list("pk", flat=True)[: MOST_AT_ONCE + 1])
    if not ids:
        messages.error(request, "There is no inspection to run a method on.")
    elif len(ids) > MOST_AT_ONCE:
        advice = "To change the whole stock, change the method settings for every bridge."
        messages.error(request, f"Choose at most {MOST_AT_ONCE:,} at a time. {advice}")
    else:
        chosen = f"inspection={ids[0]}" if len(ids) == 1 else f"selection={_remember(request, 'selections', ids)}"
        return redirect(f"{reverse('admin:assessments_assessment_add')}?{chosen}")
    return None


@requires("assessments.add_assessment")
def run(request: HttpRequest) -> HttpResponse:
    single = None
    if "inspection" in request.GET:
        single = get_object_or_404(Inspection, pk=whole_number(request.GET["inspection"]))
        inspections = [single]
    elif "selection" in request.GET:
        inspections = list(Inspection.objects.filter(pk__in=_recall(request, "selections", request.GET["selection"])))
    else:
        messages.info(request, "Tick the inspections to assess, then choose the action “Run a method”.")
        return redirect("admin:inventory_inspection_changelist")
    trail = inspection_trail(single) if single else []
    context: dict[str, Any] = {"inspection": single, "count": len(inspections)}
    method = installed().methods.get(request.GET.get("method", ""))
    if method is None:
        choices = planner.availability(single) if single else [{"method": one} for one in installed().methods.values()]
        return page(request, "workspace/run_choose.html", "Run a method", trail, choices=choices, **context)

    bridge_id = single.bridge_id if single else None
    setting = plans.Plans([bridge_id] if bridge_id else []).setting(bridge_id, method.slug)
    start = None
    if "like" in request.GET:
        start = get_object_or_404(Assessment, pk=whole_number(request.GET["like"]), method=method.slug)
    form = RunForm(request.POST if request.method == "POST" else None, method, setting.parameters, start)
    if form.is_valid():
        year = form.cleaned_data.get("year")
        answer = requests.request_many(inspections, method.slug, form.overrides, request.user, year)
        if not single:
            return _to_progress(request, method, answer)
        if made := answer.assessments.get(single.pk):
            if made.state in (Assessment.State.DONE, Assessment.State.FAILED):
                messages.info(request, "These very inputs were run before, so there is no new version.")
            return redirect("admin:assessments_assessment_change", made.pk)
        form.add_error(None, answer.refused[single.pk].messages)
    return page(
        request, "workspace/run.html", "Run a method", trail, method=method, form=form, setting=setting, **context
    )


@requires("assessments.view_assessment")
def progress(request: HttpRequest, key: str) -> HttpResponse:
    batch = _recall(request, "batches", key)
    runs = Assessment.objects.filter(pk__in=batch["runs"])
    states = Counter(runs.values_list("state", flat=True))
    waiting = sum(states[state] for state in Assessment.UNFINISHED)
    listed = runs.light().with_standing().order_by("inspection__bridge__name", "inspection__date")
    refused = Inspection.objects.filter(pk__in=batch["refused"]).select_related("bridge")
    refused = refused.order_by("bridge__name", "date")
    return page(
        request,
        "workspace/progress.html",
        batch["title"],
        busy=waiting,
        total=states.total(),
        finished=states.total() - waiting,
        failed=sum(states[state] for state in Assessment.UNSUCCESSFUL),
        runs=Paginator(listed, RUNS_PER_PAGE).get_page(request.GET.get("page")),
        refused=sorted(((batch["refused"][str(one.pk)], one) for one in refused), key=lambda pair: pair[0]),
    )


class AdoptionForm(forms.Form):
    reason = forms.CharField(
        max_length=500,
        required=False,
        help_text="It is shown wherever the bridge's rating is.",
        widget=forms.TextInput({"class": "sl-input"}),
    )


@requires("assessments.view_assessment", "assessments.add_plan", "assessments.change_plan")
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    trial = get_object_or_404(Assessment, pk=pk, state=Assessment.State.DONE)
    bridge = trial.inspection.bridge
    form = AdoptionForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            plans.adopt(trial, form.cleaned_data["reason"])
            messages.success(request, f"{bridge.name} now has these settings for “{trial.method_title}”.")
            return redirect("workspace-bridge", bridge.pk)
        except ValidationError as error:
            if "reason" not in getattr(error, "error_dict", ()):
                messages.error(request, f"The method settings are unchanged. {' '.join(error.messages)}")
                return redirect("admin:assessments_assessment_change", pk)
            form.add_error(None, error)
    setting = plans.Plans([bridge.pk]).setting(bridge.pk, trial.method)
    planned = {spec.name: spec.default for spec in parameter_specs(trial.method)} | setting.parameters
    return page(
        request,
        "workspace/adopt.html",
        "Adopt as the bridge's method settings",
        inspection_trail(trial.inspection),
        run=trial,
        setting=setting,
        form=form,
        overridden=overrides.describe(overrides.declared(trial.method, trial.parameters), trial.snapshot.inspections),
        differences=parameter_differences(trial.method, planned, trial.parameters),
    )


def _to_progress(request: HttpRequest, method: Method, answer: requests.Requested) -> HttpResponse:
    batch = {
        "title": method.title,
        "runs": [row.pk for row in answer.assessments.values()],
        "refused": {
            str(pk): " ".join(error.messages).removeprefix(f"{method.slug} cannot run. ")
            for pk, error in answer.refused.items()
        },
    }
    return redirect("admin:assessments_assessment_progress", _remember(request, "batches", batch))


def _remember(request: HttpRequest, shelf: str, value: Any) -> str:
    """Keep in the session what would not fit in an address. Each browser tab gets a key of its own."""
    key = secrets.token_hex(6)
    request.session[shelf] = [*request.session.get(shelf, []), [key, value]][-SELECTIONS_KEPT:]
    return key


def _recall(request: HttpRequest, shelf: str, key: str) -> Any:
    kept = dict(request.session.get(shelf, []))
    if key not in kept:
        raise Http404
    return kept[key]
