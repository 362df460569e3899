"""The tables that can be exported. Those of records are in the import format."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import BooleanField, Case, QuerySet, When

from bridges.assessments.models import CurrentResult
from bridges.exchange.exports import advice, coring
from bridges.inventory import kinds
from bridges.inventory.kind import Kind
from bridges.inventory.models import Bridge
from bridges.inventory.models.base import of_bridges


@dataclass(frozen=True)
class Table:
    """`rows` can be read once. A missing value is None or ""."""

    name: str
    columns: tuple[str, ...]
    rows: Iterable[tuple[Any, ...]]


def _table(name: str, records: QuerySet[Any], lookups: dict[str, str]) -> Table:
    rows = records.prefetch_related(None).values_list(*lookups.values()).iterator(chunk_size=2000)
    return Table(name, tuple(lookups), rows)


def _bridge(path: str) -> dict[str, str]:
    return {"bridge_code": f"{path}__code", "bridge": f"{path}__name"}


def _lookups(kind: Kind) -> dict[str, str]:
    """The columns that say where a record belongs, then its own."""
    lookups: dict[str, str] = {}
    for above in reversed(kind.ancestors):
        path = kind.path_to(above)
        if above.on_member:
            lookups["member"] = f"{path}__member__code"
        lookups |= (
            _bridge(path) if above is kinds.BRIDGE else {above.column(one): f"{path}__{one}" for one in above.key}
        )
    if kind is kinds.CORE:
        # So that `spanlife assess` can use the file by itself.
        lookups |= {
            "year_built": "inspection__bridge__year_built",
            "member": "member__code",
            "member_kind": "member__kind",
        }
    elif kind.on_member:
        lookups["member"] = "member__code"
    return lookups | {kind.column(name): name for name in kind.fields}


def results(current: QuerySet[CurrentResult]) -> Table:
    """One row for each that has a result. Filter by `latest=True` for one row per bridge and method."""
    figures = ["method_version", "version", "year", "beta", "pf", "limit_state", "target_beta", "limit_age"]
    figures += ["limit_year", "rating", "governing", "verdict", "warning_count"]
    lookups = (
        _bridge("bridge")
        | {"inspection_date": "inspection__date", "method": "method"}
        | {name: f"result__{name}" for name in figures}
        | {"stale": "is_stale_now", "draft": "draft", "assessment_id": "result_id"}
        | {"fingerprint": "result__fingerprint", "finished_at": "result__finished_at"}
        | {"weight": "weight", "bridge_rating": "bridge__status__rating", "bridge_action": "bridge__status__action"}
        | {"overrides": "overrides", "bridge_overrides": "bridge__status__overrides"}
    )
    stale = Case(When(CurrentResult.stale_q(), then=True), default=False, output_field=BooleanField())
    found = current.filter(result__isnull=False).annotate(is_stale_now=stale)
    return _table("results", found if found.ordered else found.order_by("bridge_id", "method", "pk"), lookups)


_RECORDS = {kind.table: kind for kind in kinds.IN_FILES}
NAMES = ("results", "advice", "coring", *_RECORDS, "records")


def _parts(name: str) -> tuple[Kind, ...]:
    return kinds.IN_FILES if name == "records" else (_RECORDS[name],)


def tables(name: str, of: QuerySet[Bridge]) -> list[Table]:
    """One of NAMES, for these bridges. "records" is every table in the import format."""
    ids = of.order_by().values("pk")
    if name == "advice":
        return [Table(name, advice.COLUMNS, advice.rows(of))]
    if name == "coring":
        return [Table(name, coring.COLUMNS, coring.rows(of))]
    if name == "results":
        return [results(CurrentResult.objects.filter(latest=True, bridge__in=ids))]
    # In order of entry, so that an import into another installation gives the same snapshots.
    return [_table(kind.table, of_bridges(kind, ids).order_by("pk"), _lookups(kind)) for kind in _parts(name)]


def permissions(name: str) -> list[str]:
    if name in ("results", "advice"):
        return ["inventory.view_bridge", "assessments.view_assessment"]
    if name == "coring":
        return ["inventory.view_bridge", "inventory.view_coretest"]
    return sorted({"inventory.view_bridge", *(kind.permission("view") for kind in _parts(name))})


def joined(name: str, parts: Sequence[Table]) -> Table:
    """Several tables as one, for a format that has no sheets: each row fills only the columns of its own."""
    if len(parts) == 1:
        return parts[0]
    columns = tuple(dict.fromkeys(column for part in parts for column in part.columns))

    def rows() -> Iterator[tuple[Any, ...]]:
        for part in parts:
            for row in part.rows:
                yield tuple(map(dict(zip(part.columns, row, strict=True)).get, columns))

    return Table(name, columns, rows())
