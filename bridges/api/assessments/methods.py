"""The installed methods, and whether each can run."""

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from bridges.api.views import BaseView
from plugins import Method
from plugins.registry import UnknownMethodError, installed


class MethodSerializer(serializers.Serializer[Method]):
    slug = serializers.CharField()
    url = serializers.SerializerMethodField()
    version = serializers.CharField()
    title = serializers.CharField()
    description = serializers.CharField()
    citation = serializers.CharField()
    package = serializers.SerializerMethodField()
    uses_year = serializers.BooleanField(help_text="Its results change as the years pass.")
    uses_history = serializers.BooleanField(help_text="It also reads the bridge's earlier inspections.")
    parameters = serializers.SerializerMethodField(help_text="A JSON Schema, with units, ranges and defaults.")

    def get_url(self, method: Method) -> str:
        return self.context["request"].build_absolute_uri(reverse("api:method-detail", args=[method.slug]))

    def get_package(self, method: Method) -> str:
        return installed().packages.get(method.slug, "")

    def get_parameters(self, method: Method) -> dict[str, Any]:
        return method.Parameters.model_json_schema()


class AvailabilitySerializer(serializers.Serializer[Any]):
    method = serializers.CharField(source="method.slug")
    enabled = serializers.BooleanField(help_text="False when the plan switches it off.")
    applies = serializers.BooleanField(source="applicability.applies")
    automatic = serializers.BooleanField(source="applicability.automatic", help_text="It needs no request to run.")
    missing = serializers.ListField(source="applicability.missing", child=serializers.CharField())
    reason = serializers.CharField(source="applicability.reason")


class MethodViewSet(BaseView, viewsets.ViewSet):
    """The installed reliability methods, each with the schema of its parameters."""

    needs = ()
    lookup_field = "slug"

    @extend_schema(responses=MethodSerializer(many=True))
    def list(self, request: Request) -> Response:
        methods: Any = installed().methods.values()
        return Response(MethodSerializer(methods, many=True, context={"request": request}).data)

    @extend_schema(responses=MethodSerializer, parameters=[OpenApiParameter("slug", str, OpenApiParameter.PATH)])
    def retrieve(self, request: Request, slug: str) -> Response:
        try:
            return Response(MethodSerializer(installed().get(slug), context={"request": request}).data)
        except UnknownMethodError as error:
            raise NotFound(str(error)) from None
