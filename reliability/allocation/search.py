"""One option for each group, of the greatest total value that the budgets allow."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from reliability.allocation.greedy import filled, trimmed
from reliability.allocation.highs import maximise
from reliability.allocation.options import ROUNDING, Indices, Mask, Nested, Options, read_options, without_noise
from reliability.allocation.prices import Pricing, price
from reliability.allocation.shortfall import affordable_choice
from reliability.errors import InvalidInputError
from reliability.variables import Floats

EXACT_OPTIONS = 150
_EXACT_NODES = 20_000
_CLOSE_CALLS = 80
_MOST_MOVED = 300
_NODES = 10
# With a wider tolerance there is seldom an integer search, and finding the prices takes most of the time.
_ROUGH = 0.01
# Close calls are ranked by regret / cost^weight: the large options first, then the small ones that fill the gaps.
_SIZE_WEIGHTS = (1.5, 1.0, 0.5, 0.0)
# Budgets and typical values are scaled to this, far above the solver's absolute tolerances.
_UNITS = 1e4


@dataclass(frozen=True)
class Allocation:
    """`choices[i]` is group i's option. No choice within the budgets is worth more than `bound`."""

    choices: tuple[int, ...]
    value: float
    bound: float
    spent: tuple[float, ...]

    @property
    def gap(self) -> float:
        """The share by which `value` may fall short of the best."""
        return (self.bound - self.value) / (max(abs(self.bound), abs(self.value)) or 1.0)


def allocate(
    values: Nested, costs: Nested, budgets: ArrayLike, *, carry_forward: bool = False, tolerance: float = 0.005
) -> Allocation:
    """Choose one j for each i, for the greatest Σ values[i][j] with Σ costs[i][j][k] ≤ budgets[k].

    A large problem is not searched further once it is within `tolerance` of its bound. Raises BudgetError.
    """
    if not 0 <= tolerance < 1:
        raise InvalidInputError(f"tolerance must be from 0 to below 1, not {tolerance}.")
    given = options = read_options(values, costs, budgets)
    if carry_forward:
        options = replace(given, costs=given.costs.cumsum(axis=1), budgets=given.budgets.cumsum())
    search = _Search(options, affordable_choice(options, carry_forward))
    search.run(tolerance)
    choice = search.columns[search.choice]
    value = float(given.values[choice].sum())
    bound = float(value + search.gap * search.unit)
    return Allocation(tuple((choice - given.starts).tolist()), value, bound, tuple(given.spent(choice).tolist()))


class _Search:
    """It works on the options that could fit, in units of its own, and checks each choice in the caller's units."""

    def __init__(self, given: Options, affordable: Indices) -> None:
        extra = given.costs - given.least_costs[given.group]
        room = np.maximum(given.budgets - given.least_costs.sum(axis=0), 0.0)
        fits = (extra <= room + ROUNDING * np.abs(given.budgets)).all(axis=1)
        fits[affordable] = True
        self.columns = np.flatnonzero(fits)
        self.given = Options(given.values[fits], given.costs[fits], given.group[fits], given.budgets)
        best = self.given.values[self.given.best(self.given.values)]
        losses = best[self.given.group] - self.given.values
        self.unit = float(max(np.median(losses[losses > 0]), losses.max() / 1e6)) / _UNITS if losses.any() else 1.0
        self.offset = float(without_noise(best.sum() / self.unit))
        costs = without_noise(extra[fits] / np.where(room > 0, room, np.inf) * _UNITS)
        # The margin gives back what rounding the costs may have taken.
        limits = np.full(room.size, _UNITS * (1 + 2.0**-31))
        self.options = Options(without_noise(-losses / self.unit), costs, self.given.group, limits)
        self.choice = self.affordable = np.searchsorted(self.columns, affordable)
        self.bound = 0.0

    @property
    def value(self) -> float:
        return float(self.options.values[self.choice].sum())

    @property
    def gap(self) -> float:
        gap = self.bound - self.value
        return gap if gap > 1e-9 * (_UNITS + abs(self.value)) else 0.0

    def run(self, tolerance: float) -> None:
        options = self.options
        self._offer(options.best(options.values - 1e-12 * options.costs.sum(axis=1)))
        if not self.gap:
            return
        everything = np.ones(options.values.size, bool)
        if options.among(everything)[1].size <= EXACT_OPTIONS:
            self.bound = min(self.bound, self._search(everything, _EXACT_NODES, 0.0))
        else:
            self._search_close_calls(price(options, hurry=tolerance > _ROUGH), tolerance)
        self._offer(filled(options, self.choice))

    def _search_close_calls(self, pricing: Pricing, tolerance: float) -> None:
        options, regrets = self.options, pricing.regrets
        self.bound = min(self.bound, pricing.bound)
        shares = self._fractions(pricing.mixed)
        used, rounded = shares > 1e-9, options.best(shares)
        used[rounded] = True
        self._offer_near(rounded, regrets)
        allowed = tolerance * abs(self.bound + self.offset)
        split = shares[rounded] < 1 - 1e-9
        used[self.affordable[split]] = True
        for weight in _SIZE_WEIGHTS:
            if self.gap <= allowed:
                return
            held = self.choice[options.group]
            moved = np.abs(options.costs - options.costs[held]).sum(axis=1) + 1e-9
            kept = used.copy()
            if np.count_nonzero(self.choice != rounded) <= _MOST_MOVED:
                kept[self.choice] = True
            closeness = np.where(kept | (regrets > self.gap), np.inf, regrets / moved**weight)
            kept[np.argsort(closeness, kind="stable")[:_CLOSE_CALLS]] = True
            inside = self._search(kept, _NODES, allowed)
            self.bound = min(self.bound, max(inside, pricing.bound - regrets[~kept].min(initial=np.inf)))
            self._offer(filled(options, self.choice))

    def _offer_near(self, rounded: Indices, regrets: Floats) -> None:
        options = self.options
        near = trimmed(options, rounded, regrets)
        if options.overrun(near).any():
            # Groups that must spend are placed first; the others then come back as far as they fit.
            forced = options.costs[self.affordable].sum(axis=1) > 0
            placed = trimmed(options, np.where(forced, rounded, self.affordable), regrets)
            placed = self.affordable if options.overrun(placed).any() else placed
            self._offer(filled(options, placed))
            movable = ~forced[options.group]
            near = trimmed(options, np.where(forced, placed, rounded), np.where(movable, regrets, np.inf))
        self._offer(filled(options, near))

    def _fractions(self, kept: Mask) -> Floats:
        """The best fractional choice among some options. It splits no more groups than there are budgets."""
        part, columns, choice = self.options.among(kept)
        shares = np.zeros(kept.size)
        shares[choice] = 1.0
        if columns.size and (result := maximise(part)).x is not None:
            shares[columns] = result.x
        return shares

    def _search(self, kept: Mask, nodes: int, allowed: float) -> float:
        """Offers the best choice found among some options, and returns a bound on all such choices."""
        part, columns, choice = self.options.among(kept)
        if not columns.size:
            return np.inf
        free = np.unique(self.options.group[columns])
        fixed = self.options.values[np.delete(choice, free)].sum()
        bound, gap = np.inf, allowed / max(abs(self.value - fixed), _UNITS)
        for attempt in range(6):
            result = maximise(part, nodes=nodes, gap=gap)
            if result.x is None:
                break
            if attempt == 0:
                bound = fixed - result.mip_dual_bound
            choice[free] = columns[part.best(result.x)]
            if not (over := self.given.overrun(choice) > 0).any():
                self._offer(choice)
                break
            # The solver's tolerance let a budget slip.
            part = replace(part, budgets=part.budgets - over * _UNITS * 10.0 ** (attempt - 8))
        return bound

    def _offer(self, choice: Indices) -> None:
        if self.options.values[choice].sum() > self.value and not self.given.overrun(choice).any():
            self.choice = choice
