"""The readings that still count for each member."""

import datetime
import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from plugins import Core, Member, Snapshot
from plugins.load_capacity.course import Course, new_concrete
from plugins.load_capacity.equations import ACTIVE_CURRENT_UA_CM2
from plugins.shared import lasting, works
from plugins.shared.chloride.fit_through_works import concrete_age
from plugins.shared.chloride.history import History
from plugins.shared.evidence import cores_by_member, is_strength
from plugins.shared.memo import kept, per_snapshot
from plugins.shared.repairs.carbonation import carbonation_rate
from plugins.shared.repairs.effects import Effect

QUANTITIES = (
    "carbonation_depth_mm",
    "chloride_depth_mm",
    "chloride_profile",
    "strength_mpa",
    "corrosion_current_ua_cm2",
)
# Without any exposure yet, these give no rate.
_INGRESS = QUANTITIES[:3]
_FRONTS = QUANTITIES[:2]


@dataclass(frozen=True)
class Records:
    """`active_age` is that of the first active current. `bridge_rate` is of carbonation, for want of the member's.

    Covers are as built. `rates_through_works` holds each core's rate, for the fronts that were read after works.
    """

    member: Member
    covers: list[Core]
    newest: dict[str, lasting.Readings]
    active_age: int | None
    bridge_rate: float | None
    age: int
    currents: list[lasting.Readings]
    course: Course
    history: History
    rates_through_works: dict[str, list[float]]

    def cores(self, field: str) -> tuple[Core, ...]:
        return self.newest[field].cores if field in self.newest else ()

    @property
    def dates(self) -> list[datetime.date]:
        """Of the readings that age, as covers do not."""
        return [one.date for one in self.newest.values()]


@per_snapshot
def records_of(snapshot: Snapshot) -> list[Records]:
    newest: defaultdict[str | None, dict[str, lasting.Readings]] = defaultdict(dict)
    for field in QUANTITIES:
        for one in lasting.history(snapshot, field):
            if _tells(snapshot, one):
                newest[one.member][field] = one
    built = works.with_covers_as_built(snapshot)
    covers, rate = cores_by_member(lasting.measured_covers(built)), _fastest_rate(snapshot)
    active = {code: one.age for code, one in lasting.first_active_current(snapshot, ACTIVE_CURRENT_UA_CM2).items()}

    def records(member: Member) -> Records:
        code, own = member.code, newest[member.code]
        currents, profiles = lasting.history_of(snapshot, "corrosion_current_ua_cm2", code), own.get("chloride_profile")
        fronts = (own[field] for field in _FRONTS if field in own)
        return Records(
            member=member,
            covers=covers[code],
            newest=own,
            active_age=active.get(code),
            bridge_rate=rate,
            age=snapshot.age_in(snapshot.year) or 0,
            currents=currents,
            course=Course.of(snapshot, code, currents),
            history=History.of(snapshot, code, profiles.date) if profiles else History(),
            rates_through_works={one.field: rates for one in fronts if (rates := _rates_through_works(snapshot, one))},
        )

    return [records(member) for member in built.members]


def _earlier_works(snapshot: Snapshot, readings: lasting.Readings) -> tuple[Effect, ...]:
    effects = tuple(works.effects_on(snapshot, readings.member, readings.date))
    return new_concrete(effects) if readings.field == "chloride_depth_mm" else effects


def _tells(snapshot: Snapshot, readings: lasting.Readings) -> bool:
    if readings.field == "strength_mpa":
        return any(map(is_strength, readings.values))
    return readings.field not in _INGRESS or concrete_age(_earlier_works(snapshot, readings), readings.age or 0) >= 1


def _rates_through_works(snapshot: Snapshot, depths: lasting.Readings) -> list[float]:
    """Empty if no work came before the depths."""
    if not (effects := _earlier_works(snapshot, depths)):
        return []
    rates = _rates(_depths_by_past(snapshot, depths.field)[depths.age, effects], depths.age or 0, effects)
    return [rates[depth] for depth in depths.values]


@per_snapshot
def _depths_by_past(snapshot: Snapshot, field: str) -> dict[tuple[int | None, tuple[Effect, ...]], tuple[float, ...]]:
    """By age and earlier works. The search for rates costs much the same for several members as for one."""
    depths: defaultdict[tuple[int | None, tuple[Effect, ...]], list[float]] = defaultdict(list)
    for one in lasting.history(snapshot, field):
        depths[one.age, _earlier_works(snapshot, one)] += one.values
    return {past: tuple(values) for past, values in depths.items()}


@kept(256)
def _rates(depths: tuple[float, ...], age: int, effects: tuple[Effect, ...]) -> dict[float, float]:
    return dict(zip(depths, carbonation_rate(depths, age, effects).tolist(), strict=True))


def _fastest_rate(snapshot: Snapshot) -> float | None:
    """The mean carbonation rate of the visit that found it fastest, so that no visit to sound members lowers it."""
    visits: defaultdict[datetime.date, list[float]] = defaultdict(list)
    for one in lasting.history(snapshot, "carbonation_depth_mm"):
        if _tells(snapshot, one):
            plain = [depth / math.sqrt(one.age or 1) for depth in one.values]
            visits[one.date] += _rates_through_works(snapshot, one) or plain
    return max(map(fmean, visits.values()), default=None)
