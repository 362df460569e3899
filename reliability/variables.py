"""Random variables. Any parameter may be an array: each element then belongs to one problem of a batch."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betaincinv, log_ndtr, ndtr

from reliability.errors import InvalidInputError

Floats = NDArray[np.float64]


def finite_array(value: ArrayLike, what: str) -> Floats:
    """A private copy of `value` as floats; raises InvalidInputError unless all are finite."""
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InvalidInputError(f"{what} must be a number or an array of numbers, not {value!r}.") from None
    if np.count_nonzero(np.isfinite(array)) < array.size:
        raise InvalidInputError(f"{what} must be finite, not {value!r}.")
    return array


class Variable(ABC):
    """A distribution, known by its map from a standard normal variable. An sd of 0 makes it a constant."""

    mean: Floats
    sd: Floats
    coefficients: tuple[Floats, ...]

    @staticmethod
    @abstractmethod
    def transform(u: Floats, *coefficients: Floats) -> Floats:
        """F⁻¹(Φ(u)) for the given coefficients."""

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast(*self.coefficients).shape

    def from_standard(self, u: ArrayLike) -> Floats:
        """The value that has the same cumulative probability as `u` has in the standard normal."""
        return self.transform(np.asarray(u, dtype=float), *self.coefficients)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(mean={self.mean}, sd={self.sd})"

    def _checked(self, **parameters: ArrayLike) -> list[Floats]:
        kind = type(self).__name__
        arrays = {name: finite_array(value, f"{kind}: {name}") for name, value in parameters.items()}
        try:
            np.broadcast(*arrays.values())
        except ValueError:
            raise InvalidInputError(f"{kind}: the shapes of {', '.join(arrays)} do not match.") from None
        if "sd" in arrays:
            self._require(arrays["sd"] >= 0, "sd cannot be negative")
        return list(arrays.values())

    def _require(self, condition: NDArray[np.bool_], rule: str) -> None:
        if np.count_nonzero(condition) < condition.size:
            raise InvalidInputError(f"{type(self).__name__}: {rule}.")


Variables = Mapping[str, Variable | ArrayLike]


class Normal(Variable):
    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self.mean, self.sd = self._checked(mean=mean, sd=sd)
        self.coefficients = (self.mean, self.sd)

    @staticmethod
    def transform(u: Floats, *coefficients: Floats) -> Floats:
        mean, sd = coefficients
        return mean + sd * u


class Lognormal(Variable):
    """`mean` and `sd` are those of the variable itself, not of its logarithm."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self.mean, self.sd = self._checked(mean=mean, sd=sd)
        self._require(self.mean > 0, "mean must be above 0")
        with np.errstate(over="ignore"):
            log_variance = np.log1p((self.sd / self.mean) ** 2)
        self._require(np.isfinite(log_variance), "sd is too large for the mean")
        self.coefficients = (self.mean * np.exp(-log_variance / 2), np.sqrt(log_variance))

    @staticmethod
    def transform(u: Floats, *coefficients: Floats) -> Floats:
        median, log_sd = coefficients
        return median * np.exp(log_sd * u)


class Gumbel(Variable):
    """The type I distribution of largest values, by its mean and sd."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike) -> None:
        self.mean, self.sd = self._checked(mean=mean, sd=sd)
        scale = self.sd * np.sqrt(6) / np.pi
        self.coefficients = (self.mean - np.euler_gamma * scale, scale)

    @staticmethod
    def transform(u: Floats, *coefficients: Floats) -> Floats:
        mode, scale = coefficients
        reduced = np.log(-log_ndtr(np.minimum(u, 30)))
        if (u > 30).any():
            # ln Φ(u) underflows out here, where it equals −Φ(−u).
            reduced = np.where(u > 30, log_ndtr(-u), reduced)
        return mode - scale * reduced


class Uniform(Variable):
    def __init__(self, low: ArrayLike, high: ArrayLike) -> None:
        self.low, self.high = self._checked(low=low, high=high)
        self._require(self.low <= self.high, "low cannot be above high")
        self.mean, self.sd = (self.low + self.high) / 2, (self.high - self.low) / np.sqrt(12)
        self.coefficients = (self.low, self.high - self.low)

    @staticmethod
    def transform(u: Floats, *coefficients: Floats) -> Floats:
        low, width = coefficients
        return low + width * ndtr(u)

    def __repr__(self) -> str:
        return f"Uniform(low={self.low}, high={self.high})"


class Beta(Variable):
    """The beta distribution on [low, high], by its mean and sd."""

    def __init__(self, mean: ArrayLike, sd: ArrayLike, low: ArrayLike = 0.0, high: ArrayLike = 1.0) -> None:
        self.mean, self.sd, self.low, self.high = self._checked(mean=mean, sd=sd, low=low, high=high)
        self._require((self.low < self.mean) & (self.mean < self.high), "mean must lie between low and high")
        greatest_variance = (self.mean - self.low) * (self.high - self.mean)
        self._require(self.sd**2 < greatest_variance, "sd must be below √((mean − low)(high − mean))")
        varies = self.sd**2 > 0
        width = self.high - self.low
        total = greatest_variance / np.where(varies, self.sd**2, greatest_variance / 2) - 1
        share = (self.mean - self.low) / width
        self.coefficients = (
            total * share,
            total * (1 - share),
            np.where(varies, self.low, self.mean),
            np.where(varies, width, 0.0),
        )

    @staticmethod
    def transform(u: Floats, *coefficients: Floats) -> Floats:
        a, b, low, width = coefficients
        # Each half is taken from its own end, since Φ(u) rounds to 1 in the upper tail.
        upper = u > 0
        tail = ndtr(-np.minimum(np.abs(u), 12))
        from_end = betaincinv(np.where(upper, b, a), np.where(upper, a, b), tail)
        return low + width * np.where(upper, 1 - from_end, from_end)

    def __repr__(self) -> str:
        return f"Beta(mean={self.mean}, sd={self.sd}, low={self.low}, high={self.high})"
