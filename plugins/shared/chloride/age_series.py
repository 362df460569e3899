"""A chance that is costly to sum and smooth in age, as a Chebyshev series of its normal score in the log of age."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate
from scipy.special import ndtr, ndtri

from plugins.shared.onset import Probability
from reliability.variables import Floats

FIRST_AGE, LAST_AGE = 2.0, 250.0

_MIDDLE, _HALF_SPAN = math.log(FIRST_AGE * LAST_AGE) / 2, math.log(LAST_AGE / FIRST_AGE) / 2
_ORDERS = np.arange(26)
_LARGEST_LAST_TERMS = 5e-8


@dataclass(frozen=True)
class AgeSeries:
    """Call it with ages from FIRST_AGE to LAST_AGE for the chances."""

    terms: Floats

    @classmethod
    def of(cls, chances: Probability) -> Self | None:
        """None unless the series has converged, to about 1e-7 in the score."""
        with np.errstate(invalid="ignore"):
            terms = chebinterpolate(lambda x: ndtri(chances(np.exp(_MIDDLE + _HALF_SPAN * x))), _ORDERS.size - 1)
        return cls(terms) if np.abs(terms[-3:]).max() < _LARGEST_LAST_TERMS else None

    def __call__(self, ages: Floats) -> Floats:
        angles = np.arccos(((np.log(ages) - _MIDDLE) / _HALF_SPAN).clip(-1, 1))
        return ndtr((np.cos(angles[:, None] * _ORDERS) * self.terms).sum(axis=1))
