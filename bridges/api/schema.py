"""How the API describes itself in OpenAPI."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerFieldExtension
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from pydantic import BaseModel
from rest_framework import serializers

from bridges.api.errors import ErrorSerializer
from bridges.api.serializers import StrictSerializer

_REFUSALS = {
    "400": "A parameter or field is unknown or invalid.",
    "401": "No valid token.",
    "403": "The role or the token does not allow it.",
    "404": "No such record or page.",
    "429": "Too many requests; see Retry-After.",
    "503": "The database is down, or the disk is full.",
}
_WRITE_REFUSALS = {
    "409": "Locked by approval, referred to by other records, or in another state.",
    "413": "The request is too large.",
    "415": "The body is of another media type.",
}


class AutoSchema(openapi.AutoSchema):
    def get_filter_backends(self) -> list[Any]:
        return getattr(self.view, "filter_backends", []) if self._is_filtered() else []

    def _is_filtered(self) -> bool:
        return getattr(self.view, "action", "list") == "list" and self.method == "GET"

    def _is_conditional(self) -> bool:
        return self.method != "GET" and hasattr(self.view, "holding") and getattr(self.view, "detail", False)

    def get_override_parameters(self) -> list[Any]:
        about = "The ETag of an earlier answer. The change is made only if the record is still the same."
        condition = OpenApiParameter("If-Match", str, OpenApiParameter.HEADER, description=about)
        return [condition] if self._is_conditional() else []

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        refusals = _REFUSALS if self.method == "GET" else _REFUSALS | _WRITE_REFUSALS
        if self._is_conditional():
            refusals = refusals | {"412": "The record has changed since the ETag in If-Match was given."}
        error = self.resolve_serializer(ErrorSerializer(), direction).ref
        return {
            code: {"description": meaning, "content": {"application/json": {"schema": error}}}
            for code, meaning in refusals.items()
        } | super()._get_response_bodies(direction)

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        if direction == "response":
            schema["required"] = list(schema["properties"])
        elif isinstance(serializer, StrictSerializer):
            schema["additionalProperties"] = False
        return schema


def file_response(description: str, *media_types: str) -> dict[Any, OpenApiResponse]:
    binary = {"type": "string", "format": "binary"}
    return {(200, *media_types): OpenApiResponse(binary, description)}


class Document(serializers.Field[Any, Any, Any, Any]):
    """A pydantic value, typed in the schema by its own model."""

    def __init__(self, model: type[BaseModel], **options: Any) -> None:
        super().__init__(read_only=True, **options)
        self.model = model

    def to_representation(self, value: BaseModel) -> dict[str, Any]:
        return value.model_dump(mode="json")


class DocumentSchema(OpenApiSerializerFieldExtension):
    target_class = Document

    def get_name(self) -> str:
        return self.target.model.__name__

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        # The prefix keeps a snapshot's Bridge apart from the record of that name.
        prefix = self.get_name()
        schema = self.target.model.model_json_schema(ref_template=f"#/components/schemas/{prefix}{{model}}")
        parts = schema.pop("$defs", {})
        for part in (schema, *parts.values()):
            if "properties" in part:
                part["required"] = list(part["properties"])
        for name, part in parts.items():
            component = ResolvedComponent(prefix + name, ResolvedComponent.SCHEMA, part, object=prefix + name)
            auto_schema.registry.register_on_missing(component)
        return schema


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "bridges.api.authentication.TokenAuthentication"
    name = ["token", "basic"]

    def get_security_requirement(self, auto_schema: Any) -> list[dict[str, list[Any]]]:
        return [{name: []} for name in self.name]

    def get_security_definition(self, auto_schema: Any) -> list[dict[str, Any]]:
        return [
            {"type": "http", "scheme": "bearer", "description": "An API token."},
            {"type": "http", "scheme": "basic", "description": "Any user name, and an API token as the password."},
        ]


class SessionScheme(OpenApiAuthenticationExtension):
    target_class = "bridges.api.authentication.StaffSessionAuthentication"
    name = "session"

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "apiKey", "in": "cookie", "name": "sessionid", "description": "The admin's sign-in."}
