"""The probability that the chloride content at a member's bars is critical, at any age.

Each core stands for an equal share of the member. Given the ageing exponent, the critical content and the
surface content, onset is "ln L − ln cover is large enough", and both are normal. So only those three are
sampled, and the rest is exact.

Diffusion stretches a profile without changing its shape. So one that gives no D is projected too: the depth at
which its readings are critical grows as L does.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple, Self

import numpy as np

from plugins.shared.chloride import age_series
from plugins.shared.chloride.equations import (
    CRITICAL_CONTENT_RANGE,
    log_critical_depth_ratio,
    log_length_growth,
)
from plugins.shared.chloride.fit import Fit
from plugins.shared.chloride.members import OUTLINE_DEPTHS_MM, FittedCore, MemberProfiles, Outline
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.evidence import Cover
from plugins.shared.memo import kept
from plugins.shared.normal_table import normal_chances
from plugins.vocabulary import CementType
from reliability.quasi_random import halton_normals
from reliability.variables import Beta, Floats

_POINTS = 2048
_LEAST_POINTS_PER_CORE = 128
# Arrays of this size stay in the processor's cache.
_POINTS_AT_ONCE = 12288
# With less scatter than this, a series in age seldom converges, and is not tried.
_SMOOTH_SD = 0.25
_LEAST_COVER_BEYOND_CONVECTION_MM = 0.5
_RANKS, _RANK_CHANCES = np.linspace(0, _POINTS - 1, 65).round().astype(int), np.linspace(0, 1, 65)
_CRITICAL, _SURFACE, _AGEING = range(3)


@lru_cache(maxsize=16)
def _beta_points(row: int, seed: int, mean: float, sd: float, low: float = 0, high: float = 1) -> Floats:
    if sd < 1e-6:
        return np.full(_POINTS, mean)
    return Beta(mean, sd, low, high).from_standard(halton_normals(3, _POINTS, seed)[row])


def _critical_points(parameters: ChlorideLifeParameters) -> Floats:
    mean, sd = parameters.critical_content_pct_cement, parameters.critical_content_sd_pct_cement
    return _beta_points(_CRITICAL, parameters.seed, mean, sd, *CRITICAL_CONTENT_RANGE)


def chance_critical(content: float | None, parameters: ChlorideLifeParameters) -> float:
    """The probability that a measured content is above the critical one."""
    return 0.0 if content is None else np.count_nonzero(_critical_points(parameters) < content) / _POINTS


def chances_critical(contents: Floats, parameters: ChlorideLifeParameters) -> Floats:
    """The same for many contents, and smooth."""
    mean, sd = parameters.critical_content_pct_cement, parameters.critical_content_sd_pct_cement
    return np.interp(contents, _critical_ranks(parameters.seed, mean, sd), _RANK_CHANCES)


@lru_cache(maxsize=16)
def _critical_ranks(seed: int, mean: float, sd: float) -> Floats:
    return np.sort(_beta_points(_CRITICAL, seed, mean, sd, *CRITICAL_CONTENT_RANGE))[_RANKS]


class Cored(NamedTuple):
    """All that a member's untreated course depends on. What follows from it is kept for the next repair compared."""

    cores: tuple[FittedCore, ...]
    age: int
    cement_type: CementType
    cover: Cover
    parameters: ChlorideLifeParameters

    @classmethod
    def of(cls, member: MemberProfiles, cover: Cover, parameters: ChlorideLifeParameters) -> Self:
        return cls(member.cores, member.age, member.cement_type, cover, parameters)

    @property
    def ageing_points(self) -> Floats:
        return _beta_points(_AGEING, self.parameters.seed, *self.parameters.ageing(self.cement_type))


def cover_beyond(cover: Cover, convection_mm: float) -> Cover:
    return replace(cover, mean=max(cover.mean - convection_mm, _LEAST_COVER_BEYOND_CONVECTION_MM))


class Scatter(NamedTuple):
    """Of ln L and ln(C_s − C₀) at a spot. ln L moves by `coupling` for each sd of the surface content."""

    length_variance: float
    surface_variance: float
    coupling: float

    @classmethod
    def of(cls, fit: Fit, cores: int, parameters: ChlorideLifeParameters) -> Self:
        # n cores show (n − 1)/n of a member's variance, and a new spot has (n + 1)/n: 2/n of it is missing.
        missing = 2 / cores
        length = fit.covariance[0, 0] + missing * math.log1p(parameters.diffusion_cov**2) / 4
        surface = fit.covariance[1, 1] + missing * math.log1p(parameters.surface_content_cov**2)
        return cls(length, surface, fit.covariance[0, 1] / math.sqrt(surface) if surface else 0.0)

    def surface(self, fit: Fit, normal: Floats) -> Floats:
        return fit.initial + (fit.surface - fit.initial) * np.exp(math.sqrt(self.surface_variance) * normal)


@dataclass(frozen=True)
class _CoreModel:
    """Onset has the probability mean(Φ((margin + growth) / sd))."""

    margin: Floats
    sd: float
    ageing_exponent: Floats
    inspection_age: float

    def chances(self, ages: Floats) -> Floats:
        if self._series is None:
            return self._summed(ages)
        found, outside = self._series(ages), (ages < age_series.FIRST_AGE) | (ages > age_series.LAST_AGE)
        found[outside] = self._summed(ages[outside])
        return found

    @cached_property
    def _series(self) -> age_series.AgeSeries | None:
        return age_series.AgeSeries.of(self._summed) if self.sd >= _SMOOTH_SD else None

    def _summed(self, ages: Floats) -> Floats:
        found, at_once = np.empty(ages.size), _POINTS_AT_ONCE // self.margin.size
        for start in range(0, ages.size, at_once):
            scores = log_length_growth(ages[start : start + at_once, None], self.inspection_age, self.ageing_exponent)
            scores += self.margin
            scores *= 1 / self.sd
            found[start : start + at_once] = normal_chances(scores).sum(axis=1)
        return found / self.margin.size


class Projection:
    """Call it with ages for the probabilities."""

    def __init__(self, cored: Cored) -> None:
        cores, self.inspection_age, self._cored = cored.cores, cored.age, cored
        self.fitted = np.array([core.fit is not None for core in cores])
        self.partial = np.array([bool(core.outline and not core.outline.whole) for core in cores])
        self.measured = np.array([chance_critical(core.evidence_at_bars, cored.parameters) for core in cores])
        self._all_fitted, self._some_partial = self.fitted.all(), self.partial.any() and not self.partial.all()
        self._known: dict[float, list[float]] = {}

    @cached_property
    def _models(self) -> list[_CoreModel]:
        cored, models = self._cored, []
        count = max(_POINTS >> (len(cored.cores) - 1).bit_length(), _LEAST_POINTS_PER_CORE)
        for position, core in enumerate(cored.cores):
            start = position * count % _POINTS
            if core.fit:
                models.append(_core_model(core.fit, cored, slice(start, start + count)))
            elif core.outline:
                models.append(_outline_model(core.outline, cored, slice(start, start + count)))
        return models

    def __call__(self, ages: Floats) -> Floats:
        """A refused profile cannot date the past, so until the inspection it is no worse than the fitted ones."""
        by_core = self._by_core(ages)
        if self._all_fitted:
            return by_core.sum(axis=0) / len(by_core)
        past = ages < self.inspection_age
        fitted = by_core[self.fitted].mean(axis=0) if self.fitted.any() else 0.0
        return np.where(np.outer(~self.fitted, past), np.minimum(by_core, fitted), by_core).mean(axis=0)

    def earliest(self, ages: Floats) -> Floats:
        """With the refused profiles traced back in time too, for a safety check must not start corrosion late."""
        return self._by_core(ages).mean(axis=0)

    def _by_core(self, ages: Floats) -> Floats:
        known, asked = self._known, ages.tolist()
        if new := [age for age in asked if age not in known]:
            chances = np.array([model.chances(np.array(new)) for model in self._models])
            known.update(zip(new, chances.T.tolist(), strict=True))
        by_core = np.array([known[age] for age in asked]).reshape(ages.size, self.fitted.size).T
        return self.floored(by_core, self.measured[:, None] * (ages >= self.inspection_age))

    def floored(self, by_core: Floats, measured: Floats) -> Floats:
        """Part of a profile is no better than an average one. No core is better than its own reading at the bars."""
        if self._some_partial:
            by_core[self.partial] = np.maximum(by_core[self.partial], by_core[~self.partial].mean(axis=0))
        return np.maximum(by_core, measured)


@kept(64)
def projection_of(cored: Cored) -> Projection:
    return Projection(cored)


def _core_model(fit: Fit, cored: Cored, share: slice) -> _CoreModel:
    cover, parameters = cover_beyond(cored.cover, fit.convection_mm), cored.parameters
    scatter = Scatter.of(fit, len(cored.cores), parameters)
    normal = halton_normals(3, _POINTS, parameters.seed)[_SURFACE, share]
    surface, coupling = scatter.surface(fit, normal), scatter.coupling
    margin = math.log(fit.length_mm) + coupling * normal - cover.log_mean
    margin += log_critical_depth_ratio(_critical_points(parameters)[share], surface, fit.initial)
    variance = scatter.length_variance - coupling**2 + cover.log_sd**2 * (1 + cover.mean_variance_share)
    return _CoreModel(margin, math.sqrt(max(variance, 1e-12)), cored.ageing_points[share], cored.age)


def _outline_model(outline: Outline, cored: Cored, share: slice) -> _CoreModel:
    missing, cover, parameters = 2 / len(cored.cores), cored.cover, cored.parameters
    normal = halton_normals(3, _POINTS, parameters.seed)[_SURFACE, share]
    saltier = np.exp(math.sqrt(missing * math.log1p(parameters.surface_content_cov**2)) * normal)
    reached = np.searchsorted(-outline.content, -_critical_points(parameters)[share] / saltier, side="right")
    log_depth = np.append(-np.inf, np.log(OUTLINE_DEPTHS_MM))[reached]
    variance = missing * math.log1p(parameters.diffusion_cov**2) / 4 + cover.log_sd**2 * (1 + cover.mean_variance_share)
    return _CoreModel(
        log_depth - cover.log_mean, math.sqrt(max(variance, 1e-12)), cored.ageing_points[share], cored.age
    )
