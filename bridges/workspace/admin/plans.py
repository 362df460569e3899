"""Method settings, stored as plans: a method's parameters for one bridge, or for every bridge."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.text import Truncator

from bridges.assessments.models import Plan
from bridges.assessments.plans import Plans
from bridges.reports import dashboard, marks
from bridges.reports.differences import exact, titled
from bridges.workspace.admin.parameter_fields import advanced_names, departures, must_unfold, parameter_fields
from bridges.workspace.admin.results import MethodFilter
from bridges.workspace.pages import Crumb, bridge_trail, page, whole_number
from bridges.workspace.record_admin import RecordAdmin, RecordForm
from plugins.registry import installed

LONGEST_VALUE = 100
ADVANCED = "Advanced"


class PlanForm(RecordForm):
    slug: str
    inherited: dict[str, Any]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.instance.method = self.slug

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        if self.slug in installed().methods:
            changed = departures(self, self.slug, self.inherited)
            # A value that the plan pins stays pinned, though it happens to equal what it would inherit.
            pinned = {
                name: value
                for name, value in self.instance.parameters.items()
                if f"parameter_{name}" in self.fields and f"parameter_{name}" not in self.changed_data
            }
            self.parameters_before = self.instance.parameters
            if not self.errors:
                self.instance.parameters = pinned | changed
        return cleaned

    def has_changed(self) -> bool:
        # Saving also drops parameters that an upgraded method no longer has.
        return super().has_changed() or getattr(self, "parameters_before", None) != self.instance.parameters


@admin.register(Plan)
class PlanAdmin(RecordAdmin):
    form = PlanForm
    list_display = ("method_title", "applies_to", "enabled", "decides", "changes", "note")
    list_filter = (MethodFilter, "enabled")
    list_select_related = ("bridge",)
    search_fields = ("bridge__name", "bridge__code", "method", "note")
    autocomplete_fields = ("bridge",)
    readonly_fields = ("method_title", "applies_to", "changes")
    compressed_fields = False
    list_note = "A method's parameters, and whether it runs or decides. A bridge's own override those for every bridge."

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> Any:
        if not self.has_add_permission(request):
            raise PermissionDenied
        slugs = dashboard.method_slugs()
        if request.GET.get("method") not in slugs:
            choices = [(slug, marks.method_title(slug), installed().methods.get(slug)) for slug in slugs]
            return page(request, "workspace/plan_choose.html", "Add a method setting", choices=choices)
        if request.method == "GET" and "bridge" in request.GET:
            plans = Plan.objects.filter(bridge=whole_number(request.GET["bridge"]), method=request.GET["method"])
            if existing := plans.first():
                return redirect("admin:assessments_plan_change", existing.pk)
        return super().add_view(request, form_url, extra_context)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        slug = _slug(request, obj)
        advanced = advanced_names(slug)
        main = [name for name in parameter_fields(slug, {}, {}) if name not in advanced]
        if obj and not ((main or advanced) and self.has_change_permission(request, obj)):
            main, advanced = ["changes"], []
        groups = [
            (None, [("method_title", "applies_to" if obj else "bridge"), ("enabled", "decides")]),
            ("Parameters", _in_pairs(main)),
            (ADVANCED, _in_pairs(advanced)),
            ("Why", [("reason", "note")]),
        ]
        return [(title, {"fields": rows}) for title, rows in groups if rows]

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        form = context["adminform"].form
        folded = dict(context["adminform"].fieldsets).get(ADVANCED)
        if folded and not must_unfold(form, form.slug, form.inherited):
            folded["classes"] = ("collapse",)
        return super().render_change_form(request, context, *args, **kwargs)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        slug = _slug(request, obj)
        inherited = {} if obj and obj.bridge_id is None else Plans([]).setting(None, slug).parameters
        fields = parameter_fields(slug, inherited, obj.parameters if obj else {})
        kwargs["form"] = type("PlanForm", (PlanForm,), {"slug": slug, "inherited": inherited, **fields})
        return super().get_form(request, obj, change, **kwargs)

    def trail(self, record: Plan) -> list[Crumb]:
        if record.bridge:
            return bridge_trail(record.bridge)
        return [("Method settings", reverse("admin:assessments_plan_changelist"))]

    def name_of(self, record: Plan) -> str:
        return f"Settings: {marks.method_title(record.method)}"

    @admin.display(description="method", ordering="method")
    def method_title(self, plan: Plan) -> str:
        return marks.method_title(plan.method)

    @admin.display(ordering="bridge__name")
    def applies_to(self, plan: Plan) -> str:
        return str(plan.bridge or "Every bridge")

    @admin.display(description="changed parameters")
    def changes(self, plan: Plan) -> str:
        values = titled(plan.method, plan.parameters)
        return (
            "; ".join(f"{title} = {Truncator(exact(value)).chars(LONGEST_VALUE)}" for title, value in values.items())
            or "none"
        )


def _in_pairs(names: list[str]) -> list[tuple[str, ...]]:
    return [tuple(names[at : at + 2]) for at in range(0, len(names), 2)]


def _slug(request: HttpRequest, plan: Plan | None) -> str:
    return plan.method if plan else request.GET.get("method", "")
