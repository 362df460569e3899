"""Links from a page into the manual."""

from django import template
from django.http import HttpRequest
from django.urls import reverse

from bridges.workspace import help_links, manual

register = template.Library()


@register.filter
def help_address(request: HttpRequest) -> str:
    match = getattr(request, "resolver_match", None)
    return _address(help_links.section_of(match.view_name) if match else None)


@register.filter
def method_address(slug: str) -> str:
    return _address(manual.method_page(slug))


def _address(section: str | None) -> str:
    if section is None:
        return ""
    name, mark, anchor = section.partition("#")
    return reverse("workspace-manual", args=[name]) + mark + anchor
