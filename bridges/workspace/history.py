"""Who changed what. It can only be read: a revert would write old values past the rules and the approval lock."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst

from bridges.inventory import kinds
from bridges.inventory.models import CoreTest, Member
from bridges.reports.differences import exact
from bridges.workspace.pages import Crumb, page

ENTRIES_PER_PAGE = 100
_ACTIONS = {"+": "Added", "~": "Changed", "-": "Deleted"}
_UNLISTED = {"id", "bridge", "inspection", "core", "work", "file", "approved_by", "approved_at"}


class Entry(NamedTuple):
    row: Any
    action: str
    subject: str
    changes: list[tuple[str, str, str]]


def history_page(
    request: HttpRequest, name: str, histories: Sequence[QuerySet[Any]], trail: list[Crumb]
) -> HttpResponse:
    steps = [step for rows in histories for step in _steps(rows)]
    steps.sort(key=lambda step: (step[1].history_date, step[1].history_id), reverse=True)
    shown = Paginator(steps, ENTRIES_PER_PAGE).get_page(request.GET.get("page"))
    rows = [row for step in shown for row in step if row is not None]
    members = _names(Member, "code", {getattr(row, "member_id", None) for row in rows})
    cores = _names(CoreTest, "label", {getattr(row, "core_id", None) for row in rows})
    entries = [
        Entry(row, _ACTIONS[row.history_type], _subject(row, cores), _changes(before, row, members))
        for before, row in shown
    ]
    return page(request, "workspace/history.html", "History", trail, name=name, entries=entries, shown=shown)


def _steps(rows: QuerySet[Any]) -> Iterator[tuple[Any, Any]]:
    """Each row with the one before it. A save that changed nothing is left out."""
    last: dict[int, Any] = {}
    for row in rows.select_related("history_user").order_by("history_date", "history_id"):
        before, last[row.id] = last.get(row.id), row
        if row.history_type != "~" or before is None or _values(row) != _values(before):
            yield before, row


def _values(row: Any) -> list[Any]:
    # The library's own comparison skips fields that no form edits, and so would miss an approval.
    return [getattr(row, field.attname) for field in row.tracked_fields]


def _names(model: Any, field: str, ids: set[int | None]) -> dict[int, str]:
    """Read from the history, as the record may be gone."""
    return dict(model.history.filter(id__in=ids - {None}).order_by("history_date").values_list("id", field))


def _subject(row: Any, cores: dict[int, str]) -> str:
    kind = capfirst(row.instance_type._meta.verbose_name)
    if hasattr(row, "core_id"):
        return f"{kind} of core {cores.get(row.core_id, '?')}"
    declared = getattr(row.instance_type, "declared", None)
    if declared and declared in kinds.PLAIN:
        return f"{kind} {getattr(row, declared.entered[0])}"
    names = (getattr(row, field, None) for field in ("label", "name", "code", "date", "filename", "method"))
    return f"{kind} {next(filter(None, names), '')}"


def _changes(before: Any, row: Any, members: dict[int, str]) -> list[tuple[str, str, str]]:
    old, new = (row, None) if row.history_type == "-" else (before, row)
    changes = []
    for field in row.tracked_fields:
        was, now = (getattr(one, field.attname, None) for one in (old, new))
        if field.name == "member":
            was, now = members.get(was or 0), members.get(now or 0)
        if field.name not in _UNLISTED and _text(field, was) != _text(field, now):
            changes.append((field.verbose_name, _text(field, was), _text(field, now)))
    return changes


def _text(field: Any, value: Any) -> str:
    if isinstance(value, dict):
        return exact(
            ", ".join(f"{name} = {json.dumps(one, ensure_ascii=False)}" for name, one in sorted(value.items()))
        )
    return str(dict(field.flatchoices).get(value, exact(value)))
