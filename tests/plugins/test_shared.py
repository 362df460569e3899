import math

import numpy as np
import pytest
from scipy.special import ndtr

from plugins import Core, Member
from plugins.shared.chloride.age_series import AgeSeries
from plugins.shared.evidence import cover_of, covers_at
from plugins.shared.normal_table import normal_chances
from plugins.shared.onset import onset_headline, trace_onset
from plugins.shared.parameters import CoverParameters
from plugins.shared.timeline import Timeline

DESIGNED = [Member(code="A", design_cover_mm=30, design_cover_sd_mm=4)]
TIMELINE = Timeline(year_built=1980, inspection_age=20, age=30, parameters=CoverParameters())


def cores_at(covers):
    return [Core(label="1", cover_mm=cover) for cover in covers]


@pytest.mark.parametrize(
    ("measured", "members", "values", "mean", "sd", "origin"),
    [
        ([], DESIGNED, {}, 30, 4, "design"),
        ([], [*DESIGNED, Member(code="B", design_cover_mm=36)], {}, 33, 5, "design"),
        ([50], DESIGNED, {}, 50, 4, "measured"),
        ([40], [], {}, 40, 6, "measured"),
        ([40, 60] * 500, DESIGNED, {}, 50, 10, "measured"),
        ([50], DESIGNED, {"cover_mm": 25, "cover_sd_mm": 0}, 25, 0, "entered"),
    ],
)
def test_the_shrunk_cover(measured, members, values, mean, sd, origin):
    cover = cover_of(cores_at(measured), members, "shrunk", CoverParameters(**values))
    assert (cover.mean, cover.sd, cover.origin) == (mean, pytest.approx(sd, rel=0.01), origin)


@pytest.mark.parametrize(
    ("policy", "measured", "members", "mean", "sd", "assumed"),
    [
        ("sample", [39, 40, 41], [], 40, 1, False),
        ("shrunk", [39, 40, 41], [], 40, math.sqrt((2 + 2 * 6**2) / 4), False),
        ("unbiased", [39, 40, 41], [], 40, 2 * math.sqrt(math.pi) / 3, False),  # The range over its expectation.
        ("sample", [40], DESIGNED, 40, 6, True),
        ("unbiased", [40], DESIGNED, 30, 4, False),
        ("unbiased", [40], [None], 40, 5, True),
    ],
)
def test_each_cover_policy(policy, measured, members, mean, sd, assumed):
    cover = cover_of(cores_at(measured), members, policy)
    assert (cover.mean, cover.sd, cover.sd_assumed) == (pytest.approx(mean), pytest.approx(sd), assumed)
    assert cover_of(cores_at([None]), [Member(code="A", design_cover_sd_mm=4)], policy) is None


def test_a_cores_own_cover_comes_before_the_designs():
    assert [(one.mean, one.origin) for one in covers_at(*cores_at([0]), *DESIGNED)] == [(0, "measured"), (30, "design")]


@pytest.mark.parametrize(("age", "rating"), [(2, "urgent"), (29.9, "urgent"), (30.1, "attention"), (77, "ok")])
def test_the_limit_age_is_found_between_the_charted_ages(age, rating):
    onset = trace_onset(lambda ages: ndtr(np.log(ages / age) - 1), TIMELINE, target_beta=1)
    assert onset.limit_age == pytest.approx(age, abs=0.01)
    assert onset_headline(onset, TIMELINE)["rating"] == rating


def test_the_table_gives_the_normal_chances_in_both_tails():
    scores = np.append(np.linspace(-11.9, 12, 20001), np.inf)
    assert np.abs(normal_chances(scores) - ndtr(scores)).max() < 5e-10
    assert np.abs(normal_chances(scores) / ndtr(scores) - 1).max() < 3e-6
    assert normal_chances(np.array([-np.inf, -12.5])).tolist() == [0, 0]


def test_a_series_in_age_follows_a_smooth_chance_and_refuses_any_other():
    def mixed(ages, sd=0.8):
        return (ndtr(np.log(ages / 30) / sd) + ndtr(np.log(ages / 60) / sd)) / 2

    ages = np.geomspace(2, 250, 100)
    assert AgeSeries.of(mixed)(ages) == pytest.approx(mixed(ages), rel=1e-6)
    for rough in (lambda ages: mixed(ages, 0.1), lambda ages: mixed(ages) * (ages > 5), np.zeros_like, np.ones_like):
        assert AgeSeries.of(rough) is None
