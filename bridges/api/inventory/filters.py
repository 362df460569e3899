"""Filters and sort keys of the inventory's lists."""

from typing import Any, get_args

from django.db.models import Exists, OuterRef, Q, QuerySet
from django_filters import CharFilter

from bridges.api.filters import CHANGED_SINCE, Date, Flag, Ids, Moment, Ordering, RecordFilters, Search, Year, one_of
from bridges.assessments import standing_queries
from bridges.assessments.advice import ACTIONS
from bridges.inventory import kinds, rules
from bridges.inventory.kind import Kind
from bridges.inventory.models import Attachment, Bridge, ChlorideReading, Inspection
from plugins import vocabulary


class StockFilters(RecordFilters):
    code = CharFilter()
    search = Search("name", "code", label="Part of the name or code.")
    owner = CharFilter()
    structure_type = one_of(None, get_args(vocabulary.StructureType), blank="unknown")
    importance = one_of(None, get_args(vocabulary.Importance))
    exposure = one_of(None, get_args(vocabulary.Exposure), blank="unknown")
    year_built_min = Year("year_built", "gte")
    year_built_max = Year("year_built", "lte")
    rating = one_of("status__rating", get_args(vocabulary.Rating), blank="unknown")
    action = one_of("status__action", ACTIONS)
    stale = Flag(lambda: Q(pk__in=standing_queries.stale_results().filter(stands=True).values("bridge")))
    failed = Flag(Q(status__failed=True))
    draft = Flag(Q(status__draft=True))
    changed_since = Moment(method="touched", label=CHANGED_SINCE)

    def touched(self, bridges: QuerySet[Bridge], name: str, moment: object) -> QuerySet[Bridge]:
        return bridges.filter(pk__in=standing_queries.bridges_touched_since(moment))


class BridgeFilters(StockFilters):
    ordering = Ordering("name", "code", "year_built", "updated_at", need="status__need")


class MemberFilters(RecordFilters):
    bridge = Ids()
    code = CharFilter()
    kind = one_of(None, get_args(vocabulary.MemberKind))
    ordering = Ordering("code", "updated_at", bridge="bridge_id")


class InspectionFilters(RecordFilters):
    bridge = Ids()
    bridge_code = CharFilter("bridge__code")
    date_from = Date("date", "gte")
    date_to = Date("date", "lte")
    status = one_of(None, Inspection.Status.values)
    changed_since = Moment(method="touched", label="It or its readings changed at or after this time.")
    ordering = Ordering("date", "updated_at", bridge="bridge_id")

    def touched(self, inspections: QuerySet[Inspection], name: str, moment: object) -> QuerySet[Inspection]:
        return inspections.filter(Q(updated_at__gte=moment) | Q(readings_changed_at__gte=moment))


class InspectionPartFilters(RecordFilters):
    bridge = Ids("inspection__bridge")
    bridge_code = CharFilter("inspection__bridge__code")
    inspection = Ids()
    date_from = Date("inspection__date", "gte")
    date_to = Date("inspection__date", "lte")
    ordering = Ordering("updated_at", inspection="inspection_id")


class CoreTestFilters(InspectionPartFilters):
    member = Ids()
    label = CharFilter()
    has_chloride_profile = Flag(Q(Exists(ChlorideReading.objects.filter(core=OuterRef("pk")))))
    # A change of its profile leaves the core's own row as it was.
    changed_since = Moment(
        "inspection__readings_changed_at", "gte", label="A reading of its inspection changed at or after this time."
    )


class AttachmentFilters(InspectionPartFilters):
    member = Ids()
    kind = one_of(None, Attachment.Kind.values)


class ChlorideReadingFilters(RecordFilters):
    bridge = Ids("core__inspection__bridge")
    inspection = Ids("core__inspection")
    core = Ids()
    ordering = Ordering("updated_at", core="core_id")


class BridgePartFilters(RecordFilters):
    bridge = Ids()
    bridge_code = CharFilter("bridge__code")
    ordering = Ordering("updated_at", bridge="bridge_id")


class CatalogueFilters(RecordFilters):
    ordering = Ordering("updated_at")


def filters_of(kind: Kind) -> Any:
    """For a plain kind: by its parent, its member and each of its choices."""
    base = {kinds.INSPECTION: InspectionPartFilters, kinds.BRIDGE: BridgePartFilters, None: CatalogueFilters}
    own: dict[str, Any] = {"member": Ids()} if kind.on_member else {}
    own |= {name: one_of(None, rule.options) for name, rule in kind.fields.items() if isinstance(rule, rules.Choice)}
    return type(f"{kind.model}Filters", (base[kind.parent],), own)
