import itertools
import random

import pytest

from bridges.programmes.outcome import Outcome
from bridges.programmes.solving import Stock, solve
from bridges.programmes.terms import Decision, Terms
from tests.support.seeded_cases import cases_of, cored_stock, rated, rated_stock
from tests.support.stocks import YEAR

CENT = 0.011


def terms(budget, years=5, **others):
    return Terms(first_year=YEAR, budgets=[budget] * years, **others)


@pytest.fixture(scope="module")
def stock():
    return cases_of(rated_stock(24) + cored_stock(10))


def some(stock, seed):
    chance = random.Random(seed)
    return chance.sample(stock, 12), chance


def chosen(outcome):
    return [(one.bridge_code, one.year, one.treatment, one.members) for one in outcome.works]


@pytest.mark.parametrize("seed", range(6))
def test_no_year_is_over_budget_and_no_bridge_in_need_is_dropped(stock, seed):
    cases, chance = some(stock, seed)
    budgets = [chance.choice([0, 1e5, 4e5, 9e5]) for _ in range(4)]
    outcome = solve(cases, Terms(first_year=YEAR, budgets=budgets, carry_forward=seed % 2))
    for year in outcome.years:
        assert year.spent <= year.budget + year.carried + CENT
        assert year.spent == pytest.approx(sum(one.cost for one in outcome.works if one.year == year.year), abs=0.1)
        assert seed % 2 or not year.carried
    listed = [one.bridge_code for one in (*outcome.works, *outcome.unfunded)]
    assert sorted(listed) == sorted(one.code for one in cases if one.action not in ("monitor", "inspect"))
    assert outcome.value == pytest.approx(sum(one.value for one in outcome.works), abs=0.1)
    assert max(one.value for one in outcome.paths[1:]) <= outcome.value + CENT <= outcome.bound + 2 * CENT
    assert Outcome.model_validate_json(outcome.model_dump_json()) == outcome


@pytest.mark.parametrize("seed", range(3))
def test_more_money_never_gives_less_value_beyond_the_gap(stock, seed):
    cases = [one for one in some(stock, seed)[0] if one.action != "restrict"]
    plans = [Stock(cases, terms(budget)).plans()["programme"] for budget in (0, 3e4, 1e5, 2e5, 4e5, 1e6, 1e8)]
    for less, more in itertools.pairwise(plans):
        assert more.value + more.headroom >= less.value - CENT
    assert plans[-1].value > plans[1].value


@pytest.mark.parametrize("seed", range(3))
def test_a_change_of_currency_changes_no_choice(stock, seed):
    cases, chance = some(stock, seed)
    rate, own = chance.choice([0.0079, 151.37, 25_431.0]), terms(4e5)
    prices = [one.model_copy(update={"unit_price": one.unit_price * rate, "currency": "XXX"}) for one in own.treatments]
    first, second = solve(cases, own), solve(cases[::-1], terms(4e5 * rate, currency="XXX", treatments=prices))
    assert chosen(first) == chosen(second) != []
    assert second.value == pytest.approx(first.value * rate, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_commitments_are_kept_and_forbidden_work_is_left_out(stock, seed):
    cases, chance = some(stock, seed)
    free = solve(cases, terms(3e6))
    moved, banned = chance.sample(free.works, 2)
    other = next(one for one in cases if one.code not in (moved.bridge_code, banned.bridge_code))
    decisions = [
        Decision(kind="move", bridge_code=moved.bridge_code, treatment=moved.treatment, year=YEAR + 4),
        Decision(kind="forbid", bridge_code=banned.bridge_code),
        Decision(kind="commit", bridge_code=other.code, treatment="Penetrating sealer", year=YEAR + 1, cost=1234),
    ]
    outcome = solve(cases, terms(3e6, decisions=decisions))
    committed = {(one.bridge_code, one.year, one.cost) for one in outcome.works if one.ground == "committed"}
    assert committed == {(moved.bridge_code, YEAR + 4, moved.cost), (other.code, YEAR + 1, 1234)}
    assert [one.why for one in outcome.unfunded if one.bridge_code == banned.bridge_code] == ["forbidden"]


def test_a_decision_that_cannot_be_kept_is_listed():
    decisions = [
        Decision(kind="commit", bridge_code="gone"),
        Decision(kind="commit", bridge_code="A", treatment="Gilding"),
        Decision(kind="move", bridge_code="A", treatment="Replacement", year=YEAR + 40),
        Decision(kind="commit", bridge_code="A", treatment="Rehabilitation", year=YEAR),
    ]
    outcome = solve(cases_of([rated("A", 8)]), terms(100_000, decisions=decisions))
    reasons = " ".join(one.reason for one in outcome.unfunded)
    assert all(part in reasons for part in ("not in this programme", "no Gilding", "2066 is not", "124,400 USD"))
    assert (outcome.works, outcome.shortfall) == ((), 24_400)


def test_a_budget_of_0_gives_an_empty_programme_and_its_consequences(stock):
    outcome = solve(stock, terms(0))
    assert (outcome.works, outcome.value, outcome.bound, outcome.spent) == ((), 0, 0, 0)
    assert len(outcome.unfunded) == outcome.in_need
    path = outcome.path("programme")
    assert path.poor_share == outcome.path("nothing").poor_share
    assert path.poor_share[-1] > path.poor_share[0] and path.backlog[-1] > path.backlog[0]
    unsafe = {one.code for one in stock if one.action == "restrict"}
    assert {one.bridge_code for one in outcome.unfunded if one.restrict} == unsafe != set()


def test_safety_comes_first_and_its_shortfall_is_what_to_add():
    cases = cases_of([rated("Failed", 1), rated("Unsafe", 2), rated("Poor", 4, daily_traffic=90_000)])
    short = solve(cases, terms(200_000, years=1))
    assert chosen(short) == [("Failed", YEAR, "Replacement", ())]
    assert short.shortfall == 2 * 183_000 - 200_000
    assert [(one.bridge_code, one.why, one.restrict) for one in short.unfunded] == [
        ("Unsafe", "waits", True),
        ("Poor", "budget", False),
    ]
    assert solve(cases, terms(200_000 + short.shortfall, years=1)).shortfall == 0


def test_money_carried_forward_pays_for_what_no_year_can():
    cases = cases_of([rated("Unsafe", 2)])
    assert not solve(cases, terms(70_000)).works
    (work,) = solve(cases, terms(70_000, carry_forward=True)).works
    assert work.year == YEAR + 2 and f"Restrict the bridge until {YEAR + 2}" in work.reason


def test_with_money_enough_each_urgent_bridge_is_repaired_at_once_and_no_sound_one(stock):
    outcome = solve(stock, terms(1e9, years=10))
    works = {one.bridge_code: one for one in outcome.works}
    for case in stock:
        if case.action in ("restrict", "repair"):
            assert works[case.code].year == YEAR
            assert works[case.code].effect in ("renewal", "rehabilitation", "replacement")
        elif case.code in works:
            assert case.action != "monitor" and works[case.code].effect != "replacement"
    assert outcome.gap == 0


def test_the_holding_budget_holds_todays_condition(stock):
    outcome = solve(stock[:14], terms(2e5))
    today = outcome.path("nothing").poor_share[0]
    assert {one.budget: one.poor_share for one in outcome.levels}[outcome.holding_budget] <= today
    assert all(one.poor_share > today for one in outcome.levels if one.budget < outcome.holding_budget)


def test_a_work_at_the_edge_of_the_budget_is_not_firm():
    cases = cases_of([rated("Poor", 3, 3, 3, daily_traffic=50_000)])
    assert [solve(cases, terms(budget)).works[0].firm for budget in (185_000, 300_000)] == [False, True]


def test_an_empty_stock_has_an_empty_programme():
    assert solve([], terms(1000)).works == ()
