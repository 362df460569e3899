import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliability import ConvergenceError, Gumbel, InvalidInputError, LimitStateError, Lognormal, Normal, Uniform, form
from testbed.limit_states import FORM_PROBLEMS, standard
from testbed.openturns_peer import form_beta

BEAM = {"r": Lognormal(300, 30), "s": Gumbel(150, 25)}


def margin(r, s):
    return r - s


@pytest.mark.parametrize("name", FORM_PROBLEMS)
def test_it_agrees_with_openturns(name):
    formula = FORM_PROBLEMS[name]
    result = form(formula.function(), formula.variables, correlation=formula.correlation)
    assert result.beta == pytest.approx(form_beta(formula), abs=1e-4)


def test_beta_is_signed():
    result = form(margin, {"r": Normal(3, 1), "s": Normal(5, 1)})
    assert type(result.beta) is float
    assert result.beta == pytest.approx(-math.sqrt(2))
    assert result.design_point == pytest.approx({"r": 4, "s": 4})
    assert result.importance == pytest.approx({"r": 0.5, "s": 0.5})


def test_equal_means_give_zero_and_still_have_importances():
    result = form(margin, {"r": Normal(5, 3), "s": Normal(5, 4)})
    assert (str(result.beta), result.pf) == ("0.0", 0.5)
    assert result.importance == pytest.approx({"r": 0.36, "s": 0.64})


@pytest.mark.parametrize(("beta", "pf"), [(8, 6.221e-16), (10, 7.620e-24), (500, 0)])
def test_the_far_tail(beta, pf):
    result = form(margin, {"r": Normal(beta, 1), "s": 0})
    assert (result.beta, result.pf) == pytest.approx((beta, pf), rel=1e-4, abs=0)


@given(st.floats(1, 1000), st.floats(1, 1000), st.floats(0.02, 1), st.floats(0.02, 1), st.floats(-0.3, 0.3))
def test_two_lognormals_match_the_closed_form(r, s, r_cov, s_cov, rho):
    r_variance, s_variance = math.log1p(r_cov**2), math.log1p(s_cov**2)
    spread = math.sqrt(r_variance + s_variance - 2 * math.log1p(rho * r_cov * s_cov))
    variables = {"r": Lognormal(r, r * r_cov), "s": Lognormal(s, s * s_cov)}
    result = form(margin, variables, correlation={("r", "s"): rho})
    assert result.beta == pytest.approx((math.log(r / s) + (s_variance - r_variance) / 2) / spread, abs=1e-5)
    assert result.design_point["r"] == pytest.approx(result.design_point["s"], rel=1e-5)


def test_unused_and_constant_variables_change_nothing():
    extras = {"unlisted": Gumbel(1, 1), "ignored": Normal(7, 2), "factor": 1.0, "fixed": Lognormal(1, 0)}
    result = form(
        lambda r, s, ignored, factor, fixed: factor * fixed * r - s,
        extras | BEAM,
        correlation={("ignored", "r"): 0.7, ("unlisted", "s"): 0.5, ("fixed", "s"): 0.5},
    )
    plain = form(margin, BEAM)
    assert result.beta == pytest.approx(plain.beta, abs=1e-7)
    assert result.importance == pytest.approx(plain.importance | dict.fromkeys(extras, 0), abs=1e-4)
    assert [result.importance[name] for name in extras] == pytest.approx([0] * 4, abs=1e-20)
    assert result.design_point["factor"] == 1


def test_a_batch_equals_its_problems_solved_alone():
    means, loads = np.array([[120.0], [300], [900]]), np.array([1.0, 1.5])
    pair = {("r", "s"): 0.3}

    def solve(mean, load):
        variables = {"r": Lognormal(mean, 30), "s": Gumbel(150, 25), "load": load}
        return form(lambda r, s, load: r - load * s, variables, correlation=pair)

    batch = solve(means, loads)
    assert batch.beta.shape == batch.converged.shape == (3, 2)
    for row, column in np.ndindex(3, 2):
        alone = solve(means[row, 0], loads[column])
        assert batch.beta[row, column] == pytest.approx(alone.beta, abs=1e-7)
        assert batch.importance["s"][row, column] == pytest.approx(alone.importance["s"], abs=1e-4)


def test_one_failure_in_a_batch_is_named_and_spares_the_others():
    variables = {"r": Uniform([4, 6, 4], 10), "s": 5}
    with pytest.raises(ConvergenceError, match=r"1 of 3 problems, first at index \[1\]"):
        form(margin, variables)
    result = form(margin, variables, strict=False)
    assert result.converged.tolist() == [True, False, True]
    assert result.pf[[0, 2]] == pytest.approx(1 / 6)
    assert np.isnan([result.beta[1], result.design_point["s"][1], result.importance["r"][1]]).all()
    assert [bool(cause) for cause in result.failure] == [False, True, False]


@pytest.mark.parametrize("strict", [True, False])
def test_running_out_of_iterations_is_no_number(strict):
    with pytest.raises(ConvergenceError, match="ran out of iterations"):
        form(margin, BEAM, max_iterations=2, strict=strict)


@pytest.mark.parametrize("limit_state", [lambda u0: np.sqrt(u0 - 1), lambda u0: np.where(u0 < 2, 3 - u0, np.nan)])
def test_a_limit_state_that_turns_nan_is_no_number(limit_state):
    with pytest.raises(LimitStateError, match="NaN"):
        form(limit_state, standard(1))


def test_a_step_into_nan_is_taken_back():
    assert form(lambda u0: np.sqrt(3 - u0) - 0.5, standard(1)).beta == pytest.approx(2.75)


@pytest.mark.parametrize(
    "limit_state",
    [lambda u0: 1 + u0**2, lambda u0: 0 * u0 + 1, lambda u0: np.exp(u0), lambda u0: 2 - u0 - 5 * (u0 > 1)],
)
def test_a_limit_state_that_is_never_zero_is_no_number(limit_state):
    with pytest.raises((ConvergenceError, LimitStateError)):
        form(limit_state, standard(1))


def test_a_slope_that_leads_away_from_the_boundary():
    variables = {"r": Lognormal(876, 70), "s": Lognormal(5.6, 3.36)}
    r_variance, s_variance = math.log1p((70 / 876) ** 2), math.log1p(0.36)
    spread = math.sqrt(r_variance + s_variance - 2 * math.log1p(0.3 * 0.6 * 70 / 876))
    beta = (math.log(876 / 5.6) + (s_variance - r_variance) / 2) / spread
    assert form(margin, variables, correlation={("r", "s"): 0.3}).beta == pytest.approx(beta)


def test_no_slope_at_the_origin():
    assert form(lambda u0, u1: 3 - u0 * u1, standard(2)).beta == pytest.approx(math.sqrt(6))


@pytest.mark.parametrize(
    ("variables", "correlation", "cause"),
    [
        ({"r": Normal(1, 1)}, None, "takes s"),
        ({"r": 2, "s": 1}, None, "no variable with any scatter"),
        ({"r": Normal([1, 2], 1), "s": [1, 2, 3]}, None, "do not broadcast"),
        ({"r": Normal(1, 1), "s": math.inf}, None, "constant s must be finite"),
        (BEAM, {("r", "t"): 0.5}, "not a pair"),
        (BEAM, {("r", "s"): 1}, "between −1 and 1"),
        (BEAM, {("r", "s"): 0.1, ("s", "r"): 0.2}, "given twice"),
        (BEAM, 0.5, "must map pairs"),
        ({"r": Lognormal(1, 2), "s": Lognormal(1, 2)}, {("r", "s"): -0.5}, "cannot have a correlation"),
    ],
)
def test_bad_input_is_named(variables, correlation, cause):
    with pytest.raises(InvalidInputError, match=cause):
        form(margin, variables, correlation=correlation)


def test_contradictory_correlations_are_refused():
    correlation = {("u0", "u1"): 0.9, ("u1", "u2"): 0.9, ("u0", "u2"): -0.9}
    with pytest.raises(InvalidInputError, match="positive definite"):
        form(lambda **u: 3 - sum(u.values()), standard(3), correlation=correlation)


def test_an_array_hidden_in_a_closure_is_refused():
    loads = np.array([1.0, 2.0])
    with pytest.raises(LimitStateError, match="closure"):
        form(lambda r: r - loads, {"r": Normal([3, 4], 1)})


def test_a_true_or_false_limit_state_is_refused():
    with pytest.raises(LimitStateError, match="real numbers"):
        form(lambda r, s: r < s, BEAM)
