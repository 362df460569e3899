import itertools
import json
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from reliability import BudgetError, InvalidInputError, allocate, present_value
from reliability.allocation import search
from testbed import knapsacks
from testbed.files import ROOT, outside


def small_problem(seed):
    """Ragged, with negative values, refunds, forced choices, and budgets that may be 0 or too low."""
    rng = np.random.default_rng(seed)
    count, sizes = rng.integers(1, 4), rng.integers(1, 5, rng.integers(1, 7))
    values = [rng.integers(-20, 60, size).tolist() for size in sizes]
    costs = [(rng.integers(-2, 20, (size, count)) * (rng.random((size, count)) < 0.6)).tolist() for size in sizes]
    return values, costs, (rng.integers(0, 12, count) * len(sizes)).tolist()


def every_choice(values, costs, budgets, carry_forward):
    """The value of each, and the money that it lacks."""
    for choice in itertools.product(*(range(len(group)) for group in values)):
        over = np.sum([costs[i][j] for i, j in enumerate(choice)], axis=0) - budgets
        lacking = max(over.cumsum().max(), 0) if carry_forward else np.maximum(over, 0).sum()
        yield choice, (sum(values[i][j] for i, j in enumerate(choice)), lacking)


@pytest.mark.parametrize("carry_forward", [False, True])
def test_small_problems_equal_brute_force(carry_forward):
    refused = 0
    for seed in range(50):
        values, costs, budgets = small_problem(seed)
        outcomes = dict(every_choice(values, costs, budgets, carry_forward))
        if least := min(lacking for _, lacking in outcomes.values()):
            with pytest.raises(BudgetError) as caught:
                allocate(values, costs, budgets, carry_forward=carry_forward)
            assert sum(caught.value.shortfalls) == pytest.approx(least)
            budgets, refused = np.add(budgets, caught.value.shortfalls), refused + 1
            outcomes = dict(every_choice(values, costs, budgets, carry_forward))
        best = max(value for value, lacking in outcomes.values() if not lacking)
        found = allocate(values, costs, budgets, carry_forward=carry_forward)
        assert (outcomes[found.choices], found.value, found.bound) == ((best, 0), best, best)
    assert 5 < refused < 40


def test_the_search_for_large_problems_keeps_the_best_between_its_value_and_its_bound(monkeypatch):
    monkeypatch.setattr(search, "EXACT_OPTIONS", 0)
    monkeypatch.setattr(search, "_CLOSE_CALLS", 1)
    for seed, tolerance in itertools.product(range(50), (0.005, 0.03)):
        problem = small_problem(seed)
        outcomes = dict(every_choice(*problem, False))
        if within := [value for value, lacking in outcomes.values() if not lacking]:
            found = allocate(*problem, tolerance=tolerance)
            assert outcomes[found.choices] == (found.value, 0)
            assert found.value <= max(within) <= found.bound + 1e-6


def test_the_optima_of_hiremath_and_hill():
    found = [allocate(*problem) for problem in knapsacks.hiremath_hill(outside(knapsacks.HIREMATH_HILL_FILE))]
    assert [one.value for one in found] == [one.bound for one in found] == knapsacks.HIREMATH_HILL_OPTIMA


@pytest.mark.parametrize("kinds", [None, 4])
def test_a_large_stock_is_near_its_bound_and_the_same_in_any_currency(kinds):
    values, costs, budgets = knapsacks.stock(800, years=5, kinds=kinds)
    found = allocate(values, costs, budgets)
    assert found.gap < 0.01
    assert found.bound > knapsacks.year_by_year(values, costs, budgets)
    assert (costs[np.arange(800), found.choices].sum(axis=0) <= budgets).all()
    for rate in (157.3, 1e-6 / 3):
        assert allocate(values * rate, costs * rate, budgets * rate).choices == found.choices


def test_ties_fall_the_same_way_in_any_currency():
    values, costs = np.tile([0.0, 3, 3], (9, 1)), np.tile([[0.0, 0], [1, 0], [0, 1]], (9, 1, 1))
    found = [allocate(values * rate, costs * rate, [3 * rate, 2 * rate]) for rate in (1, 0.1, 0.93, 1e9 / 7)]
    assert found[0].value == 15
    assert len({one.choices for one in found}) == 1


def test_forced_work_in_a_large_stock_is_placed_or_its_shortfall_is_named():
    values, costs, _ = knapsacks.stock(400, years=4)
    values, costs = [*values[:40, -4:], *values[40:]], [*costs[:40, -4:], *costs[40:]]
    forced = sum(one[0].sum() for one in costs[:40])
    found = allocate(values, costs, np.full(4, forced / 3.5), tolerance=0.02)
    assert max(found.spent) <= forced / 3.5
    assert found.gap < 0.02
    with pytest.raises(BudgetError) as caught:
        allocate(values, costs, np.full(4, forced / 5))
    assert sum(caught.value.shortfalls) == pytest.approx(forced / 5, rel=0.011)
    assert allocate(values, costs, np.add(forced / 5, caught.value.shortfalls), tolerance=0.5).choices


@pytest.mark.parametrize(("bridges", "forced", "room"), [(200, 12, 3), (1500, 300, 1.02)])
def test_forced_work_leaves_the_value_near_its_bound(bridges, forced, room):
    values, costs, _ = knapsacks.stock(bridges)
    budgets = np.full(10, room * costs[:forced, -1].sum() / 10)
    values, costs = [*values[:forced, -10:], *values[forced:]], [*costs[:forced, -10:], *costs[forced:]]
    assert allocate(values, costs, budgets, tolerance=0.03).gap < 0.03


def test_no_money_buys_nothing_and_no_groups_need_none():
    values, costs, budgets = knapsacks.stock(50)
    nothing = allocate(values, costs, 0 * budgets)
    assert (set(nothing.choices), nothing.value, nothing.bound, nothing.gap) == ({0}, 0, 0, 0)
    assert allocate([], [], [5]).choices == ()


def test_a_budget_is_kept_to_the_cent():
    assert allocate([[0, 1]] * 2, [[[0], [0.1]], [[0], [0.2]]], [0.3]).value == 2
    assert allocate([[0, 5], [0, 4]], [[[0], [6e8]], [[0], [4e8 + 0.01]]], [1e9]).choices == (1, 0)


def test_the_error_names_the_budgets_that_are_short():
    with pytest.raises(BudgetError, match=r"met: budgets\[1\] is short by 1,500\.$") as caught:
        allocate([[1], [1]], [[[5, 2000]], [[5, 500]]], [10, 1000])
    assert pickle.loads(pickle.dumps(caught.value)).shortfalls == (0, 1500)


@pytest.mark.parametrize(
    ("values", "costs", "budgets", "words"),
    [
        ([[1, math.nan]], [[[1], [2]]], [3], r"values\[0\] must hold finite"),
        ([[1], []], [[[1]], []], [3], r"values\[1\] must be a list"),
        ([[1, 2]], [[[1], [2, 3]]], [3], r"costs\[0\] must hold numbers"),
        ([[1, 2]], [[[1], [2]]], [3, 4], r"costs\[0\] must have 2 options with 2 costs"),
        ([[1]], [], [3], "1 groups, but costs has 0"),
        ([[1]], [[[1]]], 3, "budgets must be a list"),
    ],
)
def test_bad_input_is_named(values, costs, budgets, words):
    with pytest.raises(InvalidInputError, match=words):
        allocate(values, costs, budgets)


def test_what_the_solver_prints_from_c_does_not_reach_standard_output():
    script = """
import ctypes
from reliability import allocate
from reliability.allocation import highs
solve = highs.scipy.optimize.milp
highs.scipy.optimize.milp = lambda *given, **named: ctypes.CDLL(None).puts(b"noise") and solve(*given, **named)
print("before", allocate([[0, 2], [0, 3]], [[[0], [1]]] * 2, [1]).value)
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) == b"before 3.0\n"


def test_the_present_value_holds_to_the_cent():
    expected = json.loads((ROOT / "tests" / "data" / "expected_works.json").read_text(encoding="utf-8"))["money"]
    value = present_value([100_000, 40_000, 40_000, 40_000, 40_000], [0, 15, 30, 45, 60], 0.04, horizon=50, lives=15)
    assert value == pytest.approx(expected["present_value"], abs=0.005)
    assert present_value([[104, 0], [0, 104]], [1, 0], 0.04) == pytest.approx([100, 104])
    with pytest.raises(InvalidInputError, match="need a horizon"):
        present_value(1, 0, 0.04, lives=10)
