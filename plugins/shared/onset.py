"""From the probability of corrosion onset at any age to β(t), a limit age and a rated finding."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from plugins import Curve, Series, beta_chart, rate_life
from plugins.shared.timeline import Timeline
from plugins.shared.wording import MOST_SERIES, chart_points, percent
from reliability.curves import limit_age
from reliability.normal import beta_from_pf, pf_from_beta
from reliability.variables import Floats

# Beyond this the integration has too few points to tell one β from another.
MAX_BETA = 5.0
FIRST_AGE = 0.01

_JUST_BEFORE = 1e-6

Probability = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Onset:
    """β against age. It never rises, and `limit_age` is where it meets the target."""

    ages: Floats
    betas: Floats
    beta: float
    target_beta: float
    limit_age: float | None

    @property
    def pf(self) -> float:
        return pf_from_beta(self.beta)


def trace_onset(probability: Probability, timeline: Timeline, target_beta: float) -> Onset:
    """`probability` must not fall with age. It may jump at the inspection, where readings come in."""

    def beta(ages: Floats) -> Floats:
        pf = np.clip(probability(np.maximum(ages, FIRST_AGE)), 0, 1)
        return np.clip(beta_from_pf(pf), -MAX_BETA, MAX_BETA)

    ages = timeline.sparse_ages
    betas = np.minimum.accumulate(beta(ages))
    limit = limit_age(ages, betas, target_beta)
    if limit:
        after = int(np.argmax(betas <= target_beta))
        between = np.append(np.linspace(ages[after - 1], ages[after], 9)[1:-1], ages[after] - _JUST_BEFORE)
        limit = limit_age(
            [ages[after - 1], *between, ages[after]],
            [betas[after - 1], *beta(between), betas[after]],
            target_beta,
        )
    if limit and 0 < timeline.inspection_age - limit <= 2 * _JUST_BEFORE:
        limit = timeline.inspection_age
    return Onset(ages, betas, float(betas[np.searchsorted(ages, timeline.age)]), target_beta, limit)


def onset_headline(onset: Onset, timeline: Timeline) -> dict[str, Any]:
    """The headline's fields, but for the verdict."""
    headline = timeline.headline(onset.beta, onset.target_beta, onset.limit_age) | {"limit_state": "durability"}
    if onset.limit_age == timeline.inspection_age:
        year = timeline.year(timeline.inspection_age)
        headline["limit_note"] = f"The readings at the bars show it was reached in or before {year}."
    return headline


def onset_verdict(subject: str, event: str, onset: Onset, timeline: Timeline, interval: str = "") -> str:
    """`event` follows "the chance that"; `interval` follows the limit's year."""
    accepted = percent(pf_from_beta(onset.target_beta))
    start = f"{subject}: the chance that {event} at a given spot is {percent(onset.pf)}"
    start += f" in {timeline.year_assessed}"
    if onset.limit_age is None:
        return f"{start}, and should stay under the accepted {accepted} beyond {timeline.last_year}{interval}."
    when = f"about {timeline.year(onset.limit_age)}{interval}"
    rating = rate_life(timeline.age, onset.limit_age, timeline.parameters)
    if rating == "urgent":
        since = f"since {when}" if onset.limit_age else "from the start"
        return (
            f"{start}, above the accepted {accepted} {since}; check the bars for corrosion and plan "
            "protection or repair (this concerns durability, not strength)."
        )
    advice = "; plan protection before then" if rating == "attention" else ""
    return f"{start}, and reaches the accepted {accepted} in {when}{advice}."


def onset_chart(onsets: Sequence[tuple[str, Onset]], timeline: Timeline) -> Curve:
    """β(t) of the first few, which should be the worst."""
    title, note = "Reliability against the start of corrosion", f"β is shown no further than ±{MAX_BETA:g}."
    lines = (Series(label=name, x=chart_points(one.ages), y=chart_points(one.betas)) for name, one in onsets)
    return beta_chart(title, islice(lines, MOST_SERIES), onsets[0][1].target_beta, timeline.present_marker, note=note)
