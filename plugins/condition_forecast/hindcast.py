"""Forecasts held against the ratings that were later found."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plugins import ConditionLimits, Series
from plugins.condition import Scale
from plugins.condition_forecast.pairs import Pairs
from plugins.outlook import STATES, state_of
from reliability import MarkovChain, ranked_probability_score

# These and all worse are scored as one class, as few bridges are left open in them.
_WORST_CLASS: dict[Scale, float] = {"rating": 3, "grade": 4, "index": 39}
_CALIBRATION_EDGES = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
FEWEST_IN_A_POINT = 30


@dataclass(frozen=True)
class Hindcast:
    """`chances[bridge, state]` as forecast, and the state that each was found in."""

    scale: Scale
    chances: NDArray[np.float64]
    found: NDArray[np.intp]

    @classmethod
    def of(cls, scale: Scale, pairs: Pairs, chain: MarkovChain | None) -> "Hindcast":
        """Without a chain, the forecast is that nothing changes."""
        if chain is None:
            return cls(scale, np.eye(len(STATES[scale]))[pairs.before], pairs.after)
        years, which = np.unique(pairs.years, return_inverse=True)
        return cls(scale, chain.transition(years)[which, pairs.before], pairs.after)

    @property
    def score(self) -> float:
        """The ranked probability score, in states."""
        worst = state_of(self.scale, _WORST_CLASS[self.scale])
        classes = np.column_stack([self.chances[:, :worst], self.chances[:, worst:].sum(axis=1)])
        return ranked_probability_score(classes, np.minimum(self.found, worst))

    @property
    def poor_pct(self) -> tuple[float, float]:
        """The share that was forecast to be poor, and that was found so."""
        limits = ConditionLimits()
        poor = np.array([limits.need(self.scale, value) in ("repair", "restrict") for value in STATES[self.scale]])
        return float(100 * (self.chances @ poor).mean()), float(100 * poor[self.found].mean())

    def calibration(self, label: str) -> Series | None:
        """Every forecast of "this state or worse", grouped by its chance, against how often it came true."""
        forecast = 1 - self.chances.cumsum(axis=1)[:, :-1].ravel()
        true = (self.found[:, None] > np.arange(self.chances.shape[1] - 1)).ravel()
        group = np.digitize(forecast, _CALIBRATION_EDGES)
        counts = np.bincount(group)
        if not (full := counts >= FEWEST_IN_A_POINT).any():
            return None
        x, y = (
            (100 * np.bincount(group, one)[full] / counts[full]).clip(0).round(1).tolist() for one in (forecast, true)
        )
        return Series(label=label, kind="points", x=x, y=y)
