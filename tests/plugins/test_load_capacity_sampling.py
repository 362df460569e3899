"""load-capacity draws only the corrosion, and integrates the rest."""

import math
from datetime import date

import numpy as np
import pytest
from scipy import stats

from plugins import Work
from plugins.load_capacity import LoadCapacity
from plugins.load_capacity.conditional import conditional_curve
from testbed.samples import assess
from tests.support.loaded_members import MEMBERS, modelled, simulated_beta
from tests.support.service_life import beam, beam_bridge, warnings_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
METHOD = LoadCapacity()
AGES = np.arange(101.0)
EXACT = {"dead_moment_sd_knm": 0, "effective_depth_sd_mm": 0, "steel_yield_sd_mpa": 0, "design_strength_sd_mpa": 0}
CAPACITY = (force := 450 * 10 * math.pi * 14.23**2 / 4) * (650 - force / (1.7 * 28 * 900)) / 1e6


def curve_of(bridge, **values):
    return conditional_curve(*modelled(bridge, **values), AGES, (40, 50), (2.5, 1))


@pytest.mark.parametrize("name", MEMBERS)
def test_the_present_beta_matches_a_simulation_of_every_variable(name):
    bridge = MEMBERS[name]
    expected = simulated_beta(bridge, bridge.age_in(bridge.year), 0.02)
    assert assess(METHOD, bridge).beta == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize("dead_sd", [15, 40])
def test_a_sound_section_of_known_capacity_matches_the_integral_over_its_loads(dead_sd):
    member = beam(**EXACT | {"dead_moment_sd_knm": dead_sd})
    scale = member.live_moment_sd_knm * math.sqrt(6) / math.pi
    live = stats.gumbel_r(member.live_moment_knm - np.euler_gamma * scale, scale)
    pf = stats.norm.expect(lambda z: live.sf(CAPACITY - member.dead_moment_knm - dead_sd * z), lb=-9, ub=9, epsabs=0)
    curve = curve_of(beam_bridge(members=[member]), resistance_model_cov=0, onset_age=200)
    assert curve.beta == pytest.approx(stats.norm.isf(pf), abs=0.01)


def test_a_member_with_too_little_scatter_for_the_tables_is_left_to_the_engine():
    loads = {
        "dead_moment_knm": CAPACITY - 103,
        "dead_moment_sd_knm": 1,
        "live_moment_knm": 100,
        "live_moment_sd_knm": 0,
    }
    bridge, values = beam_bridge(members=[beam(**EXACT | loads)]), {"resistance_model_cov": 0, "onset_age": 200}
    assert curve_of(bridge, **values) is None
    assert assess(METHOD, bridge, **values).beta == pytest.approx(3, abs=0.03)


def test_a_member_whose_error_is_too_large_is_left_to_the_engine():
    assert curve_of(MEMBERS["Strong, with widely scattered currents"]) is None


def test_each_small_step_of_load_lowers_beta():
    betas = [assess(METHOD, beam_bridge(30, [beam(dead_moment_knm=100 + step / 10)])).beta for step in range(6)]
    assert (np.diff(betas) < 0).all()


def test_a_later_work_leaves_the_present_beta_as_it_was():
    bridge = beam_bridge(30)
    coating = Work(date=date(2020, 1, 1), effect="coating", life_years=15, equivalent_cover_mm=125)
    coated = bridge.model_copy(update={"works": (coating,)})
    assert assess(METHOD, coated).beta == pytest.approx(assess(METHOD, bridge).beta, abs=1e-6)


def test_there_is_no_warning_where_form_agrees_at_the_deciding_ages():
    result = assess(METHOD, MEMBERS["Sound, with deep cover"])
    assert [one["agrees"] for one in result.findings[0].details["checks"]] == [True, True]
    assert not warnings_of(result, "form-disagrees")
