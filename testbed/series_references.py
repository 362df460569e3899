"""Series-system probabilities by routes that share nothing with the product's."""

import numpy as np
from scipy.integrate import quad
from scipy.special import log_ndtr

from reliability.multinormal import any_fails


def unbounded_pf(betas, matrix):
    """The product's integral before it is held to the narrow bounds."""
    order = np.argsort(betas)
    return any_fails(np.asarray(betas, dtype=float)[order], matrix[np.ix_(order, order)])[0]


def one_factor(betas, loadings):
    """The matrix ρᵢⱼ = λᵢλⱼ and its Pf, by adaptive quadrature over the common factor."""
    own = np.sqrt(1 - loadings**2)

    def integrand(factor):
        return np.exp(-(factor**2) / 2) * -np.expm1(log_ndtr((betas - loadings * factor) / own).sum())

    steps = np.clip(np.r_[betas / loadings - 5 * own, betas / loadings + 5 * own, -9:10:3], -19, 19)
    integral = quad(integrand, -20, 20, points=steps, epsabs=0, epsrel=1e-10, limit=400)[0]
    matrix = np.outer(loadings, loadings)
    np.fill_diagonal(matrix, 1)
    return matrix, integral / np.sqrt(2 * np.pi)


def in_a_plane(betas, angles):
    """The singular matrix of limit states in one plane and its Pf (β > 0), by polar integration."""
    rays = np.linspace(0, 2 * np.pi, 50_000, endpoint=False)
    nearness = np.maximum((np.cos(rays[:, None] - angles) / betas).max(axis=1), 1e-9)
    return np.cos(angles[:, None] - angles), np.exp(-0.5 / nearness**2).mean()


def reference_system(family, size, level, seed=0):
    """Indices close to `level`, so that every mode counts, with their matrix and true Pf."""
    random = np.random.default_rng([size, seed])
    betas = level + random.uniform(0, 0.3, size)
    if family == "one correlation":
        return betas, *one_factor(betas, np.full(size, np.sqrt(0.9)))
    if family == "mixed signs":
        return betas, *one_factor(betas, random.choice([-1, 1, 1], size) * (1 - 10 ** random.uniform(-3, 0, size)))
    return betas, *in_a_plane(betas, random.uniform(0, 3, size))


FAMILIES = ("one correlation", "mixed signs", "singular")
