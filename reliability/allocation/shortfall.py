"""A choice within the budgets, whatever its value, or the least money that is missing."""

from dataclasses import replace

import numpy as np

from reliability.allocation.highs import maximise
from reliability.allocation.options import Indices, Options, without_noise
from reliability.errors import BudgetError, ConvergenceError

_EXACT_OPTIONS = 60
_EXACT_NODES = 20_000
_LARGEST_GROUPS = 15
_NODES = 10
_UNITS = 1e4


def affordable_choice(options: Options, carry_forward: bool) -> Indices:
    """Raises BudgetError. With `carry_forward`, the costs and budgets are running totals."""
    added, margin = np.zeros(options.budgets.size), 1.0
    # A limited search may not find its own tight packing again, so the amounts are raised until it does.
    while True:
        trial = replace(options, budgets=options.budgets + added)
        choice = _least_overrun(trial, carry_forward)
        if not (missing := trial.overrun(choice)).any():
            break
        added += margin * (np.maximum.accumulate(missing) if carry_forward else missing)
        margin *= 2
    if added.any():
        raise BudgetError(tuple((np.diff(added, prepend=0) if carry_forward else added).tolist()))
    return choice


def _least_overrun(options: Options, carry_forward: bool) -> Indices:
    extra = options.costs - options.least_costs[options.group]
    choice = options.best(without_noise(-extra.sum(axis=1) / (extra.max(initial=0.0) or 1.0)))
    # A group with an option that is cheapest in every budget has nothing to decide.
    sizes = extra[choice].sum(axis=1)
    if not (sizes.any() and options.overrun(choice).any()):
        return choice
    unit = extra.max() / _UNITS
    scaled = Options(
        np.zeros_like(options.values),
        without_noise(extra / unit),
        options.group,
        without_noise((options.budgets - options.least_costs.sum(axis=0)) / unit),
    )
    largest_first = np.argsort(-without_noise(sizes / unit), kind="stable")[: np.count_nonzero(sizes)]
    choice = _packed(scaled, choice, largest_first)
    if not options.overrun(choice).any():
        return choice
    exact = np.isin(options.group, largest_first).sum() <= _EXACT_OPTIONS
    searched = _searched(
        scaled, choice, largest_first if exact else largest_first[:_LARGEST_GROUPS], exact, carry_forward
    )
    total = np.max if carry_forward else np.sum
    return min(choice, searched, key=lambda one: without_noise(total(options.overrun(one)) / unit).item())


def _packed(options: Options, start: Indices, groups: Indices) -> Indices:
    """Each group in turn takes the option that overruns least, and then that which leaves the most even room."""
    choice, left, ends = start.copy(), options.budgets, [*options.starts[1:], options.values.size]
    for group in groups:
        after = left - options.costs[options.starts[group] : ends[group]]
        best = np.lexsort([(np.maximum(after, 0) ** 2).sum(axis=1), np.maximum(-after, 0).sum(axis=1)])[0]
        choice[group], left = options.starts[group] + best, after[best]
    return choice


def _searched(options: Options, start: Indices, groups: Indices, exact: bool, carry_forward: bool) -> Indices:
    """`start`, with some groups chosen afresh by the integer solver."""
    kept = np.isin(options.group, groups)
    kept[start] = True
    part, columns, choice = options.among(kept)
    count = options.budgets.size
    top_ups = np.ones(count), np.tri(count) if carry_forward else np.eye(count)
    result = maximise(part, nodes=_EXACT_NODES if exact else _NODES, gap=0.0 if exact else 0.01, top_ups=top_ups)
    if result.x is None:
        raise ConvergenceError(f"The search for a choice within the budgets failed: {result.message}")
    picked = columns[part.best(result.x[: columns.size])]
    choice[options.group[picked]] = picked
    return choice
