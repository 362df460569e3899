"""What the posterior says about rates, new readings and corrosion onset."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from plugins.carbonation_forecast.course import Spots
from plugins.carbonation_forecast.equations import age_at_beta, mean_rate, onset_beta
from plugins.carbonation_forecast.posterior import Posterior
from plugins.carbonation_forecast.setting import Setting
from plugins.shared.evidence import Cover
from plugins.shared.memo import per_instance
from reliability.quasi_random import halton_normals
from reliability.variables import Floats, Lognormal

_DRAWS = 1024
_SCATTER, _BRIDGE, _COVER, _REMAINDER, _FIRST_KIND = range(5)
_MOST_KINDS = 13
_SPOTS, _SPOT_SPREAD = 4096, 1.5


@dataclass(frozen=True)
class Estimate:
    """A posterior median, with its 90% interval."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: Floats) -> "Estimate":
        ordered = np.sort(draws)
        return cls(*(float(ordered[round(share * (ordered.size - 1))]) for share in (0.5, 0.05, 0.95)))


class Prediction:
    """`shares` is each kind's share of the readings; the whole bridge is that mixture of its kinds."""

    def __init__(self, posterior: Posterior, shares: Floats, seed: int) -> None:
        self.posterior, self.shares = posterior, shares
        self.kind_mean = posterior.kind_mean
        self.new_reading_sd = np.sqrt(posterior.kind_variance + posterior.scatter**2)
        self.normals = halton_normals(_FIRST_KIND + _MOST_KINDS, _DRAWS, seed)

        order = posterior.scatter.argsort()
        position = np.searchsorted(posterior.weight[order].cumsum(), ndtr(self.normals[_SCATTER]))
        at = order.take(position, mode="clip")
        bridge = posterior.bridge_mean[at] + np.sqrt(posterior.bridge_variance[at]) * self.normals[_BRIDGE]
        own = np.sqrt(posterior.own_variance[:, at]) * self.normals[_FIRST_KIND : _FIRST_KIND + shares.size]
        self.mean_draws = posterior.offset[:, at] + posterior.pull[:, at] * bridge + own
        self.scatter_draws = posterior.scatter[at]
        self.rate_draws = mean_rate(self.mean_draws, self.scatter_draws)

    @cached_property
    def log_scatter(self) -> tuple[Floats, float]:
        """The draws, and their variance."""
        draws = np.log(self.scatter_draws)
        return draws, float(draws.var())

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
        weight = np.outer(self.shares[rows], self.posterior.weight).ravel()
        weight /= weight.sum()
        # Cantelli's inequality brackets every quantile up to 96%.
        centre = float(weight @ mean)
        reach = 5 * math.sqrt(weight @ (sd**2 + (mean - centre) ** 2))
        low, width = np.zeros(len(probabilities)), max(centre + reach, 0.0)
        for _ in range(14):
            width /= 2
            low += width * (ndtr(((low + width)[:, None] - mean) / sd) @ weight < probabilities)
        return np.where(low > 0, low + width / 2, 0) ** 2


class KindOnset:
    """Corrosion onset in one kind of member. Call it with ages for the probabilities at a random spot."""

    def __init__(self, prediction: Prediction, kind: int, cover: Cover, setting: Setting) -> None:
        self.prediction, self.kind, self.cover, self.target_beta = prediction, kind, cover, setting.target_beta
        covers = Lognormal(cover.mean, cover.sd).from_standard(prediction.normals[_COVER])
        roots = np.sqrt(setting.depth_at_onset(covers, prediction.normals[_REMAINDER]))
        self.root_depth, self.root_depth_sd = float(roots.mean()), max(float(roots.std()), 1e-6)

    def __call__(self, ages: Floats) -> Floats:
        prediction = self.prediction
        beta = onset_beta(
            self.root_depth,
            self.root_depth_sd * math.sqrt(1 + self.cover.mean_variance_share),
            prediction.kind_mean[self.kind],
            prediction.new_reading_sd[self.kind],
            ages[:, None],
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
        prediction = self.prediction
        return float(np.mean(prediction.scatter_draws**2) / prediction.mean_draws[self.kind].var())

    @per_instance
    def limit_age(self, more_cores: int = 0) -> Estimate:
        """The age at which the share of the surface past onset is that which the target accepts.

        `more_cores` at new places draw the posterior together about its present centre, as they would a normal.
        """
        prediction = self.prediction
        mean, scatter = prediction.mean_draws[self.kind], prediction.scatter_draws
        cover_share = self.cover.mean_variance_share
        if more_cores:
            mean = _narrowed(mean, more_cores / self.equivalent_cores)
            log_scatter, variance = prediction.log_scatter
            scatter = np.exp(_narrowed(log_scatter, 2 * more_cores * variance))
            cover_share /= 1 + more_cores * cover_share
        root_depth = self.root_depth + self.root_depth_sd * math.sqrt(cover_share) * prediction.normals[_COVER]
        return Estimate.of(age_at_beta(root_depth, self.root_depth_sd, mean, scatter, self.target_beta))


def _narrowed(draws: Floats, added_information: float) -> Floats:
    centre = draws.mean()
    return centre + (draws - centre) / math.sqrt(1 + added_information)
