"""A generated stock with 20 cores a bridge, through PostgreSQL, Redis and real workers, all on one machine.

Each run is timed from the commit of the change to the last stored result, so planning is included.
It needs redis-server and the PostgreSQL server of SPANLIFE_TEST_POSTGRES. SPANLIFE_BENCH_BRIDGES sets the size.
"""

import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, field

import psutil

from benchmarks.harness import Measurement
from testbed.cluster import Cluster, cluster
from testbed.services import wait_until

LARGE = int(os.environ.get("SPANLIFE_BENCH_BRIDGES", 10_000))
SMALL = LARGE // 10
QUICK, BOTH = ["unbiased-jc"], ["unbiased-jc", "carbonation-life"]
REQUEST_EVERY_SECONDS = 5


@dataclass
class Run:
    seconds: float = 0.0
    results: int = 0
    outside_methods_pct: float = 0.0
    early_memory_mb: float = 0.0
    final_memory_mb: float = 0.0
    waits: list[float] = field(default_factory=list)

    @property
    def rate(self) -> float:
        return self.results / self.seconds


def measure() -> Iterable[Measurement]:
    with cluster("benchmarks.throughput_actions", production=True) as site:
        for bridges in (SMALL, LARGE):
            site.do("grow_stock", bridges)
            for workers in (1, 2):
                run = _run(site, bridges, QUICK, workers)
                yield Measurement(
                    f"unbiased-jc, {bridges:,} bridges, {workers} worker{'s' * (workers > 1)}",
                    run.rate,
                    "results/s",
                    at_least=150 if (bridges, workers) == (LARGE, 2) else None,
                    note=f"{run.outside_methods_pct:.0f}% of the workers' time is outside the method",
                )
        run = _run(site, LARGE, BOTH, workers=2, with_requests=True)
        yield Measurement(
            f"unbiased-jc and carbonation-life, {LARGE:,} bridges, 2 workers",
            run.seconds,
            "s",
            at_most=300,
            note=f"{run.outside_methods_pct:.0f}% of the workers' time is outside the methods",
        )
        note = f"the slowest of {len(run.waits)}, from saving a core to its stored result"
        yield Measurement("One engineer's request during that run", max(run.waits), "s", at_most=5, note=note)
        yield Measurement(
            "Growth of a worker's memory in that run",
            run.final_memory_mb - run.early_memory_mb,
            "MB",
            at_most=10,
            note=f"from {run.early_memory_mb:.0f} MB with its child process, after a tenth of the stock",
        )
        yield Measurement(f"Sweep with nothing due, {LARGE:,} bridges", site.do("idle_sweep_seconds"), "s", at_most=2)


def _run(site: Cluster, bridges: int, slugs: list[str], workers: int, with_requests: bool = False) -> Run:
    pids = [worker.pid for worker in site.workers(workers)]
    _warm_up(site, slugs, pids)
    site.do("start_afresh", slugs)
    run, start = Run(), time.perf_counter()
    site.do("announce", bridges)
    while site.do("busy"):
        if not run.early_memory_mb and site.do("settled_bridges") >= bridges / 10:
            run.early_memory_mb = _memory_mb(pids)
        if with_requests and time.perf_counter() - start >= REQUEST_EVERY_SECONDS * len(run.waits):
            run.waits.append(site.do("single_request_seconds", slugs[0]))
        time.sleep(0.2)
    run.seconds = time.perf_counter() - start
    run.final_memory_mb, run.results = _memory_mb(pids), site.do("stored_results")
    if run.results < bridges * len(slugs):
        raise RuntimeError(f"Only {run.results} results were stored.")
    in_methods = bridges * sum(site.do("method_seconds", slug) for slug in slugs)
    run.outside_methods_pct = 100 * (1 - in_methods / (run.seconds * workers))
    return run


def _warm_up(site: Cluster, slugs: list[str], pids: list[int]) -> None:
    """Until every worker has started its child process, which it does on its first run."""
    while True:
        site.do("start_afresh", slugs)
        site.do("announce", 100)
        wait_until(lambda: not site.do("busy"), "the workers to warm up")
        if all(psutil.Process(pid).children() for pid in pids):
            return


def _memory_mb(pids: list[int]) -> float:
    families = [[psutil.Process(pid), *psutil.Process(pid).children()] for pid in pids]
    return max(sum(one.memory_info().rss for one in family) for family in families) / 2**20
