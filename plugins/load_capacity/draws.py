"""Weighted draws of the variables that drive corrosion. They depend on no member's values, and on no age."""

from functools import lru_cache

import numpy as np

from reliability.quasi_random import halton_normals
from reliability.variables import Floats

_NAMES = (
    *("current", "cover", "strength", "chloride_profiles", "carbonation", "chloride_front"),
    *("corrosion", "rate_model", "remainder_model"),
)
# The ways in which a member comes to corrode badly, as standard normal scores in the order of the names.
_HIGH_CURRENT = (1.4, -0.3, 0, -0.3, 0.2, 0.2, 0, 0.1, 0)
_THIN_COVER = (0.2, -1.2, -0.6, -0.2, 0.4, 0.3, 0.3, 0.3, 0.1)
_WEAK_CONCRETE = (0, -0.4, -1.3, 0, 0.1, 0.1, 0.3, 0.1, 0)
_FAST_FORMULA = (0, -0.5, -0.4, -0.2, 0.2, 0.2, 1.2, 0.2, 0)
_EARLY_SALT = (0.6, -0.3, -0.2, -1.3, 0, 0, 0.2, 0, 0)
_FAST_FRONT = (0.5, -0.9, -0.2, 0, 0.8, 0.8, 0.2, 0.6, 0.2)
# Each way, how far along it a group of draws is centred, and the group's size in 64ths.
_GROUPS = (
    (_HIGH_CURRENT, {0: 16, 1: 7, 2: 4, 3: 2, -1: 1}),
    (_THIN_COVER, {1: 7, 2: 4, 3: 2, 4: 1, -1: 2}),
    (_WEAK_CONCRETE, {1.5: 2, 3: 1}),
    (_FAST_FORMULA, {1.5: 3, 3: 1}),
    (_EARLY_SALT, {1.3: 3, 2.6: 2}),
    (_FAST_FRONT, {1.2: 3, 2.2: 2, 3.2: 1}),
)


@lru_cache(maxsize=16)
def corrosion_draws(scattering: frozenset[str], count: int, seed: int) -> tuple[dict[str, Floats], Floats]:
    """The scores of those that scatter, and weights that add up to 1. `count` is a multiple of 64."""
    places = [place for place, name in enumerate(_NAMES) if name in scattering]
    centres = np.array([np.multiply(way, far) for way, sizes in _GROUPS for far in sizes])[:, places]
    counts = np.array([size * count // 64 for _, sizes in _GROUPS for size in sizes.values()])
    scores = halton_normals(len(_NAMES), count, seed)[places] + centres.repeat(counts, axis=0).T
    weights = 1 / (counts @ np.exp(centres @ scores - (centres**2).sum(axis=1, keepdims=True) / 2))
    return {_NAMES[place]: one for place, one in zip(places, scores, strict=True)}, weights / weights.sum()
