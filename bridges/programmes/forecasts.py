"""Reads what any method forecasts for each of its subjects, in calendar years. No Django."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bridges.assessments.opinions import Opinion
from plugins import Curve, Finding, Marker, Result, Series, Snapshot
from plugins.vocabulary import LimitState, Topic

# The charts that are read, by key, and on which side of their level line the limit lies.
_LIMIT_SIDE = {"beta": -1, "poor": 1}


@dataclass(frozen=True)
class Line:
    """One subject's curve against the year, with the chart that it is from and that chart's limit."""

    years: tuple[float, ...]
    values: tuple[float, ...]
    chart: Curve
    level: Marker

    def crossing(self, since: float) -> float | None:
        """The first year from `since` on at which it is at its limit."""
        years = np.arange(since, self.years[-1], 0.25)
        past = (np.interp(years, self.years, self.values) - self.level.value) * _LIMIT_SIDE[self.chart.key] >= 0
        return float(years[past.argmax()]) if past.any() else None


@dataclass(frozen=True)
class Forecast:
    """`limit` is the year in which the limit is or was reached, or None where it is not within the forecast."""

    method: str
    subject: str
    member: str | None
    topic: Topic
    limit_state: LimitState
    limit: float | None
    line: Line | None

    @property
    def key(self) -> tuple[str, str, Topic]:
        return self.method, self.subject, self.topic

    def later_by(self, years: int) -> "Forecast":
        line = self.line and replace(self.line, years=tuple(year + years for year in self.line.years))
        return replace(self, limit=None if self.limit is None else self.limit + years, line=line)


def forecasts_in(opinion: Opinion, result: Result, snapshot: Snapshot) -> Iterator[Forecast]:
    """Of the rated findings, but for those of a result that does not decide."""
    deciding = [one for one in opinion.stance.concerns if opinion.weight_of(one) == "decides"]
    built = snapshot.bridge.year_built
    whole = Finding(subject="The bridge", **result.headline())
    for finding in (result.findings or (whole,)) if deciding else ():
        line = _line(result, finding.subject, built)
        if built is not None and finding.limit_age is not None:
            limit: float | None = built + finding.limit_age
        elif line:
            limit = line.crossing(snapshot.year)
        elif finding.rating == "ok":
            limit = None
        else:
            continue
        topic = next((one.topic for one in deciding if one.topic == finding.mode), deciding[0].topic)
        yield Forecast(opinion.method, finding.subject, finding.member, topic, finding.limit_state, limit, line)


def _line(result: Result, subject: str, built: int | None) -> Line | None:
    for chart in (one for one in result.curves if one.key in _LIMIT_SIDE):
        level = next((one for one in chart.markers if one.axis == "y"), None)
        series = next((one for one in chart.series if one.label in (subject, f"{subject}, if untouched")), None)
        start = {"Age": built, "Year": 0}.get(chart.x_label)
        if level and series and start is not None and len(points := _points(series, start)) > 1:
            return Line(tuple(x for x, _ in points), tuple(y for _, y in points), chart, level)
    return None


def _points(series: Series, start: int) -> list[tuple[float, float]]:
    pairs = zip(series.x, series.y, strict=False)
    return [(start + x, y) for x, y in pairs if y is not None and isinstance(x, int | float)]
