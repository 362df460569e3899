"""Gives a chunked body a length. gunicorn passes it on with none, and Django would then read nothing."""

import errno
import json
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from http import HTTPStatus
from typing import IO, Any

from bridges.exchange.reading.limits import MAX_FILE_MB

MAX_BODY_MB = MAX_FILE_MB + 1
DISK_FULL = (errno.ENOSPC, errno.EDQUOT)
DISK_FULL_TEXT = "The server's disk is full. Try again once its administrator has made room."
_MEGABYTE = 2**20

Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def measuring_bodies(application: Application) -> Application:
    def measured(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        if environ.get("CONTENT_LENGTH") or "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", "").lower():
            return application(environ, start_response)
        body = tempfile.SpooledTemporaryFile(2 * _MEGABYTE)  # noqa: SIM115
        try:
            if refusal := _copy(environ["wsgi.input"], body):
                status, code, detail = refusal
                start_response(f"{status.value} {status.phrase}", [("Content-Type", "application/json")])
                return [json.dumps({"code": code, "detail": detail, "errors": {}}).encode()]
            length = str(body.tell())
            body.seek(0)
            return application(environ | {"wsgi.input": body, "CONTENT_LENGTH": length}, start_response)
        finally:
            # On a full disk, closing fails as the writing did.
            with suppress(OSError):
                body.close()

    return measured


def _copy(stream: IO[bytes], body: IO[bytes]) -> tuple[HTTPStatus, str, str] | None:
    """Returns the refusal, if there is one."""
    try:
        while block := stream.read(_MEGABYTE):
            body.write(block)
            if body.tell() > MAX_BODY_MB * _MEGABYTE:
                return HTTPStatus(413), "too_large", f"The request is larger than the limit of {MAX_BODY_MB} MB."
        body.flush()
    except OSError as error:
        if error.errno in DISK_FULL:
            return HTTPStatus(503), "disk_full", DISK_FULL_TEXT
        return HTTPStatus(400), "parse_error", "The chunked body is malformed or was cut short."
    return None
