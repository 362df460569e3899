"""What starts corrosion in a member: carbonation, a chloride front or chloride profiles, whichever is soonest."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from plugins import MethodError
from plugins.load_capacity.course import NEVER
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.records import Records
from plugins.shared.carbonation import Values, cube_strength
from plugins.shared.chloride.members import MemberProfiles, fit_member
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.projection import Cored, projection_of
from plugins.shared.chloride.treated import TreatedProjection, removals, up_to
from plugins.shared.estimates import ENOUGH_READINGS, Estimate, from_readings
from plugins.shared.evidence import ASSUMED_RATE_COV
from plugins.shared.front import Front
from plugins.shared.memo import kept, per_instance
from plugins.shared.spells import with_jumps
from reliability.variables import Floats

_AGES = np.geomspace(0.05, 1000, 48)
_YEARS_AFTER_A_WORK = (1, 2.5, 5, 8, 12, 17, 23)
_FARTHEST_SCORE = 7.0


class _Spell(NamedTuple):
    """At each age from `start` on, the standard normal score of the chance of onset by then."""

    start: float
    scores: tuple[float, ...]
    log_ages: tuple[float, ...]


@dataclass(frozen=True)
class OnsetAges:
    """A distribution of the onset age: from the year built, and afresh from each work that takes salt out."""

    spells: tuple[_Spell, ...]

    def at(self, score: Values, since: float = 0.0) -> Values:
        return np.exp(np.interp(score, *self._table(since), right=math.log(NEVER)))

    @per_instance
    def _table(self, since: float) -> tuple[Floats, Floats]:
        spell = [one for one in self.spells if one.start <= since][-1]
        return np.array(spell.scores), np.array(spell.log_ages)


@dataclass(frozen=True)
class Start:
    """All empty when the onset age is entered. Rates are in mm/√year.

    The carbonation front moves at the faster of `carbonation` and, if `by_formula`, Eq. 5's rate.
    """

    carbonation: Estimate | None = None
    by_formula: bool = False
    chloride_front: Estimate | None = None
    profiles: OnsetAges | None = None
    latest_age: int | None = None


def start_of(records: Records, strength: Estimate, front: Front, parameters: LoadCapacityParameters) -> Start:
    """Raises MethodError, with a phrase, when nothing dates the start."""
    if parameters.onset_age is not None:
        return Start()
    measured = _front_rate(records, "carbonation_depth_mm")
    if measured is None and (rate := records.bridge_rate) is not None:
        measured = Estimate(rate, ASSUMED_RATE_COV * rate, "assumed", sd_assumed=True)
    if parameters.rate == "model":
        measured = None
    # Under three depths can show that the formula is too slow, but not that it is too fast.
    wanted = parameters.rate != "measured" and (measured is None or measured.count < ENOUGH_READINGS)
    why_not = front.why_no_model_rate(cube_strength(strength.mean))
    latest_age = records.active_age if parameters.corrosion_rate == "auto" else None
    start = Start(
        carbonation=measured,
        by_formula=wanted and not why_not,
        chloride_front=_front_rate(records, "chloride_depth_mm"),
        profiles=_profile_ages(records, parameters, latest_age),
        latest_age=latest_age,
    )
    if start != Start():
        return start
    if wanted:
        raise MethodError(f"{why_not}, so it needs carbonation depths, or onset_age")
    raise MethodError("it needs carbonation depths measured at an age of 1 year or more, or onset_age")


def _front_rate(records: Records, field: str) -> Estimate | None:
    if field in records.rates_through_works:
        return from_readings(records.rates_through_works[field], ASSUMED_RATE_COV)
    depths = records.newest.get(field)
    depth = from_readings(depths.values, ASSUMED_RATE_COV) if depths else None
    return depth.scaled(1 / math.sqrt(depths.age)) if depth and depths and depths.age else None


def _profile_ages(records: Records, parameters: LoadCapacityParameters, latest_age: int | None) -> OnsetAges | None:
    """chloride-life's chance of onset against age. None where the profiles are too clean ever to start it."""
    if (profiles := records.newest.get("chloride_profile")) is None:
        return None
    settings = parameters.for_profiles()
    member = fit_member(profiles, records.covers, records.member, settings, records.history)
    last_age = records.age + max(parameters.horizon_years, math.ceil(parameters.planning_horizon_years))
    # Once a current has shown corrosion in every spell, a later start by salt cannot be the soonest.
    until = max([NEVER if latest_age is None else latest_age, *(one.active_age for one in records.course.restarts)])
    return _onset_ages(member, settings, last_age, until) or _onset_ages(member, settings, last_age, NEVER)


@kept(64)
def _onset_ages(
    member: MemberProfiles, settings: ChlorideLifeParameters, last_age: int, until: float
) -> OnsetAges | None:
    if (cover := member.cover) is None:
        return None
    # The chance can jump at the age of the readings.
    ages, starts = np.union1d(_AGES, [member.age - 0.01, member.age]), [0.0]
    whole = tuple(one for one in member.works.effects if one.share == 1)
    if whole or member.works.before_cores:
        member = replace(member, works=replace(member.works, effects=whole))
        starts = sorted({0.0, *removals(whole)})
        ages = with_jumps(np.union1d(ages, np.add.outer(starts[1:], _YEARS_AFTER_A_WORK)), starts)
        ages = up_to(ages, until)
        chances = TreatedProjection(member, cover, settings, last_age, ages[-1]).earliest(ages)
    else:
        ages = up_to(ages, until)
        chances = projection_of(Cored.of(member, cover, settings)).earliest(ages)
    if chances.max() <= ndtr(-_FARTHEST_SCORE):
        return None
    cuts = np.searchsorted(ages, starts[1:])
    return OnsetAges(tuple(map(_spell, starts, np.split(ages, cuts), np.split(chances, cuts))))


def _spell(start: float, ages: Floats, chances: Floats) -> _Spell:
    scores = np.clip(ndtri(np.minimum(np.maximum.accumulate(chances), 1.0)), -_FARTHEST_SCORE, _FARTHEST_SCORE)
    return _Spell(start, tuple(scores.tolist()), tuple(np.log(ages).tolist()))
