"""Sampling a limit state that worsens with age: each draw has one age of failure, found by bisection."""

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


def sample_curve(
    problem: Problem,
    ages: Floats,
    design_points: Floats,
    checked: Indices,
    present: int | None,
    targets: Floats,
    samples: int,
    seed: int,
) -> SampledCurve:
    """Plain draws first; then twice as many in the tails, unless the plain ones settle all that is asked.

    `checked` indexes the ages whose β is wanted, and `present` the foremost. `design_points` are FORM's.
    """
    normals = halton_normals(problem.dimension, 3 * samples, seed)
    plain = normals[:, :samples]
    failed_at = _failure_indices(problem, plain, ages)
    curve = _weigh(failed_at, np.ones(samples), ages.size)
    common = -ndtri(min(_COMMON_COUNT / samples, 0.25))
    rare = np.abs(curve.beta) > common
    if not rare[checked].any() and not (rare.any() and (np.abs(targets) > common).any()):
        return curve

    (safe,) = np.nonzero(curve.beta > common)
    centres, sizes = _failure_centres(problem, ages, safe, present, generator(seed))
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
    tail = mixture.place(normals[:, samples:], counts)
    # Both sets count as one sample of their joint density, in which the plain draws have a ratio of 1.
    joint = replace(mixture, shares=counts / samples)
    weights = 1 / (1 + np.append(joint.total_ratio(plain), joint.total_ratio(tail)))
    tail_failed_at = _failure_indices(problem, tail, ages, matters=weights[samples:] > 1e-12)
    return _weigh(np.append(failed_at, tail_failed_at), weights, ages.size)


def _failure_indices(problem: Problem, u: Floats, ages: Floats, matters: np.ndarray | bool = True) -> Indices:
    """For each draw the first of `ages` at which it has failed, or their number if it never does."""
    if u.shape[1] > _DRAWS_AT_ONCE:
        each = np.broadcast_to(matters, u.shape[1])
        parts = (slice(start, start + _DRAWS_AT_ONCE) for start in range(0, u.shape[1], _DRAWS_AT_ONCE))
        return np.concatenate([_failure_indices(problem, u[:, part], ages, each[part]) for part in parts])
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


def _weigh(failed_at: Indices, weights: Floats, count: int) -> SampledCurve:
    def failed_and_not(values: Floats) -> tuple[Floats, Floats]:
        # Each tail is summed from its own end, so that neither is lost in rounding.
        by_age = np.bincount(failed_at, values, count + 1).astype(float)
        return np.cumsum(by_age)[:-1], np.cumsum(by_age[::-1])[-2::-1]

    weights = weights / weights.sum()
    pf, ps = failed_and_not(weights)
    pf_squares, ps_squares = failed_and_not(weights**2)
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
