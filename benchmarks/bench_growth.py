"""What ten times the members, cores or inspections of one bridge costs each method, from the snapshot to the result.

Time is processor time, and memory is the peak that Python and numpy allocate. The members come with two cores each.
"""

import gc
import time
import tracemalloc
from collections.abc import Iterable

from benchmarks.generated import surveyed
from benchmarks.harness import Measurement
from plugins import Method, Snapshot
from plugins.registry import installed
from testbed.samples import assess

AT_MOST = 15
# Members, cores at each visit, and visits.
SIZES = {
    "members, 10 to 100": ((10, 10, 2), (100, 100, 2)),
    "cores, 50 to 500": ((4, 25, 2), (4, 250, 2)),
    "inspections, 20 to 200": ((4, 4, 20), (4, 4, 200)),
}


def _seconds(method: Method, bridge: Snapshot) -> float:
    gc.collect()
    start = time.process_time()
    assess(method, bridge)
    return time.process_time() - start


def _peak_bytes(method: Method, bridge: Snapshot) -> int:
    tracemalloc.start()
    try:
        assess(method, bridge)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def measure() -> Iterable[Measurement]:
    methods = installed().methods
    # As in a worker's child process, the collector leaves the libraries alone.
    gc.freeze()
    for slug, method in methods.items():
        assess(method, surveyed(2, 4, 2))
        for name, sizes in SIZES.items():
            # Each run has a bridge of its own, so that none finds its answers kept.
            small, large = (min(_seconds(method, surveyed(*size, seed)) for seed in (1, 2)) for size in sizes)
            note = f"{small * 1000:,.0f} to {large * 1000:,.0f} ms"
            yield Measurement(f"{slug}, {name}: time", large / small, "times", AT_MOST, note=note)
            small, large = (_peak_bytes(method, surveyed(*size, 3)) for size in sizes)
            note = f"{small / 1e6:.2f} to {large / 1e6:.2f} MB"
            yield Measurement(f"{slug}, {name}: memory", large / small, "times", AT_MOST, note=note)
