import math

import numpy as np
import pytest
from hypothesis import given
from scipy import optimize, stats

from plugins import Core, Member, MethodError
from plugins.shared.jc import Moments
from plugins.testing import find_breaches
from plugins.unbiased_jc import UnbiasedJC
from plugins.unbiased_jc.interval import beta_interval
from plugins.unbiased_jc.wording import beta_text
from testbed.samples import assess, snapshot
from tests.support.awkward_cores import inspection_of, snapshots
from tests.support.expected import EXPECTED
from tests.validation.unbiased_jc import COVERS, coverage

METHOD = UnbiasedJC()
DEFAULTS = METHOD.parse_parameters()
TEN = EXPECTED["unbiased-jc"]
# The sd of two readings is their range times √π/2.
SD_OF_10_AND_20 = 5 * math.sqrt(math.pi)


def cores(depths, cover=None, member=None):
    return [
        Core(label=f"{member or ''}{number}", member=member, cover_mm=cover, carbonation_depth_mm=depth)
        for number, depth in enumerate(depths, 1)
    ]


def warned(result):
    return {warning.code: warning.message for warning in result.warnings}


@pytest.mark.parametrize("name", TEN)
def test_the_ten_bridges_match_the_reference(name):
    result, expected = assess(METHOD, snapshot(name)), TEN[name]
    assert (result.beta, result.pf) == pytest.approx((expected["beta"], expected["pf"]), abs=1e-6)
    for key in ("cover_mean", "cover_sd", "depth_mean", "depth_sd"):
        assert result.details[f"{key}_mm"] == pytest.approx(expected[key], abs=1e-5)
    classes = {"Beei-men": "urgent", "Jzyh-chyang": "urgent", "Her-pyng": "attention", "Shi-yuan": "attention"}
    assert result.rating == classes.get(name.split()[0], "ok")
    assert ("not-normal" in warned(result)) == name.startswith(("Beei-men", "Jzyh-chyang"))
    point = expected["depth_mean"] + expected["beta"] * expected["depth_sd"] ** 2 / math.hypot(
        expected["cover_sd"], expected["depth_sd"]
    )
    assert result.details["design_point_mm"] == pytest.approx({"cover": point, "depth": point}, abs=1e-4)


def test_beei_mens_trouble_is_all_in_its_deck():
    result = assess(METHOD, snapshot("Beei-men viaduct"))
    assert {one.subject: one.rating for one in result.findings} == {"Deck": "urgent", "Pier": "ok", "Girder": "ok"}
    assert result.verdict.endswith("look first at the deck concrete.")
    assert result.details["carbonated_to_steel"] == ["20", "19", "18", "17"]
    assert "abutment (1), cap beam (2)" in result.tables[0].note


def test_a_serviceable_bridge_still_reports_its_bad_news():
    result = assess(METHOD, snapshot("Ay-gwo west road viaduct"))
    assert result.rating == "ok"
    assert "but 3 cores are already carbonated to the steel" in result.verdict
    assert "(light repair) to" in warned(result)["uncertain-class"]
    assert "pier" in warned(result)["worse-member-kind"]
    deck = next(finding for finding in result.findings if finding.subject == "Deck")
    assert (deck.beta, deck.rating) == (None, None)
    assert "no scatter" in deck.verdict


@pytest.mark.parametrize(("n", "beta"), [(3, 1.0), (6, 2.0), (20, -0.5), (200, 1.0)])
def test_under_a_constant_cover_the_interval_is_the_noncentral_t(n, beta):
    mean_of_s = stats.chi(n - 1).mean() / math.sqrt(n - 1)
    t = beta / mean_of_s * math.sqrt(n)

    def limit(probability):
        return optimize.brentq(lambda nc: stats.nct.cdf(t, n - 1, nc) - probability, t - 5, t + 5) / n**0.5

    low, high = limit(0.95), limit(0.05)
    ours = beta_interval(Moments(beta, 0), Moments(0, 1, n))
    assert ours == pytest.approx((low, high), abs=0.015 * (high - low))


@pytest.mark.parametrize("cover", COVERS)
@pytest.mark.parametrize("n", [3, 6, 20])
def test_the_interval_holds_the_true_beta_nine_times_in_ten(n, cover):
    assert 0.87 <= coverage(n, 1.0, *COVERS[cover], bridges=1000) <= 0.96


def test_design_covers_pool_the_scatter_within_and_between_members():
    members = [
        Member(code="A", design_cover_mm=30, design_cover_sd_mm=3),
        Member(code="B", design_cover_mm=40, design_cover_sd_mm=4),
    ]
    result = assess(METHOD, inspection_of(cores([10], member="A") + cores([20], member="B"), members))
    assert result.beta == pytest.approx((35 - 15) / math.sqrt((9 + 16) / 2 + 25 + SD_OF_10_AND_20**2))
    assert [one.origin for one in result.inputs[:2]] == ["design", "design"]
    assert {"design-cover", "few-cores"} <= warned(result).keys()
    assert "assumed-input" not in warned(result)


def test_a_missing_design_scatter_is_assumed_aloud_and_can_be_entered():
    given = inspection_of(cores([10], member="A") + cores([20]), [Member(code="A", design_cover_mm=30)])
    assumed, entered = assess(METHOD, given), assess(METHOD, given, design_cover_sd_mm=0, design_cover_mm=20)
    assert assumed.beta == pytest.approx(15 / math.hypot(5, SD_OF_10_AND_20))
    assert (assumed.inputs[1].origin, entered.inputs[1].origin) == ("assumed", "entered")
    assert "5 mm is assumed" in warned(assumed)["assumed-input"]
    assert "no design cover" in warned(assumed)["design-cover"]
    assert entered.beta == pytest.approx(5 / SD_OF_10_AND_20)
    assert entered.details["carbonated_to_steel"] == ["1"]


def test_a_kind_without_measured_covers_shows_what_stood_in():
    members = [Member(code="A", kind="deck"), Member(code="B", kind="pier", design_cover_mm=40)]
    result = assess(METHOD, inspection_of(cores([5, 9, 14], 30, "A") + cores([4, 8, 9], member="B"), members))
    origins = {row[0]: row[-1] for row in result.tables[0].rows}
    assert origins == {"Whole bridge": "measured", "Deck": "measured", "Pier": "design, sd assumed"}


def test_measured_covers_win_over_design_covers():
    given = inspection_of(cores([10, 20], 25, "A"), [Member(code="A", design_cover_mm=60)])
    assert assess(METHOD, given).beta == pytest.approx(10 / SD_OF_10_AND_20)


@pytest.mark.parametrize(
    ("given", "needs"),
    [(cores([5], 30), "only one core has a depth"), ([], "none is recorded"), (cores([5, 6]), "design cover")],
)
def test_check_says_what_is_needed(given, needs):
    answer = METHOD.check(inspection_of(given), DEFAULTS)
    assert not answer.applies
    assert needs in answer.reason
    with pytest.raises(MethodError, match=needs):
        METHOD.run(inspection_of(given), DEFAULTS)


@pytest.mark.parametrize("depths", [[0, 0, 0], [12.3] * 7, [0.1 + 0.2, 0.3], [12.7, 1.27 * 10, 0.5 * 25.4]])
def test_no_scatter_is_a_named_failure(depths):
    with pytest.raises(MethodError, match="no scatter: every carbonation depth is"):
        assess(METHOD, inspection_of(cores(depths, 30.1)))


def test_the_failure_for_no_scatter_does_not_hide_carbonated_steel():
    with pytest.raises(MethodError, match="reached the steel at cores 1, 2"):
        assess(METHOD, inspection_of(cores([30, 30], 30)))


@pytest.mark.parametrize(
    ("depths", "cover", "limit"),
    [([10, 900], 30, "200 mm"), ([1, 3], 4, "under 10 mm"), ([10, 10.1], 30, "less than 1 mm")],
)
def test_implausible_readings_name_the_limit(depths, cover, limit):
    assert limit in warned(assess(METHOD, inspection_of(cores(depths, cover))))["outside-range"]


def test_class_boundaries_belong_to_the_better_class_and_rounding_never_crosses_one():
    assert [DEFAULTS.rate(beta) for beta in (0.499, 0.5, 0.999, 1)] == ["urgent", *["attention"] * 2, "ok"]
    assert [beta_text(beta, DEFAULTS) for beta in (0.9996, 1.004, -0.001)] == ["0.9996", "1.00", "0.00"]
    assert assess(METHOD, snapshot("Daw-nan bridge"), target_beta=1.25).rating == "urgent"


def test_5000_cores_recover_the_true_beta_in_a_small_result():
    depths = np.random.default_rng(1).normal(30, 6, 5000).tolist()
    result = assess(METHOD, inspection_of(cores(depths, 39)))
    low, high = result.details["beta_interval"]
    assert 1.42 < low < 1.5 < high < 1.58
    assert not {"not-normal", "uncertain-class"} & warned(result).keys()
    assert len(result.model_dump_json()) < 25_000


@given(snapshots())
def test_any_snapshot_gets_a_sound_result_or_a_reason(given):

    assert find_breaches(METHOD, [snapshot("Huey-tong bridge"), given], samples=False) == []
