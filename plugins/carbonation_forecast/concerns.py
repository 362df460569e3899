"""What the forecast calls for: in each member on its own readings, and in each kind of member."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from plugins import Concern, Finding, MethodError, Snapshot, rate_life
from plugins.carbonation_forecast.course import TreatedFront, parts_of
from plugins.carbonation_forecast.forecast import Forecast, make_forecast
from plugins.carbonation_forecast.members import Outlier, visits_by_member
from plugins.carbonation_forecast.parameters import CarbonationForecastParameters
from plugins.result import RATING_ORDER
from plugins.shared import lasting, works
from plugins.shared.member_front import DEPTH, MemberFront, carbonation_concern, gathered, member_fronts, need_of
from plugins.shared.timeline import Timeline
from plugins.vocabulary import Need


def own_fronts(snapshot: Snapshot, forecast: Forecast, parameters: CarbonationForecastParameters) -> list[MemberFront]:
    """The members' fronts against the depth at which corrosion starts, but for those read in the year built."""
    entered = parameters.cover_mm
    fronts = member_fronts(snapshot, lambda member: entered or (member.design_cover_mm if member else None))
    covers = forecast.setting.depth_at_onset(np.array([entered or one.cover_mm for one in fronts]), np.zeros(1))
    pairs = zip(fronts, covers.tolist(), strict=True)
    return [
        _treated(MemberFront(front.depths, cover, front.covers), snapshot, forecast)
        for front, cover in pairs
        if (front.depths.age or 0) >= 1
    ]


def _treated(front: MemberFront, snapshot: Snapshot, forecast: Forecast) -> MemberFront:
    parts = parts_of(snapshot, [front.depths.member])
    return TreatedFront(front.depths, front.cover_mm, front.covers, parts, forecast.timeline) if parts else front


def concerns(
    snapshot: Snapshot, forecast: Forecast, fronts: Sequence[MemberFront], parameters: CarbonationForecastParameters
) -> tuple[Concern, ...]:
    visits = visits_by_member(snapshot)
    own = [_own(front, visits[front.depths.member][-2:-1], forecast) for front in fronts]
    if any(works.protection_of(snapshot, member) for member in visits):
        # A kind's figure would count the protected members against the rest.
        return gathered([works.under_protection(one, snapshot) for one in own])
    pooled = list(_kinds(forecast))
    if all(one.need != "repair" for one in (*own, *pooled)):
        for view in lasting.earlier_views(snapshot, DEPTH):
            try:
                pooled += [one for one in _kinds(make_forecast(view, parameters)) if one.need != "monitor"]
            except MethodError:
                continue  # Too few readings to have given a forecast of their own.
    return gathered(own, pooled)


def outlier_finding(outlier: Outlier, forecast: Forecast) -> Finding:
    """It sets the result's rating only where it rates worse than every kind."""
    front, timeline = outlier.front, forecast.timeline
    target = front.held_to(forecast.setting.target_beta)
    beta, limit = front.beta(timeline.age), _within(front.age_at(target), timeline)
    headline = timeline.headline(beta, target, limit)
    when = f"after {timeline.last_year}" if limit is None else f"in about {timeline.year(limit)}"
    ends = (_within(front.age_at(target + error), timeline) for error in (front.beta_error, -front.beta_error))
    return Finding(
        subject=str(front.depths.member),
        member=front.depths.member,
        mode="carbonation",
        limit_state="durability",
        verdict=f"{front.depths.member} carbonates at {outlier.rate:.1f} mm/√yr, against {outlier.usual_rate:.1f} "
        f"for its kind; by its own cores the limit falls {when}.",
        advisory=RATING_ORDER[headline["rating"]] >= RATING_ORDER[forecast.rated[0].finding.rating],
        details={"kind": outlier.kind, "rate_mm_sqrt_yr": outlier.rate, "limit_age_interval": list(ends)},
        **headline,
    )


def _own(front: MemberFront, visit_before: Sequence[lasting.Readings], forecast: Forecast) -> Concern:
    timeline, target = forecast.timeline, front.held_to(forecast.setting.target_beta)
    limit, margin = _within(front.age_at(target), timeline), front.beta(timeline.age) - target
    need = _need(limit, front.is_clearly_past(target, timeline.age), timeline)
    for before in visit_before:
        then = replace(front, depths=before)
        if need in ("protect", "monitor") and then.is_clearly_past(0.0) and then.is_clearly_past(0.0, timeline.age):
            repair = "repair that reaches it" if isinstance(front, TreatedFront) else "repair"
            reason = f"Carbonation had reached the bars in {before.date.year}, and no {repair} is recorded."
            return carbonation_concern("test", reason, front.depths.date, 0.0, front.depths.member)
    return _concern(need, "", limit, margin, front.depths.date, forecast, front.depths.member)


def _kinds(forecast: Forecast) -> Iterator[Concern]:
    """A kind leans on the rest of the bridge, so its concern names no member."""
    timeline = forecast.timeline
    for one in forecast.rated:
        onset, kind = one.onset, one.group.kind
        need = _need(onset.limit_age, onset.beta <= 0 or one.limit.high <= timeline.age, timeline)
        place = "" if kind in (None, "other") else f" in the {kind} concrete"
        read_on = max(reading.date for reading in one.group.readings)
        yield _concern(need, place, onset.limit_age, onset.beta - onset.target_beta, read_on, forecast)


def _need(limit_age: float | None, clearly: bool, timeline: Timeline) -> Need:
    rating = rate_life(timeline.age, limit_age, timeline.parameters)
    return need_of(passed=rating == "urgent", clearly=clearly, near=rating == "attention")


def _concern(
    need: Need,
    place: str,
    limit_age: float | None,
    margin: float,
    read_on: datetime.date,
    forecast: Forecast,
    member: str | None = None,
) -> Concern:
    year = None if limit_age is None else forecast.timeline.year(limit_age)
    reasons = {
        "repair": f"Carbonation{place} is clearly past its limit.",
        "test": f"Carbonation{place} is past its limit, on too few cores to be sure.",
        "protect": f"Carbonation{place} reaches its limit in about {year}.",
        "monitor": f"Carbonation{place} is within its limit.",
    }
    return carbonation_concern(need, reasons[need], read_on, margin, member, year)


def _within(age: float, timeline: Timeline) -> float | None:
    return age if age <= timeline.last_age else None
