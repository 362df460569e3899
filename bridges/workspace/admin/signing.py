"""The pages on which an engineer approves an inspection, or reopens it."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from bridges.inventory import approval
from bridges.inventory.models import Inspection
from bridges.workspace import edit_guard
from bridges.workspace.pages import inspection_trail, page, requires


class ReopenForm(forms.Form):
    reason = forms.CharField(
        max_length=1000,
        help_text="It is kept in the inspection's history.",
        error_messages={"required": "Say why the inspection is being reopened."},
        widget=forms.TextInput({"class": "sl-input", "autofocus": True}),
    )


def stamp(inspection: Inspection) -> str:
    """Sent with a form, to tell whether the inspection is still as the page showed it."""
    own = Inspection.objects.filter(pk=inspection.pk).values_list("updated_at", "readings_changed_at")
    return f"{inspection.status} {edit_guard.digest(own, edit_guard.versions(inspection.attachments.all()))}"


@requires("inventory.approve_inspection")
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    if request.method != "POST":
        # The stamp of the page that the engineer has just read, where the link gives it.
        kept = [("stamp", request.GET.get("stamp", stamp(inspection)))]
        inspection.core_count = inspection.cores.count()  # type: ignore[attr-defined]
        trail = inspection_trail(inspection)
        return page(request, "workspace/approve.html", "Approve", trail, drafts=[inspection], count=1, kept=kept)
    try:
        with transaction.atomic():
            if edit_guard.is_outdated(request, stamp(edit_guard.lock(inspection))) and not inspection.is_approved:
                raise ValidationError("Not approved: the inspection changed after you opened it. Look at it again.")
            approval.approve(inspection, request.user)
        messages.success(request, "The inspection is approved, and its readings are locked.")
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect("admin:inventory_inspection_change", pk)


@requires("inventory.approve_inspection")
def reopen(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    form = ReopenForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return page(request, "workspace/reopen.html", "Reopen", inspection_trail(inspection), form=form)
    try:
        approval.reopen(inspection, request.user, form.cleaned_data["reason"])
        messages.success(request, "The inspection is a draft again.")
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect("admin:inventory_inspection_change", pk)
