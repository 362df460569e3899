"""Works: their list and their page, where they are marked as done and approved."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils import timezone
from django.views.decorators.http import require_POST
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextInputWidget

from bridges.exchange.reading.messages import counted
from bridges.inventory import approval, works
from bridges.inventory.catalogue import FIGURES_OF
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Treatment, Work, WorkAttachment
from bridges.reports import works as words
from bridges.workspace import edit_guard
from bridges.workspace.admin.declared import BridgePartAdmin
from bridges.workspace.admin.grids import AttachmentGrid, ReadingForm
from bridges.workspace.admin.readings import file_response
from bridges.workspace.admin.signing import MOST_LISTED
from bridges.workspace.admin.treatments import FIGURE_ROWS
from bridges.workspace.pages import page, requires
from bridges.workspace.record_admin import RecordForm, action_fields
from bridges.workspace.views.photographs import work_thumbnail
from bridges.workspace.views.works import record_works


class WorkFiles(AttachmentGrid):
    model: Any = WorkAttachment
    verbose_name, verbose_name_plural = "attachment", "attachments"
    hint = "Photos, drawings and certificates. They can be added after approval, but then not changed."
    file_view = "admin:inventory_work_file"
    thumbnail_view = "admin:inventory_work_thumbnail"
    form = RecordForm
    fields = ("file", "kind", "caption")


def _stamp(work: Work) -> str:
    return edit_guard.digest(*map(edit_guard.versions, (Work.objects.filter(pk=work.pk), work.attachments.all())))


def _step(permission: str, outcome: str, change: Callable[[HttpRequest, Work], Any]) -> Any:
    """A button on the work's page. It acts only on the work as that page showed it."""

    @requires(permission)
    @require_POST
    def view(request: HttpRequest, pk: int) -> HttpResponse:
        work = get_object_or_404(Work, pk=pk)
        try:
            with transaction.atomic():
                if edit_guard.is_outdated(request, _stamp(edit_guard.lock(work))):
                    raise ValidationError("Nothing was saved: the work changed after you opened it. Look at it again.")
                change(request, work)
            messages.success(request, outcome)
        except ValidationError as error:
            messages.error(request, error.messages[0])
        return redirect("admin:inventory_work_change", pk)

    return view


def _mark_done(request: HttpRequest, work: Work) -> None:
    works.mark_done(work, forms.DateField(required=False).clean(request.POST.get("date")))


def _reopen(request: HttpRequest, work: Work) -> None:
    reason = forms.CharField(required=False, max_length=1000).clean(request.POST.get("reason"))
    approval.reopen(work, request.user, reason)


_STEPS = {
    "done": _step(
        "inventory.change_work", "The work is done. It is a draft until an engineer approves it.", _mark_done
    ),
    "approve": _step(
        "inventory.approve_work",
        "The work is approved, and locked.",
        lambda request, work: approval.approve(work, request.user),
    ),
    "reopen": _step("inventory.approve_work", "The work is a draft again.", _reopen),
}


@requires("inventory.view_workattachment")
def work_file(request: HttpRequest, pk: int) -> FileResponse:
    return file_response(get_object_or_404(WorkAttachment, pk=pk))


@admin.register(Work)
class WorkAdmin(BridgePartAdmin):
    form = ReadingForm
    list_display = ("treatment", "bridge", "on", "day", "stage", "spent", "status")
    list_filter = ("stage", "status", "effect")
    list_select_related = ("bridge", "member")
    search_fields = (*BridgePartAdmin.search_fields, "treatment")
    list_note = "To record one treatment on several members, use “Record a work” on the bridge's page."
    actions = ("approve",)
    inlines = (WorkFiles,)
    fixed_fields = ("bridge", "treatment")
    compressed_fields = False
    change_form_template = "workspace/work.html"

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        main = [("bridge", "member", "share_pct"), ("treatment", "date", "stage"), ("cost", "currency"), "notes"]
        if obj:
            return [(None, {"fields": main}), (obj.get_effect_display(), {"fields": [FIGURES_OF[obj.effect]]})]
        figures = {"description": "Those left empty are the treatment's.", "fields": ["life_years", *FIGURE_ROWS]}
        return [(None, {"fields": main}), ("Its own figures", figures)]

    def get_urls(self) -> list[Any]:
        return [
            *(path(f"<int:pk>/{name}/", view, name=f"inventory_work_{name}") for name, view in _STEPS.items()),
            path("files/<int:pk>/", work_file, name="inventory_work_file"),
            path("files/<int:pk>/thumbnail/", work_thumbnail, name="inventory_work_thumbnail"),
            path("on/<int:pk>/", record_works, name="inventory_work_record"),
            *super().get_urls(),
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj and obj.is_locked:
            return ("bridge", *Work.declared.entered)
        return super().get_readonly_fields(request, obj)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "date":
            field.widget = UnfoldAdminTextInputWidget({"type": "date"})
        elif db_field.name == "treatment":
            names = ["", *Treatment.objects.values_list("name", flat=True)]
            field.widget, field.help_text = UnfoldAdminSelectWidget(choices=[(name, name) for name in names]), ""
        elif db_field.name == "notes":
            field.widget.attrs["rows"] = 2
        return field

    def stamp(self, record: Work) -> str:
        return _stamp(record)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        if work := context["original"]:
            context.update(show_delete=not work.is_locked, today=timezone.localdate())
        return super().render_change_form(request, context, *args, **kwargs)

    def histories(self, record: Work) -> list[QuerySet[Any]]:
        return [record.history.all(), WorkAttachment.history.filter(work_id=record.pk)]

    def on(self, work: Work) -> str:
        return words.place_text(work)

    @admin.display(description="date", ordering="date")
    def day(self, work: Work) -> str:
        return str(work.date)

    @admin.display(description="cost", ordering="cost")
    def spent(self, work: Work) -> str:
        return words.money(work.cost, work.currency)

    @admin.action(description="Approve", permissions=["approve"])
    def approve(self, request: HttpRequest, chosen: QuerySet[Work]) -> HttpResponse | None:
        """All as they were when its page was shown, or none."""
        drafts = chosen.filter(status=Work.Status.DRAFT).order_by("bridge_id", "pk")
        if "confirmed" not in request.POST:
            kept = [*action_fields(request), ("stamp", edit_guard.digest(edit_guard.versions(drafts)))]
            rows = [[str(one.bridge), *words.row(one)] for one in drafts[:MOST_LISTED]]
            context: dict[str, Any] = {"heads": ("Bridge", *words.COLUMNS), "rows": rows, "count": drafts.count()}
            return page(request, "workspace/work_approve.html", "Approve works", kept=kept, **context)
        with transaction.atomic():
            hold_bridges(drafts.values_list("bridge", flat=True))
            if edit_guard.is_outdated(request, edit_guard.digest(edit_guard.versions(drafts))):
                messages.error(request, "Nothing was approved: some of them changed after you chose them. Look again.")
                return None
            approval.approve_all(approved := list(drafts), request.user)
        messages.success(request, f"Approved {counted(len(approved), 'work')}.")
        return None

    def has_approve_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("inventory.approve_work")
