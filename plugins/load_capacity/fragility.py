"""The chance of failure given the share of the steel force that is left and the concrete's strength.

Neither the loads, K_p, the effective depth nor the yield strength bear on corrosion, so they are integrated out once
for all ages. Each step tabulates β, which is nearly straight between nodes where a probability is not.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri

from plugins.load_capacity import equations
from plugins.load_capacity.model import Distribution
from plugins.shared.normal_table import normal_chances
from reliability.variables import Floats

Singles = NDArray[np.float32]

_ROOT_SHARES = np.linspace(0, 1, 81)
_STRENGTH_NODES = np.array([-8, -5.5, -3.75, -2.5, -1.5, -0.75, 0, 0.75, 1.75, 3, 5])
_STRENGTH_STEP = 0.25
_STRENGTH_SCORES = np.arange(_STRENGTH_NODES[0], _STRENGTH_NODES[-1] + _STRENGTH_STEP, _STRENGTH_STEP)
_BETWEEN_STRENGTHS = np.array([np.interp(_STRENGTH_SCORES, _STRENGTH_NODES, one) for one in np.eye(11)]).T
# The trapezium rule, which on a smooth bell needs few nodes. Those of a resistance reach farther on its weak side.
_SCORES = np.arange(-9, 4.6, 0.75)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_GUMBEL_SCORES = np.arange(-3.5, 42, 0.7)
_GUMBEL_DENSITY = np.exp(-_GUMBEL_SCORES - np.exp(-_GUMBEL_SCORES))
_TELLING_BETAS = (-2, 7)
_LARGEST_STEP_IN_A_SUM = 1.6
_LARGEST_STEP_IN_A_TABLE = 1.2
_LARGEST_BEND = 0.08


class TooCoarseError(Exception):
    """β changes too sharply between the nodes, as it does where almost nothing but one variable scatters."""


class Fragility:
    """For a member's draws of the strength, as standard normal scores, and one factor on its resistance."""

    def __init__(self, row: dict[str, Distribution], strength_scores: Floats, factor: float) -> None:
        logs = log_ndtr(-_BETWEEN_STRENGTHS @ _by_strength_and_share(row, factor))
        self._logs = logs.astype(np.float32).ravel()
        self._slopes = np.diff(logs, append=logs[:, -1:]).astype(np.float32).ravel()
        places = np.rint((strength_scores - _STRENGTH_SCORES[0]) / _STRENGTH_STEP).astype(np.intp)
        self._starts = places.clip(0, _STRENGTH_SCORES.size - 1) * _ROOT_SHARES.size

    def __call__(self, shares: Singles) -> Singles:
        position = np.sqrt(shares) * (_ROOT_SHARES.size - 1)
        node = np.floor(position)
        places = self._starts + node.astype(np.intp)
        return np.exp(self._logs.take(places) + self._slopes.take(places) * (position - node))


def _by_strength_and_share(row: dict[str, Distribution], factor: float) -> Floats:
    def values(name: str, scores: Floats) -> Floats:
        kind, mean, sd = row[name]
        return kind(mean, sd).from_standard(scores)

    depths, whole_forces = values("effective_depth", _SCORES), row["area"][1] * values("steel_yield", _SCORES)
    least = 0.1 * (row["dead"][1] + row["live"][1])
    least_force = 1e6 * least / (factor * row["effective_depth"][1])
    if not 0 < least_force < whole_forces[-1]:
        raise TooCoarseError
    forces = _nodes(least_force, whole_forces[-1], 64)
    strengths = values("strength", _STRENGTH_NODES)[:, None, None]
    capacities = factor * equations.bending_capacity(forces[:, None], depths, strengths, row["width"][1])
    nodes = _nodes(least, max(capacities.max(), 2 * least), 96)
    by_force = _averaged(np.interp(capacities, nodes, _smooth(_by_capacity(row, nodes))))
    left = np.outer(_ROOT_SHARES**2, whole_forces)
    table = _smooth(_averaged(np.array([np.interp(left, forces, one) for one in _smooth(by_force)])))
    _require_straight_in_strength(table)
    return table


def _nodes(least: float, most: float, count: int) -> Floats:
    """0, and then `count` in geometric steps."""
    nodes = least * np.exp(np.arange(-1, count) * (math.log(most / least) / (count - 1)))
    nodes[0] = 0.0
    return nodes


def _by_capacity(row: dict[str, Distribution], capacities: Floats) -> Floats:
    """K_p × capacity − dead is normal. The sum runs over it or over the live load, whichever scatters less."""
    (_, live, live_sd), (_, dead, dead_sd) = row["live"], row["dead"]
    scale = live_sd * math.sqrt(6) / math.pi
    spare = (capacities - dead - live + np.euler_gamma * scale)[:, None]
    sd = np.hypot(row["resistance_model"][2] * capacities, dead_sd)[:, None]
    chances, wide = np.empty(capacities.size), sd[:, 0] >= scale
    if not sd[wide].all():
        raise TooCoarseError
    chances[wide] = (
        normal_chances((scale * _GUMBEL_SCORES - spare[wide]) / sd[wide]) @ _GUMBEL_DENSITY / _GUMBEL_DENSITY.sum()
    )
    scores = (spare[~wide] + sd[~wide] * _SCORES) / scale
    chances[~wide] = -np.expm1(-np.exp(-np.maximum(scores, -50.0))) @ _WEIGHTS
    return _beta(chances)


def _averaged(betas: Floats) -> Floats:
    """Over the normal variable whose scores run along the last axis."""
    _require_steps(betas, _LARGEST_STEP_IN_A_SUM)
    return _beta(normal_chances(-betas) @ _WEIGHTS)


def _smooth(betas: Floats) -> Floats:
    """A straight line between nodes errs by an eighth of the second difference. The first node, at 0, stands apart."""
    _require_steps(betas[..., 1:], _LARGEST_STEP_IN_A_TABLE)
    if (np.abs(np.diff(betas[..., 1:], 2)) > _LARGEST_BEND)[_telling(betas[..., 2:-1])].any():
        raise TooCoarseError
    return betas


def _require_steps(betas: Floats, largest: float) -> None:
    """A step counts for its part within the telling range, so that none can leap over it unseen."""
    if np.abs(np.diff(betas.clip(*_TELLING_BETAS))).max() > largest:
        raise TooCoarseError


def _require_straight_in_strength(table: Floats) -> None:
    """Within 2.5 standard deviations, where nearly all of the concrete is."""
    steps = np.diff(_STRENGTH_NODES)[:, None]
    bends = np.abs(np.diff(np.diff(table, axis=0) / steps, axis=0)) * (steps[1:] + steps[:-1]) / 2
    if (bends > 2 * _LARGEST_BEND)[_telling(table[1:-1]) & (np.abs(_STRENGTH_NODES[1:-1, None]) <= 2.5)].any():
        raise TooCoarseError


def _telling(betas: Floats) -> NDArray[np.bool_]:
    return (betas > _TELLING_BETAS[0]) & (betas < _TELLING_BETAS[1])


def _beta(chances: Floats) -> Floats:
    return -ndtri(chances.clip(1e-30, 1 - 1e-15))
