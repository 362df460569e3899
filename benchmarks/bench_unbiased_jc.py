"""`blue` with nothing cached, and the methods unbiased-jc and staged-life."""

import time
from collections.abc import Iterable

import numpy as np

from benchmarks.harness import Measurement, median_ms
from plugins import Core
from plugins.staged_life import StagedLife
from plugins.unbiased_jc import UnbiasedJC
from reliability import order_statistics
from testbed.samples import assess, snapshot


def cold_ms(n: int) -> float:
    order_statistics._weights.cache_clear()
    order_statistics._lower_value.cache_clear()
    start = time.perf_counter()
    order_statistics.blue(np.arange(n))
    return (time.perf_counter() - start) * 1000


def measure() -> Iterable[Measurement]:
    # The cost rises with n on each side of the switch to large-sample weights.
    times = {n: cold_ms(n) for n in (*range(2, order_statistics.EXACT_UP_TO + 2), *range(250, 5001, 250))}
    slowest = max(times, key=times.__getitem__)
    yield Measurement("blue, cold, slowest n to 5,000", times[slowest], "ms", 1000, note=f"n = {slowest}")

    small = snapshot("Beei-men viaduct")
    yield Measurement("unbiased-jc, 20 cores", median_ms(lambda: assess(UnbiasedJC(), small), 200), "ms", 2)
    readings = np.random.default_rng(1).normal((40, 20), 5, (5000, 2)).clip(0).tolist()
    cores = tuple(
        Core(label=str(number), cover_mm=cover, carbonation_depth_mm=depth)
        for number, (cover, depth) in enumerate(readings)
    )
    large = small.model_copy(update={"inspection": small.inspection.model_copy(update={"cores": cores})})
    yield Measurement("unbiased-jc, 5,000 cores", median_ms(lambda: assess(UnbiasedJC(), large), 5), "ms")

    wann_fwu = snapshot("Wann-fwu bridge")
    yield Measurement("staged-life, 21 cores", median_ms(lambda: assess(StagedLife(), wann_fwu)), "ms")
    yield Measurement("staged-life, 5,000 cores", median_ms(lambda: assess(StagedLife(), large), 3), "ms")
