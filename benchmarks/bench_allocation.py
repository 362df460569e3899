"""`reliability.allocate` on seeded stocks: 30 options and doing nothing for each bridge, and ten yearly budgets."""

import time
from collections.abc import Iterator

from benchmarks.harness import Measurement
from reliability import allocate
from testbed.knapsacks import stock, year_by_year


def measure() -> Iterator[Measurement]:
    for bridges, kinds, seconds in ((10_000, None, 20), (10_000, 6, 20), (200, None, 5)):
        problem = stock(bridges, kinds=kinds)
        name = f"{bridges:,} bridges" + (f" of {kinds} kinds" if kinds else "")
        start, cpu = time.perf_counter(), time.process_time()
        found = allocate(*problem)
        note = f"{time.process_time() - cpu:.1f} s of CPU"
        yield Measurement(name, time.perf_counter() - start, "s", at_most=seconds, note=note)
        note = f"benefit over cost, year by year: {100 * (1 - year_by_year(*problem) / found.bound):.1f}%"
        yield Measurement(f"{name}, short of the bound", 100 * found.gap, "%", at_most=1, note=note)
