"""A programme of 10 years on SQLite, from stored results to a stored programme, in a worker's process of its own.

Each bridge has 20 cores, and each inspection has ratings. The budget is 1% of the stock's replacement price a year.
SPANLIFE_BENCH_BRIDGES sets another size than 10,000.
"""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from typing import Any

from benchmarks.harness import Measurement, median_ms
from benchmarks.stock import installation

BRIDGES = int(os.environ.get("SPANLIFE_BENCH_BRIDGES", 10_000))
FEW = 200
BUDGET_SHARE = 0.01
PAGE_MS = 300
# The worker has loaded its libraries by the time a message arrives.
WORKER = """
import sys, time, django
django.setup()
from bridges.programmes import jobs, solving
start, cpu = time.perf_counter(), time.process_time()
jobs.work(int(sys.argv[1]))
print(time.perf_counter() - start, time.process_time() - cpu)
"""


def measure() -> Iterable[Measurement]:
    with installation(BRIDGES, rated=True):
        from bridges.inventory.models import Bridge

        ids = list(Bridge.objects.order_by("pk").values_list("pk", flat=True))
        for chosen, most_seconds in ((ids[:FEW], 5), (ids, 60)):
            programme, seconds, cpu = _solved(chosen)
            note = f"{programme.summary.path('programme').works:,} works; {cpu:.1f} s of CPU"
            yield Measurement(f"{len(chosen):,} bridges", seconds, "s", at_most=most_seconds, note=note)
        yield Measurement("Gap to the bound", 100 * programme.summary.gap, "%", at_most=1)
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        yield Measurement("The worker's peak memory", peak, "MB", at_most=1000)
        yield from _afterwards(programme)


def _solved(ids: list[int]) -> tuple[Any, float, float]:
    from django.db.models import Sum
    from django.utils import timezone

    from bridges.inventory.catalogue import DEFAULT_OF
    from bridges.inventory.models import Bridge
    from bridges.programmes import jobs
    from bridges.programmes.models import Programme
    from bridges.programmes.terms import Terms

    area = Bridge.objects.filter(pk__lte=ids[-1]).aggregate(all=Sum("deck_area_m2"))["all"]
    budget = round(BUDGET_SHARE * area * DEFAULT_OF["replacement"].unit_price)
    terms = Terms(first_year=timezone.localdate().year, budgets=(budget,) * 10)
    pk = jobs.submit("Benchmark", terms, {}, ids, None, queue=False).pk
    seconds, cpu = map(float, subprocess.check_output([sys.executable, "-c", WORKER, str(pk)]).split()[-2:])
    programme = Programme.objects.get(pk=pk)
    if programme.summary is None:
        raise RuntimeError(programme.message)
    return programme, seconds, cpu


def _afterwards(programme: Any) -> Iterator[Measurement]:
    from django.contrib.auth.models import User
    from django.test import Client

    client, address = Client(), f"/admin/programmes/{programme.pk}/"
    client.force_login(User.objects.get())

    def fetch(path: str = "", post: bool = False) -> None:
        if (status := (client.post if post else client.get)(address + path).status_code) != (302 if post else 200):
            raise RuntimeError(f"{address}{path} answered {status}.")

    def once(name: str, path: str, post: bool = False) -> Measurement:
        start = time.perf_counter()
        fetch(path, post)
        return Measurement(name, time.perf_counter() - start, "s")

    client.get("/admin/programmes/")
    yield once("Its page, checking every bridge for changes", "")
    yield Measurement("Its page, afterwards", median_ms(fetch, repeats=5), "ms", at_most=PAGE_MS)
    yield once("Its PDF", "report.pdf")
    yield once("Its workbook", "report.xlsx")
    yield once("Approving it", "approve/", post=True)
