"""exp(Q t) for many t, by Jensen's uniformisation and repeated squaring.

Every term is positive, so small probabilities keep their accuracy, and equal rates are no special case.
"""

import math

import numpy as np

from reliability.variables import Floats

_TERMS = 32
_MOST_JUMPS = 3.0


class Exponential:
    """`matrices[u]` is exp(`generator` × `times[u]`)."""

    def __init__(self, generator: Floats, times: Floats) -> None:
        size = len(generator)
        self._pace = -generator.diagonal().min() or 1.0
        self._jump = np.eye(size) + generator / self._pace
        squarings = math.ceil(math.log2(max(self._pace * times.max(initial=0.0) / _MOST_JUMPS, 1.0)))
        jumps = self._pace * times[:, None] / 2.0**squarings
        self._poisson = np.cumprod(np.hstack([np.exp(-jumps), jumps / np.arange(1, _TERMS)]), axis=1)
        powers = np.eye(size)[None]
        while len(powers) < _TERMS:
            powers = np.concatenate([powers, powers @ (powers[-1] @ self._jump)])
        self._powers = powers
        self._squares = [(self._poisson @ powers.reshape(_TERMS, -1)).reshape(-1, size, size)]
        for _ in range(squarings):
            self._squares.append(self._squares[-1] @ self._squares[-1])
        self.matrices = self._squares[-1]

    def gradient(self, slopes: Floats) -> Floats:
        """The derivative of Σ slopes × matrices by each entry of the generator: the same steps in reverse."""
        for square in self._squares[-2::-1]:
            turned = np.ascontiguousarray(square.transpose(0, 2, 1))
            slopes = slopes @ turned + turned @ slopes
        by_power = np.tensordot(self._poisson.T, slopes, 1)
        for power in range(_TERMS - 2, 0, -1):
            by_power[power] += by_power[power + 1] @ self._jump.T
        return (self._powers[:-1].transpose(0, 2, 1) @ by_power[1:]).sum(axis=0) / self._pace
