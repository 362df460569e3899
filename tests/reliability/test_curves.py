import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

from reliability import (
    InvalidInputError,
    LimitStateError,
    Normal,
    Uniform,
    age_grid,
    beta_curve,
    beta_curves,
    limit_age,
)
from reliability.curves import AgeingProblem
from testbed.limit_states import paraboloid, standard

AGES = np.arange(101.0)


def wearing(r, age):
    return r - 0.1 * age


def test_form_stands_where_sampling_confirms_it():
    curve = beta_curve(wearing, {"r": Normal(6, 1)}, AGES, targets=[2.55], present_age=20, check_ages=[30])
    assert curve.source == "form"
    assert curve.beta == pytest.approx(6 - 0.1 * AGES)
    assert [check.age for check in curve.checks] == [20, 30, 34, 35]
    assert (curve.beta_at(20.5), curve.limit_age(2.55)) == pytest.approx((3.95, 34.5))
    assert (curve.limit_age(7), curve.limit_age(-5)) == (0, None)
    assert curve.importance == {"r": 1}


def test_a_second_region_that_form_misses_is_sampled_at_every_age():
    curve = beta_curve(
        lambda u0, u1, age: np.minimum(5 - 0.02 * age - u0, 9 * (6 - 0.05 * age - u1)), standard(2), AGES
    )
    exact = ndtri(ndtr(5 - 0.02 * AGES) * ndtr(6 - 0.05 * AGES))
    assert curve.source == "sampling"
    assert curve.beta == pytest.approx(exact, abs=0.03)
    assert curve.form_beta[60] - exact[60] > 0.5


def test_a_curved_limit_state_is_caught_at_the_present_age():
    curve = beta_curve(lambda age, **u: paraboloid(**u) - age / 50, standard(5), AGES, present_age=0, check_ages=[])
    assert curve.checks[0].form_beta == pytest.approx(3.5)
    assert curve.beta_at(0) == pytest.approx(-ndtri(2.81e-6), abs=0.06)


def test_where_failure_is_impossible_or_certain_there_is_no_figure():
    curve = beta_curve(wearing, {"r": Uniform(2.05, 6.05)}, AGES, targets=[0], present_age=10)
    assert (curve.beta_at(10), curve.beta_at(90)) == (None, None)
    assert (curve.beta[10], curve.beta[90]) == (np.inf, -np.inf)
    assert curve.limit_age(0) == pytest.approx(40.5, abs=0.05)


def test_a_batch_gives_each_problem_the_curve_it_has_alone():
    def jumping(r, s, age):
        return r - s - 2 * (age > 40 + 10 * s)

    means = [2.0, 4.5]
    batch = beta_curves(jumping, {"r": Normal(means, 1), "s": Normal(0, 1)}, AGES)
    for mean, curve in zip(means, batch, strict=True):
        assert curve.beta == pytest.approx(beta_curve(jumping, {"r": Normal(mean, 1), "s": Normal(0, 1)}, AGES).beta)


@given(st.floats(-3, 12), st.floats(0, 3), st.floats(0, 5), st.integers(0, 100))
def test_beta_never_rises_and_agrees_with_the_limit_age(start, jump, target, present):
    curve = beta_curve(
        lambda u0, u1, age: start - u0 - age / 30 - jump * (age > 50 + 15 * u1),
        standard(2),
        AGES,
        targets=[target],
        present_age=present,
        check_ages=[],
        samples=2048,
    )
    limit = curve.limit_age(target)
    assert (curve.beta[1:] <= curve.beta[:-1]).all()
    assert (limit is not None and limit <= present) == (curve.beta[present] <= target)


def test_nan_is_no_number():
    with pytest.raises(LimitStateError, match="NaN"):
        beta_curve(lambda r, age: np.sqrt(r) - age / 100, {"r": Normal(2, 1)}, AGES)


@pytest.mark.parametrize(
    ("limit_state", "ages", "options", "cause"),
    [
        (wearing, [3, 2, 1], {}, "rising order"),
        (wearing, AGES, {"present_age": 101}, "within ages"),
        (lambda r: r, AGES, {}, "argument age"),
    ],
)
def test_bad_input_is_named(limit_state, ages, options, cause):
    with pytest.raises(InvalidInputError, match=cause):
        beta_curve(limit_state, {"r": Normal(6, 1)}, ages, **options)


def test_the_limit_age_is_the_first_crossing():
    assert limit_age([0, 10, 20, 30], [30, 0, 3, -1], 1.5) == pytest.approx(9.5)


@given(st.integers(0, 1200), st.integers(10, 300))
def test_the_grid_holds_the_ages_that_decide(present, horizon):
    ages = age_grid(present, horizon, present + 2.5)
    assert {0, present, present + 2.5, present + horizon} <= set(ages)
    assert ages.size < 160


def front(cover, rate, age):
    return cover - rate * np.sqrt(age)


def front_arrives(cover, rate):
    return np.where(cover < 0, -np.inf, np.where(rate <= 0, np.inf, (cover / rate) ** 2))


@pytest.mark.parametrize("present_age", [1, 40])
def test_a_known_age_of_failure_gives_the_curve_that_the_search_gives(present_age):
    variables = {"cover": Normal(30, [6, 20]), "rate": Normal([4, 2], 1.5)}
    known = AgeingProblem(front, variables, failure_age=front_arrives)
    options = {"present_age": present_age, "check_ages": [], "samples": 1024}
    for ages in (AGES, AGES[:60]):
        for row, searched in enumerate(beta_curves(front, variables, ages, **options)):
            (curve,) = known.curves(ages, rows=[row], **options)
            np.testing.assert_array_equal(curve.sampled_beta, searched.sampled_beta)
            np.testing.assert_array_equal(curve.beta, searched.beta)


def test_an_age_of_failure_that_is_no_number_is_refused():
    variables = {"cover": Normal(30, 20), "rate": Normal(4, 1)}
    with pytest.raises(LimitStateError):
        AgeingProblem(front, variables, failure_age=lambda cover, rate: np.sqrt(cover) / rate).curves(AGES)
