"""β against age for the onset of corrosion, by FORM or by the paper's second-moment route."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from plugins.contract import MethodError
from plugins.shared import carbonation
from plugins.shared.carbonation import Values
from plugins.shared.estimates import Estimate
from plugins.shared.front import Front, RateSource
from plugins.shared.life import Life, lowest_so_far
from plugins.shared.memo import per_instance
from plugins.shared.timeline import Timeline
from reliability import Lognormal, Normal
from reliability.curves import AgeingProblem
from reliability.moments import Moments, propagate
from reliability.variables import Floats, Variables

_SAMPLES = 4096
_UNUSED_CUBE = Estimate(1.0, 0.0, "assumed")
_NO_SCATTER = (
    "Cover, remainder and carbonation rate have no scatter at all, so there is no probability to compute. "
    "Record the cover of each core, or the scatter of the design cover."
)


@dataclass(frozen=True)
class Onset:
    """The limit state c − x₀ − k√t. `rate` is the measured rate itself, or else the model's factor k_mc.

    `fixed_remainder_mm` takes the place of the remainder formula. `batch` is set by `solved_together`.
    """

    front: Front
    cover: Estimate
    cube: Estimate | None
    source: RateSource
    rate: Estimate
    fixed_remainder_mm: float | None
    batch: "_Batch | None" = None

    def rate_at(self, cube: Values, rate: Values) -> Values:
        return rate if self.source == "measured" else self.front.model_rate(cube, rate)

    def remainder_at(self, cover: Values, cube: Values, factor: Values) -> Values:
        if self.fixed_remainder_mm is None:
            return self.front.remainder(cover, cube, factor)
        return self.fixed_remainder_mm * factor

    @per_instance
    def rate_moments(self) -> Moments:
        """Eqs. 11-12, in mm/√year."""
        return _propagated(self.rate_at, self.cube or _UNUSED_CUBE, self.rate)

    @per_instance
    def remainder_moments(self) -> Moments:
        """Eqs. 15-16, in mm."""
        return _propagated(self.remainder_at, self.cover, self.cube or _UNUSED_CUBE, self.front.remainder_factor)

    @cached_property
    def bare(self) -> "Onset":
        """The front itself reaching the bars."""
        return replace(self, fixed_remainder_mm=0.0, batch=None)

    @cached_property
    def _batch(self) -> "_Batch":
        # A copy, as a reference back to this would leave the draws to the garbage collector.
        return self.batch or _Batch([replace(self)])

    def life_with_remainder(self, remainder_mm: float, ages: Floats) -> Life:
        """By second moments, with a remainder that is fixed and does not scatter."""
        return _second_moment_life(Moments(self.cover.mean - remainder_mm, self.cover.sd), self.rate_moments(), ages)

    def life(self, timeline: Timeline, targets: Sequence[float], deciding_ages: Sequence[float] = ()) -> Life:
        """The first of `deciding_ages` is the present."""
        ages, rate = timeline.ages, self.rate_moments()
        if not (self.cover.sd or rate.sd or self.remainder_moments().sd):
            raise MethodError(_NO_SCATTER)
        # Against a measured rate the bare front is linear in normal variables: second moments are exact.
        exact = self.source == "measured" and self.fixed_remainder_mm == 0 and not deciding_ages
        if exact or self.front.parameters.analysis == "second-moment":
            remainder = self.remainder_moments()
            clearance = Moments(self.cover.mean - remainder.mean, math.hypot(self.cover.sd, remainder.sd))
            return _second_moment_life(clearance, rate, ages)
        (curve,) = self._batch.problem.curves(
            ages,
            targets=targets,
            present_age=deciding_ages[0] if deciding_ages else None,
            check_ages=deciding_ages,
            seed=self.front.parameters.seed,
            samples=_SAMPLES,
            rows=[self._batch.sources.index(self.source)],
        )
        return Life(ages, curve.beta, cache(curve.limit_age), curve)


def solved_together(onsets: dict[RateSource, Onset]) -> dict[RateSource, Onset]:
    """Onsets that differ only in their rate. FORM takes little longer for both than for one."""
    # A rate without scatter is no variable, so its problem has another dimension.
    if not all(one.rate.sd for one in onsets.values()):
        return onsets
    batch = _Batch(list(onsets.values()))
    return {source: replace(one, batch=batch) for source, one in onsets.items()}


class _Batch:
    """The engine's problem, with a row for each onset."""

    def __init__(self, onsets: Sequence[Onset]) -> None:
        self.onsets, self.sources = onsets, [one.source for one in onsets]

    @cached_property
    def problem(self) -> AgeingProblem:
        first = self.onsets[0]
        cube, factor = first.cube or _UNUSED_CUBE, first.front.remainder_factor
        variables: Variables = {
            "cover": Normal(first.cover.mean, first.cover.sd),
            "rate": Normal([one.rate.mean for one in self.onsets], [one.rate.sd for one in self.onsets]),
            "strength": Lognormal(cube.mean, cube.sd),
            "remainder_model": Normal(factor.mean, factor.sd),
            "by_model": [source == "model" for source in self.sources],
        }

        def rate_at(strength: Values, rate: Values, by_model: Values) -> Values:
            if not np.count_nonzero(by_model):
                return rate
            modelled = first.front.model_rate(strength, rate)
            return np.where(by_model > 0, modelled, rate) if by_model.ndim else modelled

        def margin(
            cover: Values, strength: Values, rate: Values, remainder_model: Values, by_model: Values, age: Values
        ) -> Values:
            remainder = first.remainder_at(cover, strength, remainder_model)
            return carbonation.margin(cover, remainder, rate_at(strength, rate, by_model), age)

        def failure_age(
            cover: Values, strength: Values, rate: Values, remainder_model: Values, by_model: Values
        ) -> Values:
            remainder = first.remainder_at(cover, strength, remainder_model)
            own_rate = rate_at(strength, rate, by_model)
            age = np.where(own_rate <= 0, np.inf, carbonation.onset_age(cover, remainder, own_rate))
            return np.where(cover < remainder, -np.inf, age)

        return AgeingProblem(margin, variables, failure_age=failure_age)


def _propagated(function: Callable[..., Values], *estimates: Estimate) -> Moments:
    mean, sd = propagate(function, *(Moments(one.mean, one.sd) for one in estimates))
    return Moments(float(mean), float(sd))


def _second_moment_life(clearance: Moments, rate: Moments, ages: Floats) -> Life:
    """Eqs. 17-24, with `clearance` = c − x₀. β(t) = target is a quadratic in √t."""
    margin, sd = clearance.mean - rate.mean * np.sqrt(ages), np.hypot(clearance.sd, rate.sd * np.sqrt(ages))
    beta = lowest_so_far(margin, sd)

    def limit_age(target: float) -> float | None:
        if clearance.mean <= target * clearance.sd:
            return 0.0
        spare = clearance.mean**2 - (target * clearance.sd) ** 2
        speed = clearance.mean * rate.mean + target * math.sqrt(spare * rate.sd**2 + (rate.mean * clearance.sd) ** 2)
        return (spare / speed) ** 2 if spare <= speed * math.sqrt(ages[-1]) else None

    return Life(ages, beta, limit_age, None)
