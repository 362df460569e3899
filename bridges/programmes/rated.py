"""The cost of a bridge's condition ratings, by backward recursion over the states of all its components together.

Within the programme's years nothing is repaired but by the programme. After them an unsafe bridge is repaired at once,
and a poor one when it can be put off no longer, each by the cheapest treatment that takes it out of poor condition.
"""

import math
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from bridges.programmes.ledger import Saving, State
from bridges.programmes.prices import Prices
from bridges.programmes.terms import HORIZON_YEARS, Treatment
from plugins.condition import COMPONENTS, RAISING_EFFECTS, Scale, raised
from plugins.outlook import STATES, rates_of, state_of
from plugins.prospect import RatingProspect
from reliability import MarkovChain
from reliability.variables import Floats

COMPONENT_OF = {one.key: one for one in COMPONENTS}
POOR = ("repair", "restrict")


def scale_of(rating: RatingProspect) -> Scale:
    return COMPONENT_OF[rating.component].scale


def is_known(rating: RatingProspect) -> bool:
    return rating.component in COMPONENT_OF and len(rating.needs) == len(STATES[scale_of(rating)])


def is_poor(rating: RatingProspect) -> bool:
    return rating.needs[_likeliest(rating)] in POOR


def _likeliest(rating: RatingProspect) -> int:
    return rating.chances.index(max(rating.chances))


class Chains:
    """What all bridges with the same components and rates share. Amounts are for one square metre of deck."""

    def __init__(self, ratings: Sequence[RatingProspect], prices: Prices, speed: float) -> None:
        self.ratings, self.prices = ratings, prices
        self.chains = [MarkovChain(rates_of(scale_of(one), one.moves)) for one in ratings]
        self.steps = [chain.transition(speed) for chain in self.chains]
        self.shape = tuple(len(one.needs) for one in ratings)
        self.poor, unsafe = self._any(POOR), self._any(("restrict",))
        self._after: dict[str, NDArray[np.intp]] = {}
        self._saved: dict[str, Floats] = {}
        self._until_now: dict[int, list[Floats]] = {}

        after, self.price, present = self._forced_repairs()
        forced = np.where(unsafe, 1.0, self.poor / prices.terms.forced_after_years)[:, None]
        to_come = np.zeros((self.poor.size, 2))
        self.to_come = np.zeros((prices.years, *to_come.shape))
        """[year, state, (repairs, years in poor condition)], discounted to the first year."""
        for year in reversed(range(HORIZON_YEARS)):
            to_come = self._a_year_before(to_come)
            to_come[:, 1] += self.poor * prices.discount[year]
            if year < prices.years:
                self.to_come[year] = to_come
            else:
                repaired = to_come[after]
                repaired[:, 0] += prices.premium * present[:, year]
                to_come = forced * repaired + (1 - forced) * to_come

    @cached_property
    def ahead(self) -> Floats:
        """[state, years later, (poor, backlog)]."""
        ahead = [np.stack([self.poor, self.poor * self.price], axis=1)]
        for _ in range(self.prices.years):
            ahead.append(self._a_year_before(ahead[-1]))
        return np.stack(ahead, axis=1)

    def _any(self, needs: Sequence[str]) -> NDArray[np.bool_]:
        return np.ravel(reduce(np.logical_or.outer, [np.isin(one.needs, needs) for one in self.ratings]))

    def _a_year_before(self, by_state: Floats) -> Floats:
        table = by_state
        for axis, step in enumerate(self.steps):
            table = step @ table.reshape(math.prod(self.shape[:axis]), len(step), -1)
        return table.reshape(by_state.shape)

    def _forced_repairs(self) -> tuple[NDArray[np.intp], Floats, Floats]:
        """For each state: the state after its repair, the price, and the present cost by the year of the repair."""
        prices = self.prices
        cures = [*(one for one in prices.priced if one.effect in RAISING_EFFECTS), prices.replacement]
        after = np.array([self.after(one) for one in cures])
        cure = (~self.poor[after]).argmax(axis=0)
        price = np.array([prices.price_or_0(one) for one in cures])[cure]
        present = price[:, None] * np.array([prices.factor(one) for one in cures])[cure]
        return after[cure, np.arange(cure.size)], price, present

    def after(self, treatment: Treatment) -> NDArray[np.intp]:
        """The state to which a work takes each state."""
        if treatment.name not in self._after:
            work, moves = self.prices.work(treatment), []
            for one in self.ratings:
                scale = scale_of(one)
                moves.append([state_of(scale, raised(scale, value, work)) for value in STATES[scale]])
            self._after[treatment.name] = np.ravel(np.ravel_multi_index(np.ix_(*moves), self.shape))
        return self._after[treatment.name]

    def saved(self, treatment: Treatment) -> Floats:
        """What a work saves of `to_come`."""
        if treatment.name not in self._saved:
            self._saved[treatment.name] = self.to_come - self.to_come[:, self.after(treatment)]
        return self._saved[treatment.name]

    def by_year(self, ratings: Sequence[RatingProspect]) -> Floats:
        """[year, state]: the chances at the start of each year, if untouched."""
        joint = np.ones((self.prices.years, 1))
        for place, one in enumerate(ratings):
            years = 0 if one.year is None else max(self.prices.terms.first_year - one.year, 0)
            if years not in self._until_now:
                self._until_now[years] = [chain.transition(years) for chain in self.chains]
            chances = [np.array(one.chances) @ self._until_now[years][place]]
            for _ in range(self.prices.years - 1):
                chances.append(chances[-1] @ self.steps[place])
            joint = (joint[:, :, None] * np.array(chances)[:, None, :]).reshape(self.prices.years, -1)
        return joint


class Condition:
    """What all bridges with the same ratings share. Amounts are for one square metre of deck, the charge in years.

    There are `chains` for each speed of deterioration. States are those at the first speed.
    """

    def __init__(self, chains: Sequence[Chains], ratings: Sequence[RatingProspect]) -> None:
        self.by_speed, self.chains, self.ratings = chains, chains[0], ratings
        self.state = State(*np.tensordot(self.chains.by_year(ratings)[0], self.chains.ahead, 1).T)
        self._savings: dict[str, Saving] = {}
        self._after: dict[str, State] = {}

    def is_cured_by(self, treatment: Treatment) -> bool:
        likeliest = np.ravel_multi_index([_likeliest(one) for one in self.ratings], self.chains.shape)
        return not self.chains.poor[self.chains.after(treatment)[likeliest]]

    def saving(self, treatment: Treatment) -> Saving:
        if treatment.name not in self._savings:
            saved = np.array([one.by_year(self.ratings)[:, None, :] @ one.saved(treatment) for one in self.by_speed])
            self._savings[treatment.name] = Saving(saved[:, :, 0, 0], saved[:, :, 0, 1])
        return self._savings[treatment.name]

    def after(self, treatment: Treatment) -> State:
        """By the year of the work."""
        if treatment.name not in self._after:
            chances, ahead = self.chains.by_year(self.ratings), self.chains.ahead[self.chains.after(treatment)]
            years = np.arange(len(chances))[:, None]
            after = np.tensordot(chances, ahead, 1)[years, np.maximum(np.arange(years.size + 1) - years, 0)]
            self._after[treatment.name] = State(after[..., 0], after[..., 1])
        return self._after[treatment.name]


class Conditions:
    """Keeps what bridges share. Each of the `speeds` multiplies every rate of decline."""

    def __init__(self, prices: Prices, speeds: Sequence[float]) -> None:
        self.prices, self.speeds = prices, speeds
        self._chains: dict[object, list[Chains]] = {}
        self._conditions: dict[object, Condition] = {}

    def of(self, ratings: Sequence[RatingProspect]) -> Condition:
        rates = tuple((one.component, one.needs, one.moves) for one in ratings)
        if (chains := self._chains.get(rates)) is None:
            chains = self._chains[rates] = [Chains(ratings, self.prices, speed) for speed in self.speeds]
        start = id(chains), tuple((one.year, one.chances) for one in ratings)
        if start not in self._conditions:
            self._conditions[start] = Condition(chains, ratings)
        return self._conditions[start]
