"""β against age where works can raise it. Between two such works lies a spell, within which β only falls."""

from collections.abc import Iterable

import numpy as np

from reliability import limit_age
from reliability.variables import Floats

JUST_BEFORE = 1e-6


def with_jumps(ages: Floats, jumps: Iterable[float]) -> Floats:
    """The ages, with both sides of each jump that lies among them."""
    inside = [age for age in jumps if 0 < age <= ages[-1]]
    return np.unique([*ages, *inside, *(age - JUST_BEFORE for age in inside)])


def within_spells(worst: np.ufunc, ages: Floats, values: Floats, starts: Iterable[float]) -> Floats:
    """The worst value so far along the first axis, begun afresh at each of `starts`."""
    spells = np.split(values, np.searchsorted(ages, sorted(starts)))
    return np.concatenate([worst.accumulate(spell, axis=0) for spell in spells])


def last_met(ages: Floats, betas: Floats, target_beta: float, age: float) -> int:
    """The last place up to `age` at which the target is met; 0 if there is none."""
    (met,) = np.nonzero((ages <= age) & (betas > target_beta))
    return int(met[-1]) if met.size else 0


def limit_in_force(ages: Floats, betas: Floats, target_beta: float, age: float) -> float | None:
    """Since when the target is missed at `age`, or else when it next is. A limit that a work has lifted is over."""
    start = last_met(ages, betas, target_beta, age)
    limit = limit_age(ages[start:], betas[start:], target_beta)
    # A limit that is passed in a jump has the age of that jump.
    return limit and round(limit, 5)
