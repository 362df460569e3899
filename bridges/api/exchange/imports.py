"""Files posted for import."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet
from django_filters.rest_framework import FilterSet
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers, status
from rest_framework.exceptions import ParseError, PermissionDenied
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.api.filters import Ordering, one_of
from bridges.api.parsing import read_object
from bridges.api.serializers import Choice, ModelSerializer, StrictSerializer, validated
from bridges.api.views import ReadViewSet
from bridges.exchange import jobs
from bridges.exchange.importing import EXISTING
from bridges.exchange.models import ImportJob, SavedMapping
from bridges.exchange.reading import limits
from bridges.exchange.reading.mapping import Mapping


class UploadSerializer(StrictSerializer):
    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        min_length=1,
        max_length=limits.MAX_FILES,
        help_text="CSV, TSV, xlsx, xls or ods. Repeat the field for several files, which are imported as one.",
    )
    dry_run = serializers.BooleanField(default=False, help_text="Report what would change, and store nothing.")
    existing = Choice(list(EXISTING), default="update", help_text=" ".join(f"{one}." for one in EXISTING.values()))
    mapping = serializers.CharField(required=False, help_text="A saved mapping's name, or a mapping as a JSON object.")

    def validate_mapping(self, text: str) -> Mapping:
        try:
            if text.startswith("{"):
                return Mapping.parse(read_object(text.encode()))
            return SavedMapping.objects.get(name=text).mapping
        except SavedMapping.DoesNotExist:
            raise serializers.ValidationError(f"No mapping is saved as {text}.") from None
        except (ParseError, ValueError) as error:
            raise serializers.ValidationError(str(error)) from None


class ImportMessageSerializer(serializers.Serializer[Any]):
    file = serializers.CharField()
    sheet = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    code = serializers.CharField()
    message = serializers.CharField()


class ImportReportSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        # Declared here because `errors` is also the name of a serializer's own property.
        return {
            "counts": serializers.DictField(
                child=serializers.DictField(child=serializers.IntegerField()),
                help_text="For each kind of record, how many were created, changed and so on.",
            ),
            "changes": serializers.ListField(child=serializers.CharField(), help_text="The first of them, in words."),
            "change_count": serializers.IntegerField(),
            "errors": ImportMessageSerializer(many=True),
            "error_count": serializers.IntegerField(),
            "warnings": ImportMessageSerializer(many=True),
        }

    def get_attribute(self, job: ImportJob) -> Any:
        return job.report or None


class ImportSummarySerializer(ModelSerializer):
    """One import. A dry run is not kept, so it has no id or url."""

    id = serializers.IntegerField(allow_null=True)
    url = serializers.HyperlinkedIdentityField("api:importjob-detail", allow_null=True)
    user = serializers.CharField(source="user.username", allow_null=True)
    filenames = serializers.ListField(child=serializers.CharField())
    progress = serializers.IntegerField(help_text="In percent.")

    class Meta:
        model = ImportJob
        fields = ["id", "url", "state", "progress", "message", "filenames", "existing", "user"]
        fields += ["created_at", "finished_at"]


class ImportSerializer(ImportSummarySerializer):
    report = ImportReportSerializer(allow_null=True)

    class Meta(ImportSummarySerializer.Meta):
        fields = [*ImportSummarySerializer.Meta.fields, "report"]


class ImportFilters(FilterSet):
    state = one_of(None, ImportJob.State.values)
    ordering = Ordering("finished_at")


class ImportViewSet(ReadViewSet):
    """Imports of files: one's own, and for an administrator everyone's."""

    queryset = ImportJob.objects.none()
    filterset_class = ImportFilters
    parser_classes = [MultiPartParser]
    max_body_mb = limits.MAX_FILE_MB + 1

    @property
    def heavy(self) -> bool:  # type: ignore[override]
        return self.action == "create"

    def required_permissions(self) -> Collection[str]:
        if not jobs.may_import(self.request.user):
            raise PermissionDenied("Your role may not add or change records.")
        return ()

    def get_queryset(self) -> QuerySet[ImportJob]:
        visible = jobs.visible_to(self.request.user).select_related("user")
        return visible.defer("report") if self.action == "list" else visible

    def get_serializer_class(self) -> Any:
        return ImportSummarySerializer if self.action == "list" else ImportSerializer

    @extend_schema(
        request=UploadSerializer,
        responses={
            200: OpenApiResponse(ImportSerializer, "A dry run that found no error."),
            201: OpenApiResponse(ImportSerializer, "Imported."),
            202: OpenApiResponse(ImportSerializer, "A long import, left to a worker. Poll its url."),
            422: OpenApiResponse(ImportSerializer, "The files have errors, which the report lists. Nothing is stored."),
        },
    )
    def create(self, request: Request) -> Response:
        """Import files: all of them, or nothing."""
        given = validated(UploadSerializer, request)
        job = jobs.submit(given["file"], request.user, given["dry_run"], given.get("mapping"), given["existing"])
        body = self.get_serializer(job).data
        if job.state == ImportJob.State.FAILED:
            return Response(body, status.HTTP_422_UNPROCESSABLE_ENTITY)
        if given["dry_run"]:
            return Response(body)
        accepted = status.HTTP_201_CREATED if job.is_finished else status.HTTP_202_ACCEPTED
        return Response(body, accepted, headers={"Location": str(body["url"])})
