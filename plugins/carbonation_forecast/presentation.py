"""Charts and tables of carbonation-forecast."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from plugins import Curve, Marker, Series, Table, age_chart, tabulate
from plugins.carbonation_forecast.course import TreatedFront
from plugins.carbonation_forecast.forecast import Forecast, RatedGroup, year_of, year_span
from plugins.carbonation_forecast.groups import Reading
from plugins.carbonation_forecast.members import Outlier
from plugins.carbonation_forecast.next_inspection import NextInspection
from plugins.shared.member_front import MemberFront
from plugins.shared.repairs.carbonation import carbonation_depth
from plugins.shared.repairs.effects import Effect, added_cover
from plugins.shared.untreated import depth_as_read
from plugins.shared.wording import chart_points, rounded
from reliability.variables import Floats

BAND = (0.05, 0.95)
MAX_CHARTED_READINGS = 300
MAX_CHARTED_MEMBERS = 3
CORE_COUNTS = (5, 10, 20)


def depth_charts(forecast: Forecast, band: Floats, outliers: Sequence[Outlier]) -> Iterator[Curve]:
    """The governing kind with the outliers; then, if there are other kinds, the whole bridge with its `band`."""
    governing, prediction = forecast.rated[0], forecast.prediction
    kind, several = governing.model.kind, len(forecast.groups) > 1
    effects = governing.parts[0][1] if len(governing.parts) == 1 else ()
    leading = _depth_chart(
        forecast,
        "depth",
        governing.group.subject,
        governing.group.readings,
        prediction.rate(kind).value,
        prediction.reading_rates(BAND, kind) if several else band,
        Marker(
            axis="y",
            value=rounded(governing.model.cover.mean + added_cover(effects, forecast.timeline.age)),
            label="Cover",
        ),
        effects=effects,
    )
    yield _with_outliers(leading, outliers, forecast) if outliers else leading
    if several:
        readings = [reading for group in forecast.groups for reading in group.readings]
        yield _depth_chart(forecast, "bridge-depth", "whole bridge", readings, prediction.rate().value, band)


def _depth_chart(
    forecast: Forecast,
    key: str,
    subject: str,
    readings: list[Reading],
    rate: float,
    band: Floats,
    *markers: Marker,
    effects: tuple[Effect, ...] = (),
) -> Curve:
    """Through `effects`, where the whole surface has had the same works. Otherwise as if it had had none."""
    timeline = forecast.timeline
    course = forecast.rated[0].course
    ages = course.ages if course and effects else timeline.sparse_ages
    low, high, mean = (
        chart_points(carbonation_depth(one, ages, effects) if effects else one * np.sqrt(ages)) for one in (*band, rate)
    )
    note = "Nine in ten readings at new places should fall inside the band."
    if not effects and any(one.parts for one in forecast.rated):
        note = "The works differ from place to place, so the band and the readings are drawn as without them."
    points = sorted((one.age, depth_as_read(one.core) if effects else one.depth_mm) for one in readings)
    if len(points) > MAX_CHARTED_READINGS:
        note += f" {MAX_CHARTED_READINGS} of the {len(points)} readings are drawn."
        points = [points[round(at)] for at in np.linspace(0, len(points) - 1, MAX_CHARTED_READINGS)]
    x, y = map(chart_points, zip(*points, strict=True))
    at = chart_points(ages)
    series = (
        Series(label="90% band", kind="band", x=at, low=low, high=high),
        Series(label="Mean depth", x=at, y=mean),
        Series(label="Readings", kind="points", x=x, y=y),
    )
    title = f"Carbonation depth: {subject}"
    return age_chart(key, title, "Depth", series, *markers, timeline.present_marker, y_unit="mm", note=note)


def _with_outliers(chart: Curve, outliers: Sequence[Outlier], forecast: Forecast) -> Curve:
    """The pooled band can look sound while one member is carbonated past its bars."""
    worst = sorted((one.front for one in outliers), key=lambda front: front.beta(forecast.timeline.age))
    shown = worst[:MAX_CHARTED_MEMBERS]
    names = ", ".join(str(front.depths.member) for front in shown)
    note = f"Drawn apart, by their own cores and cover, are members that carbonate far faster than their kind: {names}."
    if len(worst) > len(shown):
        note += f" The worst {len(shown)} of {len(worst)} such members are drawn."
    own = (series for front in shown for series in _member_series(front, forecast))
    return chart.model_copy(
        update={"title": f"{chart.title}, and {names}", "series": (*chart.series, *own), "note": f"{note} {chart.note}"}
    )


def _member_series(front: MemberFront, forecast: Forecast) -> Iterator[Series]:
    """A member by its own newest cores: through its works if they cover it evenly, and otherwise as without them."""
    name, ages, effects = f"{front.depths.member} alone", forecast.timeline.sparse_ages, tuple[Effect, ...]()
    if isinstance(front, TreatedFront):
        if len(front.parts) == 1:
            ages, effects = front.course.ages, front.parts[0][1]
        else:
            name += " (without works)"
    age = front.depths.age or 1
    rate = front.depth_mm / math.sqrt(age)
    depths = carbonation_depth(rate, ages, effects) if effects else rate * np.sqrt(ages)
    read = sorted(map(depth_as_read, front.depths.cores) if effects else front.depths.values)[-MAX_CHARTED_READINGS:]
    covers = [front.cover_mm + added_cover(effects, one) for one in ages.tolist()]
    limit = "cover less remainder" if forecast.setting.has_remainder else "cover"
    yield Series(label=name, x=chart_points(ages), y=chart_points(depths))
    yield Series(label=f"{name}, readings", kind="points", x=chart_points([age] * len(read)), y=chart_points(read))
    yield Series(label=f"{name}, {limit}", x=chart_points(ages), y=chart_points(covers))


def kinds_table(forecast: Forecast) -> Table:
    def row(rated: RatedGroup) -> dict[object, str | float]:
        rate = forecast.prediction.rate(rated.model.kind)
        added = sum(share * added_cover(effects, forecast.timeline.age) for share, effects in rated.parts)
        return {
            "Kind": rated.group.subject,
            "Readings": len(rated.group.readings),
            "Places": len(rated.group.places),
            ("Mean rate", "mm/√yr"): round(rate.value, 2),
            ("90% interval of the rate", "mm/√yr"): f"{rate.low:.2f} to {rate.high:.2f}",
            ("Cover", "mm"): round(rated.model.cover.mean + added, 1),
            "β": round(rated.onset.beta, 2),
            "Limit year": year_of(rated.onset.limit_age, forecast.timeline),
            "90% interval of the year": year_span(rated.limit, forecast.timeline),
        }

    return tabulate("kinds", "Kinds of member, worst first", map(row, forecast.rated))


def more_cores_table(forecast: Forecast, plan: NextInspection) -> Table:
    rated, timeline = plan.rated, forecast.timeline
    limits = {n: rated.limit_with(n, timeline) if n else rated.limit for n in sorted({0, plan.cores, *CORE_COUNTS})}
    rows = ({"More cores": n, "90% interval of the limit year": year_span(one, timeline)} for n, one in limits.items())
    note = "These show the width to expect. New readings will also move the interval, earlier or later."
    return tabulate("more-cores", f"What more cores would tell: {rated.group.subject}", rows, note)
