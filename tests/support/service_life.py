"""The reference cases of carbonation-life and load-capacity, each as pairs of (product, reference)."""

import math

from hypothesis import given, settings
from hypothesis import strategies as st

from plugins import Core, Member, MethodError
from plugins.carbonation_life import CarbonationLife
from plugins.load_capacity import LoadCapacity
from plugins.testing.consistency import contradictions, sentences_with_non_numbers
from testbed.samples import assess, snapshot
from tests.support.awkward_cores import inspection_of
from tests.support.expected import EXPECTED

PAPER_BRIDGES = ("Chorng-ching viaduct", "Wann-fwu bridge")
NO_MODEL_SCATTER = {"rate_model_cov": 0, "remainder_model_cov": 0}
BEAM, BEAM_BRIDGE = "Beam (illustrative)", "Foundry viaduct (illustrative)"


def paper_carbonation(name):
    """Every reference value of the paper's own analysis of one bridge."""
    expected = EXPECTED["carbonation-life"][name]
    details = assess(CarbonationLife(), snapshot(name), analysis="second-moment", **NO_MODEL_SCATTER).details
    moments = {"cube_strength": "_mpa", "cover": "_mm", "remainder": "_mm", "model_rate": "", "measured_rate": ""}
    pairs = [
        pair for key, unit in moments.items() for pair in zip(details[key + unit].values(), expected[key], strict=True)
    ]
    for key in ("life_model_rate", "life_measured_rate"):
        pairs += [(details[key][target], age) for target, age in expected[f"second_moment_{key}"].items()]
    return pairs


def cores_with(cover=(35, 4), cube=(30, 4), rate=(2.5, 0.6), age=4):
    """Three cores whose sample means and sds are exactly these."""
    return [
        Core(
            label=str(step),
            cover_mm=cover[0] + step * cover[1],
            strength_mpa=cube and 0.85 * (cube[0] + step * cube[1]),
            carbonation_depth_mm=rate and (rate[0] + step * rate[1]) * math.sqrt(age),
        )
        for step in (-1, 0, 1)
    ]


def example_bridge(age=25, cores=None, **bridge):
    """Inspected at age 4, and assessed at `age`."""
    return inspection_of(cores or cores_with(), year=1996 + age, **{"year_built": 1996} | bridge)


def form_example():
    return [
        (
            assess(CarbonationLife(), example_bridge(int(age)), **NO_MODEL_SCATTER).details["checks"][0]["form_beta"],
            beta,
        )
        for age, beta in EXPECTED["carbonation-life"]["form_example"]["beta_by_age"].items()
    ]


def beam(**changes):
    return snapshot(BEAM_BRIDGE).members_by_code()[BEAM].model_copy(update=changes)


def beam_bridge(age=40, members=None, cores=(), **bridge):
    """The illustrative member alone, inspected at age 20 and assessed at `age`."""
    return inspection_of(cores, members or [beam()], year=1980 + age, **{"year_built": 1980} | bridge)


def beam_at(age, **parameters):
    return assess(LoadCapacity(), beam_bridge(age), **{"onset_age": 20} | parameters)


def beam_at_mean():
    expected, pairs = EXPECTED["load-capacity"]["at_mean"], []
    for age in expected["depth_by_age"]:
        details = beam_at(int(age), analysis="second-moment").findings[0].details
        pairs.append((details["corrosion_depth_mm"], expected["depth_by_age"][age]))
        pairs.append((details["resistance_knm"], expected["capacity_by_age"][age]))
    pairs.append((details["corrosion_rate_mm_per_year"], expected["rate"]))
    return [*pairs, (details["cracking_depth_mm"], expected["cracking_depth"])]


def warnings_of(result, code):
    return " ".join(one.message for one in result.warnings if one.code == code)


def require_honest(method, records, choices, examples):
    """On drawn records and parameters, a method gives a consistent result or a reason, and often the result."""
    results = []

    @settings(max_examples=examples)
    @given(records, choices)
    def attempt(full, values):
        narrowed, parameters = method.narrow(full), method.parse_parameters(values)
        if not method.check(narrowed, parameters).applies:
            return
        try:
            result = method.run(narrowed, parameters)
        except MethodError as error:
            assert str(error).endswith(".")
        else:
            assert [*contradictions(result, narrowed), *sentences_with_non_numbers(result, narrowed)] == []
            results.append(result)

    attempt()
    assert len(results) >= examples / 5, "Too few of the records gave a result for the test to mean anything."


def _within(low, high, usual):
    return st.sampled_from([usual, usual, low, high]) | st.floats(low, high)


def _optional(low, high, usual):
    return _within(low, high, usual) | st.none()


@st.composite
def extreme_records(draw):
    """Anything that the records' own limits allow."""
    member = Member(
        code="A",
        design_cover_mm=draw(_within(1, 500, 30)),
        design_cover_sd_mm=draw(_optional(0, 200, 4)),
        design_strength_mpa=draw(_optional(1, 200, 28)),
        design_strength_sd_mpa=draw(_optional(0, 100, 4)),
        width_mm=draw(_within(50, 1e5, 900)),
        effective_depth_mm=draw(_within(50, 2e4, 650)),
        effective_depth_sd_mm=draw(_optional(0, 1000, 15)),
        bar_type=draw(st.sampled_from([None, "plain", "stirrup"])),
        bar_count=draw(st.sampled_from([10, 1, 10_000])),
        bar_diameter_mm=draw(_within(3, 100, 14)),
        steel_yield_mpa=draw(_within(100, 2500, 450)),
        steel_yield_sd_mpa=draw(_optional(0, 500, 30)),
        dead_moment_knm=draw(_within(0, 9e6, 160)),
        live_moment_knm=draw(_within(0, 9e6, 110)),
        live_moment_sd_knm=draw(_optional(0, 9e6, 22)),
    )
    cores = st.builds(
        Core,
        label=st.just("1"),
        member=st.sampled_from([None, "A"]),
        cover_mm=_optional(0, 1000, 30),
        carbonation_depth_mm=_optional(0, 1000, 12),
        strength_mpa=_optional(1, 200, 30),
        corrosion_current_ua_cm2=_optional(0, 1000, 0.4),
    )
    return inspection_of(
        draw(st.lists(cores, max_size=4)),
        [member],
        year=draw(st.sampled_from([2000, 2040])),
        year_built=draw(st.sampled_from([1970, 1970, 2000, 1700, None])),
        structure_type=draw(st.sampled_from([None, "prestressed"])),
        temperature_c=draw(_optional(-30, 50, 15)),
        relative_humidity_pct=draw(_optional(5, 100, 75)),
    )


MODEL_CHOICES = st.fixed_dictionaries(
    {},
    optional={
        "analysis": st.just("second-moment"),
        "rate": st.sampled_from(["measured", "model"]),
        "remainder": st.sampled_from(["xu", "none"]),
        "remainder_model_cov": st.just(0),
        "rate_model_cov": st.just(0),
        "target_beta": st.sampled_from([0, 5]),
        "planning_horizon_years": st.sampled_from([0, 100]),
        "horizon_years": st.just(10),
    },
)
