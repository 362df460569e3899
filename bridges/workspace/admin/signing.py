"""The pages on which an engineer approves an inspection, or reopens it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from bridges.inventory import approval, grounds
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Inspection
from bridges.workspace import edit_guard
from bridges.workspace.pages import inspection_trail, page, requires
from bridges.workspace.record_admin import action_fields

LOCKED, OPEN = Inspection.Status.APPROVED, Inspection.Status.DRAFT
"""What a stamp starts with."""
MOST_LISTED = 200


class ReopenForm(forms.Form):
    reason = forms.CharField(
        max_length=1000,
        help_text="It is kept in the inspection's history.",
        error_messages={"required": "Say why the inspection is being reopened."},
        widget=forms.TextInput({"class": "sl-input", "autofocus": True}),
    )


def stamp(inspection: Inspection) -> str:
    """Sent with a form, to tell whether the inspection is still as the page showed it."""
    written = (inspection.updated_at.timestamp(), inspection.readings_changed_at.timestamp())
    files = edit_guard.digest(edit_guard.versions(inspection.attachments.all()))
    return f"{LOCKED if inspection.is_locked else OPEN} {written[0]} {written[1]} {files}"


def approval_stamp(inspection: Inspection) -> str:
    """An approval is also of the bridge's facts and members."""
    return f"{stamp(inspection)} {grounds.digest([inspection.bridge_id])}"


def approve_many(request: HttpRequest, drafts: QuerySet[Inspection]) -> HttpResponse | None:
    """The list's action. It approves all as they were when its page was shown, or none."""
    bridge_ids = set(drafts.order_by().values_list("bridge", flat=True))

    def state() -> str:
        return edit_guard.digest(drafts.values_list("pk", "updated_at", "readings_changed_at")) + grounds.digest(
            bridge_ids
        )

    if "confirmed" not in request.POST:
        kept = [*action_fields(request), ("stamp", state())]
        context: dict[str, Any] = {"drafts": drafts[:MOST_LISTED], "count": drafts.count(), "kept": kept}
        return page(request, "workspace/approve.html", "Approve inspections", **context)
    with transaction.atomic():
        hold_bridges(bridge_ids)
        if edit_guard.is_outdated(request, state()):
            messages.error(request, "Nothing was approved: some of them changed after you chose them. Look again.")
            return None
        chosen = [one for one in drafts.order_by("bridge_id", "pk") if one.bridge_id in bridge_ids]
        approval.approve_all(chosen, request.user)
    messages.success(request, f"Approved {len(chosen)} inspection{'' if len(chosen) == 1 else 's'}.")
    return None


@requires("inventory.approve_inspection")
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    if request.method != "POST":
        # The stamp of the page that the engineer has just read, where the link gives it.
        kept = [("stamp", request.GET.get("stamp", approval_stamp(inspection)))]
        inspection.core_count = inspection.cores.count()  # type: ignore[attr-defined]
        trail = inspection_trail(inspection)
        return page(request, "workspace/approve.html", "Approve", trail, drafts=[inspection], count=1, kept=kept)
    try:
        with transaction.atomic():
            stored = edit_guard.lock(inspection)
            if edit_guard.is_outdated(request, approval_stamp(stored)) and not stored.is_approved:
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
        trail = inspection_trail(inspection)
        return page(request, "workspace/reopen.html", "Reopen", trail, form=form, inspection=inspection)
    try:
        approval.reopen(inspection, request.user, form.cleaned_data["reason"])
        messages.success(request, "The inspection is a draft again.")
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect("admin:inventory_inspection_change", pk)
