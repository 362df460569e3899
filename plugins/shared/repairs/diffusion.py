"""Fick's second law, ∂C/∂t = ∂/∂x (D ∂C/∂x), in layers of different ages, by finite volumes.

One run solves a whole lattice of diffusion lengths and ageing exponents, between which callers interpolate. A stage's
cells and time steps depend on no later work, so no work changes a figure before its date.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpttrf, dpttrs
from scipy.special import erfc

from plugins.shared.memo import kept
from plugins.shared.repairs.effects import Effect, Extraction, Renewal
from reliability.variables import Floats

Layers = tuple[tuple[float, float], ...]

LOG_LENGTH_STEP = 0.35
LENGTHS_MM = np.exp(LOG_LENGTH_STEP * np.arange(17))
# A member's spots seldom span half of the lengths. A few set bands, the commonest first, let members share a solution.
_BANDS = (range(4, 13), range(9), range(8, 17), range(17))

_FIRST_STEP_YEARS = 0.08
_LOG_TIME_STEP = 0.4
_FINEST_CELL_MM = 0.7
_CELL_GROWTH = 0.065
_FINE_ZONE_MM = 120.0
_COARSE_EDGES_MM = 12.0 * np.cumsum(1.3 ** np.arange(17))
_GAMMA = 1 - math.sqrt(0.5)


@dataclass(frozen=True)
class Change:
    """At `age` the works `done` change the concrete, and from then on the surface is `sealed` or open."""

    age: float
    done: tuple[Effect, ...]
    sealed: bool


@dataclass(frozen=True)
class Solution:
    """`shares[step, source, exponent, length, cell]`, where source 0 is the surface and 1 is the mix.

    Until a work takes salt out the two add up to 1, so only the first is there.
    `layers` holds the depth at which each layer starts and the age at which it was placed, outermost first.
    """

    edges: Floats
    layers: Layers
    shares: NDArray[np.float32]

    @property
    def centres(self) -> Floats:
        return _centres(self.edges)


def diffusion_length(length_mm: Floats | float, exponent: Floats, age: Floats | float, reference_age: float) -> Floats:
    """L(t) = L(tᵢ) (t / tᵢ)^((1 − a) / 2), for L = √(D t) with the apparent D(t) = D(tᵢ) (tᵢ / t)^a."""
    return length_mm * (age / reference_age) ** ((1 - exponent) / 2)


def step_position(years: Floats | float) -> Floats:
    """Where a time since the last change falls among the steps, which grow geometrically."""
    return np.log1p(np.asarray(years) / _FIRST_STEP_YEARS) / _LOG_TIME_STEP


def steps_for(years: float) -> int:
    return max(int(step_position(years)) + 2, 3)


def cubic_weights(position: Floats, count: int) -> tuple[NDArray[np.intp], Floats]:
    """Lagrange's interpolation among `count` even nodes: four nodes and weights for each of a row of positions."""
    first = np.minimum(np.maximum(np.floor(position).astype(np.intp) - 1, 0), count - 4)
    a = position - first
    b, c, d = a - 1, a - 2, a - 3
    outer, inner = a * d / 2, b * c / 6
    return np.add.outer(np.arange(4), first).T, np.array([-d * inner, c * outer, -b * outer, a * inner]).T


def linear_weights(depth: Floats, centres: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Two cells and weights for each depth. The outermost half cell is extrapolated."""
    first = centres[1:-1].searchsorted(depth)
    share = np.minimum((depth - centres[first]) / (centres[first + 1] - centres[first]), 1.0)
    return np.array([first, first + 1]).T, np.array([1 - share, share]).T


def both_sources(shares: Floats) -> Floats:
    """With the share of the mix along the first axis, where it is only implied."""
    return shares if len(shares) == 2 else np.concatenate([shares, 1 - shares])


def band_of(nodes: NDArray[np.intp]) -> range:
    """The places in LENGTHS_MM to solve for, which include `nodes`."""
    return next(band for band in _BANDS if band.start <= nodes.min() and nodes.max() < band.stop)


def solve(
    changes: tuple[Change, ...], steps: int, exponents: tuple[float, ...], band: range, reference_age: float
) -> Solution:
    """The stage that follows the last of `changes`. Ages count from the day the member was made."""
    return _stage(changes, exponents, band, reference_age)(steps)


@kept(32)
def _stage(
    changes: tuple[Change, ...], exponents: tuple[float, ...], band: range, reference_age: float
) -> Callable[[int], Solution]:
    """Histories that part later share this stage for different spans, so it is solved on from the farthest so far."""
    change, exponent, lengths = changes[-1], np.array(exponents)[:, None, None], LENGTHS_MM[band, None]
    layers: Layers
    if len(changes) == 1:
        edges, layers = _edges([0.0]), ((0.0, 0.0),)
        length = diffusion_length(lengths, exponent, change.age, reference_age)
        state = erfc(_centres(edges) / np.maximum(2 * length, 1e-12))[None]
    else:
        since = change.age - changes[-2].age
        before = solve(changes[:-1], steps_for(since), exponents, band, reference_age)
        nodes, weights = cubic_weights(step_position(since), len(before.shares))
        edges, layers, state = before.edges, before.layers, np.tensordot(weights, before.shares[nodes], 1)
    for work in change.done:
        if isinstance(work, Renewal | Extraction):
            edges, layers, state = _treat(edges, layers, both_sources(state), work, change.age)
    tops, placed = np.array(layers).T
    cell_age = change.age - placed[np.searchsorted(tops, _centres(edges)) - 1]
    widths, farthest = np.diff(edges), (state[None].astype(np.float32), state)

    def up_to(steps: int) -> Solution:
        nonlocal farthest
        shares, last = farthest
        if steps >= (known := len(shares)):
            years = _FIRST_STEP_YEARS * np.expm1(_LOG_TIME_STEP * np.arange(known - 1, steps + 1))
            squares = diffusion_length(1.0, exponent, cell_age + years[:, None, None, None], reference_age) ** 2
            shares = np.concatenate([shares, np.empty((steps + 1 - known, *last.shape), np.float32)])
            systems = _systems(widths, lengths, np.diff(squares, axis=0), change.sealed)
            for step, system in enumerate(systems, known):
                shares[step] = last = _step(last, widths, *system)
            farthest = shares, last
        return Solution(edges, layers, shares[: steps + 1])

    return up_to


def _treat(
    edges: Floats, layers: Layers, state: Floats, work: Renewal | Extraction, age: float
) -> tuple[Floats, Layers, Floats]:
    """New concrete holds no chloride."""
    reach = layers[0][0] + work.depth_mm
    if isinstance(work, Renewal):
        cut = [placed for top, placed in layers if top <= reach][-1]
        new = ((layers[0][0] - work.added_mm, age),) if work.depth_mm + work.added_mm > 1e-6 else ()
        layers = (*new, (reach, cut), *(layer for layer in layers if layer[0] > reach))
    finer = _edges([reach, *(top for top, _ in layers)])
    cells, weights = linear_weights(_centres(finer), _centres(edges))
    weights[_centres(finer) <= reach] *= 1 - work.removes if isinstance(work, Extraction) else 0.0
    return (
        finer,
        layers,
        np.ascontiguousarray(state[..., cells[:, 0]] * weights[:, 0] + state[..., cells[:, 1]] * weights[:, 1]),
    )


def _centres(edges: Floats) -> Floats:
    return (edges[:-1] + edges[1:]) / 2


def _edges(breaks: list[float]) -> Floats:
    """Cells are finest at the surface and wherever the concrete or its content jumps."""
    ordered = np.sort(breaks)
    ordered = ordered[np.diff(ordered, prepend=-np.inf) > 1e-6]
    parts = [ordered[:1]]
    for top, bottom in pairwise(ordered):
        half = _graded((bottom - top) / 2)
        parts += [top + half[1:], bottom - half[-2::-1]]
    return np.concatenate(
        [*parts, ordered[-1] + _graded(_FINE_ZONE_MM)[1:], ordered[-1] + _FINE_ZONE_MM + _COARSE_EDGES_MM]
    )


@lru_cache(maxsize=32)
def _graded(span_mm: float) -> Floats:
    stretch = math.log1p(_CELL_GROWTH * span_mm / _FINEST_CELL_MM)
    return np.expm1(np.linspace(0, stretch, math.ceil(stretch / _CELL_GROWTH) + 1)) * _FINEST_CELL_MM / _CELL_GROWTH


def _systems(widths: Floats, lengths: Floats, spreads: Floats, sealed: bool) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Each step's diagonal, off-diagonal and inflow. `spreads` holds each step's ∫D dt in each cell, for L = 1 mm.

    The lattice is solved as one tridiagonal system, in which nothing passes from a last cell to the next first one.
    """
    resistance = widths / (2 * _GAMMA * np.maximum(spreads, 1e-30))
    faces = np.zeros((*spreads.shape[:-1], widths.size + 1))
    faces[..., 1:-1] = 1 / (resistance[..., :-1] + resistance[..., 1:])
    faces[..., 0] = 0.0 if sealed else 1 / resistance[..., 0]
    squares = lengths**2
    for both, inward, inflow in zip(faces[..., :-1] + faces[..., 1:], -faces[..., 1:], faces[..., 0], strict=True):
        yield widths + squares * both, squares * inward, squares[:, 0] * inflow


def _step(state: Floats, widths: Floats, diagonal: Floats, beside: Floats, inflow: Floats) -> Floats:
    """One step of Alexander's two-stage L-stable Runge-Kutta method."""
    factors = dpttrf(diagonal.ravel(), beside.ravel()[:-1], overwrite_d=True, overwrite_e=True)[:2]

    def implicit(start: Floats) -> Floats:
        load = start * widths
        load[0, ..., 0] += inflow
        return dpttrs(*factors, load.reshape(len(state), -1).T, overwrite_b=True)[0].T.reshape(state.shape)

    return implicit(state + (1 - _GAMMA) / _GAMMA * (implicit(state) - state))
