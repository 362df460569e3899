"""Money at different dates."""

import numpy as np
from numpy.typing import ArrayLike

from reliability.errors import InvalidInputError
from reliability.variables import Floats


def present_value(
    amounts: ArrayLike, years: ArrayLike, rate: float, *, horizon: float | None = None, lives: ArrayLike | None = None
) -> float | Floats:
    """Σ amount / (1 + rate)^year over the last axis, for the years before `horizon`.

    With `lives`, the share of each life that is left at the horizon is credited then.
    """
    amount, year = np.atleast_1d(np.asarray(amounts, float), np.asarray(years, float))
    if not (np.isfinite(amount).all() and np.isfinite(year).all() and -1 < rate < np.inf):
        raise InvalidInputError("Amounts and years must be finite, and the rate above -1.")
    if horizon is not None and not np.isfinite(horizon):
        raise InvalidInputError("The horizon must be finite, or None.")
    factor = (1 + rate) ** -year
    if lives is not None:
        life = np.asarray(lives, float)
        if horizon is None or not (life > 0).all():
            raise InvalidInputError("Lives must be positive, and need a horizon.")
        factor = factor - np.clip(1 - (horizon - year) / life, 0, 1) * (1 + rate) ** -horizon
    if horizon is not None:
        factor = np.where(year < horizon, factor, 0.0)
    total = (amount * factor).sum(axis=-1)
    return total if total.ndim else float(total)
