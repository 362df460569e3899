"""The options of all groups in flat arrays, checked, and freed of their units."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.arguments import as_numbers
from reliability.errors import InvalidInputError
from reliability.variables import Floats

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Nested = Sequence[Any] | NDArray[Any]

# A sum may pass its budget by this share: 0.1 + 0.2 fits into 0.3.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Options:
    """`values[option]` and `costs[option, budget]`, sorted by `group`. A choice holds one option of each group."""

    values: Floats
    costs: Floats
    group: Indices
    budgets: Floats

    @cached_property
    def starts(self) -> Indices:
        return np.flatnonzero(np.diff(self.group, prepend=-1))

    @cached_property
    def least_costs(self) -> Floats:
        return np.minimum.reduceat(self.costs, self.starts)

    def best(self, scores: Floats) -> Indices:
        """Each group's first option of the highest score."""
        top = np.flatnonzero(scores >= np.maximum.reduceat(scores, self.starts)[self.group])
        return top[np.searchsorted(top, self.starts)]

    def spent(self, choice: Indices) -> Floats:
        # numpy sums pairwise, and so without drift, only along the contiguous axis.
        return np.ascontiguousarray(self.costs[choice].T).sum(axis=1)

    def overrun(self, choice: Indices) -> Floats:
        excess = self.spent(choice) - self.budgets
        return np.where(excess > ROUNDING * np.abs(self.costs[choice]).sum(axis=0), excess, 0.0)

    def among(self, kept: Mask) -> tuple["Options", Indices, Indices]:
        """The problem of the groups with several kept options, those options, and a choice that holds the others'."""
        free = np.bincount(self.group[kept], minlength=self.starts.size) > 1
        choice = self.best(kept.astype(float))
        columns = np.flatnonzero(kept & free[self.group])
        group = (np.cumsum(free) - 1)[self.group[columns]]
        left = self.budgets - self.spent(choice[~free])
        return Options(self.values[columns], self.costs[columns], group, left), columns, choice


def without_noise(numbers: Floats) -> Floats:
    """Rounded to 32 bits, so that ratios are the same in every currency."""
    mantissa, exponent = np.frexp(numbers)
    return np.ldexp(np.rint(mantissa * 2.0**32), exponent - 32)


def read_options(values: Nested, costs: Nested, budgets: ArrayLike) -> Options:
    limits = as_numbers(budgets, "budgets")
    if limits.ndim != 1 or not limits.size:
        raise InvalidInputError("budgets must be a list of one or more numbers.")
    if len(values) != len(costs):
        raise InvalidInputError(f"values has {len(values)} groups, but costs has {len(costs)}.")
    worth, spend = [np.empty(0)], [np.empty((0, limits.size))]
    for index, (value, cost) in enumerate(zip(values, costs, strict=True)):
        worth.append(as_numbers(value, f"values[{index}]"))
        spend.append(as_numbers(cost, f"costs[{index}]"))
        if worth[-1].ndim != 1 or not worth[-1].size:
            raise InvalidInputError(f"values[{index}] must be a list of one or more numbers.")
        if spend[-1].shape != (worth[-1].size, limits.size):
            raise InvalidInputError(
                f"costs[{index}] must have {worth[-1].size} options with {limits.size} costs each, one for each budget."
            )
    group = np.repeat(np.arange(len(values)), np.array([one.size for one in worth[1:]], np.intp))
    return Options(np.concatenate(worth), np.concatenate(spend), group, limits)
