"""The carbonation front at one site: the equations with the climate and parameters filled in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

from plugins import Bridge, Caution, Input, MethodError, assumed_input, parameter_input
from plugins.shared import carbonation
from plugins.shared.carbonation import Values
from plugins.shared.estimates import ENOUGH_READINGS, Estimate
from plugins.shared.parameters import HUMIDITY_RULE, LEAST_HUMIDITY_PCT, CarbonationParameters
from plugins.vocabulary import Origin

RateSource = Literal["measured", "model"]

PAPER_TEMPERATURE_C = 21.0
PAPER_HUMIDITY_PCT = 70.0
# Below these the humidity term of each remainder formula is negative.
_DRIEST_FOR_REMAINDER_PCT = {"niu": 41.5, "xu": 40.0}
_RATE_FACTORS = ("k_co2", "k_casting", "k_corner", "k_stress", "strength_ratio")


def far_faster(rate: float, other: float) -> bool:
    """Life goes with 1 / rate², so a ratio of √2 between two rates halves it."""
    return rate > math.sqrt(2) * other


def rate_source(parameters: CarbonationParameters, measured: Estimate | None, has_strength: bool) -> RateSource:
    if parameters.rate != "auto":
        return parameters.rate
    enough = measured is not None and (measured.count >= ENOUGH_READINGS or not has_strength)
    return "measured" if enough else "model"


@dataclass(frozen=True)
class Front:
    parameters: CarbonationParameters
    temperature: Estimate
    humidity_pct: Estimate

    @classmethod
    def at(cls, bridge: Bridge, parameters: CarbonationParameters) -> Self:
        humidity = _first(parameters.relative_humidity_pct, bridge.relative_humidity_pct, PAPER_HUMIDITY_PCT)
        if not LEAST_HUMIDITY_PCT <= humidity.mean <= 100:
            raise MethodError(f"The bridge's humidity is recorded as {humidity.mean:g}, but {HUMIDITY_RULE}.")
        temperature = _first(parameters.temperature_c, bridge.temperature_c, PAPER_TEMPERATURE_C)
        return cls(parameters, temperature, humidity)

    @property
    def humidity(self) -> float:
        return self.humidity_pct.mean / 100

    @property
    def rate_factor(self) -> Estimate:
        """k_mc."""
        mean = carbonation.RATE_MODEL_MEAN
        return Estimate(mean, mean * self.parameters.rate_model_cov, "assumed")

    @property
    def remainder_factor(self) -> Estimate:
        """k_mo."""
        return Estimate(1.0, self.parameters.remainder_model_cov, "assumed")

    @property
    def zero_rate_cube_mpa(self) -> float:
        return carbonation.ZERO_RATE_CUBE_MPA * self.parameters.strength_ratio

    def model_rate(self, cube_mpa: Values, factor: Values) -> Values:
        return carbonation.model_rate(cube_mpa, self.temperature.mean, self.humidity, model_factor=factor, **self._site)

    @cached_property
    def _site(self) -> dict[str, float]:
        return {name: getattr(self.parameters, name) for name in _RATE_FACTORS}

    def remainder(self, cover_mm: Values, cube_mpa: Values, factor: Values) -> Values:
        if self.parameters.remainder == "none":
            return 0.0
        formula = carbonation.remainder if self.parameters.remainder == "niu" else carbonation.remainder_xu
        return formula(cover_mm, cube_mpa, self.humidity, factor)

    def remainder_per_mm(self, cube_mpa: float) -> float:
        """How much of each millimetre of cover the remainder takes."""
        return float(self.remainder(carbonation.LEAST_REMAINDER_COVER_MM + 1, cube_mpa, 1.0))

    def why_no_model_rate(self, cube_mpa: float) -> str:
        """The limit that rules the rate formula out, or "" where it holds."""
        if cube_mpa >= self.zero_rate_cube_mpa:
            return (
                f"the rate formula holds only below a cube strength of {self.zero_rate_cube_mpa:.0f} MPa, "
                f"and the mean is {cube_mpa:.0f} MPa"
            )
        if self.temperature.mean <= 0:
            return f"the rate formula holds only above 0 °C, and the mean is {self.temperature.mean:g} °C"
        if self.humidity >= 1:
            return "the rate formula holds only below 100% relative humidity"
        return ""

    def climate_inputs(self) -> Iterator[Input]:
        for name, unit, one in (
            ("Mean temperature", "°C", self.temperature),
            ("Mean relative humidity", "%", self.humidity_pct),
        ):
            note = "That of the paper's site in Taipei." if one.origin == "assumed" else ""
            yield Input(name=name, value=one.mean, unit=unit, origin=one.origin, note=note)

    def rate_model_inputs(self) -> Iterator[Input]:
        return (parameter_input(self.parameters, name) for name in (*_RATE_FACTORS, "rate_model_cov"))

    def remainder_inputs(self) -> Iterator[Input]:
        yield parameter_input(self.parameters, "remainder")
        if self.parameters.remainder != "none":
            yield parameter_input(self.parameters, "remainder_model_cov")


def remainder_problems(front: Front, thinnest_cover_mm: float, cover_mm: float, cube_mpa: float) -> Iterator[str]:
    """The limits of the remainder formula that the inputs pass."""
    formula = front.parameters.remainder
    if formula == "none":
        return
    if front.humidity_pct.mean <= _DRIEST_FOR_REMAINDER_PCT[formula]:
        yield (
            f"The remainder formula holds only above {_DRIEST_FOR_REMAINDER_PCT[formula]:g}% relative humidity. "
            f"At {front.humidity_pct.mean:g}% the remainder is taken as 0."
        )
    if thinnest_cover_mm <= carbonation.LEAST_REMAINDER_COVER_MM:
        yield (
            f"The remainder formula holds only for cover above {carbonation.LEAST_REMAINDER_COVER_MM:g} mm, "
            f"and one cover is {thinnest_cover_mm:g} mm. Such cover gives the bars next to no protection."
        )
    if formula == "niu" and cube_mpa < 10:
        yield (
            f"The remainder formula holds only above a cube strength of 10 MPa. At {cube_mpa:.1f} MPa the "
            "remainder is taken as 0."
        )
    if (remainder := front.remainder(cover_mm, cube_mpa, 1.0)) >= cover_mm:
        yield (
            f"At a cube strength of {cube_mpa:.0f} MPa the remainder formula gives {remainder:.0f} mm, no less "
            f"than the cover of {cover_mm:.0f} mm, so it has corrosion start at once. Compare remainder = none."
        )
    elif formula == "niu" and front.remainder_per_mm(cube_mpa) * (1 + front.remainder_factor.sd) >= 1:
        yield (
            f"At a cube strength of {cube_mpa:.0f} MPa the remainder formula takes up nearly all of any added "
            "cover, so thinner cover or weaker concrete can rate better. Compare remainder = none."
        )


def climate_warnings(front: Front) -> Iterator[Caution]:
    assumed = [
        f"{one.name.lower()} ({one.value:g}{'' if one.unit == '%' else ' '}{one.unit})"
        for one in front.climate_inputs()
        if one.origin == "assumed"
    ]
    if assumed:
        yield assumed_input(f"The site's {' and '.join(assumed)} had to be assumed. Record the climate on the bridge.")


def _first(entered: float | None, on_record: float | None, assumed: float) -> Estimate:
    value = on_record if entered is None else entered
    origin: Origin = "assumed" if value is None else "entered"
    return Estimate(assumed if value is None else value, 0.0, origin)
