"""Which concrete bridges to core first. The points are assumed: they order a list, and rate nothing. No Django."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from plugins import ratings_in

MOST_POINTS = {"condition": 40, "age": 25, "exposure": 20, "traffic": 15}
FULL_AGE_YEARS = 80
FULL_TRAFFIC = 100_000
_UNKNOWN_SHARE = 0.5
# Margins, in points above 5 on the scale of 0 to 9: a rating of 8 scores nothing, and one of 3 in full.
_SOUND, _POOR = 3.0, -2.0
_EXPOSURES = {
    "splash": (1.0, "in the splash zone"),
    "de-icing salt": (0.8, "exposed to de-icing salt"),
    "marine air": (0.7, "in marine air"),
    "submerged": (0.4, "submerged"),
    "inland": (0.2, "inland"),
}
_CONCRETE = re.compile(r"concrete|beton|béton|コンクリート|混凝土|(?<![a-z])(?:rc|pc|psc)(?![a-z])", re.IGNORECASE)

Values = Mapping[str, Any]
_Factor = tuple[float | None, str]


@dataclass(frozen=True)
class Candidate:
    """`points` are by factor, as in MOST_POINTS."""

    bridge: Values
    points: Mapping[str, float]
    reason: str

    @property
    def score(self) -> float:
        return round(sum(self.points.values()), 1)


def is_concrete(bridge: Values) -> bool | None:
    """None where neither the structure type nor the material says."""
    kind, material = bridge.get("structure_type") or "", bridge.get("material") or ""
    if kind not in ("", "other"):
        return kind.startswith("rc ") or kind == "prestressed"
    return bool(_CONCRETE.search(material)) if kind or material else None


def core_first(uncored: Iterable[Values], year: int) -> list[Candidate]:
    """The concrete ones among these bridges, the most pressing first. Each may also state `year_replaced`."""
    found = [_candidate(one, year) for one in uncored if is_concrete(one)]
    return sorted(found, key=lambda one: (-sum(one.points.values()), one.bridge["name"], one.bridge["code"]))


def _candidate(bridge: Values, year: int) -> Candidate:
    exposure: _Factor = _EXPOSURES.get(bridge.get("exposure") or "") or (None, "")
    found = _condition(bridge), _age(bridge, year), exposure, _traffic(bridge)
    factors = dict(zip(MOST_POINTS, found, strict=True))
    points = {
        name: MOST_POINTS[name] * (_UNKNOWN_SHARE if share is None else max(0.0, min(1.0, share)))
        for name, (share, _) in factors.items()
    }
    known = ", ".join(words for share, words in found if share is not None)
    unknown = ", ".join(name for name, (share, _) in factors.items() if share is None)
    sentences = (known and f"{known[0].upper()}{known[1:]}.", unknown and f"Not recorded: {unknown}.")
    return Candidate(bridge, points, " ".join(filter(None, sentences)))


def _condition(bridge: Values) -> _Factor:
    worst = min(ratings_in(bridge), key=lambda one: one.margin, default=None)
    if worst is None:
        return None, ""
    verb = " rated" if worst.component.scale == "rating" else ""
    return (_SOUND - worst.margin) / (_SOUND - _POOR), f"{worst.component.name}{verb} {worst.text}"


def _age(bridge: Values, year: int) -> _Factor:
    new_in = bridge.get("year_replaced") or bridge.get("year_built")
    if new_in is None:
        return None, ""
    age = max(0, year - new_in)
    return age / FULL_AGE_YEARS, f"{age} year{'' if age == 1 else 's'} old"


def _traffic(bridge: Values) -> _Factor:
    vehicles = bridge.get("daily_traffic")
    if vehicles is None:
        return None, ""
    return math.log(max(1, vehicles), FULL_TRAFFIC), f"{vehicles:,} vehicle{'' if vehicles == 1 else 's'} a day"
