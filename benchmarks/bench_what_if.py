"""Five repairs beside doing nothing, without the charts. The time grows with the members that have profiles."""

import datetime
import statistics
import time
from collections.abc import Iterable

from benchmarks.bench_forecasts import salted
from benchmarks.harness import Measurement
from bridges.assessments.unstored import Run
from bridges.inventory.catalogue import DEFAULT_OF
from bridges.programmes.what_if import Option, compare
from plugins import Snapshot
from plugins.registry import installed
from plugins.shared.memo import forget
from plugins.vocabulary import Effect
from testbed.samples import snapshot

TARGET_MS = 1000
YEAR = 2026
EFFECTS: tuple[Effect, ...] = ("coating", "sealer", "renewal", "extraction", "realkalisation")


def with_depths(bridge: Snapshot) -> Snapshot:
    cores = (one.model_copy(update={"carbonation_depth_mm": 8.0 + i}) for i, one in enumerate(bridge.inspection.cores))
    return bridge.model_copy(update={"inspection": bridge.inspection.model_copy(update={"cores": tuple(cores)})})


def cpu_ms(bridge: Snapshot) -> float:
    runs = [Run(method, "{}") for method in installed().methods.values()]
    options = [Option(DEFAULT_OF[effect], datetime.date(YEAR + 2 * i, 7, 1)) for i, effect in enumerate(EFFECTS)]
    forget()
    start = time.process_time()
    comparison = compare([bridge], runs, options, YEAR)
    took = (time.process_time() - start) * 1000
    assert not any(one.failures for one in comparison.outcomes)
    return took


def measure() -> Iterable[Measurement]:
    cases = {
        "20 carbonation depths": snapshot("Beei-men viaduct"),
        "20 chloride profiles on 4 members": salted(20, 4),
        "20 cores with both, on 4 members": with_depths(salted(20, 4)),
        "20 cores with both, on 20 members": with_depths(salted(20, 20)),
    }
    for name, bridge in cases.items():
        times = [cpu_ms(bridge) for _ in range(4)][1:]
        yield Measurement(f"Five options in five years, {name}", statistics.median(times), "ms of CPU", TARGET_MS)
