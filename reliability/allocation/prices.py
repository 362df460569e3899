"""A price for each budget, by Lagrangian relaxation.

At any prices λ ≥ 0, λ·budgets + Σ max(value − λ·costs) is at least the best value. The least such bound is found by
Kelley's cutting planes, with one plane for each block of groups.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linprog

from reliability.allocation.options import Indices, Mask, Options
from reliability.variables import Floats

_BLOCKS = 24
_ROUNDS = 120
_HIGHEST_PRICE = 1e5
_CLOSE = 1e-6


@dataclass(frozen=True)
class Pricing:
    """A choice that holds an option is worth at most `bound` less that option's `regret`.

    `mixed` marks the options of which the best fractional choice is made.
    """

    bound: float
    regrets: Floats
    mixed: Mask


def price(options: Options) -> Pricing:
    """Values must be 0 at each group's best, and costs 0 at its least."""
    groups, count = options.starts.size, options.budgets.size
    blocks = np.unique(np.linspace(0, groups, _BLOCKS, endpoint=False).astype(np.intp))
    choices: list[Indices] = []
    planes, heights = [], []
    bound, best = np.inf, np.zeros(count)
    # The planes are solved in a unit of value that keeps the prices near 1.
    unit = -np.minimum.reduceat(options.values, options.starts).sum() / options.budgets.sum()
    options = replace(options, values=options.values / unit)
    trials = [np.full(count, level) for level in (0.0, 0.01, 0.1, 1.0, 100.0)]
    mixed = np.zeros(options.values.size, bool)
    for _ in range(_ROUNDS):
        for prices in trials:
            scores = options.values - options.costs @ prices
            choices.append(choice := options.best(scores))
            if (found := scores[choice].sum() + prices @ options.budgets) < bound:
                bound, best = found, prices
            planes.append(np.hstack([-np.add.reduceat(options.costs[choice], blocks), -np.eye(blocks.size)]))
            heights.append(-np.add.reduceat(options.values[choice], blocks))
        master = linprog(
            np.concatenate([options.budgets, np.ones(blocks.size)]),
            np.concatenate(planes),
            np.concatenate(heights),
            bounds=[(0, _HIGHEST_PRICE)] * count + [(None, None)] * blocks.size,
            options={"presolve": False},
        )
        if not master.success or bound - master.fun <= _CLOSE * abs(bound):
            break
        trials = [np.maximum(master.x[:count], 0.0)]
    if master.success:
        ends = [*blocks[1:], groups]
        for trial, block in np.argwhere(master.ineqlin.marginals.reshape(-1, blocks.size) < 0):
            mixed[choices[trial][blocks[block] : ends[block]]] = True
    scores = options.values - options.costs @ best
    choice = options.best(scores)
    mixed[choice] = True
    return Pricing(float(bound * unit), (scores[choice][options.group] - scores) * unit, mixed)
