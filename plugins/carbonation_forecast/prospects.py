"""What a programme needs of the forecast: one prospect for each kind of member."""

from collections.abc import Iterator

from plugins import OnsetProspect
from plugins.carbonation_forecast.forecast import Forecast
from plugins.shared.prospects import onset_prospect


def prospects(forecast: Forecast) -> Iterator[OnsetProspect]:
    for one in forecast.rated:
        members = (reading.core.member for reading in one.group.readings)
        depth = one.model.root_depth**2
        yield onset_prospect("carbonation", members, one.onset, one.model, forecast.timeline, cover_mm=depth)
