"""Inspections: their results, their readings, and their approval."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import Count, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import path
from unfold.widgets import UnfoldAdminTextInputWidget

from bridges.inventory import grounds, kinds
from bridges.inventory.models import Attachment, ChlorideReading, CoreTest, Inspection
from bridges.inventory.models.base import model_of
from bridges.reports.marks import Mark
from bridges.workspace import edit_guard
from bridges.workspace.admin import grids, signing
from bridges.workspace.admin.runs import start_run
from bridges.workspace.pages import Crumb, bridge_trail, inspection_trail
from bridges.workspace.record_admin import RecordAdmin
from bridges.workspace.templatetags.workspace import badges
from bridges.workspace.views.bridge import inspection_results_context

# More would not fit in the request that saves the form.
MOST_CORES_IN_GRID = 1000
RATING_ROWS = (
    ("deck_condition", "superstructure_condition", "substructure_condition"),
    ("culvert_condition", "health_grade", "condition_index"),
)
_STATUS_TONES = {"draft": "info", "approved": "success"}


@admin.register(Inspection)
class InspectionAdmin(RecordAdmin):
    list_display = ("inspected", "day", "inspector", "core_count", "status_badge")
    list_filter = ("status",)
    search_fields = ("bridge__name", "bridge__code", "inspector")
    list_note = "An engineer can tick several inspections, to approve them or to run a method on them."
    actions = ("run_method", "approve")
    autocomplete_fields = ("bridge",)
    fixed_fields = ("bridge",)
    fields = (("bridge", "date", "inspector"), *RATING_ROWS, "notes")
    compressed_fields = False
    inlines = (grids.CoreGrid, *map(grids.grid_of, kinds.plain_under(kinds.INSPECTION)), grids.AttachmentGrid)
    change_form_template = "workspace/inspection.html"

    def get_urls(self) -> list[Any]:
        return [
            path("<int:pk>/approve/", signing.approve, name="inventory_inspection_approve"),
            path("<int:pk>/reopen/", signing.reopen, name="inventory_inspection_reopen"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Inspection]:
        cores = CoreTest.objects.filter(inspection=OuterRef("pk")).values("inspection").annotate(count=Count("pk"))
        counted = Coalesce(Subquery(cores.order_by().values("count")), 0)
        return super().get_queryset(request).select_related("bridge", "approved_by").annotate(core_count=counted)

    def get_inlines(self, request: HttpRequest, obj: Any = None) -> Any:
        too_many = obj is not None and obj.core_count > MOST_CORES_IN_GRID
        return [grid for grid in self.inlines if not (too_many and grid is grids.CoreGrid)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        locked = ("date", "inspector", *kinds.RATINGS) if obj and obj.is_locked else ()
        return (*super().get_readonly_fields(request, obj), *locked)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_dbfield(db_field, request, **kwargs)
        if db_field.name == "date":
            # The browser's own date box leaves no doubt about the order of day and month.
            field.widget = UnfoldAdminTextInputWidget({"type": "date"})
        elif db_field.name == "notes":
            field.widget.attrs["rows"] = 2
        return field

    def change_view(self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None) -> Any:
        # The page of an approved inspection sends no readings, which would now be taken for emptied cells.
        if request.POST.get("stamp", "").startswith(signing.LOCKED):
            inspection = self.get_object(request, object_id)
            if inspection and not inspection.is_locked:
                messages.error(request, "Nothing was saved. The inspection was reopened after you opened this page.")
                return redirect(request.path)
        return super().change_view(request, object_id, form_url, extra_context)

    def stamp(self, record: Inspection) -> str:
        return signing.stamp(record)

    def refuse_if_outdated(self, request: HttpRequest, record: Inspection) -> None:
        stored = edit_guard.lock(record)
        if stored.is_locked and request.POST.get("stamp", "").startswith(signing.OPEN):
            raise ValidationError(stored.lock_text)
        super().refuse_if_outdated(request, record)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        if formset.model is CoreTest:
            grids.save_new_members(request, formset)
        super().save_formset(request, form, formset, change)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        inspection = context["original"]
        if inspection:
            context["cores_are_apart"] = inspection.core_count > MOST_CORES_IN_GRID
            context["show_delete"] = not inspection.is_locked
            if request.user.has_perm("assessments.view_assessment"):
                context["results"] = inspection_results_context(inspection)
        chosen = str(inspection.bridge_id if inspection else context["adminform"].form["bridge"].value())
        if chosen.isascii() and chosen.isdigit():
            found = grounds.grounds_of([int(chosen[:18])])
            parts = [one for bridge in found.values() for one in bridge.items()]
            context["member_codes"] = [values["code"] for (kind, _), values in parts if kind is kinds.MEMBER]
            context["grounds_digest"] = grounds.digest_of(found)
        return super().render_change_form(request, context, *args, **kwargs)

    def trail(self, record: Inspection) -> list[Crumb]:
        return bridge_trail(record.bridge)

    def name_of(self, record: Inspection) -> str:
        return inspection_trail(record)[-1][0]

    def address_after_saving(self, record: Inspection) -> str:
        return inspection_trail(record)[-1][1]

    def histories(self, record: Inspection) -> list[QuerySet[Any]]:
        models: list[Any] = [CoreTest, *map(model_of, kinds.plain_under(kinds.INSPECTION)), Attachment]
        cores, *others = (one.history.filter(inspection_id=record.pk) for one in models)
        return [record.history.all(), cores, ChlorideReading.history.filter(core_id__in=cores.values("id")), *others]

    @admin.display(description="bridge", ordering="bridge__name")
    def inspected(self, inspection: Inspection) -> str:
        return str(inspection.bridge)

    @admin.display(description="date", ordering="date")
    def day(self, inspection: Inspection) -> str:
        return str(inspection.date)

    @admin.display(description="cores")
    def core_count(self, inspection: Any) -> int:
        return inspection.core_count

    @admin.display(description="status", ordering="status")
    def status_badge(self, inspection: Inspection) -> str:
        if inspection.lapse:
            return badges([Mark("Draft: approve again", "warning", inspection.lapse)])
        return badges([Mark(inspection.get_status_display(), _STATUS_TONES[inspection.status], "")])

    @admin.action(description="Run a method", permissions=["run"])
    def run_method(self, request: HttpRequest, inspections: QuerySet[Inspection]) -> Any:
        return start_run(request, inspections)

    @admin.action(description="Approve", permissions=["approve"])
    def approve(self, request: HttpRequest, inspections: QuerySet[Inspection]) -> Any:
        return signing.approve_many(request, inspections.filter(status=Inspection.Status.DRAFT))

    def has_run_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("assessments.add_assessment")

    def has_approve_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("inventory.approve_inspection")
