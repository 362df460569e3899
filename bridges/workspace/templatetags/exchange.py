"""Filters for an import's report."""

import re

from django import template

from bridges.exchange.storing.changes import KINDS

register = template.Library()


@register.filter
def without_flags(message: str) -> str:
    """Messages name the command line's flag in brackets; a page has a control for it instead."""
    return re.sub(r' \(--[a-z-]+(?: "[^"]*"| [^()]*)?\)', "", message)


@register.filter
def count_rows(counts: dict[str, dict[str, int]]) -> list[tuple[str, dict[str, int]]]:
    """In a fixed order, as PostgreSQL does not keep that of a stored report. An old one lacks the newer kinds."""
    return [
        (kind.replace("_", " ").capitalize(), counts[kind])
        for kind in KINDS.values()
        if any(counts.get(kind, {}).values())
    ]
