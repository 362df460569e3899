import numpy as np
import pytest
from scipy.special import ndtr

from reliability import Beta, Gumbel, InvalidInputError, Lognormal, Normal, Uniform, beta_from_pf, pf_from_beta
from testbed.openturns_peer import marginal

VARIABLES = [Normal(3, 2), Lognormal(30, 12), Gumbel(110, 22), Uniform(-1, 4), Beta(0.6, 0.15, 0.2, 2)]


@pytest.mark.parametrize("variable", VARIABLES, ids=repr)
def test_quantiles_and_moments_match_openturns(variable):
    peer, u = marginal(variable), np.array([-5, -1, 0, 0.5, 5])
    quantiles = [peer.computeQuantile(ndtr(one))[0] for one in u]
    assert variable.from_standard(u) == pytest.approx(quantiles, rel=1e-7)
    assert [variable.mean, variable.sd] == pytest.approx([peer.getMean()[0], peer.getStandardDeviation()[0]])


@pytest.mark.parametrize("variable", VARIABLES, ids=repr)
def test_the_far_tails_stay_finite_and_in_order(variable):
    values = variable.from_standard(np.linspace(-60, 60, 241))
    assert np.isfinite(values).all()
    assert (np.diff(values) >= 0).all()


@pytest.mark.parametrize("kind", [Normal, Lognormal, Gumbel, Beta])
def test_no_scatter_gives_the_mean(kind):
    assert kind(0.4, [0, 0.1]).from_standard(3.0)[0] == 0.4


@pytest.mark.parametrize(
    ("kind", "arguments", "cause"),
    [
        (Normal, (1, -1), "sd cannot be negative"),
        (Normal, (np.nan, 1), "mean must be finite"),
        (Gumbel, (1, "wide"), "sd must be a number"),
        (Normal, ([1, 2], [1, 2, 3]), "shapes"),
        (Lognormal, (0, 1), "above 0"),
        (Uniform, (2, 1), "low cannot be above high"),
        (Beta, (1.2, 0.1), "between low and high"),
        (Beta, (0.5, 0.5), "sd must be below"),
    ],
)
def test_bad_parameters_are_named(kind, arguments, cause):
    with pytest.raises(InvalidInputError, match=cause):
        kind(*arguments)


@pytest.mark.parametrize(("beta", "pf"), [(8, 6.221e-16), (10, 7.620e-24), (0, 0.5)])
def test_beta_and_pf_convert_far_into_the_tail(beta, pf):
    assert pf_from_beta(beta) == pytest.approx(pf, rel=1e-4, abs=0)
    assert beta_from_pf(pf) == pytest.approx(beta, abs=1e-5)
