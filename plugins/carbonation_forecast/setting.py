"""What the forecast takes from outside the carbonation depths: the prior, the remainder and the target."""

import math
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from plugins import Input, MethodError, Snapshot, parameter_input
from plugins.carbonation_forecast.parameters import GREATEST_PRIOR_RATE, CarbonationForecastParameters
from plugins.shared import lasting
from plugins.shared.carbonation import cube_strength
from plugins.shared.front import Front
from plugins.shared.parameters import CarbonationParameters
from plugins.shared.targets import TARGETS, bridge_class
from plugins.vocabulary import Origin
from reliability.variables import Floats, Lognormal

ASSUMED_RATE = 3.0

# Of the root rate. The model rate can be out by a factor of five, so even an informed prior is wide.
INFORMED_PRIOR_SD = 1.0
VAGUE_PRIOR_SD = 1.5

# Liang, Zhao, Liao and Liang (2000) call for extensive repair below this.
LEAST_TARGET_BETA = 0.5
_SITE = {"temperature_c", "relative_humidity_pct", "k_co2", "k_casting"}

NEEDS_STRENGTH = "a core strength or a design strength, for the model remainder"


@dataclass(frozen=True)
class Setting:
    prior_mean: float
    prior_sd: float
    target_beta: float
    fixed_remainder_mm: float
    remainder_cube_mpa: float | None
    front: Front
    inputs: tuple[Input, ...]

    @property
    def has_remainder(self) -> bool:
        return self.fixed_remainder_mm > 0 or self.remainder_cube_mpa is not None

    def depth_at_onset(self, cover_mm: Floats, normal: Floats) -> Floats:
        """The cover less the remainder. `normal` draws the model remainder's own error."""
        remainder = self.fixed_remainder_mm
        if self.remainder_cube_mpa is not None:
            factor = Lognormal(1, self.front.remainder_factor.sd).from_standard(normal)
            remainder = self.front.remainder(cover_mm, self.remainder_cube_mpa, factor)
        return np.maximum(cover_mm - remainder, 0)


def mean_strength(snapshot: Snapshot) -> tuple[float, Origin] | None:
    """Cylinder strength: each member's newest cores, else of the design."""
    measured = [value for one in lasting.newest(snapshot, "strength_mpa").values() for value in one.values if value > 0]
    if measured:
        return fmean(measured), "measured"
    designed = [member.design_strength_mpa for member in snapshot.members if member.design_strength_mpa]
    return (fmean(designed), "design") if designed else None


def uses_model_remainder(parameters: CarbonationForecastParameters) -> bool:
    return parameters.remainder == "niu" and parameters.remainder_mm is None


def read_setting(snapshot: Snapshot, parameters: CarbonationForecastParameters) -> Setting:
    bridge, strength = snapshot.bridge, mean_strength(snapshot)
    front = Front.at(bridge, CarbonationParameters(**parameters.model_dump(include=_SITE)))
    temperature_input, humidity_input = front.climate_inputs()
    target, target_input = parameters.target_beta, parameter_input(parameters, "target_beta")
    if target is None:
        target = max(TARGETS[bridge_class(bridge)], LEAST_TARGET_BETA)
        target_input = target_input.model_copy(update={"value": target})
    remainder_name = "remainder" if parameters.remainder_mm is None else "remainder_mm"
    inputs = [target_input, parameter_input(parameters, remainder_name)]
    if uses_model_remainder(parameters):
        if strength is None:
            raise MethodError(f"The forecast needs {NEEDS_STRENGTH}.")
        inputs.append(Input(name="Remainder model factor", value=1, sd=front.remainder_factor.sd, origin="assumed"))

    cube, rate, note = None, parameters.prior_rate_mm_sqrt_yr, "weak: a few cores outweigh it"
    if strength and (rate is None or uses_model_remainder(parameters)):
        cube = cube_strength(strength[0])
        inputs.append(Input(name="Cylinder strength", value=round(strength[0], 1), unit="MPa", origin=strength[1]))
        inputs.append(humidity_input)
    if cube and rate is None:
        model_rate = float(front.model_rate(cube, front.rate_factor.mean))
        # The formula has nothing to say in frost or for very strong concrete (0), nor for very weak (vast).
        rate = model_rate if 0 < model_rate <= GREATEST_PRIOR_RATE else None
        inputs += [temperature_input, *(parameter_input(parameters, name) for name in ("k_co2", "k_casting"))]
        note = f"the model rate of Liang, Huang and Fang; {note}" if rate else note
    inputs.append(
        Input(
            name="Prior rate",
            value=round(rate or ASSUMED_RATE, 2),
            unit="mm/√yr",
            origin="entered" if parameters.prior_rate_mm_sqrt_yr else "assumed",
            note=note,
        )
    )
    return Setting(
        prior_mean=math.sqrt(rate or ASSUMED_RATE),
        prior_sd=INFORMED_PRIOR_SD if rate else VAGUE_PRIOR_SD,
        target_beta=target,
        fixed_remainder_mm=parameters.remainder_mm or 0.0,
        remainder_cube_mpa=cube if uses_model_remainder(parameters) else None,
        front=front,
        inputs=tuple(inputs),
    )
