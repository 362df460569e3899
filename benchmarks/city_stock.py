"""A seeded stock of bridges as a CSV file, which release 1.0.0 reads too."""

import csv
import datetime
import random
from collections.abc import Iterator
from pathlib import Path

MEMBERS = ("deck", "girder", "girder", "pier", "abutment")
COLUMNS = (
    *("bridge_code", "bridge", "owner", "year_built", "structure_type", "exposure", "temperature_c"),
    *("relative_humidity_pct", "inspection_date", "member", "member_kind", "core", "cover_mm"),
    *("carbonation_depth_mm", "strength_mpa"),
)


def write(
    path: Path, bridges: int, cores: int = 20, inspections: int = 1, members: int = len(MEMBERS), first: int = 0
) -> Path:
    """Each bridge was last inspected 1 to 12 years ago. Its other visits are spread over the 20 years before."""
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(COLUMNS)
        for number in range(first, first + bridges):
            rows.writerows(_rows(number, cores, inspections, members))
    return path


def _rows(number: int, cores: int, inspections: int, members: int) -> Iterator[tuple[object, ...]]:
    draw, this_year = random.Random(number), datetime.date.today().year
    built, rate = this_year - draw.randint(35, 80), draw.uniform(1.0, 5.0)
    site = ("rc girder", "inland", draw.randint(8, 24), draw.randint(60, 85))
    last = datetime.date(this_year - draw.randint(1, 12), draw.randint(4, 10), draw.randint(1, 28))
    for before in reversed(range(inspections)):
        day = last - datetime.timedelta(days=before * 7300 // inspections)
        for place in range(cores):
            member = place % members
            yield (
                *(f"B{number:05}", f"Bridge {number}", "City roads", built, *site, day),
                *(f"M{member + 1}", MEMBERS[member % len(MEMBERS)], place + 1),
                round(draw.gauss(40, 5), 1),
                round(rate * (day.year - built) ** 0.5 * draw.lognormvariate(0, 0.3), 1),
                round(draw.gauss(30, 4), 1),
            )
