"""Asking for runs, reading results, and following their standing."""

import io
import itertools
import json
from urllib.parse import unquote

import pytest
from django.utils import timezone
from pypdf import PdfReader

from bridges.api.assessments.filters import AssessmentFilters
from bridges.assessments import sweep
from bridges.assessments.models import Assessment, Plan
from bridges.inventory import approval
from bridges.inventory.models import Bridge
from bridges.reports.pdf import fonts
from plugins.registry import installed
from tests.support.api import content
from tests.support.expected import EXPECTED
from tests.support.methods import installed_methods
from tests.support.records import drain, load_sample, make_inspection, plan_changes

FLAGS = ("current", "latest", "stale", "draft")
WHAT_IF = {"target_beta": 0.7}


def test_a_result_is_served_whole_with_the_reference_figures(api):
    load_sample("Huey-tong bridge")
    drain()
    run = api.get(api.rows("assessments/?latest=true&method=unbiased-jc")[0]["url"])
    assert (
        run["beta"]
        == run["result"]["beta"]
        == pytest.approx(EXPECTED["unbiased-jc"]["Huey-tong bridge"]["beta"], abs=1e-4)
    )
    assert [run[flag] for flag in FLAGS] == [True, True, False, True]
    assert len(run["snapshot"]["inspection"]["cores"]) == Bridge.objects.get().inspections.first().cores.count()
    status = api.get(f"bridges/{run['bridge']}/")["status"]
    assert (status["rating"], status["governing"]) == (run["rating"], run["id"])
    assert "trace" not in run
    for method in ("PUT", "PATCH", "DELETE"):
        api.call(method, run["url"], None, 405)


def test_a_what_if_is_accepted_polled_and_adopted(api, inspection):
    asked = {"inspection": inspection.pk, "method": "unbiased-jc", "parameters": WHAT_IF}
    accepted = api.send("POST", "assessments/", asked)
    queued = accepted.json()
    assert (accepted.status_code, accepted["Location"]) == (202, queued["url"])
    assert [queued[name] for name in ("state", "result", "rating", "requested_by")] == [
        "queued",
        None,
        None,
        "engineer",
    ]
    drain()
    done = api.post("assessments/", asked, 202)
    assert [done[name] for name in ("id", "state", "trigger", "current")] == [queued["id"], "done", "what-if", False]
    assert api.post(done["url"] + "adopt/", status=200)["parameters"] == WHAT_IF
    drain()
    assert api.get(done["url"])["current"]
    assert Plan.history.get().history_user == api.user


def test_a_run_that_cannot_be_is_refused_with_the_cause(api, inspection):
    bare = make_inspection("Bare", depths=())
    for change, field in [
        ({"method": "nothing"}, "method"),
        ({"parameters": {"target_beta": "high"}}, "parameters"),
        ({"year": 1990}, "year"),
        ({"inspection": bare.pk}, "inspection"),
    ]:
        body = {"inspection": inspection.pk, "method": "unbiased-jc"} | change
        assert list(api.post("assessments/", body, 400)["errors"]) == [field]
    (availability,) = api.get(f"inspections/{bare.pk}/methods/")
    assert not availability["applies"] and availability["missing"]


def test_methods_give_the_schema_of_their_parameters(api):
    (method,) = api.get("methods/")
    assert api.get(method["url"]) == method
    assert method["parameters"]["additionalProperties"] is False
    assert {"default", "unit", "description"} <= method["parameters"]["properties"]["target_beta"].keys()


def test_changed_since_finds_the_same_runs_when_much_of_the_stock_has_changed(api, inspection, monkeypatch):
    drain()
    since = timezone.now()
    changed = make_inspection("Changed")
    drain()
    monkeypatch.setattr("bridges.api.assessments.filters.MANY_BRIDGES", 0)
    assert [row["inspection"] for row in api.rows(f"assessments/?changed_since={since.isoformat()}")] == [changed.pk]


def upgraded(slug):
    return type("Upgraded", (type(installed().get(slug)),), {"version": "99"})()


def test_no_change_of_standing_escapes_changed_since_or_the_filters(api, inspection):
    """A client that keeps a copy, and asks only for what changed, must always hold the truth."""
    untouched = make_inspection("Untouched")
    drain()
    core, bridge = inspection.cores.first(), f"bridges/{inspection.bridge_id}/"
    copy = {row["id"]: row for row in api.rows("assessments/")}
    since = timezone.now()
    seen = set()

    def synchronise(quiet_elsewhere=True):
        nonlocal since
        began, changed = timezone.now(), api.rows(f"assessments/?changed_since={since.isoformat()}")
        copy.update({row["id"]: row for row in changed})
        since, truth = began, api.rows("assessments/")
        assert list(copy.values()) == truth
        assert not quiet_elsewhere or untouched.pk not in {row["inspection"] for row in changed}
        for flag, value in itertools.product(FLAGS, (True, False)):
            kept = AssessmentFilters({flag: str(value)}, Assessment.objects.with_standing()).qs
            assert list(kept.values_list("pk", flat=True)) == [row["id"] for row in truth if row[flag] == value]
        seen.update((flag, row[flag]) for row in truth for flag in FLAGS)

    for change in (
        lambda: api.patch(bridge, {"name": "Renamed"}),
        lambda: api.patch(f"core-tests/{core.pk}/", {"cover_mm": 45}),
        lambda: approval.approve(inspection, api.user),
        lambda: make_inspection("Renamed", date=inspection.date.replace(year=2005)),
        lambda: api.post("plans/", {"bridge": inspection.bridge_id, "method": "unbiased-jc", "enabled": False}),
        lambda: Plan.objects.get().delete(),
    ):
        for step in (change, plan_changes, drain):
            step()
            synchronise()
    assert len(seen) == 2 * len(FLAGS)

    with installed_methods(upgraded("unbiased-jc")):
        synchronise(quiet_elsewhere=False)
        assert api.get(bridge)["status"]["stale"]
        assert len(api.ids("bridges/?stale=true")) == 2
        sweep.replan_for_new_methods()
        drain()
        synchronise(quiet_elsewhere=False)
        assert api.ids("bridges/?stale=true") == []


def test_the_draft_filter_knows_of_earlier_inspections(api):
    learning = type("Learning", (type(installed().get("unbiased-jc")),), {"uses_history": True})()
    with installed_methods(learning):
        earlier = make_inspection()
        later = make_inspection(date=earlier.date.replace(year=2005))
        drain()
        api.post("assessments/", {"inspection": later.pk, "method": learning.slug, "parameters": WHAT_IF}, 202)
        for approved, drafts in ((later, 3), (earlier, 0)):
            approval.approve(approved, api.user)
            drain()
            assert [row["draft"] for row in api.rows("assessments/?draft=true")] == [True] * drafts
            assert [row["draft"] for row in api.rows("assessments/?draft=false")] == [False] * (3 - drafts)


def test_the_result_of_a_removed_method_still_opens_and_is_stale(api, inspection):
    with installed_methods():
        (row,) = api.rows("assessments/?method=unbiased-jc")
        run = api.get(row["url"])
    assert run["stale"] and run["result"] == json.loads(Assessment.objects.get().result.model_dump_json())


def pdf_text(response):
    assert response["Content-Type"] == "application/pdf"
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content(response))).pages)


def test_reports_hold_what_was_asked_for_and_name_what_they_could_not_print(api, inspection, monkeypatch):
    monkeypatch.setattr(fonts, "families_for", lambda text, *_: ([fonts.BODY_FAMILY], "北" if "北" in text else ""))
    Bridge.objects.create(name="Odd 北 one")
    report = api.get(f"inspections/{inspection.pk}/report.pdf")
    assert "Test bridge" in pdf_text(report) and "Spanlife-Missing-Characters" not in report
    stock = api.get("reports/stock.pdf?rating=unknown")
    assert "Odd" in pdf_text(stock) and "Test bridge" not in pdf_text(stock)
    assert unquote(stock["Spanlife-Missing-Characters"]) == "北"


def test_a_bridge_is_pending_from_the_moment_that_its_records_change(api, inspection):
    def pending():
        return api.get(f"bridges/{inspection.bridge_id}/")["status"]["pending"], api.get("exports/advice.json")[0][
            "pending"
        ]

    assert pending() == (False, False)
    api.patch(f"core-tests/{inspection.cores.first().pk}/", {"cover_mm": 31})
    assert pending() == (True, True)
