"""The places to assess: the cores of all inspections, with the readings that still count."""

import datetime
from dataclasses import dataclass
from statistics import fmean

from plugins import Core, Snapshot
from plugins.shared import lasting
from plugins.shared.evidence import cores_by_member, readings

_REPLACEABLE = ("carbonation_depth_mm", "strength_mpa", "corrosion_current_ua_cm2")


@dataclass(frozen=True)
class Spot:
    core: Core
    date: datetime.date


def spots(snapshot: Snapshot) -> list[Spot]:
    """A core without a cover takes the mean of those measured on its member."""
    newest = {field: lasting.newest(snapshot, field) for field in _REPLACEABLE}
    measured = cores_by_member(lasting.measured_covers(snapshot))
    covers = {member: fmean(readings(cores, "cover_mm")) for member, cores in measured.items() if member}
    found: list[Spot] = []
    later: set[tuple[str | None, str, float | None]] = set()
    for inspection in reversed(snapshot.inspections):
        first = len(found)
        for core in inspection.cores:
            held = [field for field in _REPLACEABLE if getattr(core, field) is not None]
            replaced = [field for field in held if newest[field][core.member].date != inspection.date]
            changes: dict[str, float | None] = dict.fromkeys(replaced)
            if core.cover_mm is None and core.member in covers:
                changes["cover_mm"] = covers[core.member]
            kept = core.model_copy(update=changes) if changes else core
            is_new_place = (core.member, core.label, kept.cover_mm) not in later
            if held != replaced or (is_new_place and (core.cover_mm is not None or not held)):
                found.append(Spot(kept, inspection.date))
        later |= {(one.core.member, one.core.label, one.core.cover_mm) for one in found[first:]}
    return found
