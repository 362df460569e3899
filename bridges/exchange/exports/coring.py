"""The stored bridges to core first, for their page and their export."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils import timezone

from bridges.assessments.coring import MOST_POINTS, Candidate, core_first
from bridges.inventory.models import Bridge, CoreTest, Work
from bridges.inventory.work_rules import DONE
from plugins import CONDITION_FIELDS

COLUMNS = ("rank", "bridge", "bridge_code", "score", "reason", *(f"{name}_points" for name in MOST_POINTS))
_FACTS = ("pk", "code", "name", "structure_type", "material", "year_built", "exposure", "daily_traffic")


def uncored(bridges: QuerySet[Bridge]) -> list[dict[str, Any]]:
    whole = Work.objects.filter(bridge=OuterRef("pk"), member=None, effect="replacement", stage=DONE, share_pct=100)
    found = Bridge.objects.filter(
        ~Exists(CoreTest.objects.filter(inspection__bridge=OuterRef("pk"))), pk__in=bridges.order_by().values("pk")
    ).annotate(year_replaced=Subquery(whole.order_by("-date").values("date__year")[:1]))
    return [dict(row) for row in found.order_by().values(*_FACTS, *CONDITION_FIELDS, "year_replaced", "traffic_status")]


def ranked(bridges: list[dict[str, Any]]) -> list[Candidate]:
    return core_first(bridges, timezone.localdate().year)


def rows(bridges: QuerySet[Bridge]) -> Iterator[tuple[Any, ...]]:
    for rank, one in enumerate(ranked(uncored(bridges)), 1):
        points = (round(share, 1) for share in one.points.values())
        yield rank, one.bridge["name"], one.bridge["code"], one.score, one.reason, *points
