"""Least-squares fit of one chloride profile, or the named reason why it does not determine D."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import erfc, stdtrit

from plugins.shared.chloride.equations import ingress_share
from plugins.shared.chloride.profile import (
    DEEPEST_PEAK_MM,
    FLAT_SHARE,
    MIN_DEPTHS,
    Cause,
    Profile,
    ProfileRefusedError,
    possible_starts,
)
from reliability.variables import Floats

MAX_INTERVAL_RATIO = 25.0
MAX_SURFACE_RATIO = 10.0
# One or two residuals can be small by chance, so this scatter at the peak counts as one more of them.
ASSUMED_SCATTER = 0.05
# A reading's variance grows with its level, from this share of the variance at the peak.
BACKGROUND_VARIANCE_SHARE = 0.05
# A fitted C₀ above this share of the peak must improve the fit by more than chance would.
HIGH_BACKGROUND_SHARE = 0.1


@dataclass(frozen=True)
class Fit:
    """`covariance` is that of ln L and ln(C_s − C₀), where L = √(D t).

    `squares` sums the squared residuals; `peak_variance` is that of a reading at the peak, from `freedom` degrees.
    The curve starts at the depth `convection_mm`, where the content is `surface`.
    """

    length_mm: float
    surface: float
    initial: float
    covariance: Floats
    interval_factor: float
    r_squared: float
    first_used: int
    squares: float
    peak_variance: float
    freedom: int
    convection_mm: float = 0.0

    def diffusion_mm2_yr(self, age: float) -> float:
        """The apparent coefficient: the average over the years of exposure."""
        return self.length_mm**2 / age

    def diffusion_interval(self, age: float) -> tuple[float, float]:
        """The 90% interval of D."""
        diffusion = self.diffusion_mm2_yr(age)
        return diffusion / self.interval_factor, diffusion * self.interval_factor

    def content(self, depth_mm: Floats) -> Floats:
        inside = np.maximum(depth_mm - self.convection_mm, 0.0)
        return self.initial + (self.surface - self.initial) * ingress_share(inside, inside, self.length_mm)


def fit_profile(profile: Profile, surface_zone_mm: float, initial: float | None = None) -> Fit:
    """Fit C = C₀ + (C_s − C₀) erfc(x / 2L), or raise ProfileRefusedError.

    A reading that is high by chance passes for the peak, and starting there makes D too low. So the readings
    outside the peak are left out only where they are lower than the scatter can explain.
    """
    peak, *outer = possible_starts(profile, surface_zone_mm)
    fit = _fit_from(profile, peak, initial)
    for start in outer:
        try:
            longer = _fit_from(profile, start, initial)
        except ProfileRefusedError:
            break
        added = (longer.squares - fit.squares) / (fit.first_used - start)
        if added > stdtrit(fit.freedom, 0.95) ** 2 * fit.peak_variance:
            break
        fit = longer
    return fit


def fit_beyond_convection(profile: Profile, surface_zone_mm: float, initial: float | None, convection_mm: float) -> Fit:
    """As `fit_profile`, with erfc((x − Δx) / 2L), on the readings centred at or beyond the convection depth Δx."""
    skipped = int(np.searchsorted(profile.depth_mm, convection_mm))
    inner = profile.beyond(skipped)
    shifted = Profile(np.maximum(inner.top_mm - convection_mm, 0.0), inner.bottom_mm - convection_mm, inner.content)
    fit = fit_profile(shifted, surface_zone_mm - convection_mm, initial)
    return replace(fit, first_used=fit.first_used + skipped, convection_mm=convection_mm)


def continued_content(profile: Profile, surface_zone_mm: float, depth_mm: Floats) -> Floats | None:
    """Rough contents below the deepest slice of a refused profile; None if it ends too near the surface.

    They follow the best curve from the peak, however uncertain, and are never above the deepest reading.
    """
    if profile.bottom_mm.max() < DEEPEST_PEAK_MM:
        return None
    inner = profile.beyond(min(int(np.searchsorted(profile.depth_mm, surface_zone_mm)), profile.content.size - 1))
    if len(set(inner.depth_mm)) < 2:
        return None
    falling = inner.beyond(int(inner.content.argmax()))
    if len(set(falling.depth_mm)) < 2:
        return np.full_like(depth_mm, inner.content[-1])
    length, amplitude, _ = _search(falling, 0.0, strict=False)
    return np.minimum(amplitude * erfc(depth_mm / (2 * length)), inner.content[-1])


def rough_fit(profile: Profile, surface_zone_mm: float, convection_mm: float) -> Fit:
    """The best curve through a refused profile, however uncertain. No reading counts as lower than a deeper one."""
    first = min(int(np.searchsorted(profile.depth_mm, max(surface_zone_mm, convection_mm))), profile.content.size - 1)
    top, bottom = (np.maximum(limit[first:] - convection_mm, 0.1) for limit in (profile.top_mm, profile.bottom_mm))
    content = np.maximum.accumulate(profile.content[first:][::-1])[::-1]
    length, surface = 20 * float(bottom.max()), float(content[0])
    if len(set(bottom)) > 1:
        length, surface, _ = _search(Profile(top, bottom, content), 0.0, strict=False)
    surface = min(surface, MAX_SURFACE_RATIO * float(content[0]))
    return Fit(length, surface, 0.0, np.zeros((2, 2)), 1.0, 0.0, first, 0.0, 0.0, 0, convection_mm)


def _fit_from(profile: Profile, start: int, initial: float | None) -> Fit:
    """Unless it is given, C₀ is fitted (never below 0), and is 0 where the readings cannot show it.

    In a profile that stops before it levels off, a high C₀ with a low D fits as well as the truth.
    """
    if initial is not None or len(set(profile.depth_mm[start:])) == MIN_DEPTHS:
        return _fit(profile, start, initial or 0.0)
    try:
        free = _fit(profile, start, None)
    except ProfileRefusedError as error:
        if error.cause != "undetermined":
            raise
        return _fit(profile, start, 0.0)
    if free.initial > HIGH_BACKGROUND_SHARE * profile.content[start:].max():
        with suppress(ProfileRefusedError):
            plain, freedom = _fit(profile, start, 0.0), free.freedom - 1
            if plain.squares - free.squares <= stdtrit(freedom, 0.975) ** 2 * free.squares / freedom:
                return plain
    return free


def _fit(profile: Profile, first_used: int, initial: float | None) -> Fit:
    used = profile.beyond(first_used)
    peak = float(used.content.max())
    if initial is not None and initial >= FLAT_SHARE * peak:
        raise ProfileRefusedError("flat")
    scaled = Profile(used.top_mm, used.bottom_mm, used.content / peak)
    length, amplitude, background = _search(scaled, None if initial is None else initial / peak)
    if amplitude + background > MAX_SURFACE_RATIO:
        raise ProfileRefusedError(_why_undetermined(scaled))
    covariance, freedom, squares, variance = _uncertainty(scaled, length, amplitude, background, initial is None)
    half_width = 2 * stdtrit(freedom, 0.95) * math.sqrt(covariance[0, 0])
    if 2 * half_width > math.log(MAX_INTERVAL_RATIO):
        raise ProfileRefusedError(_why_undetermined(scaled))
    return Fit(
        length_mm=length,
        surface=(amplitude + background) * peak,
        initial=background * peak,
        covariance=covariance,
        interval_factor=math.exp(half_width),
        r_squared=1 - squares / float(scaled.content.var() * scaled.content.size),
        first_used=first_used,
        squares=squares * peak**2,
        peak_variance=variance * peak**2,
        freedom=freedom,
    )


def _search(profile: Profile, initial: float | None, *, strict: bool = True) -> tuple[float, float, float]:
    """L, C_s − C₀ and C₀. The last two enter linearly, so only L is searched, on ever finer grids.

    If `strict`, an L at either end of the search is refused.
    """
    deepest = float(profile.bottom_mm.max())
    low, high = math.log(deepest / 1000), math.log(deepest * 20)
    steps = np.linspace(0, 1, 65)
    for level in range(3):
        log_length = low + (high - low) * steps
        share = ingress_share(profile.top_mm, profile.bottom_mm, np.exp(log_length)[:, None])
        amplitude, background = _linear_part(share, profile.content, initial)
        squares = ((amplitude[:, None] * share + background[:, None] - profile.content) ** 2).sum(axis=1)
        best = int(squares.argmin())
        if strict and level == 0 and min(squares[0], squares[-1]) <= squares[best] + 1e-12:
            raise ProfileRefusedError(_why_undetermined(profile))
        low, high = log_length[max(best - 1, 0)], log_length[min(best + 1, steps.size - 1)]
    return math.exp(log_length[best]), float(amplitude[best]), float(background[best])


def _linear_part(share: Floats, content: Floats, initial: float | None) -> tuple[Floats, Floats]:
    """For each row of shares, the best C_s − C₀ and C₀, neither below 0."""
    tiny = 1e-100
    fixed = initial or 0.0
    amplitude = np.maximum(share @ (content - fixed), 0) / ((share**2).sum(axis=1) + tiny)
    if initial is not None:
        return amplitude, np.full_like(amplitude, fixed)
    mean_share = share.mean(axis=1)
    centred = share - mean_share[:, None]
    slope = np.maximum(centred @ content, 0) / ((centred**2).sum(axis=1) + tiny)
    intercept = content.mean() - slope * mean_share
    return np.where(intercept > 0, slope, amplitude), np.maximum(intercept, 0)


def _uncertainty(
    profile: Profile, length: float, amplitude: float, background: float, fits_background: bool
) -> tuple[Floats, int, float, float]:
    """The linearised (sandwich) covariance, its degrees of freedom, the sum of squares and a reading's variance."""
    step = 1e-4
    lengths = length * np.exp(step * np.array([[0], [-1], [1]]))
    excess, shorter, longer = amplitude * ingress_share(profile.top_mm, profile.bottom_mm, lengths)
    columns = [(longer - shorter) / (2 * step), excess] + [np.ones_like(excess)] * fits_background
    if (found := linearised_uncertainty(columns, excess + background, profile.content)) is None:
        raise ProfileRefusedError(_why_undetermined(profile))
    return found


def linearised_uncertainty(
    columns: list[Floats], fitted: Floats, content: Floats
) -> tuple[Floats, int, float, float] | None:
    """As `_uncertainty`, from the Jacobian's columns, for contents scaled to their peak. None if it is singular."""
    jacobian = np.column_stack(columns)
    left, singular, right = np.linalg.svd(jacobian, full_matrices=False)
    if singular[-1] <= 1e-7 * singular[0]:
        return None
    sensitivity = (right.T / singular) @ left.T
    squares = float(((fitted - content) ** 2).sum())
    relative_variance = fitted + BACKGROUND_VARIANCE_SHARE
    freedom = content.size - len(columns)
    variance = squares / float((1 - (left**2).sum(axis=1)) @ relative_variance)
    variance = (freedom * variance + ASSUMED_SCATTER**2) / (freedom + 1)
    covariance = (sensitivity * (variance * relative_variance)) @ sensitivity.T
    return covariance[:2, :2], freedom + 1, squares, variance


def _why_undetermined(profile: Profile) -> Cause:
    first, *deeper = profile.content
    background = min(deeper)
    return "too-steep" if max(deeper) - background < 0.1 * (first - background) else "undetermined"
