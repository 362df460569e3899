"""An invented town's bridges, as rows of the import format. No Django.

Nothing here is a measurement: the rates and sizes are chosen only to look like an ordinary stock.
"""

import datetime
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

OWNER = "Alderwick (invented town)"
SEED = 7
# In the open Atlantic, so that no real place is meant.
LATITUDE, LONGITUDE = 45.0, -30.0
KM_PER_DEGREE = 111.2
COMPONENTS = ("deck_condition", "superstructure_condition", "substructure_condition")
YEARS_BETWEEN_VISITS, VISITS = 3, 5
SLICES_MM = ((0, 10), (10, 20), (20, 30), (30, 45), (45, 65))
MEMBERS = (("Deck", "deck", 1.0), ("Pier 1", "pier", 0.2))
"""Each with its kind, and its surface as a share of the deck's."""

Row = dict[str, Any]


@dataclass(frozen=True)
class Route:
    """A line through the town, in km east and north of its centre, with bridges along it."""

    code: str
    noun: str
    exposure: str
    bridges: int
    length_m: float
    daily_traffic: int
    points: tuple[tuple[float, float], ...]

    def at(self, share: float) -> tuple[float, float]:
        leg, part = divmod(share * (len(self.points) - 1), 1)
        (x0, y0), (x1, y1) = self.points[int(leg) : int(leg) + 2]
        return x0 + part * (x1 - x0), y0 + part * (y1 - y0)


_RIVER = ((-10, 4.5), (-7, 2), (-4, 1.8), (-1, -0.3), (3, 0.4), (6, -2), (9, -3))
_RING = tuple((4.2 * math.cos(step * math.pi / 6), 2.6 * math.sin(step * math.pi / 6)) for step in range(13))
ROUTES = (
    Route("R", "bridge", "inland", 36, 32, 4000, _RIVER),
    Route("M", "overpass", "de-icing salt", 28, 28, 14000, _RING),
    Route("L", "railway bridge", "inland", 24, 20, 2500, ((-9.5, -4), (-4, -1.6), (1, 1.4), (7, 4.6))),
    Route("C", "causeway", "marine air", 18, 26, 3000, ((9.5, 4.5), (8.4, 1.5), (9.6, -1.6), (8, -5))),
    Route("B", "brook bridge", "inland", 22, 10, 600, ((-3, 5.2), (-1, 3.6), (-1.8, 1.6), (-1, -0.3), (-2, -5))),
    Route("F", "farm bridge", "inland", 20, 9, 150, ((-10, 0), (-7, -1), (-6, -4.6), (1, -4), (5, -4.8))),
)
PLACES = (
    "Abbey", "Ash", "Barley", "Beacon", "Birch", "Castle", "Chapel", "Cherry", "Church", "Clover", "Common", "Elm",
    "Fern", "Ferry", "Forge", "Hazel", "Heath", "Heron", "Holly", "Kiln", "Lark", "Lime", "Maple", "Market", "Meadow",
    "Mill", "Oak", "Orchard", "Otter", "Quarry", "Reed", "Rowan", "School", "Tanyard", "Willow", "Yew",
)  # fmt: skip
# The two bridges whose readings are among the sample files: their deck area and their place.
FROM_FILES = {"Salt road overpass (illustrative)": (420, 0.6, 2.9), "Foundry viaduct (illustrative)": (360, 1.2, -1.2)}


def position(east_km: float, north_km: float) -> Row:
    east = east_km / (KM_PER_DEGREE * math.cos(math.radians(LATITUDE)))
    return {"latitude": round(LATITUDE + north_km / KM_PER_DEGREE, 5), "longitude": round(LONGITUDE + east, 5)}


def lines() -> list[list[tuple[float, float]]]:
    """The river, roads and railway, for the map's background."""
    places = [[position(*point) for point in route.points] for route in ROUTES]
    return [[(one["latitude"], one["longitude"]) for one in line] for line in places]


def rows(year: int, seed: int = SEED) -> Iterator[Row]:
    """All is dated back from `year`, so that the town is the same age whenever it is made."""
    for name, (area, east, north) in FROM_FILES.items():
        yield {"bridge": name, "owner": OWNER, "deck_area_m2": area, "daily_traffic": 9000, **position(east, north)}
    for route in ROUTES:
        places = random.Random(f"{seed} {route.code}").sample(PLACES, route.bridges)
        for number, place in enumerate(places):
            code = f"INVENTED-{route.code}{number + 1:02}"
            known_by = {"bridge_code": code, "bridge": f"{place} {route.noun} (invented)"}
            bridge = _Bridge(random.Random(f"{seed} {code}"), route, number, year)
            yield from (known_by | row for row in bridge.rows())


class _Bridge:
    def __init__(self, chance: random.Random, route: Route, number: int, year: int) -> None:
        self.chance, self.route, self.number, self.year = chance, route, number, year
        self.built = year - round(chance.triangular(14, 85, 48))
        self.length = round(route.length_m * chance.lognormvariate(0, 0.3), 1)
        self.width = chance.choice((7.5, 9, 11) if route.daily_traffic > 1000 else (4.5, 6))
        overdue = number % 16 == 15
        self.last_visit = year - (YEARS_BETWEEN_VISITS + 1 if overdue else 1 + number % 2)
        self.month, self.day = chance.randint(4, 10), chance.randint(1, 28)

    def rows(self) -> Iterator[Row]:
        yield self._facts()
        # A few have never been inspected.
        if self.route.code == "F" and self.number % 4 == 0:
            return
        yield from self._ratings()
        if self.route.code in "RL" and self.number % 5 == 1:
            yield from self._carbonation()
        elif self.route.code in "MC" and self.number % 7 == 2:
            yield from self._chloride()

    def _date(self, year: int, months_later: int = 0) -> datetime.date:
        return datetime.date(year, self.month + months_later, self.day)

    def _facts(self) -> Row:
        chance, route = self.chance, self.route
        east, north = route.at((self.number + chance.uniform(0.2, 0.8)) / route.bridges)
        traffic = int(round(route.daily_traffic * chance.lognormvariate(0, 0.5), -1))
        return position(east + chance.gauss(0, 0.05), north + chance.gauss(0, 0.05)) | {
            "owner": OWNER,
            "year_built": self.built,
            "structure_type": "rc slab" if self.length < 14 else chance.choice(("rc girder", "prestressed")),
            "exposure": route.exposure,
            "importance": "important" if traffic > 15_000 else "general",
            "deck_length_m": self.length,
            "deck_width_m": self.width,
            "daily_traffic": traffic,
            "detour_km": chance.randint(2, 12),
            "inspection_interval_months": 12 * YEARS_BETWEEN_VISITS,
        }

    def _ratings(self) -> Iterator[Row]:
        """Each component wears at its own pace. Some bridges that became poor were rehabilitated."""
        chance = self.chance
        pace = (0.047 if self.route.exposure == "inland" else 0.056) * chance.lognormvariate(0, 0.3)
        paces = [pace * chance.lognormvariate(0, 0.15) for _ in COMPONENTS]
        gained = 0
        for left in reversed(range(VISITS)):
            year = self.last_visit - left * YEARS_BETWEEN_VISITS
            if year <= self.built:
                continue
            ratings = [max(2, min(9, round(8.8 - one * (year - self.built)))) + gained for one in paces]
            yield {
                "inspection_date": self._date(year),
                **dict(zip(COMPONENTS, (min(9, one) for one in ratings), strict=True)),
            }
            if left and not gained and min(ratings) <= 5 and chance.random() < 0.15:
                gained = 2
                yield self._work("Rehabilitation", year + 1, 1200 * self.length * self.width)

    def _work(self, treatment: str, year: int, cost: float) -> Row:
        paid = round(cost * self.chance.uniform(0.85, 1.2), -2)
        return {"treatment": treatment, "work_date": self._date(year, 1), "work_cost": paid, "work_currency": "USD"}

    def _members(self) -> Iterator[tuple[Row, float]]:
        for code, kind, share in MEMBERS:
            area = round(share * self.length * self.width)
            yield {"member": code, "member_kind": kind, "surface_area_m2": area}, area

    def _carbonation(self) -> Iterator[Row]:
        """Depths grow with the root of age. Every other such bridge was cored twice, and some were then treated."""
        chance = self.chance
        rate, cover = chance.uniform(1.8, 5.4), chance.uniform(32, 48)
        years = [self.last_visit - 9] * (self.number % 2) + [self.last_visit]
        for member, area in self._members():
            own_rate = rate * chance.lognormvariate(0, 0.15)
            for year in years:
                for core in range(1, 5):
                    yield member | {
                        "inspection_date": self._date(year),
                        "core": f"{member['member'][0]}{core}",
                        "cover_mm": round(chance.gauss(cover, 4)),
                        "carbonation_depth_mm": round(
                            own_rate * math.sqrt(year - self.built) * chance.lognormvariate(0, 0.15)
                        ),
                    }
            if self.number % 15 == 1:
                yield member | self._work("Protective coating", self.last_visit, 33 * area)
            elif self.number == 11:
                yield member | self._work("Concrete renewal", self.last_visit, 400 * area)

    def _chloride(self) -> Iterator[Row]:
        """Profiles follow Fick's second law. Some of the decks have been sealed."""
        chance = self.chance
        # 2√(Dt) as a share of the cover, such that some limits fall in the next ten years.
        salted, cover = chance.uniform(0.85, 0.95), chance.uniform(48, 62)
        for member, area in self._members():
            for core in range(1, 4):
                surface = chance.uniform(1.2, 2.0)
                reach = salted * cover * chance.lognormvariate(0, 0.1)
                readings = {"core": f"{member['member'][0]}{core}", "cover_mm": round(chance.gauss(cover, 4))}
                for top, bottom in SLICES_MM:
                    content = 0.03 + surface * math.erfc((top + bottom) / 2 / reach) * chance.lognormvariate(0, 0.04)
                    yield (
                        member
                        | readings
                        | {
                            "inspection_date": self._date(self.last_visit),
                            "profile_depth_from_mm": top,
                            "profile_depth_to_mm": bottom,
                            "chloride_content": round(content, 2),
                            "chloride_unit": "pct_cement",
                        }
                    )
            if member["member_kind"] == "deck" and self.number % 2:
                yield member | self._work("Penetrating sealer", self.last_visit, 7 * area)
