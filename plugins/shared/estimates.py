"""A quantity's mean and scatter, from readings or design values, with where they came from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from plugins.result import Input
from plugins.shared.wording import rounded
from plugins.vocabulary import Origin

ENOUGH_READINGS = 3

# A design value and its sd, either of which may be missing.
Design = tuple[float | None, float | None]


@dataclass(frozen=True)
class Estimate:
    mean: float
    sd: float
    origin: Origin
    count: int = 0
    sd_assumed: bool = False

    def scaled(self, factor: float) -> "Estimate":
        return replace(self, mean=self.mean * factor, sd=self.sd * factor)

    def as_input(self, name: str, unit: str, subject: str = "", note: str = "") -> Input:
        notes = [note, f"From {self.count} of the cores." if self.count else ""]
        notes.append("The scatter is assumed." if self.sd_assumed else "")
        return Input(
            name=name,
            value=rounded(self.mean, 5),
            sd=rounded(self.sd, 5),
            unit=unit,
            origin=self.origin,
            subject=subject,
            note=" ".join(filter(None, notes)),
        )


def recorded(mean: float, sd: float | None, assumed_cov: float) -> Estimate:
    return Estimate(mean, assumed_cov * mean if sd is None else sd, "design", sd_assumed=sd is None)


def pooled(parts: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Several (mean, sd) as one population, so their differences count as scatter."""
    centre = fmean(mean for mean, _ in parts)
    return centre, math.sqrt(fmean(sd**2 + (mean - centre) ** 2 for mean, sd in parts))


def from_design(values: Sequence[Design], assumed_cov: float) -> Estimate | None:
    """Members' (mean, sd), pooled."""
    parts = [recorded(mean, sd, assumed_cov) for mean, sd in values if mean is not None]
    if not parts:
        return None
    mean, sd = pooled([(part.mean, part.sd) for part in parts])
    return Estimate(mean, sd, "design", sd_assumed=any(part.sd_assumed for part in parts))


def from_readings(values: Sequence[float], assumed_cov: float) -> Estimate | None:
    """The mean and sample sd. One or two readings cannot show their scatter, so it gets a floor."""
    if not values:
        return None
    mean, count = fmean(values), len(values)
    sd = math.sqrt(math.fsum((value - mean) ** 2 for value in values) / max(count - 1, 1))
    if count < ENOUGH_READINGS and sd < assumed_cov * mean:
        return Estimate(mean, assumed_cov * mean, "measured", count, sd_assumed=True)
    return Estimate(mean, 0.0 if min(values) == max(values) else sd, "measured", count)
