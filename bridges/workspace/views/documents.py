"""Charts, reports and exports, as responses."""

from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404

from bridges.exchange import exports
from bridges.inventory.models import Bridge, Inspection
from bridges.reports import dashboard, pdf
from bridges.reports.charts import curve_svg
from bridges.workspace.pages import page, requires
from plugins import Curve


def chart_response(curve: Curve, stacked: bool = False) -> HttpResponse:
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    return HttpResponse(curve_svg(curve, stacked), "image/svg+xml", headers={"Content-Security-Policy": policy})


@requires("inventory.view_inspection", "assessments.view_assessment")
def inspection_report(request: HttpRequest, pk: int) -> HttpResponse:
    return report_response(
        request, pdf.inspection_report(get_object_or_404(Inspection, pk=pk), _with_appendix(request))
    )


@requires("inventory.view_bridge", "inventory.view_inspection", "assessments.view_assessment")
def bridge_report(request: HttpRequest, pk: int) -> HttpResponse:
    return report_response(request, pdf.bridge_report(get_object_or_404(Bridge, pk=pk), _with_appendix(request)))


def _with_appendix(request: HttpRequest) -> bool:
    return request.GET.get("appendix") == "true"


@requires("inventory.view_bridge", "assessments.view_assessment")
def stock_report(request: HttpRequest) -> HttpResponse:
    return report_response(request, pdf.stock_report(filtered_stock(request)))


@requires("inventory.view_bridge", "assessments.view_assessment")
def export(request: HttpRequest, kind: str) -> HttpResponseBase:
    stock = filtered_stock(request)
    if kind == "geojson":
        return exports.geojson_response(stock.selection())
    if kind not in exports.FORMATS:
        raise Http404
    if request.GET.get("table") == "advice":
        return exports.response("advice", kind, stock.selection())
    results = exports.results(stock.results())
    return exports.xlsx_response(results) if kind == "xlsx" else exports.csv_response(results)


def filtered_stock(request: HttpRequest) -> dashboard.Stock:
    """The home page's filters. One that is wrong must not quietly widen a document."""
    form = dashboard.StockFilter(request.GET)
    if not form.is_valid():
        raise BadRequest(form.errors.as_text())
    return dashboard.Stock(**form.cleaned_data)


def report_response(request: HttpRequest, report: pdf.Report) -> HttpResponse:
    if report.missing_characters and "anyway" not in request.GET:
        return page(request, "workspace/missing_font.html", "Some characters cannot be printed", report=report)
    return report.as_download()
