"""The forecast of one bridge: the fitted model, and a finding for each kind of member."""

import math
from dataclasses import astuple, dataclass

import numpy as np
from pydantic import JsonValue

from plugins import Finding, MethodError, Snapshot
from plugins.carbonation_forecast.course import Course, Parts, parts_of
from plugins.carbonation_forecast.equations import NEVER
from plugins.carbonation_forecast.groups import Group, as_arrays, covers_by_kind, group_readings
from plugins.carbonation_forecast.parameters import CarbonationForecastParameters
from plugins.carbonation_forecast.posterior import learn
from plugins.carbonation_forecast.prediction import Estimate, KindOnset, Prediction
from plugins.carbonation_forecast.setting import Setting, read_setting
from plugins.result import need
from plugins.shared.memo import per_records
from plugins.shared.onset import FIRST_AGE, MAX_BETA, Onset, onset_headline, onset_verdict, trace_onset
from plugins.shared.timeline import Timeline
from reliability.normal import beta_from_pf

NEEDS_DEPTHS = "at least two carbonation depths, taken a year or more after the year built"
NEEDS_COVER = "the cover, measured or from the design, of a member with a carbonation depth"
MIN_DEPTHS = 2


@dataclass(frozen=True)
class RatedGroup:
    """`limit` is the 90% interval of the limit age, which may run past the horizon. `course` is None without works."""

    group: Group
    model: KindOnset
    onset: Onset
    limit: Estimate
    finding: Finding
    parts: Parts
    course: Course | None

    def limit_with(self, more_cores: int, timeline: Timeline) -> Estimate:
        return _limit(self.model, self.course, timeline, more_cores)


@dataclass(frozen=True)
class Forecast:
    """`rated` is worst first. The groups left out of it have no cover."""

    timeline: Timeline
    setting: Setting
    groups: list[Group]
    prediction: Prediction
    rated: list[RatedGroup]

    @property
    def last_reading_age(self) -> int:
        return max(reading.age for group in self.groups for reading in group.readings)

    @property
    def unrated(self) -> list[Group]:
        return [group for group in self.groups if all(group is not one.group for one in self.rated)]


def make_forecast(snapshot: Snapshot, parameters: CarbonationForecastParameters) -> Forecast:
    """From a snapshot whose readings are `untreated`."""
    timeline = Timeline.of(snapshot, parameters, needs_exposure=True)
    setting, groups, prediction, models = _learnt(snapshot, parameters)
    rated = [_rate(groups[model.kind], model, setting, timeline, snapshot) for model in models]
    if not rated:
        raise MethodError(f"The forecast needs {NEEDS_COVER}.")
    return Forecast(timeline, setting, groups, prediction, sorted(rated, key=lambda one: need(one.finding)))


@per_records
def _learnt(
    snapshot: Snapshot, parameters: CarbonationForecastParameters
) -> tuple[Setting, list[Group], Prediction, list[KindOnset]]:
    """All that does not depend on the year assessed. There is a model for each group that has a cover."""
    setting = read_setting(snapshot, parameters)
    groups, covers = group_readings(snapshot), covers_by_kind(snapshot, parameters)
    counts = np.array([len(group.readings) for group in groups])
    if counts.sum() < MIN_DEPTHS:
        raise MethodError(f"The forecast needs {NEEDS_DEPTHS}.")
    posterior = learn(as_arrays(groups), setting.prior_mean, setting.prior_sd, parameters.seed)
    prediction = Prediction(posterior, counts / counts.sum(), parameters.seed)
    models = [
        KindOnset(prediction, kind, covers[group.kind], setting)
        for kind, group in enumerate(groups)
        if group.kind in covers
    ]
    return setting, groups, prediction, models


def _limit(model: KindOnset, course: Course | None, timeline: Timeline, more_cores: int = 0) -> Estimate:
    """Through works, each end of the interval is where β falls to the level that it has there without them."""
    plain = model.limit_age(more_cores)
    if course is None:
        return plain
    ages = astuple(plain)
    levels = beta_from_pf(np.clip(model(np.maximum(ages, FIRST_AGE)), 0, 1)).clip(-MAX_BETA, MAX_BETA - 1e-9)
    ends = (course.age_at(level, timeline.age, age) for level, age in zip(levels, ages, strict=True))
    return Estimate(*(min(age, NEVER) for age in ends))


def _treated_limit(plain: Onset, course: Course, since: float) -> float | None:
    age = course.age_at(plain.target_beta, since, math.inf if plain.limit_age is None else plain.limit_age)
    return age if math.isfinite(age) else None


def _rate(group: Group, model: KindOnset, setting: Setting, timeline: Timeline, snapshot: Snapshot) -> RatedGroup:
    onset = plain = trace_onset(model, timeline, setting.target_beta)
    parts = parts_of(snapshot, (one.core.member for one in group.readings), model.cover.mean)
    course = Course.of(model, model.spots(), parts, timeline) if parts else None
    after_works = {}
    if course:
        limit_age = _treated_limit(plain, course, timeline.age)
        onset = Onset(course.ages, course.betas, course.beta(timeline.age), plain.target_beta, limit_age)
        after_works["limit_age_after_works"] = _treated_limit(plain, course, max(timeline.age, course.last_work))
    limit = _limit(model, course, timeline)
    # The limit age counts what is unknown about the bridge as scatter too, so it can fall outside the interval.
    if onset.limit_age is None:
        limit = Estimate(limit.value, limit.low, max(limit.high, timeline.last_age + 1))
    else:
        limit = Estimate(limit.value, min(limit.low, onset.limit_age), max(limit.high, onset.limit_age))
    span = year_span(limit, timeline)
    headline, interval = onset_headline(onset, timeline), ""
    if limit.low <= timeline.last_age and limit.high > 0:
        headline["limit_note"] = f"{headline['limit_note']} 90% interval: {span}.".strip()
        interval = f" (90% interval: {span})"
    event = "carbonation has started corrosion" if setting.has_remainder else "carbonation has reached the bars"
    finding = Finding(
        subject=group.subject,
        member=group.member,
        mode="carbonation",
        verdict=onset_verdict(group.subject, event, onset, timeline, interval),
        details={
            "kind": group.kind,
            **rate_details(model.prediction.rate(model.kind)),
            "limit_age_interval": [age if age <= timeline.last_age else None for age in (limit.low, limit.high)],
            **after_works,
        },
        **headline,
    )
    return RatedGroup(group, model, onset, limit, finding, parts, course)


def rate_details(rate: Estimate) -> dict[str, JsonValue]:
    return {"rate_mm_sqrt_yr": rate.value, "rate_interval_mm_sqrt_yr": [rate.low, rate.high]}


def year_of(age: float | None, timeline: Timeline) -> str:
    if age is None or age > timeline.last_age:
        return f"after {timeline.last_year}"
    return str(timeline.year(age))


def year_span(limit: Estimate, timeline: Timeline) -> str:
    first, last = year_of(limit.low, timeline), year_of(limit.high, timeline)
    return first if first == last else f"{first} to {last}"
