"""The limit, the update's settings, and every coefficient of the regression."""

import math
from typing import Any, Self

from pydantic import model_validator

from plugins.morikawa.equations import SAFETY_LIMIT, Branch, standard_rate
from plugins.parameters import LifeParameters, parameter

_FAST = "girders that carbonate at the standard rate or faster"
_SLOW = "girders that carbonate more slowly than the standard"


def _a(default: float, mode: str) -> Any:
    return parameter(default, f"{mode}: a", "β² of a standard girder when new.", ge=1, le=100, advanced=True)


def _b(default: float, mode: str) -> Any:
    help = "The share of β² that a standard girder loses each year."
    return parameter(default, f"{mode}: b", help, unit="1/yr", ge=1e-4, le=0.2, advanced=True)


def _p(default: float, mode: str, girders: str) -> Any:
    help = f"The size of the carbonation term, for {girders}."
    return parameter(default, f"{mode}: p", help, ge=0, le=1000, advanced=True)


def _q(default: float, mode: str, girders: str) -> Any:
    help = f"How the carbonation term grows with age, for {girders}."
    return parameter(default, f"{mode}: q", help, unit="1/yr", ge=0, le=0.2, advanced=True)


def _r(default: float, mode: str, girders: str) -> Any:
    help = f"How the carbonation term responds to the rate, for {girders}."
    return parameter(default, f"{mode}: r", help, unit="√yr/cm", ge=-5, le=0, advanced=True)


class MorikawaParameters(LifeParameters):
    target_beta: float | None = parameter(
        None, "Target β", "The safety limit. Leave empty for the paper's, √4.33 = 2.08.", ge=0.5, le=6
    )
    decay_cov: float = parameter(
        0.2,
        "Scatter of the decay",
        "The coefficient of variation of B, the yearly loss of β², before any load test.",
        ge=0.01,
        le=1,
        advanced=True,
    )
    load_test_probability: float = parameter(
        0.2,
        "Probability that calls for a load test",
        "A load test is due when the girder is this likely to be below the limit.",
        ge=0.001,
        le=0.5,
    )
    load_test_tolerance: float = parameter(
        0.05,
        "Tolerance of a load test",
        "A load test recorded as a single β is read as that β plus or minus this.",
        ge=0.001,
        le=1,
    )
    reference_age: float = parameter(
        30.0,
        "Reference age",
        "t₀, the age from which the decay is measured.",
        unit="years",
        ge=0,
        le=100,
        advanced=True,
    )
    youngest_age: float = parameter(
        27.0,
        "Youngest bridge in the regression",
        "Cores taken earlier bring a warning.",
        unit="years",
        ge=0,
        le=150,
        advanced=True,
    )
    oldest_age: float = parameter(
        52.0,
        "Oldest bridge in the regression",
        "Cores taken later bring a warning, and are read as the regression reads them at this age.",
        unit="years",
        ge=1,
        le=150,
        advanced=True,
    )
    standard_rate: float = parameter(
        0.0651, "Standard carbonation rate at age 0", "The factor of Eq. 29.", unit="cm/√yr", ge=0, le=2, advanced=True
    )
    rate_growth: float = parameter(
        0.0475,
        "Growth of the carbonation rate",
        "The exponent of Eq. 29. Deteriorating concrete follows it too.",
        unit="1/yr",
        ge=0,
        le=0.1,
        advanced=True,
    )

    flexure_a: float = _a(11.91, "Flexure")
    flexure_b: float = _b(0.0146, "Flexure")
    flexure_fast_p: float = _p(12.5, "Flexure, fast carbonation", _FAST)
    flexure_fast_q: float = _q(0.06, "Flexure, fast carbonation", _FAST)
    flexure_fast_r: float = _r(-0.00251, "Flexure, fast carbonation", _FAST)
    flexure_slow_p: float = _p(15.2, "Flexure, slow carbonation", _SLOW)
    flexure_slow_q: float = _q(0.0408, "Flexure, slow carbonation", _SLOW)
    flexure_slow_r: float = _r(-0.00264, "Flexure, slow carbonation", _SLOW)

    shear_a: float = _a(14.7, "Shear")
    shear_b: float = _b(0.0202, "Shear")
    shear_fast_p: float = _p(8.43, "Shear, fast carbonation", _FAST)
    shear_fast_q: float = _q(0.0022, "Shear, fast carbonation", _FAST)
    shear_fast_r: float = _r(-0.222, "Shear, fast carbonation", _FAST)
    shear_slow_p: float = _p(12.4, "Shear, slow carbonation", _SLOW)
    shear_slow_q: float = _q(0.00638, "Shear, slow carbonation", _SLOW)
    shear_slow_r: float = _r(-0.122, "Shear, slow carbonation", _SLOW)

    @model_validator(mode="after")
    def _refuse_an_impossible_regression(self) -> Self:
        if not max(self.youngest_age, self.reference_age) < self.oldest_age:
            raise ValueError("oldest_age must be above youngest_age and reference_age")
        if standard_rate(self.oldest_age, self.standard_rate, self.rate_growth) > 10:
            raise ValueError("standard_rate and rate_growth must give at most 10 cm/√yr at oldest_age")
        return self

    @property
    def limit_beta(self) -> float:
        return math.sqrt(SAFETY_LIMIT) if self.target_beta is None else self.target_beta

    def coefficients(self, mode: str, rate_deviation: float) -> tuple[float, float, Branch]:
        """a, b and the branch of Eqs. 30-33 that applies."""
        speed = "fast" if rate_deviation >= 0 else "slow"
        branch = Branch(*(getattr(self, f"{mode}_{speed}_{name}") for name in "pqr"))
        return getattr(self, f"{mode}_a"), getattr(self, f"{mode}_b"), branch
