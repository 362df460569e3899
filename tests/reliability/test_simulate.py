import json
import math

import numpy as np
import pytest

from reliability import (
    ConvergenceError,
    Gumbel,
    InvalidInputError,
    LimitStateError,
    Lognormal,
    Normal,
    Uniform,
    check_form,
    pf_from_beta,
    simulate,
)
from testbed.limit_states import SAMPLING_PROBLEMS, paraboloid, standard

BEAM = {"r": Lognormal(300, 30), "s": Gumbel(150, 25)}


def margin(r, s):
    return r - s


@pytest.mark.parametrize("name", SAMPLING_PROBLEMS)
def test_it_is_within_ten_percent_of_the_exact_value(name):
    limit_state, variables, pf = SAMPLING_PROBLEMS[name]
    result = simulate(limit_state, variables, seed=1)
    assert result.pf == pytest.approx(pf, rel=0.1, abs=0)
    assert result.lower < result.pf < result.upper < 1.1 * result.lower
    assert pf_from_beta(result.beta) == pytest.approx(result.pf, rel=1e-9, abs=0)


def test_sixty_regions_of_equal_weight_are_all_drawn():
    result = simulate(lambda **u: 5.2 - np.abs([*u.values()]).max(axis=0), standard(30), seed=3)
    assert result.pf == pytest.approx(60 * pf_from_beta(5.2), rel=0.1, abs=0)


def test_a_narrow_corner_is_found_beside_a_plane():
    def corner_or_plane(u8, **u):
        return np.minimum(30 * (1 - np.min([*u.values()], axis=0)), 5 - u8)

    result = simulate(corner_or_plane, standard(9), seed=14)
    assert result.pf == pytest.approx(pf_from_beta(1) ** 8 + pf_from_beta(5), rel=0.1, abs=0)


def test_the_interval_covers():
    names = ("concave parabola", "hyperbola", "region hidden behind a steep slope", "jump")
    covered = [
        (result := simulate(limit_state, variables, seed=seed)).lower <= pf <= result.upper
        for limit_state, variables, pf in map(SAMPLING_PROBLEMS.get, names)
        for seed in range(15)
    ]
    # A true 95% interval covers fewer than 52 of 60 less than once in 300 trials.
    assert sum(covered) >= 52


@pytest.mark.parametrize("beta", [-5, -0.3, 0, 1.8, 12])
def test_beta_is_accurate_on_both_sides(beta):
    result = simulate(margin, {"r": Normal(beta, 1), "s": 0})
    assert result.beta == pytest.approx(beta, abs=4 * result.beta_error)
    assert result.beta_error < 0.015


def test_correlation_is_sampled():
    result = simulate(margin, {"r": Normal(10, 2), "s": Normal(2, 1)}, correlation={("r", "s"): 0.5})
    assert result.beta == pytest.approx(8 / math.sqrt(3), abs=0.02)


def test_only_the_seed_changes_the_draws():
    first = simulate(margin, BEAM, seed=3)
    assert simulate(margin, {"unused": Normal(0, 1), "constant": 2} | BEAM, seed=3) == first
    assert simulate(margin, BEAM, seed=4).pf != first.pf


@pytest.mark.parametrize(("load", "pf"), [(0.5, 0), (3, 1)])
def test_no_failure_or_no_survivor_gives_a_bound(load, pf):
    result = simulate(margin, {"r": Uniform(1, 2), "s": load})
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False))["beta"] is None
    assert (result.is_bound, result.pf) == (True, pf)
    assert result.upper - result.lower == pytest.approx(1 - 0.025 ** (1 / result.samples))


@pytest.mark.parametrize("edge", [1, 4.5])
def test_nan_that_could_matter_is_no_number(edge):
    with pytest.raises(LimitStateError, match="NaN"):
        simulate(lambda u0, u1: 5 - u0 + 0 * np.sqrt(edge - u1), standard(2))


def test_nan_far_beyond_the_failures_is_harmless():
    result = simulate(lambda u0, u1: 3 - u0 + 0 * np.sqrt(9 - u1), standard(2))
    assert result.beta == pytest.approx(3, abs=0.02)


def test_too_few_draws_are_no_number():
    with pytest.raises(ConvergenceError, match="max_samples"):
        simulate(paraboloid, standard(5), max_samples=500)


@pytest.mark.parametrize("options", [{"seed": -1}, {"seed": None}, {"target_cov": 0}, {"confidence": 95}])
def test_bad_options_are_refused(options):
    with pytest.raises(InvalidInputError, match=next(iter(options))):
        simulate(margin, BEAM, **options)


def test_a_batch_is_refused():
    with pytest.raises(InvalidInputError, match="one problem"):
        simulate(margin, {"r": Normal([1, 2], 1), "s": 0})


def test_the_check_catches_a_curved_limit_state():
    check = check_form(paraboloid, standard(5))
    assert not check.agrees
    assert pf_from_beta(check.form_beta) == pytest.approx(2.33e-4, rel=2e-3)
    assert check.pf == pytest.approx(2.81e-6, rel=0.1)
    assert check.beta == check.sampled.beta


def test_the_check_keeps_form_where_it_holds():
    check = check_form(margin, BEAM)
    assert check.agrees
    assert check.beta == check.form_beta


def test_the_check_stands_in_where_form_fails():
    limit_state, variables, pf = SAMPLING_PROBLEMS["pass or fail only"]
    check = check_form(limit_state, variables)
    assert (check.form_beta, check.agrees) == (None, False)
    assert check.pf == pytest.approx(pf, rel=0.1)
