"""Thumbnails of attachments."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import get_conditional_response
from django.utils.http import quote_etag

from bridges.inventory.models import Attachment, WorkAttachment
from bridges.inventory.models.inspection import AttachedFile
from bridges.reports.photographs import small_copy
from bridges.workspace.pages import requires

_NO_PREVIEW = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="160" height="120" viewBox="0 0 160 120">'
    '<text x="80" y="64" text-anchor="middle" font-family="sans-serif" font-size="13" fill="#77828f">No preview</text>'
    "</svg>"
)


@requires("inventory.view_attachment", cacheable=True)
def attachment_thumbnail(request: HttpRequest, pk: int) -> HttpResponse:
    return _thumbnail(request, get_object_or_404(Attachment, pk=pk))


@requires("inventory.view_workattachment", cacheable=True)
def work_thumbnail(request: HttpRequest, pk: int) -> HttpResponse:
    return _thumbnail(request, get_object_or_404(WorkAttachment, pk=pk))


def _thumbnail(request: HttpRequest, attachment: AttachedFile) -> HttpResponse:
    """The browser asks each time, so that roles hold, but a copy is made only once for it."""
    tag = quote_etag(f"{attachment.pk}-{attachment.updated_at.timestamp()}")
    if unchanged := get_conditional_response(request, etag=tag):
        return unchanged
    if picture := small_copy(attachment):
        return HttpResponse(picture.jpeg, "image/jpeg", headers={"ETag": tag, "Cache-Control": "private, no-cache"})
    return HttpResponse(_NO_PREVIEW, "image/svg+xml", headers={"Cache-Control": "no-store"})
