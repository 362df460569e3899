import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit
from scipy.special import erfc

from plugins.shared.chloride.equations import to_1e12_m2_s, to_pct_cement
from plugins.shared.chloride.fit import MAX_INTERVAL_RATIO, fit_profile
from plugins.shared.chloride.profile import Profile, ProfileRefusedError
from testbed.files import outside
from testbed.forecasts import SLICES_MM, slice_contents
from tests.validation import chloride_florida, chloride_life

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

DEPTHS = np.array([5.0, 15, 25, 35, 45])


def points(contents, depths=DEPTHS):
    depths = np.array(depths[: len(contents)], dtype=float)
    return Profile(depths, depths, np.array(contents, dtype=float))


def sliced(contents, slices=SLICES_MM):
    return Profile(*np.array(slices, dtype=float).T, contents)


@given(st.floats(2, 60), st.floats(0.5, 6), st.floats(0, 0.15), st.integers(8, 40))
def test_exact_slices_give_back_their_coefficients(diffusion, surface, initial, age):
    fit = fit_profile(sliced(slice_contents(diffusion, surface, age, initial)), 2.5)
    assert fit.diffusion_mm2_yr(age) == pytest.approx(diffusion, rel=2e-3)
    assert fit.surface == pytest.approx(surface, rel=1e-3)
    assert fit.initial == pytest.approx(initial, abs=2e-3)


def test_three_thick_slices_are_averaged_not_taken_at_their_middles():
    slices = ((0, 20), (20, 40), (40, 60))
    fit = fit_profile(sliced(slice_contents(8, 3, 20, slices=slices), slices), 2.5)
    assert (fit.diffusion_mm2_yr(20), fit.surface) == pytest.approx((8, 3), rel=1e-3)


@pytest.mark.parametrize("outermost", [0.4, 0.001])
def test_a_washed_out_surface_is_left_out(outermost):
    contents = slice_contents(15, 3, 20) * [outermost, 0.7, 1, 1, 1, 1, 1, 1]
    fit = fit_profile(sliced(contents), 2.5)
    assert fit.first_used == 2
    assert (fit.diffusion_mm2_yr(20), fit.surface) == pytest.approx((15, 3), rel=1e-3)


def test_it_finds_the_same_least_squares_as_scipy():
    contents = [2.4, 1.3, 0.75, 0.3, 0.22]

    def curve(depth, length, surface, initial):
        return initial + (surface - initial) * erfc(depth / (2 * length))

    fit = fit_profile(points(contents), 2.5)
    expected, _ = curve_fit(curve, DEPTHS, contents, p0=(15, 3, 0.1))
    assert (fit.length_mm, fit.surface, fit.initial) == pytest.approx(expected, rel=2e-3)


def test_a_given_initial_content_is_kept():
    fit = fit_profile(points(0.2 + 2 * erfc(DEPTHS[:3] / 30)), 2.5, initial=0.2)
    assert (fit.length_mm, fit.surface, fit.initial) == pytest.approx((15, 2.2, 0.2), rel=1e-3)


def test_noisy_profiles_are_unbiased_and_their_intervals_hold():
    fitted, diffusion, surface, held = chloride_life.recovery("5% of each reading", 300)
    assert fitted > 0.98 and 0.87 <= held.mean() <= 0.98
    assert (np.median(diffusion), np.median(surface)) == pytest.approx((1, 1), abs=0.03)


def test_a_reading_that_is_high_by_chance_does_not_pass_for_the_peak():
    fit = fit_profile(sliced(slice_contents(15, 3, 20) * [0.9, 1.1, 0.88, 1.1, 0.9, 1.1, 0.9, 1.1]), 2.5)
    assert fit.first_used == 0
    _, diffusion, _, _ = chloride_life.recovery("15% of each reading", 200)
    assert np.median(diffusion) == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ([1, 1, 1, 1, 1], "flat"),
        ([0, 0, 0, 0], "flat"),
        ([1.05, 0.98, 1.02, 0.95, 0.97], "flat"),
        ([0.2, 0.5, 0.9, 1.4, 2], "rising"),
        ([0.2, 0.5, 0.9], "rising"),
        ([0.5, 1, 2, 1.5, 0.3], "rising"),
        ([2, 1], "too-few-points"),
        ([1, 2, 0.5], "too-few-points"),
        ([3, 0.05, 0.05, 0.05, 0.05], "too-steep"),
        ([3, 0, 0], "too-steep"),
        ([2, 0.8, 1.9, 0.7, 1.5], "undetermined"),
    ],
)
def test_a_profile_that_gives_no_coefficient_is_refused_by_name(contents, cause):
    with pytest.raises(ProfileRefusedError) as refusal:
        fit_profile(points(contents), 2.5)
    assert refusal.value.cause == cause


@settings(max_examples=200)
@given(
    st.lists(st.floats(0, 1000) | st.sampled_from([0, 10, 20, 40]), min_size=8, max_size=8),
    st.lists(st.floats(0, 100) | st.sampled_from([0, 1]), min_size=1, max_size=8),
    st.booleans(),
)
def test_any_profile_is_refused_or_has_a_bounded_interval(depths, contents, falling):
    try:
        fit = fit_profile(points(sorted(contents, reverse=True) if falling else contents, sorted(depths)), 0)
    except ProfileRefusedError:
        return
    low, high = fit.diffusion_interval(10)
    assert 0 < low < high <= low * MAX_INTERVAL_RATIO
    assert 0 <= fit.initial < fit.surface < math.inf


@pytest.mark.parametrize(
    ("content", "unit"), [(1, "pct_cement"), (0.125, "pct_concrete"), (3, "kg_m3"), (3 * 1.685555, "lb_yd3")]
)
def test_units(content, unit):
    assert to_pct_cement(content, unit, cement_kg_m3=300, density_kg_m3=2400) == pytest.approx(1)


def test_the_laboratory_unit_of_diffusion():
    assert to_1e12_m2_s(31.5576) == pytest.approx(1)


def test_floridas_cores_give_the_published_coefficients():
    outside(chloride_florida.CORES), outside(chloride_florida.DEPTH_KEY)
    fitted, reasons, ratios = chloride_florida.refit()
    assert fitted + reasons.total() == 148
    assert ratios.size > 85 and 0.85 <= np.median(ratios) <= 1.2
