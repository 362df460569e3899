"""The PDF reports through the API."""

from typing import TYPE_CHECKING
from urllib.parse import quote

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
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
PDF = file_response("The report.", "application/pdf")


class InspectionReportView(FileView):
    queryset = Inspection.objects.select_related("bridge")
    needs = ("inventory.view_inspection", "assessments.view_assessment")

    @extend_schema(operation_id="inspections_report", responses=PDF, parameters=[MISSING])
    def get(self, request: Request, pk: str) -> HttpResponse:
        """The inspection's report: verdicts, charts, cores, assumptions, versions and approval."""
        # Imported on first use: matplotlib and typst would slow the start of every command.
        from bridges.reports.pdf import inspection_report

        return download(inspection_report(self.get_object()))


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
