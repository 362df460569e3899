import csv
import datetime
import io
import json

import pytest
from django.utils import timezone
from pypdf import PdfReader

from bridges.assessments import requests
from bridges.assessments.models import BridgeStatus, Plan
from bridges.inventory import approval
from bridges.inventory.models import Bridge, Work
from bridges.programmes.models import Programme
from bridges.programmes.terms import Terms
from bridges.reports.conditions import CLASSES
from bridges.reports.dashboard import Stock
from tests.support.admin_pages import Visitor
from tests.support.gauge import Gauge, only_the_gauge  # noqa: F401
from tests.support.methods import installed_methods
from tests.support.records import drain, make_inspection, make_user, plan_changes

TODAY = timezone.localdate()


@pytest.fixture
def viewer():
    return Visitor("Viewer")


def bridge(name, depth, date=TODAY, plan=None, **fields):
    inspection = make_inspection(name, (depth,), date, **fields)
    if plan:
        Plan.objects.create(bridge=inspection.bridge, method="gauge", parameters=plan)
    return inspection


def set_depth(inspection, depth):
    core = inspection.cores.get()
    core.carbonation_depth_mm = depth
    core.save()


def names(page):
    return [row.bridge.name for row in page.context["rows"]]


def flagged(flag, **filters):
    stock = Stock(flag=flag, **filters)
    found = [one.name for one in stock.bridges()]
    assert stock.counts()[flag] == len(found)
    return found


def test_an_empty_installation_says_what_to_do_first(viewer):
    assert "Your role can only read" in viewer.open("/admin/").text
    assert "/admin/import/" in Visitor("Inspector").open("/admin/").links


def test_the_stock_is_ranked_by_rating_then_safety_then_margin_with_the_unknown_last(viewer):
    Bridge.objects.create(name="A blank")
    bridge("B fine", 0)
    bridge("C worn", 29)
    bridge("D weak", 21, plan={"limit_state": "safety"})
    bridge("E watch", 15)
    bridge("F very worn", 40)
    drain()
    page = viewer.open("/admin/")
    assert names(page) == ["D weak", "F very worn", "C worn", "E watch", "B fine", "A blank"]
    assert [tile["count"] for tile in page.context["tiles"]] == [1, 2, 0, 1, 1, 1]
    assert f"C worn Repair The gap at Deck is 1 mm. Draft {TODAY.year} E watch" in page.text
    assert f"A blank Inspect Nothing rates it yet. {TODAY.year}" in page.text
    assert names(viewer.open("/admin/?action=repair&sort=name")) == ["C worn", "F very worn"]
    assert names(viewer.open("/admin/?rating=urgent")) == ["D weak", "F very worn", "C worn"]
    assert names(viewer.open("/admin/?rating=unknown")) == ["A blank"]


def test_a_method_filter_shows_that_methods_figures_and_the_overall_rating(viewer):
    with installed_methods(Gauge(), type("Other", (Gauge,), {"slug": "other", "title": "Other"})()):
        Plan.objects.create(method="other", parameters={"target": -3})
        bridge("Both", 25)
        Plan.objects.create(bridge=bridge("One", 0).bridge, method="other", enabled=False)
        drain()
        page = viewer.open("/admin/?method=other")
    assert names(page) == ["Both", "One"]
    assert "Other Deck ● OK Durability 0.50 target -3.00" in page.text
    assert "Over all methods: Urgent" in page.text
    assert "This method has no result for it" in page.text
    assert [tile["count"] for tile in page.context["tiles"]] == [0, 0, 1, 1]


@pytest.mark.parametrize("method", ["", "gauge"])
def test_each_flag_finds_its_own_bridges_and_no_others(method):
    engineer = make_user("Engineer")
    made = {name: bridge(name, 0) for name in ("sound", "worse", "broken", "edited", "draft")}
    made["overdue"] = bridge("overdue", 0, TODAY - datetime.timedelta(days=40), inspection_interval_months=1)
    made["old"] = bridge("old", 0, datetime.date(TODAY.year - 11, 1, 1), inspection_interval_months=600)
    made["ten years"] = bridge("ten years", 0, datetime.date(TODAY.year - 10, 1, 1), inspection_interval_months=600)
    made["test"] = bridge("test", 0, plan={"load_test": True})
    drain()
    set_depth(made["worse"], 29)
    set_depth(made["broken"], 99)
    for name in made.keys() - {"draft", "edited"}:
        approval.approve(made[name], engineer)
    drain()
    set_depth(made["edited"], 1)
    expected = {
        "worsened": ["worse"],
        "inspection-overdue": ["overdue"],
        "load-test-due": ["test"],
        "old-data": ["old"],
        "failed": ["broken"],
        "stale": ["broken", "edited"],
        "in-progress": ["edited"],
    }
    for _ in ("marked as changed", "queued"):
        assert {flag: flagged(flag, method=method) for flag in expected} == expected
        assert {"draft", "edited"} <= set(flagged("draft", method=method)) <= {"draft", "edited", "broken"}
        plan_changes()


def test_a_worsened_rating_and_the_age_of_the_data_are_spelt_out(viewer):
    inspection = bridge("Old", 0, datetime.date(2000, 1, 1))
    drain()
    set_depth(inspection, 29)
    drain()
    text = viewer.open("/admin/").text
    assert "The rating of 1 bridge has worsened" in text
    assert f"Rated OK until {timezone.localdate()}" in viewer.open("/admin/?flag=worsened").text
    assert f"data of 2000, {TODAY.year - 2000} years old" in viewer.open("/admin/?method=gauge").text
    BridgeStatus.objects.update(worsened_at=timezone.now() - datetime.timedelta(days=91))
    assert flagged("worsened") == []


def test_an_upgraded_method_makes_its_results_stale_at_once():
    bridge("One", 0)
    drain()
    with installed_methods(type("Newer", (Gauge,), {"version": "2"})()):
        assert flagged("stale") == flagged("stale", method="gauge") == ["One"]


def test_a_what_if_changes_nothing_on_the_home_page(viewer):
    inspection = bridge("One", 0)
    drain()
    requests.request(inspection, "gauge", {"target": 5})
    drain()
    assert [tile["count"] for tile in viewer.open("/admin/").context["tiles"]] == [0, 0, 0, 0, 1, 0]


def test_limits_are_counted_by_year_and_lead_to_their_bridges(viewer):
    for name, life in {"past": 5, "now": 20, "soon": 23, "also soon": 23, "far": 31}.items():
        bridge(name, 0, plan={"life": life}, year_built=TODAY.year - 20)
    drain()
    counted = {year - TODAY.year: count for year, count in Stock(method="gauge").limits().items() if count}
    assert counted == {-1: 1, 0: 1, 3: 2}
    assert names(viewer.open(f"/admin/?limit={TODAY.year + 3}")) == ["also soon", "soon"]
    assert names(viewer.open(f"/admin/?limit={TODAY.year - 1}")) == ["past"]


def test_a_limit_foreseen_by_a_method_that_does_not_govern_is_shown_too(viewer):
    with installed_methods(Gauge(), type("Other", (Gauge,), {"slug": "other", "title": "Other"})()):
        Plan.objects.create(method="other", parameters={"target": -3, "life": 25})
        bridge("Both", 25, year_built=TODAY.year - 20)
        drain()
        assert f"Limit in {TODAY.year + 5} by Other" in viewer.open(f"/admin/?limit={TODAY.year + 5}").text


def test_a_bridge_counts_once_in_the_chart_of_years(viewer):
    with installed_methods(Gauge(), type("Other", (Gauge,), {"slug": "other", "title": "Other"})()):
        Plan.objects.create(method="other", parameters={"life": 27})
        for name, depth, life in (("now", 29, 21), ("soon", 15, 23), ("fine", 0, 24)):
            bridge(name, depth, plan={"life": life}, year_built=TODAY.year - 20)
        drain()
        page = viewer.open("/admin/")
        bars = [bar for bar in page.context["bars"] if bar["count"]]
        assert [(bar["year"], bar["count"]) for bar in bars] == [("Now", 1), (TODAY.year + 3, 1)]
        assert [names(viewer.open(f"/admin/{bar['address']}")) for bar in bars] == [["now"], ["soon"]]
        BridgeStatus.objects.filter(bridge__name="now").update(action_year=TODAY.year - 2)
        BridgeStatus.objects.filter(bridge__name="soon").update(action_year=TODAY.year + 30)
        assert [some.total() for some in Stock().years().values()] == [1, *[0] * 9, 1]
        assert [names(viewer.open(f"/admin/?year={TODAY.year + ahead}")) for ahead in (0, 10)] == [["now"], ["soon"]]


def test_condition_is_sorted_and_filtered_across_its_scales(viewer):
    worst_first = [
        ({"health_grade": "IV"}, ("Poor", "grade IV")),
        ({"deck_condition": 8, "substructure_condition": 4}, ("Poor", "substructure 4")),
        ({"condition_index": 59.9}, ("Poor", "index 59.9")),
        ({"condition_index": 60}, ("Fair", "index 60")),
        ({"health_grade": "II"}, ("Fair", "grade II")),
        ({"culvert_condition": 6, "condition_index": 71}, ("Fair", "culvert 6")),
        ({"condition_index": 70}, ("Good", "index 70")),
        ({"deck_condition": 7}, ("Good", "deck 7")),
        ({}, None),
    ]
    for place, (ratings, _) in enumerate(worst_first):
        Bridge.objects.create(name=str(9 - place), **ratings)
    rows = viewer.open("/admin/?sort=condition").context["rows"]
    assert [row.condition for row in rows] == [shown for _, shown in worst_first]
    found = [[one.name for one in Stock(condition=name, sort="name").bridges()] for name in CLASSES]
    assert found == [["7", "8", "9"], ["4", "5", "6"], ["2", "3"], ["1"]]


def test_a_mark_that_most_bridges_have_is_counted_and_not_repeated(viewer):
    for number in range(7):
        bridge(f"B{number}", 0, TODAY if number else datetime.date(2000, 1, 1))
    drain()
    text = viewer.open("/admin/").text
    assert (text.count("Draft"), text.count("Old data")) == (1, 2)
    assert "Draft 7" in text


def test_a_cost_is_planned_or_programmed_or_estimated_and_says_which(viewer):
    """The catalogue renews concrete at 400 USD/m², and rehabilitates and replaces a deck at 1,244 and 1,830."""
    made = {name: bridge(name, 29, deck_area_m2=123).bridge for name in ("estimated", "planned", "programmed")}
    bridge("no area", 29)
    bridge("sound", 0, deck_area_m2=123)
    for name, rating in (("poor", 4), ("failing", 2)):
        Bridge.objects.create(name=name, deck_condition=rating, deck_area_m2=1000)
    work = {"bridge": made["planned"], "treatment": "Concrete renewal", "stage": "planned"}
    Work.objects.create(**work, date=datetime.date(TODAY.year + 2, 6, 1), cost=7000)
    terms = Terms(first_year=TODAY.year, budgets=[1]).model_dump_json()
    programme = Programme.objects.create(name="Plan", state="done", terms_json=terms)
    for name in ("planned", "programmed"):
        programme.lines.create(bridge=made[name], year=TODAY.year + 1, cost=5000)
    programme.lines.create(bridge=made["estimated"], why="budget", cost=1)
    drain()

    def shown():
        lines = viewer.open("/admin/").context["lines"]
        return {one["row"].bridge.name: (cost.text, cost.label) for one in lines if (cost := one["outlay"])}

    assert shown() == {
        "estimated": ("49,000 USD", "estimate"),
        "poor": ("1,200,000 USD", "estimate"),
        "failing": ("1,800,000 USD", "estimate"),
        "planned": ("7,000 USD", f"planned, {TODAY.year + 2}"),
        "programmed": ("5,000 USD", f"draft programme, {TODAY.year + 1}"),
    }
    first_page = PdfReader(io.BytesIO(viewer.get("/admin/stock/report.pdf").content)).pages[0].extract_text()
    assert "Repair 5 7,000 USD 5,000 USD 1,300,000 USD 1 Test 0" in " ".join(first_page.split())

    Work.objects.create(**work, date=datetime.date(TODAY.year + 3, 6, 1), cost=90, currency="EUR")
    Work.objects.create(**work, date=datetime.date(TODAY.year + 4, 6, 1))
    assert shown()["planned"] == ("at least 7,000 USD + 90 EUR", f"planned, {TODAY.year + 2}–{TODAY.year + 4}")


def test_search_and_owner_narrow_the_list_the_counts_and_the_exports(viewer):
    bridge("North 100%", 29, owner="City", latitude=25, longitude=121)
    bridge("North gate", 0, owner="County")
    bridge("South", 0, owner="City")
    drain()
    assert names(viewer.open("/admin/?q=north")) == ["North 100%", "North gate"]
    assert names(viewer.open("/admin/?q=%25")) == ["North 100%"]
    assert viewer.open("/admin/?owner=City").context["counts"]["total"] == 2

    def download(name):
        return viewer.get(f"/admin/stock/{name}?owner=City&rating=urgent&method=gauge").getvalue()

    assert [row["bridge"] for row in csv.DictReader(io.StringIO(download("export.csv").decode()))] == ["North 100%"]
    assert len(json.loads(download("export.geojson"))["features"]) == 1
    assert download("export.xlsx").startswith(b"PK")
    assert download("report.pdf").startswith(b"%PDF")


@pytest.mark.parametrize(
    "query",
    [
        "rating=fine",
        "action=x",
        "condition=4",
        "sort=owner",
        "year=0",
        "limit=soon",
        "limit=99999999999999999999",
        "q=%00",
        "method=%00",
    ],
)
def test_a_bad_filter_is_named_on_the_page_and_refused_for_an_export(viewer, query):
    bridge("One", 0)
    assert "was left out" in viewer.open(f"/admin/?{query}&page=x").text
    assert viewer.get(f"/admin/stock/export.csv?{query}").status_code == 400


def test_paging_shows_every_bridge_once(viewer):
    for number in range(27):
        Bridge.objects.create(name="Twin", code=f"T{number}")
    pages = [viewer.open(f"/admin/?page={number}").context["rows"] for number in (1, 2)]
    assert [len(rows) for rows in pages] == [25, 2]
    assert len({row.bridge.pk for rows in pages for row in rows}) == 27
