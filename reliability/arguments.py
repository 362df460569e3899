"""Checks of what callers pass in."""

from typing import Any

import numpy as np

from reliability.errors import InvalidInputError
from reliability.variables import Floats


def as_numbers(given: Any, name: str) -> Floats:
    try:
        numbers = np.asarray(given, float)
    except (TypeError, ValueError):
        raise InvalidInputError(f"{name} must hold numbers, in lists of equal length.") from None
    if not np.isfinite(numbers).all():
        raise InvalidInputError(f"{name} must hold finite numbers.")
    return numbers
