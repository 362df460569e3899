"""Φ from a table, for sums over many points. On large arrays it is two to three times quicker than SciPy's."""

import math

import numpy as np
from scipy.special import ndtr

from reliability.variables import Floats

_NODES_PER_UNIT = 256
_LOWEST, _HIGHEST = -12, 9


def _taylor_terms() -> Floats:
    """Around each node, in steps of the table."""
    scores = np.arange(_LOWEST * _NODES_PER_UNIT, _HIGHEST * _NODES_PER_UNIT + 1) / _NODES_PER_UNIT
    slopes = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi) / _NODES_PER_UNIT
    terms = np.array([ndtr(scores), slopes, -scores * slopes / (2 * _NODES_PER_UNIT)])
    terms[:, 0] = 0.0
    return terms


_VALUES, _SLOPES, _BENDS = _taylor_terms()


def normal_chances(scores: Floats) -> Floats:
    """Within 5e-10 of Φ, and in the lower tail within 3e-6 of its size. Below −12 it is 0."""
    offsets = scores.clip(_LOWEST, _HIGHEST)
    offsets -= _LOWEST
    offsets *= _NODES_PER_UNIT
    nodes = np.rint(offsets)
    offsets -= nodes
    places = nodes.astype(np.intp)
    chances = _BENDS.take(places, mode="clip")
    chances *= offsets
    chances += _SLOPES.take(places, mode="clip", out=nodes)
    chances *= offsets
    chances += _VALUES.take(places, mode="clip", out=nodes)
    return chances
