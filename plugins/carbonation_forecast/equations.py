"""The forecast's equations. A root rate Y is normal, and the depth at age t is max(Y, 0)² √t mm.

The depth at which corrosion starts enters by its root too, taken as normal, so that onset is
Y t^¼ > root depth: a linear limit state.
"""

import math

import numpy as np
from scipy.special import ndtr

from reliability.variables import Floats

NEVER = 1e6


def mean_rate(mean: Floats, sd: Floats) -> Floats:
    """E[max(Y, 0)²], the mean of depth / √age, in mm/√yr."""
    z = mean / sd
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return np.maximum((mean**2 + sd**2) * ndtr(z) + mean * sd * density, 0)


def onset_beta(root_depth: float, root_depth_sd: float, mean: Floats, sd: Floats, age: Floats) -> Floats:
    """β of root depth − Y t^¼. It is held to its value at age 0, since a front never retreats."""
    root_time = age**0.25
    beta = (root_depth - mean * root_time) / np.sqrt(root_depth_sd**2 + sd**2 * root_time**2)
    return np.minimum(beta, root_depth / root_depth_sd)


def age_at_beta(root_depth: Floats, root_depth_sd: float, mean: Floats, sd: Floats, beta: float) -> Floats:
    """The age in years at which `onset_beta` falls to a β of 0 or more; NEVER if it does not."""
    room = np.maximum(np.maximum(root_depth, 0) ** 2 - (beta * root_depth_sd) ** 2, 0)
    pace = root_depth * mean + beta * np.sqrt((mean * root_depth_sd) ** 2 + sd**2 * room)
    return np.minimum(np.square(np.square(room / np.maximum(pace, 1e-12))), NEVER)
