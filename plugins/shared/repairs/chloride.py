"""Chloride at a depth through works: C = C_s × from_surface + C₀ × from_mix.

Until the first work this is C₀ + (C_s − C₀) erfc(x / 2L). New concrete is like the old, but free of chloride and young
again, so each layer follows the ageing law from the day it was placed.

A barrier cuts the inflow; it does not lower the surface content, which would draw salt out. One that stops the share e
acts as a perfect seal on that share of the pores, so its profile is e × sealed + (1 − e) × open. Salt that is already
inside goes on spreading under it.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array
from scipy.special import erfc

from plugins.shared.repairs import diffusion
from plugins.shared.repairs.diffusion import Change, cubic_weights, linear_weights
from plugins.shared.repairs.effects import Effect, Renewal, Replacement, Stage, added_cover, in_order, stages
from reliability.variables import Floats

_LEAST_AGE = 1e-100
_EXPONENT_STEP = 0.3
_EXPONENTS = tuple(_EXPONENT_STEP * node for node in range(4))
_SLICE_POINTS, _SLICE_WEIGHTS = np.polynomial.legendre.leggauss(5)


class Shares(NamedTuple):
    """The content that a surface content of 1 gives, and that which a content of 1 in the mix gives."""

    from_surface: Floats
    from_mix: Floats

    def content(self, surface: Floats | float, initial: Floats | float = 0.0) -> Floats:
        return surface * self.from_surface + initial * self.from_mix


class Spots:
    """Depths, lengths and exponents that broadcast, to be followed through any works.

    The depth is below the surface as built, so that it follows the bars when the cover changes. `length_mm` is √(D t)
    of this concrete, untreated, when it is `reference_age` years old. After a work, it is held to 1 to 270 mm.
    """

    def __init__(self, depth_mm: ArrayLike, length_mm: ArrayLike, exponent: ArrayLike, reference_age: float) -> None:
        given = np.asarray(exponent, float)
        depth, length, each = np.broadcast_arrays(np.asarray(depth_mm, float), np.asarray(length_mm, float), given)
        if not np.isfinite(depth).all():
            raise ValueError("Depths must be finite.")
        if not (reference_age > 0 and (length > 0).all() and ((given >= 0) & (given <= 1)).all()):
            raise ValueError("Lengths and the reference age must be positive, and exponents from 0 to 1.")
        self.shape, self._reference_age = depth.shape, reference_age
        self._depth, self._length, self._exponent = depth.ravel(), length.ravel(), each.ravel() if given.ndim else given
        self._last_weights: tuple[bytes, slice, csr_array] | None = None

    def shares(self, ages: Floats, effects: Sequence[Effect]) -> tuple[Shares, Shares]:
        """With the works and without them. The first axis is that of `ages`, which must ascend."""
        untreated = self._untreated(ages)
        treated = untreated.copy()
        for made, end, life in _lives(effects):
            during = slice(*ages.searchsorted([made, end]))
            if (years := ages[during] - made).size:
                plain = untreated[:, during]
                if made:
                    treated[:, during] = plain = self._untreated(years)
                self._treat(treated[:, during], plain, years, made, life)
        shape = 2, ages.size, *self.shape
        return Shares(*treated.clip(0.0, 1.0, out=treated).reshape(shape)), Shares(*untreated.reshape(shape))

    def _treat(self, shares: Floats, untreated: Floats, ages: Floats, made: float, life: list[Stage]) -> None:
        """Adds to `shares` what the works of one life change. `ages` count from the day that the member was `made`."""
        levels = sorted({1.0, *(stage.stops for stage in life)} - {0.0})
        for below, level in zip([0.0, *levels], levels, strict=False):
            changes = _changes(life, made, level)
            for count, change in enumerate(changes, 1):
                end = changes[count].age if count < len(changes) else math.inf
                during = slice(*ages.searchsorted([change.age, end]))
                if ages[during].size:
                    treated = self._interpolated(ages[during] - change.age, changes[:count])
                    if not any(isinstance(work, Renewal) for one in changes[:count] for work in one.done):
                        # Only young concrete can let more in; elsewhere an excess is numerical error.
                        np.minimum(treated[0], untreated[0, during], out=treated[0])
                        np.minimum(treated[1], 1 - treated[0], out=treated[1])
                    treated -= untreated[:, during]
                    treated *= level - below
                    shares[:, during] += treated

    def _untreated(self, ages: Floats) -> Floats:
        """[source, time, spot]."""
        log_ages = np.log(np.maximum(ages, _LEAST_AGE) / self._reference_age)[:, None]
        entered = erfc(np.maximum(self._depth, 0.0) / (2 * self._length) * np.exp((self._exponent - 1) / 2 * log_ages))
        return np.array([entered, 1 - entered])

    def _interpolated(self, years: Floats, changes: tuple[Change, ...]) -> Floats:
        """[source, time, spot], `years` after the last change."""
        exponents, band, _, _ = self._lattice
        solution = diffusion.solve(changes, diffusion.steps_for(years[-1]), exponents, band, self._reference_age)
        cells, weights = self._weights(solution)
        steps, factors = cubic_weights(diffusion.step_position(years), len(solution.shares))
        around = solution.shares[..., cells][steps].reshape(*steps.shape, -1)
        table = np.einsum("tn,tnc->tc", factors.astype(np.float32), around).reshape(-1, weights.shape[1])
        found = (weights @ table.T).T.reshape(years.size, -1, self._depth.size)
        return diffusion.both_sources(found.swapaxes(0, 1).astype(float, order="C"))

    @cached_property
    def _lattice(self) -> tuple[tuple[float, ...], range, NDArray[np.int32], NDArray[np.float32]]:
        """The exponents and the band of lengths to solve for, and each spot's nodes and weights among those."""
        lengths = diffusion.LENGTHS_MM.size
        position = (np.log(self._length) / diffusion.LOG_LENGTH_STEP).clip(0, lengths - 1)
        by_spot = cubic_weights(position, lengths)
        nodes, weights = by_spot[0].T, by_spot[1].T
        band = diffusion.band_of(nodes)
        nodes, exponents = nodes - band.start, _EXPONENTS if self._exponent.ndim else (float(self._exponent),)
        if self._exponent.ndim:
            by_spot = cubic_weights(self._exponent / _EXPONENT_STEP, len(_EXPONENTS))
            rows, factors = by_spot[0].T[:, None], by_spot[1].T[:, None]
            nodes, weights = np.concatenate(rows * len(band) + nodes), np.concatenate(factors * weights)
        return exponents, band, nodes.T.astype(np.int32, order="C"), weights.T.astype(np.float32, order="C")

    def _weights(self, solution: diffusion.Solution) -> tuple[slice, csr_array]:
        """The cells in which the spots lie, and what takes a lattice of those cells to the spots.

        Only a work that takes salt out alters the cells, so the last answer often serves again.
        """
        key, known = solution.edges.tobytes(), self._last_weights
        if known is None or known[0] != key:
            exponents, band, nodes, weights = self._lattice
            sides, factors = linear_weights(np.maximum(self._depth, solution.edges[0]), solution.centres)
            first, count = int(sides.min()), int(np.ptp(sides)) + 1
            places = (nodes * count)[:, None] + (sides - first).astype(np.int32, order="C")[..., None]
            products = weights[:, None] * factors.astype(np.float32, order="C")[..., None]
            starts = np.arange(len(sides) + 1, dtype=np.int32) * places[0].size
            shape = len(sides), len(exponents) * len(band) * count
            matrix = csr_array((products.ravel(), places.ravel(), starts), shape=shape)
            known = self._last_weights = key, slice(first, first + count), matrix
        return known[1:]


def chloride_shares(
    depth_mm: ArrayLike,
    ages: ArrayLike,
    effects: Sequence[Effect],
    *,
    length_mm: ArrayLike,
    reference_age: float,
    ageing_exponent: ArrayLike = 0.0,
) -> Shares:
    """The shares of some `Spots` at each of `ages`, which are the first axis."""
    spots, times = Spots(depth_mm, length_mm, ageing_exponent, reference_age), np.asarray(ages, float)
    if not (np.isfinite(times) & (times >= 0)).all():
        raise ValueError("Ages must be finite, and 0 or more.")
    order = times.ravel().argsort()
    treated, _ = spots.shares(times.ravel()[order], effects)
    return Shares(*(one[order.argsort()].reshape((*times.shape, *spots.shape)) for one in treated))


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


def _changes(life: list[Stage], made: float, level: float) -> tuple[Change, ...]:
    """The history of the pores that only a barrier which stops `level` or more can seal."""
    changes, sealed = [], False
    for stage in life:
        done = tuple(work for work in stage.done if not isinstance(work, Replacement))
        if done or sealed != (stage.stops >= level):
            sealed = stage.stops >= level
            changes.append(Change(stage.start - made, done, sealed))
    return tuple(changes)
