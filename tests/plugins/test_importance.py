import pytest

from plugins.registry import installed
from testbed.samples import assess, snapshot
from tests.support.expected import EXPECTED


def shares(slug, bridge):
    (chart,) = (one for one in assess(installed().get(slug), snapshot(bridge)).curves if one.key == "importance")
    return dict(zip(chart.series[0].x, chart.series[0].y, strict=True))


def test_the_shares_of_a_linear_limit_state_are_those_of_the_variance():
    expected = EXPECTED["unbiased-jc"]["Chung-san bridge"]
    cover = 100 * expected["cover_sd"] ** 2 / (expected["cover_sd"] ** 2 + expected["depth_sd"] ** 2)
    assert shares("unbiased-jc", "Chung-san bridge") == pytest.approx(
        {"Cover": cover, "Carbonation depth": 100 - cover}, abs=0.06
    )


@pytest.mark.parametrize(
    ("slug", "bridge"), [("carbonation-life", "Wann-fwu bridge"), ("load-capacity", "Foundry viaduct (illustrative)")]
)
def test_the_shares_are_charted_largest_first_and_add_up(slug, bridge):
    found = list(shares(slug, bridge).values())
    assert sum(found) == pytest.approx(100, abs=0.5)
    assert found == sorted(found, reverse=True)
