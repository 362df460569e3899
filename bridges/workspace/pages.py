"""What every page of the workspace needs: a signed-in user with the right to it, and the admin's frame."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import reverse

from bridges.inventory.models import Bridge, Inspection

View = Callable[..., HttpResponseBase]
Crumb = tuple[str, str]
"""A title and its address."""


def requires(*permissions: str, cacheable: bool = False) -> Callable[[View], View]:
    """Send a stranger to the sign-in page, and refuse a user who lacks any of the permissions."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            if not request.user.has_perms(permissions):
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return admin.site.admin_view(checked, cacheable)

    return decorate


def page(
    request: HttpRequest, template: str, title: str, trail: Sequence[Crumb] = (), **context: Any
) -> TemplateResponse:
    """Render a template that extends workspace/base.html. `trail` leads from the home page to this one."""
    frame = {"title": title, "trail": trail, "is_update": "X-Live-Update" in request.headers}
    return TemplateResponse(request, template, admin.site.each_context(request) | frame | context)


def bridge_trail(bridge: Bridge) -> list[Crumb]:
    return [(bridge.name, reverse("workspace-bridge", args=[bridge.pk]))]


def inspection_trail(inspection: Inspection) -> list[Crumb]:
    address = reverse("admin:inventory_inspection_change", args=[inspection.pk])
    return [*bridge_trail(inspection.bridge), (f"Inspection of {inspection.date}", address)]


def whole_number(text: str | None) -> int:
    """An id from a query string; anything else is a page that does not exist."""
    if not (text and text.isascii() and text.isdigit() and len(text) < 19):
        raise Http404
    return int(text)
