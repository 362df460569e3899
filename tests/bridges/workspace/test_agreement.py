"""A figure, a count or a mark is the same wherever it is shown."""

import csv
import datetime
import io
import json

from django.core.management import call_command
from django.utils import timezone
from openpyxl import load_workbook
from pypdf import PdfReader

from bridges.api.models import Token
from bridges.assessments.models import BridgeStatus, Plan
from bridges.inventory.models import Bridge, Inspection
from bridges.operations import digest
from bridges.reports.dashboard import FLAGS
from plugins.registry import installed
from tests.support.admin_pages import Visitor, address_of
from tests.support.gauge import Gauge, only_the_gauge  # noqa: F401
from tests.support.methods import installed_methods
from tests.support.pipeline import clock
from tests.support.records import drain, load_sample, make_inspection

TODAY = timezone.localdate()
BUILT_IN = [installed().get(slug) for slug in ("joint-failure", "readings")]


class Second(Gauge):
    slug, title = "second", "Second"


def printed(viewer, address):
    pages = PdfReader(io.BytesIO(viewer.get(address).content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_the_summary_counts_and_ranks_as_the_home_page_does():
    viewer = Visitor("Viewer")
    # A load test due this very year, and an inspection that is overdue though its data are not old.
    tested = make_inspection("Zeta", (5,), TODAY).bridge
    make_inspection("Alpha", (5,), datetime.date(TODAY.year - 7, 1, 1))
    Bridge.objects.create(name="Never cored")
    with installed_methods(Gauge(), Second()):
        Plan.objects.create(bridge=tested, method="gauge", parameters={"load_test": True})
        Plan.objects.create(method="second", parameters={"target": 4})
        drain()
        home, text = viewer.open("/admin/").context, printed(viewer, "/admin/stock/report.pdf")
        counts = [home["counts"][name] for name in ("urgent", "load-test-due", "inspection-overdue", "old-data")]
        assert counts == [2, 1, 1, 0]
        for name, flag in FLAGS.items():
            assert (f"{flag.label} {home['counts'][name]} " in text) == (home["counts"][name] > 0)
        assert "on 2 of 3 bridges: repair 2 " in text and text.index("Alpha") < text.index("Zeta")
        assert "nothing rates 1." in text and "Never cored" not in text
        exported = csv.DictReader(io.StringIO(viewer.get("/admin/stock/export.csv").getvalue().decode()))
        assert [row["bridge"] for row in exported] == ["Alpha", "Alpha", "Zeta", "Zeta"]

        text = printed(viewer, "/admin/stock/report.pdf?method=gauge&rating=ok")
        for part in ("A selection of 2 of 3", "Only Gauge", "Only: OK.", "Urgent 0 ", "OK 2 ", "Unknown 0 "):
            assert part in text


def test_a_limit_that_has_since_passed_is_marked_wherever_the_rating_shows():
    viewer = Visitor("Viewer")
    inspection = make_inspection(depths=(5,))
    plan = Plan.objects.create(method="gauge", parameters={"life": TODAY.year - 1 - 1951})
    with clock(2000):
        drain()
    run = inspection.assessments.get()
    assert (run.rating, run.year, run.limit_year) == ("ok", 2000, TODAY.year - 1)
    for address in ("/admin/inventory/bridge/", f"/admin/bridges/{inspection.bridge_id}/", address_of(run)):
        assert "Limit year passed" in viewer.open(address).text
    assert "limit year passed" in printed(viewer, f"/admin/inspections/{inspection.pk}/report.pdf")
    assert viewer.open("/admin/").context["counts"]["limit-passed"] == 1
    plan.parameters["life"] += 1
    plan.save()
    drain()
    assert "Limit year passed" not in viewer.open(f"/admin/bridges/{inspection.bridge_id}/").text


def test_stale_means_the_same_on_the_home_page_and_in_the_api_when_methods_change():
    class Upgraded(Gauge):
        version = "2"

    viewer = Visitor("Viewer")
    headers = {"Authorization": f"Bearer {Token.issue(viewer.user)}"}
    make_inspection(depths=(5,))
    drain()
    for methods, stale in [((Gauge(), Second()), 0), ((Upgraded(),), 1), ((Second(),), 1)]:
        with installed_methods(*methods):
            assert viewer.open("/admin/").context["counts"]["stale"] == stale
            assert viewer.get("/api/v1/bridges/?stale=true", headers=headers).json()["count"] == stale


def test_every_way_out_gives_the_same_advice(tmp_path):
    """The pile's worst mode is of safety, though the paper's own result is of durability."""
    viewer = Visitor("Viewer")
    headers = {"Authorization": f"Bearer {Token.issue(viewer.user)}"}

    def api(address):
        return viewer.get(f"/api/v1/{address}", headers=headers).getvalue()

    with installed_methods(*BUILT_IN):
        bridge = load_sample("Chung-shan bridge pile")
        later = Inspection.objects.create(bridge=bridge, date=TODAY)
        drain()
        advice = BridgeStatus.objects.get().advice
        assert (advice.action, advice.rating, advice.limit_state) == ("restrict", "urgent", "safety")

        reason = " ".join(advice.reason.split())
        assert f"Restrict {reason}" in viewer.open("/admin/").text
        assert f"Restrict {reason} {TODAY.year}" in printed(viewer, "/admin/stock/report.pdf")
        pages = (f"/admin/bridges/{bridge.pk}/", address_of(later))
        report = printed(viewer, f"/admin/inspections/{later.pk}/report.pdf")
        texts = [*(viewer.open(one).text for one in pages), report]
        for text in (*texts, digest._entry(BridgeStatus.objects.get())):
            assert f"Restrict in {TODAY.year}, for safety" in text and "Urgent" in text
            assert "".join(reason.split()) in "".join(text.split())

        call_command("export", "advice", "-o", tmp_path / "advice.json")
        header, cells = load_workbook(io.BytesIO(api("exports/advice.xlsx"))).active.values
        rows = [
            json.loads(api("bridges/?action=restrict"))["results"][0]["status"],
            *json.loads(api("exports/advice.json")),
            *json.loads((tmp_path / "advice.json").read_text()),
            *json.loads(viewer.get("/admin/export/?table=advice&format=json").getvalue()),
            *csv.DictReader(io.StringIO(api("exports/advice.csv").decode("utf-8-sig"))),
            dict(zip(header, cells, strict=True)),
            json.loads(api("exports/bridges.geojson"))["features"][0]["properties"],
        ]
        told = [tuple(row[name] for name in ("action", "rating", "limit_state", "reason")) for row in rows]
        assert told == [("restrict", "urgent", "safety", advice.reason)] * 7
        assert rows[0]["concerns"] == rows[1]["concerns"] != []
        results = json.loads(api("exports/results.json"))
        assert {(row["bridge_rating"], row["bridge_action"]) for row in results} == {("urgent", "restrict")}
        assert json.loads(api("bridges/?action=monitor"))["count"] == 0
