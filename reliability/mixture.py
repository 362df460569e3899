"""The density that importance sampling draws from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliability.problem import Indices
from reliability.variables import Floats

_WIDE_SHARE = 0.1
_POINTS_AT_ONCE = 1024


@dataclass(frozen=True)
class Mixture:
    """Unit normals at `centres` (dimension, k), and a wider normal at the origin, whose share comes last.

    No component is narrower than the standard normal, so the weights have a finite variance. The wide one
    bounds them, and keeps drawing where no centre lies.
    """

    centres: Floats
    shares: Floats
    spread: float

    @classmethod
    def around(cls, centres: Floats, sizes: Floats) -> Self:
        shares = sizes / sizes.sum()
        nearest = min(float((centres**2).sum(axis=0).min()), 64.0)
        spread = np.sqrt(1 + max(nearest, 4.0) / len(centres))
        return cls(centres, np.append(shares * (1 - _WIDE_SHARE), _WIDE_SHARE), float(spread))

    def place(self, normals: Floats, counts: Indices) -> Floats:
        """Turn standard normal draws into `counts` draws of each component."""
        placed, near = np.empty(normals.shape), 0
        for centre, count in zip(self.centres.T, counts[:-1].tolist(), strict=True):
            np.add(normals[:, near : near + count], centre[:, None], out=placed[:, near : near + count])
            near += count
        np.multiply(normals[:, near:], self.spread, out=placed[:, near:])
        return placed

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        normals = rng.standard_normal((len(self.centres), count))
        return self.place(normals, rng.multinomial(count, self.shares))

    def ratios(self, u: Floats) -> Floats:
        """Each component's part of the density, over the standard normal density, as (k + 1, n)."""
        exponents = np.empty((self.shares.size, u.shape[1]))
        np.matmul(self.centres.T, u, out=exponents[:-1])
        exponents[:-1] -= (self.centres**2).sum(axis=0)[:, None] / 2
        exponents[-1] = (u**2).sum(axis=0) * (1 - self.spread**-2) / 2 - len(u) * np.log(self.spread)
        np.exp(np.clip(exponents, -600, 600, out=exponents), out=exponents)
        exponents *= self.shares[:, None]
        return exponents

    def total_ratio(self, u: Floats) -> Floats:
        """The sum of `ratios`, taken a few points at a time so that the work stays in the processor's cache."""
        squares, total = (self.centres**2).sum(axis=0)[:, None] / 2, np.empty(u.shape[1])
        for start in range(0, u.shape[1], _POINTS_AT_ONCE):
            points = u[:, start : start + _POINTS_AT_ONCE]
            exponents = self.centres.T @ points
            exponents -= squares
            np.exp(exponents.clip(-600, 600, out=exponents), out=exponents)
            total[start : start + _POINTS_AT_ONCE] = self.shares[:-1] @ exponents
        wide = np.einsum("ij,ij->j", u, u) * (1 - self.spread**-2) / 2 - len(u) * np.log(self.spread)
        return total + self.shares[-1] * np.exp(wide.clip(-600, 600))

    def refitted(self, u: Floats) -> "Mixture":
        """One cross-entropy step towards the failed draws `u`. Every centre keeps a share."""
        ratios = self.ratios(u)
        total = ratios.sum(axis=0)
        weights = total.min() / total
        parts = ratios[:-1] / ratios[:-1].sum(axis=0) * weights
        mass = parts.sum(axis=1) + 1e-150
        effective = mass**2 / ((parts**2).sum(axis=1) + 1e-150)
        # A centre moves only as far as its draws can be trusted, which takes more of them in more dimensions.
        trust = effective / (effective + len(u) / 2)
        centres = self.centres + trust * (u @ parts.T / mass - self.centres)
        return Mixture.around(centres, 0.75 * mass / mass.sum() + 0.25 / mass.size)


def far_apart(points: Floats, count: int) -> list[int]:
    """The point nearest the origin, then each time the one farthest from those chosen."""
    squares = (points**2).sum(axis=0)
    chosen, distance = [int(squares.argmin())], np.full(squares.size, np.inf)
    while len(chosen) < min(count, squares.size):
        last = chosen[-1]
        distance = np.minimum(distance, squares - 2 * points[:, last] @ points + squares[last])
        chosen.append(int(distance.argmax()))
    return chosen


def cluster(points: Floats, count: int) -> tuple[Floats, Floats]:
    """Centres and sizes by k-means. It starts from far-apart points, so a small region gets a centre too."""
    centres = points[:, far_apart(points, count)]
    for _ in range(5):
        nearest = ((centres**2).sum(axis=0)[:, None] - 2 * centres.T @ points).argmin(axis=0)
        belongs = (nearest[:, None] == np.unique(nearest)).astype(float)
        sizes = belongs.sum(axis=0)
        centres = points @ belongs / sizes
    return centres, sizes
