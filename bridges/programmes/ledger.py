"""What a work changes in one part of a bridge, for each year in which it could be done."""

from dataclasses import dataclass

import numpy as np

from reliability.variables import Floats


@dataclass(frozen=True)
class State:
    """How poor, from 0 to 1, and the price of repair. The last axis is today and each year's end."""

    poor: Floats
    backlog: Floats


@dataclass(frozen=True)
class Saving:
    """Discounted. The first axis is the year of the work. `after` holds only from the end of that year on."""

    repairs: Floats
    charge: Floats
    after: State


def spliced(before: Floats, after: Floats) -> Floats:
    """[year of the work, today and each year's end]."""
    return np.where(np.arange(before.size) > np.arange(before.size - 1)[:, None], after, before)
