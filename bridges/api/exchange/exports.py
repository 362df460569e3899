"""Whole tables for reporting tools, streamed."""

import datetime
import json
from collections.abc import Collection, Iterator
from typing import Any

from django.http import StreamingHttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from bridges.api.assessments.filters import CurrentResultFilters
from bridges.api.assessments.serializers import AssessmentSummarySerializer
from bridges.api.inventory.filters import StockFilters
from bridges.api.schema import file_response
from bridges.api.views import FileView
from bridges.assessments.models import Assessment, CurrentResult
from bridges.batches import batches
from bridges.exchange import exports
from bridges.exchange.exports.responses import XLSX_TYPE
from bridges.inventory.models import Bridge

RECORD_TABLES = [name for name in exports.NAMES if name != "results"]

_CSV = file_response("UTF-8 with a byte-order mark.", "text/csv")
_XLSX = file_response("A workbook.", XLSX_TYPE)
_TABLE = OpenApiParameter(
    "table", str, OpenApiParameter.PATH, enum=RECORD_TABLES, description="`records` is all the others together."
)


class ResultRowSerializer(AssessmentSummarySerializer):
    """The result that counts for one bridge and method."""

    assessment_id = serializers.IntegerField()
    bridge = serializers.CharField(help_text="The bridge's name.")  # type: ignore[assignment]

    class Meta:
        model = Assessment
        fields = ["bridge_code", "bridge", "inspection_date", "method", "method_version", "version", "year"]
        fields += ["beta", "pf", "limit_state", "target_beta", "limit_age", "limit_year", "rating", "governing"]
        fields += ["verdict", "warning_count", "stale", "draft", "assessment_id", "fingerprint", "finished_at"]
        fields += ["current"]


class _ResultsView(FileView):
    """The flat table: one row per bridge and method."""

    queryset = CurrentResult.objects.filter(latest=True)
    filterset_class = CurrentResultFilters
    needs = tuple(exports.permissions("results"))

    def table(self) -> exports.Table:
        table = exports.results(self.rows())
        # Always true here, so that these rows can be appended to those of assessments/.
        return exports.Table(table.name, (*table.columns, "current"), ((*row, True) for row in table.rows))


class ResultsJsonView(_ResultsView):
    @extend_schema(operation_id="exports_results_json", responses=ResultRowSerializer(many=True))
    def get(self, request: Request) -> StreamingHttpResponse:
        return StreamingHttpResponse(_json_chunks(self.table()), content_type="application/json")


class ResultsCsvView(_ResultsView):
    @extend_schema(operation_id="exports_results_csv", responses=_CSV)
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.csv_response(self.table())


class ResultsXlsxView(_ResultsView):
    @extend_schema(operation_id="exports_results_xlsx", responses=_XLSX)
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.xlsx_response(self.table())


class _StockView(FileView):
    """The records of the bridges that pass the filters, in the import format."""

    queryset = Bridge.objects.order_by("pk")
    filterset_class = StockFilters

    def required_permissions(self) -> Collection[str]:
        return exports.permissions(self.kwargs.get("table", "results"))


class RecordsCsvView(_StockView):
    @extend_schema(operation_id="exports_records_csv", responses=_CSV, parameters=[_TABLE])
    def get(self, request: Request, table: str) -> StreamingHttpResponse:
        return exports.response(table, "csv", self.rows())


class RecordsXlsxView(_StockView):
    @extend_schema(operation_id="exports_records_xlsx", responses=_XLSX, parameters=[_TABLE])
    def get(self, request: Request, table: str) -> StreamingHttpResponse:
        return exports.response(table, "xlsx", self.rows())


class MapView(_StockView):
    """Each bridge as a point in WGS 84, with its rating and governing result."""

    @extend_schema(operation_id="exports_bridges_geojson", responses={(200, "application/geo+json"): dict})
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.geojson_response(self.rows())


def _json_chunks(table: exports.Table) -> Iterator[str]:
    yield "["
    for at, batch in enumerate(batches(table.rows)):
        rows: list[dict[str, Any]] = [dict(zip(table.columns, row, strict=True)) for row in batch]
        for row in rows:
            row["rating"] = row["rating"] or None
        text = json.dumps(rows, ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_iso)
        yield ("," if at else "") + text[1:-1]
    yield "]"


def _iso(moment: datetime.date) -> str:
    return moment.isoformat()
