"""Spends the budgets: on commitments and safety work first, and then by a strategy. No Django."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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


class Candidates(NamedTuple):
    """What each offer in each year would add to the plan so far, as columns. The worst bridge's come first.

    `bridge` and `offer` are numbers that tell them apart.
    """

    bridge: NDArray[np.intp]
    offer: NDArray[np.intp]
    year: NDArray[np.intp]
    cost: Floats
    value: Floats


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
    """Prices times `price`, at one of the model's speeds of deterioration."""

    price: float = 1.0
    speed: float = 1.0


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


Strategy = Callable[[Candidates, Purse], tuple[list[int], float]]
"""Gives the places of the candidates that it chooses, and how much better the best choice may be."""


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
    """Everything that could be bought, valued in one scenario. Its arrays have a row for each of `offers`."""

    def __init__(self, menus: Sequence[Menu], first: Sequence[Claim], model: Model, scenario: Scenario) -> None:
        self.first, self.scenario, self.terms = first, scenario, model.terms
        self.order = {menu: place for place, menu in enumerate(menus)}
        listed = {offer: menu for menu in menus for offer in menu.offers} | {one.offer: one.menu for one in first}
        self.offers = [(menu, offer) for offer, menu in listed.items()]
        self.row = {offer: row for row, offer in enumerate(listed)}
        speed, shape = model.speeds.index(scenario.speed), (len(listed), len(model.terms.budgets))
        worths = [menu.worth(offer) for menu, offer in self.offers]
        works = np.array([one.works[speed] for one in worths]).reshape(shape)
        self.values = scenario.price * works + np.array([one.charge[speed] for one in worths]).reshape(shape)
        self.costs = np.array([one.cost for one in listed], float)
        self.allowed = np.array([one.allowed for one in listed], bool).reshape(shape)
        self.bridge = np.array([self.order[menu] for menu in listed.values()], np.intp)
        self.is_free = ~np.isin(self.bridge, [self.order[one.menu] for one in first])

    def _candidates(self, picks: Sequence[Pick]) -> Candidates:
        """Safety work is sure of its cheapest cure. A better one, in the same year, competes for the difference."""
        gains, costs, is_open = self.values.copy(), self.costs.copy(), self.allowed & self.is_free[:, None]
        for least in (one for one in picks if one.ground == "safety"):
            rows = [self.row[offer] for offer in least.menu.offers]
            gains[rows] -= self.values[self.row[least.offer]]
            costs[rows] -= least.offer.cost
            is_open[rows, least.year] = self.allowed[rows, least.year]
        row, year = np.nonzero(is_open & (gains > 0))
        return Candidates(self.bridge[row], row, year, costs[row] * self.scenario.price, gains[row, year])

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
        carry_forward = self.terms.carry_forward
        picks, waiting = self._pay_claims(self.first, purse := Purse(budgets, carry_forward))
        if waiting:
            # Worst first may leave gaps that dearest first can fill.
            packed = sorted(self.first, key=lambda one: (len(one.years), -one.offer.cost))
            others, still_waiting = self._pay_claims(packed, tighter := Purse(budgets, carry_forward))
            if not still_waiting:
                picks, waiting, purse = others, [], tighter
        shortfalls = self._shortfalls(waiting, Purse(purse.budgets().tolist(), carry_forward))
        candidates = self._candidates(picks)
        places, headroom = strategy(candidates, purse)
        chosen = [
            Pick(self.offers[row][0], self.offers[row][1], year, "value" if self.is_free[row] else "safety")
            for row, year in zip(candidates.offer[places].tolist(), candidates.year[places].tolist(), strict=True)
        ]
        upgraded = {one.menu for one in chosen}
        picks = [one for one in picks if one.ground != "safety" or one.menu not in upgraded] + chosen
        value = sum(float(self.values[self.row[one.offer], one.year]) * one.valued for one in picks)
        return Plan(picks, value, headroom, shortfalls, waiting)

    def _shortfalls(self, waiting: Sequence[Claim], purse: Purse) -> Floats:
        added = np.zeros(purse.left.size)
        for claim in waiting:
            room, cost = purse.room(), claim.offer.cost * self.scenario.price
            year = max(claim.years, key=lambda one: (room[one], -added[one]))
            added[year] += (lacking := max(cost - room[year], 0.0))
            purse.left[year] += lacking - cost
        return added


def over_all_years(candidates: Candidates, purse: Purse, tolerance: float = TOLERANCE) -> tuple[list[int], float]:
    """The best set of works, as one knapsack with a budget for each year."""
    places = np.flatnonzero(candidates.cost <= (purse.room() + purse.rounding)[candidates.year])
    if not places.size:
        return [], 0.0
    bridge, year = candidates.bridge[places], candidates.year[places]
    cost, value = candidates.cost[places], candidates.value[places]
    unit = float(value.max())
    # Rounded in a unit of their own, so that ties fall the same way in every currency.
    values = np.round(value / unit, 11)
    costs = np.zeros((places.size, purse.left.size))
    costs[np.arange(places.size), year] = cost
    # Each bridge's first option is to do nothing.
    starts = np.flatnonzero(np.diff(bridge, prepend=-1))
    values, costs = np.insert(values, starts, 0.0), np.insert(costs, starts, 0.0, axis=0)
    groups = [slice(*ends) for ends in pairwise([*(starts + np.arange(starts.size)).tolist(), values.size])]
    best = allocate(
        [values[one] for one in groups],
        [costs[one] for one in groups],
        purse.budgets(),
        carry_forward=purse.carry_forward,
        tolerance=tolerance,
    )
    choices = np.array(best.choices)
    return places[(starts + choices - 1)[choices > 0]].tolist(), max(best.bound - best.value, 0.0) * unit
