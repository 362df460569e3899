"""Chloride at a depth through works: C = C_s × from_surface + C₀ × from_mix.

Until the first work this is C₀ + (C_s − C₀) erfc(x / 2L). New concrete is like the old, but free of chloride and young
again, so each layer follows the ageing law from the day it was placed.

A barrier cuts the inflow; it does not lower the surface content, which would draw salt out. One that stops the share e
acts as a perfect seal on that share of the pores, so its profile is e × sealed + (1 − e) × open. Salt that is already
inside goes on spreading under it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.special import erfc

from plugins.shared.repairs import diffusion
from plugins.shared.repairs.diffusion import Change, cubic_weights, diffusion_length, linear_weights
from plugins.shared.repairs.effects import Effect, Renewal, Replacement, Stage, added_cover, in_order, stages
from reliability.variables import Floats

_EXPONENT_STEP = 0.3
_EXPONENTS = tuple(_EXPONENT_STEP * node for node in range(4))
_SLICE_POINTS, _SLICE_WEIGHTS = np.polynomial.legendre.leggauss(5)


class Shares(NamedTuple):
    """The content that a surface content of 1 gives, and that which a content of 1 in the mix gives."""

    from_surface: Floats
    from_mix: Floats

    def content(self, surface: Floats | float, initial: Floats | float = 0.0) -> Floats:
        return surface * self.from_surface + initial * self.from_mix


@dataclass(frozen=True)
class _Spots:
    """Flat arrays, with one exponent for all or one for each."""

    depth: Floats
    length: Floats
    exponent: Floats
    reference_age: float

    def untreated(self, ages: Floats) -> Floats:
        length = diffusion_length(self.length, self.exponent, ages[:, None], self.reference_age)
        return erfc(np.maximum(self.depth, 0.0) / np.maximum(2 * length, 1e-12))

    @cached_property
    def lattice(self) -> tuple[tuple[float, ...], range, NDArray[np.intp], Floats]:
        """The exponents and the band of lengths to solve for, and each spot's nodes and weights among those."""
        count, lengths = self.depth.size, diffusion.LENGTHS_MM.size
        position = np.clip(np.log(self.length) / diffusion.LOG_LENGTH_STEP, 0, lengths - 1)
        nodes, factors = cubic_weights(position, lengths)
        band = diffusion.band_of(nodes)
        nodes -= band.start
        if not self.exponent.ndim:
            return (float(self.exponent),), band, nodes, factors
        rows, weights = cubic_weights(self.exponent / _EXPONENT_STEP, len(_EXPONENTS))
        rows = (rows[:, :, None] * len(band) + nodes[:, None, :]).reshape(count, -1)
        return _EXPONENTS, band, rows, (weights[:, :, None] * factors[:, None, :]).reshape(count, -1)


def chloride_shares(
    depth_mm: ArrayLike,
    ages: ArrayLike,
    effects: Sequence[Effect],
    *,
    length_mm: ArrayLike,
    reference_age: float,
    ageing_exponent: ArrayLike = 0.0,
) -> Shares:
    """The shares at each of `ages` (the first axis), for depths, lengths and exponents that broadcast.

    The depth is below the surface as built, so that it follows the bars when the cover changes. `length_mm` is √(D t)
    of this concrete, untreated, when it is `reference_age` years old. After a work, it is held to 1 to 270 mm.
    """
    times, exponent = np.asarray(ages, float), np.asarray(ageing_exponent, float)
    depth, length, each = np.broadcast_arrays(np.asarray(depth_mm, float), np.asarray(length_mm, float), exponent)
    if not (np.isfinite(times).all() and np.isfinite(depth).all()):
        raise ValueError("Ages and depths must be finite.")
    if not (reference_age > 0 and (times >= 0).all() and (length > 0).all() and ((each >= 0) & (each <= 1)).all()):
        raise ValueError("Lengths and the reference age must be positive, ages 0 or more, and exponents from 0 to 1.")
    spots = _Spots(depth.ravel(), length.ravel(), each.ravel() if exponent.ndim else exponent, reference_age)
    order = np.argsort(times.ravel())
    flat = times.ravel()[order]
    shares = np.empty((2, flat.size, depth.size))
    for made, end, life in _lives(effects):
        if (during := (made <= flat) & (flat < end)).any():
            shares[:, order[during]] = _in_one_life(spots, flat[during] - made, made, life)
    return Shares(*shares.reshape(2, *times.shape, *depth.shape))


def slice_shares(
    top_mm: Floats,
    bottom_mm: Floats,
    age: float,
    effects: Sequence[Effect],
    *,
    length_mm: ArrayLike,
    reference_age: float,
    ageing_exponent: float = 0.0,
) -> Shares:
    """The mean shares over the slices of a core taken at `age`, whose depths are below the surface of that day.

    The slices are the last axis; `length_mm` broadcasts against it.
    """
    points = (top_mm + bottom_mm)[:, None] / 2 + (bottom_mm - top_mm)[:, None] / 2 * _SLICE_POINTS
    shares = chloride_shares(
        points - added_cover(effects, age),
        age,
        effects,
        length_mm=np.asarray(length_mm)[..., None],
        reference_age=reference_age,
        ageing_exponent=ageing_exponent,
    )
    return Shares(*(share @ _SLICE_WEIGHTS / 2 for share in shares))


def _lives(effects: Sequence[Effect]) -> Iterator[tuple[float, float, list[Stage]]]:
    """When each member was made and replaced, and the stages between."""
    found = stages(effects)
    starts = sorted({0.0, *(one.age for one in in_order(effects) if isinstance(one, Replacement))})
    for made, end in zip(starts, [*starts[1:], math.inf], strict=True):
        yield made, end, [stage for stage in found if made <= stage.start < end]


def _in_one_life(spots: _Spots, ages: Floats, made: float, life: list[Stage]) -> Floats:
    """`ages` ascend, so that each stage is one slice of them."""
    untreated = spots.untreated(ages)
    shares = np.stack([untreated, 1 - untreated])
    levels = sorted({1.0, *(stage.stops for stage in life)} - {0.0})
    for below, level in zip([0.0, *levels], levels, strict=False):
        changes = _changes(life, made, level)
        for count, change in enumerate(changes, 1):
            end = changes[count].age if count < len(changes) else math.inf
            during = slice(*np.searchsorted(ages, [change.age, end]))
            if ages[during].size:
                treated = _interpolate(spots, ages[during] - change.age, changes[:count])
                if not any(isinstance(work, Renewal) for one in changes[:count] for work in one.done):
                    # Only young concrete can let more in; elsewhere an excess is numerical error.
                    np.minimum(treated[0], untreated[during], out=treated[0])
                    np.minimum(treated[1], 1 - treated[0], out=treated[1])
                treated[0] -= untreated[during]
                treated[1] -= 1 - untreated[during]
                treated *= level - below
                shares[:, during] += treated
    return np.clip(shares, 0.0, 1.0, out=shares)


def _changes(life: list[Stage], made: float, level: float) -> tuple[Change, ...]:
    """The history of the pores that only a barrier which stops `level` or more can seal."""
    changes, sealed = [], False
    for stage in life:
        done = tuple(work for work in stage.done if not isinstance(work, Replacement))
        if done or sealed != (stage.stops >= level):
            sealed = stage.stops >= level
            changes.append(Change(stage.start - made, done, sealed))
    return tuple(changes)


def _interpolate(spots: _Spots, years: Floats, changes: tuple[Change, ...]) -> Floats:
    """[source, time, spot], `years` after the last change."""
    count, (exponents, band, rows, weights) = spots.depth.size, spots.lattice
    solution = diffusion.solve(changes, diffusion.steps_for(years.max()), exponents, band, spots.reference_age)
    nodes, factors = linear_weights(np.maximum(spots.depth, solution.edges[0]), solution.centres)
    # The table is copied to be transposed, so the cells in which no spot lies are left out.
    shares, nodes = solution.shares[..., nodes.min() : nodes.max() + 1], nodes - nodes.min()
    steps, cells = len(shares), shares.shape[-1]
    # The two cells of each node lie side by side. Broadcasting over so short an axis is slow, so each is set alone.
    places, products = np.empty((*rows.shape, 2), np.int32), np.empty((*rows.shape, 2), np.float32)
    for side in range(2):
        places[..., side] = rows * cells + nodes[:, [side]]
        products[..., side] = weights * factors[:, [side]]
    nodes, factors = cubic_weights(diffusion.step_position(years), steps)
    first = nodes.min()
    table = shares[first:].reshape(2 * (steps - first), -1).T
    starts = np.arange(count + 1, dtype=np.int32) * (2 * rows.shape[1])
    by_step = csr_array((products.ravel(), places.ravel(), starts), shape=(count, len(table))) @ table
    in_time = np.zeros((years.size, steps - first))
    np.put_along_axis(in_time, nodes - first, factors, axis=1)
    return in_time @ np.ascontiguousarray(by_step.reshape(count, -1, 2).T, dtype=float)
