"""carbonation-forecast and chloride-life, from the snapshot to the whole result."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from benchmarks.harness import Measurement, median_ms
from plugins import Snapshot
from plugins.carbonation_forecast import CarbonationForecast
from plugins.chloride_life import ChlorideLife
from testbed.forecasts import bridge_of, carbonated, profiled, slice_contents
from testbed.samples import assess, snapshot

TARGET_MS = 100


def salted(cores: int, members: int) -> Snapshot:
    rng = np.random.default_rng(1)
    contents = [slice_contents(rng.uniform(5, 25), rng.uniform(1, 4), 25, 0.05) for _ in range(cores)]
    profiles = [
        profiled(content * rng.normal(1, 0.05, content.size), str(i), f"Pier {i % members}", cover_mm=50)
        for i, content in enumerate(contents)
    ]
    return bridge_of({25: profiles})


def measure() -> Iterable[Measurement]:
    kinds = ("deck", "girder", "pier")
    many = np.random.default_rng(1).normal(15, 10, 5000).clip(0)
    carbonation = {
        "20 cores, none of depth 0": (snapshot("Beei-men viaduct"), TARGET_MS),
        "20 cores, six of depth 0": (snapshot("Hwan-nan viaduct"), TARGET_MS),
        "20 cores, all of depth 0": (carbonated({20: [0] * 20}, kinds), TARGET_MS),
        "180 cores from 12 inspections": (snapshot("Chung-shan bridge pile"), None),
        "5,000 cores": (carbonated({20: many}, kinds), None),
    }
    chloride = {
        "20 cores on 4 members": (salted(20, 4), TARGET_MS),
        "20 cores on 20 members": (salted(20, 20), TARGET_MS),
        "1,000 cores on 50 members": (salted(1000, 50), None),
    }
    for method, cases in ((CarbonationForecast(), carbonation), (ChlorideLife(), chloride)):
        for name, (bridge, target) in cases.items():
            took = median_ms(partial(assess, method, bridge), 20 if target else 3)
            yield Measurement(f"{method.slug}, {name}", took, "ms", target)
