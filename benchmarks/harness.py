"""What a benchmark reports, and how it times things."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass

from plugins.shared.memo import forget


@dataclass(frozen=True)
class Measurement:
    """One figure. With `at_most` or `at_least` it is held against that target."""

    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    note: str = ""

    @property
    def met(self) -> bool:
        return (self.at_most is None or self.value <= self.at_most) and (
            self.at_least is None or self.value >= self.at_least
        )

    @property
    def target(self) -> str:
        if self.at_most is not None:
            return f"≤ {self.at_most:g}"
        return "" if self.at_least is None else f"≥ {self.at_least:g}"


def timings_ms(work: Callable[[], object], repeats: int = 20) -> list[float]:
    """Wall-clock times after one warm-up call. None finds what an earlier one kept of its bridge."""
    work()
    times = []
    for _ in range(repeats):
        forget()
        start = time.perf_counter()
        work()
        times.append((time.perf_counter() - start) * 1000)
    return times


def median_ms(work: Callable[[], object], repeats: int = 20) -> float:
    return statistics.median(timings_ms(work, repeats))


def p95_ms(work: Callable[[], object], repeats: int = 40) -> float:
    return statistics.quantiles(timings_ms(work, repeats), n=20, method="inclusive")[-1]
