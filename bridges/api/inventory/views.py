"""Bridges, members, inspections and what they found."""

from collections.abc import Callable, Collection
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse, HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.api import conditions
from bridges.api.assessments.methods import AvailabilitySerializer
from bridges.api.errors import Conflict
from bridges.api.inventory import examples, filters, serializers
from bridges.api.inventory.readings import ReadingsWriter
from bridges.api.schema import file_response
from bridges.api.serializers import NoFieldsSerializer, validated
from bridges.api.views import RecordViewSet
from bridges.assessments import planner, standing_queries
from bridges.inventory import approval, grounds
from bridges.inventory.kind import Kind
from bridges.inventory.models import Attachment, Bridge, ChlorideReading, CoreTest, Inspection, Member
from bridges.inventory.models.base import model_of
from bridges.inventory.models.inspection import MAX_ATTACHMENT_MB
from bridges.reports import photographs

_SEEING = ("inventory.view_inspection", "inventory.view_coretest")
_APPROVING = (*_SEEING, "inventory.approve_inspection")


@extend_schema_view(create=extend_schema(examples=[examples.BRIDGE]))
class BridgeViewSet(RecordViewSet):
    """Bridges, each with its standing. `ordering=need` ranks the stock, worst first."""

    queryset = Bridge.objects.select_related("status")
    serializer_class = serializers.BridgeSerializer
    filterset_class = filters.BridgeFilters
    unversioned = ("status",)

    def get_queryset(self) -> QuerySet[Bridge]:
        return super().get_queryset().annotate(has_stale_result=standing_queries.has_stale_result())


@extend_schema_view(create=extend_schema(examples=[examples.MEMBER]))
class MemberViewSet(RecordViewSet):
    """The members of bridges, with their design data."""

    queryset = Member.objects.all()
    serializer_class = serializers.MemberSerializer
    filterset_class = filters.MemberFilters


@extend_schema_view(
    create=extend_schema(responses={201: serializers.InspectionSerializer}, examples=[examples.INSPECTION])
)
class InspectionViewSet(RecordViewSet):
    """Inspections. Post one together with its readings, so that it is assessed once."""

    queryset = Inspection.objects.select_related("approved_by")
    filterset_class = filters.InspectionFilters

    def get_serializer_class(self) -> Any:
        special = {"list": serializers.InspectionSummarySerializer, "create": serializers.NewInspectionSerializer}
        return special.get(self.action, serializers.InspectionSerializer)

    def get_queryset(self) -> QuerySet[Inspection]:
        inspections = super().get_queryset()
        brief = self.action in ("list", "destroy", "methods")
        return inspections if brief else inspections.prefetch_related("cores__chloride_readings", "indices")

    def etag_of(self, record: Inspection, shown: dict[str, Any]) -> str:
        # An approval is also of the bridge's facts and members.
        return conditions.etag(shown, (), grounds.digest([record.bridge_id]))

    def required_permissions(self) -> Collection[str]:
        own = super().required_permissions()
        return own if self.action == "list" else {*own, *_SEEING}

    @extend_schema(request=serializers.ReadingsSerializer, examples=[examples.READINGS])
    @action(["post"], detail=True, needs=("inventory.add_coretest",))
    def readings(self, request: Request, pk: str) -> Response:
        """Add several cores or external indices at once, which makes one new version of each result."""
        given = validated(serializers.ReadingsSerializer, request)
        with self.holding() as inspection, ReadingsWriter(request.user) as writer:
            writer.add_readings(inspection, given.get("cores", []), given.get("indices", []))
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True, needs=_APPROVING)
    def approve(self, request: Request, pk: str) -> Response:
        """Approve the inspection, which locks its readings. Also renews an approval that has lapsed."""
        validated(NoFieldsSerializer, request)
        return self._set_status(approval.approve)

    @extend_schema(request=serializers.ReopeningSerializer)
    @action(["post"], detail=True, needs=_APPROVING)
    def reopen(self, request: Request, pk: str) -> Response:
        """Make an approved inspection a draft again."""
        return self._set_status(approval.reopen, validated(serializers.ReopeningSerializer, request)["reason"])

    @extend_schema(responses=AvailabilitySerializer(many=True))
    @action(["get"], detail=True, pagination_class=None)
    def methods(self, request: Request, pk: str) -> Response:
        """For each installed method, whether it can run on this inspection, and what data it lacks."""
        return Response(AvailabilitySerializer(planner.availability(self.get_object()), many=True).data)

    def _set_status(self, change: Callable[..., None], *reason: str) -> Response:
        try:
            with self.holding() as inspection:
                change(inspection, self.request.user, *reason)
        except ValidationError as error:
            raise Conflict(error.messages[0]) from None
        return self.retrieve(self.request)


@extend_schema_view(create=extend_schema(examples=[examples.CORE]))
class CoreTestViewSet(RecordViewSet):
    """Cores and their readings. A reading that was not taken is null, never 0."""

    queryset = CoreTest.objects.prefetch_related("chloride_readings")
    serializer_class = serializers.CoreTestSerializer
    filterset_class = filters.CoreTestFilters


@extend_schema_view(create=extend_schema(examples=[examples.CHLORIDE_READING]))
class ChlorideReadingViewSet(RecordViewSet):
    """The points of chloride profiles, one by one. A core also takes and gives its whole profile."""

    queryset = ChlorideReading.objects.all()
    serializer_class = serializers.ChlorideReadingSerializer
    filterset_class = filters.ChlorideReadingFilters


@extend_schema_view(create=extend_schema(responses={201: serializers.AttachmentSerializer}))
class AttachmentViewSet(RecordViewSet):
    """Photos and certificates. One can be added after approval, but not changed or removed."""

    queryset = Attachment.objects.all()
    filterset_class = filters.AttachmentFilters

    def get_serializer_class(self) -> Any:
        return serializers.NewAttachmentSerializer if self.action == "create" else serializers.AttachmentSerializer

    def get_parsers(self) -> list[Any]:
        return super().get_parsers() if self.detail else [MultiPartParser()]

    @property
    def max_body_mb(self) -> int:  # type: ignore[override]
        return super().max_body_mb if self.detail else MAX_ATTACHMENT_MB + 1

    @extend_schema(responses=file_response("The file, as it was uploaded.", "application/octet-stream"))
    @action(["get"], detail=True)
    def download(self, request: Request, pk: str) -> FileResponse:
        """The file itself."""
        attachment = self.get_object()
        try:
            content = attachment.file.open("rb")
        except FileNotFoundError:
            raise NotFound("The attachment's file is missing from the server's storage.") from None
        # Never its own media type: an uploaded page must not run in a signed-in browser.
        return FileResponse(
            content, as_attachment=True, filename=attachment.filename, content_type="application/octet-stream"
        )

    @extend_schema(responses=file_response(f"At most {photographs.THUMBNAIL_PIXELS} pixels each way.", "image/jpeg"))
    @action(["get"], detail=True)
    def thumbnail(self, request: Request, pk: str) -> HttpResponse:
        """A small, upright copy of a photograph."""
        if picture := photographs.small_copy(self.get_object()):
            return HttpResponse(picture.jpeg, "image/jpeg")
        raise NotFound("The file has no thumbnail: it is missing, damaged, too large, or no JPEG, PNG, WebP or GIF.")


def declared_viewset(kind: Kind) -> Any:
    """For a plain kind. Subclass it, and list that in `_OWN`, to give the kind more."""
    options = {
        "__doc__": kind.about,
        "queryset": model_of(kind)._default_manager.all(),
        "serializer_class": serializers.serializer_of(kind),
        "filterset_class": filters.filters_of(kind),
    }
    with_examples = extend_schema_view(create=extend_schema(examples=examples.examples_of(kind)))
    return with_examples(type(f"{kind.model}ViewSet", (RecordViewSet,), options))


_OWN: list[Any] = [
    BridgeViewSet,
    MemberViewSet,
    InspectionViewSet,
    CoreTestViewSet,
    ChlorideReadingViewSet,
    AttachmentViewSet,
]


def viewset_of(kind: Kind) -> Any:
    return next((one for one in _OWN if one.queryset.model.declared is kind), None) or declared_viewset(kind)
