"""β against age by FORM or by second moments, and how to draw and describe it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import JsonValue

from plugins.result import Series
from plugins.shared.importance import form_holds
from plugins.shared.memo import per_instance
from plugins.shared.timeline import Timeline
from reliability import BetaCurve
from reliability.variables import Floats

CHART_BETA_RANGE = 8.0
_MOST_POINTS = 60


@dataclass(frozen=True)
class Life:
    """β at each age, infinite where it is too far out for a figure. `curve` is None for second moments."""

    ages: Floats
    beta: Floats
    limit_age: Callable[[float], float | None]
    curve: BetaCurve | None

    def beta_at(self, age: float) -> float | None:
        beta = float(self.beta[self.ages.searchsorted(age)])
        return beta if math.isfinite(beta) else None


def lowest_so_far(margin: Floats, sd: Floats) -> Floats:
    """The second-moment β at each age, never rising. Without scatter the outcome is certain."""
    certain = np.where(margin > 0, np.inf, -np.inf)
    return np.minimum.accumulate(np.divide(margin, sd, out=certain, where=sd > 1e-12))


def age_cell(age: float | None, timeline: Timeline) -> float | str:
    return f"over {timeline.ages[-1]:.0f}" if age is None else round(age, 1)


def line(label: str, timeline: Timeline, values: Floats, shown_within: float = math.inf) -> Series:
    """At most about 60 points, the present among them, with a gap wherever a value is out of range."""
    kept, ages = _charted(timeline)
    shown = values[kept]
    in_range = np.abs(shown) < shown_within
    points: list[float | None] = [*_to_three_decimals(np.where(in_range, shown, 0))]
    for place in (~in_range).nonzero()[0].tolist():
        points[place] = None
    return Series(label=label, x=ages, y=tuple(points))


def _to_three_decimals(values: Floats) -> list[float]:
    """As `round`, which is slow, and needed only to break a tie."""
    nearest = values.round(3)
    if np.count_nonzero(np.abs(values - nearest) > 0.000499999):
        return [round(value, 3) for value in values.tolist()]
    return list(nearest.tolist())


@per_instance
def _charted(timeline: Timeline) -> tuple[np.ndarray, tuple[float, ...]]:
    ages = timeline.ages
    kept = (ages <= 1) | (ages == timeline.age)
    kept[:: math.ceil(ages.size / _MOST_POINTS)] = kept[-1] = True
    return kept, tuple(ages[kept].tolist())


def check_details(curve: BetaCurve | None, ages: Sequence[float]) -> dict[str, JsonValue]:
    """How β was found, with both analyses' figures at `ages`, the first of which is the present."""
    if curve is None:
        return {"beta_source": "second-moment"}
    # FORM's importances describe its own design point, which means little where sampling overrules it.
    trusted = form_holds(curve, ages[0])
    return {
        "beta_source": curve.source,
        "checks": [dict(vars(check)) for check in curve.checks if check.age in ages],
        "importance": {name: share for name, share in curve.importance.items() if trusted and share},
    }


def sampling_sentence(curve: BetaCurve, age: float) -> str:
    """Where FORM and sampling differ most, at the present age for choice."""
    failed = [check for check in curve.checks if not check.agrees]
    compared = [
        (check.age == age, abs(check.form_beta - check.sampled_beta), check)
        for check in failed
        if check.form_beta is not None and check.sampled_beta is not None
    ]
    if not compared:
        return f"FORM gives no β that sampling confirms at age {failed[0].age:g}"
    check = max(compared, key=lambda entry: entry[:2])[-1]
    return f"at age {check.age:g} FORM gives β = {check.form_beta:z.2f} and sampling {check.sampled_beta:z.2f}"
