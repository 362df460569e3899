"""β against age, by FORM checked against sampling, and the age at which β falls to a target."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from reliability.ageing import AGE, FARTHEST_BETA, Draws, FailureAge, SampledCurve, sample_curve
from reliability.checking import AGREEMENT, within_agreement
from reliability.design_point import DesignPoints, find_design_points
from reliability.errors import ConvergenceError, InvalidInputError
from reliability.first_order import TOLERANCE
from reliability.nataf import Correlation
from reliability.problem import LimitState, Problem
from reliability.variables import Floats, Variables, finite_array

# Sampling stands in where FORM fails, so a long search at a kink would be wasted.
_MAX_ITERATIONS = 14
_MOST_AGES = 150
_RARE_BETA = 2.5
_ROUGH_ERROR = 0.3


@dataclass(frozen=True)
class AgeCheck:
    """FORM against sampling at one age. A figure is None where its analysis gave none."""

    age: float
    form_beta: float | None
    sampled_beta: float | None
    agrees: bool


@dataclass(frozen=True)
class BetaCurve:
    """`beta` is FORM's if every check agrees, and otherwise sampled; `source` says which.

    It is +inf or −inf where failure, or survival, is too rare for a figure. `form_beta` and `sampled_beta`
    are NaN where they have none. `importance` is FORM's at the present age, and empty if FORM failed there.
    """

    ages: Floats
    beta: Floats
    source: Literal["form", "sampling"]
    form_beta: Floats
    sampled_beta: Floats
    sampled_error: Floats
    checks: tuple[AgeCheck, ...]
    importance: dict[str, float]

    def beta_at(self, age: float) -> float | None:
        """β, interpolated; None where it is too far out for a figure."""
        if not self.ages[0] <= age <= self.ages[-1]:
            raise InvalidInputError(f"Age {age:g} is outside {self.ages[0]:g} to {self.ages[-1]:g}.")
        return _figure(np.interp(age, self.ages, self.beta))

    def limit_age(self, target_beta: float) -> float | None:
        return limit_age(self.ages, self.beta, target_beta)


def age_grid(present_age: float, horizon_years: float, *also: float) -> Floats:
    """Ages from 0 to the horizon, the present and `also` among them: yearly, or wider for a long span."""
    end = present_age + horizon_years
    regular = np.arange(0, end, max(math.ceil(end / _MOST_AGES), 1))
    ages = np.concatenate([regular, [0.25, 0.5, 1, present_age, end, *also]])
    return np.unique(ages[ages <= end])


def limit_age(ages: ArrayLike, beta: ArrayLike, target_beta: float) -> float | None:
    """The first age at which β is at or below the target, interpolated; None if there is none."""
    ages, beta = np.asarray(ages, dtype=float), np.asarray(beta, dtype=float)
    if ages.ndim != 1 or ages.shape != beta.shape or np.count_nonzero(np.isnan(beta)):
        raise InvalidInputError("limit_age needs one β for each age, and none of them NaN.")
    (below,) = (beta <= target_beta).nonzero()
    if not below.size:
        return None
    first = int(below[0])
    if first == 0:
        return float(ages[0])
    gaps = (one - target_beta for one in beta[first - 1 : first + 1].tolist())
    before, after = (math.copysign(FARTHEST_BETA, gap) if math.isinf(gap) else gap for gap in gaps)
    start, end = ages[first - 1 : first + 1].tolist()
    return float(end - (end - start) * after / (after - before))


def beta_curves(
    limit_state: LimitState,
    variables: Variables,
    ages: ArrayLike,
    *,
    targets: Sequence[float] = (),
    present_age: float | None = None,
    check_ages: ArrayLike | None = None,
    seed: int = 1,
    correlation: Correlation | None = None,
    samples: int = 8192,
    agreement: float = AGREEMENT,
) -> list[BetaCurve]:
    """One curve for each problem of a batch, with FORM solving every age of them all together.

    The limit state takes the argument `age`, and must not improve with it. FORM is checked at `present_age`,
    at `check_ages` (by default every age) and on both sides of where β meets each of `targets`.
    An age to check is taken to the next of `ages`. `samples` plain draws are made, and twice as many again
    in the tails where those are needed.
    """
    return AgeingProblem(limit_state, variables, correlation).curves(
        ages,
        targets=targets,
        present_age=present_age,
        check_ages=check_ages,
        seed=seed,
        samples=samples,
        agreement=agreement,
    )


class AgeingProblem:
    """For several curves of one batch. FORM's answers for the last ages asked for are kept.

    `failure_age` spares sampling a search. It takes the limit state's other arguments, and gives for each draw the age
    past which g is below 0: −inf where it always is, and inf where it never is.
    """

    def __init__(
        self,
        limit_state: LimitState,
        variables: Variables,
        correlation: Correlation | None = None,
        failure_age: FailureAge | None = None,
    ) -> None:
        self.limit_state, self.variables, self.correlation = limit_state, variables, correlation
        self.failure_age = failure_age
        self._draws: dict[tuple[int, int, int], Draws] = {}
        self._solved: tuple[bytes, Problem, DesignPoints] | None = None

    def curves(
        self,
        ages: ArrayLike,
        *,
        targets: Sequence[float] = (),
        present_age: float | None = None,
        check_ages: ArrayLike | None = None,
        seed: int = 1,
        samples: int = 8192,
        agreement: float = AGREEMENT,
        rows: Sequence[int] | None = None,
    ) -> list[BetaCurve]:
        """As `beta_curves`. `rows` picks among the problems, all of which FORM solves together."""
        ages, goals = finite_array(ages, "ages"), finite_array(targets, "targets").ravel()
        if ages.ndim != 1 or ages.size < 2 or (ages[1:] <= ages[:-1]).any():
            raise InvalidInputError("ages must be two or more numbers, in rising order.")
        if samples < 1000:
            raise InvalidInputError("samples must be at least 1000.")
        if AGE in self.variables:
            raise InvalidInputError(f"{AGE} is given through ages, so it cannot be a variable too.")
        wanted = np.append([] if present_age is None else present_age, ages if check_ages is None else check_ages)
        if not ((ages[0] <= wanted) & (wanted <= ages[-1])).all():
            raise InvalidInputError("present_age and check_ages must lie within ages.")
        checked = np.searchsorted(ages, wanted)
        present = None if present_age is None else int(checked[0])

        problem, found = self._design_points(ages)
        curves = []
        for row in range(problem.size) if rows is None else rows:
            own = slice(row * ages.size, (row + 1) * ages.size)
            form_beta, direction = found.beta[own].copy(), found.direction[:, own]
            for count in (samples, 4 * samples):
                draws = self._draws_of(problem, row, count, seed)
                sampled = sample_curve(draws, ages, form_beta * direction, checked, present, goals)
                if not _rough_where_it_decides(sampled, present, goals):
                    break
            if present is not None and sampled.rough[present]:
                raise ConvergenceError(f"Sampling could not settle the probability at age {ages[present]:g}.")
            importance = {}
            if present is not None and np.isfinite(form_beta[present]):
                shares = draws.problem.importance(direction[:, [present]])[:, 0].tolist()
                importance = dict.fromkeys(self.variables, 0.0) | dict(zip(problem.random, shares, strict=True))
            curves.append(_reconcile(ages, form_beta, sampled, checked, goals, agreement, importance))
        return curves

    def _draws_of(self, problem: Problem, row: int, count: int, seed: int) -> Draws:
        if (key := (row, count, seed)) not in self._draws:
            self._draws[key] = Draws(problem.take(row), self.failure_age, count, seed)
        return self._draws[key]

    def _design_points(self, ages: Floats) -> tuple[Problem, DesignPoints]:
        key = ages.tobytes()
        if (solved := self._solved) and solved[0] == key:
            return solved[1:]
        problem = Problem.bind(self.limit_state, {**self.variables, AGE: ages[0]}, self.correlation)
        if AGE not in problem.constants:
            raise InvalidInputError(f"The limit state must take the argument {AGE}.")
        batch = problem.take(np.arange(problem.size).repeat(ages.size)).with_constant(AGE, np.tile(ages, problem.size))
        self._solved = solved = key, problem, find_design_points(batch, _MAX_ITERATIONS, TOLERANCE)
        return solved[1:]


def beta_curve(limit_state: LimitState, variables: Variables, ages: ArrayLike, **options: Any) -> BetaCurve:
    """The curve of a single problem. The options are those of `beta_curves`."""
    curves = beta_curves(limit_state, variables, ages, **options)
    if len(curves) > 1:
        raise InvalidInputError("beta_curve takes one problem. For a batch use beta_curves.")
    return curves[0]


def _rough_where_it_decides(sampled: SampledCurve, present: int | None, targets: Floats) -> bool:
    if not np.count_nonzero(sampled.rough):
        return False
    above = sampled.beta > targets[:, None]
    (crossings,) = np.nonzero((above[:, :-1] & ~above[:, 1:]).any(axis=0))
    return bool(sampled.rough[crossings + 1].any() or (present is not None and sampled.rough[present]))


def _reconcile(
    ages: Floats,
    form_beta: Floats,
    sampled: SampledCurve,
    checked: np.ndarray,
    targets: Floats,
    agreement: float,
    importance: dict[str, float],
) -> BetaCurve:
    sound = np.isfinite(sampled.error)
    sampled_beta = np.where(sound, sampled.beta, np.nan)
    # Where sampling has no figure it still shows a rare event, beyond its last figure on that side.
    side = np.sign(sampled.beta)
    highest, lowest = sampled.beta[sound].max(initial=_RARE_BETA), sampled.beta[sound].min(initial=-_RARE_BETA)
    beyond = np.where(side > 0, form_beta >= highest - agreement, form_beta <= lowest + agreement)
    beyond &= ~sampled.rough | (form_beta <= sampled.beta + _ROUGH_ERROR)
    # The standard error is that of independent draws; evenly spread ones do about twice as well.
    agrees = np.where(sound, within_agreement(form_beta, sampled_beta, sampled.error / 2, agreement), beyond)

    def by_sampling() -> Floats:
        unsound = np.where(sampled.rough, sampled.beta, np.copysign(np.inf, sampled.beta))
        # A FORM that sampling has overruled cannot vouch for great safety, but may tell how far a limit is passed.
        unsound = np.where(beyond & (side < 0), form_beta, unsound)
        return _falling(np.where(sound, sampled.beta, unsound), sound)

    unsolved = np.isnan(form_beta)
    by_form = np.minimum.accumulate(np.where(unsolved, by_sampling(), form_beta) if unsolved.any() else form_beta)

    deciding = set(checked.tolist())
    for target in set(targets.tolist()):
        first = int(np.count_nonzero(by_form > target))
        deciding |= {max(first - 1, 0), min(first, ages.size - 1)}
    # FORM must also not have been lower at an earlier age, which a worsening limit state rules out.
    agrees &= ~(form_beta > by_form + agreement / 10)
    places = np.array(sorted(deciding), dtype=np.intp)
    columns = (one[places].tolist() for one in (ages, form_beta, sampled_beta, agrees))
    checks = tuple(
        AgeCheck(age, _figure(form), _figure(drawn), agreed) for age, form, drawn, agreed in zip(*columns, strict=True)
    )
    if all(check.agrees for check in checks):
        return BetaCurve(ages, by_form, "form", form_beta, sampled_beta, sampled.error, checks, importance)
    return BetaCurve(ages, by_sampling(), "sampling", form_beta, sampled_beta, sampled.error, checks, importance)


def _falling(beta: Floats, sound: np.ndarray) -> Floats:
    """Make β fall with age by altering only the figures that sampling could not give."""
    floor = np.maximum.accumulate(np.where(sound, beta, -np.inf)[::-1])[::-1]
    ceiling = np.minimum.accumulate(np.where(sound, beta, np.inf))
    return np.minimum.accumulate(beta.clip(floor, ceiling))


def _figure(value: float | Floats) -> float | None:
    return float(value) if math.isfinite(value) else None
