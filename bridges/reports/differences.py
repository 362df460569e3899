"""What differs between the inputs of two runs."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from bridges.assessments.models import Assessment
from bridges.inventory import kinds
from bridges.inventory.freezing import frozen_fields
from bridges.inventory.kind import Kind
from bridges.inventory.models.base import described, option_label
from bridges.reports.figures import NONE, with_unit
from bridges.reports.parameters import parameter_specs
from plugins import Core, Snapshot
from plugins.frozen import Frozen


class Difference(NamedTuple):
    place: str
    what: str
    before: str
    after: str


_Records = dict[str, dict[str, Any]]
"""The values of each record by their titles, under the record's name."""


def exact(value: Any) -> str:
    """A value unrounded, so that two different ones never read alike."""
    if value is None or value == "":
        return NONE
    if isinstance(value, bool):
        return "yes" if value else "no"
    if _is_matrix(value):
        return "; ".join(" ".join(map(exact, row)) for row in value)
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _is_matrix(value: Any) -> bool:
    rows = value if isinstance(value, list) and value else [None]
    return all(isinstance(row, list) and row and all(type(cell) in (int, float) for cell in row) for row in rows)


def input_differences(before: Assessment, after: Assessment) -> list[Difference]:
    return list(_compare(_inputs(before), _inputs(after)))


def parameter_differences(slug: str, before: Mapping[str, Any], after: Mapping[str, Any]) -> list[Difference]:
    return list(_compare({"Parameters": titled(slug, before)}, {"Parameters": titled(slug, after)}))


def titled(slug: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Parameters under their titles, or under their names where the method is gone or repeats a title."""
    titles = {spec.name: with_unit(spec.title, spec.unit) for spec in parameter_specs(slug)}
    if len(set(titles.values())) < len(titles):
        titles = {}
    return {titles.get(name, name): parameters[name] for name in (*titles, *parameters) if name in parameters}


def _compare(before: _Records, after: _Records) -> Iterator[Difference]:
    for place in before | after:
        if place in before and place in after:
            for what in before[place] | after[place]:
                old, new = before[place].get(what), after[place].get(what)
                if old != new:
                    yield Difference(place, what, exact(old), exact(new))
        elif place in after:
            yield Difference(place, "added", NONE, _summary(after[place]))
        else:
            yield Difference(place, "removed", _summary(before[place]), NONE)


def _summary(values: Mapping[str, Any]) -> str:
    return "; ".join(f"{what} {exact(value)}" for what, value in values.items() if value not in (None, "")) or "empty"


def _inputs(run: Assessment) -> _Records:
    snapshot: Snapshot = run.snapshot
    records: _Records = {
        "Method": {"version": run.method_version},
        "Assessment": {"year assessed": snapshot.year, "date of inspection": snapshot.inspection.date},
        "Parameters": titled(run.method, run.parameters),
        "Bridge": _values(kinds.BRIDGE, snapshot.bridge),
        "Inspection": _values(kinds.INSPECTION, snapshot.inspection),
    }
    records |= _parts(kinds.BRIDGE, snapshot, "") | _parts(kinds.INSPECTION, snapshot.inspection, "")
    for earlier in snapshot.earlier:
        own = _values(kinds.INSPECTION, earlier)
        if any(value is not None for value in own.values()):
            records[f"Inspection of {earlier.date}"] = own
        records |= _parts(kinds.INSPECTION, earlier, f" (inspection of {earlier.date})")
    return records


def _parts(parent: Kind, holder: Frozen, suffix: str) -> _Records:
    records: _Records = {}
    for kind, where in kinds.in_snapshot_under(parent):
        for one in getattr(holder, where.place):
            name = _name(kind, one) + suffix
            # A snapshot may lack the part of the key that tells two records apart.
            while name in records:
                name += ", another"
            records[name] = _values(kind, one) | (_profile(one) if kind is kinds.CORE else {})
    return records


def _name(kind: Kind, record: Frozen) -> str:
    key = (getattr(record, name) for name in frozen_fields(kind) if name in kind.key)
    parts = [kind.heading, *(exact(part) for part in key if part not in (None, ""))]
    return (" " if len(kind.key) == 1 else ", ").join(parts)


def _profile(core: Core) -> dict[str, str]:
    contents: dict[str, list[str]] = {}
    for point in core.chloride_profile:
        depths = (point.depth_mm, point.depth_from_mm, point.depth_to_mm)
        place = "–".join(exact(depth) for depth in depths if depth is not None)
        contents.setdefault(f"chloride at {place} mm", []).append(f"{exact(point.content)} {option_label(point.unit)}")
    return {place: ", ".join(found) for place, found in contents.items()}


def _values(kind: Kind, record: Frozen) -> dict[str, Any]:
    return {
        described(kind, name)["verbose_name"] if name in kind.fields else name: getattr(record, name)
        for name in frozen_fields(kind)
        if name not in kind.key
    }
