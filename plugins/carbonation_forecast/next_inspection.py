"""When to take cores next, where, and how many."""

import math
from dataclasses import dataclass

from plugins import Action
from plugins.carbonation_forecast.forecast import Forecast, RatedGroup, year_span

SHORTEST_GAP_YEARS = 2
FEWEST_CORES, ROUTINE_CORES, MOST_CORES = 3, 6, 20
# 1.25 times the information already held narrows an interval by a third.
WORTHWHILE_GAIN = 1.25


@dataclass(frozen=True)
class NextInspection:
    rated: RatedGroup
    cores: int
    action: Action


def plan_next_inspection(forecast: Forecast, longest_gap_years: int) -> NextInspection:
    """Cores fall due when the limit could first be reached. The year assessed has no part in it."""
    timeline, last = forecast.timeline, forecast.last_reading_age

    def due_age(rated: RatedGroup) -> int:
        return min(max(math.floor(rated.limit.low), last + SHORTEST_GAP_YEARS), last + longest_gap_years)

    rated = min(forecast.rated, key=due_age)
    cores = min(max(math.ceil(WORTHWHILE_GAIN * rated.model.equivalent_cores), FEWEST_CORES), MOST_CORES)
    far_off = rated.limit.low > last + longest_gap_years
    if far_off:
        cores = ROUTINE_CORES
    year, subject = min(timeline.year(due_age(rated)), 9999), rated.group.subject
    take = f"{subject}: by {year}, measure carbonation depth and cover on about {cores} cores at new places"
    if rated.limit.high <= last:
        cores = 0
        message = (
            f"{subject}: by {year}, expose some bars or survey half-cell potentials. "
            "The limit is clearly passed, and more carbonation depths would not change that."
        )
    elif far_off:
        message = f"{take}, to keep the forecast current."
    else:
        now, then = (year_span(limit, timeline) for limit in (rated.limit, rated.limit_with(cores, timeline)))
        message = f"{take}. That should narrow the limit's interval (now {now}) to one like {then}."
    return NextInspection(rated, cores, Action(kind="inspection", due_year=year, message=message))
