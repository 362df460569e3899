"""The sentences of a programme: why each work, why not the others, and what was assumed."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from bridges.inventory.costing import money
from bridges.programmes import cored
from bridges.programmes.case import Call
from bridges.programmes.choosing import Pick, Plan, Purse
from bridges.programmes.options import Menu, Offer
from bridges.programmes.outcome import Funded, Outcome, Unfunded, Why
from bridges.programmes.prices import Prices
from bridges.programmes.terms import HORIZON_YEARS, Decision, Terms


def whole(amount: float, currency: str) -> str:
    return money(round(amount), currency)


def about(amount: float, currency: str) -> str:
    """A prediction, to three figures."""
    return whole(float(f"{amount:.3g}"), currency)


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def funded(pick: Pick, firm: bool, terms: Terms) -> Funded:
    menu, offer = pick.menu, pick.offer
    value = float(menu.worth(offer).value()[pick.year]) * pick.valued
    return Funded(
        bridge_code=menu.case.code,
        bridge=menu.case.name,
        action=menu.case.action,
        year=terms.first_year + pick.year,
        treatment=offer.treatment.name,
        effect=offer.treatment.effect,
        members=offer.members,
        cost=round(offer.cost, 2),
        area_m2=round(offer.area_m2, 2),
        area_assumed=offer.area_assumed,
        value=round(value, 2),
        ground=pick.ground,
        firm=firm,
        reason=" ".join([_need(menu, offer), *_why(pick, value, terms), *_remarks(pick, terms)]),
    )


def _answers(offer: Offer, call: Call) -> bool:
    effect = offer.treatment.effect
    if offer.members and call.members and set(offer.members).isdisjoint(call.members):
        return False
    if cored.is_of_concrete(call):
        return effect in cored.NEW_CONCRETE or call.topic in cored.ACTS_ON.get(effect, ())
    return effect in ("replacement", "rehabilitation" if call.topic == "condition" else "strengthening")


def _need(menu: Menu, offer: Offer) -> str:
    answered = next((one for one in menu.case.calls if _answers(offer, one)), None)
    return answered.reason if answered and answered is not menu.case.calls[0] else menu.case.reason


def _why(pick: Pick, value: float, terms: Terms) -> Iterator[str]:
    year, currency = terms.first_year + pick.year, terms.currency
    if pick.ground == "committed":
        yield f"It is committed, and is funded in {year} before other work."
    elif pick.ground == "safety":
        yield f"Safety work comes first{f', and {year} is the first year with the money for it' if pick.year else ''}."
    else:
        values = np.where(pick.offer.allowed, pick.menu.worth(pick.offer).value(), -np.inf)
        best = terms.first_year + int(values.argmax())
        yield f"It is predicted to save {about(value, currency)} more than it costs."
        if best == year:
            yield f"{year} is its best year: {'done sooner, it saves less' if pick.year else 'waiting costs more'}."
        else:
            more = about(values.max() - value, currency)
            yield f"It would save {more} more in {best}, but that year's money is better spent on other works."


def _remarks(pick: Pick, terms: Terms) -> Iterator[str]:
    case = pick.menu.case
    if case.action == "restrict" and pick.year:
        yield f"Restrict the bridge until {terms.first_year + pick.year}."
    if pick.offer.treatment.effect == "strengthening":
        yield "Its design must show that the gain is enough."
    if case.action == "test" and pick.ground == "value":
        yield "Test before the work is ordered."
    left = [one for one in case.calls if one.action in ("restrict", "repair") and not _answers(pick.offer, one)]
    if left:
        yield f"It leaves this: {left[0].reason}"
    if pick.offer.area_assumed:
        yield f"The area of {pick.offer.area_m2:,.0f} m² is assumed."


def unfunded(
    menus: Sequence[Menu], plan: Plan, unkept: Sequence[tuple[Decision, str]], terms: Terms
) -> Iterator[Unfunded]:
    served = {one.menu for one in plan.picks if one.valued}
    waiting: dict[Menu, list[Offer]] = {}
    for claim in plan.waiting:
        waiting.setdefault(claim.menu, []).append(claim.offer)
    largest = float(Purse(terms.budgets, terms.carry_forward).room().max())
    for menu in menus:
        for offer in waiting.get(menu, ()):
            price = f"{offer.treatment.name} costs {whole(offer.cost, terms.currency)}"
            short = "more than any year's budget" if offer.cost > largest else "which the budget cannot pay in time"
            yield _unfunded(menu, "waits", f"{price}, {short}.", offer, menu not in served)
        if menu not in served and menu not in waiting and menu.case.action not in ("monitor", "inspect"):
            yield _unfunded(menu, *_why_not(menu, largest, terms), True)
    cases = {one.case.code: one.case for one in menus}
    for decision, reason in unkept:
        case = cases.get(decision.bridge_code)
        yield Unfunded(
            bridge_code=decision.bridge_code,
            bridge=case.name if case else decision.bridge_code,
            action=case.action if case else "inspect",
            why="not costed" if reason.startswith("Not costed") else "no treatment",
            reason=f"The commitment is not kept. {reason}",
            treatment=decision.treatment,
        )


def _unfunded(menu: Menu, why: Why, reason: str, offer: Offer | None, gets_nothing: bool) -> Unfunded:
    restrict = gets_nothing and menu.case.action == "restrict"
    return Unfunded(
        bridge_code=menu.case.code,
        bridge=menu.case.name,
        action=menu.case.action,
        why=why,
        reason=f"{menu.case.reason} {reason}{' Restrict the bridge meanwhile.' if restrict else ''}",
        restrict=restrict,
        treatment=offer.treatment.name if offer else None,
        cost=round(offer.cost, 2) if offer else None,
    )


def _why_not(menu: Menu, largest: float, terms: Terms) -> tuple[Why, str, Offer | None]:
    values = {one: float(menu.worth(one).value()[one.allowed].max()) for one in menu.offers}
    paying = [one for one in values if values[one] > 0]
    if paying:
        offer = max(paying, key=lambda one: (one.cost <= largest, values[one] / (one.cost or 1)))
        name, cost = offer.treatment.name, whole(offer.cost, terms.currency)
        if offer.cost > largest:
            return "budget", f"{name} costs {cost}, more than any year's budget.", offer
        saving = about(values[offer], terms.currency)
        return "budget", f"{name} for {cost} would save up to {saving}, but the money saves more elsewhere.", offer
    if menu.forbidden:
        return "forbidden", "The work that it calls for is forbidden in this programme.", None
    if menu.not_costed:
        return "not costed", menu.not_costed[0], None
    if values:
        offer = max(values, key=values.__getitem__)
        loss = about(-values[offer], terms.currency)
        reason = f"No work pays in these years: the best, {offer.treatment.name}, costs {loss} more than it saves."
        return "not worth it", reason, offer
    if menu.case.action == "test":
        return "test first", "The test comes before any work.", None
    return "no treatment", "The catalogue has no treatment that suits it and whose effect a method can forecast.", None


def summary(outcome: Outcome) -> Iterator[str]:
    currency, first, last = outcome.currency, outcome.years[0].year, outcome.years[-1].year
    budget, span = sum(one.budget for one in outcome.years), f"{first} to {last}" if last > first else str(first)
    yield (
        f"The programme for {span} funds {_count(len(outcome.works), 'work')} for {whole(outcome.spent, currency)}, "
        f"of a budget of {whole(budget, currency)}. Of {_count(outcome.bridges, 'bridge')}, "
        f"{_count(outcome.in_need, 'is', 'are')} in need."
    )
    if outcome.shortfall:
        waiting = _count(sum(one.why == "waits" for one in outcome.unfunded), "work waits", "works wait")
        yield f"The budget is {whole(outcome.shortfall, currency)} short for safety work and commitments: {waiting}."
    if restricted := sum(one.restrict for one in outcome.unfunded):
        yield f"{_count(restricted, 'unsafe bridge gets', 'unsafe bridges get')} no work, and must be restricted."
    if passed := sum(one.action == "repair" for one in outcome.unfunded):
        yield f"{_count(passed, 'bridge that needs repair gets', 'bridges that need repair get')} no work."
    if outcome.works:
        gain = f"{'saves' if outcome.value >= 0 else 'adds'} {about(abs(outcome.value), currency)}"
        nearness = f"is within {outcome.gap:.2%} of the best" if outcome.gap >= 5e-5 else "is the best"
        yield (
            f"The model predicts that it {gain} over {HORIZON_YEARS} years, after its own cost, against repairing "
            f"only when forced to. On the model's figures it {nearness} choice of the same options."
        )
    own, nothing = outcome.path("programme").poor_share, outcome.path("nothing").poor_share
    if outcome.bridges > outcome.unrated:
        yield (
            f"{own[0]:.1%} of the deck area is in poor condition now. By the end of {last} the model predicts "
            f"{own[-1]:.1%} with this programme, {outcome.path('worst first').poor_share[-1]:.1%} with worst first, "
            f"and {nothing[-1]:.1%} with no work."
        )
        if outcome.holding_budget is None:
            yield "No budget holds today's share, as bridges that call for no work yet become poor too."
        elif outcome.holding_budget:
            yield f"About {about(outcome.holding_budget, currency)} a year would hold today's share."
    if not_costed := sum(one.why == "not costed" for one in outcome.unfunded):
        yield f"{_count(not_costed, 'bridge is', 'bridges are')} not costed, for want of an area or a price."
    if assumed := sum(one.area_assumed for one in outcome.works):
        yield f"The cost of {_count(assumed, 'work rests', 'works rests')} on an assumed area."
    if outcome.unrated:
        yield f"Nothing rates {_count(outcome.unrated, 'bridge')}, so no work is weighed there."


def idle_bans(codes: Collection[str], terms: Terms) -> Iterator[str]:
    """A slip in a decision to forbid would let the work through unnoticed."""
    names = {None, *(one.name for one in terms.treatments)}
    for one in (one for one in terms.decisions if one.kind == "forbid"):
        idle = f"The decision to forbid work on {one.bridge_code} has no effect"
        if one.bridge_code not in codes:
            yield f"{idle}: no bridge in this programme has that code."
        elif one.treatment not in names:
            yield f"{idle}: the catalogue has no {one.treatment}."


def assumptions(menus: Sequence[Menu], prices: Prices) -> Iterator[str]:
    terms = prices.terms
    yield from idle_bans({one.case.code for one in menus}, terms)
    yield f"Today's prices are discounted at {100 * terms.discount_rate:g}% a year over {HORIZON_YEARS} years."
    yield (
        f"A year in poor condition is charged at {terms.poor_charge_pct:g}% of the price of replacement "
        f"({prices.poor_charge:,.2f} {terms.currency}/m² of deck), and more for traffic, detour and importance. "
        "Safety is not priced."
    )
    yield (
        f"Without the programme nothing is repaired until {terms.years[-1] + 1}. From then on, what is poor waits "
        f"{terms.forced_after_years:g} years on average, and its repair costs {terms.forced_premium_pct:g}% more."
    )
    if any(one.surfaces for one in menus):
        yield (
            f"Corrosion damages the concrete {terms.propagation_years:g} years after it starts. A member is poor when "
            f"{cored.POOR_SHARE:.0%} of its surface is damaged."
        )
    if (lacking := sum(one.is_rated and not one.case.deck_area_m2 for one in menus)) and terms.assumed_deck_area_m2:
        yield f"A deck area of {terms.assumed_deck_area_m2:,g} m² is assumed for {_count(lacking, 'bridge')}."
    if any(not part.surface_area_m2 for one in menus if one.offers for part in one.case.members):
        yield "A member without a surface area has the deck's area, divided by the number of the bridge's members."
    for one in terms.treatments:
        if (price := prices.price(one)) is None:
            yield f"{one.name} has no price in {terms.currency}, and is not offered."
        else:
            source = f" ({one.price_source})" if one.price_source else ""
            yield f"{one.name}: {price:,.2f} {terms.currency}/m² of {one.priced_per}{source}."
