"""The warnings of carbonation-forecast."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np
from scipy.special import stdtrit

from plugins import Caution, Snapshot, old_data_warnings
from plugins.carbonation_forecast.forecast import Forecast
from plugins.carbonation_forecast.groups import as_arrays
from plugins.carbonation_forecast.members import Outlier, falls
from plugins.carbonation_forecast.posterior import root_rate
from plugins.cautions import FEW_CORES, Warn, assumed_input, few_cores, not_assessed, too_few
from plugins.shared import lasting, works
from plugins.shared.cautions import assumed_scatter_warnings, carbonated_to_steel, chloride_warnings, steel_warnings
from plugins.shared.member_front import DEPTH
from plugins.shared.untreated import RESOLUTION_MM

FEW_PLACES_IN_KIND = 3
# A root rate's scatter above this is a spread of several-fold in depth within one kind of member.
ERRATIC_SCATTER = 1.5


def cautions(
    recorded: Snapshot, snapshot: Snapshot, forecast: Forecast, outliers: Sequence[Outlier]
) -> Iterator[Caution]:
    """`snapshot` is the `recorded` one as it would be without works."""
    coverless = [group.subject for group in forecast.unrated]
    yield from not_assessed.about(coverless, "Not rated, for want of a cover: $names.")
    newest = [one for one in lasting.newest(snapshot, DEPTH).values() if one.age]
    yield from _through_the_cover(works.in_service(recorded))
    yield from _works(snapshot)
    yield from _falls(snapshot)
    yield from Warn("stands-out").about(
        [f"{one.front.depths.member} ({one.rate:.1f} against {one.usual_rate:.1f} mm/√yr)" for one in outliers],
        "Carbonation is far faster than in other members of the kind: $names. Look for poor concrete or cracks there.",
    )
    yield from _open_rating(forecast)
    yield from _few_cores(forecast)
    yield from _drift(forecast)
    yield from _erratic(forecast)
    yield from assumed_scatter_warnings([(one.group.subject, one.model.cover) for one in forecast.rated])
    if forecast.setting.remainder_cube_mpa and forecast.setting.front.humidity_pct.origin == "assumed":
        yield assumed_input("The remainder depends strongly on the humidity, which is assumed. Record the site's own.")
    if any(snapshot.age_in(one.year) == 0 and one.readings("carbonation_depth_mm") for one in snapshot.inspections):
        message = "Depths from the year built give no rate, and are left out."
        yield Caution(code="readings-left-out", message=message)
    yield from chloride_warnings(snapshot.bridge)
    yield from old_data_warnings(snapshot, min(one.date.year for one in newest))


def _falls(snapshot: Snapshot) -> list[Caution]:
    cases = [
        f"{member or 'cores without a member'} (from {fmean(one.before.values):.0f} mm in {one.before.date.year} "
        f"to {fmean(one.after.values):.0f} mm in {one.after.date.year})"
        for member, one in falls(snapshot).items()
    ]
    message = (
        "Carbonation depths fell: $names. Was the concrete repaired? The earlier depths are left out, and the new "
        "ones are dated from the year built, which is too hopeful for newer concrete."
    )
    return Warn("depths-fell").about(cases, message, "; ")


def _works(snapshot: Snapshot) -> list[Caution]:
    unread = [
        member or "cores without a member"
        for member, one in lasting.newest(snapshot, DEPTH).items()
        if works.works_since(snapshot, member, one.date, ["renewal", "replacement"])
    ]
    return assumed_input.about(unread, "New concrete is taken to carbonate as the old did, until it is cored: $names.")


def _through_the_cover(snapshot: Snapshot) -> list[Caution]:
    """Depths in concrete that has since been renewed are for the forecast to weigh."""
    newest = [
        one
        for member, one in lasting.newest(snapshot, DEPTH).items()
        if one.age
        and not any(
            work.year <= snapshot.year and work.share_pct == 100
            for work in works.works_since(snapshot, member, one.date, ["renewal"])
        )
    ]
    found = dict.fromkeys(
        core.label + (f" ({core.member})" if core.member else "")
        for core in carbonated_to_steel(lasting.cores_of(newest), snapshot)
    )
    return steel_warnings(list(found), "the forecast")


def _open_rating(forecast: Forecast) -> Iterator[Caution]:
    governing, age = forecast.rated[0], forecast.timeline.age
    if governing.limit.low <= age < governing.limit.high:
        other = "may not be reached yet" if governing.finding.rating == "urgent" else "may already be passed"
        message = f"{governing.group.subject}: the cores leave the rating open, and the limit {other}."
        yield Caution(code="uncertain-rating", message=message)


def _few_cores(forecast: Forecast) -> Iterator[Caution]:
    places = sum(len(group.places) for group in forecast.groups)
    if places < FEW_CORES:
        yield few_cores(f"Only {places} different places were tested, so the forecast is wide and leans on its prior.")
    else:
        thin = too_few({one.group.subject: len(one.group.places) for one in forecast.rated}, FEW_PLACES_IN_KIND)
        message = f"With fewer than {FEW_PLACES_IN_KIND} places tested, these lean on the rest of the bridge: $names."
        yield from few_cores.about(thin, message)
    message = "No two members of one kind were tested, so the forecast does not speak for members other than $names."
    yield from Warn("tested-members-only").about([group.member for group in forecast.groups if group.member], message)


def _drift(forecast: Forecast) -> Iterator[Caution]:
    """A t test at 1% of the latest readings against the earlier ones, each taken from its kind's average."""
    if len({one.age for group in forecast.groups for one in group.readings}) < 2:
        return
    readings = as_arrays(forecast.groups)
    latest = readings.age == readings.age.max()
    if min(latest.sum(), (~latest).sum()) < 3:
        return
    kind = readings.kind_of_place[readings.place]
    value = root_rate(np.array([one.depth_mm for group in forecast.groups for one in group.readings]), readings.age)
    residual = value - (np.bincount(kind, value) / np.bincount(kind))[kind]
    new, old = residual[latest], residual[~latest]
    # The floor stands for rounding, and keeps equal depths from giving an error of 0.
    error = math.sqrt(new.var(ddof=1) / new.size + old.var(ddof=1) / old.size + 0.01**2)
    change = float(new.mean() - old.mean())
    if abs(change) > stdtrit(min(new.size, old.size) - 1, 0.995) * error:
        how = "deeper, so the forecast may be too hopeful" if change > 0 else "shallower, as after a repair"
        message = f"The latest depths do not follow the earlier ones by √age. They are {how}."
        yield Caution(code="not-square-root", message=message)


def _erratic(forecast: Forecast) -> Iterator[Caution]:
    depths = [reading.depth_mm for group in forecast.groups for reading in group.readings]
    if max(depths) < RESOLUTION_MM:
        message = "No core shows any carbonation, so the upper limits come from the prior."
        yield Caution(code="no-carbonation", message=message)
    elif forecast.prediction.median_scatter > ERRATIC_SCATTER:
        message = (
            f"Depths run from {min(depths):g} to {max(depths):g} mm with no pattern by kind of member. "
            "Look for cracks, voids or coatings at the cores: the forecast takes them as typical."
        )
        yield Caution(code="erratic-depths", message=message)
