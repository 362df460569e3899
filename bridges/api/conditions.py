"""ETag and If-Match: a client may ask that its change be made only to the record as it last read it."""

import hashlib
import json
from collections.abc import Collection
from typing import Any

from django.utils.http import parse_etags
from rest_framework.exceptions import APIException
from rest_framework.request import Request


class PreconditionFailed(APIException):
    status_code = 412
    default_code = "changed"
    default_detail = "The record is no longer as it was when that ETag was given. Read it again."


def etag(shown: dict[str, Any], without: Collection[str], *more: Any) -> str:
    """`without` names what changes with no one's edit, such as a bridge's standing."""
    content = _without_addresses({name: value for name, value in shown.items() if name not in without})
    return f'"{hashlib.sha256(json.dumps([content, *more], default=str).encode()).hexdigest()[:32]}"'


def require_match(request: Request, current: str) -> None:
    # A proxy that compresses an answer marks its tag as weak.
    offered = {tag.removeprefix("W/") for tag in parse_etags(request.headers["If-Match"])}
    if not offered & {"*", current}:
        raise PreconditionFailed


def _without_addresses(value: Any) -> Any:
    """They hold the host name that the client used."""
    if isinstance(value, dict):
        return {name: _without_addresses(one) for name, one in value.items() if name not in ("url", "download")}
    return [_without_addresses(one) for one in value] if isinstance(value, list) else value
