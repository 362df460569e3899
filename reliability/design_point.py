"""The search for the point of a limit state that is nearest the origin, for a whole batch at once.

It is the Rackwitz-Fiessler iteration. Working on u = Φ⁻¹(F(x)) is the same as replacing each variable by its
equivalent normal at the current point. Each round makes one call of the limit state: a problem whose trial
point is no better keeps its place and tries half the step in the next round, so none waits for another.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from reliability.problem import Indices, Problem
from reliability.variables import Floats

_LONGEST_STEP = 6.0
_SMALLEST_STEP_SHARE = 1e-4
_PENALTY = 10.0
_LOST_DISTANCE = 100.0


class Outcome(IntEnum):
    CONVERGED = 0
    OUT_OF_ITERATIONS = 1
    NOT_FINITE = 2
    FLAT = 3
    STALLED = 4
    FAR_SIDE = 5


@dataclass(frozen=True)
class DesignPoints:
    """The point is β × direction. Both are NaN unless the outcome is CONVERGED."""

    beta: Floats
    direction: Floats
    outcome: Indices
    iterations: Indices


def find_design_points(problem: Problem, max_iterations: int, tolerance: float) -> DesignPoints:
    size = problem.size
    found = DesignPoints(
        np.full(size, np.nan),
        np.full((problem.dimension, size), np.nan),
        np.full(size, Outcome.OUT_OF_ITERATIONS.value, dtype=np.intp),
        np.full(size, max_iterations, dtype=np.intp),
    )
    with np.errstate(all="ignore"):
        origin_margin, search = _start(problem)
        if not search.run(found, max_iterations, tolerance) and (again := _restart(search, origin_margin)):
            again.run(found, max_iterations, tolerance)
    # A point whose sign disagrees with g at the origin lies beyond a nearer boundary.
    far_side = (found.beta * origin_margin < 0) & (np.abs(found.beta) > tolerance)
    if np.count_nonzero(far_side):
        found.outcome[far_side] = Outcome.FAR_SIDE
        found.beta[far_side] = found.direction[:, far_side] = np.nan
    return found


def _start(problem: Problem) -> tuple[Floats, "_Search"]:
    u = np.zeros((problem.dimension, problem.size))
    origin_margin, gradient = problem.margin_and_gradient(u)
    margin = origin_margin
    if (flat := ~gradient.any(axis=0)).any():
        # A product of centred variables has no slope at the origin, but has one beside it.
        u[:, flat] = np.linspace(0.3, 0.6, problem.dimension)[:, None]
        margin, gradient = problem.margin_and_gradient(u)
    return origin_margin, _Search(problem, np.arange(problem.size), u, margin, gradient)


def _restart(search: "_Search", origin_margin: Floats) -> "_Search | None":
    """Some slopes lead down a valley where g nears 0 for ever. Start those again past the boundary, on an axis."""
    sign, dimension = origin_margin[search.index], len(search.u)
    lost = (search.margin * sign > 0) & (_dot(search.u, search.u) > _LOST_DISTANCE**2)
    if not lost.any():
        return None
    start, wanting = np.zeros_like(search.u), lost.copy()
    for radius in 2.0 ** np.arange(9):
        for point in radius * np.vstack([np.eye(dimension), -np.eye(dimension)])[:, :, None]:
            crossed = wanting & (search.problem.margin(np.broadcast_to(point, start.shape)) * sign < 0)
            start[:, crossed] = point
            wanting &= ~crossed
    (chosen,) = np.nonzero(lost & ~wanting)
    if not chosen.size:
        return None
    problem, u = search.problem.take(chosen), start[:, chosen]
    return _Search(problem, search.index[chosen], u, *problem.margin_and_gradient(u))


def _dot(one: Floats, other: Floats) -> Floats:
    return np.add.reduce(one * other)


class _Search:
    """The problems still open. `gap` is the distance to the tangent plane, `drift` the way along it."""

    def __init__(self, problem: Problem, index: Indices, u: Floats, margin: Floats, gradient: Floats) -> None:
        self.problem = problem
        self.index = index
        self.u, self.margin, self.gradient = u, margin, gradient
        self.step = np.ones(problem.size)
        self.drift_scale = np.ones(problem.size)
        self.trial_finite: NDArray[np.bool_] = np.ones(problem.size, dtype=bool)
        self._linearise()

    def run(self, found: DesignPoints, max_iterations: int, tolerance: float) -> bool:
        """Say whether every problem ended in time."""
        for iteration in range(max_iterations):
            if not self.retire(found, iteration, tolerance):
                return True
            self.advance()
        return not self.retire(found, max_iterations, tolerance)

    def _linearise(self) -> None:
        self.slope = np.sqrt(_dot(self.gradient, self.gradient))
        self.direction = self.gradient / -self.slope
        along = _dot(self.direction, self.u)
        self.gap = self.margin / self.slope
        self.beta = along + self.gap
        self.drift = along * self.direction - self.u
        self.drift_squared = _dot(self.drift, self.drift)

    def retire(self, found: DesignPoints, iteration: int, tolerance: float) -> bool:
        """Record the problems that have ended and drop them; say whether any is left."""
        error = self.gap**2 + self.drift_squared
        converged = error <= tolerance**2
        stuck = ~np.isfinite(error + self.slope) | (self.step < _SMALLEST_STEP_SHARE)
        ended = converged | stuck
        if not np.count_nonzero(ended):
            return True
        if np.count_nonzero(stuck):
            converged &= ~stuck
            finite = self.trial_finite & np.isfinite(self.margin + self.slope)
            cause = np.where(self.slope == 0, Outcome.FLAT, Outcome.STALLED)
            found.outcome[self.index[stuck]] = np.where(finite, cause, Outcome.NOT_FINITE)[stuck]
        (places,) = converged.nonzero()
        solved = self.index[places]
        found.outcome[solved] = Outcome.CONVERGED.value
        found.beta[solved] = self.beta[places] + 0.0
        found.direction[:, solved] = self.direction.take(places, axis=1)
        found.iterations[self.index[ended]] = iteration
        (left,) = (~ended).nonzero()
        if left.size:
            self.problem = self.problem.take(left)
            for name, value in vars(self).items():
                if isinstance(value, np.ndarray):
                    setattr(self, name, value.take(left, axis=-1))
        return bool(left.size)

    def advance(self) -> None:
        drift_move = self.drift_scale**2 * self.drift_squared
        radius_squared = _dot(self.u, self.u)
        reach = np.sqrt((_LONGEST_STEP**2 + radius_squared) / (self.gap**2 + drift_move))
        share = self.step * np.minimum(reach, 1)
        trial = self.u + share * (self.gap * self.direction + self.drift_scale * self.drift)
        margin, gradient = self.problem.margin_and_gradient(trial)

        # The merit is an augmented Lagrangian; unlike |g| it does not refuse good steps on a curved surface.
        gap = margin / self.slope
        gain = radius_squared - _dot(trial, trial)
        gain += (self.gap - gap) * (2 * self.beta + _PENALTY * (self.gap + gap))
        steepness = _dot(gradient, gradient)
        self.trial_finite = np.isfinite(gain + steepness)
        better = self.trial_finite & (gain > -1e-10) & (steepness > 0)

        drift, drift_squared, near = self.drift, self.drift_squared, self.gap**2 < drift_move
        if all_better := np.count_nonzero(better) == better.size:
            self.u, self.margin, self.gradient = trial, margin, gradient
            self.step = np.ones(better.size)
        else:
            self.u = np.where(better, trial, self.u)
            self.margin = np.where(better, margin, self.margin)
            self.gradient = np.where(better, gradient, self.gradient)
            self.step = np.where(better, 1.0, self.step / 2)
        self._linearise()

        # A secant on the drift measures the curvature, which stops both zigzag and creep.
        secant = share * self.drift_scale * drift_squared / (drift_squared - _dot(drift, self.drift))
        scale = np.where(near & (secant > 0), np.minimum(np.maximum(secant, 0.02), 5.0), 1.0)
        self.drift_scale = scale if all_better else np.where(better, scale, self.drift_scale)
