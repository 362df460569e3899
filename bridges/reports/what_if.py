"""A comparison of repairs, in words and charts."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from bridges.assessments.advice import Point
from bridges.assessments.opinions import named
from bridges.programmes.forecasts import Forecast, Line
from bridges.programmes.what_if import Comparison, Gain, Option, Outcome, main_concerns
from plugins import Curve, Series

MOST_CHARTS = 4
MOST_GAINS = 3
YEARS_BEFORE = 5
_JUST_BEFORE = 0.01
# A line that stays this near to doing nothing, as a share of the chart's height, is the same line.
_SAME = 0.01


def option_name(option: Option) -> str:
    share = "" if option.share_pct == 100 else f"{option.share_pct:g}% of "
    return f"{option.treatment.name} on {share}{named(option.members) or 'the whole bridge'} in {option.date.year}"


def verdict(outcome: Outcome, comparison: Comparison) -> str:
    """What the option does for the concerns that set the bridge's action."""
    concerns = main_concerns(comparison.nothing.advice)
    if outcome.failures:
        return "It cannot be judged, because a method gave no figures."
    if not outcome.helps:
        if concerns:
            if not outcome.gains and any(_is_improved(one, outcome, comparison) for one in concerns):
                return f"It gains no year against the bridge's concern: {_topics(concerns)}. It only slows the damage."
            return f"It {'worsens' if outcome.gains else 'does nothing for'} the bridge's concern: {_topics(concerns)}."
        return "It brings a limit nearer." if outcome.gains else "It delays no limit that is forecast for this bridge."
    if not outcome.eased:
        return f"It delays the limit for {' and '.join(dict.fromkeys(one.before.topic for one in outcome.gains))}."
    unmeasured = "" if outcome.gains else " No forecast says how many years that gains."
    return f"It eases the bridge's concern: {_topics(outcome.eased)}.{unmeasured}"


def years_gained(outcome: Outcome) -> str:
    if outcome.failures or (outcome.eased and not outcome.gains):
        return "Not known"
    return _years(outcome.gain) if outcome.gain else "None"


def cautions(outcome: Outcome) -> list[str]:
    life, years = outcome.option.treatment.figures.get("life_years"), outcome.gain and outcome.gain.years
    found = ["A new member is taken to age as the old one did."] if outcome.is_like_new else []
    # Of a replacement, the notes say only that the old readings no longer count.
    if not outcome.failures and outcome.option.treatment.effect != "replacement":
        found += [one for one in outcome.advice.notes if one not in outcome.advice.reason]
    if life and years and years > math.ceil(life):
        found.append(f"The gain is longer than the treatment's life of {life:g} years, so it may need doing again.")
    return found


def not_charted(comparison: Comparison) -> str:
    """A sentence on the main concerns of which no method draws a forecast."""
    drawn = {one.topic for one in comparison.nothing.forecasts.values() if one.line}
    lacking = [one for one in main_concerns(comparison.nothing.advice) if one.topic not in drawn]
    if lacking:
        return f"There is no chart of {_topics(lacking)}, as no method that decides draws its forecast."
    return "" if drawn else "There is no chart, as no method that decides draws a forecast for this bridge."


def gains_text(gains: Iterable[Gain]) -> list[str]:
    texts = [
        f"{one.before.subject}, {one.before.topic}: limit {_limit(one.after)} instead of {_limit(one.before)}."
        for one in gains
    ]
    rest = len(texts) - MOST_GAINS
    return texts[:MOST_GAINS] + [f"And {rest} more."] * (rest > 0)


def first_limits(comparison: Comparison) -> list[str]:
    """If nothing is done."""
    dated = [one for one in comparison.nothing.forecasts.values() if one.limit is not None]
    dated.sort(key=lambda one: one.limit or 0)
    return [f"{one.subject}, {one.topic}: limit {_limit(one)}." for one in dated[:MOST_GAINS]]


def charts(comparison: Comparison, numbers: Sequence[int]) -> list[tuple[Curve, str]]:
    """One for each subject of each method, so that no two limits share one. Each comes with its note."""
    concerns = {one.topic for one in main_concerns(comparison.nothing.advice)}
    drawn = [(one, one.line) for one in comparison.nothing.forecasts.values() if one.line]
    drawn.sort(key=lambda pair: (pair[0].topic not in concerns, pair[0].limit is None, pair[0].limit))
    changed = [pair for pair in drawn if any(_changed(pair[0], one) for one in comparison.outcomes)]
    # The bridge's worst is drawn even when no option changes it.
    shown = drawn[:1] + [pair for pair in changed if pair is not drawn[0]]
    return [_chart(one, line, comparison, numbers) for one, line in shown[:MOST_CHARTS]]


def _chart(forecast: Forecast, line: Line, comparison: Comparison, numbers: Sequence[int]) -> tuple[Curve, str]:
    start = max(line.years[0], comparison.year - YEARS_BEFORE)
    series, same = [_series("Do nothing", _between(line, start, line.years[-1]))], []
    for number, outcome in zip(numbers, comparison.outcomes, strict=True):
        if after := _changed(forecast, outcome):
            year, name = outcome.option.date.year, outcome.option.treatment.name
            parting = _between(line, year - _JUST_BEFORE, year - _JUST_BEFORE)[:1]
            series.append(_series(f"{number}. {name} in {year}", parting + _between(after, year, line.years[-1])))
        else:
            same.append(str(number))
    curve = Curve(
        key=line.chart.key,
        title=f"{forecast.subject}: {forecast.topic}, {forecast.limit_state}",
        x_label="Year",
        y_label=line.chart.y_label if line.chart.key == "beta" else line.chart.title,
        y_unit=line.chart.y_unit,
        series=tuple(series),
        markers=(line.level,),
    )
    left_out = f" Not drawn, as no change is forecast: option{'s' * (len(same) > 1)} {', '.join(same)}." if same else ""
    return curve, f"{line.chart.title}.{left_out}"


def _changed(forecast: Forecast, outcome: Outcome) -> Line | None:
    """The option's line, if it parts from that of doing nothing."""
    before, after = forecast.line, outcome.forecasts.get(forecast.key)
    if not (before and after and after.line):
        return None
    years = np.arange(outcome.option.date.year, min(before.years[-1], after.line.years[-1]))
    old, new = (np.interp(years, one.years, one.values) for one in (before, after.line))
    return after.line if (abs(new - old) > _SAME * np.ptp((*before.values, before.level.value))).any() else None


def _is_improved(point: Point, outcome: Outcome, comparison: Comparison) -> bool:
    alike = (one for one in comparison.nothing.forecasts.values() if one.topic == point.topic)
    return any(_changed(one, outcome) for one in alike if not point.members or one.member in (None, *point.members))


def _between(line: Line, start: float, end: float) -> list[tuple[float, float]]:
    end = min(end, line.years[-1])
    years = [start, *(year for year in line.years if start < year < end), end]
    return list(zip(years, np.interp(years, line.years, line.values).tolist(), strict=True))


def _series(label: str, points: list[tuple[float, float]]) -> Series:
    return Series(label=label, x=tuple(float(x) for x, _ in points), y=tuple(y for _, y in points))


def _years(gain: Gain) -> str:
    if gain.years is None:
        return "Fewer" if gain.is_loss else "Beyond the forecast"
    if gain.is_loss:
        return f"{-gain.years} lost"
    return f"More than {gain.years}" if gain.after.limit is None else str(gain.years)


def _limit(forecast: Forecast) -> str:
    if forecast.limit is not None:
        return f"in {math.floor(forecast.limit)}"
    return f"after {math.floor(forecast.line.years[-1])}" if forecast.line else "beyond the forecast"


def _topics(points: Iterable[Point]) -> str:
    members: dict[str, list[str]] = defaultdict(list)
    for one in points:
        members[one.topic if one.topic != "other" else one.limit_state] += one.members
    return " and ".join(_each(members))


def _each(members: dict[str, list[str]]) -> Iterator[str]:
    for topic, codes in members.items():
        yield f"{topic} on {named(list(dict.fromkeys(codes)))}" if codes else topic
