"""The PDF reports through the API."""

from collections.abc import Collection
from typing import TYPE_CHECKING
from urllib.parse import quote

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from bridges.api.inventory.filters import StockFilters
from bridges.api.schema import file_response
from bridges.api.views import FileView
from bridges.inventory.models import Bridge, Inspection
from bridges.reports.dashboard import Stock

if TYPE_CHECKING:
    from bridges.reports.pdf import Report

MISSING_HEADER = "Spanlife-Missing-Characters"
_MOST_MISSING_NAMED = 200
MISSING = OpenApiParameter(
    MISSING_HEADER,
    str,
    OpenApiParameter.HEADER,
    description="Characters that no installed font could print, percent-encoded. Absent when there are none.",
    response=[200],
)
_APPENDIX = OpenApiParameter("appendix", bool, description="Add the full calculation.")
PDF = file_response("The report.", "application/pdf")


class _SignedReportView(FileView):
    def query_parameters(self) -> Collection[str]:
        return (_APPENDIX.name,)

    def with_appendix(self) -> bool:
        word = self.request.query_params.get(_APPENDIX.name, "false")
        if word not in ("true", "false", "True", "False"):
            raise ValidationError({_APPENDIX.name: "Give true or false."})
        return word.lower() == "true"


class BridgeReportView(_SignedReportView):
    queryset = Bridge.objects.all()
    needs = ("inventory.view_bridge", "inventory.view_inspection", "assessments.view_assessment")

    @extend_schema(operation_id="bridges_report", responses=PDF, parameters=[MISSING, _APPENDIX])
    def get(self, request: Request, pk: str) -> HttpResponse:
        """The bridge's report: advice and signature, readings, forecasts and works, assumptions and versions."""
        from bridges.reports.pdf import bridge_report

        return download(bridge_report(self.get_object(), self.with_appendix()))


class InspectionReportView(_SignedReportView):
    queryset = Inspection.objects.select_related("bridge")
    needs = ("inventory.view_inspection", "assessments.view_assessment")

    @extend_schema(operation_id="inspections_report", responses=PDF, parameters=[MISSING, _APPENDIX])
    def get(self, request: Request, pk: str) -> HttpResponse:
        """Like the bridge's report, with the readings, results and photographs of one inspection."""
        # Imported on first use: matplotlib and typst would slow the start of every command.
        from bridges.reports.pdf import inspection_report

        return download(inspection_report(self.get_object(), self.with_appendix()))


class StockReportView(FileView):
    queryset = Bridge.objects.all()
    filterset_class = StockFilters
    needs = ("inventory.view_bridge", "assessments.view_assessment")

    @extend_schema(operation_id="reports_stock", responses=PDF, parameters=[MISSING])
    def get(self, request: Request) -> HttpResponse:
        """A summary of the bridges that pass the filters, worst first."""
        from bridges.reports.pdf import stock_report

        return download(stock_report(Stock(within=self.rows())))


def download(report: "Report") -> HttpResponse:
    response = report.as_download()
    if report.missing_characters:
        response[MISSING_HEADER] = quote(report.missing_characters[:_MOST_MISSING_NAMED])
    return response
