"""Which of a bridge's readings still count. Only a new reading of a quantity on a member replaces the old ones.

The cores that name no member are one more member, under the key None. A method that asks here sets `uses_history`.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from plugins.contract import Applicability
from plugins.shared.memo import per_records
from plugins.snapshot import Core, ExternalIndex, Inspection, Snapshot
from plugins.uses import Uses
from plugins.vocabulary import Mode


@dataclass(frozen=True)
class Readings:
    """The cores of one member that hold one quantity, from one day. `age` is None without a year built."""

    member: str | None
    field: str
    date: datetime.date
    age: int | None
    cores: tuple[Core, ...]

    @property
    def values(self) -> list[Any]:
        return [getattr(core, self.field) for core in self.cores]

    @cached_property
    def mean(self) -> float:
        return fmean(self.values)


@dataclass(frozen=True)
class Indices:
    """The external indices of one member and mode, from one day."""

    member: str | None
    mode: Mode
    date: datetime.date
    age: int | None
    indices: tuple[ExternalIndex, ...]


def ever_read(snapshot: Snapshot, *fields: str) -> bool:
    """Whether any core of any inspection holds one of these."""
    cores = [vars(core) for inspection in snapshot.inspections for core in inspection.cores]
    return any(core[field] not in (None, ()) for field in fields for core in cores)


@per_records
def history(snapshot: Snapshot, field: str) -> list[Readings]:
    """Every member's readings of a core field, oldest first, and by member within a day."""
    found = defaultdict(list)
    for inspection in snapshot.inspections:
        for core in inspection.cores:
            if getattr(core, field) not in (None, ()):
                found[inspection.date, core.member].append(core)
    return [
        Readings(member, field, date, snapshot.age_in(date.year), tuple(found[date, member]))
        for date, member in sorted(found, key=lambda key: (key[0], key[1] or ""))
    ]


@per_records
def newest(snapshot: Snapshot, field: str) -> dict[str | None, Readings]:
    """Each member's newest readings of a core field."""
    return {one.member: one for one in history(snapshot, field)}


def history_of(snapshot: Snapshot, field: str, member: str | None) -> list[Readings]:
    """One member's readings of a core field, oldest first."""
    return list(_histories(snapshot, field).get(member, ()))


@per_records
def _histories(snapshot: Snapshot, field: str) -> Mapping[str | None, list[Readings]]:
    found = defaultdict(list)
    for one in history(snapshot, field):
        found[one.member].append(one)
    return found


def cores_of(readings: Iterable[Readings]) -> list[Core]:
    return [core for one in readings for core in one.cores]


@per_records
def measured_covers(snapshot: Snapshot) -> list[Core]:
    """Every core with a cover, as cover does not change. One repeated under its label at a later visit counts once."""
    if not snapshot.earlier:
        return cores_of(history(snapshot, "cover_mm"))
    return [core for _, core in dated_covers(snapshot)]


def dated_covers(snapshot: Snapshot) -> Iterator[tuple[datetime.date, Core]]:
    """The `measured_covers`, each with the day on which it was first measured."""
    seen: Counter[tuple[str | None, str, float | None]] = Counter()
    for visit in history(snapshot, "cover_mm"):
        today: Counter[tuple[str | None, str, float | None]] = Counter()
        for core in visit.cores:
            today[key := (core.member, core.label, core.cover_mm)] += 1
            if today[key] > seen[key]:
                seen[key] += 1
                yield visit.date, core


def first_active_current(snapshot: Snapshot, active_ua_cm2: float) -> dict[str | None, Readings]:
    """Each member's first visit with a current of `active_ua_cm2` or more. Corrosion had started by then."""
    visits = reversed(history(snapshot, "corrosion_current_ua_cm2"))
    return {one.member: one for one in visits if max(one.values) >= active_ua_cm2}


def newest_indices(snapshot: Snapshot) -> dict[tuple[str | None, Mode], Indices]:
    """The newest external indices of each member and mode. The member None is the whole bridge."""
    found: defaultdict[tuple[datetime.date, str | None, Mode], list[ExternalIndex]] = defaultdict(list)
    for inspection in snapshot.inspections:
        for index in inspection.indices:
            found[inspection.date, index.member, index.mode].append(index)
    return {
        (member, mode): Indices(member, mode, date, snapshot.age_in(date.year), tuple(found[date, member, mode]))
        for date, member, mode in sorted(found, key=lambda key: (key[0], key[1] or "", key[2]))
    }


def earlier_views(snapshot: Snapshot, field: str) -> Iterator[Snapshot]:
    """The evidence as of each earlier inspection, for the members whose readings of `field` stand since then.

    A figure that pools members is also found for these, so that visits to other members cannot dilute it.
    Covers measured later on those members are kept.
    """
    read_on = {member: one.date for member, one in newest(snapshot, field).items()}
    by_date = defaultdict(list)
    for visit in snapshot.inspections:
        by_date[visit.date].append(visit)
    for then in snapshot.earlier:
        if not (standing := {member for member, date in read_on.items() if date <= then.date}):
            continue
        on_the_day = (core.member for visit in by_date[then.date] for core in visit.cores)
        if not any(member in standing or member not in read_on for member in on_the_day):
            continue
        visits = []
        for visit in snapshot.inspections:
            if visit.date <= then.date:
                cores = [core for core in visit.cores if core.member in standing or core.member not in read_on]
            else:
                covered = (core for core in visit.cores if core.member in standing and core.cover_mm is not None)
                cores = [Core(label=core.label, member=core.member, cover_mm=core.cover_mm) for core in covered]
            if cores:
                visits.append(visit.model_copy(update={"cores": tuple(cores)}))
        cored = {core.member for visit in visits for core in visit.cores}
        members = tuple(one for one in snapshot.members if one.code in cored)
        yield snapshot.model_copy(update={"members": members, "inspection": visits[-1], "earlier": tuple(visits[:-1])})


def at_last_readings(snapshot: Snapshot, uses: Uses) -> Snapshot:
    """The snapshot without the last visits, where they hold no reading that is used. The year assessed stays."""
    if not snapshot.earlier:
        return snapshot
    inspections = snapshot.inspections
    places = reversed(range(len(inspections)))
    last = next((place for place in places if any(_used(inspections[place], uses))), len(inspections) - 1)
    if last == len(inspections) - 1:
        return snapshot
    return snapshot.model_copy(update={"inspection": inspections[last], "earlier": inspections[:last]})


def unless_nothing_new(snapshot: Snapshot, uses: Uses, otherwise: Applicability) -> Applicability:
    """`otherwise`, but on request where this inspection adds no reading to those of an earlier one."""
    last = at_last_readings(snapshot, uses)
    if last is snapshot or not otherwise.automatic:
        return otherwise
    date = last.inspection.date
    return Applicability(on_request=f"This inspection adds no reading that it uses; the result of {date} stands.")


def _holds(core: Core, field: str) -> bool:
    return getattr(core, field) not in (None, ())


def _used(inspection: Inspection, uses: Uses) -> Iterator[bool]:
    fields = uses.fields.get("cores", frozenset()) - {"label", "member"}
    yield from (_holds(core, field) for core in inspection.cores for field in fields)
    if "indices" in uses.fields:
        yield from map(uses.wants, inspection.indices)
    yield from (getattr(inspection, name) not in (None, (), "") for name in uses.fields.get("inspection", ()))
