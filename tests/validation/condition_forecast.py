"""condition-forecast on two owners' later years. Every fit here starts from neutral rates, never the shipped ones."""

import numpy as np

from bridges.reports.charts import curve_svg
from plugins.condition import COMPONENTS
from plugins.condition_forecast import ConditionForecast
from plugins.condition_forecast.fitting import fit
from plugins.condition_forecast.hindcast import Hindcast
from plugins.condition_forecast.learning import calibration_chart
from plugins.condition_forecast.pairs import Pairs, Ratings, gather
from plugins.condition_forecast.shipped import shipped_rates
from reliability import MarkovChain
from testbed import conditions
from testbed.condition_rates import from_scratch, neutral
from testbed.files import OUTSIDE, ROOT

TITLE = "condition-forecast"
PLOT = "condition-calibration.svg"
SPAN, INDEX = COMPONENTS[:3], COMPONENTS[-1]
FIRST = 2000


def by_year(ratings, bridges, last):
    """`[bridge, year]` is the state, or -1."""
    states, kept = np.full((bridges, last + 1 - FIRST), -1), ratings.year <= last
    states[ratings.bridge[kept], ratings.year[kept] - FIRST] = ratings.state[kept]
    return states


def pairs_of(states, lags, chosen=None):
    rows = []
    for lag in lags:
        before, after = states[:, :-lag], states[:, lag:]
        kept = (before >= 0) & (after >= 0) & (True if chosen is None else chosen[:, :-lag])
        rows.append(np.array([before[kept], after[kept], np.full(kept.sum(), lag)]))
    before, after, years = np.hstack(rows)
    return Pairs(before, after, years.astype(float))


def idea(states, start, end, lags=(1,), skips=False, groups=None):
    """Learnt up to `start` and forecast for `end`. Each of the `groups[bridge, year]` has rates of its own."""
    earlier, groups = states[:, : start + 1 - FIRST], np.zeros_like(states) if groups is None else groups.astype(int)
    before, after = states[:, start - FIRST], states[:, end - FIRST]
    whole = fit(pairs_of(earlier, lags), neutral("rating"), 1, skips=skips).chain
    chances = whole.transition(end - start)[before]
    for group in np.unique(groups) if groups.any() else ():
        own = pairs_of(earlier, lags, groups[:, : earlier.shape[1]] == group)
        among = groups[:, start - FIRST] == group
        chances[among] = fit(own, whole).chain.transition(end - start)[before[among]]
    tested = (before >= 0) & (after >= 0)
    return Hindcast("rating", chances[tested], after[tested]).score


def ideas(states, others):
    """The groups use nothing that was unknown in their year."""
    changed = np.zeros_like(states, dtype=bool)
    changed[:, 1:] = states[:, 1:] != states[:, :-1]
    changed[:, 2:] |= states[:, 1:-1] != states[:, :-2]
    return {
        "Drops of any size": {"skips": True},
        "Drops of one step (the method)": {},
        "And pairs up to three years apart": {"lags": (1, 2, 3)},
        "And own rates if it changed in the last two years": {"groups": changed},
        "And own rates if another component is worse": {"groups": np.max(others, axis=0) > states},
    }


def ideas_table(stock, bridges):
    states = [by_year(stock[one], bridges, 2016) for one in SPAN]
    scores = {}
    for start, end in ((2003, 2006), (2006, 2016)):
        for place, own in enumerate(states):
            for name, options in ideas(own, states[:place] + states[place + 1 :]).items():
                scores.setdefault(name, []).append(idea(own, start, end, **options))
    lines = ["| Idea | 2003 to 2006: deck | Super. | Sub. | 2006 to 2016: deck | Super. | Sub. |", "|---" * 7 + "|"]
    return "\n".join(
        lines + [f"| {name} | {' | '.join(f'{one:.3f}' for one in row)} |" for name, row in scores.items()]
    )


def only(ratings, kept):
    return Ratings(*(column[kept] for column in vars(ratings).values()))


def row(component, ratings, cut, later):
    chain = from_scratch(component.scale, ratings.neighbours(cut))
    own, untouched, same = (Hindcast.of(component.scale, later, one) for one in (chain, chain.without_rises(), None))
    poor, found = own.poor_pct
    cells = f"{len(later):,} | {own.score:.3f} | {untouched.score:.3f} | {same.score:.3f} | {poor:.1f}% | {found:.1f}%"
    return f"| {component.name.capitalize()} | {cells} |", own


def few_bridges():
    shipped = np.array(shipped_rates(SPAN[0]))
    ratios = []
    for seed in range(40):
        rates = ConditionForecast().learn(conditions.seeded(MarkovChain(2 * shipped), 20, 3, seed)).parameters
        ratios.append((np.diag(rates["deck_rates"] or shipped, 1) / np.diag(shipped, 1)).max())
    return np.median(ratios), max(ratios)


def section():
    if not all((OUTSIDE / name).exists() for name in (conditions.MASSACHUSETTS, conditions.ONTARIO)):
        return None
    histories = conditions.massachusetts(OUTSIDE)
    stock, index = gather(histories), gather(conditions.ontario(OUTSIDE))[INDEX]
    rows = [
        row(one, stock[one], 2006, only(stock[one], np.isin(stock[one].year, (2006, 2016))).across(2006))
        for one in SPAN
    ]
    rows.append(row(INDEX, index, 2006, index.across(2006)))
    (chart,) = calibration_chart((one.name, own) for one, (_, own) in zip((*SPAN, INDEX), rows, strict=True))
    (ROOT / "docs" / PLOT).write_text(curve_svg(chart), encoding="utf-8")
    table, (usual, most) = "\n".join(line for line, _ in rows), few_bridges()
    return f"""
Rates are learnt from the years up to 2006, starting from neutral rates, as the shipped ones have seen the later years.
Massachusetts bridges are then forecast from 2006 for 2016. Ontario's index is forecast from each bridge's last one up
to 2006 for its last of all, on average {index.across(2006).years.mean():.1f} years later.

The score is the ranked probability score, in ratings or in bands of 5 index points; lower is better. Ratings 0 to 3 are
one class. The targets for decks are a score of at most 0.44, and a share of poor decks within 3 points. Both owners had
fewer poor bridges than their earlier years foretold.

| Component | Bridges | As maintained | If untouched | No change | Forecast as poor | Found poor |
|---|---|---|---|---|---|---|
{table}

"If untouched" is shown only to say how much the owners' repairs matter: these bridges were maintained. The plot groups
all the forecasts of "this rating or worse" by their chance. Points below the line were forecast too gloomily.

![Forecast chances against how often they came true]({PLOT})

These ideas were compared on the earlier years, learnt to 2003 and scored on 2006. The later scores are given for the
record, and played no part in the choice. The last three ideas gained too little on the earlier years to be
worth more rates for an owner to learn. All pairs count here, also those across a rebuild.

{ideas_table(stock, len(histories))}

With few bridges the fit stays near the shipped rates. In 40 seeded stocks of 20 bridges, each seen three times and
truly changing twice as fast, the rate of dropping that moved most rose by a
median of {usual - 1:.0%}, and by at most {most - 1:.0%}.
"""
