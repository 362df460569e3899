"""The depth of steel that is lost by any age. What is lost stays lost, until the member is replaced."""

import math
from typing import NamedTuple

import numpy as np

from plugins.load_capacity import equations
from plugins.shared.carbonation import Values


class Run(NamedTuple):
    """In the period from `begins` to `ends`, corrosion runs from `onset_age` on, and adds to `lost_mm`."""

    begins: float
    ends: float
    onset_age: Values
    rate: Values
    cracked_rate: Values
    lost_mm: Values
    left_to_crack_mm: Values

    def depth_mm(self, age: Values) -> Values:
        years = (age if self.ends == math.inf else np.minimum(age, self.ends)) - self.onset_age
        return self.lost_mm + equations.corrosion_depth(years, self.rate, self.cracked_rate, self.left_to_crack_mm)


class Corrosion(NamedTuple):
    """The runs follow each other from age 0. `cracking_depth_mm` is the depth that cracks the cover."""

    runs: tuple[Run, ...]
    cracking_depth_mm: Values

    def depth_mm(self, age: Values) -> Values:
        if len(self.runs) == 1:
            return self.runs[0].depth_mm(age)
        depth, earliest, latest = None, np.min(age), np.max(age)
        for run in self.runs:
            if run.begins <= latest and earliest < run.ends:
                depth = run.depth_mm(age) if depth is None else np.where(age >= run.begins, run.depth_mm(age), depth)
        return 0.0 if depth is None else depth

    def run_at(self, age: float) -> Run:
        return next(run for run in self.runs if age < run.ends)

    def onset_age(self, since: float) -> float:
        """For one set of values, as is `cracking_age`."""
        return self._first([run.onset_age for run in self.runs], since)

    def cracking_age(self, since: float) -> float:
        return self._first([run.onset_age + run.left_to_crack_mm / run.rate for run in self.runs], since)

    def _first(self, ages: list[Values], since: float) -> float:
        return next(
            float(age) for age, run in zip(ages, self.runs, strict=True) if since <= run.begins and age < run.ends
        )
