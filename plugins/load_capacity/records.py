"""The readings that still count for each member."""

import datetime
from collections import defaultdict
from dataclasses import dataclass

from plugins import Core, Member, Snapshot
from plugins.load_capacity.equations import ACTIVE_CURRENT_UA_CM2
from plugins.shared import lasting
from plugins.shared.evidence import cores_by_member, is_strength, rate_of

QUANTITIES = (
    "carbonation_depth_mm",
    "chloride_depth_mm",
    "chloride_profile",
    "strength_mpa",
    "corrosion_current_ua_cm2",
)
# Without any exposure yet, these give no rate.
_INGRESS = QUANTITIES[:3]


@dataclass(frozen=True)
class Records:
    """`active_age` is that of the first active current. `bridge_rate` is of carbonation, for want of the member's."""

    member: Member
    covers: list[Core]
    newest: dict[str, lasting.Readings]
    active_age: int | None
    bridge_rate: float | None

    def cores(self, field: str) -> tuple[Core, ...]:
        return self.newest[field].cores if field in self.newest else ()

    @property
    def dates(self) -> list[datetime.date]:
        """Of the readings that age, as covers do not."""
        return [one.date for one in self.newest.values()]


def records_of(snapshot: Snapshot) -> list[Records]:
    newest: defaultdict[str | None, dict[str, lasting.Readings]] = defaultdict(dict)
    for field in QUANTITIES:
        for one in filter(_tells, lasting.history(snapshot, field)):
            newest[one.member][field] = one
    covers, rate = cores_by_member(lasting.measured_covers(snapshot)), _fastest_rate(snapshot)
    active = {code: one.age for code, one in lasting.first_active_current(snapshot, ACTIVE_CURRENT_UA_CM2).items()}
    return [Records(one, covers[one.code], newest[one.code], active.get(one.code), rate) for one in snapshot.members]


def _tells(readings: lasting.Readings) -> bool:
    if readings.field == "strength_mpa":
        return any(map(is_strength, readings.values))
    return readings.field not in _INGRESS or (readings.age or 0) >= 1


def _fastest_rate(snapshot: Snapshot) -> float | None:
    """The mean carbonation rate of the visit that found it fastest, so that no visit to sound members lowers it."""
    visits: defaultdict[tuple[datetime.date, int], list[Core]] = defaultdict(list)
    for one in lasting.history(snapshot, "carbonation_depth_mm"):
        visits[one.date, one.age or 0] += one.cores
    return max((rate.mean for (_, age), cores in visits.items() if (rate := rate_of(cores, age))), default=None)
