"""The chance of onset under a work, from a few figures and in microseconds.

Each spot is known by the age at which corrosion would start there untreated, and a work moves that age. Both laws of
ingress are powers of time, so the move depends only on the ratio of that age to the age at the work. One table of it,
for a spot with the member's mean cover, serves every year.
"""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy.special import erfcinv, ndtr, ndtri

from plugins import OnsetProspect, Work
from plugins.shared import works
from plugins.shared.onset import MAX_BETA, Onset, Probability
from plugins.shared.repairs.carbonation import age_reached
from plugins.shared.repairs.chloride import chloride_shares
from plugins.shared.repairs.effects import Barrier, Effect, Realkalisation, Renewal, Replacement
from plugins.shared.timeline import Timeline
from plugins.vocabulary import Topic
from reliability.variables import Floats

_YEARS_FROM_NOW = np.array([-20, -15, -10, -5, -1, 0, 2, 5, 10, 15, 20, 30, 40, 55, 75, 100])
_LOG_AGES = np.linspace(math.log(0.1), math.log(1000), 17)
# Ages as multiples of that at the work: of onset untreated, and at which the treated spots are looked at.
_UNTREATED = np.union1d(np.geomspace(1e-3, 1e3, 61), np.geomspace(0.5, 4, 31)).round(9)
_LATER = 1 + np.geomspace(1e-3, 40, 40)
_NEVER = 1e6
_SOLVED_AT_AGE = 30
_COVER_STEP_MM = 2.5


def onset_prospect(
    topic: Topic,
    members: Iterable[str | None],
    onset: Onset,
    untreated: Probability,
    timeline: Timeline,
    **figures: float,
) -> OnsetProspect:
    """`onset` is with the works done so far, and `untreated` without any. `figures` are those of `_moved`."""
    ages = _ages_around(timeline.age)
    # What a renewal has taken away does no more damage.
    betas = np.interp(ages, onset.ages, onset.betas)
    betas = np.where(ages < timeline.age, np.maximum(betas, onset.beta), betas)
    plain = ndtri(np.maximum.accumulate(untreated(np.exp(_LOG_AGES)).clip(0, 1))).clip(-MAX_BETA, MAX_BETA)
    return OnsetProspect(
        topic=topic,
        members=tuple(dict.fromkeys(filter(None, members))),
        years=tuple((timeline.year_built + ages).tolist()),
        chances=tuple(ndtr(-betas).round(4).tolist()),
        figures={"year_built": timeline.year_built, "untreated": tuple(plain.round(3).tolist()), **figures},
    )


@lru_cache(maxsize=256)
def _ages_around(age: int) -> np.ndarray:
    ages = np.unique(np.maximum(age + _YEARS_FROM_NOW, 0))
    ages.flags.writeable = False
    return ages


def projected(prospect: OnsetProspect, work: Work, done: Floats, years: Floats) -> Floats:
    """See `Method.project`. Works done so far are not traced again: a new one just leaves the chance no higher."""
    figures = prospect.figures
    before = np.interp(years, prospect.years, prospect.chances)
    built, cover, salt, exponent = (
        float(np.mean(value)) if isinstance(value := figures.get(name, 0.0), tuple) else value
        for name in ("year_built", "cover_mm", "critical_share", "ageing_exponent")
    )
    cover = max(round(cover / _COVER_STEP_MM), 1) * _COVER_STEP_MM
    effect = works.effect_of(work.model_copy(update={"life_years": None, "share_pct": 100}), _SOLVED_AT_AGE, cover)
    if effect is None or not _bears(effect, prospect.topic):
        return before

    def untreated(ages: Floats) -> Floats:
        return ndtr(np.interp(np.log(ages), _LOG_AGES, figures["untreated"], left=-np.inf))

    age = np.maximum(done - built, 0.5)
    later = np.maximum(years - done, 0) / age + 1 + 1e-9
    treated_at, untreated_at = _moved(effect, cover, round(salt * 20) / 20, round(exponent * 20) / 20)
    after = untreated(age * np.exp(np.interp(np.log(later), treated_at, untreated_at, left=-20)))
    if isinstance(effect, Barrier):
        after = np.interp(done, prospect.years, prospect.chances) + np.maximum(after - untreated(age), 0)
    if not isinstance(effect, Renewal | Replacement):
        after = np.minimum(after, before)
    return np.where(years < done, before, after)


def _bears(effect: Effect, topic: Topic) -> bool:
    if isinstance(effect, Barrier):
        return (effect.stops if topic == "chloride" else effect.worth_mm) > 0
    return isinstance(effect, Renewal | Replacement) or isinstance(effect, Realkalisation) == (topic == "carbonation")


@lru_cache(maxsize=4096)
def _moved(effect: Effect, cover_mm: float, critical_share: float, ageing_exponent: float) -> tuple[Floats, Floats]:
    """The logarithms of the spots' ages at onset, treated and untreated, as multiples of the age at the work.

    `critical_share` is the critical chloride content over that at the surface. It is 0 for carbonation.
    """
    if critical_share:
        treated = _chloride_onset(effect, cover_mm, critical_share, ageing_exponent)
    else:
        rates = cover_mm / np.sqrt(_UNTREATED * effect.age)
        treated = age_reached(cover_mm, rates, [effect], since=effect.age) / effect.age
    return np.log(np.maximum.accumulate(np.minimum(treated, _NEVER))), np.log(_UNTREATED)


def _chloride_onset(effect: Effect, cover_mm: float, critical_share: float, ageing_exponent: float) -> Floats:
    lengths = cover_mm / (2 * erfcinv(critical_share)) * _UNTREATED ** ((ageing_exponent - 1) / 2)
    later = np.append(1, _LATER)
    shares = chloride_shares(
        cover_mm,
        effect.age * later,
        [effect],
        length_mm=lengths,
        reference_age=effect.age,
        ageing_exponent=ageing_exponent,
    )
    highest = np.maximum.accumulate(shares.from_surface).T
    onset = np.array([np.interp(critical_share, one, later, right=_NEVER) for one in highest])
    # A barrier hastens nothing, and saves no spot that has started.
    return np.where(_UNTREATED <= 1, 1, np.maximum(onset, _UNTREATED)) if isinstance(effect, Barrier) else onset
