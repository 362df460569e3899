"""Quick changes to a choice, one group at a time."""

import numpy as np

from reliability.allocation.options import Indices, Options
from reliability.variables import Floats

_TRIMS = 100
_CANDIDATES = 20_000


def filled(options: Options, start: Indices) -> Indices:
    """Spends what is left, on the greatest gains first."""
    choice = start.copy()
    left = options.budgets - options.spent(choice)
    while True:
        gains = options.values - options.values[choice][options.group]
        better = np.flatnonzero(gains > 0)
        better = better[(options.costs[better] - options.costs[choice[options.group[better]]] <= left).all(axis=1)]
        if not better.size:
            return choice
        for option in better[np.argsort(-gains[better], kind="stable")]:
            held = choice[options.group[option]]
            extra = options.costs[option] - options.costs[held]
            if options.values[option] > options.values[held] and (extra <= left).all():
                choice[options.group[option]], left = option, left - extra


def trimmed(options: Options, start: Indices, regrets: Floats) -> Indices:
    """Cuts the overrun where that adds least regret. Some may be left. An infinite regret bars an option."""
    choice = start.copy()
    close = np.union1d(np.argsort(regrets, kind="stable")[:_CANDIDATES], options.best(-options.costs.sum(axis=1)))
    close = close[np.isfinite(regrets[close])]
    for _ in range(_TRIMS):
        excess = options.spent(choice) - options.budgets
        if not (overrun := np.maximum(excess, 0).sum()):
            break
        # Only a group that spends on a budget that is overrun can help.
        can_help = np.asarray((options.costs[choice] > options.least_costs)[:, excess > 0].any(axis=1))
        tried = close[can_help[options.group[close]]]
        held = choice[options.group[tried]]
        left = excess + options.costs.take(tried, axis=0) - options.costs.take(held, axis=0)
        relief = overrun - np.maximum(left, 0, out=left).sum(axis=1)
        if not (helps := relief > 1e-9 * overrun).any():
            break
        tried, held = tried[helps], held[helps]
        # Money that a change frees beyond the overrun may find no other use, so the value lost counts too.
        lost = np.maximum(regrets[tried] - regrets[held], options.values[held] - options.values[tried])
        for option in tried[np.argsort(lost / relief[helps], kind="stable")[: options.budgets.size]]:
            after = excess + options.costs[option] - options.costs[choice[options.group[option]]]
            if np.maximum(after, 0).sum() < np.maximum(excess, 0).sum():
                choice[options.group[option]], excess = option, after
    return choice
