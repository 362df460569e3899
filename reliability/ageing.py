"""Sampling a limit state that worsens with age: each draw has one age of failure, given or found by bisection."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from reliability.errors import LimitStateError
from reliability.exploration import scatter, settle
from reliability.mixture import Mixture, cluster
from reliability.problem import Indices, Problem
from reliability.quasi_random import halton_normals
from reliability.sampling import NAN_MESSAGE, beta_error, generator
from reliability.variables import Floats

FailureAge = Callable[..., Floats]

AGE = "age"
# Farther out, the search may miss a failure region, so sampling gives no figure.
FARTHEST_BETA = 8.0

_NEGLIGIBLE_BETA = 6.0
_COMMON_COUNT = 150
_LEAST_EFFECTIVE_COUNT = 20
_WALKERS = 384
_CENTRES = 16
_DESIGN_POINTS = 6
# Longer arrays no longer fit the processor's cache.
_DRAWS_AT_ONCE = 8192


@dataclass(frozen=True)
class SampledCurve:
    """β never rises with age, and is infinite where no draw, or every draw, has failed.

    `error` is its standard error, and NaN where too few draws count for a figure.
    """

    beta: Floats
    error: Floats

    @cached_property
    def rough(self) -> NDArray[np.bool_]:
        """Where failure is rare but not negligible, and too few draws count."""
        return np.isnan(self.error) & (self.beta > 0) & (self.beta < _NEGLIGIBLE_BETA)


class Draws:
    """Evenly spread draws of one problem. Where `failure_age` is known, the plain ones serve every later curve."""

    def __init__(self, problem: Problem, failure_age: FailureAge | None, samples: int, seed: int) -> None:
        self.problem, self.failure_age, self.samples, self.seed = problem, failure_age, samples, seed
        normals = halton_normals(problem.dimension, 3 * samples, seed)
        self.plain, self.spare = normals[:, :samples], normals[:, samples:]
        self._sorted_ages: Floats | None = None
        self._indices: tuple[Floats, Indices] | None = None

    def failure_indices(self, u: Floats, ages: Floats, matters: np.ndarray | bool = True) -> Indices:
        """For each point the first of `ages` at which it has failed, or their number if it never does."""
        if self.failure_age is None:
            return _bisect(self.problem, u, ages, matters)
        return ages.searchsorted(self._ages_of(self.failure_age, u, matters), side="right")

    def plain_counts(self, ages: Floats) -> Indices:
        """How many of the plain draws have each failure index."""
        if self.failure_age is None:
            return np.bincount(self.plain_indices(ages), minlength=ages.size + 1)
        if self._sorted_ages is None:
            self._sorted_ages = np.sort(self._ages_of(self.failure_age, self.plain))
        failed = np.concatenate([[0], self._sorted_ages.searchsorted(ages), [self.samples]])
        return failed[1:] - failed[:-1]

    def plain_indices(self, ages: Floats) -> Indices:
        """The tails ask for these again, so the last are kept."""
        if (last := self._indices) is None or last[0] is not ages:
            self._indices = last = ages, self.failure_indices(self.plain, ages)
        return last[1]

    def _ages_of(self, failure_age: FailureAge, u: Floats, matters: np.ndarray | bool = True) -> Floats:
        others = {name: value for name, value in self.problem.constants.items() if name != AGE}
        with np.errstate(all="ignore"):
            ages = failure_age(**self.problem.values(u), **others)
        if np.count_nonzero(np.isnan(ages) & matters):
            raise LimitStateError(NAN_MESSAGE)
        return np.broadcast_to(ages, u.shape[1])


def sample_curve(
    draws: Draws, ages: Floats, design_points: Floats, checked: Indices, present: int | None, targets: Floats
) -> SampledCurve:
    """Plain draws first; then twice as many in the tails, unless the plain ones settle all that is asked.

    `checked` indexes the ages whose β is wanted, and `present` the foremost. `design_points` are FORM's.
    """
    problem, samples = draws.problem, draws.samples
    shares = draws.plain_counts(ages) / samples
    curve = _curve(shares, shares / samples)
    common = -ndtri(min(_COMMON_COUNT / samples, 0.25))
    rare = np.abs(curve.beta) > common
    if not (np.count_nonzero(rare[checked]) or (np.count_nonzero(np.abs(targets) > common) and rare.any())):
        return curve

    (safe,) = np.nonzero(curve.beta > common)
    centres, sizes = _failure_centres(problem, ages, safe, present, generator(draws.seed))
    (guided,) = np.nonzero(rare & (np.linalg.norm(design_points, axis=0) < FARTHEST_BETA))
    if guided.size:
        picks = guided[np.linspace(0, guided.size - 1, _DESIGN_POINTS).astype(np.intp)]
        picks = np.append(picks, guided[guided == present].repeat(2))
        picks, repeats = np.unique(picks, return_counts=True)
        centres = np.hstack([centres, design_points[:, picks]])
        sizes = np.append(sizes, repeats * _WALKERS / (3 * _DESIGN_POINTS))
    if not sizes.size:
        return curve

    mixture = Mixture.around(centres, sizes)
    counts = np.diff(np.round(np.cumsum(mixture.shares) * 2 * samples), prepend=0).astype(np.intp)
    tail = mixture.place(draws.spare, counts)
    # Both sets count as one sample of their joint density, in which the plain draws have a ratio of 1.
    joint = replace(mixture, shares=counts / samples)
    weights = 1 / (1 + np.append(joint.total_ratio(draws.plain), joint.total_ratio(tail)))
    tail_failed_at = draws.failure_indices(tail, ages, matters=weights[samples:] > 1e-12)
    failed_at = np.append(draws.plain_indices(ages), tail_failed_at)
    weights /= weights.sum()
    return _curve(*(np.bincount(failed_at, one, ages.size + 1).astype(float) for one in (weights, weights**2)))


def _bisect(problem: Problem, u: Floats, ages: Floats, matters: np.ndarray | bool) -> Indices:
    if u.shape[1] > _DRAWS_AT_ONCE:
        each = np.broadcast_to(matters, u.shape[1])
        parts = (slice(start, start + _DRAWS_AT_ONCE) for start in range(0, u.shape[1], _DRAWS_AT_ONCE))
        return np.concatenate([_bisect(problem, u[:, part], ages, each[part]) for part in parts])
    values = problem.values(u)

    def survives(age: Floats) -> np.ndarray:
        margins = problem.with_constant(AGE, age).margin_at(values)
        if (np.isnan(margins) & matters).any():
            raise LimitStateError(NAN_MESSAGE)
        return margins >= 0

    strides = 2 ** np.arange((ages.size - 1).bit_length())[::-1]
    last_safe = np.zeros(u.shape[1], dtype=np.intp)
    for stride in strides:
        last_safe += stride * survives(ages.take(last_safe + stride, mode="clip"))
    return np.minimum(last_safe + 1, ages.size) * survives(ages[0])


def _curve(weights: Floats, squares: Floats) -> SampledCurve:
    """From the sums of the draws' weights, and of their squares, by failure index."""

    def failed_and_not(by_age: Floats) -> tuple[Floats, Floats]:
        # Each tail is summed from its own end, so that neither is lost in rounding.
        return by_age.cumsum()[:-1], by_age[::-1].cumsum()[-2::-1]

    pf, ps = failed_and_not(weights)
    pf_squares, ps_squares = failed_and_not(squares)
    with np.errstate(all="ignore"):
        beta = np.where(pf < ps, -ndtri(pf), ndtri(ps)) + 0.0
        error = beta_error(np.sqrt(ps**2 * pf_squares + pf**2 * ps_squares), beta)
        effective = np.minimum(pf**2 / pf_squares, ps**2 / ps_squares)
    sound = (effective >= _LEAST_EFFECTIVE_COUNT) & (np.abs(beta) < FARTHEST_BETA)
    return SampledCurve(beta, np.where(sound, error, np.nan))


def _failure_centres(
    problem: Problem, ages: Floats, safe: Indices, present: int | None, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Where failures lie at the ages indexed by `safe`. A third of the search is on the present."""
    nothing = np.empty((problem.dimension, 0)), np.empty(0)
    if not safe.size:
        return nothing
    u = scatter(problem.dimension, 10 * _WALKERS, rng)
    own = rng.choice(safe, u.shape[1])
    if present is not None and present in safe:
        own[::3] = present
    (failed,) = np.nonzero(problem.with_constant(AGE, ages[own]).margin(u) < 0)
    if not failed.size:
        return nothing
    walkers = failed[:_WALKERS]
    margin = problem.with_constant(AGE, ages[own[walkers]]).margin
    return cluster(settle(margin, u[:, walkers], 24, rng), _CENTRES)
