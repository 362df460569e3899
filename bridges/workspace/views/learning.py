"""Learning a method's rates from the stock, and adopting them."""

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from bridges.assessments import learning
from bridges.assessments.models import Learning
from bridges.reports.marks import method_title
from bridges.workspace.pages import page, requires
from bridges.workspace.views.documents import chart_response
from plugins.registry import installed

MOST_LISTED = 10
TO_ADOPT = ("assessments.add_plan", "assessments.change_plan")


class LearningForm(forms.Form):
    method = forms.ChoiceField(
        choices=lambda: [(one.slug, one.title) for one in installed().learners()],
        widget=forms.Select({"class": "sl-input"}),
    )
    until = forms.IntegerField(
        label="Learn up to the year",
        required=False,
        min_value=1700,
        max_value=2500,
        help_text="Later years then only test the rates. Leave it empty to learn from all years.",
        widget=forms.NumberInput({"class": "sl-input"}),
    )


@requires("assessments.view_assessment")
def learning_page(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """One fit, by default the newest, with the form for another."""
    form = LearningForm(request.POST if request.method == "POST" else None)
    if form.is_bound and not request.user.has_perm("assessments.add_assessment"):
        raise PermissionDenied
    if form.is_valid():
        started = learning.start(form.cleaned_data["method"], form.cleaned_data["until"], request.user)
        return redirect("workspace-learning", started.pk)
    fits = Learning.objects.select_related("requested_by", "adopted_by")
    shown = get_object_or_404(fits, pk=pk) if pk is not None else fits.first()
    return page(
        request,
        "workspace/learning.html",
        "Learn rates",
        form=form,
        fit=shown,
        fit_title=shown and method_title(shown.method),
        busy=shown and shown.state in Learning.UNFINISHED,
        in_use=shown and learning.is_in_use(shown),
        can_adopt=request.user.has_perms(TO_ADOPT),
        fits=fits.defer("learnt_json")[:MOST_LISTED],
    )


@requires(*TO_ADOPT)
@require_POST
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    try:
        learning.adopt(get_object_or_404(Learning, pk=pk), request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    else:
        messages.success(request, "The rates are now in the method settings. The bridges are being assessed again.")
    return redirect("workspace-learning", pk)


@requires("assessments.view_assessment")
def chart(request: HttpRequest, pk: int, place: int) -> HttpResponse:
    learnt = get_object_or_404(Learning, pk=pk).learnt
    if learnt is None or place >= len(learnt.curves):
        raise Http404
    return chart_response(learnt.curves[place])
