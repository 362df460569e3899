"""Charts and tables of carbonation-forecast."""

from collections.abc import Iterator

import numpy as np

from plugins import Curve, Marker, Series, Table, age_chart, tabulate
from plugins.carbonation_forecast.forecast import Forecast, RatedGroup, year_of, year_span
from plugins.carbonation_forecast.groups import Reading
from plugins.carbonation_forecast.next_inspection import NextInspection
from plugins.shared.repairs.carbonation import carbonation_depth
from plugins.shared.repairs.effects import Effect, added_cover
from plugins.shared.untreated import depth_as_read
from plugins.shared.wording import chart_points, rounded
from reliability.variables import Floats

BAND = (0.05, 0.95)
MAX_CHARTED_READINGS = 300
CORE_COUNTS = (5, 10, 20)


def depth_charts(forecast: Forecast, band: Floats) -> Iterator[Curve]:
    """The governing kind; then, if there are others, the whole bridge, whose band of rates is `band`."""
    governing, prediction = forecast.rated[0], forecast.prediction
    kind, several = governing.model.kind, len(forecast.groups) > 1
    effects = governing.parts[0][1] if len(governing.parts) == 1 else ()
    yield _depth_chart(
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
    series = (
        Series(label="90% band", kind="band", x=chart_points(ages), low=low, high=high),
        Series(label="Mean depth", x=chart_points(ages), y=mean),
        Series(label="Readings", kind="points", x=x, y=y),
    )
    title = f"Carbonation depth: {subject}"
    return age_chart(key, title, "Depth", series, *markers, timeline.present_marker, y_unit="mm", note=note)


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
