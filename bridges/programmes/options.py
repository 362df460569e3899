"""The treatments that suit a bridge, with what each costs and saves in each year. No Django."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bridges.inventory.catalogue import Entry
from bridges.inventory.costing import cost_of
from bridges.programmes import cored
from bridges.programmes.case import Call, Case
from bridges.programmes.cored import Corrosion, Surface
from bridges.programmes.ledger import Saving, State, spliced
from bridges.programmes.prices import Prices, weight
from bridges.programmes.rated import COMPONENT_OF, Condition, Conditions, is_known, is_poor, scale_of
from bridges.programmes.terms import HORIZON_YEARS, Decision, Terms, Treatment
from plugins.condition import RAISING_EFFECTS
from plugins.prospect import RatingProspect
from plugins.vocabulary import Effect
from reliability.variables import Floats

_BARRIERS: tuple[Effect, ...] = ("coating", "sealer")


class Model:
    """What all bridges share under one set of terms. `speed` multiplies the rates of deterioration."""

    def __init__(self, terms: Terms, speed: float = 1.0) -> None:
        self.terms, self.prices = terms, Prices(terms)
        self.conditions, self.corrosion = Conditions(self.prices, speed), Corrosion(self.prices, speed)


@dataclass(frozen=True, eq=False)
class Offer:
    """A treatment on some members, or on the whole bridge. `allowed` is by the year of the work."""

    treatment: Treatment
    members: tuple[str, ...]
    cost: float
    area_m2: float
    area_assumed: bool
    allowed: NDArray[np.bool_]


@dataclass(frozen=True)
class Worth:
    """By the year of the work, discounted. `works` is the repairs saved less the work's own cost."""

    works: Floats
    charge: Floats

    def value(self, price: float = 1.0) -> Floats:
        return price * self.works + self.charge


@dataclass(frozen=True)
class Fault:
    """A call that nothing forecasts, such as too little strength. It is poor until it is cured."""

    call: Call
    cures: tuple[Effect, ...]


@dataclass(eq=False)
class Menu:
    """One bridge's options. `not_costed` says why a treatment that suits it is not among them."""

    case: Case
    model: Model
    decisions: Sequence[Decision] = ()
    not_costed: list[str] = field(default_factory=list)
    forbidden: bool = False

    def __post_init__(self) -> None:
        case = self.case
        self.ratings, self.surfaces = _counted_once(case, _one_scale(case.ratings), cored.surfaces(case))
        self.faults = list(_faults(case, self.ratings))
        measured = sum(one.surface_area_m2 or 0 for one in case.members)
        self.known_deck = case.deck_area_m2 or self.model.terms.assumed_deck_area_m2
        self.deck = self.known_deck or measured
        decks = sum(one.kind == "deck" for one in case.members)
        self.areas = {
            one.code: one.surface_area_m2 or self.deck / (decks if one.kind == "deck" else len(case.members))
            for one in case.members
        }
        self.charge = self.model.prices.poor_charge * weight(case)
        self._worths: dict[tuple[Offer, Model], Worth] = {}
        self._conditions: dict[Model, Condition] = {}
        self.offers = [one for one in map(self._permitted, self._suitable()) if one]

    @property
    def is_rated(self) -> bool:
        return self.case.action != "inspect"

    def _suitable(self) -> Iterator[Offer]:
        """An urgent bridge is offered only what ends the urgency."""
        case, treatments = self.case, self.model.prices.treatments
        if case.action in ("monitor", "inspect"):
            return
        calls = [one for one in case.calls if one.action == case.action or case.action in ("test", "protect")]
        is_worn_out = case.is_rated_poor
        weak = [one for one in calls if one.action == "restrict" and one.topic != "condition"]
        of_condition = any(one.topic == "condition" for one in calls)
        for treatment in treatments:
            members: tuple[str, ...] | None = None
            if treatment.effect == "replacement":
                members = () if is_worn_out or (weak and not self.model.prices.cheapest("strengthening")) else None
            elif treatment.effect == "strengthening" and weak and not of_condition:
                members = _members_of([one.members for one in weak])
            elif treatment.effect == "rehabilitation" and of_condition and not weak:
                cures = self._condition(self.model).is_cured_by(treatment) if self.ratings else case.action == "repair"
                members = () if cures or (self.ratings and not is_worn_out) else None
            elif treatment.effect in cored.ACTS_ON and case.action != "restrict":
                yield from self._on_concrete(treatment)
            if members is not None and (offer := self.offer(treatment, members)):
                yield offer

    def _on_concrete(self, treatment: Treatment) -> Iterator[Offer]:
        """All that is damaged, and the other members for which the treatment pays."""
        cures = treatment.effect == "renewal" and any(one.damaged for one in self.surfaces)
        if self.case.action == "repair" and not cures:
            return
        acts_on = cored.ACTS_ON[treatment.effect]
        suited = [
            one
            for one in self.surfaces
            if one.damaged or any(onset.prospect.topic in one.topics.intersection(acts_on) for onset in one.onsets)
        ]
        late = {one: self.model.corrosion.is_too_late(one) for one in suited if treatment.effect in _BARRIERS}
        suited = [one for one in suited if one not in late or not late[one][0]]
        if len(suited) > 1:
            best = [self._best_value(treatment, one) for one in suited]
            suited = [one for one, value in zip(suited, best, strict=True) if one.damaged or value > 0] or [
                suited[int(np.argmax(best))]
            ]
        if suited and (offer := self.offer(treatment, _members_of([one.members for one in suited]))):
            for one in suited:
                offer.allowed[late.get(one, [])] = False
            yield offer

    def _best_value(self, treatment: Treatment, surface: Surface) -> float:
        prices, saving = self.model.prices, self._of_surface(self.model, surface, treatment, 1.0)
        own = self._area(surface.members) * prices.price_or_0(treatment) * prices.factor(treatment)[: prices.years]
        return float((saving.repairs + saving.charge - own).max())

    def _permitted(self, offer: Offer) -> Offer | None:
        years = np.array(self.model.terms.years)
        for one in self.decisions:
            if one.kind == "forbid" and one.treatment in (None, offer.treatment.name):
                offer.allowed[slice(None) if one.year is None else years == one.year] = False
                self.forbidden = True
        return offer if offer.allowed.any() else None

    def offer(self, treatment: Treatment, members: tuple[str, ...], cost: float | None = None) -> Offer | None:
        """None where it cannot be costed."""
        prices, case = self.model.prices, self.case
        price, assume = prices.price(treatment), bool(members and self.known_deck)
        parts = [
            {"code": one.code, "kind": one.kind, "surface_area_m2": self.areas[one.code] if assume else area}
            for one in case.members
            for area in [one.surface_area_m2]
        ]
        entry = Entry(treatment.name, treatment.effect, {}, price, {}, treatment.priced_per)
        costed = cost_of(entry, {"deck_area_m2": self.known_deck}, parts, members)
        if cost is None and (price is None or costed.area_m2 is None):
            self.not_costed.append(costed.basis)
            return None
        unmeasured = any(one.code in members and not one.surface_area_m2 for one in case.members)
        on_deck = not members and (treatment.priced_per == "deck" or costed.area_assumed)
        assumed = cost is None and (costed.area_assumed or unmeasured or (on_deck and not case.deck_area_m2))
        area = costed.area_m2 or self._area(members)
        amount = area * (price or 0.0) if cost is None else cost
        return Offer(treatment, members, amount, area, assumed, np.ones(prices.years, bool))

    def _area(self, members: Sequence[str]) -> float:
        if members:
            return sum(self.areas.get(code, 0.0) for code in members)
        measured = [one.surface_area_m2 or 0.0 for one in self.case.members]
        return sum(measured) if measured and all(measured) else max(self.deck, sum(measured))

    def _condition(self, model: Model) -> Condition:
        if model not in self._conditions:
            self._conditions[model] = model.conditions.of(self.ratings)
        return self._conditions[model]

    def _of_surface(self, model: Model, surface: Surface, treatment: Treatment, share: float) -> Saving:
        saving, area = model.corrosion.saving(surface, treatment), share * self._area(surface.members)
        charge = saving.charge * self.charge * self.deck * share * self._part(surface)
        after = self._scaled(saving.after, surface)
        if share < 1:
            before = self._scaled(model.corrosion.state(surface), surface)
            pairs = (before.poor, after.poor), (before.backlog, after.backlog)
            after = State(*(old + share * (new - old) for old, new in pairs))
        return Saving(saving.repairs * area, charge, after)

    def _part(self, surface: Surface) -> float:
        """Its share of the bridge, by area."""
        return self._area(surface.members) / (max(self.deck, sum(self.areas.values())) or 1) if surface.members else 1.0

    def _scaled(self, state: State, surface: Surface) -> State:
        return State(state.poor * self._part(surface), state.backlog * self._area(surface.members))

    def _fault_cost(self, fault: Fault) -> tuple[Treatment, float]:
        prices = self.model.prices
        cure = prices.cheapest(*fault.cures) or prices.replacement
        whole = cure.priced_per == "deck" or cure.effect == "replacement"
        return cure, prices.price_or_0(cure) * (self.deck if whole else self._area(fault.call.members))

    def _of_fault(self, fault: Fault) -> Saving:
        prices, (cure, cost) = self.model.prices, self._fault_cost(fault)
        delay = 0 if fault.call.action == "restrict" else round(prices.terms.forced_after_years)
        forced = min(prices.years + delay, HORIZON_YEARS - 1)
        years_poor = np.cumsum(prices.discount[:forced][::-1])[::-1][: prices.years]
        # A bridge is charged for being poor once, however many faults it has.
        is_charged = fault is self.faults[0] and not any(map(is_poor, self.ratings))
        repairs = np.full(prices.years, cost * prices.premium * prices.factor(cure)[forced])
        nothing = np.zeros(prices.years + 1)
        return Saving(repairs, years_poor * self.charge * self.deck * is_charged, State(nothing, nothing))

    def _savings(self, offer: Offer, model: Model) -> Iterator[Saving | None]:
        """For the ratings, each surface and each fault, as `_states`. None where the work does nothing."""
        treatment, on = offer.treatment, set(offer.members)
        if self.ratings and treatment.effect in RAISING_EFFECTS and not on:
            one = self._condition(model).saving(treatment)
            after = State(one.after.poor, one.after.backlog * self.deck)
            yield Saving(one.repairs * self.deck, one.charge * self.charge * self.deck, after)
        elif self.ratings:
            yield None
        for surface in self.surfaces:
            covered = [code for code in surface.members if code in on]
            share = 1.0 if not on else self._area(covered) / (self._area(surface.members) or 1) if covered else 0.0
            acts = share and treatment.effect in cored.ACTS_ON
            yield self._of_surface(model, surface, treatment, share) if acts else None
        for fault in self.faults:
            reached = not on or (bool(fault.call.members) and on.issuperset(fault.call.members))
            yield self._of_fault(fault) if reached and treatment.effect in fault.cures else None

    def _states(self) -> Iterator[State]:
        if self.ratings:
            state = self._condition(self.model).state
            yield State(state.poor, state.backlog * self.deck)
        for surface in self.surfaces:
            yield self._scaled(self.model.corrosion.state(surface), surface)
        always = np.ones(self.model.prices.years + 1)
        yield from (State(always, always * self._fault_cost(one)[1]) for one in self.faults)

    def worth(self, offer: Offer, model: Model | None = None) -> Worth:
        """Under the menu's own model, or under one with other rates."""
        model = model or self.model
        if (offer, model) not in self._worths:
            prices, savings = model.prices, [one for one in self._savings(offer, model) if one]
            own = offer.cost * prices.factor(offer.treatment)[: prices.years]
            charge = sum((one.charge for one in savings), np.zeros(prices.years))
            self._worths[offer, model] = Worth(sum((one.repairs for one in savings), -own), charge)
        return self._worths[offer, model]

    @cached_property
    def untouched(self) -> State:
        """With `poor` in square metres of deck."""
        return self._together(list(self._states()))

    def after(self, offer: Offer) -> State:
        """As `untouched`, by the year of the work."""
        parts = []
        for before, saving in zip(self._states(), self._savings(offer, self.model), strict=True):
            after = saving.after if saving else before
            parts.append(State(spliced(before.poor, after.poor), spliced(before.backlog, after.backlog)))
        shape = self.model.prices.years, self.model.prices.years + 1
        return self._together(parts) if parts else State(np.zeros(shape), np.zeros(shape))

    def _together(self, parts: Sequence[State]) -> State:
        parts = parts or [State(*np.zeros((2, self.model.prices.years + 1)))]
        poor, backlog = np.sum([one.poor for one in parts], axis=0), np.sum([one.backlog for one in parts], axis=0)
        return State(self.deck * np.minimum(poor, 1), backlog)


def menus(cases: Sequence[Case], model: Model) -> Iterator[Menu]:
    """Worst first."""
    decisions: dict[str, list[Decision]] = {}
    for decision in model.terms.decisions:
        decisions.setdefault(decision.bridge_code, []).append(decision)
    for case in sorted(cases, key=lambda one: (one.need, -weight(one), one.code)):
        yield Menu(case, model, decisions.get(case.code, ()))


def _members_of(groups: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(code for group in groups for code in group)) if all(groups) else ()


def _one_scale(ratings: Sequence[RatingProspect]) -> list[RatingProspect]:
    """Two scales speak of the same bridge. The finest counts, unless only another finds it poor."""
    usable = list(filter(is_known, ratings))
    first = min(usable, key=lambda one: (not is_poor(one), list(COMPONENT_OF).index(one.component)), default=None)
    return [one for one in usable if first and scale_of(one) == scale_of(first)]


def _counted_once(
    case: Case, ratings: list[RatingProspect], surfaces: list[Surface]
) -> tuple[list[RatingProspect], list[Surface]]:
    """Where both speak of a member, its cores count if they call for something and its rating is not yet poor."""
    kinds = {one.code: one.kind for one in case.members}

    def overlap(rating: RatingProspect, surface: Surface) -> bool:
        own = COMPONENT_OF[rating.component].kinds
        return not own or not surface.members or any(kinds.get(code) in own for code in surface.members)

    calling = [one for one in surfaces if one.topics and (one.damaged or one.onsets)]
    poor = list(filter(is_poor, ratings)) if case.is_rated_poor else []
    calling = [one for one in calling if not any(overlap(rating, one) for rating in poor)]
    ratings = [one for one in ratings if not any(overlap(one, surface) for surface in calling)]
    return ratings, [one for one in surfaces if not any(overlap(rating, one) for rating in ratings)]


def _faults(case: Case, ratings: Sequence[RatingProspect]) -> Iterator[Fault]:
    for call in case.calls:
        if call.topic == "condition" and call.action in ("repair", "restrict") and not ratings:
            yield Fault(call, RAISING_EFFECTS if call.action == "repair" else ("replacement",))
        elif call.topic != "condition" and call.action == "restrict":
            yield Fault(call, ("strengthening", "replacement"))
