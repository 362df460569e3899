"""The list and the page of each plain kind of record, made from its declaration."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from bridges.batches import batches
from bridges.inventory import kinds
from bridges.inventory.kind import Kind
from bridges.inventory.models.base import model_of
from bridges.inventory.rules import Choice, Text
from bridges.reports.differences import exact
from bridges.workspace.admin.grids import ReadingForm
from bridges.workspace.admin.readings import ReadingAdmin
from bridges.workspace.pages import Crumb, bridge_trail
from bridges.workspace.record_admin import RecordAdmin, RecordForm

_MOST_COLUMNS = 7


class BridgePartAdmin(RecordAdmin):
    fixed_fields: tuple[str, ...] = ("bridge",)
    autocomplete_fields = ("bridge",)
    search_fields: tuple[str, ...] = ("bridge__name", "bridge__code")
    change_form_before_template = "workspace/parts/member_codes.html"

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        if record := context["original"]:
            context["member_codes"] = record.bridge.members.values_list("code", flat=True)
        return super().render_change_form(request, context, *args, **kwargs)

    def trail(self, record: Any) -> list[Crumb]:
        return bridge_trail(record.bridge)


class CatalogueAdmin(RecordAdmin):
    def trail(self, record: Any) -> list[Crumb]:
        return [(record.declared.title, reverse(f"admin:inventory_{self.opts.model_name}_changelist"))]


def admin_of(kind: Kind) -> Any:
    """Subclass it, and register that, to give a kind more."""
    base: Any = {kinds.INSPECTION: ReadingAdmin, kinds.BRIDGE: BridgePartAdmin, None: CatalogueAdmin}[kind.parent]
    parent = [kind.parent.name] if kind.parent else []
    first, *others = (_column(kind, name) for name in kind.entered)
    related = ([kind.path_to(kinds.BRIDGE)] if kind.parent else []) + (["member"] if kind.on_member else [])
    texts = [name for name, rule in kind.fields.items() if isinstance(rule, Text)]
    options = {
        "form": ReadingForm if kind.on_member else RecordForm,
        "fields": [tuple(row) for row in batches([*parent, *kind.entered], 3)],
        "compressed_fields": False,
        "list_display": [first, *parent, *others][:_MOST_COLUMNS],
        "list_filter": [name for name, rule in kind.fields.items() if isinstance(rule, Choice)],
        "list_select_related": related,
        "search_fields": base.search_fields or texts,
    }
    return type(f"{kind.model}Admin", (base,), options)


def _column(kind: Kind, name: str) -> Any:
    """A heading is capitalised, which would turn β into another letter, so a word goes before it."""
    if kind.label(name)[0].isascii():
        return name

    @admin.display(description=f"{kind.name} {kind.label(name)}", ordering=name)
    def value(record: Any) -> str:
        return exact(getattr(record, name))

    return value


def register_the_rest() -> None:
    for kind in kinds.PLAIN:
        if not admin.site.is_registered(model_of(kind)):
            admin.site.register(model_of(kind), admin_of(kind))
