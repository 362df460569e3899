"""Run by test_kinds.py, in a copy of the project that has three further kinds of record."""

import datetime
from types import SimpleNamespace

import pytest
from django.core.exceptions import ValidationError

from bridges.exchange import exports
from bridges.exchange.importing import Import
from bridges.inventory import approval, snapshots
from bridges.inventory.models import Bridge, Closure, Crack, Inspection, Laboratory
from bridges.reports.differences import input_differences
from tests.support.admin_pages import Visitor, address_of, list_of, new_rows
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.records import make_user
from tests.support.spreadsheets import read_files, saved, snapshots_of

HEAD = "bridge,member,closure_reason,closure_date,closure_days\n"
CLOSURES = HEAD + "B,M1,repair,2018-03-04,20\n,,flood,2011-09-01,\n"
CRACKS = "bridge,inspection_date,crack,crack width (cm)\nB,2020-05-06,K1,0.03\n,,K2,0.1\n"


@pytest.fixture(autouse=True)
def store(db, tmp_path):
    def run(*contents, existing="update"):
        return Import(saved(tmp_path, *contents), existing=existing).run().report()

    assert not run(CLOSURES, CRACKS)["errors"]
    return run


def frozen():
    [[records]] = snapshots.load([Bridge.objects.get().pk]).values()
    return records.snapshot


def errors(report):
    return " ".join(str(one) for one in report["errors"])


def test_files_and_the_database_give_one_snapshot(tmp_path):
    snapshot = frozen()
    closures = [(one.reason, one.member, one.days) for one in snapshot.closures]
    assert closures == [("flood", None, None), ("repair", "M1", 20)]
    assert [(one.label, one.width_mm) for one in snapshot.inspection.cracks] == [("K1", 0.3), ("K2", 1)]
    assert snapshots_of(read_files(saved(tmp_path, CLOSURES, CRACKS))) == {"B": [snapshot]}


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_an_export_imports_as_it_was(store, tmp_path, format):
    file = b"".join(exports.response("records", format, Bridge.objects.all()).streaming_content)
    report = store(file)
    assert (report["errors"], report["warnings"], report["changes"]) == ([], [], [])
    assert report["counts"]["closures"]["unchanged"] == report["counts"]["cracks"]["unchanged"] == 2
    assert snapshots_of(read_files(saved(tmp_path, file))) == {"B": [frozen()]}


def test_an_import_corrects_keeps_and_replaces(store):
    before = frozen()
    assert store(HEAD + "B,M1,repair,2018-03-04,25\n")["changes"] == [
        "B, closure (repair, 2018-03-04, M1): days closed 20 → 25."
    ]
    store(HEAD + "B,M1,repair,2018-03-04,\n")
    assert [one.days for one in frozen().closures] == [None, 25]
    store(HEAD + "B,M1,repair,2018-03-04,25\n", CRACKS.replace("0.1", "0.2"), existing="replace")
    runs = [SimpleNamespace(snapshot=one, method="", method_version="", parameters={}) for one in (before, frozen())]
    assert set(input_differences(*runs)) == {
        ("Closure, flood, 2011-09-01", "removed", "empty", "–"),
        ("Closure, repair, M1, 2018-03-04", "days closed", "20", "25"),
        ("Crack K2", "crack width (mm)", "1", "2"),
    }


@pytest.mark.parametrize(
    ("rows", "sentence"),
    [
        ("B,,flood,,3", "A closure needs its closure date."),
        ("B,,flood,2020-01-01,0", "Days closed must be a whole number from 1 to 9999"),
        ("B,,flood,2020-01-01,3\nB,,flood,2020-01-01,4", "for the same closure"),
    ],
)
def test_a_bad_row_is_refused(store, rows, sentence):
    assert sentence in errors(store(HEAD + rows))
    assert Closure.objects.count() == 2


def test_no_import_changes_what_is_approved(store):
    engineer = make_user("Engineer")
    assert engineer.has_perm("inventory.approve_closure")
    approval.approve(Inspection.objects.get(), engineer)
    repair = Closure.objects.get(reason="repair")
    approval.approve(repair, engineer)
    with pytest.raises(ValidationError, match="The closure is approved, which locks it"):
        repair.save()
    Closure.objects.create(bridge=repair.bridge, reason="flood", date=repair.date).delete()
    assert Inspection.objects.get().is_approved
    assert "is approved" in errors(store(CLOSURES.replace(",20\n", ",21\n")))
    assert "is approved" in errors(store(HEAD + "B,,flood,2011-09-01,", existing="replace"))
    assert "is approved" in errors(store(CRACKS.replace("0.1", "0.2")))


def test_they_have_pages():
    engineer, bridge = Visitor("Engineer"), Bridge.objects.get()
    fields = {"bridge": bridge.pk, "reason": "flood", "date": "2021-02-03", "member": "m1"}
    engineer.submit(list_of(Closure, "add"), fields)
    closure = Closure.objects.get(date=datetime.date(2021, 2, 3), member__code="M1")
    assert "has the same reason, closure date and member" in engineer.submit(list_of(Closure, "add"), fields).text
    engineer.submit(address_of(closure), {"days": 4})
    assert "Closure flood" in engineer.open(address_of(bridge, "history")).text
    engineer.submit(address_of(Inspection.objects.get()), new_rows("cracks", [{"label": "K3"}], after=2))
    assert (Closure.objects.get(pk=closure.pk).days, Crack.objects.count()) == (4, 3)
    page = engineer.submit(list_of(Laboratory, "add"), {"name": "North"})
    assert Laboratory.objects.get().name == "North"
    assert {list_of(Closure), list_of(Laboratory)} <= set(page.links)
    assert "K3" in engineer.open(list_of(Crack)).text
    assert "2021" in engineer.open(list_of(Closure)).text


def test_they_have_routes_under_the_roles():
    inspector, engineer = Visitor("Inspector"), Visitor("Engineer")

    def post(client, route, **body):
        return client.post(f"/api/v1/{route}/", body, content_type="application/json").status_code

    closure = {"bridge": Bridge.objects.get().pk, "reason": "flood", "date": "2021-02-03"}
    assert [post(inspector, "closures", **closure) for _ in range(2)] == [201, 400]
    assert inspector.get("/api/v1/closures/?reason=flood").json()["count"] == 2
    assert post(inspector, "cracks", inspection=Inspection.objects.get().pk, label="K3") == 201
    assert [post(client, "laboratories", name="N") for client in (inspector, engineer, engineer)] == [403, 201, 400]
