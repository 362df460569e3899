"""Least-squares fit of a profile that was taken after works, whose shape is no longer an error function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy  # It loads its larger parts on first use.
from scipy.special import stdtrit

from plugins.shared.chloride.fit import (
    HIGH_BACKGROUND_SHARE,
    MAX_INTERVAL_RATIO,
    MAX_SURFACE_RATIO,
    Fit,
    linearised_uncertainty,
)
from plugins.shared.chloride.profile import MIN_DEPTHS, Cause, Profile
from plugins.shared.memo import kept
from plugins.shared.repairs.chloride import Shares, slice_shares
from plugins.shared.repairs.diffusion import LENGTHS_MM
from plugins.shared.repairs.effects import Effect, Extraction, Renewal, Replacement, in_order
from reliability.variables import Floats

_LOG_LENGTHS = np.linspace(0, math.log(LENGTHS_MM[-1]), 33)
_FINE_LOG_LENGTHS = np.linspace(0, _LOG_LENGTHS[-1], 32 * 18 + 1)
_TINY = 1e-12


@dataclass(frozen=True)
class Past:
    """What the concrete of a core had been through by the `age` at which it was taken."""

    age: int
    effects: tuple[Effect, ...]
    ageing_exponent: float

    @property
    def concrete_age(self) -> float:
        return concrete_age(self.effects, self.age)

    def shares(self, top_mm: Floats, bottom_mm: Floats, length_mm: Floats | float, convection_mm: float) -> Shares:
        return slice_shares(
            np.maximum(top_mm - convection_mm, 0.0),
            np.maximum(bottom_mm - convection_mm, 0.0),
            self.age,
            beyond_convection(self.effects, convection_mm),
            length_mm=length_mm,
            reference_age=self.age,
            ageing_exponent=self.ageing_exponent,
        )


@dataclass(frozen=True, kw_only=True)
class FitThroughWorks(Fit):
    """`length_mm` and `surface` are those that this concrete would show, untreated, at the age of the core."""

    past: Past
    fitted: Profile

    def content(self, depth_mm: Floats) -> Floats:
        """Between the fitted means of the slices."""
        return self.fitted.interpolated(depth_mm)


def concrete_age(effects: Sequence[Effect], age: float) -> float:
    """How long the outermost concrete has been in place."""
    return age - max((one.age for one in effects if isinstance(one, Renewal | Replacement)), default=0.0)


def beyond_convection(effects: Sequence[Effect], convection_mm: float) -> list[Effect]:
    """The works with their depths taken from where diffusion starts."""
    moved = []
    for one in effects:
        if isinstance(one, Renewal | Extraction):
            least = -one.added_mm if isinstance(one, Renewal) else 0.0
            one = replace(one, depth_mm=max(one.depth_mm - convection_mm, least, 0.0))
        moved.append(one)
    return in_order(moved)


def fit_through_works(
    profiles: Sequence[Profile], past: Past, surface_zone_mm: float, initial: float | None, convection_mm: float
) -> list[tuple[FitThroughWorks, Cause | None]]:
    """Each profile's best curve, and why it determines no D, if it does not. All slices are solved together."""
    slices = [list(zip(one.top_mm.tolist(), one.bottom_mm.tolist(), strict=True)) for one in profiles]
    places = {limits: place for place, limits in enumerate(sorted(set().union(*slices)))}
    fine, found = _fine_shares(tuple(places), past, convection_mm), []
    for profile, own in zip(profiles, slices, strict=True):
        outer = int(np.searchsorted(profile.depth_mm, max(surface_zone_mm, convection_mm)))
        first = min(outer, len(own) - 1)
        shares = Shares(*fine[:, [places[one] for one in own[first:]]])
        fit, cause = _fit(profile.beyond(first), shares, initial, past)
        found.append((replace(fit, first_used=first, convection_mm=convection_mm), cause))
    return found


# Members that had the same works are mostly sliced alike, too.
@kept(16)
def _fine_shares(slices: tuple[tuple[float, float], ...], past: Past, convection_mm: float) -> Floats:
    """[source, slice, length]."""
    top, bottom = np.array(slices).T
    coarse = np.array(past.shares(top, bottom, np.exp(_LOG_LENGTHS)[:, None], convection_mm))
    return np.maximum(coarse.swapaxes(1, 2) @ _spline().T, 0.0)


@cache
def _spline() -> Floats:
    return scipy.interpolate.CubicSpline(_LOG_LENGTHS, np.eye(_LOG_LENGTHS.size))(_FINE_LOG_LENGTHS)


def _fit(profile: Profile, shares: Shares, initial: float | None, past: Past) -> tuple[FitThroughWorks, Cause | None]:
    """`shares` are by slice and length. As without works, C₀ is 0 unless the readings show it."""
    peak, depths = max(float(profile.content.max()), _TINY), len(set(profile.depth_mm))
    content = profile.content / peak
    best, rise, mix, squares = _search(shares, content, (initial or 0.0) / peak)
    fits_mix = False
    if initial is None and depths > MIN_DEPTHS:
        free, freedom = _search(shares, content, None), content.size - 3
        better = squares - free[3] > stdtrit(freedom, 0.975) ** 2 * free[3] / freedom
        if fits_mix := bool(better or free[2] <= HIGH_BACKGROUND_SHARE):
            best, rise, mix, squares = free
    at_best = Shares(*(one[:, best] for one in shares))
    fit = FitThroughWorks(
        length_mm=math.exp(_FINE_LOG_LENGTHS[best]),
        surface=(rise + mix) * peak,
        initial=mix * peak,
        covariance=np.zeros((2, 2)),
        interval_factor=1.0,
        r_squared=1 - squares / max(float(content.var() * content.size), _TINY),
        first_used=0,
        squares=squares * peak**2,
        peak_variance=0.0,
        freedom=0,
        past=past,
        fitted=replace(profile, content=peak * at_best.content(rise + mix, mix)),
    )
    if depths < MIN_DEPTHS:
        return fit, "too-few-points"
    if not 0 < best < _FINE_LOG_LENGTHS.size - 1:
        return fit, "undetermined"
    shorter, fitted, longer = Shares(*(one[:, best - 1 : best + 2] for one in shares)).content(rise + mix, mix).T
    columns = [(longer - shorter) / (2 * _FINE_LOG_LENGTHS[1]), rise * at_best.from_surface]
    columns += [at_best.content(1.0, 1.0)] * fits_mix
    if (found := linearised_uncertainty(columns, fitted, content)) is None:
        return fit, "undetermined"
    covariance, freedom, _, variance = found
    half_width = 2 * stdtrit(freedom, 0.95) * math.sqrt(covariance[0, 0])
    if 2 * half_width > math.log(MAX_INTERVAL_RATIO):
        return fit, "undetermined"
    factor, variance = math.exp(half_width), variance * peak**2
    return replace(fit, covariance=covariance, interval_factor=factor, peak_variance=variance, freedom=freedom), None


def _search(shares: Shares, content: Floats, initial: float | None) -> tuple[int, float, float, float]:
    """The best length's place, C_s − C₀, C₀ and the sum of squares. Neither content is below 0."""
    entered, level = shares.from_surface, shares.from_surface + shares.from_mix

    def dot(first: Floats, second: Floats) -> Floats:
        return np.einsum("sl,sl->l", first, second)

    size = dot(entered, entered) + _TINY
    mix = np.full(size.size, initial or 0.0)
    if initial is None:
        across = level - entered * (dot(entered, level) / size)
        alone = content @ level / (dot(level, level) + _TINY)
        mix = (content @ across / (dot(across, across) + _TINY)).clip(0.0, alone)
    rest = content[:, None] - mix * level
    rise = (dot(entered, rest) / size).clip(0.0, MAX_SURFACE_RATIO)
    rest -= rise * entered
    squares = dot(rest, rest)
    best = int(squares.argmin())
    return best, float(rise[best]), float(mix[best]), float(squares[best])
