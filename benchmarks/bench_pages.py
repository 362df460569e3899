"""The admin's pages on SQLite with 10,000 bridges of 20 cores each: the median time to answer, in one process."""

import datetime
from collections.abc import Iterable

from benchmarks.harness import Measurement, median_ms
from benchmarks.stock import installation

BRIDGES = 10_000
TARGET_MS = 300


def pages() -> dict[str, str]:
    from bridges.assessments.models import CurrentResult

    one = CurrentResult.objects.filter(latest=True).latest("pk")
    return {
        "Home": "/admin/",
        "Home, one method": f"/admin/?method={one.method}",
        "Home, searched": "/admin/?q=bridge+07",
        "Home, old data only": "/admin/?flag=old-data",
        "Home, last page": f"/admin/?page={BRIDGES}",
        "Home, by condition": "/admin/?sort=condition",
        "Home, due this year": f"/admin/?year={datetime.date.today().year}&sort=year",
        "Map's data, by action": "/admin/map/bridges.json",
        "Map's data, one method": f"/admin/map/bridges.json?method={one.method}",
        "Map's data, by planned year": "/admin/map/bridges.json?by=planned",
        "List of bridges": "/admin/inventory/bridge/",
        "List of inspections": "/admin/inventory/inspection/",
        "List of members": "/admin/inventory/member/",
        "List of cores": "/admin/inventory/coretest/",
        "List of results": "/admin/assessments/assessment/",
        "List of results, filtered": "/admin/assessments/assessment/?rating__exact=urgent&standing=counting",
        "Bridge": f"/admin/bridges/{one.bridge_id}/",
        "Inspection, with its form": f"/admin/inventory/inspection/{one.inspection_id}/change/",
        "Result": f"/admin/assessments/assessment/{one.result_id}/change/",
    }


def measure() -> Iterable[Measurement]:
    with installation(BRIDGES):
        from django.contrib.auth.models import User
        from django.test import Client

        client = Client(headers={"Accept-Encoding": "gzip"})
        client.force_login(User.objects.get())
        for name, address in pages().items():

            def fetch(address: str = address) -> None:
                if (status := client.get(address).status_code) != 200:
                    raise RuntimeError(f"{address} answered {status}.")

            yield Measurement(name, median_ms(fetch, repeats=9), "ms", at_most=TARGET_MS)
