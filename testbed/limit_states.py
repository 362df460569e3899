"""Reliability problems with independent answers: from OpenTURNS, a closed form or a one-dimensional integral."""

import math
import re
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, k0, ndtr

from reliability import Beta, Gumbel, Lognormal, Normal, Uniform

U = Normal(0, 1)


def standard(count):
    return {f"u{index}": U for index in range(count)}


@dataclass(frozen=True)
class Formula:
    """A limit state written once, in the notation of OpenTURNS' symbolic functions."""

    text: str
    variables: dict
    correlation: dict | None = None
    normal_correlation: float | None = None

    def function(self):
        names = [name for name in self.variables if re.search(rf"\b{name}\b", self.text)]
        library = {name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin")}
        return eval(f"lambda {', '.join(names)}: {self.text.replace('^', '**')}", library)


def _lognormal_pair(rho, cov_one, cov_other):
    """The exact correlation of the logarithms."""
    spread = math.sqrt(math.log1p(cov_one**2) * math.log1p(cov_other**2))
    return math.log1p(rho * cov_one * cov_other) / spread


FORM_PROBLEMS = {
    "normal margin": Formula("r - s", {"r": Normal(10, 1.5), "s": Normal(5, 1)}),
    "lognormal against Gumbel": Formula("r - s", {"r": Lognormal(300, 30), "s": Gumbel(150, 25)}),
    "failed at the mean": Formula("r - s", {"r": Lognormal(100, 20), "s": Gumbel(150, 25)}),
    "far tail": Formula("r - s", {"r": Lognormal(600, 30), "s": Gumbel(100, 15)}),
    "plastic moment": Formula("f * z - m", {"f": Lognormal(40, 5), "z": Normal(50, 2.5), "m": Gumbel(1000, 200)}),
    "uniform resistance": Formula("r - s", {"r": Uniform(8, 14), "s": Gumbel(4, 1)}),
    "two uniforms": Formula("r - s", {"r": Uniform(4, 10), "s": Uniform(0, 5)}),
    "beta threshold": Formula("c - s", {"c": Beta(0.6, 0.15, 0.2, 2), "s": Lognormal(0.25, 0.06)}),
    "ageing exponent": Formula(
        "c - 2.2 * sqrt(d * 50 * (0.0767 / 50)^a)",
        {"c": Normal(60, 6), "d": Lognormal(40, 10), "a": Beta(0.3, 0.12)},
    ),
    "carbonation": Formula(
        "c - 0.5346 * (c - 5) * (log(f) - 2.3) - 5 * k",
        {"c": Normal(35, 4), "f": Lognormal(30, 4), "k": Normal(2.5, 0.6)},
    ),
    "quadratic": Formula("2.5 - (u0 + u1) / sqrt(2) + 0.1 * (u0 - u1)^2", standard(2)),
    "cubic, where plain HL-RF cycles": Formula("a^3 + b^3 - 18", {"a": Normal(10, 5), "b": Normal(9.9, 5)}),
    "quartic": Formula("a^4 + 2 * b^4 - 20", {"a": Normal(10, 5), "b": Normal(10, 5)}),
    "exponential": Formula("exp(0.4 * (u0 + 2) + 6.2) - exp(0.3 * u1 + 5) - 200", standard(2)),
    "tiny units": Formula("r - s", {"r": Lognormal(3e-9, 3e-10), "s": Gumbel(1.5e-9, 2.5e-10)}),
    "cantilever deflection": Formula(
        "0.03 - p * l^3 / (3 * y * i)",
        {"p": Gumbel(3e4, 6e3), "l": Uniform(2.5, 2.6), "y": Lognormal(3.3e10, 3e9), "i": Beta(4e-4, 4e-5, 2e-4, 6e-4)},
    ),
    "oscillator": Formula(
        "3 * r - 2 * f / (c1 + c2) * sin(sqrt((c1 + c2) / m) * t / 2)",
        {
            "m": Normal(1, 0.05),
            "c1": Normal(1, 0.1),
            "c2": Normal(0.1, 0.01),
            "r": Normal(0.5, 0.05),
            "f": Normal(1, 0.2),
            "t": Normal(1, 0.2),
        },
    ),
    "frame of six lognormals": Formula(
        "a + 2 * b + 2 * c + d - 5 * h - 5 * v",
        dict.fromkeys("abcd", Lognormal(120, 12)) | {"h": Lognormal(50, 15), "v": Lognormal(40, 12)},
    ),
    "correlated normals": Formula(
        "r * r - 12 * s", {"r": Normal(10, 1.5), "s": Normal(4, 1)}, {("r", "s"): -0.4}, -0.4
    ),
    "correlated lognormals": Formula(
        "r - s - d",
        {"r": Lognormal(10, 3), "s": Lognormal(3, 1.5), "d": Gumbel(1, 0.2)},
        {("r", "s"): 0.6},
        _lognormal_pair(0.6, 0.3, 0.5),
    ),
}


def _integral(function, low, high):
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half = (high - low) / 2
    return float(half * weights @ function(low + half * (nodes + 1)))


def _density(u):
    return np.exp(-(u**2) / 2) / math.sqrt(2 * math.pi)


def _gumbel_exceeds(value, mean, sd):
    scale = sd * math.sqrt(6) / math.pi
    return -np.expm1(-np.exp(-(value - mean) / scale - np.euler_gamma))


def paraboloid(u0, u1, u2, u3, u4):
    return 3.5 - u0 + u1**2 + u2**2 + u3**2 + u4**2


# name: (limit state, variables, exact Pf)
SAMPLING_PROBLEMS = {
    "plane": (lambda u0, u1: 5.2 - (u0 + u1) / math.sqrt(2), standard(2), ndtr(-5.2)),
    "plane in 30 dimensions": (lambda **u: 5 - sum(u.values()) / math.sqrt(30), standard(30), ndtr(-5)),
    "common failure": (lambda u0: 1.5 - u0, standard(1), ndtr(-1.5)),
    "lognormal against Gumbel": (
        lambda r, s: r - s,
        {"r": Lognormal(500, 50), "s": Gumbel(150, 25)},
        _integral(
            lambda u: _density(u) * _gumbel_exceeds(500 / 1.01**0.5 * np.exp(u * math.log(1.01) ** 0.5), 150, 25),
            -10,
            10,
        ),
    ),
    "narrow paraboloid": (
        paraboloid,
        standard(5),
        _integral(lambda q: q * np.exp(-q / 2) / 4 * ndtr(-3.5 - q), 0, 10),
    ),
    "concave parabola": (
        lambda u0, u1: 6 - u0 - 0.2 * u1**2,
        standard(2),
        _integral(lambda u: _density(u) * ndtr(0.2 * u**2 - 6), -10, 10),
    ),
    "outside a sphere": (lambda **u: 41 - sum(one**2 for one in u.values()), standard(5), chdtrc(5, 41)),
    "two tails": (lambda u0: 5.3 - np.abs(u0), standard(1), 2 * ndtr(-5.3)),
    "eight faces": (
        lambda **u: 5.5 - np.abs(list(u.values())).max(axis=0),
        standard(4),
        1 - (1 - 2 * ndtr(-5.5)) ** 4,
    ),
    "hyperbola": (lambda u0, u1: 13 - u0 * u1, standard(2), _integral(k0, 13, 50) / math.pi),
    "corner of three planes": (
        lambda u0, u1, u2: 2.6 - np.minimum(np.minimum(u0, u1), u2),
        standard(3),
        ndtr(-2.6) ** 3,
    ),
    "region hidden behind a steep slope": (
        lambda u0, u1: np.minimum(5.6 - u0, 50 * (5.1 - u1)),
        standard(2),
        ndtr(-5.6) + ndtr(-5.1),
    ),
    "jump": (
        lambda u0, u1: np.where(u1 > 3, 3.5, 5.5) - u0,
        standard(2),
        ndtr(-3) * ndtr(-3.5) + ndtr(3) * ndtr(-5.5),
    ),
    "pass or fail only": (lambda u0, u1: np.where(u0 + u1 > 7, -1.0, 1.0), standard(2), ndtr(-7 / 2**0.5)),
    "thin band": (lambda u0, u1: np.abs(u0 - 4.6) - 0.05 + 0 * u1, standard(2), ndtr(-4.55) - ndtr(-4.65)),
    "corner of two uniforms": (
        lambda a, b: 1.9995 - a - b,
        {"a": Uniform(0, 1), "b": Uniform(0, 1)},
        0.0005**2 / 2,
    ),
}
