"""What if we repair? A bridge's forecasts and advice with each of some options, beside doing nothing. No Django.

An option is assessed as it would be once done: in its own year, with its works among the bridge's.
"""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from bridges.assessments.advice import ACTIONS, Advice, Point, advise
from bridges.assessments.opinions import Opinion
from bridges.assessments.repairs import History
from bridges.assessments.unstored import Calls, Run, standing_results
from bridges.assessments.years import mere_history
from bridges.inventory.catalogue import Entry
from bridges.programmes.forecasts import Forecast, forecasts_in
from plugins import Snapshot, Work
from plugins.vocabulary import Topic

# Runs for different years sample their curves at different ages, which alone can move a limit a little.
_LEAST_SHIFT_YEARS = 0.5


@dataclass(frozen=True)
class Option:
    """No members means the whole bridge."""

    treatment: Entry
    date: datetime.date
    members: tuple[str, ...] = ()
    share_pct: float = 100.0

    @property
    def works(self) -> tuple[Work, ...]:
        entry = self.treatment
        places: Sequence[str | None] = self.members or [None]
        return tuple(
            Work(date=self.date, effect=entry.effect, member=member, share_pct=self.share_pct, **entry.figures)
            for member in places
        )


@dataclass(frozen=True)
class Prospect:
    """`given_works` are the methods that were told of the option. With `failures`, the advice may be too good."""

    advice: Advice
    forecasts: dict[tuple[str, str, Topic], Forecast]
    failures: tuple[str, ...]
    counted: frozenset[str]
    given_works: frozenset[str]


@dataclass(frozen=True)
class Gain:
    """A limit that a work in `year` moves. Years already lost before the work are not gained back."""

    before: Forecast
    after: Forecast
    year: int

    @property
    def years(self) -> int | None:
        """The least gain where the new limit lies beyond the forecast, or None if that has no known end."""
        end = self.after.limit
        if end is None and self.after.line:
            end = self.after.line.years[-1]
        if end is None or self.before.limit is None:
            return None
        return max(math.floor(end), self.year) - max(math.floor(self.before.limit), self.year)

    @property
    def is_loss(self) -> bool:
        return _limit_since(self.after, self.year) < _limit_since(self.before, self.year)


@dataclass(frozen=True)
class Outcome:
    """`gains` are in the bridge's main concerns, and `side_gains` in other limits. `eased` concerns call for less.

    `forecasts` are those that allow for the option. `is_like_new` says that some are the old member's, begun again.
    """

    option: Option
    advice: Advice
    failures: tuple[str, ...]
    gains: tuple[Gain, ...]
    side_gains: tuple[Gain, ...]
    eased: tuple[Point, ...]
    forecasts: dict[tuple[str, str, Topic], Forecast]
    is_like_new: bool

    @property
    def gain(self) -> Gain | None:
        """From the first of the limits that it moves, to whichever of them then comes first."""
        if not self.gains:
            return None
        first = min((one.after for one in self.gains), key=lambda one: _limit_since(one, 0))
        return replace(self.gains[0], after=first)

    @property
    def helps(self) -> bool:
        return bool(self.eased) or any(not one.is_loss for one in self.gains)


@dataclass(frozen=True)
class Comparison:
    year: int
    nothing: Prospect
    outcomes: tuple[Outcome, ...]


def compare(
    snapshots: Sequence[Snapshot],
    runs: Sequence[Run],
    options: Sequence[Option],
    year: int,
    calls: Calls | None = None,
    others: Sequence[Opinion] = (),
    history: History | None = None,
) -> Comparison:
    """`snapshots` are whole, one for each inspection, oldest first. `year` is the present.

    `others` are the opinions that come from no run. A bridge with no inspection needs its `history` given.
    """
    history = History.of(snapshots[-1]) if snapshots else history or History()
    built = snapshots[-1].bridge.year_built if snapshots else None
    unassessed = mere_history(one.inspection for one in snapshots)
    snapshots = [one for one in snapshots if one.inspection.date not in unassessed]
    calls = calls or Calls()
    calls = Calls(cache(calls.check), cache(calls.run))
    nothing = _prospect(snapshots, runs, others, history, (), year, calls)
    counted = [run for run in runs if run.method.slug in nothing.counted]
    prospects = (_prospect(snapshots, counted, others, history, one.works, one.date.year, calls) for one in options)
    outcomes = (_outcome(one, after, nothing, built, history) for one, after in zip(options, prospects, strict=True))
    return Comparison(year, nothing, tuple(outcomes))


def main_concerns(advice: Advice) -> list[Point]:
    """Those that set the action."""
    return [one for one in advice.concerns if one.action == advice.action]


def _prospect(
    snapshots: Sequence[Snapshot],
    runs: Sequence[Run],
    others: Sequence[Opinion],
    history: History,
    works: tuple[Work, ...],
    year: int,
    calls: Calls,
) -> Prospect:
    every = tuple(sorted((*history.works, *works), key=lambda one: one.date))
    supposed = [one.model_copy(update={"works": every}) for one in snapshots]
    added = {(one.date, one.effect, one.member) for one in works}
    opinions: list[Opinion] = []
    failures: list[str] = []
    forecasts: dict[tuple[str, str, Topic], Forecast] = {}
    for run in runs:
        for narrowed, result in standing_results(run, supposed, year, calls, failures):
            opinions.append(run.opinion(narrowed, result))
            for one in forecasts_in(opinions[-1], result, narrowed):
                forecasts.setdefault(one.key, one)
    counted = filter(_may_count, opinions)
    return Prospect(
        advise([*opinions, *others], year, history=replace(history, works=every)),
        forecasts,
        tuple(failures),
        frozenset(one.method for one in counted),
        frozenset(one.method for one in opinions if added.intersection(one.stance.works)),
    )


def _may_count(opinion: Opinion) -> bool:
    return any(one.outdated or opinion.weight_of(one) != "informs" for one in opinion.stance.concerns)


def _outcome(option: Option, after: Prospect, nothing: Prospect, built: int | None, history: History) -> Outcome:
    if failures := tuple(one for one in after.failures if one not in nothing.failures):
        return Outcome(option, after.advice, failures, (), (), (), {}, False)
    year = option.date.year
    forecasts = {key: one for key, one in after.forecasts.items() if one.method in after.given_works}
    new = {one.key: one for one in _begun_again(option, nothing, built, history) if one.key not in forecasts}
    forecasts |= new
    pairs = (Gain(one, forecasts[key], year) for key, one in nothing.forecasts.items() if key in forecasts)
    moved = sorted(filter(_has_moved, pairs), key=lambda one: _limit_since(one.before, 0))
    concerns = main_concerns(nothing.advice)
    gains = tuple(one for one in moved if not concerns or any(_is_about(one.before, point) for point in concerns))
    eased = tuple(filter(None, (_eased(point, after.advice, option) for point in concerns)))
    side_gains = tuple(one for one in moved if one not in gains)
    return Outcome(option, after.advice, (), gains, side_gains, eased, forecasts, bool(new))


def _begun_again(option: Option, nothing: Prospect, built: int | None, history: History) -> Iterator[Forecast]:
    """A replaced member has no readings to forecast from. One that was never treated shows how its like would age."""
    if option.treatment.effect == "replacement" and option.share_pct == 100 and built is not None:
        for one in nothing.forecasts.values():
            treated = any(work.is_on(one.member) or one.member is None for work in history.works)
            if (one.line or one.limit) and not treated and (not option.members or one.member in option.members):
                yield one.later_by(option.date.year - built)


def _limit_since(forecast: Forecast, year: int) -> float:
    return math.inf if forecast.limit is None else max(forecast.limit, year)


def _has_moved(gain: Gain) -> bool:
    before, after = (_limit_since(one, gain.year) for one in (gain.before, gain.after))
    if gain.before.limit is None:
        # A later run looks further ahead, so it may find a limit that was there all along.
        return gain.before.line is not None and after < gain.before.line.years[-1] - _LEAST_SHIFT_YEARS
    return abs(after - before) >= _LEAST_SHIFT_YEARS and gain.years != 0


def _is_about(forecast: Forecast, point: Point) -> bool:
    on_them = forecast.member is None or not point.members or forecast.member in point.members
    return on_them and forecast.topic == point.topic


def _eased(point: Point, after: Advice, option: Option) -> Point | None:
    """The concern, on those of its members where it would call for less."""
    as_bad = [one for one in after.concerns if ACTIONS.index(one.action) <= ACTIONS.index(point.action)]
    alike = [one for one in as_bad if (one.topic, one.limit_state) == (point.topic, point.limit_state)]
    treated = (code for code in point.members if not option.members or code in option.members)
    members = tuple(code for code in treated if not any(code in one.members for one in alike))
    return point.model_copy(update={"members": members}) if members or not (alike or point.members) else None
