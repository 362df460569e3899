"""The ages that an assessment spans, and the headline that a β(t) curve gives over them."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from plugins import LifeParameters, Marker, MethodError, Snapshot, calendar_year, rate_life
from reliability import age_grid, pf_from_beta
from reliability.variables import Floats

_SPARSE_SHARES = np.linspace(0, 1, 24) ** 2


@lru_cache(maxsize=512)
def _ages(*grid: float) -> Floats:
    """A stock has few different ages."""
    ages = age_grid(*grid)
    ages.flags.writeable = False
    return ages


@lru_cache(maxsize=512)
def _sparse_ages(last_age: int) -> tuple[float, ...]:
    return tuple((_SPARSE_SHARES * last_age).round(1).tolist())


def missing_dates(snapshot: Snapshot, *, needs_exposure: bool = False) -> list[str]:
    """With `needs_exposure`, an inspection in the year built is of no use."""
    built = snapshot.bridge.year_built
    if built is None:
        return ["the year built"]
    if needs_exposure and snapshot.inspection.year <= built:
        return ["an inspection at least a year after the year built"]
    if min(snapshot.year, snapshot.inspection.year) < built:
        return ["a year built that is no later than the inspection"]
    return []


@dataclass(frozen=True)
class Timeline:
    """`age` is that in the year assessed."""

    year_built: int
    inspection_age: int
    age: int
    parameters: LifeParameters

    @classmethod
    def of(cls, snapshot: Snapshot, parameters: LifeParameters, *, needs_exposure: bool = False) -> Self:
        built = snapshot.bridge.year_built
        if (missing := missing_dates(snapshot, needs_exposure=needs_exposure)) or built is None:
            raise MethodError(f"Needs {missing[0]}.")
        return cls(built, snapshot.inspection.year - built, snapshot.year - built, parameters)

    @cached_property
    def last_age(self) -> int:
        return self.age + max(self.parameters.horizon_years, math.ceil(self.parameters.planning_horizon_years))

    @property
    def deciding_ages(self) -> tuple[float, float]:
        """The present and the end of the planning horizon, where the rating changes."""
        return self.age, self.age + self.parameters.planning_horizon_years

    @cached_property
    def ages(self) -> Floats:
        """About yearly, with the deciding ages."""
        return _ages(self.age, self.last_age - self.age, *self.deciding_ages)

    @cached_property
    def sparse_ages(self) -> Floats:
        """For a smooth curve: closer together early on, where depth grows fastest."""
        return np.array(sorted({*_sparse_ages(self.last_age), self.inspection_age, self.age}), dtype=float)

    @property
    def year_assessed(self) -> int:
        return self.year(self.age)

    @property
    def last_year(self) -> int:
        return self.year(self.last_age)

    @cached_property
    def present_marker(self) -> Marker:
        return Marker(axis="x", value=self.age, label=str(self.year_assessed))

    def year(self, age: float) -> int:
        return calendar_year(self.year_built, age)

    def headline(self, beta: float | None, target_beta: float, limit_age: float | None) -> dict[str, Any]:
        """A headline's fields, but for the limit state and verdict."""
        note = ""
        if limit_age is None:
            note = f"β stays above the target until at least {self.last_year}."
        elif limit_age == 0:
            note = "β is below the target from the start."
        return {
            "beta": beta,
            "pf": None if beta is None else pf_from_beta(beta),
            "target_beta": target_beta,
            "limit_age": limit_age,
            "limit_note": note,
            "rating": rate_life(self.age, limit_age, self.parameters),
        }
