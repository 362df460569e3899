"""A chain, and what it forecasts."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.arguments import as_numbers
from reliability.errors import InvalidInputError
from reliability.markov.exponential import Exponential
from reliability.variables import Floats

_LONGEST_TIME = 2.0**20


class MarkovChain:
    """`rates[i][j]` is the rate of moves from state i to state j. State 0 is the best. The diagonal is ignored."""

    def __init__(self, rates: ArrayLike) -> None:
        matrix = as_numbers(rates, "rates").copy()
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or len(matrix) < 2:
            raise InvalidInputError("rates must be a square matrix of two or more states.")
        np.fill_diagonal(matrix, 0.0)
        if (matrix < 0).any():
            raise InvalidInputError("rates must be 0 or more.")
        matrix.flags.writeable = False
        self.rates = matrix

    def __repr__(self) -> str:
        return f"MarkovChain({self.rates.tolist()})"

    @classmethod
    def from_hazards(cls, hazards: ArrayLike) -> "MarkovChain":
        """Decline by one state at a time, as in Tsuda, Kaito, Aoki and Kobayashi (2006)."""
        return cls(np.diag(as_numbers(hazards, "hazards").ravel(), 1))

    def without_rises(self) -> "MarkovChain":
        return MarkovChain(np.triu(self.rates))

    @property
    def mean_stays(self) -> Floats:
        """The mean time until each state is left; infinite if it never is."""
        with np.errstate(divide="ignore"):
            return 1 / self.rates.sum(axis=1)

    def transition(self, time: ArrayLike) -> Floats:
        """P(t) = exp(Q t): `[..., i, j]` is the chance of state j, a time after state i."""
        times = as_times(time, "time")
        matrices = Exponential(generator(self.rates), times.ravel()).matrices
        return (matrices / matrices.sum(axis=-1, keepdims=True)).reshape(*times.shape, *self.rates.shape)

    def passage_probability(self, target: int, time: ArrayLike) -> Floats:
        """`[..., i]` is the chance that state i has been at `target` or worse within a time."""
        return np.minimum(self._stopped_at(target).transition(time)[..., target:].sum(axis=-1), 1.0)

    def passage_time(self, start: int, target: int, probability: float = 0.5) -> float | None:
        """The time by which `start` has been at `target` or worse with that probability; None if it never has."""
        start = int(as_states(start, len(self.rates), "start"))
        if not 0 < probability < 1:
            raise InvalidInputError(f"probability must lie between 0 and 1, not {probability}.")
        stopped = self._stopped_at(target)
        if start >= target:
            return 0.0
        # Repeated squaring gives P at ever longer times; the answer is then built up from the longest.
        step = 2.0**-14 / (stopped.rates.sum(axis=1).max() or 1.0)
        ladder = [stopped.transition(step)]
        while ladder[-1][start, target:].sum() < probability:
            if step * 2 ** len(ladder) > _LONGEST_TIME:
                return None
            ladder.append(ladder[-1] @ ladder[-1])
        time, chances = 0.0, np.eye(len(self.rates))[start]
        for rung in reversed(range(len(ladder))):
            if (later := chances @ ladder[rung])[target:].sum() < probability:
                time, chances = time + math.ldexp(step, rung), later
        before, after = chances[target:].sum(), (chances @ ladder[0])[target:].sum()
        return float(time + step * (probability - before) / max(after - before, probability - before))

    def _stopped_at(self, target: int) -> "MarkovChain":
        states = np.arange(len(self.rates))
        return MarkovChain(self.rates * (states < as_states(target, states.size, "target"))[:, None])


def ranked_probability_score(forecasts: ArrayLike, outcomes: ArrayLike) -> float:
    """Epstein's score, Σ (forecast − observed cumulative chance)², as a mean over the forecasts.

    It is in states: a forecast that is certain scores its distance from the outcome.
    """
    chances = as_numbers(forecasts, "forecasts")
    if not chances.ndim or not chances.size or (chances < 0).any() or (abs(chances.sum(axis=-1) - 1) > 1e-4).any():
        raise InvalidInputError("forecasts must hold one or more lists of probabilities that sum to 1.")
    states = as_states(outcomes, chances.shape[-1], "outcomes")
    if states.shape != chances.shape[:-1]:
        raise InvalidInputError("There must be one outcome for each forecast.")
    observed = states[..., None] <= np.arange(chances.shape[-1])
    return float(((chances.cumsum(axis=-1) - observed) ** 2).sum(axis=-1).mean())


def generator(rates: Floats) -> Floats:
    return rates - np.diag(rates.sum(axis=1))


def as_times(given: ArrayLike, name: str) -> Floats:
    times = as_numbers(given, name)
    if (times < 0).any():
        raise InvalidInputError(f"{name} must be 0 or more.")
    return times


def as_states(given: ArrayLike, count: int, name: str) -> NDArray[np.intp]:
    states = as_numbers(given, name)
    if ((states < 0) | (states >= count) | (states % 1 != 0)).any():
        raise InvalidInputError(f"{name} must hold whole numbers from 0 to {count - 1}.")
    return states.astype(np.intp)
