"""What if we repair? Comparing stores nothing; an option can then be planned, and a planned work marked as done."""

import base64
import json
from collections import defaultdict
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from bridges.assessments import advising, execution
from bridges.assessments.models import CurrentResult
from bridges.assessments.opinions import named
from bridges.assessments.plans import Plans
from bridges.assessments.repairs import History
from bridges.assessments.unstored import Calls, Run
from bridges.inventory import snapshots, works
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Bridge, Treatment, Work
from bridges.inventory.work_rules import PLANNED
from bridges.programmes.what_if import Comparison, Option, compare
from bridges.reports import what_if as words
from bridges.reports.charts import curve_svg
from bridges.reports.works import figures_text, money
from bridges.workspace.pages import bridge_trail, page, requires, whole_number
from plugins.registry import installed

MOST_OPTIONS = 5
MOST_YEARS_AHEAD = 25


class OptionForm(forms.Form):
    """A row without a treatment is no option."""

    treatment: Any = forms.TypedChoiceField(
        coerce=int,
        empty_value=None,
        required=False,
        error_messages={"invalid_choice": "That treatment is not in the catalogue. Choose another."},
    )
    year = forms.IntegerField(required=False)
    share = forms.FloatField(label="Share of the surface (%)", required=False)
    members: Any = forms.MultipleChoiceField(
        required=False,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": "This bridge has no member %(value)s in use."},
    )

    def __init__(self, number: int, query: QueryDict, treatments: dict[int, Treatment], codes: list[str]) -> None:
        super().__init__(query, prefix=str(number), label_suffix="")
        self.number, self.treatments, self.today = number, treatments, timezone.localdate()
        fields: dict[str, Any] = self.fields
        fields["treatment"].choices = [("", "None"), *((pk, one.name) for pk, one in treatments.items())]
        fields["members"].choices = [(code, code) for code in codes]
        for name, hint in {"treatment": False, "year": self.today.year, "share": 100}.items():
            fields[name].widget.attrs |= {"class": "sl-input", "placeholder": hint}

    def clean_year(self) -> int:
        year, now = self.cleaned_data["year"], self.today.year
        if year is not None and not now <= year <= now + MOST_YEARS_AHEAD:
            past = " For a work that is done, use “Record a work”." if year < now else ""
            raise ValidationError(f"Give a year from {now} to {now + MOST_YEARS_AHEAD}.{past}")
        return year or now

    def clean_share(self) -> float:
        share = self.cleaned_data["share"]
        if share is not None and not 0 < share <= 100:
            raise ValidationError("Give a share of more than 0%, and at most 100%.")
        return share or 100.0

    def clean(self) -> None:
        begun = any(self.data.get(self.add_prefix(name)) for name in ("year", "share", "members"))
        if begun and not self.data.get(self.add_prefix("treatment")):
            self.add_error("treatment", "Choose a treatment, or empty this option's other fields.")

    @property
    def option(self) -> Option | None:
        if not self.is_valid() or (values := self.cleaned_data)["treatment"] is None:
            return None
        members = tuple(dict.fromkeys(values["members"]))
        date = works.planned_date(values["year"])
        return Option(self.treatments[values["treatment"]].entry, date, members, values["share"])


@requires("inventory.view_bridge", "inventory.view_treatment", "inventory.view_work", "assessments.view_assessment")
def what_if_page(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = get_object_or_404(Bridge.objects.select_related("status").prefetch_related("members"), pk=pk)
    rows = _forms(bridge, request.GET)
    inspections = [one.snapshot for one in snapshots.load([pk])[pk]]
    history = History.of(inspections[-1]) if inspections else advising.history_of(pk)
    undated = advising.undated_of(pk, history)
    can_compare = bool(inspections or undated)
    chosen = [row for row in rows if row.option]
    context: dict[str, Any] = {"has_errors": any(row.errors for row in rows)}
    if chosen and can_compare and not context["has_errors"]:
        options = [option for row in chosen if (option := row.option)]
        calls = Calls(execution.check, execution.run_while_waiting)
        runs = _runs(pk, has_works=bool(history.works))
        comparison = compare(inspections, runs, options, timezone.localdate().year, calls, undated, history)
        context |= _shown(comparison, chosen, bridge)
    used = max((row.number for row in rows if row.option or row.errors), default=0)
    return page(
        request,
        "workspace/what_if.html",
        "What if we repair?",
        bridge_trail(bridge),
        bridge=bridge,
        rows=rows[: max(2, used + 1)],
        can_compare=can_compare,
        has_undated_ratings=bool(undated),
        none_chosen=bool(request.GET) and not used,
        planned=_planned(bridge),
        today=timezone.localdate(),
        **context,
    )


@requires("inventory.add_work", "inventory.view_bridge")
@require_POST
def plan_option(request: HttpRequest, pk: int, number: int) -> HttpResponse:
    """The options are in the address, as on the comparison's page."""
    bridge = get_object_or_404(Bridge, pk=pk)
    option = next((row.option for row in _forms(bridge, request.GET) if row.number == number), None)
    try:
        if option is None:
            raise ValidationError("That option is no longer valid. Compare again.")
        members = list(bridge.members.filter(code__in=option.members))
        works.plan(option.treatment, bridge, members, option.date.year, share_pct=option.share_pct)
        messages.success(request, f"Planned: {words.option_name(option)}. It changes no rating until it is done.")
    except ValidationError as error:
        messages.error(request, f"Nothing was planned. {error.messages[0]}")
    return _back(request, pk)


@requires("inventory.change_work", "inventory.view_bridge")
@require_POST
def finish_works(request: HttpRequest, pk: int) -> HttpResponse:
    """All of an option's works, or none."""
    ids = set(map(whole_number, request.POST.getlist("work")))
    day = forms.DateField(error_messages={"required": "Give the date on which it was finished."})
    try:
        with transaction.atomic():
            hold_bridges([get_object_or_404(Bridge, pk=pk).pk])
            chosen = list(Work.objects.filter(bridge=pk, pk__in=ids))
            if not chosen or len(chosen) < len(ids):
                raise ValidationError("The work has been deleted.")
            if (date := day.clean(request.POST.get("date"))) > timezone.localdate():
                raise ValidationError(f"{date} is in the future. Give the date on which it was finished.")
            for one in chosen:
                works.mark_done(one, date)
    except ValidationError as error:
        messages.error(request, f"Nothing was marked as done. {error.messages[0]}")
        return _back(request, pk)
    messages.success(request, f"{chosen[0].treatment} is done. It is a draft until an engineer approves it.")
    if len(chosen) == 1:
        return redirect("admin:inventory_work_change", chosen[0].pk)
    return redirect("workspace-bridge", pk)


def _back(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(f"{reverse('workspace-what-if', args=[pk])}?{request.GET.urlencode()}")


def _forms(bridge: Bridge, query: QueryDict) -> list[OptionForm]:
    treatments = {one.pk: one for one in Treatment.objects.all()}
    codes = [one.code for one in bridge.members.all() if not one.retired_on]
    return [OptionForm(number, query, treatments, codes) for number in range(1, MOST_OPTIONS + 1)]


def _runs(bridge_id: int, has_works: bool) -> list[Run]:
    """Each method as the bridge's plan has it, but for those known to give only second opinions here.

    One that stands aside for a work may decide again when that work's life is over.
    """
    plans, runs = Plans([bridge_id]), []
    currents = list(CurrentResult.objects.filter(bridge=bridge_id))
    for slug, method in installed().methods.items():
        setting, own = plans.setting(bridge_id, slug), [one for one in currents if one.method == slug]
        informs = own and not has_works and all(one.weight == "informs" and not one.outdated for one in own)
        if setting.enabled and (setting.decides or not informs):
            asked_for = setting.chosen or any(one.requested for one in own)
            runs.append(Run(method, json.dumps(setting.parameters), asked_for, setting.decides))
    return runs


def _shown(comparison: Comparison, chosen: list[OptionForm], bridge: Bridge) -> dict[str, Any]:
    members = {one.code: one for one in bridge.members.all()}
    outcomes = []
    for row, outcome in zip(chosen, comparison.outcomes, strict=True):
        option = outcome.option
        cost = works.cost_on(option.treatment, bridge, [members[code] for code in option.members], option.share_pct)
        outcomes.append(
            {
                "number": row.number,
                "name": words.option_name(option),
                "figures": figures_text(option.treatment.figures),
                "outcome": outcome,
                "verdict": words.verdict(outcome, comparison),
                "years": words.years_gained(outcome),
                "gains": words.gains_text(outcome.gains),
                "side_gains": words.gains_text(outcome.side_gains),
                "cautions": words.cautions(outcome),
                "cost": money(cost.amount, cost.currency),
                "basis": cost.basis,
            }
        )
    # Drawn here, because a chart at an address of its own would run the methods again.
    charts = [
        (curve, note, f"data:image/svg+xml;base64,{base64.b64encode(curve_svg(curve).encode()).decode()}")
        for curve, note in words.charts(comparison, [row.number for row in chosen])
    ]
    sentences = {"limits": words.first_limits(comparison), "not_charted": words.not_charted(comparison)}
    return {"comparison": comparison, "outcomes": outcomes, "charts": charts, **sentences}


def _planned(bridge: Bridge) -> list[dict[str, Any]]:
    """One treatment on one day is one job, whatever members it is on."""
    jobs = defaultdict(list)
    for one in bridge.works.filter(stage=PLANNED).select_related("member").order_by("date", "pk"):
        jobs[one.date, one.treatment].append(one)
    return [{"works": some, "places": named([one.place for one in some])} for some in jobs.values()]
