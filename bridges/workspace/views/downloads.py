"""Exports, and the empty template."""

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase

from bridges.exchange import exports
from bridges.inventory import kinds
from bridges.inventory.models import Bridge
from bridges.workspace.pages import page, requires
from bridges.workspace.views.import_forms import ExportForm

_CONTENTS = {
    "advice": ("Advice", "Each bridge's action, with its reason, members, year and concerns, worst first."),
    "results": ("Results", "Each bridge's current result from each method, with its version and flags."),
    "coring": ("Bridges to core first", "The uncored concrete bridges, ranked, each with its reason."),
    "records": ("All records", "The tables below in one file, which can be imported again."),
    **{kind.table: (kind.title, kind.about) for kind in kinds.IN_FILES},
}
_TEMPLATE_SHEETS = ("cores", "profiles", "bridges", "members", *(kind.table for kind in kinds.KEYED))


@requires("inventory.view_bridge")
def export(request: HttpRequest) -> HttpResponseBase:
    if not request.GET:
        allowed = [
            (name, *about) for name, about in _CONTENTS.items() if request.user.has_perms(exports.permissions(name))
        ]
        return page(request, "exchange/export.html", "Export", tables=allowed)
    name, format = request.GET.get("table", ""), request.GET.get("format", "")
    # Only the advice is offered as JSON.
    if (name, format) != ("advice", "json") and not ExportForm(request.GET).is_valid():
        raise Http404
    if not request.user.has_perms(exports.permissions("results" if format == "geojson" else name)):
        raise PermissionDenied
    return exports.response(name, format, Bridge.objects.all())


@requires("inventory.view_bridge")
def template(request: HttpRequest, format: str) -> HttpResponseBase:
    sheets = [exports.tables(name, Bridge.objects.none())[0] for name in _TEMPLATE_SHEETS]
    if format == "xlsx":
        return exports.xlsx_response(*sheets, name="template")
    return exports.csv_response(exports.Table("template", sheets[0].columns, ()))
