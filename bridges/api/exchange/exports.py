"""Whole tables for reporting tools, streamed."""

from collections.abc import Collection, Iterator
from typing import Any

from django.http import StreamingHttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from bridges.api.assessments.filters import CurrentResultFilters
from bridges.api.assessments.serializers import AssessmentSummarySerializer, ConcernSerializer, SecondOpinionSerializer
from bridges.api.inventory.filters import StockFilters
from bridges.api.schema import file_response
from bridges.api.views import FileView
from bridges.assessments.models import Assessment, CurrentResult
from bridges.exchange import exports
from bridges.exchange.exports.responses import XLSX_TYPE
from bridges.inventory.models import Bridge

RECORD_TABLES = [name for name in exports.NAMES if name not in ("results", "advice")]

_CSV = file_response("UTF-8 with a byte-order mark.", "text/csv")
_XLSX = file_response("A workbook.", XLSX_TYPE)
_TABLE = OpenApiParameter(
    "table", str, OpenApiParameter.PATH, enum=RECORD_TABLES, description="`records` is all the others together."
)


class ResultRowSerializer(AssessmentSummarySerializer):
    """The result that counts for one bridge and method."""

    assessment_id = serializers.IntegerField()
    bridge = serializers.CharField(help_text="The bridge's name.")  # type: ignore[assignment]
    weight = serializers.CharField(help_text="How far it counts: decides, screens or informs.")
    bridge_rating = serializers.CharField(allow_null=True, help_text="From the bridge's advice, not this result.")
    bridge_action = serializers.CharField()
    overrides: Any = serializers.CharField(allow_null=True, help_text="The measured data that this result sets aside.")
    bridge_overrides = serializers.CharField(allow_null=True, help_text="The same, for the bridge's advice.")

    class Meta:
        model = Assessment
        fields = ["bridge_code", "bridge", "inspection_date", "method", "method_version", "version", "year"]
        fields += ["beta", "pf", "limit_state", "target_beta", "limit_age", "limit_year", "rating", "governing"]
        fields += ["verdict", "warning_count", "stale", "draft", "assessment_id", "fingerprint", "finished_at"]
        fields += ["weight", "bridge_rating", "bridge_action", "overrides", "bridge_overrides", "current"]


class AdviceRowSerializer(serializers.Serializer[Any]):
    """One bridge's advice, as `spanlife advise` gives it, with its marks."""

    bridge = serializers.CharField(help_text="The bridge's name.")
    bridge_code = serializers.CharField()
    rating = serializers.CharField(allow_null=True)
    limit_state = serializers.CharField(allow_null=True)
    action = serializers.CharField()
    reason = serializers.CharField()
    members = serializers.ListField(child=serializers.CharField())
    year = serializers.IntegerField(help_text="When to act.")
    concerns = ConcernSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
    not_checked = serializers.ListField(child=serializers.CharField())
    second_opinions = SecondOpinionSerializer(many=True)
    failed = serializers.BooleanField()
    stale = serializers.BooleanField()
    draft = serializers.BooleanField()
    pending = serializers.BooleanField()
    overrides = serializers.CharField(help_text="The measured data that its plans set aside, and why.")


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
        return StreamingHttpResponse(exports.json_chunks(_objects(self.table())), content_type="application/json")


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


class AdviceJsonView(_StockView):
    """One action for each bridge, worst first."""

    @extend_schema(operation_id="exports_advice_json", responses=AdviceRowSerializer(many=True))
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.response("advice", "json", self.rows())


class AdviceCsvView(_StockView):
    """One action for each bridge, worst first."""

    @extend_schema(operation_id="exports_advice_csv", responses=_CSV)
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.response("advice", "csv", self.rows())


class AdviceXlsxView(_StockView):
    """One action for each bridge, worst first."""

    @extend_schema(operation_id="exports_advice_xlsx", responses=_XLSX)
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.response("advice", "xlsx", self.rows())


class MapView(_StockView):
    """Each bridge as a point in WGS 84, with its advice and the result that governs it."""

    @extend_schema(operation_id="exports_bridges_geojson", responses={(200, "application/geo+json"): dict})
    def get(self, request: Request) -> StreamingHttpResponse:
        return exports.geojson_response(self.rows())


def _objects(table: exports.Table) -> Iterator[dict[str, Any]]:
    for row in table.rows:
        values = dict(zip(table.columns, row, strict=True))
        yield values | {name: values[name] or None for name in ("rating", "bridge_rating")}
