"""A corroding section in bending, as a function of its basic variables."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Self

import numpy as np

from plugins.load_capacity import equations
from plugins.load_capacity.corrosion import Corrosion, Run
from plugins.load_capacity.course import NEVER, Course, new_concrete
from plugins.load_capacity.onset import OnsetAges
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.sections import Section
from plugins.shared.carbonation import Values, cube_strength, onset_age
from plugins.shared.evidence import LEAST_COVER_MM
from plugins.shared.front import Front
from plugins.shared.repairs.carbonation import age_reached
from plugins.shared.repairs.effects import Effect, Renewal
from plugins.vocabulary import BarType
from reliability import Gumbel, Lognormal, Normal

Distribution = tuple[type[Normal] | type[Lognormal] | type[Gumbel], float, float]


RATE_VARIABLES = ("cover", "strength", "corrosion", "current")
# Those that can scatter, but for the live load.
VARIABLES = (
    *("resistance_model", "steel_yield", "dead", "effective_depth", "cover", "strength", "current", "corrosion"),
    *("chloride_profiles", "carbonation", "chloride_front", "rate_model", "remainder_model"),
)


@dataclass(frozen=True)
class Model:
    """Members with equal models and the same variables differ only in their values."""

    front: Front
    parameters: LoadCapacityParameters
    bar_type: BarType
    profiles: OnsetAges | None
    course: Course

    @classmethod
    def of(cls, section: Section, front: Front, parameters: LoadCapacityParameters) -> Self:
        return cls(front, parameters, section.member.bar_type or "deformed", section.start.profiles, section.course)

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
        cracking_depth = self.cracking_depth(x["cover"], x["strength"], x["diameter"])
        front = self._carbonation_front(x)
        onsets = {since: reduce(np.minimum, self._onset_ages(x, since, front).values()) for since in self.course.starts}
        return self.runs(onsets, partial(self.drawn_rate_at, x), cracking_depth)

    def drawn_rate_at(self, x: dict[str, Values], age: float) -> Values:
        return self.rate_at(age, *(x[name] for name in RATE_VARIABLES))

    def rate_at(self, age: float, cover: Values, strength: Values, corrosion: Values, current: Values) -> Values:
        """With the cover and the current of that age."""
        if added := self.course.added_cover(age):
            cover = np.maximum(cover + added, LEAST_COVER_MM)
        return self.rate(cover, strength, corrosion, current * self.course.current_share(age))

    def runs(
        self, onsets: dict[float, Values], rate_at: Callable[[float], Values], cracking_depth: Values
    ) -> Corrosion:
        """`onsets` holds the age at which corrosion starts, from 0 and from each restart on."""
        course, runs = self.course, list[Run]()
        for begins, ends in course.periods:
            lost = runs[-1].depth_mm(begins) if runs and begins not in course.replacements else 0.0
            onset = np.maximum(onsets[max(since for since in onsets if since <= begins)], begins)
            if course.is_protected(begins):
                onset = np.maximum(onset, NEVER)
            rate = rate_at(begins)
            runs.append(
                Run(begins, ends, onset, rate, self.cracked_rate(rate), lost, np.maximum(cracking_depth - lost, 0.0))
            )
        return Corrosion(tuple(runs), cracking_depth)

    def resistance(self, x: dict[str, Values], age: Values, corrosion: Corrosion | None = None) -> Values:
        """K_p times Eq. 16, in kN·m, with the gain from any strengthening."""
        corrosion = corrosion or self.corrosion(x)
        share = equations.force_share(corrosion.depth_mm(age), corrosion.cracking_depth_mm, x["diameter"])
        force = x["steel_yield"] * x["area"] * share
        capacity = equations.bending_capacity(force, x["effective_depth"], x["strength"], x["width"])
        resistance = x["resistance_model"] * capacity
        return resistance * self.course.resistance_factor(age) if self.course.gains else resistance

    def limit_state(self) -> Callable[..., Values]:
        """The engine tries the same draws at many ages, so their corrosion is kept from one call to the next."""
        draws: dict[str, Values] = {}
        corrosion = None

        def margin(age: Values, **x: Values) -> Values:
            nonlocal draws, corrosion
            if any(draws.get(name) is not values for name, values in x.items()):
                draws, corrosion = x, self.corrosion(x)
            return self.resistance(x, age, corrosion) - x["dead"] - x["live"]

        return margin

    def onset_ages(self, x: dict[str, Values], since: float = 0.0) -> dict[str, Values]:
        """The age at which each cause alone would start corrosion, counted afresh from the restart at `since`."""
        return self._onset_ages(x, since, self._carbonation_front(x))

    def _carbonation_front(self, x: dict[str, Values]) -> tuple[Values, Values] | None:
        """The remainder and the rate, where carbonation can start corrosion."""
        if "remainder_model" not in x:
            return None
        cube, rate = cube_strength(x["strength"]), x.get("carbonation", 0.0)
        if "rate_model" in x:
            rate = np.maximum(rate, self.front.model_rate(cube, x["rate_model"]))
        return self._remainder(x["cover"], cube, x["remainder_model"]), rate

    def _onset_ages(self, x: dict[str, Values], since: float, front: tuple[Values, Values] | None) -> dict[str, Values]:
        if self.parameters.onset_age is not None:
            return {"entered": self._known_onset(x, since)}
        ages, effects = {"active current": self._known_onset(x, since)}, self.course.effects_in_spell(since)
        if effects and not self.course.restarts and np.max(x["latest_onset"]) < min(one.age for one in effects):
            effects = ()  # A coating that came after corrosion had started cannot put the start off.
        if front:
            ages["carbonation"] = _carbonated(x["cover"], *front, effects, since)
        if "chloride_front" in x:
            if renewals := new_concrete(effects):
                ages["chloride front"] = _reached(x["cover"], x["chloride_front"], renewals, since)
            else:
                ages["chloride front"] = onset_age(x["cover"], 0.0, x["chloride_front"])
        if self.profiles:
            ages["chloride profiles"] = self.onset_by_profiles(x, since)
        return ages

    def onset_by_profiles(self, x: dict[str, Values], since: float) -> Values:
        return self.profiles.at(x["chloride_profiles"], since) if self.profiles else NEVER

    def _known_onset(self, x: dict[str, Values], since: float) -> Values:
        """An entered or measured start has no known cause. New concrete at the bars, or a passive current, ends it."""
        entered = self.parameters.onset_age
        onset = x["latest_onset"] if entered is None else entered
        for one in self.course.restarts:
            if one.age <= since:
                again = one.active_age if entered is None else one.age + entered
                onset = np.where((x["cover"] <= one.reach_mm) | one.passive, again, onset)
        return onset

    def _remainder(self, cover: Values, cube: Values, factor: Values) -> Values:
        if self.parameters.remainder == "fixed":
            return self.parameters.assumed_remainder_mm * factor
        return self.front.remainder(cover, cube, factor)


def _carbonated(cover: Values, remainder: Values, rate: Values, effects: tuple[Effect, ...], since: float) -> Values:
    if not effects:
        return onset_age(cover, remainder, rate)
    if not any(isinstance(one, Renewal) and one.age <= since for one in effects):
        return _reached(cover - remainder, rate, effects, since)
    # A shallow renewal can leave the bars in carbonated concrete, behind sound concrete.
    depths = np.empty((2, *np.broadcast(cover, remainder, rate).shape))
    depths[0], depths[1] = cover - remainder, cover
    return np.minimum(*_reached(depths, rate, effects, since))


def _reached(depth: Values, rate: Values, effects: tuple[Effect, ...], since: float) -> Values:
    return np.minimum(age_reached(depth, np.maximum(rate, 1e-9), effects, since), NEVER)
