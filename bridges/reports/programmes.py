"""Stored programmes as both ways in see them: their bridges are chosen by the home page's filters."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from bridges.inventory.models import Bridge
from bridges.programmes import approving, jobs, staleness
from bridges.programmes.models import Programme
from bridges.programmes.terms import Terms
from bridges.reports.dashboard import Stock, StockFilter
from bridges.reports.marks import method_title


def checked(filters: Mapping[str, Any]) -> dict[str, Any]:
    """Those in force. One that is wrong must not quietly widen a programme."""
    form = StockFilter(filters)
    if not form.is_valid():
        raise ValidationError(
            {"filters": [f"{name}: {' '.join(map(str, said))}" for name, said in form.errors.items()]}
        )
    return {name: value for name, value in form.cleaned_data.items() if value}


def chosen(filters: Mapping[str, Any]) -> list[int]:
    bridges = Stock(**filters).bridges() if filters else Bridge.objects.all()
    return list(bridges.order_by().values_list("pk", flat=True))


def scope(filters: Mapping[str, Any]) -> str:
    words = Stock(**filters).filters()
    by_method = f", by {method_title(filters['method'])}" if "method" in filters else ""
    return f"Only: {', '.join(words)}{by_method}" if words else "All bridges"


def submit(
    name: str, terms: Terms, filters: Mapping[str, Any], user: Any, follows: Programme | None = None
) -> Programme:
    filters = checked(filters)
    return jobs.submit(name, terms, filters, chosen(filters), user, follows)


def stale_reasons(programme: Programme) -> list[str]:
    return staleness.reasons(programme, chosen(programme.filters)) if programme.summary_json else []


def approve(programme: Programme, user: Any, although_stale: bool = False) -> approving.Approval:
    if not (although_stale or programme.approved_at) and (reasons := stale_reasons(programme)):
        raise ValidationError(f"The programme is stale. {' '.join(reasons)}", code="stale")
    return approving.approve(programme, user)


def status(programme: Programme) -> str:
    if programme.approved_at:
        return "approved" if programme.in_force else "replaced"
    return "draft" if programme.state == Programme.State.DONE else programme.state


def cautions(programme: Programme) -> list[str]:
    """What a reader must know before relying on it."""
    stale, count = stale_reasons(programme), programme.unsettled
    unsettled = f"Results of {count:,} {'bridge' if count == 1 else 'bridges'} were awaited or had failed."
    return [*([f"Stale. {' '.join(stale)}"] if stale else []), *([unsettled] if count else [])]


def standing_text(programme: Programme) -> str:
    if not programme.approved_at:
        return "Draft: not approved"
    approved = f"Approved by {programme.approved_by} on {timezone.localdate(programme.approved_at)}"
    return approved if programme.in_force else f"{approved}, and since replaced by another version"
