"""The readings in a report: whole where they fit a page, and otherwise a summary, with the tables at the end."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils.text import capfirst

from bridges.inventory import kinds, ratings
from bridges.inventory.models import ChlorideReading, CoreTest, Inspection
from bridges.inventory.models.base import model_of
from bridges.reports.differences import exact
from bridges.reports.pdf.brevity import short_table
from bridges.reports.pdf.document import Document

MOST_ROWS = 30
MOST_SUMMED = 14
MOST_NEWEST = 8


class Listing(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    of_cores: bool = False


def add_readings(document: Document, inspections: Sequence[Inspection], say_if_none: bool) -> list[Listing]:
    """The inspections are newest first. Returns the tables that are too long for the page."""
    of_these = {"inspection__in": inspections}
    cores = list(
        CoreTest.objects.filter(**of_these).select_related("member", "inspection").order_by("-inspection__date", "pk")
    )
    listings = [one for one in _listings(inspections, cores) if one.rows]
    if say_if_none and not listings:
        document.paragraph("No reading is recorded.")
    room, long = MOST_ROWS, []
    if len(cores) > MOST_ROWS // 2 and sum(len(one.rows) for one in listings) > MOST_ROWS:
        document.heading("Cores, by visit and member: the mean, and the range", 2)
        header, rows = _summary(cores)
        short_table(document, header, rows, MOST_SUMMED, "in the tables at the end")
        room -= min(len(rows), MOST_SUMMED)
    for one in listings:
        if len(one.rows) <= room:
            add_listing(document, one)
            room -= len(one.rows) + 2
            continue
        long.append(one)
        if not one.of_cores:
            document.heading(one.title, 2)
            short_table(document, one.header, one.rows, MOST_NEWEST, "in the table at the end")
            room -= MOST_NEWEST
    if long:
        document.paragraph(f"At the end, in full: {', '.join(one.title.lower() for one in long)}.", small=True)
    return long


def add_listing(document: Document, listing: Listing) -> None:
    document.heading(listing.title, 2)
    document.table(listing.header, listing.rows, drop_empty=True)


def _listings(inspections: Sequence[Inspection], cores: Sequence[CoreTest]) -> Iterator[Listing]:
    rated = [one for one in inspections if ratings.given(one.values())]
    yield _records("Condition ratings", Inspection, rated, ["date", *kinds.RATINGS])
    for kind in kinds.plain_under(kinds.INSPECTION):
        member = ["member"] if kind.on_member else []
        model: Any = model_of(kind)
        records = model.objects.filter(inspection__in=inspections).order_by("-inspection__date", "pk")
        names = ["inspection", *member, *kind.fields]
        yield _records(kind.title, model, records.select_related("inspection", *member), names)
    yield _records("Cores", CoreTest, cores, ["inspection", "member", *kinds.CORE.fields])._replace(of_cores=True)
    yield _profiles(inspections, cores)


def _records(title: str, model: type[Model], records: Iterable[Model], names: Sequence[str]) -> Listing:
    fields = [model._meta.get_field(name) for name in names]
    return Listing(title, list(map(_title, fields)), [[_cell(one, field) for field in fields] for one in records])


def _title(field: Any) -> str:
    return str(field.verbose_name if field.name.startswith("beta") else capfirst(field.verbose_name))


def _cell(record: Model, field: Any) -> str:
    value = getattr(record, field.name)
    if isinstance(value, Inspection):
        return str(value.date)
    if field.choices and value:
        return str(dict(field.choices).get(value, value))
    return str(value) if isinstance(value, Model) else exact(value)


def _profiles(inspections: Sequence[Inspection], cores: Sequence[CoreTest]) -> Listing:
    """A row for each core and unit."""
    points: defaultdict[int, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for one in ChlorideReading.objects.filter(core__inspection__in=inspections).order_by("pk"):
        depth = (
            exact(one.depth_mm) if one.depth_from_mm is None else f"{exact(one.depth_from_mm)}–{exact(one.depth_to_mm)}"
        )
        points[one.core_id][one.get_unit_display()].append(f"{depth}:\u00a0{exact(one.content)}")
    rows = [
        [str(core.inspection.date), str(core.member or ""), core.label, unit, " · ".join(profile)]
        for core in cores
        for unit, profile in points[core.pk].items()
    ]
    return Listing("Chloride profiles", ["Inspection", "Member", "Core", "Unit", "Depth (mm): content"], rows, True)


def _summary(cores: Iterable[CoreTest]) -> tuple[list[str], list[list[str]]]:
    names = [name for name in kinds.CORE.fields if name != "label"]
    groups = defaultdict(list)
    for core in cores:
        groups[str(core.inspection.date), str(core.member or "")].append(core)
    rows = [
        [*key, str(len(some)), *(_spread([getattr(core, name) for core in some]) for name in names)]
        for key, some in groups.items()
    ]
    return ["Inspection", "Member", "Cores", *(_title(CoreTest._meta.get_field(name)) for name in names)], rows


def _spread(readings: Iterable[float | None]) -> str:
    if not (values := [one for one in readings if one is not None]):
        return ""
    if min(values) == max(values):
        return exact(values[0])
    return f"{fmean(values):.3g} ({exact(min(values))}–{exact(max(values))})"
