"""The chance of corrosion by chloride in a member with works.

Works end the stretching of a profile, so spots are sampled and followed through them. Corrosion that has started goes
on until a work takes salt out. Where the cores came before the works, the samples give only the ratio of the treated
to the untreated chance. That scales the exact projection, so nothing changes before a work's date.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from plugins.shared.chloride.fit_through_works import FitThroughWorks, beyond_convection
from plugins.shared.chloride.members import FittedCore, MemberProfiles
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.projection import Cored, Scatter, chances_critical, cover_beyond, projection_of
from plugins.shared.evidence import Cover
from plugins.shared.memo import kept
from plugins.shared.onset import Probability
from plugins.shared.repairs.chloride import Shares, Spots
from plugins.shared.repairs.effects import Effect, Extraction, Renewal, Replacement, stages, surface_parts
from plugins.shared.spells import JUST_BEFORE, within_spells
from reliability.quasi_random import halton_normals
from reliability.variables import Floats

_SPOTS = 512
_LEAST_SPOTS_PER_CORE = 32
_YEARS_INTO_A_STAGE = np.array([0, 1, 2.5, 5, 8, 12, 17, 23, 30, 39, 50, 64, 80, 100, 130, 170, 250, 400, 650, 1100])
_NEGLIGIBLE = 1e-13


class _Sample(NamedTuple):
    """One row for each core."""

    spots: Spots
    surface: Floats
    initial: Floats


class _Part(NamedTuple):
    """It spans the shares `start` to `end` of the surface. The chances are normal scores, at `ages`."""

    start: float
    end: float
    ages: Floats
    treated: Floats
    untreated: Floats


def removals(effects: Sequence[Effect]) -> list[float]:
    """The ages at which works take salt out."""
    return sorted({one.age for one in effects if isinstance(one, Renewal | Extraction | Replacement)})


def up_to(ages: Floats, last: float) -> Floats:
    """As many of some ascending ages as it takes to pass `last`."""
    return ages[: ages.searchsorted(last, side="right") + 1]


class TreatedProjection:
    """Call it with ages up to `last_age` for the probabilities. `until` spares the later ones, and alters no others."""

    def __init__(
        self,
        member: MemberProfiles,
        cover: Cover,
        parameters: ChlorideLifeParameters,
        last_age: float,
        until: float = math.inf,
    ) -> None:
        self.member, self.parameters, self.last_age = member, parameters, last_age
        cored = Cored.of(member, cover, parameters)
        self.plain, self.sample = projection_of(cored), _sample(cored)
        self.parts: list[_Part] = []
        for share, effects in surface_parts(member.works.effects):
            start = self.parts[-1].end if self.parts else 0.0
            ages = up_to(self._ages(effects), until)
            self.parts.append(_Part(start, start + share, ages, *self._scores(ages, effects)))

    def __call__(self, ages: Floats) -> Floats:
        """Nothing corrodes on the share that is under cathodic protection."""
        protected = np.zeros(ages.shape)
        for one in self.member.works.protections:
            protected = np.maximum(protected, one.share * ((one.age <= ages) & (ages < one.end)))
        return self._chance(ages, self.plain, protected)

    def earliest(self, ages: Floats) -> Floats:
        """As `Projection.earliest`, whether or not the bars are under cathodic protection."""
        return self._chance(ages, self.plain.earliest, np.zeros(ages.shape))

    def _chance(self, ages: Floats, exact: Probability, protected: Floats) -> Floats:
        plain = None if self.member.works.before_cores else exact(ages)
        total = np.zeros(ages.shape)
        for part in self.parts:
            chance, untreated = (ndtr(np.interp(ages, part.ages, one)) for one in (part.treated, part.untreated))
            if plain is not None:
                chance = np.where(chance > untreated, plain + chance - untreated, plain * (chance / untreated))
            total += chance * np.maximum(part.end - np.maximum(part.start, protected), 0.0)
        return np.minimum(total, 1.0)

    def _ages(self, effects: Sequence[Effect]) -> Floats:
        starts = [stage.start for stage in stages(effects) if stage.start <= self.last_age]
        ages = [self.member.age - JUST_BEFORE, self.member.age]
        for start, end in zip(starts, [*starts[1:], math.inf], strict=True):
            inside = start + _YEARS_INTO_A_STAGE
            inside = inside[: np.searchsorted(inside, self.last_age) + 1]
            ages += [*inside[inside < end], max(start - JUST_BEFORE, 0.0)]
        found = np.unique(ages)
        if self.member.works.before_cores:
            return found
        # Only the ratio to the untreated chance is used, and until the first work that is 1.
        return found[max(found.searchsorted(min((one.age for one in effects), default=math.inf)) - 1, 0) :]

    def _scores(self, ages: Floats, effects: Sequence[Effect]) -> tuple[Floats, Floats]:
        """Treated and untreated. Where the cores were read through works, there is no need for the second."""
        moved = beyond_convection(effects, self.parameters.convection_depth_mm)
        treated, untreated = self.sample.spots.shares(ages, moved)
        scores = self._score(treated, ages, effects)
        return scores, self._score(untreated, ages, ()) if effects and not self.member.works.before_cores else scores

    def _score(self, shares: Shares, ages: Floats, effects: Sequence[Effect]) -> Floats:
        _, surface, initial = self.sample
        # With each spot's ages side by side in memory, the next two steps are several times quicker.
        content = np.asfortranarray(shares.content(surface, initial).reshape(ages.size, -1))
        highest = within_spells(np.maximum, ages, content, removals(effects)) if effects else content
        chances = chances_critical(highest.T, self.parameters).reshape(*surface.shape, -1)
        by_core = np.einsum("csa->ca", chances) / surface.shape[1]
        measured = np.array([self._measured(core, ages, effects) for core in self.member.cores])
        floored = self.plain.floored(by_core, chances_critical(measured, self.parameters))
        return ndtri((floored.sum(axis=0) / len(floored)).clip(_NEGLIGIBLE, 1 - _NEGLIGIBLE))

    def _measured(self, core: FittedCore, ages: Floats, effects: Sequence[Effect]) -> Floats:
        """What is left at each age of the content that was measured at the bars."""
        works = self.member.works
        content = np.where(ages >= self.member.age, core.evidence_at_bars or 0.0, 0.0)
        depth = core.cover_mm or 0.0
        earlier = {(type(one), one.age) for one in works.before_cores}
        for one in effects:
            if one.age < self.member.age or (type(one), one.age) in earlier:
                continue
            if isinstance(one, Replacement) or (isinstance(one, Renewal) and one.depth_mm >= depth):
                content[ages >= one.age] = 0.0
            elif isinstance(one, Renewal):
                depth += one.added_mm
            elif isinstance(one, Extraction):
                content[ages >= one.age] *= 1 - one.removes
        return content


@kept(32)
def _sample(cored: Cored) -> _Sample:
    """The variables of `Projection`, but for the critical content, which is integrated."""
    cores, parameters = len(cored.cores), cored.parameters
    count = max(_SPOTS >> (cores - 1).bit_length(), _LEAST_SPOTS_PER_CORE)
    points = np.arange(cores * count).reshape(cores, count) % _SPOTS
    deep, salty, _, permeable = halton_normals(4, _SPOTS, parameters.seed)[:, points]
    exponent = cored.ageing_points[points]
    cover = cover_beyond(cored.cover, parameters.convection_depth_mm)
    depth = np.exp(cover.log_mean + cover.log_sd * math.sqrt(1 + cover.mean_variance_share) * deep)
    length, surface, initial = np.empty((3, cores, count))
    for row, core in enumerate(cored.cores):
        fit = core.best_curve(parameters)
        scatter = Scatter.of(fit, cores, parameters)
        own = math.sqrt(max(scatter.length_variance - scatter.coupling**2, 0.0))
        length[row] = fit.length_mm * np.exp(scatter.coupling * salty[row] + own * permeable[row])
        if isinstance(fit, FitThroughWorks):
            # Whatever the exponent, the outer concrete must show the length that the core showed.
            length[row] *= (fit.past.concrete_age / cored.age) ** ((exponent[row] - fit.past.ageing_exponent) / 2)
        surface[row], initial[row] = scatter.surface(fit, salty[row]), fit.initial
    return _Sample(Spots(depth, length, exponent, cored.age), surface, initial)
