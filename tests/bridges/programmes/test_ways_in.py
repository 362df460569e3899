"""Programmes through the pages and the API."""

import io

import openpyxl
import pytest
from django.test import Client
from django.urls import reverse
from pypdf import PdfReader

from bridges.inventory.models import Bridge, Work
from bridges.programmes import jobs
from bridges.programmes.models import Programme
from bridges.workspace.views import programmes as views
from tests.support.admin_pages import Page, Visitor
from tests.support.api import Api, content
from tests.support.methods import installed_methods
from tests.support.programmes import METHODS, ODD_NAME, make_stock, solved, this_year
from tests.support.records import make_user

ROOT = "/admin/programmes/"


@pytest.fixture
def stock(db):
    with installed_methods(*METHODS):
        make_stock()
        yield


def send(visitor, address, **fields):
    return visitor.post(address, Page(visitor.get(address)).fields | fields)


def newest():
    jobs.work(Programme.objects.latest("pk").pk)
    return Programme.objects.latest("pk")


def test_an_engineer_asks_decides_compares_and_approves(stock):
    engineer = Visitor("Engineer")
    asked = send(engineer, f"{ROOT}new/?owner=Town", budgets="1,000,000; 0; 900000", years=3, carry_forward="on")
    assert "Waiting for a worker" in Page(engineer.get(asked["Location"])).text
    first = newest()
    assert (first.terms.budgets, first.terms.carry_forward, len(first.bridge_ids)) == ((1e6, 0, 9e5), True, 2)
    shown = Page(engineer.get(asked["Location"]))
    assert ODD_NAME in shown.text and "predictions of a model" in shown.text and "Life-365" in shown.text
    assert [engineer.get(one)["Content-Type"] for one in shown.images if "charts" in one] == ["image/svg+xml"] * 4

    line = f"{ROOT}{first.pk}/lines/{first.lines.get(bridge_code='P2').pk}/"
    assert "Choose the year" in Page(send(engineer, line, kind="move")).text
    send(engineer, line, kind="forbid", treatment="")
    second = newest()
    assert "Forbid any work on P2" in Page(engineer.get(f"{ROOT}{second.pk}/?list=forbidden")).text
    assert "works differ (1)" in Page(engineer.get(f"{ROOT}{first.pk}/compare/?with={second.pk}")).text
    send(engineer, f"{ROOT}{second.pk}/lines/{second.lines.get(bridge_code='P2').pk}/", year=this_year() + 2)
    third = newest()
    assert [one.kind for one in third.terms.decisions] == ["commit"]
    assert third.lines.get(bridge_code="P2").year == this_year() + 2

    for _ in range(2):
        engineer.post(f"{ROOT}{third.pk}/approve/")
    assert Work.objects.count() == 2
    engineer.post(f"{ROOT}{third.pk}/decisions/0/undo/")
    assert newest().terms == first.terms
    assert "Version 3 is approved" in Page(engineer.get(ROOT)).text


@pytest.mark.parametrize(
    ("query", "fields", "said"),
    [
        ("", {"budgets": "1; 2"}, "2 amounts for 10 years"),
        ("", {"budgets": "500 000", "years": 2}, "without spaces"),
        ("", {"budgets": "-1"}, "greater than or equal to 0"),
        ("", {"budgets": ";"}, "required"),
        ("", {"budgets": "1", "first_year": 2001}, "2001, has passed"),
        ("?owner=Nobody", {"budgets": "1"}, "No bridge is chosen"),
    ],
)
def test_the_form_says_what_is_wrong(db, query, fields, said):
    Bridge.objects.create(name="A")
    assert said in Page(send(Visitor("Engineer"), f"{ROOT}new/{query}", **fields)).text
    assert not Programme.objects.exists()


def test_a_viewer_reads_the_shortfall_everywhere_and_changes_nothing(stock):
    programme, viewer = solved(0), Visitor("Viewer")
    address, lacking = f"{ROOT}{programme.pk}/", f"lack {programme.summary.shortfall:,.0f} USD"
    assert programme.summary.shortfall > 0
    front = " ".join(PdfReader(io.BytesIO(viewer.get(f"{address}report.pdf").content)).pages[0].extract_text().split())
    for text in (Page(viewer.get(address)).text, front):
        assert lacking in text and "Restrict meanwhile: Unsafe" in text and "predictions of a model" in text
    workbook = openpyxl.load_workbook(io.BytesIO(content(viewer.get(f"{address}report.xlsx"))))
    names = {cell.value: cell.data_type for cell in workbook["unfunded"]["B"]}
    assert names == dict.fromkeys(("bridge", "Unsafe", ODD_NAME, "Poor"), "s")
    line = f"{address}lines/{programme.lines.first().pk}/"
    for refused in (f"{ROOT}new/", f"{address}again/", f"{address}approve/", line, f"{address}decisions/0/undo/"):
        assert viewer.post(refused).status_code == 403

    viewer.user.groups.clear()
    parts = {"pk": programme.pk, "line_id": 1, "place": 0, "key": "poor", "kind": "pdf"}
    for route in views.urlpatterns:
        refused = reverse(route.name, kwargs={name: parts[name] for name in route.pattern.converters})
        assert (viewer.get(refused).status_code, Client().get(refused).status_code) == (403, 302)


def test_the_api_makes_versions_and_approves_one(stock):
    api = Api(make_user("Engineer"))
    for body, place in [
        ({}, "terms.budgets"),
        ({"terms": {"budgets": [1, -1]}}, "terms.budgets.1"),
        ({"terms": {"budgets": ["1"]}}, "terms.budgets.0"),
        (
            {"terms": {"budgets": [1], "decisions": [{"kind": "forbid", "bridge_code": "P3"}]}},
            "terms.decisions.0.bridge_code",
        ),
        ({"terms": {"budgets": [1], "currency": "EUR"}}, "terms.currency"),
        ({"terms": {"budgets": [1]}, "filters": {"ownr": "Town"}}, "filters"),
        ({"terms": {"budgets": [1]}, "filters": {"rating": "bad"}}, "filters"),
    ]:
        assert list(api.post("programmes/", body, 400)["errors"]) == [place]
    first = api.post("programmes/", {"terms": {"budgets": [1e6, 1e6]}, "filters": {"owner": "Town"}}, 202)
    assert (first["state"], first["outcome"]) == ("queued", None)
    api.get(f"{first['url']}report.pdf", 409)
    decisions = [{"kind": "forbid", "bridge_code": "P1"}]
    second = api.post("programmes/", {"follows": first["id"], "terms": {"decisions": decisions}}, 202)
    newest()
    shown = api.post(f"{second['url']}approve/", status=200)
    assert (shown["version"], shown["in_force"], shown["stale"]) == (2, True, [])
    [work], [planned] = shown["outcome"]["works"], api.rows("works/")
    assert (work["bridge_code"], work["cost"]) == ("P2", planned["cost"])
    api.post(f"{second['url']}approve/", status=409)
    assert api.ids("programmes/?in_force=true") == [second["id"]]
    assert [len(one["assessments"]) for one in api.get(f"{second['url']}results/")] == [2, 2]
