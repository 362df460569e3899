"""Rates from pairs of states seen at any interval, by the likelihood Π P(t)[before, after]."""

from dataclasses import dataclass, field

import numpy as np
import scipy  # It loads its larger parts on first use.
from numpy.typing import ArrayLike
from scipy.special import ndtri

from reliability.arguments import as_numbers
from reliability.errors import ConvergenceError, InvalidInputError
from reliability.markov.chain import MarkovChain, as_states, as_times, generator
from reliability.markov.exponential import Exponential
from reliability.variables import Floats

# In standard errors, how far the search may end from the peak.
_SETTLED = 0.05
_LOG_RATE_REACH = 25.0


@dataclass(frozen=True)
class ChainFit:
    """`pairs[i]` counts the pairs that start in state i. `log_likelihood` leaves out the prior."""

    chain: MarkovChain
    pairs: Floats
    log_likelihood: float
    _log_covariance: Floats = field(repr=False)

    def stay_intervals(self, confidence: float = 0.9, *, rises: bool = True) -> Floats:
        """`[i]` holds the limits of state i's mean stay; with `rises=False`, those of the chain without rises."""
        if not 0 < confidence < 1:
            raise InvalidInputError(f"confidence must lie between 0 and 1, not {confidence}.")
        chain = self.chain if rises else self.chain.without_rises()
        rows, columns = np.nonzero(self.chain.rates)
        shares = np.zeros((len(chain.rates), rows.size))
        shares[rows, np.arange(rows.size)] = chain.rates[rows, columns]
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)
        spread = ndtri((1 + confidence) / 2) * np.sqrt(((shares @ self._log_covariance) * shares).sum(axis=1))
        return chain.mean_stays[:, None] * np.exp(np.outer(spread, [-1, 1]))


def fit_chain(
    before: ArrayLike, after: ArrayLike, intervals: ArrayLike, prior: MarkovChain, *, prior_moves: ArrayLike = 20.0
) -> ChainFit:
    """The likeliest rates, when `prior` counts as `prior_moves` moves seen out of each state: one count, or one each.

    Only the moves to which `prior` gives a rate are fitted; the others stay impossible.
    """
    weights = as_numbers(prior_moves, "prior_moves")
    if (weights <= 0).any() or weights.shape not in ((), (len(prior.rates),)):
        raise InvalidInputError(
            f"prior_moves must be positive, and one number or one for each state, not {prior_moves!s}."
        )
    if not prior.rates.any():
        raise InvalidInputError("The prior must allow at least one move.")
    posterior = _Posterior(*_count_pairs(before, after, intervals, prior), prior, weights)
    reach = _LOG_RATE_REACH * posterior.scale
    found = scipy.optimize.minimize(
        posterior.loss,
        np.zeros(reach.size),
        jac=True,
        method="L-BFGS-B",
        bounds=np.column_stack([-reach, reach / 2]),
        options={"maxiter": 2000, "maxcor": 40, "ftol": 1e-15, "gtol": 1e-6},
    )
    slope = posterior.loss(found.x)[1]
    curvature = np.array([posterior.loss(found.x + step)[1] - slope for step in np.eye(reach.size) * 1e-5]) / 1e-5
    sizes, axes = np.linalg.eigh((curvature + curvature.T) / 2)
    if not (sizes.min() > 0 and ((slope @ axes) ** 2 / sizes).sum() < _SETTLED**2):
        raise ConvergenceError("The pairs do not determine the rates. Allow fewer moves, or raise prior_moves.")
    rates = posterior.rates(found.x)
    covariance = (axes / sizes) @ axes.T / np.outer(posterior.scale, posterior.scale)
    return ChainFit(MarkovChain(rates), posterior.counts.sum(axis=(0, 2)), posterior.likelihood(rates)[0], covariance)


def _count_pairs(
    before: ArrayLike, after: ArrayLike, intervals: ArrayLike, prior: MarkovChain
) -> tuple[Floats, Floats]:
    """The distinct intervals, and `counts[interval, before, after]`."""
    size = len(prior.rates)
    first, second = as_states(before, size, "before"), as_states(after, size, "after")
    times = as_times(intervals, "intervals")
    if first.ndim != 1 or first.shape != second.shape or times.shape not in ((), first.shape):
        raise InvalidInputError("before, after and intervals must be lists of the same length.")
    if not times.all():
        raise InvalidInputError("intervals must be above 0.")
    if (
        impossible := np.flatnonzero(np.isinf(scipy.sparse.csgraph.shortest_path(prior.rates > 0))[first, second])
    ).size:
        pair = impossible[0]
        raise InvalidInputError(
            f"Pair {pair} goes from state {first[pair]} to {second[pair]}, which the prior forbids."
        )
    distinct, which = np.unique(np.broadcast_to(times, first.shape), return_inverse=True)
    counts = np.zeros((distinct.size, size, size))
    np.add.at(counts, (which, first, second), 1)
    return distinct, counts


class _Posterior:
    """Each rate has a gamma prior. The search runs over log rates, centred and scaled by plain counts of the moves."""

    def __init__(self, times: Floats, counts: Floats, prior: MarkovChain, prior_moves: Floats) -> None:
        self.times, self.counts, self.seen = times, counts, counts > 0
        self.moves = rows, _ = np.nonzero(prior.rates)
        self.prior_time = (prior_moves * prior.mean_stays)[rows]
        self.prior_counts = self.prior_time * prior.rates[self.moves]
        counted = counts.sum(axis=0)[self.moves] + self.prior_counts
        self.start = counted / ((times @ counts.sum(axis=2))[rows] + self.prior_time)
        self.scale = np.sqrt(counted + 0.1)

    def rates(self, point: Floats) -> Floats:
        rates = np.zeros(self.counts.shape[1:])
        rates[self.moves] = self.start * np.exp(point / self.scale)
        return rates

    def likelihood(self, rates: Floats) -> tuple[float, Floats]:
        """Its logarithm, and the derivative of that by each rate."""
        exponential = Exponential(generator(rates), self.times)
        chances = np.maximum(exponential.matrices, 1e-200)
        slope = exponential.gradient(self.counts / chances)
        return float(self.counts[self.seen] @ np.log(chances[self.seen])), slope - slope.diagonal()[:, None]

    def loss(self, point: Floats) -> tuple[float, Floats]:
        matrix = self.rates(point)
        rates, (value, slope) = matrix[self.moves], self.likelihood(matrix)
        value += float(self.prior_counts @ np.log(rates) - self.prior_time @ rates)
        return -value, -((slope[self.moves] - self.prior_time) * rates + self.prior_counts) / self.scale
