"""Every run there has been. Results can only be read."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import path

from bridges.assessments.models import Assessment, CurrentResult
from bridges.reports import dashboard, figures, marks
from bridges.workspace.admin import runs
from bridges.workspace.pages import whole_number
from bridges.workspace.record_admin import ListAdmin
from bridges.workspace.templatetags import workspace
from bridges.workspace.views.result import result_page


class MethodFilter(admin.SimpleListFilter):
    title = parameter_name = "method"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(slug, marks.method_title(slug)) for slug in dashboard.method_slugs()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(method=self.value()) if self.value() else queryset


class StandingFilter(admin.SimpleListFilter):
    title = parameter_name = "standing"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("counting", "Counts now"), ("stale", "Stale"), ("what-if", "What-if"), ("superseded", "Superseded")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        set_aside = queryset.filter(current=None)
        return {
            "counting": queryset.filter(current__latest=True),
            "stale": queryset.filter(current__in=CurrentResult.objects.filter(CurrentResult.stale_q())),
            "what-if": set_aside.filter(trigger=Assessment.Trigger.WHAT_IF),
            "superseded": set_aside.filter(state=Assessment.State.DONE).exclude(trigger=Assessment.Trigger.WHAT_IF),
        }.get(self.value() or "", queryset)


@admin.register(Assessment)
class AssessmentAdmin(ListAdmin):
    list_display = (
        "bridge",
        "inspected",
        "title",
        "year",
        "rating_badge",
        "limit_state",
        "index",
        "probability",
        "standing",
    )
    list_filter = (MethodFilter, StandingFilter, "state", "rating", "limit_state")
    search_fields = ("inspection__bridge__name", "inspection__bridge__code")
    sortable_by = ("index",)
    actions = None
    show_add_link = False
    list_title = "Results"
    list_note = "Every run, newest first. The home page shows the results that count now."

    def get_urls(self) -> list[Any]:
        return [
            path("progress/<slug:key>/", runs.progress, name="assessments_assessment_progress"),
            path("<int:pk>/adopt/", runs.adopt, name="assessments_assessment_adopt"),
            *super().get_urls(),
        ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Assessment]:
        return Assessment.objects.light().with_standing()

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest) -> bool:
        return lookup == "inspection__bridge" or super().lookup_allowed(lookup, value, request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> Any:
        return runs.run(request)

    def change_view(self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None) -> Any:
        return result_page(request, whole_number(object_id))

    def bridge(self, run: Assessment) -> str:
        return str(run.inspection.bridge)

    def inspected(self, run: Assessment) -> str:
        return str(run.inspection.date)

    @admin.display(description="method")
    def title(self, run: Assessment) -> str:
        return f"{run.method_title}, v{run.version}" if run.version else run.method_title

    @admin.display(description="rating")
    def rating_badge(self, run: Assessment) -> str:
        return workspace.result_rating(run) if run.version else figures.NONE

    @admin.display(description="Index β", ordering="beta")
    def index(self, run: Assessment) -> str:
        return figures.beta(run.beta)

    @admin.display(description="Pf")
    def probability(self, run: Assessment) -> str:
        return figures.probability(run.pf)

    def standing(self, run: Assessment) -> str:
        return workspace.result_marks(run)
