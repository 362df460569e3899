"""Programmes, which are asked for, read and approved, but never changed: a change is a new version."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import pydantic
from django.core.exceptions import ValidationError as ModelValidationError
from django.db.models import Q, QuerySet
from django.http.response import HttpResponseBase
from django.utils import timezone
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.api import reports
from bridges.api.errors import Conflict
from bridges.api.filters import Flag, Ids, Moment, Ordering, one_of
from bridges.api.schema import Document, file_response
from bridges.api.serializers import Choice, ModelSerializer, Reference, StrictSerializer, validated
from bridges.api.views import FileView, ReadViewSet
from bridges.exchange import exports
from bridges.exchange.exports.programme import programme_tables
from bridges.exchange.exports.responses import XLSX_TYPE
from bridges.inventory.models import Bridge, Treatment
from bridges.programmes.models import Programme
from bridges.programmes.outcome import Outcome
from bridges.programmes.terms import Decision, Terms
from bridges.reports import programmes
from bridges.reports.dashboard import StockFilter

_VIEW = ("programmes.view_programme", "inventory.view_bridge")
_LOCATION = OpenApiParameter("Location", str, OpenApiParameter.HEADER, description="Where to poll.", response=[202])


class ProgrammeSummarySerializer(ModelSerializer):
    """One version of a programme. All its versions have the same `series`."""

    failure = Choice(Programme.Failure.values, read_only=True, allow_null=True)
    created_by = serializers.CharField(source="created_by.username", read_only=True, allow_null=True)
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)
    in_force = serializers.BooleanField(read_only=True, help_text="Approved, and not replaced by another version.")

    class Meta:
        model = Programme
        fields = [
            *("id", "url", "name", "series", "version", "filters", "state", "progress", "failure", "message"),
            *("created_by", "created_at", "finished_at", "approved_by", "approved_at", "in_force"),
        ]
        read_only_fields = fields


class ProgrammeSerializer(ProgrammeSummarySerializer):
    """`outcome` is null until it is done. Its values are predictions of a model, at the prices in `terms`."""

    stale = serializers.SerializerMethodField(help_text="What has changed since it was made. Empty if nothing has.")
    terms = Document(Terms)
    outcome = Document(Outcome, source="outcome_if_done", allow_null=True)

    class Meta(ProgrammeSummarySerializer.Meta):
        fields = [*ProgrammeSummarySerializer.Meta.fields, "unsettled", "stale", "terms", "outcome"]
        read_only_fields = fields

    def get_stale(self, programme: Programme) -> list[str]:
        return programmes.stale_reasons(programme)


class NewProgrammeSerializer(StrictSerializer):
    """What is left out has its default, or its value in the version that this one `follows`."""

    follows = Reference(queryset=Programme.objects.light(), required=False, help_text="Any version of a programme.")
    name = serializers.CharField(max_length=200, required=False)
    filters = serializers.DictField(required=False, help_text=f"The home page's: {', '.join(StockFilter.base_fields)}.")
    terms = serializers.DictField(
        required=False, help_text="As a programme's `terms`. A new one needs `budgets`. Prices are the catalogue's."
    )

    def validate_filters(self, filters: dict[str, Any]) -> dict[str, Any]:
        if unknown := sorted(filters.keys() - StockFilter.base_fields.keys()):
            raise ValidationError(f"Unknown: {', '.join(unknown)}. There are: {', '.join(StockFilter.base_fields)}.")
        if not all(type(one) in (str, int) for one in filters.values()):
            raise ValidationError("Each must be text or a whole number.")
        return filters

    def validate_terms(self, terms: dict[str, Any]) -> dict[str, Any]:
        if fixed := sorted(terms.keys() & {"treatments", "currency"}):
            raise ValidationError({name: ["Read-only. Change the catalogue under treatments/."] for name in fixed})
        return terms


class ProgrammeApprovalSerializer(StrictSerializer):
    although_stale = serializers.BooleanField(default=False)


class ResultsUsedSerializer(serializers.Serializer[Any]):
    bridge = serializers.IntegerField()
    assessments = serializers.ListField(child=serializers.IntegerField())


class ProgrammeFilters(FilterSet):
    series = Ids()
    state = one_of(None, Programme.State.values)
    in_force = Flag(Q(approved_at__isnull=False, replaced_at=None))
    changed_since = Moment(method="touched", label="Asked for, finished, approved or replaced at or after this time.")
    ordering = Ordering("created_at")

    def touched(self, rows: QuerySet[Programme], name: str, moment: object) -> QuerySet[Programme]:
        times = ("created_at", "finished_at", "approved_at", "replaced_at")
        return rows.filter(Q(*((f"{one}__gte", moment) for one in times), _connector=Q.OR))


class ProgrammeViewSet(ReadViewSet):
    """What to do, where and when, with the money there is."""

    queryset = Programme.objects.light().select_related("created_by", "approved_by")
    filterset_class = ProgrammeFilters

    def required_permissions(self) -> Any:
        return [*_VIEW, *super().required_permissions()]

    def get_serializer_class(self) -> Any:
        return ProgrammeSummarySerializer if self.action == "list" else ProgrammeSerializer

    @extend_schema(request=NewProgrammeSerializer, responses={202: ProgrammeSerializer}, parameters=[_LOCATION])
    def create(self, request: Request) -> Response:
        """Ask for a programme or its next version, then poll its address until it is done or failed."""
        asked = validated(NewProgrammeSerializer, request)
        before = asked.get("follows")
        name = asked.get("name", before.name if before else "Bridge programme")
        filters = asked.get("filters", before.filters if before else {})
        made = programmes.submit(name, _terms(asked.get("terms", {}), before), filters, request.user, before)
        body = self.get_serializer(made).data
        return Response(body, status.HTTP_202_ACCEPTED, headers={"Location": str(body["url"])})

    @extend_schema(request=ProgrammeApprovalSerializer)
    @action(["post"], detail=True, needs=("programmes.approve_programme", "inventory.add_work"))
    def approve(self, request: Request, pk: str) -> Response:
        """Approve it, which plans its works in place of those that earlier programmes planned on its bridges."""
        asked = validated(ProgrammeApprovalSerializer, request)
        try:
            programmes.approve(self.get_object(), request.user, asked["although_stale"])
        except ModelValidationError as error:
            raise Conflict(error.messages[0], code=error.code) from None
        return self.retrieve(request)

    @extend_schema(responses=ResultsUsedSerializer(many=True), filters=False)
    @action(["get"], detail=True, pagination_class=None)
    def results(self, request: Request, pk: str) -> Response:
        """Its bridges, each with the results that it used."""
        return Response([{"bridge": bridge, "assessments": used} for bridge, _, used in self.get_object().inputs])


def _terms(given: dict[str, Any], before: Programme | None) -> Terms:
    inherited = before.terms.model_dump(mode="json") if before else {"first_year": timezone.localdate().year}
    try:
        terms = Terms.model_validate_json(json.dumps(inherited | given), strict=True)
    except pydantic.ValidationError as error:
        # A list that is too short only because its items were refused is no further fault.
        found = [one for one in error.errors() if not (one["type"] == "too_short" and one["input"])]
        raise ValidationError(
            {".".join(map(str, ("terms", *one["loc"]))): [f"{one['msg']}."] for one in found}
        ) from None
    if "decisions" in given and (problems := dict(_unknown_names(terms.decisions))):
        raise ValidationError(problems)
    return terms


def _unknown_names(decisions: Sequence[Decision]) -> Iterator[tuple[str, list[str]]]:
    """A ban on a misspelt name would forbid nothing, and say nothing."""
    known: dict[str, set[Any]] = {
        "bridge_code": set(Bridge.objects.values_list("code", flat=True)) if decisions else set(),
        "treatment": {None, *Treatment.objects.values_list("name", flat=True)},
    }
    for place, decision in enumerate(decisions):
        for name, names in known.items():
            if (value := getattr(decision, name)) not in names:
                yield f"terms.decisions.{place}.{name}", [f"There is no {value!r}."]


class _ProgrammeFileView(FileView):
    queryset = Programme.objects.light()
    needs = _VIEW

    def solved(self) -> Programme:
        programme = self.get_object()
        if programme.summary is None:
            raise Conflict(f"The programme is {programme.state}, and has no outcome.")
        return programme


class ProgrammeReportView(_ProgrammeFileView):
    @extend_schema(operation_id="programmes_report", responses=reports.PDF, parameters=[reports.MISSING])
    def get(self, request: Request, pk: str) -> HttpResponseBase:
        """The report for a council. Its first page stands alone."""
        from bridges.reports.pdf import programme_report

        return reports.download(programme_report(self.solved()))


class ProgrammeWorkbookView(_ProgrammeFileView):
    @extend_schema(operation_id="programmes_workbook", responses=file_response("The workbook.", XLSX_TYPE))
    def get(self, request: Request, pk: str) -> HttpResponseBase:
        """All its works, the bridges that get nothing, its years and its prices."""
        return exports.xlsx_response(*programme_tables(self.solved()), name=f"programme-{pk}")
