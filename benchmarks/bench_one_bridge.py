"""What ten times the inspections, members or cores of one bridge costs the application, on SQLite in one process.

Time is processor time, and memory is the peak that Python and numpy allocate. An inspection has 20 cores, and a
member has one. "Assess" is everything from the file to the advice. A large bridge is planned by a
worker, whose time is counted.
"""

import gc
import io
import itertools
import time
import tracemalloc
from collections.abc import Callable, Iterable
from pathlib import Path
from unittest import mock

from benchmarks import city_stock, stock
from benchmarks.harness import Measurement
from bridges.exchange.reading import limits

SIZES = {
    "inspections": ({"inspections": 20}, {"inspections": 200}),
    "members": ({"members": 100, "cores": 100}, {"members": 1000, "cores": 1000}),
    "cores": ({"cores": 100}, {"cores": 1000}),
}
MOST_GROWTH = 15

_numbers = itertools.count(1)


def measure() -> Iterable[Measurement]:
    with stock.installation(bridges=1) as home:
        from django.test import override_settings

        # Reading a file reserves room for the largest allowed, which would hide all other memory.
        with override_settings(METHOD_SANDBOX=False), mock.patch.object(limits, "MAX_FILE_MB", 1):
            _costs(home, {}, _seconds)
            for what, sizes in SIZES.items():
                title = f"{sizes[0][what]:,} to {sizes[1][what]:,} {what}"
                for meter in (_seconds, _megabytes):
                    small, large = (_costs(home, size, meter) for size in sizes)
                    for name, (before, unit) in small.items():
                        after = large[name][0]
                        note = f"{before:.3g} to {after:.3g} {unit}"
                        yield Measurement(f"{title}: {name}", after / before, "×", at_most=MOST_GROWTH, note=note)
        yield _failures()


def _failures() -> Measurement:
    from bridges.assessments.models import Assessment

    failed = list(Assessment.objects.exclude(state="done").values_list("method", flat=True))
    return Measurement("Runs that gave no result", len(failed), "", at_most=0, note=", ".join(sorted(set(failed))))


def _costs(
    home: Path, size: dict[str, int], meter: Callable[[Callable[[], object]], float]
) -> dict[str, tuple[float, str]]:
    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client
    from django.urls import reverse

    from bridges.assessments import planner, worker
    from bridges.assessments.models import Assessment
    from bridges.inventory.models import Bridge, Inspection

    def assess() -> None:
        call_command("import", str(path), stdout=io.StringIO(), stderr=io.StringIO())
        planner.refresh([Bridge.objects.latest("pk").pk], quick_runs=True)
        while queued := list(Assessment.objects.filter(state="queued").order_by("pk").values_list("pk", flat=True)):
            worker.work(queued[:150])

    def change_the_owner() -> None:
        bridge.save()
        planner.refresh([bridge.pk])

    def open_the_page() -> None:
        if client.get(reverse("admin:inventory_inspection_change", args=[inspection.pk])).status_code != 200:
            raise RuntimeError("The inspection's page did not open.")

    path, empty = city_stock.write(home / "bridge.csv", 1, **size, first=next(_numbers)), _stored_megabytes()
    if meter is _megabytes:
        return {"assess, memory": (meter(assess), "MB")}
    costs = {"assess": (meter(assess), "s"), "stored": (_stored_megabytes() - empty, "MB")}
    bridge = Bridge.objects.latest("pk")
    bridge.owner = "Harbour board"
    inspection, client = Inspection.objects.filter(bridge=bridge).latest("date"), Client()
    client.force_login(User.objects.get(username="admin"))
    return costs | {
        "change its owner": (meter(change_the_owner), "s"),
        "an inspection's page": (meter(open_the_page), "s"),
    }


def _seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.process_time()
    work()
    return time.process_time() - start


def _megabytes(work: Callable[[], object]) -> float:
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _stored_megabytes() -> float:
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return float(cursor.fetchone()[0]) / 1e6
