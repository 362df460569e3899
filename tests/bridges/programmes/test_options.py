import datetime

import numpy as np
import pytest

from bridges.assessments.advice import Advice, Point
from bridges.programmes.case import Call, Case, Onset, Part, case_of
from bridges.programmes.options import Menu, Model
from bridges.programmes.solving import solve
from bridges.programmes.terms import Terms
from plugins import OnsetProspect, Work, ratings_in
from plugins.condition import COMPONENTS
from plugins.outlook import Outlook, rates_of
from tests.support import stocks
from tests.support.playing import Rated, rated_costs
from tests.support.seeded_cases import cases_of, cored_stock, rated
from tests.support.stocks import YEAR

TERMS = Terms(first_year=YEAR, budgets=[1e8] * 10)


def offers(case, terms=TERMS):
    menu = Menu(case, Model(terms))
    return menu, {one.treatment.effect: one for one in menu.offers}


def test_the_value_of_a_rehabilitation_is_what_a_simulation_saves():
    (case,) = cases_of([rated("A", 4, 6, 5)])
    menu, found = offers(case)
    without, after = rated_costs([Rated(case.ratings), Rated(case.ratings, "rehabilitation", 3)], runs=10_000)
    saved = without - after - 1244 * 1.04**-3
    assert menu.worth(found["rehabilitation"]).value()[3] / 100 == pytest.approx(saved, abs=40)


def test_the_chance_of_poor_after_a_work_is_the_forecasts_own():
    (case,) = cases_of([rated("A", 4, None, None)])
    (deck,), (menu, found) = case.ratings, offers(case)
    chances = np.array(deck.chances)
    outlook = Outlook(COMPONENTS[0], YEAR, chances, chances, rates_of("rating", deck.moves), deck.needs)
    work = Work(date=datetime.date(YEAR + 2, 1, 1), effect="rehabilitation", rating_gain=2)
    expected = outlook.chances(10, [work]) @ outlook.poor
    assert menu.after(found["rehabilitation"]).poor[2, 3:] / 100 == pytest.approx(expected[3:])


def test_the_value_of_stopping_corrosion_has_its_closed_form():
    """The whole surface starts to corrode in year 2, and is damaged in year 12. Cathodic protection prevents that."""
    prospect = OnsetProspect(topic="chloride", members=["D"], years=[YEAR + 1, YEAR + 2], chances=[0, 1])
    case = Case(
        code="A",
        deck_area_m2=100,
        members=[Part(code="D", kind="deck")],
        action="protect",
        reason="Soon.",
        need=0,
        calls=[Call(topic="chloride", members=["D"], action="protect", limit_state="durability", reason="Soon.")],
        onsets=[Onset(method="gone", prospect=prospect)],
    )
    menu, found = offers(case, TERMS.model_copy(update={"poor_charge_pct": 0, "forced_after_years": 1}))
    patches = 1.25 * 400 * (1.04**-12 + 1.04**-37.9 - (1 - 22.1 / 25.9) * 1.04**-60)
    protection = 250 * (1 + 1.04**-15 + 1.04**-30 + 1.04**-45)
    assert menu.worth(found["cathodic-protection"]).value()[0] == pytest.approx(100 * (patches - protection))


@pytest.mark.parametrize(
    ("row", "effects"),
    [
        (rated("A", 8), set()),
        (rated("A", 5), {"rehabilitation"}),
        (rated("A", 4), {"rehabilitation", "replacement"}),
        (rated("A", 2), {"replacement"}),
        (rated("A", None, None, None, health_grade="III"), {"rehabilitation", "replacement"}),
        (rated("A", None, None, None, health_grade="IV"), {"replacement"}),
        (rated("A", None, None, None, condition_index=52), {"rehabilitation", "replacement"}),
    ],
)
def test_only_what_suits_the_ratings_is_offered(row, effects):
    assert set(offers(*cases_of([row]))[1]) == effects


@pytest.mark.parametrize("title", stocks.BAD)
def test_a_plainly_bad_bridge_gets_a_cure_and_nothing_else(title):
    for case in cases_of(stocks.stock(title, 2)):
        (work,) = solve([case], TERMS).works
        assert (work.effect, work.year) == ("strengthening" if case.action == "restrict" else "renewal", YEAR)
        urgent = {code for one in case.calls if one.action == case.action for code in one.members}
        assert urgent <= set(work.members) <= {code for one in case.calls for code in one.members}


def test_a_sealer_is_offered_against_chloride_only():
    found = [(case, offers(case)[1]) for case in cases_of(cored_stock(8))]
    assert any("coating" in some for _, some in found)
    assert all(any(one.topic == "chloride" for one in case.calls) for case, some in found if "sealer" in some)


def test_an_undated_rating_is_valued_as_one_of_today():
    (dated,) = cases_of([rated("A", 4)])
    facts = {"action": "repair", "reason": "Poor.", "year": YEAR}
    how = {"method": "", "method_title": "", "weight": "decides"}
    advice = Advice(
        concerns=[Point(topic="condition", rating="urgent", limit_state="durability", **facts, **how)], **facts
    )
    undated = case_of({"code": "A", "deck_area_m2": 100}, [], advice, [], ratings_in(rated("A", 4)))
    assert solve([undated], TERMS).value == solve([dated], TERMS).value > 0


def test_cores_and_a_rating_of_one_member_count_once():
    core = {"member": "Deck", "member_kind": "deck", "cover_mm": 30, "carbonation_depth_mm": 45}
    both = [cases_of([rated("A", deck, **core, core=label) for label in "12"])[0] for deck in (4, 7)]
    (poor, _), (fair, found) = map(offers, both)
    assert ([one.component for one in poor.ratings], poor.surfaces) == (["deck", "superstructure", "substructure"], [])
    assert ([one.component for one in fair.ratings], set(found)) == (["superstructure", "substructure"], {"renewal"})


def test_a_missing_area_is_assumed_in_the_open_or_the_bridge_is_not_costed():
    cases = cases_of([rated("A", 2, deck_area_m2=None)])
    assumed = solve(cases, TERMS)
    assert (assumed.works[0].cost, assumed.works[0].area_assumed) == (400 * 1830, True)
    assert "A deck area of 400 m² is assumed for 1 bridge." in assumed.assumptions
    unpriced = [one.model_copy(update={"unit_price": None}) for one in TERMS.treatments]
    for change in ({"assumed_deck_area_m2": None}, {"treatments": unpriced}, {"currency": "EUR"}):
        (left,) = solve(cases, TERMS.model_copy(update=change)).unfunded
        assert (left.why, left.restrict) == ("not costed", True)


def test_an_undated_rating_in_a_file_gets_its_work():
    (work,) = solve(cases_of([rated("A", 2, inspection_date=None)]), TERMS).works
    assert (work.effect, work.ground, work.value > 0) == ("replacement", "safety", True)


def test_an_old_fair_rating_does_not_hide_bad_cores():
    core = {"member": "Deck", "member_kind": "deck", "cover_mm": 30, "carbonation_depth_mm": 45}
    rows = [rated("A", 5, inspection_date="1985-01-01"), *(rated("A", None, None, None, **core, core=n) for n in "12")]
    assert [one.effect for one in solve(cases_of(rows), TERMS).works] == ["renewal"]
