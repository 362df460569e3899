"""Filters, orders and pages."""

import datetime

import pytest
from django.db import connection
from rest_framework import serializers

from bridges.api.assessments.filters import AssessmentFilters
from bridges.api.assessments.views import AssessmentViewSet
from bridges.api.urls import router
from bridges.api.views import ReadViewSet
from bridges.assessments.models import Assessment, Plan
from bridges.inventory.models import (
    Attachment,
    Bridge,
    ChlorideReading,
    ExternalIndex,
    Inspection,
    Work,
    WorkAttachment,
)
from tests.support.programmes import ask
from tests.support.records import drain, make_inspection

LISTS = {prefix: view.filterset_class for prefix, view, _ in router.registry if issubclass(view, ReadViewSet)}


@pytest.fixture
def stock(db):
    """Carbonation has passed the cover of Bad, and has hardly begun on Good."""
    make_inspection("Bad", depths=(28, 31, 35, 40), date=datetime.date(2000, 1, 1))
    make_inspection("Good", depths=(1, 2, 2.5, 3), date=datetime.date(2010, 6, 1), exposure="inland")
    Bridge.objects.create(name="Unseen", owner="Parks")
    drain()
    for inspection in Inspection.objects.all():
        ChlorideReading.objects.create(core=inspection.cores.first(), depth_mm=5, content=1, unit="kg_m3")
        ExternalIndex.objects.create(inspection=inspection, mode="shear", beta=3)
        Attachment.objects.create(inspection=inspection, file="attachments/none")
        work = Work.objects.create(bridge=inspection.bridge, treatment="sealer", date=inspection.date, stage="planned")
        WorkAttachment.objects.create(work=work, file="attachments/none")
        Plan.objects.create(bridge=inspection.bridge, method="unbiased-jc")
        ask()
    drain()


def test_filters_keep_the_rows_they_name(api, stock):
    good = Bridge.objects.get(name="Good").pk
    for query, names in {
        "rating=urgent": ["Bad"],
        "rating=ok,urgent&ordering=-beta": ["Good", "Bad"],
        "beta_max=0": ["Bad"],
        "beta_min=0": ["Good"],
        f"bridge={good},{2**63 - 1}": ["Good"],
        "bridge_code=Bad": ["Bad"],
        "date_from=2010-06-01": ["Good"],
        "date_to=2010-05-31": ["Bad"],
        "state=failed": [],
        "changed_since=2000-01-01&method=unbiased-jc": ["Bad", "Good"],
        "changed_since=2999-01-01T00:00:00+08:00": [],
    }.items():
        assert [row["bridge_name"] for row in api.rows(f"assessments/?latest=true&{query}")] == names, query
    for query, names in {
        "ordering=-need": ["Unseen", "Good", "Bad"],
        "ordering=-year_built,name": ["Bad", "Good", "Unseen"],
        "ordering=year_built,-name": ["Good", "Bad", "Unseen"],
        "rating=unknown": ["Unseen"],
        "exposure=unknown": ["Bad", "Unseen"],
        "search=OO": ["Good"],
        "search=%25": [],
        "owner=Parks": ["Unseen"],
        "draft=false": ["Unseen"],
        "year_built_max=1951": ["Bad", "Good"],
    }.items():
        assert [row["name"] for row in api.rows(f"bridges/?{query}")] == names, query


def test_a_parameter_that_cannot_be_honoured_is_refused_by_name(api):
    for query in (
        *("ratng=ok", "format=csv", "rating=fine", "rating=", "rating=ok,", "rating=ok&rating=urgent", "current=yes"),
        *("beta_min=nan", "beta_min=1e999", "beta_min=low", "bridge=x", "bridge=" + "9" * 30, "bridge_code=%00"),
        *("method=unbiased", "method=%00", "date_from=01/02/2020", "changed_since=yesterday", "ordering=verdict"),
        *("changed_since=0001-01-01T00:00:00%2B14:00", "page=0", "page=last", "page_size=1001", "page_size=²"),
    ):
        assert list(api.get(f"assessments/?{query}", 400)["errors"]) == [query.split("=")[0]], query
    for path in ("bridges/1/", "methods/", "", "exports/results.csv", "reports/stock.pdf"):
        assert "page" in api.get(f"{path}?page=1", 400)["errors"]
    assert "dry_run" in api.post("bridges/?dry_run=true", {"name": "A"}, 400)["errors"]
    assert "the last is 1" in api.get("bridges/?page=2", 404)["detail"]


@pytest.mark.parametrize("route", sorted(LISTS.keys() - {"imports"}))
def test_every_list_sorts_by_each_key_in_a_fixed_number_of_queries(api, stock, route, django_assert_num_queries):
    # The token, the user's and the groups' permissions, the count, the page's ids, its rows; and for cores, profiles.
    with django_assert_num_queries(7 if route == "core-tests" else 6):
        everything = api.ids(f"{route}/")
    assert len(everything) > 1
    assert api.ids(f"{route}/?changed_since=2001-01-01") == everything
    for key in LISTS[route].base_filters["ordering"].paths:
        assert sorted(api.ids(f"{route}/?ordering=-{key}")) == everything


def test_details_take_a_fixed_number_of_queries(api, inspection, django_assert_num_queries):
    run = Assessment.objects.get().pk
    for path, count in ((f"inspections/{inspection.pk}/", 9), (f"assessments/{run}/", 4)):
        with django_assert_num_queries(count):
            api.get(path)


class IdSerializer(serializers.Serializer):
    id = serializers.IntegerField()


def test_500_results_with_one_timestamp_page_without_loss_in_every_order(api, inspection, monkeypatch):
    row = Assessment.objects.values().get()
    copies = [
        row
        | {"id": None, "version": n + 2, "fingerprint": str(n), "result_json": "{}", "snapshot_json": "{}"}
        | ({"beta": None, "pf": None, "limit_year": None} if n % 3 else {"beta": n % 2, "limit_year": 2030})
        for n in range(499)
    ]
    Assessment.objects.bulk_create(Assessment(**copy) for copy in copies)
    assert Assessment.objects.values("finished_at").order_by().distinct().count() == 1
    # PostgreSQL is the one that shuffles equal rows from page to page.
    size = 25 if connection.vendor == "postgresql" else 250
    whole = {row["id"]: row for row in api.rows("assessments/?page_size=1000")}
    # The 400 pages need only their ids, and writing the other fields would take most of the time.
    monkeypatch.setattr(AssessmentViewSet, "get_serializer_class", lambda view: IdSerializer)
    monkeypatch.setattr(AssessmentViewSet, "queryset", Assessment.objects.all())
    for key in AssessmentFilters.base_filters["ordering"].paths:
        for sign in ("", "-"):
            ids = api.ids(f"assessments/?page_size={size}&ordering={sign}{key}")
            assert len(ids) == len(set(ids)) == 500
            values = [whole[pk][key] for pk in ids]
            known = sorted((value for value in values if value is not None), reverse=sign == "-")
            assert values == known + [None] * (500 - len(known))
