"""One component's forecast, from its newest rating and the works since."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plugins import Concern, Rated, Snapshot, after_works, condition_concerns
from plugins.condition import LIKELY, works_on
from plugins.condition_forecast.parameters import ConditionParameters
from plugins.outlook import STATES, Outlook, state_of

YEARS_SHOWN = 30


@dataclass(frozen=True)
class Forecast:
    """`rating` is as past works have raised it. The chances are `[years after the year assessed, state]`."""

    rating: Rated
    rated_in: int
    outlook: Outlook
    as_maintained: NDArray[np.float64]
    if_untouched: NDArray[np.float64]
    poor: NDArray[np.bool_]
    poor_year: int | None

    @property
    def chance_of_poor(self) -> float | None:
        """None where nothing is left to chance, as in the year of the rating."""
        chance = round(float(self.outlook.if_untouched @ self.poor), 10)
        return chance if 0 < chance < 1 else None


def forecast(rating: Rated, snapshot: Snapshot, parameters: ConditionParameters) -> Forecast:
    assert rating.date is not None
    component, rated_in = rating.component, rating.date.year
    values, year = STATES[component.scale], max(snapshot.year, rated_in)
    certain = np.zeros(len(values))
    certain[state_of(component.scale, rating.value)] = 1
    needs = tuple(parameters.need(component.scale, value) for value in values)
    then = Outlook(component, rated_in, certain, certain, parameters.rates(component), needs)

    works = list(works_on(component, rating.date, snapshot.works, snapshot.members))
    now, ahead = year - rated_in, max(YEARS_SHOWN, parameters.horizon_years)
    maintained, untouched = (then.chances(now + ahead, works, maintained=kept) for kept in (True, False))

    done = [one for one in works if one.year <= year]
    since = done[-1].year if done else rated_in
    standing = after_works(rating, [one for one in snapshot.works if one.year <= year], snapshot.members)
    poor = then.poor
    likely = untouched[since - rated_in : now + parameters.horizon_years + 1] @ poor >= LIKELY
    is_poor = parameters.need(component.scale, standing.value) in ("repair", "restrict")
    poor_year = since if is_poor else since + int(likely.argmax()) if likely.any() else None
    outlook = Outlook(component, year, maintained[now], untouched[now], then.rates, needs)
    return Forecast(standing, rated_in, outlook, maintained[now:], untouched[now:], poor, poor_year)


def concern_of(one: Forecast, parameters: ConditionParameters) -> Concern:
    """Only a rating that was seen can be urgent. Where it is likely to have become poor, someone should look."""
    (seen,) = condition_concerns([one.rating], parameters)
    if seen.need in ("repair", "restrict"):
        return seen
    year, poor_year, rated = one.outlook.year, one.poor_year, seen.reason.removesuffix(".")
    horizon = min(int(parameters.planning_horizon_years), len(one.if_untouched) - 1)
    # Among equal ratings, the one that is likelier to turn poor ranks first.
    changes: dict[str, object] = {
        "margin": round(one.rating.margin - one.if_untouched[horizon] @ one.poor / 2, 4).item()
    }
    if poor_year is None:
        changes["reason"] = f"{rated}, and is unlikely to be poor within {parameters.horizon_years} years."
    elif poor_year <= year:
        reason = f"{rated}, but was last seen in {one.rated_in} and is likely to be poor by now."
        changes |= {"need": "test", "reason": reason, "test": "a new condition inspection"}
    else:
        changes["reason"] = f"{rated}, and is likely to be poor by {poor_year} if untouched."
        if seen.need == "monitor":
            near = poor_year <= year + parameters.planning_horizon_years
            changes |= {"year": min(poor_year, 9999), "need": "protect" if near else "monitor"}
    return seen.model_copy(update=changes)
