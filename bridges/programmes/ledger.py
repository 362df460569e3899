"""What a work changes in one part of a bridge, for each year in which it could be done."""

from dataclasses import dataclass

import numpy as np

from reliability.variables import Floats


@dataclass(frozen=True)
class State:
    """How poor, from 0 to 1, and the price of repair. The last axis is today and each year's end."""

    poor: Floats
    backlog: Floats

    def then(self, after: "State", share: float = 1.0) -> "State":
        """By the year of a work on a share of the part. `after` holds from the end of that year on."""
        is_done = np.arange(self.poor.size) > np.arange(self.poor.size - 1)[:, None]
        pairs = (self.poor, after.poor), (self.backlog, after.backlog)
        return State(*(np.where(is_done, new if share == 1 else old + share * (new - old), old) for old, new in pairs))


@dataclass(frozen=True)
class Saving:
    """Discounted, as [speed of deterioration, year of the work]."""

    repairs: Floats
    charge: Floats
