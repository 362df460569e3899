"""What the terms make of money: discounting, the price of a forced repair and the charge for poor condition."""

import datetime
import math
from functools import cached_property

import numpy as np

from bridges.programmes.case import Case
from bridges.programmes.terms import HORIZON_YEARS, Terms, Treatment
from plugins import Work
from plugins.vocabulary import Effect
from reliability import present_value
from reliability.variables import Floats

KEPT_UP: tuple[Effect, ...] = ("coating", "sealer", "realkalisation", "cathodic-protection")
"""These act only while they last, so they are renewed until the horizon."""
_RENEWED: tuple[Effect, ...] = (*KEPT_UP, "renewal", "strengthening")
IMPORTANT_WEIGHT = 1.5
DOUBLING_DETOUR_VEHICLE_KM = 50_000
_MOST_DETOUR_WEIGHT = 4.0
_USUAL_DETOUR_KM = 5.0
_SHORTEST_LIFE = 0.25


def weight(case: Case) -> float:
    """How much more a year in poor condition counts here than on a bridge without traffic."""
    vehicle_km = (case.daily_traffic or 0) * (_USUAL_DETOUR_KM if case.detour_km is None else case.detour_km)
    for_detour = min(1 + math.sqrt(vehicle_km / DOUBLING_DETOUR_VEHICLE_KM), _MOST_DETOUR_WEIGHT)
    return for_detour * (IMPORTANT_WEIGHT if case.importance == "important" else 1)


def life_of(treatment: Treatment) -> float:
    life = treatment.figures.get("life_years")
    return math.inf if life is None else max(life, _SHORTEST_LIFE)


class Prices:
    """Amounts are for one square metre. Arrays run over the years of the horizon."""

    def __init__(self, terms: Terms) -> None:
        self.terms, self.years = terms, len(terms.budgets)
        self.discount = (1 + terms.discount_rate) ** -np.arange(HORIZON_YEARS, dtype=float)
        self.premium = 1 + terms.forced_premium_pct / 100
        self.treatments = [one for one in terms.treatments if one.figures.get("life_years") != 0]
        self.priced = sorted((one for one in self.treatments if self.price(one) is not None), key=self.price_or_0)
        self._factors: dict[str, Floats] = {}
        self._works: dict[str, Work] = {}

    def price(self, treatment: Treatment) -> float | None:
        return treatment.unit_price if treatment.currency == self.terms.currency else None

    def price_or_0(self, treatment: Treatment) -> float:
        return self.price(treatment) or 0.0

    def cheapest(self, *effects: Effect) -> Treatment | None:
        return next((one for one in self.priced if one.effect in effects), None)

    @cached_property
    def replacement(self) -> Treatment:
        """Where the catalogue prices none, its dearest treatment stands in."""
        dearest = max(map(self.price_or_0, self.priced), default=0.0)
        stand_in = Treatment(name="", effect="replacement", unit_price=dearest, currency=self.terms.currency)
        return self.cheapest("replacement") or stand_in

    @cached_property
    def poor_charge(self) -> float:
        return self.price_or_0(self.replacement) * self.terms.poor_charge_pct / 100

    def factor(self, treatment: Treatment) -> Floats:
        """By the year of a work of cost 1: its present cost with its renewals, less the life left at the horizon."""
        if treatment.name not in self._factors:
            life = min(life_of(treatment), 1e6)
            count = math.ceil(HORIZON_YEARS / life) if treatment.effect in _RENEWED else 1
            years = np.arange(HORIZON_YEARS)[:, None] + life * np.arange(count)
            rate = self.terms.discount_rate
            self._factors[treatment.name] = np.asarray(present_value(1, years, rate, horizon=HORIZON_YEARS, lives=life))
        return self._factors[treatment.name]

    def work(self, treatment: Treatment) -> Work:
        """As a method or a rating takes it. One that is kept up never wears out."""
        if treatment.name not in self._works:
            figures = {name: value for name, value in treatment.figures.items() if name in Work.model_fields}
            figures |= {"life_years": None} if treatment.effect in KEPT_UP else {}
            day = datetime.date(self.terms.first_year, 1, 1)
            self._works[treatment.name] = Work.model_validate({"date": day, "effect": treatment.effect} | figures)
        return self._works[treatment.name]
