"""Every refusal has one shape: a code, a sentence, and the sentences by field."""

import logging
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django_exceptions
from django.db import IntegrityError, InterfaceError, OperationalError
from django.db.models import ProtectedError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.views import defaults
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.views import exception_handler

from bridges.api.bodies import DISK_FULL, DISK_FULL_TEXT
from bridges.inventory.models.approvable import lock_named_in

_WHOLE_OBJECT = (django_exceptions.NON_FIELD_ERRORS, "non_field_errors")
_MOST_SUMMARISED = 5
_OVERTAKEN = "Another change to the same records came first. Read them again and retry."
_DEADLOCK = "40P01"
_DATABASE_FULL = ("53100", "SQLITE_FULL")

logger = logging.getLogger(__name__)


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"


class Unavailable(exceptions.APIException):
    status_code = 503
    default_code = "unavailable"
    default_detail = "The database cannot be used at present. Try again later, and read a record before you resend it."


class ErrorSerializer(serializers.Serializer[Any]):
    """Why a request was refused."""

    def get_fields(self) -> dict[str, Any]:
        # Declared here because `errors` is also the name of a serializer's own property.
        return {
            "code": serializers.CharField(help_text="Such as invalid, locked, protected or throttled."),
            "detail": serializers.CharField(),
            "errors": serializers.DictField(
                child=serializers.ListField(child=serializers.CharField()),
                help_text="Sentences by field or parameter, such as `cores.2.cover_mm`.",
            ),
        }


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    error = _translated(error)
    response = exception_handler(error, context)
    if response is None or not isinstance(error, exceptions.APIException):
        return response
    if not isinstance(error, exceptions.ValidationError):
        response.data = {"code": error.get_codes(), "detail": error.detail, "errors": {}}
        return response
    problems = list(_flattened(error.detail, ()))
    by_field: dict[str, list[str]] = {}
    for place, sentence in problems:
        if place:
            by_field.setdefault(place, []).append(sentence)
    summary = [f"{place}: {sentence}" if place else sentence for place, sentence in problems[:_MOST_SUMMARISED]]
    if len(problems) > _MOST_SUMMARISED:
        summary.append(f"There are {len(problems) - _MOST_SUMMARISED} more.")
    response.data = {"code": "invalid", "detail": " ".join(summary), "errors": by_field}
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    """For a fault that nothing else has answered."""
    if not request.path_info.startswith("/api/"):
        return defaults.server_error(request)
    detail = "Spanlife failed to answer. The server's log has the cause."
    return JsonResponse({"code": "server_error", "detail": detail, "errors": {}}, status=500)


def _outage(error: Exception) -> Exception:
    logger.error("A request could not be served.", exc_info=error)
    cause = getattr(error.__cause__, "sqlstate", None) or getattr(error.__cause__, "sqlite_errorname", None)
    if cause == _DEADLOCK:
        return Conflict(_OVERTAKEN)
    if isinstance(error, OSError) or cause in _DATABASE_FULL:
        return Unavailable(DISK_FULL_TEXT, code="disk_full")
    return Unavailable()


def _translated(error: Exception) -> Exception:
    if isinstance(error, OperationalError | InterfaceError) or getattr(error, "errno", None) in DISK_FULL:
        return _outage(error)
    if isinstance(error, django_exceptions.ValidationError):
        if reason := lock_named_in(error):
            return Conflict(reason, code="locked")
        return exceptions.ValidationError(serializers.as_serializer_error(error))
    if isinstance(error, ProtectedError):
        kinds = Counter(record._meta for record in error.protected_objects)
        counts = sorted(f"{n} {kind.verbose_name if n == 1 else kind.verbose_name_plural}" for kind, n in kinds.items())
        return Conflict(f"It cannot be deleted while these refer to it: {', '.join(counts)}.", code="protected")
    if isinstance(error, IntegrityError):
        logger.warning("The database refused a write that had passed validation: %s", error)
        return Conflict(_OVERTAKEN)
    if isinstance(error, Http404):
        return exceptions.NotFound(*error.args)
    if isinstance(error, django_exceptions.PermissionDenied):
        return exceptions.PermissionDenied(*error.args)
    if isinstance(error, django_exceptions.RequestDataTooBig):
        return TooLarge("The fields of the request are too large.")
    if isinstance(error, django_exceptions.TooManyFieldsSent | django_exceptions.TooManyFilesSent):
        return exceptions.ParseError("The request has too many parameters or files.")
    return error


def _flattened(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _flattened(inner, path if name in _WHOLE_OBJECT else (*path, str(name)))
    elif isinstance(detail, list):
        for position, inner in enumerate(detail):
            yield from _flattened(inner, path if isinstance(inner, str) else (*path, str(position)))
    else:
        yield ".".join(path), str(detail)
