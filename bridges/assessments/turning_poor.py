"""The year by which a bridge with forecast ratings is likely to be poor. No Django."""

from collections.abc import Iterable
from functools import lru_cache

from plugins.condition import COMPONENTS, LIKELY
from plugins.prospect import Prospect, RatingProspect

YEARS_AHEAD = 100


def poor_year(prospects: Iterable[Prospect]) -> int | None:
    """That of the first component to turn poor, if untouched. None if no year is foreseen."""
    return min(filter(None, (_poor_year(one) for one in prospects if isinstance(one, RatingProspect))), default=None)


@lru_cache(maxsize=4096)
def _poor_year(rating: RatingProspect) -> int | None:
    # Imported here because they bring in scipy, which every command would otherwise wait for.
    import numpy as np

    from plugins.outlook import STATES, Outlook, rates_of

    component = next((one for one in COMPONENTS if one.key == rating.component), None)
    if component is None or rating.year is None or len(rating.needs) != len(STATES[component.scale]):
        return None
    chances = np.array(rating.chances)
    outlook = Outlook(component, rating.year, chances, chances, rates_of(component.scale, rating.moves), rating.needs)
    likely = outlook.chances(YEARS_AHEAD) @ outlook.poor >= LIKELY
    return rating.year + int(likely.argmax()) if likely.any() else None
