"""A bridge's carbonation depths over all its inspections, by kind of member and by place."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plugins import Core, Member, Snapshot
from plugins.carbonation_forecast.members import falls
from plugins.carbonation_forecast.posterior import Readings
from plugins.shared import lasting
from plugins.shared.evidence import Cover, cover_of
from plugins.shared.member_front import DEPTH
from plugins.shared.memo import per_records
from plugins.shared.parameters import CoverParameters
from plugins.shared.untreated import TreatedCore, depth_as_read
from plugins.vocabulary import MemberKind

Place = tuple[str, str]


@dataclass(frozen=True)
class Reading:
    """`depth_mm` is as it would be without works."""

    core: Core
    age: int
    depth_mm: float
    date: datetime.date


@dataclass(frozen=True)
class Group:
    """One kind of member, or the cores without a member. `member` is set when it is that member alone."""

    kind: MemberKind | None
    member: str | None
    places: tuple[tuple[Reading, ...], ...]

    @property
    def subject(self) -> str:
        if self.member:
            return self.member
        names = {None: "Cores without a member", "other": "Other members", "arch": "Arches"}
        return names.get(self.kind, f"{self.kind}s".capitalize())

    @cached_property
    def readings(self) -> list[Reading]:
        return [reading for place in self.places for reading in place]


def depth_readings(snapshot: Snapshot) -> list[Reading]:
    """Every carbonation depth, but for those of the year built, which give no rate, and those before a fall."""
    fell = falls(snapshot)
    return [
        Reading(core, visit.age, depth, visit.date)
        for visit in lasting.history(snapshot, DEPTH)
        if visit.age is not None and visit.age >= 1
        if visit.member not in fell or visit.date >= fell[visit.member].after.date
        for core, depth in zip(visit.cores, visit.values, strict=True)
    ]


@per_records
def group_readings(snapshot: Snapshot) -> list[Group]:
    """Readings at one place are partly the same information, in whichever years they were taken.

    A place is a member. Where no kind has two tested members, nothing shows how members differ: each group is
    then its one member, and a place is a core label on it.
    """
    members = snapshot.members_by_code()
    by_kind: dict[MemberKind | None, list[Reading]] = defaultdict(list)
    for reading in depth_readings(snapshot):
        by_kind[_kind(reading.core, members)].append(reading)
    by_member = any(len({one.core.member for one in readings}) > 1 for readings in by_kind.values())
    groups = []
    for kind, readings in sorted(by_kind.items(), key=lambda pair: pair[0] or ""):
        places: dict[Place, list[Reading]] = defaultdict(list)
        for reading in readings:
            core = reading.core
            places[core.member or "", "" if by_member and core.member else core.label].append(reading)
        member = None if by_member else readings[0].core.member
        groups.append(Group(kind, member, tuple(tuple(places[place]) for place in sorted(places))))
    return groups


def _kind(core: Core, members: dict[str, Member]) -> MemberKind | None:
    if core.member is None:
        return None
    return members[core.member].kind if core.member in members else "other"


def as_arrays(groups: list[Group]) -> Readings:
    places = [place for group in groups for place in group.places]
    cores = [reading.core for place in places for reading in place]
    return Readings(
        depth_mm=np.array([depth_as_read(core) for core in cores]),
        age=np.array([reading.age for place in places for reading in place], dtype=float),
        place=np.arange(len(places)).repeat([len(place) for place in places]),
        kind_of_place=np.arange(len(groups)).repeat([len(group.places) for group in groups]),
        places_are_members=any(group.kind and not group.member for group in groups),
        treated={row: core.resolved_mm for row, core in enumerate(cores) if isinstance(core, TreatedCore)},
    )


@per_records
def covers_by_kind(snapshot: Snapshot, parameters: CoverParameters) -> dict[MemberKind | None, Cover]:
    """The cover of each kind that has one."""
    members = snapshot.members_by_code()
    measured: dict[MemberKind | None, list[Core]] = {
        _kind(core, members): [] for inspection in snapshot.inspections for core in inspection.cores
    }
    for core in lasting.measured_covers(snapshot):
        measured[_kind(core, members)].append(core)
    covers = {
        kind: cover_of(cores, [one for one in snapshot.members if one.kind == kind], "shrunk", parameters)
        for kind, cores in measured.items()
    }
    return {kind: cover for kind, cover in covers.items() if cover}
