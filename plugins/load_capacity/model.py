"""A corroding section in bending, as a function of its basic variables."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from plugins.load_capacity import equations
from plugins.load_capacity.onset import NEVER, OnsetAges
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.sections import Section
from plugins.shared.carbonation import Values, cube_strength, onset_age
from plugins.shared.front import Front
from plugins.vocabulary import BarType
from reliability import Gumbel, Lognormal, Normal

Distribution = tuple[type[Normal] | type[Lognormal] | type[Gumbel], float, float]


class Corrosion(NamedTuple):
    """The age at which it starts, its rates before and after cracking, and the depth that cracks the cover."""

    onset_age: Values
    rate: Values
    cracked_rate: Values
    cracking_depth_mm: Values

    @property
    def cracking_age(self) -> Values:
        return self.onset_age + self.cracking_depth_mm / self.rate

    def depth_mm(self, age: Values) -> Values:
        return equations.corrosion_depth(age - self.onset_age, self.rate, self.cracked_rate, self.cracking_depth_mm)


@dataclass(frozen=True)
class Model:
    """Members with equal models and the same variables differ only in their values, so they are solved as one batch."""

    front: Front
    parameters: LoadCapacityParameters
    bar_type: BarType
    profiles: OnsetAges | None

    @classmethod
    def of(cls, section: Section, front: Front, parameters: LoadCapacityParameters) -> Self:
        return cls(front, parameters, section.member.bar_type or "deformed", section.start.profiles)

    def distributions(self, section: Section) -> dict[str, Distribution]:
        """`corrosion` is the factor on Eq. 33. The causes of onset are there only where they have evidence."""
        current, start = section.current, section.start
        variables: dict[str, Distribution] = {
            "live": (Gumbel, section.live.mean, section.live.sd),
            "cover": (Lognormal, section.cover.mean, section.cover.sd),
            "strength": (Lognormal, section.strength.mean, section.strength.sd),
            "steel_yield": (Lognormal, section.steel_yield.mean, section.steel_yield.sd),
            "dead": (Normal, section.dead.mean, section.dead.sd),
            "resistance_model": (Normal, 1.0, self.parameters.resistance_model_cov),
            "effective_depth": (Normal, section.effective_depth.mean, section.effective_depth.sd),
            "corrosion": (Lognormal, 1.0, self.parameters.corrosion_model_cov),
            "current": (Lognormal, current.mean, current.sd) if current and current.mean else (Normal, 0.0, 0.0),
            "width": (Normal, section.width_mm, 0.0),
            "diameter": (Normal, section.diameter_mm, 0.0),
            "area": (Normal, equations.steel_area(section.bar_count, section.diameter_mm), 0.0),
        }
        causes = {
            "carbonation": start.carbonation,
            "rate_model": self.front.rate_factor if start.by_formula else None,
            "remainder_model": self.front.remainder_factor if start.carbonation or start.by_formula else None,
            "chloride_front": start.chloride_front,
        }
        variables |= {name: (Normal, one.mean, one.sd) for name, one in causes.items() if one}
        if start.profiles:
            variables["chloride_profiles"] = (Normal, 0.0, 1.0)
        variables["latest_onset"] = (Normal, NEVER if start.latest_age is None else start.latest_age, 0.0)
        return variables

    def rate(self, cover: Values, strength: Values, corrosion: Values, current: Values) -> Values:
        """The faster of the measured and the formula's: a low current may be that of a dry day, or of passive steel."""
        return np.maximum(equations.MM_PER_YEAR_PER_UA_CM2 * current, corrosion * self.formula_rate(cover, strength))

    def formula_rate(self, cover: Values, strength: Values) -> Values:
        """Eq. 33. Where it is too dry for that, the rate of steel that is only just active."""
        front, parameters = self.front, self.parameters
        if front.humidity <= equations.LEAST_HUMIDITY:
            return equations.MM_PER_YEAR_PER_UA_CM2 * equations.ACTIVE_CURRENT_UA_CM2
        return equations.corrosion_rate(
            cover, cube_strength(strength), front.temperature.mean, front.humidity, parameters.k_cr, parameters.k_ce
        )

    def cracked_rate(self, rate: Values) -> Values:
        law = equations.cracked_rate if self.parameters.post_cracking == "paper" else equations.cracked_rate_niu
        return law(rate)

    def cracking_depth(self, cover: Values, strength: Values, diameter: Values) -> Values:
        return equations.cracking_depth(cover, diameter, cube_strength(strength), self.bar_type, self.parameters.k_crs)

    def corrosion(self, x: dict[str, Values]) -> Corrosion:
        rate = self.rate(x["cover"], x["strength"], x["corrosion"], x["current"])
        cracking_depth = self.cracking_depth(x["cover"], x["strength"], x["diameter"])
        return Corrosion(reduce(np.minimum, self.onset_ages(x).values()), rate, self.cracked_rate(rate), cracking_depth)

    def resistance(self, x: dict[str, Values], age: Values) -> Values:
        """K_p times Eq. 16, in kN·m."""
        corrosion = self.corrosion(x)
        depth = corrosion.depth_mm(age)
        share = equations.yield_factor(equations.section_loss(depth, x["diameter"]))
        share = share * equations.bond_factor(depth, corrosion.cracking_depth_mm)
        force = x["steel_yield"] * x["area"] * share
        capacity = equations.bending_capacity(force, x["effective_depth"], x["strength"], x["width"])
        return x["resistance_model"] * capacity

    def margin(self, age: Values, **x: Values) -> Values:
        return self.resistance(x, age) - x["dead"] - x["live"]

    def onset_ages(self, x: dict[str, Values]) -> dict[str, Values]:
        """The age at which each cause alone would start corrosion."""
        if self.parameters.onset_age is not None:
            return {"entered": self.parameters.onset_age}
        ages = {"active current": x["latest_onset"]}
        if "remainder_model" in x:
            cube, rate = cube_strength(x["strength"]), x.get("carbonation", 0.0)
            if "rate_model" in x:
                rate = np.maximum(rate, self.front.model_rate(cube, x["rate_model"]))
            ages["carbonation"] = onset_age(x["cover"], self._remainder(x["cover"], cube, x["remainder_model"]), rate)
        if "chloride_front" in x:
            ages["chloride front"] = onset_age(x["cover"], 0.0, x["chloride_front"])
        if self.profiles:
            ages["chloride profiles"] = self.profiles.at(x["chloride_profiles"])
        return ages

    def _remainder(self, cover: Values, cube: Values, factor: Values) -> Values:
        if self.parameters.remainder == "fixed":
            return self.parameters.assumed_remainder_mm * factor
        return self.front.remainder(cover, cube, factor)
