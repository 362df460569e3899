import datetime
from xml.etree import ElementTree

import pytest

from bridges.assessments import requests
from bridges.assessments.models import Assessment, Plan
from bridges.inventory import approval
from bridges.inventory.models import Bridge, ChlorideReading, CoreTest, ExternalIndex, Inspection, Member
from bridges.reports import pdf
from bridges.reports.differences import input_differences
from bridges.reports.marks import marks_of
from plugins.registry import LoadError, installed
from tests.support.admin_pages import Visitor, address_of, list_of
from tests.support.gauge import Gauge, only_the_gauge  # noqa: F401
from tests.support.methods import installed_methods
from tests.support.records import drain, load_sample, make_inspection, plan_changes

REAL_METHODS = dict(installed().methods)
AWKWARD = '<script>alert(1)</script> #panic("x") $x_1$ 北門高架橋'


@pytest.fixture
def engineer():
    return Visitor("Engineer")


@pytest.fixture
def inspection():
    made = make_inspection(depths=(5, 12), date=datetime.date.today())
    drain()
    return made


def change_depth(inspection, depth):
    core = inspection.cores.last()
    core.carbonation_depth_mm = depth
    core.save()


def labels(run):
    return [mark.label for mark in marks_of(Assessment.objects.with_standing().get(pk=run.pk))]


def test_a_result_is_marked_at_every_stage_of_its_life(engineer, inspection):
    first = Assessment.objects.get()
    assert labels(first) == ["Draft"]
    change_depth(inspection, 25)
    plan_changes()
    second = Assessment.objects.latest("pk")
    assert (labels(first), labels(second)) == (["Stale", "Draft"], ["Queued"])
    for address in (address_of(first), address_of(inspection), f"/admin/bridges/{inspection.bridge_id}/", "/admin/"):
        page = engineer.open(address)
        assert "Stale" in page.text and "sl-doubtful" in page.html and "data-busy" in page.html

    approval.approve(inspection, engineer.user)
    drain()
    assert (labels(first), labels(second)) == (["Superseded", "Draft"], [])
    superseded = engineer.open(address_of(first))
    assert "Superseded. It is kept for the record" in superseded.text and "data-busy" not in superseded.html
    assert address_of(second) in superseded.links

    trial = requests.request(inspection, "gauge", {"target": -1})
    drain()
    assert "What-if. A trial outside the method settings" in engineer.open(address_of(trial)).text
    earlier = make_inspection(depths=(1,), date=datetime.date(1999, 1, 1))
    drain()
    assert labels(earlier.assessments.get()) == ["Earlier inspection", "Draft", "Old data"]


def test_the_result_page_runs_from_the_verdict_to_the_provenance(engineer, inspection):
    run = Assessment.objects.get()
    text = engineer.open(address_of(run)).text
    parts = [
        "The gap at Deck is 18 mm.",
        "Reliability index β 1.80 target 1.00",
        "0.250 of reaching the durability limit",
        "It is not collapse",
        "Only Deck was judged.",
        "Gap at Deck",
        "By member or mode",
        "Cover Deck 30 mm – Assumed",
        "gauge, version 1",
        "A test's own",
        run.fingerprint,
    ]
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)


def test_a_failure_shows_its_reason_beside_the_stale_result(engineer, inspection):
    change_depth(inspection, 99)
    drain()
    text = engineer.open(f"/admin/bridges/{inspection.bridge_id}/").text
    assert "Stale Draft The gap at Deck is 18 mm." in text
    assert "gave no figures. The front is off the scale." in text
    assert "β" not in engineer.open(address_of(Assessment.objects.latest("pk"))).text.split("Method and provenance")[0]


def test_only_an_administrator_sees_the_trace_of_a_fault(engineer, inspection):
    change_depth(inspection, 98)
    drain()
    address = address_of(Assessment.objects.latest("pk"))
    assert "fault in the software" in engineer.open(address).text
    assert "Traceback" not in engineer.open(address).text
    assert "Traceback" in Visitor("Administrator").open(address).text


def test_a_bridge_says_what_each_method_lacks_and_is_never_fine_by_default(engineer):
    bridge = Bridge.objects.create(name="Blank")
    assert "Gauge Needs an inspection." in engineer.open(f"/admin/bridges/{bridge.pk}/").text
    Inspection.objects.create(bridge=bridge, date=datetime.date(2020, 1, 1))
    drain()
    text = engineer.open(f"/admin/bridges/{bridge.pk}/").text
    assert "Gauge Needs a depth." in text
    assert "? Unknown" in text and "Safety Not rated Durability Not rated" in text and "OK" not in text


def test_beta_across_inspections_leaves_out_stale_results(engineer):
    first = make_inspection(depths=(10,), date=datetime.date(2000, 1, 1))
    make_inspection(depths=(15,), date=datetime.date(2010, 1, 1))
    make_inspection(depths=(20,), date=datetime.date(2020, 1, 1))
    drain()
    change_depth(first, 99)
    drain()
    page = engineer.open(f"/admin/bridges/{first.bridge_id}/")
    ((limit_state, curve),) = page.context["trends"]
    assert (limit_state, curve.series[0].x, curve.series[0].y) == (
        "durability",
        (2010, datetime.date.today().year),
        (1.5, 1.0),
    )
    assert engineer.get(page.images[-1])["Content-Type"] == "image/svg+xml"
    assert engineer.get(f"/admin/bridges/{first.bridge_id}/safety.svg").status_code == 404


def test_two_versions_show_what_changed_and_what_that_did(engineer, inspection):
    change_depth(inspection, 25.5)
    drain()
    text = engineer.open(f"/admin/results/{Assessment.objects.latest('pk').pk}/compare/").text
    assert "Version 1 Version 2 Core 2 carbonation depth (mm) 12 25.5 What that did" in text
    assert "◆ Attention durability ▲ Urgent durability β 1.80 0.45" in text


def test_every_kind_of_input_is_compared(inspection):
    first = Assessment.objects.get()
    kept, dropped = inspection.cores.all()
    dropped.delete()
    ChlorideReading.objects.create(core=kept, depth_from_mm=0, depth_to_mm=10, content=0.4, unit="pct_cement")
    CoreTest.objects.create(inspection=inspection, label="9", cover_mm=0)
    ExternalIndex.objects.create(inspection=inspection, mode="shear", beta=2.5)
    Member.objects.update(design_cover_mm=30.00001)
    Bridge.objects.update(year_built=None)
    with installed_methods(type("Newer", (Gauge,), {"version": "2"})()):
        second = requests.request(inspection, "gauge", {"life": 0}, year=first.year + 1)
        found = input_differences(first, Assessment.objects.get(pk=second.pk))
    assert sorted(found) == [
        ("Assessment", "year assessed", str(first.year), str(first.year + 1)),
        ("Bridge", "year built", "1951", "–"),
        ("Core 1", "chloride at 0–10 mm", "–", "0.4 % of cement"),
        ("Core 2", "removed", "member Deck; cover (mm) 30; carbonation depth (mm) 12", "–"),
        ("Core 9", "added", "–", "cover (mm) 0"),
        ("External β, shear", "added", "–", "β 2.5"),
        ("Member Deck", "design cover (mm)", "–", "30.00001"),
        ("Method", "version", "1", "2"),
        ("Parameters", "Life (years)", "–", "0"),
    ]


def test_results_of_a_removed_method_still_open(engineer, inspection):
    change_depth(inspection, 25)
    plan = Plan.objects.create(method="gauge", parameters={"target": 2})
    drain()
    run = Assessment.objects.latest("pk")
    with installed_methods():
        page = engineer.open(address_of(run))
        assert "Method removed." in page.text and "The gap at Deck is 5 mm." in page.text and "Stale" in page.text
        assert engineer.get(page.images[-1]).status_code == 200
        assert "Gauge (removed)" in engineer.open(address_of(inspection)).text
        assert "target 1 2" in engineer.open(f"/admin/results/{run.pk}/compare/").text
        assert "gauge (removed)" in engineer.open("/admin/?method=gauge").text
        engineer.send(address_of(plan), {"note": "Withdrawn"})
        drain()
        assert "Inspect Nothing rates it yet." in engineer.open("/admin/").text


def test_the_methods_page_describes_parameters_and_load_errors(engineer, inspection, monkeypatch):
    monkeypatch.setattr(installed(), "errors", [LoadError("broken", "acme", "ImportError: no <module>")])
    Plan.objects.create(method="gauge", parameters={"target": 2})
    text = engineer.open("/admin/methods/").text
    assert "broken was not loaded from the package acme. ImportError: no <module>" in text
    assert "Measures the gap. A test's own" in text
    assert "Target <b> (mm) target 1 2 here Below <i>this</i> is urgent. From -5 to 5" in text
    assert "1 method could not be loaded" in engineer.open("/admin/").text


def test_names_appear_as_typed_on_every_page_and_in_charts(engineer):
    inspection = make_inspection(AWKWARD, (5,), owner=AWKWARD, notes=AWKWARD)
    Member.objects.update(code=AWKWARD)
    drain()
    change_depth(inspection, 6)
    plan = Plan.objects.create(bridge=inspection.bridge, method="gauge", parameters={"remark": AWKWARD})
    drain()
    run, bridge = Assessment.objects.latest("pk"), inspection.bridge
    records = (bridge, inspection, inspection.cores.get(), Member.objects.get(), plan)
    addresses = ["/admin/", f"/admin/bridges/{bridge.pk}/", f"/admin/results/{run.pk}/compare/", address_of(run)]
    addresses += [address_of(record, action) for record in records for action in ("change", "history")]
    addresses += [address_of(bridge, "delete")]
    addresses += [list_of(record) for record in (*records, run)] + [address_of(run, "adopt")]
    for address in addresses:
        page = engineer.open(address)
        assert AWKWARD in page.text and "<script>alert" not in page.html, address
    chart = ElementTree.fromstring(engineer.get(engineer.open(address_of(run)).images[-1]).content)
    assert AWKWARD in " ".join(" ".join(chart.itertext()).split())


def test_a_report_with_unprintable_characters_says_so_first(engineer, inspection, monkeypatch):
    monkeypatch.setattr(pdf, "inspection_report", lambda *_: pdf.Report(b"%PDF", "北門.pdf", "北門"))
    page = engineer.open(f"/admin/inspections/{inspection.pk}/report.pdf")
    assert "boxes in their place: 北門" in page.text and "?anyway=1" in page.links
    download = engineer.get(f"/admin/inspections/{inspection.pk}/report.pdf?anyway=1")
    assert download["Content-Disposition"] == "attachment; filename*=utf-8''%E5%8C%97%E9%96%80.pdf"


def test_addresses_that_name_nothing_are_not_server_errors(engineer, inspection):
    run, huge = Assessment.objects.get(), "9" * 30
    add = list_of(Assessment, "add")
    for address, status in {
        f"/admin/bridges/{huge}/": 404,
        f"/admin/bridges/{huge}/safety.svg": 404,
        f"/admin/results/{run.pk}/charts/7.svg": 404,
        f"/admin/results/{run.pk}/compare/?with=²": 404,
        f"/admin/results/{run.pk}/compare/": 302,
        "/admin/assessments/assessment/x/change/": 404,
        "/admin/assessments/assessment/progress/gone/": 404,
        "/admin/inventory/bridge/x/history/": 404,
        "/admin/inventory/coretest/0/change/": 302,
        "/admin/inventory/coretest/0/delete/": 302,
        "/admin/stock/export.doc": 404,
        f"{add}?inspection={huge}": 404,
        f"{add}?selection=gone": 404,
        f"{list_of(Plan, 'add')}?method=gauge&bridge=x": 404,
        f"{list_of(Inspection, 'add')}?bridge=x": 404,
        f"{list_of(Member, 'add')}?bridge={huge}": 404,
        f"{list_of(Assessment)}?method=%00": 400,
        "/admin/autocomplete/?app_label=inventory&model_name=member&field_name=bridge&term=%00": 400,
    }.items():
        assert engineer.get(address).status_code == status, address


def test_every_built_in_method_has_a_result_page_and_a_form_that_gives_back_its_defaults(engineer):
    with installed_methods(*REAL_METHODS.values()):
        for name in (
            "Wann-fwu bridge",
            "Kashitanibashi",
            "Salt road overpass (illustrative)",
            "Foundry viaduct (illustrative)",
        ):
            load_sample(name)
        ExternalIndex.objects.create(
            inspection=Inspection.objects.get(bridge__name="Wann-fwu bridge"), mode="sulfate", beta=2
        )
        rated = Inspection.objects.get(bridge__name__startswith="Foundry")
        rated.deck_condition = 5
        rated.save()
        drain()
        runs = {run.method: run for run in Assessment.objects.filter(current__isnull=False)}
        assert runs.keys() == REAL_METHODS.keys()
        for slug, run in runs.items():
            again = engineer.submit(f"{list_of(Assessment, 'add')}?inspection={run.inspection_id}&method={slug}")
            assert again.context["run"] == run
            assert "there is no new version" in again.text and " ".join(run.verdict.split())[:30] in again.text


def test_a_finding_about_safety_counts_on_the_bridge_page_though_its_result_is_about_durability(engineer):
    class Mixed(Gauge):
        def run(self, snapshot, parameters):
            result = super().run(snapshot, parameters)
            weak = result.findings[0].model_copy(update={"limit_state": "safety", "rating": "urgent"})
            return result.model_copy(update={"findings": (*result.findings, weak), "rating": "urgent"})

    with installed_methods(Mixed()):
        bridge = make_inspection(depths=(0,)).bridge
        drain()
        text = engineer.open(f"/admin/bridges/{bridge.pk}/").text
        assert engineer.open("/admin/").context["rows"][0].advice.action == "restrict"
    assert "Restrict in" in text and "Safety Urgent Durability OK" in text
