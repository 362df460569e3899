"""What one inspection says about a bridge's cover, strength and carbonation rate."""

from dataclasses import dataclass
from typing import Self

from plugins.carbonation_life.parameters import CarbonationLifeParameters
from plugins.shared.carbonation import cube_strength
from plugins.shared.estimates import Estimate
from plugins.shared.evidence import cover_of, rate_of, strength_of
from plugins.shared.front import RateSource, rate_source
from plugins.shared.timeline import missing_dates
from plugins.snapshot import Snapshot


@dataclass(frozen=True)
class Evidence:
    cover: Estimate | None
    cube: Estimate | None
    measured_rate: Estimate | None
    source: RateSource

    @classmethod
    def of(cls, snapshot: Snapshot, parameters: CarbonationLifeParameters) -> Self:
        cores = snapshot.inspection.cores
        tested = {core.member for core in cores}
        # Design values of the cored members go with their depths; the others' are a last resort.
        cored = [member for member in snapshot.members if member.code in tested]
        cover = cover_of(cores, cored, "sample") or cover_of((), snapshot.members, "sample")
        strength = strength_of(cores, cored) or strength_of((), snapshot.members)
        rate = rate_of(cores, snapshot.inspection_age or 0)
        cube = strength.scaled(cube_strength(1.0)) if strength else None
        return cls(cover, cube, rate, rate_source(parameters, rate, cube is not None))

    @property
    def from_cores(self) -> bool:
        return any(one and one.count for one in (self.cover, self.cube, self.measured_rate))

    def missing(self, snapshot: Snapshot) -> tuple[str, ...]:
        age, needs = snapshot.inspection_age, missing_dates(snapshot)
        if self.cover is None:
            needs.append("measured covers or a design cover")
        depths = "carbonation depths measured at an age of 1 year or more"
        # Without the year built, depths give no rate, but they are not what is lacking.
        has_depths = self.measured_rate or (age is None and snapshot.inspection.readings("carbonation_depth_mm"))
        if self.source == "measured" and not has_depths:
            needs.append(depths)
        if self.source == "model" and self.cube is None:
            strengths = "core strengths or a design strength"
            if not has_depths:
                needs.append(f"{strengths}, or {depths}")
            elif age is not None:
                needs.append(f"{strengths}, for the model rate")
        return tuple(needs)
