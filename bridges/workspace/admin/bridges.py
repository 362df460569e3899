"""Bridges and their members."""

from typing import Any

from django.contrib import admin
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from bridges.assessments.models import Plan
from bridges.inventory import kinds
from bridges.inventory.models import Bridge, Inspection, Member
from bridges.inventory.models.base import model_of
from bridges.reports import advice_text, dashboard
from bridges.workspace import edit_guard
from bridges.workspace.admin import intervals
from bridges.workspace.admin.grids import MemberGrid
from bridges.workspace.admin.inspections import RATING_ROWS
from bridges.workspace.admin.runs import start_run
from bridges.workspace.pages import Crumb, bridge_trail
from bridges.workspace.record_admin import RecordAdmin
from bridges.workspace.templatetags import workspace
from bridges.workspace.views import maps


@admin.register(Bridge)
class BridgeAdmin(RecordAdmin):
    list_display = ("name_link", "owner", "year_built", "last_inspection", "rating", "to_follow_up")
    list_display_links = None
    list_filter = ("status__rating", "status__action", "structure_type", "exposure", "importance")
    search_fields = ("name", "code", "owner")
    list_note = "Tick several bridges to set their intervals, or to run a method on them."
    actions = ("run_method", "set_intervals")
    inlines = (MemberGrid,)
    change_form_template = "workspace/bridge_form.html"
    compressed_fields = False
    fieldsets = (
        (
            None,
            {
                "fields": (
                    ("name", "code", "owner"),
                    ("year_built", "structure_type", "material"),
                    ("year_rebuilt", "importance"),
                )
            },
        ),
        (
            "Size and traffic",
            {
                "fields": (
                    ("deck_area_m2", "deck_length_m", "deck_width_m"),
                    ("daily_traffic", "detour_km", "traffic_status"),
                )
            },
        ),
        ("Site", {"fields": (("exposure", "temperature_c", "relative_humidity_pct"), ("latitude", "longitude"))}),
        ("Intervals", {"fields": (("inspection_interval_months", "reassessment_interval_months"),)}),
        (
            "Condition ratings and notes",
            {
                "classes": ("collapse",),
                "description": "These show the newest inspection's ratings. One entered here has no date, and counts "
                "until a newer inspection rates that component.",
                "fields": (*RATING_ROWS, "inventory_date", "notes"),
            },
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Bridge]:
        return super().get_queryset(request).select_related("status")

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listing = super().get_changelist_instance(request)
        flags = dashboard.Stock().flags_of([bridge.pk for bridge in listing.result_list])
        for bridge in listing.result_list:
            bridge.flags = flags.get(bridge.pk, [])
        return listing

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        return super().render_change_form(request, context | {"map": maps.options({})}, *args, **kwargs)

    def stamp(self, record: Bridge) -> str:
        return super().stamp(record) + edit_guard.digest(edit_guard.versions(record.members.all()))

    def trail(self, record: Bridge) -> list[Crumb]:
        return bridge_trail(record)

    def name_of(self, record: Bridge) -> str:
        return "Facts and members"

    def histories(self, record: Bridge) -> list[QuerySet[Any]]:
        models: list[Any] = [Member, Inspection, Plan, *map(model_of, kinds.plain_under(kinds.BRIDGE))]
        parts = (model.history.filter(bridge_id=record.pk) for model in models)
        return [record.history.all(), *parts]

    @admin.display(description="name", ordering="name")
    def name_link(self, bridge: Bridge) -> str:
        address = reverse("workspace-bridge", args=[bridge.pk])
        code = "" if bridge.code == bridge.name else bridge.code
        return format_html('<a class="sl-link sl-strong" href="{}">{}</a> {}', address, bridge.name, code)

    @admin.display(ordering="status__last_inspection_on")
    def last_inspection(self, bridge: Bridge) -> str:
        return str(bridge.status.last_inspection_on or "none")

    @admin.display(ordering="status__need")
    def rating(self, bridge: Any) -> str:
        doubtful = dashboard.FLAGS["stale"] in bridge.flags
        scope = advice_text.headline(bridge.status.advice)
        return format_html(
            '{} <span class="sl-small">{}</span>', workspace.rating(bridge.status.rating, doubtful), scope
        )

    def to_follow_up(self, bridge: Any) -> str:
        return workspace.badges(bridge.flags)

    @admin.action(description="Set their intervals", permissions=["change"])
    def set_intervals(self, request: HttpRequest, bridges: QuerySet[Bridge]) -> Any:
        return intervals.set_intervals(request, bridges)

    @admin.action(description="Run a method on their latest inspections", permissions=["run"])
    def run_method(self, request: HttpRequest, bridges: QuerySet[Bridge]) -> Any:
        newest = Inspection.objects.filter(bridge=OuterRef("bridge")).order_by("-date").values("pk")[:1]
        return start_run(request, Inspection.objects.filter(bridge__in=bridges, pk=Subquery(newest)))

    def has_run_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("assessments.add_assessment")


@admin.register(Member)
class MemberAdmin(RecordAdmin):
    list_display = ("code", "bridge", "kind", "design_cover_mm", "design_strength_mpa")
    list_filter = ("kind",)
    list_select_related = ("bridge",)
    search_fields = ("code", "bridge__name", "bridge__code")
    autocomplete_fields = ("bridge",)
    fixed_fields = ("bridge",)
    compressed_fields = False
    fieldsets = (
        (None, {"fields": (("bridge", "code", "kind"), ("surface_area_m2", "retired_on"))}),
        (
            "Concrete",
            {
                "fields": (
                    ("design_cover_mm", "design_cover_sd_mm"),
                    ("design_strength_mpa", "design_strength_sd_mpa"),
                    ("cement_type", "cement_content_kg_m3"),
                )
            },
        ),
        (
            "Section and bars",
            {
                "description": "The width is that of the compression face. A T-beam in sagging takes its effective "
                "flange width.",
                "fields": (
                    ("width_mm", "effective_depth_mm", "effective_depth_sd_mm"),
                    ("bar_count", "bar_diameter_mm", "bar_spacing_mm"),
                    ("bar_type", "steel_yield_mpa", "steel_yield_sd_mpa"),
                ),
            },
        ),
        ("Loads", {"fields": (("dead_moment_knm", "dead_moment_sd_knm"), ("live_moment_knm", "live_moment_sd_knm"))}),
    )

    def trail(self, record: Member) -> list[Crumb]:
        return bridge_trail(record.bridge)

    def name_of(self, record: Member) -> str:
        return f"Member {record.code}"
