"""A limit state bound to its variables, seen from the space of independent standard normals."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability.errors import InvalidInputError, LimitStateError
from reliability.nataf import Correlation, cholesky_factor
from reliability.variables import Floats, Variable, Variables, finite_array

LimitState = Callable[..., ArrayLike]
Indices = NDArray[np.intp]

_DIFFERENCE_STEP = 1e-6
_AT_AND_STEPPED = np.array([[0.0], [_DIFFERENCE_STEP]])
_ELEMENTWISE = (
    "The limit state must give one value for each element of its arguments. "
    "Pass whatever differs between problems as a variable, not through a closure."
)


@dataclass(frozen=True)
class Problem:
    """A flattened batch. Each coefficient and constant is one number for all, or one for each problem.

    Points `u` are (dimension, n): one for each problem, or any number when there is a single problem.
    """

    limit_state: LimitState
    random: dict[str, tuple[Callable[..., Floats], tuple[Floats, ...]]]
    constants: dict[str, Floats]
    cholesky: Floats | None
    shape: tuple[int, ...]

    @classmethod
    def bind(cls, limit_state: LimitState, variables: Variables, correlation: Correlation | None) -> Self:
        if not isinstance(variables, Mapping):
            raise InvalidInputError("variables must map each name to a distribution or a number.")
        given = {
            name: one if isinstance(one, Variable) else finite_array(one, f"The constant {name}")
            for name, one in variables.items()
        }
        shapes = {name: one.shape for name, one in given.items()}
        try:
            shape = np.broadcast_shapes(*set(shapes.values()))
        except ValueError:
            raise InvalidInputError(f"The variables' shapes do not broadcast together: {shapes}.") from None
        if 0 in shape:
            raise InvalidInputError("The batch is empty: a variable has no elements.")

        def flat(array: Floats) -> Floats:
            if not array.ndim:
                return array
            return (array if array.shape == shape else np.broadcast_to(array, shape)).ravel()

        random, constants = {}, {}
        for name in _argument_names(limit_state, variables):
            one = given[name]
            if not isinstance(one, Variable):
                constants[name] = flat(one)
            elif np.count_nonzero(one.sd):
                random[name] = (one.transform, tuple(map(flat, one.coefficients)))
            else:
                constants[name] = flat(one.mean)
        if not random:
            raise InvalidInputError("The limit state has no variable with any scatter.")
        cholesky = None if correlation is None else cholesky_factor(variables, [*random], correlation, shape)
        problem = cls(limit_state, random, constants, cholesky, shape)
        # One point of one problem shows up a limit state that holds arrays of its own.
        problem.take(0).margin(np.zeros((len(random), 1)))
        return problem

    @property
    def dimension(self) -> int:
        return len(self.random)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def take(self, index: int | Indices) -> "Problem":
        """One problem of the batch, or a batch of those listed."""

        def pick(array: Floats) -> Floats:
            return array[index] if array.ndim else array

        return Problem(
            self.limit_state,
            {name: (transform, tuple(map(pick, own))) for name, (transform, own) in self.random.items()},
            {name: pick(value) for name, value in self.constants.items()},
            self.cholesky if self.cholesky is None or self.cholesky.ndim == 2 else self.cholesky[index],
            np.shape(index),
        )

    def with_constant(self, name: str, value: Floats) -> "Problem":
        return Problem(self.limit_state, self.random, self.constants | {name: value}, self.cholesky, self.shape)

    def values(self, u: Floats) -> dict[str, Floats]:
        """The random variables at the points."""
        with np.errstate(all="ignore"):
            return {
                name: transform(z, *own)
                for z, (name, (transform, own)) in zip(self._correlate(u), self.random.items(), strict=True)
            }

    def margin(self, u: Floats) -> Floats:
        """g at the points."""
        return self.margin_at(self.values(u))

    def margin_at(self, values: dict[str, Floats]) -> Floats:
        shape = next(iter(values.values())).shape
        with np.errstate(all="ignore"):
            margin: Any = np.asarray(self.limit_state(**values, **self.constants))
        if margin.dtype.kind not in "fiu":
            raise LimitStateError(f"The limit state must give real numbers, not {margin.dtype}.")
        try:
            return margin if margin.shape == shape else np.broadcast_to(margin, shape)
        except ValueError:
            raise LimitStateError(_ELEMENTWISE) from None

    def margin_and_gradient(self, u: Floats) -> tuple[Floats, Floats]:
        """g and its forward differences by u, from a single call of the limit state."""
        z = self._correlate(u)
        pairs = z[:, None, :] + _AT_AND_STEPPED
        stepped = _stepped(self.dimension)
        margins = self.margin_at(
            {
                name: transform(pair, *own).take(rows, axis=0)
                for pair, rows, (name, (transform, own)) in zip(pairs, stepped, self.random.items(), strict=True)
            }
        )
        gradient = (margins[1:] - margins[0]) / _DIFFERENCE_STEP
        if self.cholesky is not None:
            gradient = np.einsum("...ji,j...->i...", self.cholesky, gradient)
        return margins[0], gradient

    def importance(self, direction: Floats) -> Floats:
        """Each variable's share in a unit normal of the limit state; 0 for one that g ignores."""
        if self.cholesky is not None:
            direction = np.einsum("...ji,j...->i...", np.linalg.inv(self.cholesky), direction)
        return direction**2 / (direction**2).sum(axis=0)

    def _correlate(self, u: Floats) -> Floats:
        return u if self.cholesky is None else np.einsum("...ij,j...->i...", self.cholesky, u)


@cache
def _stepped(dimension: int) -> tuple[Indices, ...]:
    """For each variable, 1 in the one evaluation of the limit state in which it is stepped."""
    return tuple(np.eye(dimension, dimension + 1, 1, dtype=np.intp))


def _argument_names(limit_state: LimitState, variables: Variables) -> list[str]:
    """The variables that the limit state takes; it is not given the others."""
    try:
        parameters = inspect.signature(limit_state).parameters
    except (TypeError, ValueError):
        raise InvalidInputError("The limit state must be a function with named arguments.") from None
    missing = [
        name
        for name, one in parameters.items()
        if one.default is one.empty and one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL) and name not in variables
    ]
    if missing:
        raise InvalidInputError(f"The limit state takes {', '.join(missing)}, which the variables lack.")
    takes_all = any(one.kind is one.VAR_KEYWORD for one in parameters.values())
    return [name for name in variables if takes_all or name in parameters]
