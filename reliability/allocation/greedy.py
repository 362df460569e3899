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
    costs, groups = options.costs[close], options.group[close]
    for _ in range(_TRIMS):
        excess = options.spent(choice) - options.budgets
        if not (overrun := np.maximum(excess, 0).sum()):
            break
        relief = overrun - np.maximum(excess + costs - options.costs[choice[groups]], 0).sum(axis=1)
        if not (helps := np.flatnonzero(relief > 1e-9 * overrun)).size:
            break
        # Money that a change frees beyond the overrun may find no other use, so the value lost counts too.
        held = choice[groups[helps]]
        lost = np.maximum(regrets[close[helps]] - regrets[held], options.values[held] - options.values[close[helps]])
        for option in close[helps[np.argsort(lost / relief[helps], kind="stable")[: options.budgets.size]]]:
            after = excess + options.costs[option] - options.costs[choice[options.group[option]]]
            if np.maximum(after, 0).sum() < np.maximum(excess, 0).sum():
                choice[options.group[option]], excess = option, after
    return choice
