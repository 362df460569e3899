"""Each bridge's advice, worst first, with the marks that say how far it can be relied on."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q, QuerySet

from bridges.assessments.advice import Advice
from bridges.assessments.models import BridgeStatus
from bridges.assessments.standing_queries import has_stale_result
from bridges.exchange import advice_rows
from bridges.inventory.models import Bridge

_MARKS = {"failed": "status__failed", "stale": "is_stale", "draft": "status__draft", "pending": "is_pending"}
COLUMNS = (*advice_rows.COLUMNS, *_MARKS, "overrides")


def rows(bridges: QuerySet[Bridge]) -> Iterator[tuple[Any, ...]]:
    return ((*advice_rows.as_row(name, code, advice), *marks) for name, code, advice, marks in _advised(bridges))


def objects(bridges: QuerySet[Bridge]) -> Iterator[dict[str, Any]]:
    for name, code, advice, marks in _advised(bridges):
        yield advice_rows.as_json(name, code, advice) | dict(zip((*_MARKS, "overrides"), marks, strict=True))


def _advised(bridges: QuerySet[Bridge]) -> Iterator[tuple[str, str, Advice, list[Any]]]:
    chosen = Bridge.objects.filter(pk__in=bridges.order_by().values("pk")).annotate(
        is_stale=has_stale_result(), is_pending=Q(status__pending=True) | Q(status__changed=True)
    )
    stored = chosen.order_by("status__need", "name", "code").values_list(
        "name", "code", "status__advice_json", "status__overrides", *_MARKS.values()
    )
    for name, code, advice_json, overrides, *marks in stored.iterator(chunk_size=500):
        yield name, code, BridgeStatus.read_advice(advice_json), [*map(bool, marks), overrides or ""]
