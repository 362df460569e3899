"""β where it lies so near the target that the error of sampling could decide the rating.

A new kind of reading alters a member's draws, and can hand it to the engine, so a change for the worse can raise its β
by that error. Here the draws are the same for every member, so a lower resistance lowers β.
"""

import math
from collections.abc import Iterable

import numpy as np

from plugins.load_capacity.model import VARIABLES, Distribution, Model
from reliability import beta_from_pf
from reliability.quasi_random import halton_normals
from reliability.sampling import beta_error
from reliability.variables import Floats

_CLOSE = 0.06
_DRAWS = 16384
_LARGEST_ERROR = 0.025


def settled(
    model: Model, row: dict[str, Distribution], ages: Floats, betas: Floats, deciding: Iterable[float]
) -> Floats:
    """The falling curve `betas`, moved as little as it takes to pass through the settled figures."""
    for age in deciding:
        close = (np.abs(betas[ages == age] - model.parameters.target_beta) < _CLOSE).any()
        if close and (beta := _fixed_draw_beta(model, row, age)) is not None:
            betas = np.where(ages < age, np.maximum(betas, beta), np.minimum(betas, beta))
            betas[ages == age] = beta
    return betas


def _fixed_draw_beta(model: Model, row: dict[str, Distribution], age: float) -> float | None:
    """None where the live load scatters too little for so few draws to do."""
    _, live, live_sd = row["live"]
    if not live_sd:
        return None
    normals = dict(zip(VARIABLES, halton_normals(len(VARIABLES), _DRAWS, model.parameters.seed), strict=True))
    x = {
        name: kind(mean, sd).from_standard(normals[name]) if sd and name in normals else mean
        for name, (kind, mean, sd) in row.items()
    }
    score = (model.resistance(x, age) - x["dead"] - live) * math.pi / (live_sd * math.sqrt(6)) + np.euler_gamma
    chances = -np.expm1(-np.exp(-np.maximum(score, -50.0)))
    beta = float(beta_from_pf(np.mean(chances)))
    error = beta_error(np.std(chances) / math.sqrt(_DRAWS), beta)
    return beta if error <= _LARGEST_ERROR else None
