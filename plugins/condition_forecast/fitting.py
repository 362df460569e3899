"""One component's rates from its pairs of ratings, drawn towards other rates where the pairs are few."""

import numpy as np

from plugins.condition_forecast.pairs import Pairs
from plugins.outlook import Rates
from reliability import ChainFit, ConvergenceError, MarkovChain, fit_chain

# The prior counts as this many moves out of each state, and half of that once so many were seen. It then fades
# fast, or a slow shipped rate would hold back an owner's plainly faster one.
PRIOR_MOVES, HALVING_MOVES, LEAST_PRIOR_MOVES = 30.0, 40.0, 0.05
# A move that the prior lacks starts from its count, spread over this many more years than were seen.
_YEARS_WITHOUT_THE_MOVE = 100.0
_LEAST_RATE = 1e-4


def fit(pairs: Pairs, prior: MarkovChain, prior_moves: float = PRIOR_MOVES, *, skips: bool = False) -> ChainFit | None:
    """None where nothing has dropped: such ratings were copied forward, or span too short a time.

    A drop passes through each state on its way, unless `skips` is set: an index's bands are too narrow for that.
    """
    if not (pairs.after > pairs.before).any():
        return None
    size = len(prior.rates)
    counts = np.zeros((size, size))
    np.add.at(counts, (pairs.before, pairs.after), 1)
    rises = np.tril(counts, -1)
    exposure = np.bincount(pairs.before, pairs.years, size) + _YEARS_WITHOUT_THE_MOVE
    widened = MarkovChain(np.where(prior.rates > 0, prior.rates, (counts if skips else rises) / exposure[:, None]))
    drops = np.array([counts[: state + 1, state + 1 :].sum() for state in range(size)])
    seen = np.minimum(drops + rises.sum(axis=1), 10 * HALVING_MOVES)
    weights = np.maximum(prior_moves * 0.5 ** (seen / HALVING_MOVES) ** 2, LEAST_PRIOR_MOVES)
    try:
        return fit_chain(pairs.before, pairs.after, pairs.years, widened, prior_moves=weights)
    except ConvergenceError:
        return fit_chain(pairs.before, pairs.after, pairs.years, widened, prior_moves=PRIOR_MOVES)


def as_parameter(chain: MarkovChain) -> Rates:
    """To four figures, and without the rises and skips that hardly ever happen."""
    kept = chain.rates * ((chain.rates >= _LEAST_RATE) | np.eye(len(chain.rates), k=1, dtype=bool))
    return tuple(tuple(float(f"{rate:.4g}") for rate in row) for row in kept)
