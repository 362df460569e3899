"""The treatments that suit a bridge, with what each costs and saves in each year. No Django."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bridges.inventory.catalogue import Entry
from bridges.inventory.costing import cost_of
from bridges.programmes import cored
from bridges.programmes.case import Call, Case
from bridges.programmes.cored import Corrosion, Surface
from bridges.programmes.ledger import Saving, State
from bridges.programmes.prices import Prices, weight
from bridges.programmes.rated import COMPONENT_OF, Condition, Conditions, is_known, is_poor, scale_of
from bridges.programmes.terms import HORIZON_YEARS, Decision, Terms, Treatment
from plugins.condition import RAISING_EFFECTS
from plugins.prospect import RatingProspect
from plugins.vocabulary import Effect
from reliability.variables import Floats

_BARRIERS: tuple[Effect, ...] = ("coating", "sealer")


class Model:
    """What all bridges share under one set of terms.

    Each of the `speeds` multiplies the rates of deterioration. Works are valued at all of them in one pass, which takes
    little longer than at one. The first is the programme's own.
    """

    def __init__(self, terms: Terms, speeds: Sequence[float] = (1.0,)) -> None:
        self.terms, self.prices, self.speeds = terms, Prices(terms), speeds
        self.conditions, self.corrosion = Conditions(self.prices, speeds), Corrosion(self.prices, speeds)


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
    """Discounted, as [speed, year of the work]. `works` is the repairs saved less the work's own cost."""

    works: Floats
    charge: Floats

    def value(self) -> Floats:
        """At the programme's own prices and speed."""
        return self.works[0] + self.charge[0]


@dataclass(frozen=True)
class Fault:
    """A call that nothing forecasts, such as too little strength. It is poor until it is cured."""

    call: Call
    cures: tuple[Effect, ...]

    def is_cured_by(self, offer: Offer) -> bool:
        members = self.call.members
        reached = not offer.members or (bool(members) and set(offer.members).issuperset(members))
        return reached and offer.treatment.effect in self.cures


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
        whole = max(self.deck, sum(self.areas.values())) or 1
        self._surface_area = {one: self._area(one.members) for one in self.surfaces}
        self._part = {one: area / whole if one.members else 1.0 for one, area in self._surface_area.items()}
        self._worths: dict[Offer, Worth] = {}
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
                cures = self._condition.is_cured_by(treatment) if self.ratings else case.action == "repair"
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
        prices, saving = self.model.prices, self._of_surface(surface, treatment, 1.0)
        own = self._surface_area[surface] * prices.price_or_0(treatment) * prices.factor(treatment)[: prices.years]
        return float((saving.repairs[0] + saving.charge[0] - own).max())

    def _permitted(self, offer: Offer) -> Offer | None:
        for one in self.decisions:
            if one.kind == "forbid" and one.treatment in (None, offer.treatment.name):
                years = np.array(self.model.terms.years)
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

    @cached_property
    def _condition(self) -> Condition:
        return self.model.conditions.of(self.ratings)

    def _of_surface(self, surface: Surface, treatment: Treatment, share: float) -> Saving:
        saving = self.model.corrosion.saving(surface, treatment)
        charge = self.charge * self.deck * share * self._part[surface]
        return Saving(saving.repairs * (share * self._surface_area[surface]), saving.charge * charge)

    def _scaled(self, state: State, surface: Surface) -> State:
        return State(state.poor * self._part[surface], state.backlog * self._surface_area[surface])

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
        return Saving(repairs[None], years_poor[None] * self.charge * self.deck * is_charged)

    def _raises_ratings(self, offer: Offer) -> bool:
        return bool(self.ratings) and offer.treatment.effect in RAISING_EFFECTS and not offer.members

    def _share(self, offer: Offer, surface: Surface) -> float:
        """How much of it the work acts on."""
        if offer.treatment.effect not in cored.ACTS_ON:
            return 0.0
        if not offer.members:
            return 1.0
        covered = [code for code in surface.members if code in offer.members]
        return self._area(covered) / (self._surface_area[surface] or 1) if covered else 0.0

    def _savings(self, offer: Offer) -> Iterator[Saving]:
        if self._raises_ratings(offer):
            one = self._condition.saving(offer.treatment)
            yield Saving(one.repairs * self.deck, one.charge * self.charge * self.deck)
        for surface in self.surfaces:
            if share := self._share(offer, surface):
                yield self._of_surface(surface, offer.treatment, share)
        yield from (self._of_fault(one) for one in self.faults if one.is_cured_by(offer))

    def _states(self, offer: Offer | None = None) -> Iterator[State]:
        """Of the ratings, each surface and each fault. Those that a work changes are by its year."""
        corrosion = self.model.corrosion
        if self.ratings:
            state = self._condition.state
            if offer and self._raises_ratings(offer):
                state = state.then(self._condition.after(offer.treatment))
            yield State(state.poor, state.backlog * self.deck)
        for surface in self.surfaces:
            state = corrosion.state(surface)
            if offer and (share := self._share(offer, surface)):
                state = state.then(corrosion.after(surface, offer.treatment), share)
            yield self._scaled(state, surface)
        for fault in self.faults:
            always = np.ones(self.model.prices.years + 1)
            state = State(always, always * self._fault_cost(fault)[1])
            yield state.then(State(0 * always, 0 * always)) if offer and fault.is_cured_by(offer) else state

    def worth(self, offer: Offer) -> Worth:
        if offer not in self._worths:
            prices = self.model.prices
            works, charge = np.zeros((2, len(self.model.speeds), prices.years))
            works -= offer.cost * prices.factor(offer.treatment)[: prices.years]
            for saving in self._savings(offer):
                works += saving.repairs
                charge += saving.charge
            self._worths[offer] = Worth(works, charge)
        return self._worths[offer]

    @cached_property
    def untouched(self) -> State:
        """With `poor` in square metres of deck."""
        return self._together(self._states(), (self.model.prices.years + 1,))

    def after(self, offer: Offer) -> State:
        """As `untouched`, by the year of the work."""
        return self._together(self._states(offer), (self.model.prices.years, self.model.prices.years + 1))

    def _together(self, parts: Iterable[State], shape: tuple[int, ...]) -> State:
        poor, backlog = np.zeros(shape), np.zeros(shape)
        for one in parts:
            poor += one.poor
            backlog += one.backlog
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
