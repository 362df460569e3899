"""What the posterior says about rates, new readings and corrosion onset."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from plugins.carbonation_forecast.course import Spots
from plugins.carbonation_forecast.equations import age_at_beta, mean_rate, onset_beta
from plugins.carbonation_forecast.posterior import Posterior
from plugins.carbonation_forecast.setting import Setting
from plugins.shared.evidence import Cover
from plugins.shared.memo import per_instance
from reliability.moments import mean_and_variance, mean_of
from reliability.quasi_random import halton_normals
from reliability.variables import Floats

_DRAWS = 1024
_SCATTER, _BRIDGE, _COVER, _REMAINDER, _FIRST_KIND = range(5)
_MOST_KINDS = 13
_SPOTS, _SPOT_SPREAD = 4096, 1.5
_QUANTILE_STEPS = 2**14
_MOST_GUESSES = 8


@dataclass(frozen=True)
class Estimate:
    """A posterior median, with its 90% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Floats) -> "Estimate":
        ordered, last = np.sort(draws), draws.size - 1
        return cls(*[ordered.item(round(share * last)) for share in (0.5, 0.05, 0.95)])


class Prediction:
    """`shares` is each kind's share of the readings; the whole bridge is that mixture of its kinds."""

    def __init__(self, posterior: Posterior, shares: Floats, seed: int) -> None:
        self.posterior, self.shares = posterior, shares
        self.kind_mean = posterior.kind_mean
        self.new_reading_sd = np.sqrt(posterior.kind_variance + posterior.scatter**2)
        self.normals = halton_normals(_FIRST_KIND + _MOST_KINDS, _DRAWS, seed)

        order = posterior.scatter.argsort()
        position = posterior.weight[order].cumsum().searchsorted(_scatter_shares(seed))
        at = order.take(position, mode="clip")
        bridge = posterior.bridge_mean[at] + np.sqrt(posterior.bridge_variance)[at] * self.normals[_BRIDGE]
        own = np.sqrt(posterior.own_variance).take(at, axis=1) * self.normals[_FIRST_KIND : _FIRST_KIND + shares.size]
        self.mean_draws = posterior.offset.take(at, axis=1) + posterior.pull.take(at, axis=1) * bridge + own
        self.scatter_draws = posterior.scatter[at]
        self.rate_draws = mean_rate(self.mean_draws, self.scatter_draws)

    @cached_property
    def log_scatter(self) -> "_Spread":
        return _Spread(np.log(self.scatter_draws))

    @cached_property
    def median_scatter(self) -> float:
        return mean_of(np.sort(self.scatter_draws)[_DRAWS // 2 - 1 : _DRAWS // 2 + 1])

    @per_instance
    def rate(self, kind: int | None = None) -> Estimate:
        """The mean rate in mm/√yr, of one kind or of the whole bridge."""
        return Estimate.of(self.shares @ self.rate_draws if kind is None else self.rate_draws[kind])

    def reading_rates(self, probabilities: Sequence[float], kind: int | None = None) -> Floats:
        """Quantiles of depth / √age of a new reading, at a place not yet tested."""
        return self._reading_rates(tuple(probabilities), kind).copy()

    @per_instance
    def _reading_rates(self, probabilities: tuple[float, ...], kind: int | None) -> Floats:
        rows = slice(None) if kind is None else slice(kind, kind + 1)
        mean, sd = self.kind_mean[rows].ravel(), self.new_reading_sd[rows].ravel()
        weight = (self.shares[rows, None] * self.posterior.weight).ravel()
        weight /= weight.sum()
        return np.array([_quantile(one, mean, sd, weight) for one in probabilities]) ** 2


@lru_cache(maxsize=4)
def _scatter_shares(seed: int) -> Floats:
    return ndtr(halton_normals(_FIRST_KIND + _MOST_KINDS, _DRAWS, seed)[_SCATTER])


def _quantile(probability: float, mean: Floats, sd: Floats, weight: Floats) -> float:
    """Of a mixture of normals, to the nearest half step, and never below 0.

    The mixture is nearly straight on a probit scale, so secants there bracket the step in a few tries.
    """
    centre = float(weight @ mean)
    spread = math.sqrt(weight @ (sd**2 + (mean - centre) ** 2))
    # Cantelli's inequality brackets every quantile up to 96%.
    step = (centre + 5 * spread) / _QUANTILE_STEPS
    if step <= 0:
        return 0.0
    low, high, goal = 0, _QUANTILE_STEPS, float(ndtri(probability))
    guess, slope = (centre + goal * spread) / step, step / spread
    tried: list[tuple[int, float]] = []
    while high - low > 1:
        trusted = len(tried) < _MOST_GUESSES and math.isfinite(guess)
        at = min(max(round(guess), low + 1), high - 1) if trusted else (low + high) // 2
        below = float(ndtr((at * step - mean) / sd) @ weight)
        low, high = (at, high) if below < probability else (low, at)
        probit = float(ndtri(below))
        if tried:
            slope = (probit - tried[-1][1]) / (at - tried[-1][0])
        tried.append((at, probit))
        guess = at + (goal - probit) / slope if slope > 0 else math.nan
    return (low + 0.5) * step if low else 0.0


class KindOnset:
    """Corrosion onset in one kind of member. Call it with ages for the probabilities at a random spot."""

    def __init__(self, prediction: Prediction, kind: int, cover: Cover, setting: Setting) -> None:
        self.prediction, self.kind, self.cover, self.target_beta = prediction, kind, cover, setting.target_beta
        covers = np.exp(cover.log_mean + cover.log_sd * prediction.normals[_COVER])
        roots = np.sqrt(setting.depth_at_onset(covers, prediction.normals[_REMAINDER]))
        self.root_depth, variance = mean_and_variance(roots)
        self.root_depth_sd = max(math.sqrt(variance), 1e-6)

    def __call__(self, ages: Floats) -> Floats:
        return self._probabilities(tuple(ages.tolist())).copy()

    @per_instance
    def _probabilities(self, ages: tuple[float, ...]) -> Floats:
        prediction = self.prediction
        beta = onset_beta(
            self.root_depth,
            self.root_depth_sd * math.sqrt(1 + self.cover.mean_variance_share),
            prediction.kind_mean[self.kind],
            prediction.new_reading_sd[self.kind],
            np.array(ages)[:, None],
        )
        return ndtr(-beta) @ prediction.posterior.weight

    def spots(self) -> Spots:
        """The same surface as a sample, drawn wide and weighted back so that it holds the tails."""
        prediction, normals = self.prediction, _SPOT_SPREAD * halton_normals(2, _SPOTS, 0)
        weight, means = prediction.posterior.weight, prediction.kind_mean[self.kind]
        sds = prediction.new_reading_sd[self.kind]
        centre = weight @ means
        # A few cores leave the rate with tails far longer than a normal's, so the sample is stretched there.
        stretched, stretch = 2 * np.sinh(normals[0] / 2), np.cosh(normals[0] / 2)
        roots = centre + math.sqrt(weight @ (sds**2 + (means - centre) ** 2)) * stretched
        grid = np.linspace(roots.min(), roots.max(), 400)
        density = np.exp(-0.5 * ((grid[:, None] - means) / sds) ** 2) @ (weight / sds)
        log_weight = 0.5 * ((normals**2).sum(axis=0) / _SPOT_SPREAD**2 - normals[1] ** 2)
        depths = self.root_depth + self.root_depth_sd * math.sqrt(1 + self.cover.mean_variance_share) * normals[1]
        weights = np.interp(roots, grid, density) * stretch * np.exp(log_weight)
        return Spots(np.maximum(depths, 0) ** 2, np.maximum(roots, 0) ** 2, weights)

    @cached_property
    def equivalent_cores(self) -> float:
        """How many independent cores of this kind would tell as much about its mean as is known now."""
        return mean_of(self.prediction.scatter_draws**2) / self._mean.variance

    @cached_property
    def _mean(self) -> "_Spread":
        return _Spread(self.prediction.mean_draws[self.kind])

    @per_instance
    def limit_age(self, more_cores: int = 0) -> Estimate:
        """The age at which the share of the surface past onset is that which the target accepts.

        `more_cores` at new places draw the posterior together about its present centre, as they would a normal.
        """
        prediction = self.prediction
        mean, scatter = prediction.mean_draws[self.kind], prediction.scatter_draws
        cover_share = self.cover.mean_variance_share
        if more_cores:
            mean = self._mean.narrowed(more_cores / self.equivalent_cores)
            scatter = np.exp(prediction.log_scatter.narrowed(2 * more_cores * prediction.log_scatter.variance))
            cover_share /= 1 + more_cores * cover_share
        root_depth = self.root_depth + self.root_depth_sd * math.sqrt(cover_share) * prediction.normals[_COVER]
        return Estimate.of(age_at_beta(root_depth, self.root_depth_sd, mean, scatter, self.target_beta))


class _Spread:
    """Draws about their centre."""

    def __init__(self, draws: Floats) -> None:
        self.centre, self.variance = mean_and_variance(draws)
        self.deviations = draws - self.centre

    def narrowed(self, added_information: float) -> Floats:
        return self.centre + self.deviations / math.sqrt(1 + added_information)
