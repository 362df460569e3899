"""carbonation-forecast on synthetic bridges that were coated or renewed between two inspections."""

import math
from datetime import date

import numpy as np

from plugins import Bridge, Core, Inspection, Member, Snapshot, Work
from plugins.carbonation_forecast import CarbonationForecast
from testbed.samples import assess

TITLE = "Works in carbonation-forecast"

BRIDGES, MEMBERS, CORES, BUILT = 400, 6, 2, 1970
WORTH_MM, LIFE_YEARS = 125, 15


def coated(rate, done, age):
    under = min(age - done, LIFE_YEARS)
    depth = math.sqrt((rate * math.sqrt(done) + WORTH_MM) ** 2 + rate**2 * under) - WORTH_MM
    return math.sqrt(depth**2 + rate**2 * (age - done - under))


def renewed(to_mm):
    def depth(rate, done, age):
        old, new = rate * math.sqrt(done), rate * math.sqrt(age - done)
        return math.sqrt(old**2 + new**2 - to_mm**2) if min(old, new) > to_mm else new

    return depth


CASES = {
    "None": (lambda rate, _, age: rate * math.sqrt(age), None),
    "Coating": (coated, {"effect": "coating", "equivalent_cover_mm": WORTH_MM, "life_years": LIFE_YEARS}),
    "Renewal to 60 mm": (renewed(60), {"effect": "renewal", "renewed_depth_mm": 60}),
    "Renewal to 10 mm": (renewed(10), {"effect": "renewal", "renewed_depth_mm": 10}),
}


def _factors(rng, cov, size):
    variance = math.log1p(cov**2)
    return rng.lognormal(-variance / 2, math.sqrt(variance), size)


def synthetic(rng, depth_after, figures):
    """A bridge and its true mean rate."""
    rate, first = rng.uniform(1.5, 5), int(rng.integers(15, 36))
    done = first + int(rng.integers(1, 6))
    second = done + int(rng.integers(5, 21))
    members, visits = rate * _factors(rng, 0.2, MEMBERS), []
    for age in (first, second):
        cores = []
        for member, spots in enumerate(members[:, None] * _factors(rng, 0.25, (MEMBERS, CORES))):
            for spot in spots:
                depth = spot * math.sqrt(age) if age == first else depth_after(spot, done, age)
                label = f"{age}-{len(cores)}"
                cores.append(Core(label=label, member=f"G{member}", carbonation_depth_mm=round(2 * depth) / 2))
        visits.append(Inspection(date=date(BUILT + age, 6, 1), cores=tuple(cores)))
    return rate, Snapshot(
        bridge=Bridge(year_built=BUILT),
        members=tuple(Member(code=f"G{one}", kind="girder", design_cover_mm=40) for one in range(MEMBERS)),
        inspection=visits[1],
        earlier=(visits[0],),
        year=BUILT + second,
        works=(Work(date=date(BUILT + done, 6, 1), **figures),) if figures else (),
    )


def held(rate, snapshot):
    low, high = assess(CarbonationForecast(), snapshot).details["rate_interval_mm_sqrt_yr"]
    return low <= rate <= high


def section():
    rows = []
    for name, case in CASES.items():
        rng = np.random.default_rng(16)
        bridges = [synthetic(rng, *case) for _ in range(BRIDGES)]
        recorded = np.mean([held(*one) for one in bridges])
        unrecorded = np.mean([held(rate, one.model_copy(update={"works": ()})) for rate, one in bridges[:100]])
        rows.append(f"| {name} | {recorded:.1%} | {f'{unrecorded:.0%}' if case[1] else ''} |")
    table = "\n".join(rows)
    return f"""How often the 90% interval of the mean rate holds the truth, on {BRIDGES} seeded bridges a row. The aim
is 86% to 94%, and the standard error is 1.5 points. The last column is for the first 100 of them.

A bridge has {MEMBERS} girders, with {CORES} cores from each at both inspections, read to 0.5 mm. Rates are lognormal,
and vary by 20% between girders and 25% within one. The work comes 1 to 5 years after the first inspection, and 5 to 20
before the second. The depths follow the [models](repair-models.md) with the recorded figures, so this tests the
inference, and not whether real coatings and repairs behave so.

| Work | Work recorded | Work not recorded |
|---|---|---|
{table}
"""
