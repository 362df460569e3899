"""What the readings that still count say about a bridge's cover, strength and carbonation rate."""

import datetime
import math
from dataclasses import dataclass

from plugins.carbonation_life.parameters import CarbonationLifeParameters
from plugins.shared import lasting
from plugins.shared.carbonation import cube_strength
from plugins.shared.estimates import Estimate, from_readings
from plugins.shared.evidence import ASSUMED_RATE_COV, cover_of, strength_of
from plugins.shared.front import RateSource, rate_source
from plugins.shared.member_front import DEPTH
from plugins.shared.memo import per_records
from plugins.shared.timeline import missing_dates
from plugins.snapshot import Core, Snapshot


@dataclass(frozen=True)
class Evidence:
    """`dates` are those of the depths or, without any, of the strengths or else the covers."""

    cover: Estimate | None
    cube: Estimate | None
    measured_rate: Estimate | None
    source: RateSource
    covers: list[Core]
    strengths: list[Core]
    depths: list[Core]
    dates: list[datetime.date]

    @staticmethod
    @per_records
    def of(snapshot: Snapshot, parameters: CarbonationLifeParameters) -> "Evidence":
        covers, depths = lasting.measured_covers(snapshot), lasting.newest(snapshot, DEPTH).values()
        strengths = lasting.newest(snapshot, "strength_mpa").values()
        tested = {core.member for inspection in snapshot.inspections for core in inspection.cores}
        # Design values of the cored members go with their depths; the others' are a last resort.
        cored = [member for member in snapshot.members if member.code in tested]
        cover = cover_of(covers, cored, "sample") or cover_of((), snapshot.members, "sample")
        strength = strength_of(lasting.cores_of(strengths), cored) or strength_of((), snapshot.members)
        rate = from_readings(
            [depth / math.sqrt(one.age) for one in depths if one.age and one.age >= 1 for depth in one.values],
            ASSUMED_RATE_COV,
        )
        cube = strength.scaled(cube_strength(1.0)) if strength else None
        dates = [one.date for one in depths or strengths or lasting.newest(snapshot, "cover_mm").values()]
        source = rate_source(parameters, rate, cube is not None)
        return Evidence(cover, cube, rate, source, covers, lasting.cores_of(strengths), lasting.cores_of(depths), dates)

    @property
    def from_cores(self) -> bool:
        return any(one and one.count for one in (self.cover, self.cube, self.measured_rate))

    def missing(self, snapshot: Snapshot) -> tuple[str, ...]:
        age, needs = snapshot.inspection_age, missing_dates(snapshot)
        if self.cover is None:
            needs.append("measured covers or a design cover")
        depths = "carbonation depths measured at an age of 1 year or more"
        # Without the year built, depths give no rate, but they are not what is lacking.
        has_depths = self.measured_rate or (age is None and self.depths)
        if self.source == "measured" and not has_depths:
            needs.append(depths)
        if self.source == "model" and self.cube is None:
            strengths = "core strengths or a design strength"
            if not has_depths:
                needs.append(f"{strengths}, or {depths}")
            elif age is not None:
                needs.append(f"{strengths}, for the model rate")
        return tuple(needs)
