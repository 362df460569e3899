"""What the cores and design data of a member, or of several, say of its cover, strength and carbonation rate.

A method first picks the cores that count, then asks here for each quantity.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol, TypeGuard

import numpy as np

from plugins.result import Input
from plugins.shared.estimates import Design, Estimate, from_design, from_readings, pooled
from plugins.shared.jc import Moments
from plugins.snapshot import Core, Member
from plugins.vocabulary import Origin
from reliability import blue
from reliability.moments import mean_and_variance, mean_of

CoverPolicy = Literal["sample", "shrunk", "unbiased"]

LEAST_COVER_MM = 1
ASSUMED_COVER_COV = 0.15
ASSUMED_COVER_SD_MM = 5.0
ASSUMED_STRENGTH_COV = 0.15
ASSUMED_RATE_COV = 0.35
# In the shrunk policy the design or assumed scatter counts as this many readings.
PRIOR_READINGS = 2
_THINNEST_MEAN_MM = 0.5


class EnteredCover(Protocol):
    @property
    def cover_mm(self) -> float | None: ...
    @property
    def cover_sd_mm(self) -> float | None: ...


@dataclass(frozen=True)
class Cover(Estimate):
    """In mm. `count` is the number of measured covers behind it. The logs are for a lognormal cover."""

    @property
    def moments(self) -> Moments:
        return Moments(self.mean, self.sd, self.count)

    @property
    def log_sd(self) -> float:
        return math.sqrt(math.log1p((self.sd / self.mean) ** 2))

    @property
    def log_mean(self) -> float:
        return math.log(self.mean) - self.log_sd**2 / 2

    @property
    def mean_variance_share(self) -> float:
        """The variance of the mean, as a share of the variance from place to place."""
        return 1 / self.count if self.count else 0.0

    def as_shrunk_input(self, subject: str) -> Input:
        note = f"scatter rests mostly on an assumed {ASSUMED_COVER_COV:.0%}" if self.sd_assumed else ""
        mean, sd = round(self.mean, 1), round(self.sd, 1)
        return Input(name="Cover", value=mean, sd=sd, unit="mm", origin=self.origin, subject=subject, note=note)


def cores_by_member(cores: Iterable[Core]) -> defaultdict[str | None, list[Core]]:
    grouped = defaultdict(list)
    for core in cores:
        grouped[core.member].append(core)
    return grouped


def readings(cores: Iterable[Core], field: str) -> list[float]:
    return [value for core in cores if (value := getattr(core, field)) is not None]


def covers_at(core: Core, member: Member | None) -> list[Cover]:
    """The covers on record for one spot, best first: the core's own, then its member's design cover."""
    found: tuple[tuple[float | None, Origin], ...]
    found = (core.cover_mm, "measured"), (member.design_cover_mm if member else None, "design")
    return [Cover(value, 0.0, origin) for value, origin in found if value is not None]


def cover_of(
    cores: Iterable[Core], members: Iterable[Member | None], policy: CoverPolicy, entered: EnteredCover | None = None
) -> Cover | None:
    """The entered cover, else the measured one, else the design's. The policy decides how few readings count."""
    mean, sd = (entered.cover_mm, entered.cover_sd_mm) if entered else (None, None)
    designs = [(member.design_cover_mm, member.design_cover_sd_mm) for member in members if member]
    measured = readings(cores, "cover_mm")
    if not measured and all(value is None for value, _ in designs):
        if mean is None:
            return None
        designs.append((mean, None))
    cover = _POLICIES[policy](measured, designs, mean)
    if mean is not None:
        cover = replace(cover, mean=mean, origin="entered", count=0)
    return cover if sd is None else replace(cover, sd=sd, sd_assumed=False)


def _sample(measured: list[float], designs: list[Design], _: float | None) -> Cover:
    """The readings' own mean and sd, which has a floor for one or two."""
    return Cover(**vars(from_readings(measured, ASSUMED_COVER_COV) or from_design(designs, ASSUMED_COVER_COV)))


def _shrunk(measured: list[float], designs: list[Design], entered: float | None) -> Cover:
    """The readings' scatter, drawn towards the design's or an assumed one, as a few say little about their own."""
    count = len(measured) if entered is None else 0
    values = np.array([entered] if entered else measured or [mean for mean, _ in designs if mean is not None])
    mean, own_variance = mean_and_variance(values)
    mean = max(mean, _THINNEST_MEAN_MM)
    variances = [sd**2 for _, sd in designs if sd is not None]
    prior = mean_of(np.array(variances)) if variances else (ASSUMED_COVER_COV * mean) ** 2
    if count:
        variance = (count * own_variance + PRIOR_READINGS * prior) / (count - 1 + PRIOR_READINGS)
    else:
        variance = own_variance + prior
    assumed = not variances and count <= PRIOR_READINGS
    return Cover(mean, math.sqrt(variance), "measured" if count else "design", count, assumed)


def _unbiased(measured: list[float], designs: list[Design], _: float | None) -> Cover:
    """Liang, Zhao, Liao and Liang (2000): the linear unbiased estimate. One reading yields to the design cover."""
    if len(measured) >= 2:
        estimate = blue(measured)
        return Cover(estimate.mean, estimate.sd, "measured", estimate.n)
    if not (given := [(mean, sd) for mean, sd in designs if mean is not None]):
        return Cover(measured[0], ASSUMED_COVER_SD_MM, "measured", 1, sd_assumed=True)
    parts = [(mean, ASSUMED_COVER_SD_MM if sd is None else sd) for mean, sd in given]
    return Cover(*pooled(parts), "design", sd_assumed=any(sd is None for _, sd in given))


_POLICIES: dict[CoverPolicy, Callable[[list[float], list[Design], float | None], Cover]]
_POLICIES = {"sample": _sample, "shrunk": _shrunk, "unbiased": _unbiased}


def is_strength(value_mpa: float | None) -> TypeGuard[float]:
    """Under 1 MPa a figure stands for no test, not for concrete."""
    return value_mpa is not None and value_mpa >= 1


def strength_of(cores: Sequence[Core], members: Sequence[Member]) -> Estimate | None:
    """Cylinder strength in MPa: the cores', or else the members' design strength."""
    strengths = [core.strength_mpa for core in cores if is_strength(core.strength_mpa)]
    designs = [
        (one.design_strength_mpa, one.design_strength_sd_mpa) for one in members if is_strength(one.design_strength_mpa)
    ]
    return from_readings(strengths, ASSUMED_STRENGTH_COV) or from_design(designs, ASSUMED_STRENGTH_COV)
