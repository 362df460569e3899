"""Spends the budgets: on commitments and safety work first, and then by a strategy. No Django."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from bridges.programmes.options import Menu, Model, Offer
from bridges.programmes.outcome import Ground
from bridges.programmes.terms import Decision
from reliability import allocate
from reliability.variables import Floats

TOLERANCE = 0.005
_ROUNDING = 1e-12


class Pick(NamedTuple):
    """`year` counts from 0. A bridge's second work is not `valued`, as it would count the same saving again."""

    menu: Menu
    offer: Offer
    year: int
    ground: Ground
    valued: bool = True


class Candidate(NamedTuple):
    """What a pick adds to the bridge's place in the plan so far."""

    pick: Pick
    cost: float
    value: float


@dataclass(frozen=True)
class Claim:
    """Work that comes before all that is chosen for its value. `years` are those in which it may be done."""

    menu: Menu
    offer: Offer
    years: Sequence[int]
    ground: Ground
    valued: bool = True


@dataclass(frozen=True)
class Scenario:
    """Prices times `price`, under a model's rates."""

    model: Model
    price: float = 1.0

    def value(self, pick: Pick) -> float:
        return float(pick.menu.worth(pick.offer, self.model).value(self.price)[pick.year]) * pick.valued


@dataclass
class Plan:
    """`headroom` is what the best plan may be worth more. `shortfalls` would pay for the claims that wait."""

    picks: list[Pick]
    value: float
    headroom: float
    shortfalls: Floats
    waiting: list[Claim] = field(default_factory=list)


class Purse:
    """The money that is left in each year."""

    def __init__(self, budgets: Sequence[float], carry_forward: bool) -> None:
        self.left, self.carry_forward = np.array(budgets, float), carry_forward
        self.rounding = _ROUNDING * self.left.max()

    def room(self) -> Floats:
        """The most that one work may cost, by year."""
        return np.minimum.accumulate(self.left.cumsum()[::-1])[::-1] if self.carry_forward else self.left

    def pays(self, cost: float, year: int) -> bool:
        if fits := bool(cost <= self.room()[year] + self.rounding):
            self.left[year] -= cost
        return fits

    def budgets(self) -> Floats:
        return np.maximum(np.diff(self.room(), prepend=0.0) if self.carry_forward else self.left, 0.0)


Choices = Sequence[Sequence[Candidate]]
Strategy = Callable[[Choices, Purse], tuple[list[Candidate], float]]
"""Takes each bridge's candidates, worst bridge first. Gives those chosen, and how much better the best may be."""


def claims(menus: Sequence[Menu], unkept: list[tuple[Decision, str]]) -> list[Claim]:
    """Commitments, those with a year first; then safety work, worst first. Adds to `unkept` what cannot be offered."""
    committed, safety = [], []
    for menu in menus:
        own = list(_commitments(menu, unkept)) if menu.decisions else []
        cures = {one.treatment.name for one in menu.offers}
        if menu.case.action == "restrict" and menu.offers and all(one.offer.treatment.name not in cures for one in own):
            offer = min(menu.offers, key=lambda one: one.cost)
            safety.append(Claim(menu, offer, np.flatnonzero(offer.allowed).tolist(), "safety"))
            committed += [replace(one, valued=False) for one in own]
        else:
            best = max(own, key=lambda one: menu.worth(one.offer).value()[one.years[0]], default=None)
            committed += [replace(one, valued=one is best) for one in own]
    return [*sorted(committed, key=lambda one: len(one.years)), *safety]


def _commitments(menu: Menu, unkept: list[tuple[Decision, str]]) -> Iterator[Claim]:
    terms = menu.model.terms
    asked = [one for one in menu.decisions if one.kind != "forbid"]
    # Of several words on one work, the last holds.
    for decision in {(one.treatment, one.members): one for one in asked}.values():
        years = [place for place, year in enumerate(terms.years) if decision.year in (None, year)]
        treatment = next((one for one in terms.treatments if one.name == decision.treatment), None)
        offers = [one for one in menu.offers if decision.treatment in (None, one.treatment.name)]
        offer = max(offers, key=lambda one: menu.worth(one).value()[years or [0]].max(), default=None)
        treatment = treatment or (offer.treatment if offer else None)
        if treatment and (not offer or decision.members or decision.cost is not None):
            offer = menu.offer(treatment, decision.members or (offer.members if offer else ()), decision.cost)
        if not years:
            unkept.append((decision, f"{decision.year} is not one of the programme's years."))
        elif offer:
            yield Claim(menu, offer, [year for year in years if offer.allowed[year]] or years, "committed")
        elif treatment:
            unkept.append((decision, menu.not_costed[-1]))
        else:
            lacking = f"The catalogue has no {decision.treatment}." if decision.treatment else "No treatment suits it."
            unkept.append((decision, lacking))


class Market:
    """Everything that could be bought, valued in one scenario."""

    def __init__(self, menus: Sequence[Menu], first: Sequence[Claim], scenario: Scenario) -> None:
        self.first, self.scenario = first, scenario
        claimed = {one.menu for one in first}
        self.order = {menu: place for place, menu in enumerate(menus)}
        self.free = [found for menu in menus if menu not in claimed and (found := list(self._candidates(menu)))]

    def _candidates(self, menu: Menu) -> Iterator[Candidate]:
        for offer in menu.offers:
            values = menu.worth(offer, self.scenario.model).value(self.scenario.price)
            cost = offer.cost * self.scenario.price
            for year in np.flatnonzero(offer.allowed & (values > 0)).tolist():
                yield Candidate(Pick(menu, offer, year, "value"), cost, float(values[year]))

    def _upgrades(self, least: Pick) -> Iterator[Candidate]:
        """Safety work is sure of its cheapest cure. A better one, in the same year, competes for the difference."""
        for offer in least.menu.offers if least.ground == "safety" else ():
            pick = least._replace(offer=offer)
            gain = self.scenario.value(pick) - self.scenario.value(least)
            if gain > 0 and offer.allowed[least.year]:
                yield Candidate(pick, (offer.cost - least.offer.cost) * self.scenario.price, gain)

    def _pay_claims(self, order: Sequence[Claim], purse: Purse) -> tuple[list[Pick], list[Claim]]:
        picks, waiting = [], []
        for claim in order:
            year = next((year for year in claim.years if purse.pays(claim.offer.cost * self.scenario.price, year)), -1)
            if year < 0:
                waiting.append(claim)
            else:
                picks.append(Pick(claim.menu, claim.offer, year, claim.ground, claim.valued))
        return picks, waiting

    def plan(self, budgets: Sequence[float], strategy: Strategy) -> Plan:
        carry_forward = self.scenario.model.terms.carry_forward
        picks, waiting = self._pay_claims(self.first, purse := Purse(budgets, carry_forward))
        if waiting:
            # Worst first may leave gaps that dearest first can fill.
            packed = sorted(self.first, key=lambda one: (len(one.years), -one.offer.cost))
            others, still_waiting = self._pay_claims(packed, tighter := Purse(budgets, carry_forward))
            if not still_waiting:
                picks, waiting, purse = others, [], tighter
        shortfalls = self._shortfalls(waiting, Purse(purse.budgets().tolist(), carry_forward))
        upgrades = [found for pick in picks if (found := list(self._upgrades(pick)))]
        chosen, headroom = strategy(
            sorted([*upgrades, *self.free], key=lambda one: self.order[one[0].pick.menu]), purse
        )
        upgraded = {one.pick.menu for one in chosen}
        picks = [one for one in picks if one.ground != "safety" or one.menu not in upgraded]
        picks += [one.pick for one in chosen]
        return Plan(picks, sum(map(self.scenario.value, picks)), headroom, shortfalls, waiting)

    def _shortfalls(self, waiting: Sequence[Claim], purse: Purse) -> Floats:
        added = np.zeros(purse.left.size)
        for claim in waiting:
            room, cost = purse.room(), claim.offer.cost * self.scenario.price
            year = max(claim.years, key=lambda one: (room[one], -added[one]))
            added[year] += (lacking := max(cost - room[year], 0.0))
            purse.left[year] += lacking - cost
        return added


def over_all_years(choices: Choices, purse: Purse, tolerance: float = TOLERANCE) -> tuple[list[Candidate], float]:
    """The best set of works, as one knapsack with a budget for each year."""
    room = (purse.room() + purse.rounding).tolist()
    groups = [found for some in choices if (found := [one for one in some if one.cost <= room[one.pick.year]])]
    if not groups:
        return [], 0.0
    unit = max(one.value for some in groups for one in some)
    values, costs = [], []
    for some in groups:
        # Rounded in a unit of their own, so that ties fall the same way in every currency.
        values.append(np.round([0.0, *(one.value / unit for one in some)], 11))
        costs.append(table := np.zeros((len(some) + 1, len(room))))
        table[np.arange(1, len(table)), [one.pick.year for one in some]] = [one.cost for one in some]
    best = allocate(values, costs, purse.budgets(), carry_forward=purse.carry_forward, tolerance=tolerance)
    chosen = [some[choice - 1] for some, choice in zip(groups, best.choices, strict=True) if choice]
    return chosen, max(best.bound - best.value, 0.0) * unit
