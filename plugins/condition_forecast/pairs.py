"""A stock's ratings as columns, and the pairs of ratings that rates are learnt from and tested on."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from plugins import Snapshot
from plugins.condition import COMPONENTS, RAISING_EFFECTS, Component
from plugins.outlook import state_of

SHORTEST_INTERVAL_YEARS = 0.25
_DAYS_A_YEAR = 365.25


@dataclass(frozen=True)
class Pairs:
    before: NDArray[np.intp]
    after: NDArray[np.intp]
    years: NDArray[np.float64]

    def __len__(self) -> int:
        return len(self.years)


@dataclass(frozen=True)
class Ratings:
    """One component's, by bridge and then by date. `worked` marks those with a rebuild or work since the last."""

    bridge: NDArray[np.intp]
    year: NDArray[np.intp]
    day: NDArray[np.intp]
    state: NDArray[np.intp]
    worked: NDArray[np.intp]

    def neighbours(self, until: int) -> Pairs:
        """Each rating with the next one of its bridge.

        A rise across a work stays, for it is what "as maintained" means. Any other pair across one is left out:
        the work may have hidden a drop.
        """
        first = np.flatnonzero((self.bridge[:-1] == self.bridge[1:]) & (self.year[1:] <= until))
        first = first[(self.worked[first + 1] == 0) | (self.state[first + 1] < self.state[first])]
        return self._pairs(first, first + 1)

    def across(self, cut: int) -> Pairs:
        """Each bridge's last rating up to a year, with its last of all, whatever was done to it between."""
        same = self.bridge[:-1] == self.bridge[1:]
        first = np.flatnonzero(same & (self.year[:-1] <= cut) & (self.year[1:] > cut))
        return self._pairs(first, np.searchsorted(self.bridge, self.bridge[first], side="right") - 1)

    def _pairs(self, first: NDArray[np.intp], second: NDArray[np.intp]) -> Pairs:
        # Whole months keep the distinct intervals few, and so the fit quick.
        years = np.round(12 * (self.day[second] - self.day[first]) / _DAYS_A_YEAR) / 12
        kept = years >= SHORTEST_INTERVAL_YEARS
        return Pairs(self.state[first[kept]], self.state[second[kept]], years[kept])


def gather(histories: Iterable[Snapshot]) -> dict[Component, Ratings]:
    rows: dict[str, list[tuple[int, ...]]] = {one.key: [] for one in COMPONENTS}
    for bridge, history in enumerate(histories):
        visits = [(one.year, one.date.toordinal(), vars(one)) for one in history.inspections]
        for component in COMPONENTS:
            rated = [(year, day, value) for year, day, own in visits if (value := component.value_in(own)) is not None]
            if not rated:
                continue
            # Works from before the first rating lie between no two.
            spans, last = [one for one in _work_days(component, history) if one[1] > rated[0][1]], None
            for year, day, value in rated:
                worked = bool(spans) and last is not None and any(start <= day and end > last for start, end in spans)
                rows[component.key].append((bridge, year, day, state_of(component.scale, value), worked))
                last = day
    return {one: Ratings(*np.array(rows[one.key], dtype=np.intp).T) for one in COMPONENTS if rows[one.key]}


def _work_days(component: Component, history: Snapshot) -> list[tuple[int, int]]:
    """The first and last day of each. A rebuild, or a new bridge under the old code, is known only by its year."""
    own = {one.code for one in history.members if not component.kinds or one.kind in component.kinds}
    works = (one for one in history.works if one.effect in RAISING_EFFECTS and one.acts)
    days = [one.date.toordinal() for one in works if one.member is None or one.member in own]
    years = (year for year in (history.bridge.year_built, history.bridge.year_rebuilt) if year and 0 < year < 9999)
    whole = [(date(year, 1, 1).toordinal(), date(year, 12, 31).toordinal()) for year in years]
    return [*((day, day) for day in days), *whole]
