"""A component's chance of each rating in later years, with or without works. It can be read from a stored result."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plugins.condition import COMPONENTS, GRADES, Component, Scale, raised
from plugins.prospect import RatingProspect
from plugins.snapshot import Work
from plugins.vocabulary import Need
from reliability import MarkovChain

Rates = tuple[tuple[float, ...], ...]
"""Moves a year from the row's state to the column's. The best state comes first."""

INDEX_BAND = 5
# An index is held as the middle of its band.
STATES: dict[Scale, tuple[float, ...]] = {
    "rating": tuple(range(9, -1, -1)),
    "grade": (1, 2, 3, 4),
    "index": tuple(top - INDEX_BAND / 2 for top in range(100, 0, -INDEX_BAND)),
}
LABELS: dict[Scale, tuple[str, ...]] = {
    scale: GRADES if scale == "grade" else tuple(f"{value:g}" for value in values) for scale, values in STATES.items()
}
_YEARS_AT_ONCE = 160


def state_of(scale: Scale, value: float) -> int:
    if scale == "index":
        return max(0, len(STATES[scale]) - 1 - int(value // INDEX_BAND))
    return 9 - int(value) if scale == "rating" else int(value) - 1


def moves_of(rates: Rates) -> list[Any]:
    """The short form of a matrix that is mostly zeros: [from, to, rate] for each move."""
    return [[i, j, rate] for i, row in enumerate(rates) for j, rate in enumerate(row) if rate and i != j]


def rates_of(scale: Scale, moves: Iterable[Any]) -> Rates:
    rows = [[0.0] * len(STATES[scale]) for _ in STATES[scale]]
    for i, j, rate in moves:
        rows[i][j] = rate
    return tuple(map(tuple, rows))


@dataclass(frozen=True)
class Outlook:
    """The chances of each state in `year`. `needs` is what each state calls for."""

    component: Component
    year: int
    as_maintained: NDArray[np.float64]
    if_untouched: NDArray[np.float64]
    rates: Rates
    needs: tuple[Need, ...]

    @property
    def values(self) -> tuple[float, ...]:
        return STATES[self.component.scale]

    @property
    def poor(self) -> NDArray[np.bool_]:
        return np.array([need in ("repair", "restrict") for need in self.needs])

    def chances(self, years: int, works: Iterable[Work] = (), *, maintained: bool = False) -> NDArray[np.float64]:
        """`[t, state]` for t from 0 to `years` after `year`. Each work covers the component, and shows in its year."""
        steps = _steps(self.rates, maintained, years // _YEARS_AT_ONCE + 1)
        chances = (self.as_maintained if maintained else self.if_untouched) @ steps[: years + 1]
        scale = self.component.scale
        for work in sorted(works, key=lambda one: one.date):
            if (t := max(0, work.year - self.year)) <= years:
                targets = [state_of(scale, raised(scale, value, work)) for value in self.values]
                chances[t:] = np.bincount(targets, chances[t], len(targets)) @ steps[: years + 1 - t]
        return chances

    def prospect(self) -> RatingProspect:
        return RatingProspect(
            component=self.component.key,
            year=self.year,
            chances=tuple(self.if_untouched.round(10).tolist()),
            needs=self.needs,
            moves=tuple((i, j, rate) for i, j, rate in moves_of(self.rates) if i < j),
        )

    def stored(self) -> dict[str, Any]:
        labels = LABELS[self.component.scale]
        return {
            "year": self.year,
            "as_maintained": dict(zip(labels, self.as_maintained.round(10).tolist(), strict=True)),
            "if_untouched": dict(zip(labels, self.if_untouched.round(10).tolist(), strict=True)),
            "needs": list(self.needs),
            "moves": moves_of(self.rates),
        }


def outlooks(details: Mapping[str, Any]) -> dict[str, Outlook]:
    """Each component's, from the `details` of a condition forecast. Other details give none."""
    return {
        one.key: Outlook(
            one,
            stored["year"],
            np.array([stored["as_maintained"][label] for label in LABELS[one.scale]]),
            np.array([stored["if_untouched"][label] for label in LABELS[one.scale]]),
            rates_of(one.scale, stored["moves"]),
            tuple(stored["needs"]),
        )
        for one in COMPONENTS
        if isinstance(stored := details.get(one.key), dict) and "moves" in stored
    }


@lru_cache(maxsize=64)
def _steps(rates: Rates, maintained: bool, blocks: int) -> NDArray[np.float64]:
    """The transition matrices of whole years, which all the bridges of a stock share."""
    chain = MarkovChain(rates)
    steps = (chain if maintained else chain.without_rises()).transition(np.arange(blocks * _YEARS_AT_ONCE))
    steps.flags.writeable = False
    return steps
