import datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bridges.assessments.models import Plan
from bridges.inventory.models import ChlorideReading, ExternalIndex, Work
from tests.support.admin_pages import Page, Visitor, address_of
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.records import drain, make_inspection

QUERIES = {
    "/admin/": 16,
    "/admin/?method=gauge&q=bridge&flag=draft": 17,
    "/admin/bridges/{bridge}/": 27,
    "/admin/inventory/inspection/{inspection}/change/": 27,
    "/admin/inventory/inspection/{inspection}/history/": 11,
    "/admin/assessments/assessment/{run}/change/": 8,
    "/admin/inventory/bridge/": 8,
    "/admin/inventory/member/": 6,
    "/admin/inventory/inspection/": 6,
    "/admin/inventory/coretest/": 6,
    "/admin/inventory/chloridereading/": 6,
    "/admin/inventory/externalindex/": 6,
    "/admin/inventory/work/": 6,
    "/admin/assessments/assessment/": 7,
    "/admin/assessments/plan/": 7,
}


@pytest.mark.parametrize("size", [1, 3])
def test_query_counts_do_not_grow_with_the_data_and_reads_open_no_transaction(size):
    engineer = Visitor("Engineer")
    for number in range(size):
        for year in range(size):
            inspection = make_inspection(f"Bridge {number}", range(size), datetime.date(2000 + year, 1, 1))
            ExternalIndex.objects.create(
                inspection=inspection, member=inspection.bridge.members.get(), mode="shear", beta=2
            )
            Work.objects.create(
                bridge=inspection.bridge,
                member=inspection.bridge.members.get(),
                treatment="sealer",
                date=inspection.date,
            )
            for core in inspection.cores.all():
                ChlorideReading.objects.create(core=core, depth_mm=5, content=1, unit="kg_m3")
        Plan.objects.create(bridge=inspection.bridge, method="gauge")
    drain()
    ids = {
        "bridge": inspection.bridge_id,
        "inspection": inspection.pk,
        "run": inspection.current_results.get().result_id,
    }
    engineer.open(address_of(inspection))  # Fills Django's cache of content types.
    counts = {}
    for address in QUERIES:
        with CaptureQueriesContext(connection) as queries:
            Page(engineer.get(address.format(**ids)))
        counts[address] = len(queries)
        assert all(query["sql"].startswith("SELECT") for query in queries), address
    assert counts == QUERIES
