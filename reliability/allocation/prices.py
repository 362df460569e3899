"""A price for each budget, by Lagrangian relaxation.

At any prices λ ≥ 0, λ·budgets + Σ max(value − λ·costs) is at least the best value. The least such bound, which is that
of the best fractional choice, is found by Kelley's cutting planes, with one plane for each block of groups.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy  # It loads its larger parts on first use.
from scipy import sparse

from reliability.allocation.options import Indices, Mask, Options
from reliability.variables import Floats

_MOST_AT_ONCE = 6_000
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


def price(options: Options, hurry: bool = False) -> Pricing:
    """Values must be 0 at each group's best, and costs 0 at its least.

    With `hurry`, a small problem is solved whole. The bound is as good, but `mixed` may be another of equal choices.
    """
    # They are solved in a unit of value that keeps the prices near 1.
    unit = -np.minimum.reduceat(options.values, options.starts).sum() / options.budgets.sum()
    options = replace(options, values=options.values / unit)
    prices, mixed = (hurry and options.values.size <= _MOST_AT_ONCE and _at_once(options)) or _by_planes(options)
    scores = options.values - options.costs @ prices
    choice = options.best(scores)
    mixed[choice] = True
    bound = scores[choice].sum() + prices @ options.budgets
    return Pricing(float(bound * unit), (scores[choice][options.group] - scores) * unit, mixed)


def _at_once(options: Options) -> tuple[Floats, Mask] | None:
    """None where the solver fails, as it may if the budgets can only just be met."""
    size = options.values.size
    one_each = sparse.csr_array((np.ones(size), (options.group, np.arange(size))))
    found = scipy.optimize.linprog(
        -options.values,
        sparse.csr_array(options.costs.T),
        options.budgets,
        one_each,
        np.ones(options.starts.size),
        options={"presolve": False},
    )
    return (np.maximum(-found.ineqlin.marginals, 0.0), found.x > 0) if found.success else None


def _by_planes(options: Options) -> tuple[Floats, Mask]:
    groups, count = options.starts.size, options.budgets.size
    blocks = np.unique(np.linspace(0, groups, _BLOCKS, endpoint=False).astype(np.intp))
    choices: list[Indices] = []
    planes, heights = [], []
    bound, best = np.inf, np.zeros(count)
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
        master = scipy.optimize.linprog(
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
    return best, mixed
