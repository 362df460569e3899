"""Learns each component's rates from a stock, and says how far they can be trusted."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from plugins import Caution, Curve, MethodError, Series, Snapshot, Table, Warn, tabulate
from plugins.condition import Component
from plugins.condition_forecast.fitting import as_parameter, fit
from plugins.condition_forecast.hindcast import Hindcast
from plugins.condition_forecast.pairs import Pairs, Ratings, gather
from plugins.condition_forecast.parameters import MOST_MOVES_A_YEAR, rates_name
from plugins.condition_forecast.shipped import shipped_rates
from plugins.learning import Learnt, Progress
from plugins.outlook import LABELS
from reliability import ChainFit, ConvergenceError, MarkovChain

FEW_DROPS = 50
FEW_TESTED = 100
# With fewer pairs, an interval would only be that of the prior.
FEWEST_FOR_AN_INTERVAL = 10
# A yardstick has done better once its score is below this share of the learnt rates'.
CLEARLY_BETTER = 0.98
# Without a year to stop at, the hindcast learns from this share of the ratings.
_EARLIER_SHARE = 0.6


@dataclass(frozen=True)
class Trial:
    """Rates learnt up to `cut`, and two yardsticks, on the later ratings."""

    cut: int
    years_ahead: float
    own: Hindcast
    shipped: Hindcast
    no_change: Hindcast


@dataclass(frozen=True)
class Study:
    """One component's. `fit` is None where the pairs give no rates."""

    component: Component
    pairs: Pairs
    shipped: MarkovChain
    fit: ChainFit | None
    trial: Trial | None

    @property
    def drops(self) -> int:
        return int((self.pairs.after > self.pairs.before).sum())


def learn(histories: Iterable[Snapshot], until: int | None, progress: Progress) -> Learnt:
    stock = gather(histories)
    if not stock:
        raise MethodError("No inspection has a condition rating, so there is nothing to learn from.")
    studies = []
    for component, ratings in stock.items():
        studies.append(study(component, ratings, until, MarkovChain(shipped_rates(component))))
        progress(len(studies) / len(stock))
    # A component that gives no rates is named too, so that adopting clears its earlier ones.
    parameters: dict[str, Any] = {
        rates_name(one.component): one.fit and [list(row) for row in as_parameter(one.fit.chain)] for one in studies
    }
    summary = _summary(studies, stock.values(), until)
    trials = [(one.component, one.trial) for one in studies if one.trial]
    return Learnt(
        parameters={"rates_source": summary, **parameters},
        summary=summary,
        warnings=tuple(_cautions(studies)),
        tables=(*([_hindcast_table(trials)] if trials else []), *(_stays_table(one) for one in studies if one.fit)),
        curves=tuple(calibration_chart([(component.name, trial.own) for component, trial in trials])),
    )


def study(component: Component, ratings: Ratings, until: int | None, shipped: MarkovChain) -> Study:
    pairs = ratings.neighbours(until or 9999)
    fitted, trial = _sound_fit(component, pairs, shipped), None
    cut = until or min(int(np.quantile(ratings.year, _EARLIER_SHARE)), int(ratings.year.max()) - 1)
    if len(later := ratings.across(cut)) and (
        earlier := fitted if until else _sound_fit(component, ratings.neighbours(cut), shipped)
    ):
        hindcasts = (Hindcast.of(component.scale, later, chain) for chain in (earlier.chain, shipped, None))
        trial = Trial(int(ratings.year[ratings.year <= cut].max()), float(later.years.mean()), *hindcasts)
    return Study(component, pairs, shipped, fitted, trial)


def _sound_fit(component: Component, pairs: Pairs, shipped: MarkovChain) -> ChainFit | None:
    try:
        fitted = fit(pairs, shipped, skips=component.scale == "index")
    except ConvergenceError:
        return None
    return fitted if fitted and fitted.chain.rates.max() <= MOST_MOVES_A_YEAR else None


def _summary(studies: Sequence[Study], stock: Iterable[Ratings], until: int | None) -> str:
    if not (pairs := sum(len(one.pairs) for one in studies if one.fit)):
        return "These ratings give no rates, so the shipped ones stay."
    bridges, years = np.hstack([np.array([one.bridge, one.year])[:, one.year <= (until or 9999)] for one in stock])
    return f"Learnt from {pairs:,} pairs of ratings on {len(set(bridges)):,} bridges, {years.min()} to {years.max()}."


def _cautions(studies: Sequence[Study]) -> Iterator[Caution]:
    def names(chosen: Iterable[Study]) -> list[str]:
        return [one.component.name for one in chosen]

    kept, learnt = "The shipped rates stay for: $names.", [one for one in studies if one.fit]
    yield from Warn("no-pairs").about(
        names(one for one in studies if not len(one.pairs)), f"No bridge was rated twice in the years used. {kept}"
    )
    yield from Warn("no-drops").about(
        names(one for one in studies if len(one.pairs) and not one.drops), f"No rating has dropped. {kept}"
    )
    yield from Warn("not-determined").about(
        names(one for one in studies if one.drops and not one.fit), f"The ratings fit no steady rates. {kept}"
    )
    yield from Warn("few-drops").about(
        names(one for one in learnt if one.drops < FEW_DROPS),
        f"Fewer than {FEW_DROPS} ratings have dropped, so the rates lean on the shipped ones for: $names.",
    )
    yield from Warn("not-tested").about(
        names(one for one in learnt if not one.trial), "There are too few years for a hindcast of: $names."
    )
    yield from Warn("few-tested").about(
        names(one for one in learnt if one.trial and len(one.trial.own.found) < FEW_TESTED),
        f"The hindcast rests on fewer than {FEW_TESTED} bridges, so small differences mean little for: $names.",
    )
    for yardstick, words in (("shipped", "The shipped rates"), ("no_change", '"No change"')):
        yield from Warn("beaten").about(
            names(
                one
                for one in learnt
                if one.trial and getattr(one.trial, yardstick).score < CLEARLY_BETTER * one.trial.own.score
            ),
            f"{words} did better than your own rates in the hindcast for: $names.",
        )


def _hindcast_table(trials: Iterable[tuple[Component, Trial]]) -> Table:
    rows = (
        {
            "Of": component.name.capitalize(),
            "Learnt to": str(trial.cut),
            "Years ahead": round(trial.years_ahead, 1),
            "Bridges": len(trial.own.found),
            "Own rates": round(trial.own.score, 3),
            "Shipped rates": round(trial.shipped.score, 3),
            "No change": round(trial.no_change.score, 3),
            ("Poor, forecast", "%"): round(trial.own.poor_pct[0], 1),
            ("Poor, found", "%"): round(trial.own.poor_pct[1], 1),
        }
        for component, trial in trials
    )
    note = (
        "Rates learnt from the earlier years alone forecast each bridge's last rating, as maintained. The score is the "
        "ranked probability score, in ratings, grades or bands of 5 index points. Lower is better."
    )
    return tabulate("hindcast", "Hindcast on your later years", rows, note)


def _stays_table(one: Study) -> Table:
    assert one.fit is not None
    chain, shipped = one.fit.chain, one.shipped.without_rises().mean_stays
    untouched, intervals = chain.without_rises().mean_stays, one.fit.stay_intervals(0.9, rises=False)
    seen = np.flatnonzero(one.fit.pairs[:-1])
    rows = (
        {
            "Rating": LABELS[one.component.scale][state],
            "Pairs": int(one.fit.pairs[state]),
            "If untouched": _years(untouched[state]),
            "90% interval": _interval(intervals[state][0], intervals[state][1], one.fit.pairs[state]),
            "Shipped": _years(shipped[state]),
            "As maintained": _years(chain.mean_stays[state]),
        }
        for state in (range(seen.min(), seen.max() + 1) if seen.size else ())
    )
    note = "Mean years until the rating drops. As maintained, a stay also ends when a repair raises the rating."
    return tabulate(one.component.key, f"{one.component.name.capitalize()}: years in each rating", rows, note)


def _interval(low: float, high: float, pairs: float) -> str:
    if pairs < FEWEST_FOR_AN_INTERVAL:
        return "too few pairs"
    return f"{low:.1f} to {high:.1f}" if high < 1000 else f"{low:.1f} or more"


def _years(value: float) -> float | None:
    return round(float(value), 1) if math.isfinite(value) else None


def calibration_chart(hindcasts: Iterable[tuple[str, Hindcast]]) -> Iterator[Curve]:
    """One chart, or none where too few bridges were tested."""
    if points := [series for name, one in hindcasts if (series := one.calibration(name.capitalize()))]:
        yield Curve(
            key="calibration",
            title="Calibration of the hindcast",
            x_label="Forecast chance of a rating or worse",
            x_unit="%",
            y_label="Found",
            y_unit="%",
            series=(*points, Series(label="Perfect", x=(0, 100), y=(0, 100))),
            note="Points below the line were forecast too gloomily, and points above it too hopefully.",
        )
