import math

import numpy as np
import pytest

from plugins import Core, Member, MethodError, ParameterError
from plugins.carbonation_life import CarbonationLife
from plugins.shared import carbonation
from testbed.samples import assess, snapshot
from tests.support.awkward_cores import inspection_of
from tests.support.service_life import (
    MODEL_CHOICES,
    NO_MODEL_SCATTER,
    PAPER_BRIDGES,
    cores_with,
    example_bridge,
    extreme_records,
    form_example,
    paper_carbonation,
    require_honest,
    warnings_of,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
METHOD = CarbonationLife()
DESIGNED = Member(code="A", design_cover_mm=40, design_cover_sd_mm=5, design_strength_mpa=25.5)


def check(records, **values):
    return METHOD.check(records, METHOD.parse_parameters(values))


@pytest.mark.parametrize("name", PAPER_BRIDGES)
def test_the_papers_analysis_gives_the_reference_values(name):
    product, reference = zip(*paper_carbonation(name), strict=True)
    assert product == pytest.approx(reference, rel=1e-4)


def test_form_gives_the_reference_values():
    product, reference = zip(*form_example(), strict=True)
    assert product == pytest.approx(reference, abs=1e-4)


def test_the_remainder_formulas_and_their_limits():
    assert carbonation.remainder_xu(35, 30, 0.7) == pytest.approx(166 * 0.09 * 30 / 30)
    assert carbonation.remainder(80, 30, 0.7) == carbonation.remainder(50, 30, 0.7)
    assert carbonation.remainder(3, 8, 0.7) == carbonation.remainder(30, 8, 0.3) == 0
    assert carbonation.model_rate(80, 21, 0.7) == 0


@pytest.mark.parametrize("rate", ["measured", "model"])
def test_chorng_ching_matches_plain_monte_carlo(rate):
    result = assess(METHOD, snapshot("Chorng-ching viaduct"), rate=rate)
    u = np.random.default_rng(0).standard_normal((4, 300_000))
    spread = math.log1p((15.27379 / 40.16112) ** 2)
    cover, cube = 42.5 + 11.75406 * u[0], 40.16112 * np.exp(math.sqrt(spread) * u[1] - spread / 2)
    remainder = 0.5346 * (1 + 0.2 * u[2]) * np.clip(cover - 5, 0, 45) * np.maximum(np.log(cube) - 2.3, 0)
    site = 2.56 * 0.996 * 2 * 1.2 * 21**0.25 * 0.21 * (1 + 0.35 * u[3])
    speed = 4.334167 + 2.314275 * u[3] if rate == "measured" else site * np.maximum(57.94 / cube - 0.76, 0)

    def started(age):
        return np.mean(cover - remainder < np.maximum(speed, 0) * math.sqrt(age))

    assert result.pf == pytest.approx(started(26), abs=0.01)
    assert started(result.limit_age) == pytest.approx(0.1056, abs=0.007)


def test_chorng_ching_says_that_the_rates_and_the_analyses_disagree():
    result = assess(METHOD, snapshot("Chorng-ching viaduct"))
    assert (result.rating, result.target_beta, result.limit_state) == ("urgent", 1.25, "durability")
    assert "4.3 mm/√year" in warnings_of(result, "rates-disagree")
    assert "core K" in warnings_of(result, "carbonated-to-steel")
    assert "sampled" in warnings_of(result, "form-disagrees")
    assert result.beta == result.details["checks"][0]["sampled_beta"]
    assert result.details["front_at_bars_age"]["0"] == pytest.approx((42.5 / 4.334167) ** 2)
    assert len(result.model_dump_json()) < 25_000


@pytest.mark.parametrize(("age", "rating"), [(20, "ok"), (40, "attention"), (60, "urgent")])
def test_the_rating_follows_the_year_assessed(age, rating):
    result = assess(METHOD, example_bridge(age), **NO_MODEL_SCATTER)
    median_remainder = 0.5346 * 30 * (math.log(30 / math.hypot(1, 4 / 30)) - 2.3)
    assert result.limit_age == pytest.approx(((35 - median_remainder) / 2.5) ** 2, abs=0.3)
    assert result.rating == rating
    assert "about 2044" in result.verdict


@pytest.mark.parametrize(
    ("bridge", "target"),
    [({}, 0), ({"importance": "important"}, 0.5), ({"importance": "important", "structure_type": "prestressed"}, 1.25)],
)
def test_the_target_follows_the_bridge(bridge, target):
    result = assess(METHOD, example_bridge(**bridge))
    assert result.target_beta == target
    assert result.limit_age == result.details["life_measured_rate"][f"{target:g}"]


def test_without_a_strength_the_remainder_is_assumed():
    result = assess(METHOD, example_bridge(25, cores_with(cube=None)))
    assert result.beta == pytest.approx((35 - 10 - 2.5 * 5) / math.hypot(4, 2, 0.6 * 5))
    assert "remainder of 10 mm" in warnings_of(result, "assumed-input")
    assert result.details["life_model_rate"] is None


def test_two_depths_leave_the_rate_to_the_model():
    assert assess(METHOD, example_bridge(25, cores_with()[:2])).details["rate"] == "model"


def test_design_values_of_the_cored_members_stand_in():
    other = DESIGNED.model_copy(update={"code": "B", "design_cover_mm": 75})
    result = assess(METHOD, inspection_of([Core(label="1", member="A", carbonation_depth_mm=9)], [DESIGNED, other]))
    used = {one.name: (one.value, one.origin) for one in result.inputs}
    assert (used["Cover"], used["Cube strength"]) == ((40, "design"), (30, "design"))


def test_design_values_alone_are_used_only_on_request():
    answer = check(inspection_of([], [DESIGNED]))
    assert (answer.applies, answer.automatic) == (True, False)


@pytest.mark.parametrize(
    ("records", "values", "need"),
    [
        (inspection_of(cores_with(), year_built=None), {}, "Needs the year built."),
        (inspection_of(cores_with(cube=None), year_built=None), {}, "Needs the year built."),
        (inspection_of([Core(label="1", carbonation_depth_mm=5)]), {}, "cover"),
        (inspection_of(cores_with(cube=None)), {"rate": "model"}, "strength"),
        (inspection_of(cores_with(cube=None), year_built=2000), {}, "age of 1 year"),
    ],
)
def test_it_says_what_it_lacks(records, values, need):
    assert need in check(records, **values).reason


@pytest.mark.parametrize(
    ("records", "limit"),
    [
        (example_bridge(relative_humidity_pct=40), "41.5%"),
        (example_bridge(25, cores_with(cube=(60, 34))), "76 MPa"),
        (example_bridge(25, cores_with(cube=(94, 2))), "76 MPa"),
        (example_bridge(25, cores_with(cube=(94, 2))), "start at once"),
        (example_bridge(25, cores_with(cover=(5, 0))), "above 5 mm"),
        (example_bridge(25, cores_with(cover=(5, 0), cube=None)), "assumed remainder of 10 mm"),
        (inspection_of(cores_with(), year_built=2000), "age 0"),
        (example_bridge(temperature_c=-2), "0 °C"),
        (example_bridge(exposure="splash"), "chlorides"),
        (example_bridge(25, cores_with(rate=(0, 0))), "never to advance"),
    ],
)
def test_input_outside_a_formulas_range_gets_a_warning(records, limit):
    assert limit in warnings_of(assess(METHOD, records), "outside-range")


@pytest.mark.parametrize(
    ("records", "limit"),
    [
        (example_bridge(25, cores_with(cube=(94, 2), rate=None)), "76 MPa"),
        (example_bridge(relative_humidity_pct=0.7), "enter 70, not 0.7"),
        (example_bridge(25, cores_with(cover=(0, 0))), "under 1 mm"),
    ],
)
def test_input_that_leaves_no_figure_is_refused(records, limit):
    with pytest.raises(MethodError, match=limit):
        assess(METHOD, records)


@pytest.mark.parametrize("typed", [0.7, "0.7"])
def test_a_humidity_typed_as_a_fraction_is_refused(typed):
    with pytest.raises(ParameterError, match=r"enter 70, not 0\.7"):
        METHOD.parse_parameters({"relative_humidity_pct": typed})


@pytest.mark.parametrize("analysis", ["form", "second-moment"])
def test_a_vanishing_depth_counts_as_none(analysis):
    result = assess(METHOD, example_bridge(25, cores_with(rate=(1e-320, 0))), analysis=analysis)
    assert result.limit_age is None


def test_no_scatter_at_all_is_refused():
    with pytest.raises(MethodError, match="no scatter"):
        assess(METHOD, example_bridge(25, cores_with((35, 0), (30, 0), (2, 0))), **NO_MODEL_SCATTER)


def test_any_records_give_a_consistent_result_or_a_reason():
    require_honest(METHOD, extreme_records(), MODEL_CHOICES, examples=100)
