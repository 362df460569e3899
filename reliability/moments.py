"""Means and scatters: of a sample, and by the first-order propagation of error that the papers use."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reliability.variables import Floats

_RELATIVE_STEP = 1e-8
_LEAST_SCALE = 1e-3


class Moments(NamedTuple):
    """Numbers, or arrays of them."""

    mean: Any
    sd: Any


def mean_of(sample: Floats) -> float:
    """`sample.mean()` to the last digit, without its overhead, which on a short sample is most of the cost."""
    return float(np.add.reduce(sample)) / sample.size


def mean_and_variance(sample: Floats) -> tuple[float, float]:
    """Likewise, with `sample.var()`."""
    mean = mean_of(sample)
    return mean, mean_of(np.square(sample - mean))


def propagate(function: Callable[..., Any], *arguments: Moments) -> Moments:
    """The function at the means, and its sd for independent arguments. A kink gets its left slope."""
    means = [argument.mean for argument in arguments]
    centre, variance = function(*means), 0.0
    for position, (mean, sd) in enumerate(arguments):
        step = _RELATIVE_STEP * np.maximum(np.abs(mean), _LEAST_SCALE)
        before = function(*means[:position], mean - step, *means[position + 1 :])
        variance += ((centre - before) / step * sd) ** 2
    return Moments(centre, np.sqrt(variance))
