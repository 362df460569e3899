"""The Bayesian model of a bridge's carbonation rates.

A reading's root rate, y = √(depth / √age), is normal about the mean of its place, that mean about the mean of
its kind of member, and that about the bridge's. The root keeps the long upper tail that cores show. A depth
too small to read says only that y lies below a limit.

For given scatters the means follow in closed form, with expectation propagation for the unreadable depths.
The three scatters are integrated by adaptive importance sampling.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, log_ndtr, logit, ndtr

from plugins.contract import MethodError
from plugins.shared.untreated import RESOLUTION_MM
from reliability.quasi_random import halton_normals
from reliability.variables import Floats

Index = NDArray[np.intp]

# Mean and sd of wide normal priors: on ln(scatter within a kind), on ln(scatter between kinds / that), and on
# the logit of the share of a kind's variance that stays with a place.
SCATTER_PRIOR = (math.log(0.4), 1.5)
KIND_RATIO_PRIOR = (math.log(0.6), 1.0)
# Nearly flat towards a share of 1, or repeated readings of a member would count for too much.
MEMBER_SHARE_PRIOR = (4.0, 4.0)
# Even odds: a label that comes again may be the same spot, or only the same number.
LABEL_SHARE_PRIOR = (0.0, 1.5)

_SEARCH_POINTS, _FINAL_POINTS = 64, 256
# Whether to straighten, and the most rounds. A search runs only if those before it do not settle.
_SEARCHES = ((False, 25), (True, 100), (False, 100))
_MANY_ROWS = 32
_LEAST_COVARIANCE = 1e-6 * np.eye(3)
_UNSETTLED = (
    "The forecast does not settle on these carbonation depths. "
    "Check them for slips, and give members that behave differently their own kinds."
)


@dataclass(frozen=True)
class Readings:
    """Sorted by kind, then place. Kinds and places are numbered from 0 without gaps.

    `treated` has the readings taken after works, by row. Each has the untreated depths for `depth_mm`, taken as at
    least the resolution, and for one step of the resolution more.
    """

    depth_mm: Floats
    age: Floats
    place: Index
    kind_of_place: Index
    places_are_members: bool
    treated: Mapping[int, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Posterior:
    """A weighted mixture, one column per set of scatters.

    In a column, the root rate of kind k has mean `offset[k] + pull[k] · μ` give or take `own_variance[k]`,
    where the bridge's μ is normal; new readings scatter about it by `scatter`.
    """

    weight: Floats
    scatter: Floats
    bridge_mean: Floats
    bridge_variance: Floats
    offset: Floats
    pull: Floats
    own_variance: Floats

    @property
    def kind_mean(self) -> Floats:
        return self.offset + self.pull * self.bridge_mean

    @property
    def kind_variance(self) -> Floats:
        return self.own_variance + self.pull**2 * self.bridge_variance


def root_rate(depth_mm: Floats, age: Floats) -> Floats:
    """√(depth / √age), in (mm/√yr)^½."""
    return np.sqrt(depth_mm / np.sqrt(age))


def learn(readings: Readings, prior_mean: float, prior_sd: float, seed: int) -> Posterior:
    """The posterior, from a normal prior on the bridge's mean root rate."""
    model = _Model(readings, prior_mean, prior_sd)
    share_prior = MEMBER_SHARE_PRIOR if readings.places_are_members else LABEL_SHARE_PRIOR
    means, sds = np.array([SCATTER_PRIOR, share_prior, KIND_RATIO_PRIOR]).T
    for straighten, rounds in _SEARCHES:
        if posterior := _search(model, means, sds, seed, straighten, rounds):
            return posterior
    raise MethodError(_UNSETTLED)


def _search(model: "_Model", means: Floats, sds: Floats, seed: int, straighten: bool, rounds: int) -> Posterior | None:
    """Moves the proposal until it fits the posterior; None if it does not."""
    centre, spread = means, np.diag(sds)
    count = _SEARCH_POINTS
    for _ in range(rounds):
        standard, log_proposal = _logistic_points(count, seed)
        drawn = centre[:, None] + spread @ standard
        points = _from_scatter_within_places(drawn) if straighten else drawn
        log_prior = -0.5 * np.add.reduce(((points - means[:, None]) / sds[:, None]) ** 2)
        posterior, log_weight = model.solve(points, log_prior - log_proposal)
        efficiency = _efficiency(posterior.weight)
        if efficiency > 0.3 and count == _FINAL_POINTS:
            return posterior
        if efficiency > 0.2:
            count = _FINAL_POINTS
        centre, spread = _next_proposal(drawn, log_weight, posterior.weight)
    return None


@lru_cache(maxsize=8)
def _logistic_points(count: int, seed: int) -> tuple[Floats, Floats]:
    """Points and their log density. Their tails are heavier than the posterior's, which keeps the weights bounded."""
    standard = logit(ndtr(halton_normals(3, _FINAL_POINTS, seed)[:, :count]))
    return 0.65 * standard, -(standard + 2 * np.logaddexp(0, -standard)).sum(axis=0)


def _from_scatter_within_places(drawn: Floats) -> Floats:
    """Takes the first row as ln(s √(1 − ρ)), and turns it into ln s. The Jacobian is 1, so the weights need no factor.

    Many readings at few places fix s √(1 − ρ) but not ρ. That is a thin curved ridge in ln s, and a straight one here.
    """
    return np.vstack([drawn[0] + 0.5 * np.logaddexp(0, drawn[1]), drawn[1:]])


def _normalised(log_weight: Floats) -> Floats:
    weight = np.exp(log_weight - log_weight.max())
    return weight / weight.sum()


def _efficiency(weight: Floats) -> float:
    return 1 / float(weight @ weight * weight.size)


def _next_proposal(points: Floats, log_weight: Floats, weight: Floats) -> tuple[Floats, Floats]:
    """The weighted mean and covariance, with weights flattened until enough points count."""
    while _efficiency(weight) < 0.15:
        log_weight = log_weight / 2
        weight = _normalised(log_weight)
    centre = points @ weight
    deviation = points - centre[:, None]
    covariance = (deviation * weight) @ deviation.T + _LEAST_COVARIANCE
    return centre, np.linalg.cholesky(covariance).astype(float, copy=False)


class _Model:
    """Normal factors are kept as exp(shift · m − precision · m² / 2), one column per set of scatters."""

    def __init__(self, readings: Readings, prior_mean: float, prior_sd: float) -> None:
        depth, age = readings.depth_mm, readings.age
        self.prior_mean, self.prior_variance = prior_mean, prior_sd**2
        self.kind_of_place = readings.kind_of_place
        self.place_starts = readings.place.searchsorted(np.arange(readings.place[-1] + 1))
        self.kind_starts = self.kind_of_place.searchsorted(np.arange(self.kind_of_place[-1] + 1))
        self.unread = np.flatnonzero(depth < RESOLUTION_MM)
        self.unread_place = readings.place[self.unread]
        self.read = np.flatnonzero(depth >= RESOLUTION_MM) if self.unread.size else slice(None)
        depth = np.maximum(depth, RESOLUTION_MM)
        self.value = root_rate(depth, age)[:, None]
        # Reading error keeps the scatter above 0 when all depths are equal.
        self.error_variance = (self.value * (RESOLUTION_MM / 2 / (depth + RESOLUTION_MM))[:, None]) ** 2
        for row, depths in readings.treated.items():
            value, next_value = root_rate(np.array(depths), age[row])
            # A depth just behind a new layer is one that a range of rates gives, so its error keeps a floor.
            self.value[row], self.error_variance[row] = value, max(next_value - value, 0.005 * value) ** 2

    def solve(self, points: Floats, log_weight: Floats) -> tuple[Posterior, Floats]:
        """The posterior at each set of scatters, and `log_weight` with the evidence added."""
        scatter = np.exp(points[0].clip(-9, 5))
        squared = scatter**2
        place_variance = expit(points[1]) * squared
        kind_variance = squared * np.exp(2 * points[2].clip(-9, 7))
        noise = squared - place_variance + self.error_variance
        precision = 1 / noise
        shift = self.value * precision
        log_weight = log_weight - 0.5 * (_sum_of_logs(noise[self.read]) + self.value[self.read, 0] @ shift[self.read])
        if self.unread.size:
            limit, limit_noise, pace = self.value[self.unread], noise[self.unread], _Pace(scatter.size)
            # Unread depths start as weak readings a little below their limit.
            precision[self.unread] = 0.5 / (limit_noise + place_variance)
            shift[self.unread] = precision[self.unread] * (limit - scatter)

        for _ in range(500):
            places = _Level(precision, shift, self.place_starts, place_variance)
            kinds = _Level(places.precision, places.shift, self.kind_starts, kind_variance)
            variance = 1 / (1 / self.prior_variance + kinds.precision.sum(axis=0))
            mean = variance * (self.prior_mean / self.prior_variance + kinds.shift.sum(axis=0))
            total = log_weight + places.log_factor + kinds.log_factor
            total += 0.5 * (np.log(variance) + mean**2 / variance)
            if not self.unread.size:
                break
            kind_moments = kinds.moments(slice(None), mean, variance)
            parents = self.kind_of_place[self.unread_place]
            moments = places.moments(self.unread_place, *(moment[parents] for moment in kind_moments))
            old = precision[self.unread], shift[self.unread]
            new_precision, new_shift, log_scale = _match_limit(*moments, *old, limit, limit_noise)
            total += log_scale.sum(axis=0)
            step = pace.after(*moments)
            # Every column must roughly settle, or its weight could be too low by mistake.
            if pace.remaining.max() < 0.2 and pace.remaining @ _normalised(total) < 0.02:
                break
            precision[self.unread] += step * (new_precision - old[0])
            shift[self.unread] += step * (new_shift - old[1])
        else:
            raise MethodError(_UNSETTLED)

        own_variance = kind_variance * kinds.pull
        weight = _normalised(total)
        return Posterior(weight, scatter, mean, variance, kinds.offset, kinds.pull, own_variance), total


def _sum_of_logs(rows: Floats) -> Floats:
    """A logarithm costs ten products, and a product of eight variances stays well within range."""
    if len(rows) < _MANY_ROWS:
        return np.log(rows).sum(axis=0)
    whole = len(rows) // 8 * 8
    products = rows[:whole].reshape(8, -1, rows.shape[1]).prod(axis=0)
    return np.log(products).sum(axis=0) + np.log(rows[whole:]).sum(axis=0)


def _group_sums(rows: Floats, starts: Index) -> Floats:
    """`reduceat` goes column by column, which is slow for long groups."""
    if len(rows) < _MANY_ROWS * starts.size:
        return np.add.reduceat(rows, starts)
    return np.array([group.sum(axis=0) for group in np.split(rows, starts[1:])])


class _Level:
    """Groups of factors, each group's own mean integrated out to leave a factor on its parent's mean."""

    def __init__(self, precision: Floats, shift: Floats, starts: Index, variance: Floats) -> None:
        if starts.size < len(precision):
            precision, shift = _group_sums(precision, starts), _group_sums(shift, starts)
        self.variance = variance
        self.pull = 1 / (1 + variance * precision)
        self.precision, self.shift = precision * self.pull, shift * self.pull
        self.offset = variance * self.shift
        self.log_factor = 0.5 * (np.log(self.pull) + self.offset * shift).sum(axis=0)

    def moments(self, rows: Index | slice, parent_mean: Floats, parent_variance: Floats) -> tuple[Floats, Floats]:
        pull = self.pull[rows]
        return self.offset[rows] + pull * parent_mean, pull * (self.variance + pull * parent_variance)


class _Pace:
    """How much of an update to take. Many unread depths, updated at once, overshoot together."""

    def __init__(self, columns: int) -> None:
        self.step = np.full(columns, 0.7)
        self.remaining = np.full(columns, np.inf)
        self.mean: Floats | None = None
        self.direction = np.zeros(columns)

    def after(self, mean: Floats, variance: Floats) -> Floats:
        """The next step: halved in the columns whose means have turned back."""
        if self.mean is not None:
            change = (mean - self.mean) / np.sqrt(variance)
            self.remaining = np.abs(change).max(axis=0) / self.step
            direction = change.sum(axis=0)
            turned = direction * self.direction < 0
            self.step = np.clip(self.step * np.where(turned, 0.5, 1.1), 1e-3, 0.7)
            self.direction = direction
        self.mean = mean
        return self.step


def _match_limit(
    mean: Floats, variance: Floats, precision: Floats, shift: Floats, limit: Floats, noise: Floats
) -> tuple[Floats, Floats, Floats]:
    """One step of expectation propagation for "y < limit": the new factors, and the old ones' log scale."""
    other_variance = 1 / np.maximum(1 / variance - precision, 1e-12)
    other_mean = other_variance * (mean / variance - shift)
    total_variance = other_variance + noise
    sd = np.sqrt(total_variance)
    z = (limit - other_mean) / sd
    log_probability = log_ndtr(z)
    hazard = np.exp(np.minimum(-0.5 * z * z - log_probability, 50)) / math.sqrt(2 * math.pi)
    curvature = np.clip(hazard * (z + hazard), 0, 1)
    matched_mean = other_mean - other_variance * hazard / sd
    new_precision = curvature / (noise + other_variance * (1 - curvature))
    new_shift = matched_mean * new_precision - hazard / sd
    log_scale = log_probability + 0.5 * (
        np.log(other_variance / variance) + other_mean**2 / other_variance - mean**2 / variance
    )
    return new_precision, new_shift, log_scale
