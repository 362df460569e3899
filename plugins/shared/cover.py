"""The cover of a member, or of a kind of member, from cores, design data or the parameters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plugins import Caution, Input, Member, assumed_input
from plugins.shared.estimates import ASSUMED_COVER_COV
from plugins.shared.parameters import CoverParameters
from plugins.vocabulary import Origin

# The design or assumed scatter counts as this many readings, since a few covers say little about their own.
PRIOR_READINGS = 2
_THINNEST_MEAN_MM = 0.5


@dataclass(frozen=True)
class Cover:
    """A lognormal cover. `readings` is the number of measured covers behind it."""

    mean_mm: float
    sd_mm: float
    readings: int
    origin: Origin
    scatter_assumed: bool

    @property
    def log_sd(self) -> float:
        return math.sqrt(math.log1p((self.sd_mm / self.mean_mm) ** 2))

    @property
    def log_mean(self) -> float:
        return math.log(self.mean_mm) - self.log_sd**2 / 2

    @property
    def mean_variance_share(self) -> float:
        """The variance of the mean, as a share of the variance from place to place."""
        return 1 / self.readings if self.readings else 0.0

    def as_input(self, subject: str) -> Input:
        note = f"scatter rests mostly on an assumed {ASSUMED_COVER_COV:.0%}" if self.scatter_assumed else ""
        return Input(
            name="Cover",
            value=round(self.mean_mm, 1),
            sd=round(self.sd_mm, 1),
            unit="mm",
            origin=self.origin,
            subject=subject,
            note=note,
        )


def estimate_cover(
    measured_mm: Sequence[float], members: Sequence[Member], parameters: CoverParameters
) -> Cover | None:
    """The entered cover, else the measured one, else that of the design; None when there is none."""
    designed = [member.design_cover_mm for member in members if member.design_cover_mm is not None]
    origin: Origin
    if parameters.cover_mm is not None:
        values, origin = np.array([parameters.cover_mm]), "entered"
    elif measured_mm:
        values, origin = np.array(measured_mm), "measured"
    elif designed:
        values, origin = np.array(designed), "design"
    else:
        return None
    mean = max(float(values.mean()), _THINNEST_MEAN_MM)
    readings = values.size if origin == "measured" else 0
    if parameters.cover_sd_mm is not None:
        return Cover(mean, parameters.cover_sd_mm, readings, origin, scatter_assumed=False)
    design_variances = [one.design_cover_sd_mm**2 for one in members if one.design_cover_sd_mm is not None]
    prior = float(np.mean(design_variances)) if design_variances else (ASSUMED_COVER_COV * mean) ** 2
    if readings:
        variance = (readings * values.var() + PRIOR_READINGS * prior) / (readings - 1 + PRIOR_READINGS)
    else:
        variance = values.var() + prior
    assumed = not design_variances and readings <= PRIOR_READINGS
    return Cover(mean, math.sqrt(variance), readings, origin, assumed)


def assumed_scatter_warnings(covers: Sequence[tuple[str, Cover]]) -> list[Caution]:
    """One warning for all the subjects whose cover scatter is mostly assumed."""
    subjects = [subject for subject, cover in covers if cover.scatter_assumed]
    message = (
        f"With so few measured covers, their scatter is largely an assumed {ASSUMED_COVER_COV:.0%} "
        "of the mean. Survey the cover, or record its design scatter: $names."
    )
    return assumed_input.about(subjects, message)
