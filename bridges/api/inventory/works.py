"""The catalogue of treatments, and works with their files."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.api.errors import Conflict
from bridges.api.filters import Ids, Ordering, RecordFilters, one_of
from bridges.api.inventory.filters import filters_of
from bridges.api.inventory.serializers import ReopeningSerializer, serializer_of
from bridges.api.inventory.views import AttachmentViewSet, declared_viewset
from bridges.api.serializers import NoFieldsSerializer, RecordSerializer, StrictSerializer, validated
from bridges.inventory import approval, kinds, works
from bridges.inventory.models import Treatment, Work, WorkAttachment

_APPROVING = ("inventory.view_work", "inventory.approve_work")
_Serializer: Any = serializer_of(kinds.WORK)
_Filters: Any = filters_of(kinds.WORK)
_Works: Any = declared_viewset(kinds.WORK)
_Treatments: Any = declared_viewset(kinds.TREATMENT)


class WorkSerializer(_Serializer):
    """A treatment on one member, or on the whole bridge. A new one takes the figures it lacks from the catalogue."""

    hints = {"status": "This is the approval: post to approve/ or reopen/. Planned or done is the `stage`."}
    approved_by = serializers.CharField(source="approved_by.username", read_only=True, allow_null=True)

    class Meta(_Serializer.Meta):
        fields = [*_Serializer.Meta.fields, "status", "approved_by", "approved_at"]


class WorkFilters(_Filters):
    status = one_of(None, Work.Status.values)
    ordering = Ordering("date", "updated_at", bridge="bridge_id")


class DoneSerializer(StrictSerializer):
    date = serializers.DateField(required=False, help_text="By default today.")


class CurrencySerializer(StrictSerializer):
    currency = serializers.CharField(max_length=3, help_text="Such as EUR.")
    rate = serializers.FloatField(
        allow_null=True, help_text="Units of the new currency for one of the old. Null empties every price."
    )


class WorkViewSet(_Works):
    """Repairs, planned or done. Only those that are done bear on results."""

    queryset = Work.objects.select_related("approved_by")
    serializer_class = WorkSerializer
    filterset_class = WorkFilters

    @extend_schema(request=DoneSerializer)
    @action(["post"], detail=True, needs=("inventory.view_work", "inventory.change_work"))
    def done(self, request: Request, pk: str) -> Response:
        """Mark a planned work as done. It is then a draft, even if the plan was approved."""
        return self._change(works.mark_done, validated(DoneSerializer, request).get("date"))

    @extend_schema(request=None)
    @action(["post"], detail=True, needs=_APPROVING)
    def approve(self, request: Request, pk: str) -> Response:
        """Approve the work, which locks it."""
        validated(NoFieldsSerializer, request)
        return self._change(approval.approve, request.user)

    @extend_schema(request=ReopeningSerializer)
    @action(["post"], detail=True, needs=_APPROVING)
    def reopen(self, request: Request, pk: str) -> Response:
        """Make an approved work a draft again."""
        return self._change(approval.reopen, request.user, validated(ReopeningSerializer, request)["reason"])

    def _change(self, change: Callable[..., Any], *arguments: Any) -> Response:
        try:
            with self.holding() as work:
                change(work, *arguments)
        except ValidationError as error:
            if hasattr(error, "error_dict"):
                raise
            raise Conflict(error.messages[0]) from None
        return self.retrieve(self.request)


class TreatmentViewSet(_Treatments):
    """The owner's catalogue. Editing it changes no work and no result."""

    @extend_schema(request=CurrencySerializer, responses=_Treatments.serializer_class(many=True), filters=False)
    @action(
        ["post"], detail=False, pagination_class=None, needs=("inventory.view_treatment", "inventory.change_treatment")
    )
    def currency(self, request: Request) -> Response:
        """Convert every price into another currency."""
        works.change_currency(**validated(CurrencySerializer, request))
        return Response(self.get_serializer(Treatment.objects.all(), many=True).data)


class WorkAttachmentSerializer(RecordSerializer):
    """A photo or certificate. Its file is fetched from `download`."""

    download = serializers.HyperlinkedIdentityField("api:workattachment-download")
    thumbnail = serializers.HyperlinkedIdentityField("api:workattachment-thumbnail")

    class Meta:
        model = WorkAttachment
        fields = ["id", "url", "work", "filename", "kind", "caption", "download", "thumbnail", "updated_at"]


class NewWorkAttachmentSerializer(WorkAttachmentSerializer):
    file = serializers.FileField(write_only=True)

    class Meta(WorkAttachmentSerializer.Meta):
        fields = [*WorkAttachmentSerializer.Meta.fields, "file"]


class WorkAttachmentFilters(RecordFilters):
    bridge = Ids("work__bridge")
    work = Ids()
    ordering = Ordering("updated_at", work="work_id")


@extend_schema_view(create=extend_schema(responses={201: WorkAttachmentSerializer}))
class WorkAttachmentViewSet(AttachmentViewSet):
    """The files of works. One can be added after approval, but not changed or removed."""

    queryset: Any = WorkAttachment.objects.all()
    filterset_class: Any = WorkAttachmentFilters

    def get_serializer_class(self) -> Any:
        return NewWorkAttachmentSerializer if self.action == "create" else WorkAttachmentSerializer


VIEWSETS: dict[Any, Any] = {
    kinds.TREATMENT: TreatmentViewSet,
    kinds.WORK: WorkViewSet,
    kinds.WORK_ATTACHMENT: WorkAttachmentViewSet,
}
