"""From a stock's cases and the owner's terms to a programme. No Django, so the server and the command agree."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from bridges.programmes import explaining, rivals
from bridges.programmes.case import Case
from bridges.programmes.choosing import Market, Pick, Plan, Scenario, claims, over_all_years
from bridges.programmes.ledger import State
from bridges.programmes.options import Menu, Model, Offer, menus
from bridges.programmes.outcome import Level, Outcome, Path, Strategy, Year
from bridges.programmes.terms import Decision, Terms

Progress = Callable[[float, str], None]

SHIFT = 0.3
"""A firm work stays chosen when prices, or rates of deterioration, are this much higher or lower."""
_LEVELS = (0.0, 0.5, 1.5, 2.0)
_HOLDING_STEPS = 5
_roughly = partial(over_all_years, tolerance=0.03)


class Stock:
    """The bridges' options under one set of terms."""

    def __init__(self, cases: Iterable[Case], terms: Terms, progress: Progress | None = None) -> None:
        self.terms, self.model = terms, Model(terms, (1.0, 1 + SHIFT, 1 - SHIFT))
        self.menus: list[Menu] = []
        for menu in menus(listed := list(cases), self.model):
            if progress and len(self.menus) % 500 == 0:
                progress(0.5 * len(self.menus) / len(listed), "Valuing the options")
            self.menus.append(menu)
        codes = {one.code for one in listed}
        self.unkept: list[tuple[Decision, str]] = [
            (one, "The bridge is not in this programme.")
            for one in terms.decisions
            if one.kind != "forbid" and one.bridge_code not in codes
        ]
        self.claims = claims(self.menus, self.unkept)
        self.market = self.market_in(Scenario())
        rated = [one for one in self.menus if one.is_rated]
        self.deck = sum(one.deck for one in rated)
        nothing = np.zeros(len(terms.budgets) + 1)
        self.poor = sum((one.untouched.poor for one in rated), nothing)
        self.backlog = sum((one.untouched.backlog for one in rated), nothing)
        self._after: dict[Offer, State] = {}

    def market_in(self, scenario: Scenario) -> Market:
        return Market(self.menus, self.claims, self.model, scenario)

    def plans(self) -> dict[Strategy, Plan]:
        budgets = self.terms.budgets
        plans: dict[Strategy, Plan] = {
            "worst first": self.market.plan(budgets, rivals.worst_first),
            "benefit over cost": self.market.plan(budgets, rivals.benefit_over_cost),
            "programme": (found := self.market.plan(budgets, over_all_years)),
        }
        # The search stops near its bound, where a rival may happen to lie nearer.
        best = max(plans.values(), key=lambda one: one.value)
        if best.value > found.value + 1e-9 * abs(found.value):
            plans["programme"] = replace(best, headroom=max(found.value + found.headroom - best.value, 0.0))
        return plans

    def path(self, strategy: Strategy, picks: Sequence[Pick], value: float) -> Path:
        poor, backlog = self.poor.copy(), self.backlog.copy()
        for menu, offer, year, _, valued in picks:
            if valued and menu.is_rated:
                if offer not in self._after:
                    self._after[offer] = menu.after(offer)
                poor += self._after[offer].poor[year] - menu.untouched.poor
                backlog += self._after[offer].backlog[year] - menu.untouched.backlog
        return Path(
            strategy=strategy,
            value=round(value, 2),
            spent=round(sum(one.offer.cost for one in picks), 2),
            works=len(picks),
            poor_share=tuple(np.clip(poor / (self.deck or 1), 0, 1).round(6).tolist()),
            backlog=tuple(np.maximum(backlog, 0).round(2).tolist()),
        )

    def level(self, budget: float) -> Level:
        plan = self.market.plan([budget] * len(self.terms.budgets), _roughly)
        path = self.path("programme", plan.picks, plan.value)
        return Level(budget=budget, value=path.value, poor_share=path.poor_share[-1])


def solve(cases: Iterable[Case], terms: Terms, progress: Progress | None = None) -> Outcome:
    """A budget that is too small gives a programme all the same, and says what waits."""
    report = progress or (lambda share, step: None)
    stock = Stock(cases, terms, progress)
    report(0.5, "Choosing the works")
    plans = stock.plans()
    plan = plans["programme"]
    paths = [stock.path("nothing", [], 0.0), *(stock.path(name, one.picks, one.value) for name, one in plans.items())]
    firm = _firm(stock, plan, report)
    report(0.76, "Trying other budgets")
    levels, holding = _levels(stock, paths[-1])
    report(0.95, "Giving the reasons")
    picks = sorted(plan.picks, key=lambda one: (one.year, stock.market.order[one.menu]))
    unfunded = tuple(explaining.unfunded(stock.menus, plan, stock.unkept, terms))
    bound = plan.value + plan.headroom
    outcome = Outcome(
        currency=terms.currency,
        value=round(plan.value, 2),
        bound=round(bound, 2),
        gap=round(plan.headroom / (max(abs(bound), abs(plan.value)) or 1), 6),
        spent=paths[-1].spent,
        shortfall=round(float(plan.shortfalls.sum()), 2),
        bridges=len(stock.menus),
        in_need=sum(one.case.action not in ("monitor", "inspect") for one in stock.menus),
        unrated=sum(not one.is_rated for one in stock.menus),
        years=tuple(_years(plan, terms)),
        works=tuple(explaining.funded(one, one.offer in firm, terms) for one in picks),
        unfunded=unfunded,
        paths=tuple(paths),
        levels=levels,
        holding_budget=holding,
        summary=(),
        assumptions=tuple(explaining.assumptions(stock.menus, stock.model.prices)),
    )
    return outcome.model_copy(update={"summary": tuple(explaining.summary(outcome))})


def _firm(stock: Stock, plan: Plan, report: Progress) -> set[Offer]:
    """The year of a firm work may change, but not its treatment."""
    firm = {one.offer for one in plan.picks}
    shifts = [(1 + SHIFT, 1.0), (1 - SHIFT, 1.0), (1.0, 1 + SHIFT), (1.0, 1 - SHIFT)]
    for done, (price, speed) in enumerate(shifts):
        if firm:
            report(0.6 + 0.04 * done, "Moving prices and rates")
            market = stock.market_in(Scenario(price, speed))
            firm &= {one.offer for one in market.plan(stock.terms.budgets, _roughly).picks}
    return firm


def _levels(stock: Stock, own: Path) -> tuple[tuple[Level, ...], float | None]:
    """Other budgets, and the least of those tried that holds today's condition."""
    budgets, today = stock.terms.budgets, own.poor_share[0]
    enough = sum(max(one.cost for one in menu.offers) for menu in stock.menus if menu.offers)
    enough += sum(one.offer.cost for one in stock.claims if one.ground == "committed")
    usual = sum(budgets) / len(budgets) or enough / len(budgets) / 4
    levels = {}
    if len(set(budgets)) == 1:
        levels[budgets[0]] = Level(budget=budgets[0], value=own.value, poor_share=own.poor_share[-1])
    for budget in (round(usual * factor, 2) for factor in (*_LEVELS, 1.0)):
        if budget not in levels:
            levels[budget] = stock.level(budget)

    def holding() -> float | None:
        return min((one.budget for one in levels.values() if one.poor_share <= today), default=None)

    high = holding()
    if high is None and enough > max(levels) and stock.level(enough).poor_share <= today:
        high = enough
    low = max((budget for budget in levels if high and budget < high), default=None)
    for _ in range(_HOLDING_STEPS):
        if high is None or low is None or high - low < 0.05 * high:
            break
        level = stock.level(round(math.sqrt(max(low, high / 16) * high), 2))
        levels[level.budget] = level
        low, high = (low, level.budget) if level.poor_share <= today else (level.budget, high)
    return tuple(levels[budget] for budget in sorted(levels)), high


def _years(plan: Plan, terms: Terms) -> Iterator[Year]:
    spending: list[dict[str, float]] = [defaultdict(float) for _ in terms.years]
    for pick in plan.picks:
        spending[pick.year][pick.offer.treatment.name] += pick.offer.cost
    carried = 0.0
    for year, budget, by_treatment, shortfall in zip(
        terms.years, terms.budgets, spending, plan.shortfalls, strict=True
    ):
        spent = sum(by_treatment.values())
        yield Year(
            year=year,
            budget=budget,
            spent=round(spent, 2),
            carried=round(carried, 2),
            shortfall=round(float(shortfall), 2),
            by_treatment={name: round(by_treatment[name], 2) for name in sorted(by_treatment)},
        )
        carried = max(carried + budget - spent, 0.0) * terms.carry_forward
