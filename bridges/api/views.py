"""What all the API's views share: roles, limits, and the refusal of unknown parameters."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils.cache import patch_cache_control
from rest_framework import generics, mixins, status, viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.api import conditions
from bridges.api.errors import TooLarge
from bridges.inventory.locks import hold

MEGABYTE = 2**20
_VERBS = {"POST": "add", "PUT": "change", "PATCH": "change", "DELETE": "delete"}


class BaseView(APIView):
    needs: tuple[str, ...] | None = None
    """The permissions asked for, where they are not those of the view's model."""
    heavy = False
    max_body_mb = 2
    metadata_class = None
    http_method_names = ["get", "head", "post", "put", "patch", "delete"]

    def required_permissions(self) -> Collection[str]:
        assert self.needs is not None, "Every view says which permissions it needs."
        return self.needs

    def query_parameters(self) -> Collection[str]:
        return ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in self.allowed_methods:
            return
        self._check_query(request)
        length = request.META.get("CONTENT_LENGTH") or ""
        if str(length).isdecimal() and int(length) > self.max_body_mb * MEGABYTE:
            raise TooLarge(f"The request is larger than the limit of {self.max_body_mb} MB.")

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(request, response, *args, **kwargs)
        patch_cache_control(response, private=True, no_cache=True)
        return _without_body(response) if request.method == "HEAD" else response

    def _check_query(self, request: Request) -> None:
        known, problems = self.query_parameters(), {}
        for name, values in request.query_params.lists():
            if name not in known:
                problems[name] = f"Unknown parameter. This address takes: {', '.join(sorted(known)) or 'none'}."
            elif len(values) > 1:
                problems[name] = "Given more than once. Where several values are allowed, separate them by commas."
            elif not values[0].strip():
                problems[name] = "Give a value, or leave the parameter out."
        if problems:
            raise ValidationError(problems)


class FileView(BaseView, generics.GenericAPIView[Any]):
    """One file made from all the rows that pass the filters."""

    heavy = True
    pagination_class = None
    filterset_class: Any = None

    def query_parameters(self) -> Collection[str]:
        return self.filterset_class.base_filters if self.filterset_class else ()

    def rows(self) -> QuerySet[Any]:
        return self.filter_queryset(self.get_queryset())


class BaseViewSet(BaseView, viewsets.GenericViewSet[Any]):
    lookup_value_converter = "int"
    filterset_class: Any = None

    def required_permissions(self) -> Collection[str]:
        if self.needs is not None:
            return self.needs
        model = self.get_queryset().model._meta
        # A write answers with the record, so it needs the right to see it too.
        verbs = ["view"] if self.request.method in SAFE_METHODS else ["view", _VERBS[str(self.request.method)]]
        return [f"{model.app_label}.{verb}_{model.model_name}" for verb in verbs]

    def query_parameters(self) -> Collection[str]:
        if self.action != "list" or self.filterset_class is None:
            return ()
        return [*self.filterset_class.base_filters, "page", "page_size"]


class ReadViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, BaseViewSet):
    pass


class RecordViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    unversioned: tuple[str, ...] = ()
    """Fields that change with no one's edit, and so are no part of the ETag."""

    def perform_create(self, serializer: Any) -> None:
        # Read back, so that the answer is what a GET would give once the change has been planned.
        serializer.instance = self.get_queryset().get(pk=serializer.save().pk)

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        record = self.get_object()
        shown = self.get_serializer(record).data
        return Response(shown, headers={"ETag": self.etag_of(record, shown)})

    def update(self, request: Request, *args: Any, partial: bool = False, **kwargs: Any) -> Response:
        given = request.data
        with self.holding() as record:
            serializer = self.get_serializer(record, data=given, partial=partial)
            serializer.is_valid(raise_exception=True)
            serializer.save()
        return self.retrieve(request)

    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.holding() as record:
            record.delete()
        return Response(status=status.HTTP_204_NO_CONTENT)

    def etag_of(self, record: Any, shown: dict[str, Any]) -> str:
        return conditions.etag(shown, self.unversioned)

    @contextmanager
    def holding(self) -> Iterator[Any]:
        """The record as it is once all earlier writers are done. Read the body first: a slow client holds up none."""
        with transaction.atomic():
            hold(self.get_object())
            record = self.get_object()
            if "If-Match" in self.request.headers:
                conditions.require_match(self.request, self.etag_of(record, self.get_serializer(record).data))
            yield record


def _without_body(response: Any) -> HttpResponseBase:
    """Neither Django nor waitress drops the body for HEAD, and GDAL asks that way first."""
    if response.streaming:
        response.streaming_content = ()
    else:
        if hasattr(response, "render"):
            response.render()
        response["Content-Length"] = len(response.content)
        response.content = b""
    return response
