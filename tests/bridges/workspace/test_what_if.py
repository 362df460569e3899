"""The page "What if we repair?", with the built-in methods."""

import datetime
from unittest import mock
from urllib.parse import urlencode

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from bridges.assessments import execution
from bridges.assessments.models import BridgeStatus, Plan
from bridges.inventory.models import Bridge, Inspection, Member, Treatment, Work
from bridges.workspace.views import what_if
from plugins import Applicability
from plugins.registry import installed
from plugins.runner import Outcome
from tests.support.admin_pages import Page, Visitor
from tests.support.methods import installed_methods
from tests.support.pipeline import clock
from tests.support.records import drain, make_inspection

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def in_2026(monkeypatch):
    # Drawing is most of the page's cost, and the browser test sees the charts.
    monkeypatch.setattr(what_if, "curve_svg", lambda curve: "")
    with clock(2026):
        yield


@pytest.fixture
def bridge():
    """Carbonation is past the bars in every core."""
    return make_inspection(depths=(32, 34, 36, 38), date=datetime.date(2024, 6, 1), deck_area_m2=200).bridge


def address(bridge, *options, view="workspace-what-if", number=None):
    """Each option is an effect, or a dict of fields with an "effect"."""
    query = {}
    for place, option in enumerate(options, 1):
        fields = {"effect": option} if isinstance(option, str) else dict(option)
        if "effect" in fields:
            fields["treatment"] = Treatment.objects.get(effect=fields.pop("effect")).pk
        query |= {f"{place}-{name}": value for name, value in fields.items()}
    return f"{reverse(view, args=[bridge.pk, *filter(None, [number])])}?{urlencode(query, doseq=True)}"


def plan(visitor, bridge, option):
    return visitor.post(address(bridge, option, view="workspace-what-if-plan", number=1), follow=True)


def finish(visitor, bridge, date):
    sent = {"work": list(Work.objects.values_list("pk", flat=True)), "date": date}
    return visitor.post(reverse("workspace-what-if-done", args=[bridge.pk]), sent, follow=True)


def stored_advice(bridge):
    drain()
    return BridgeStatus.objects.get(pk=bridge.pk).advice


def test_the_advice_shown_is_the_advice_that_follows_and_comparing_stores_nothing(bridge):
    inspector, renewal = Visitor("Inspector"), {"effect": "renewal", "members": ["Deck"]}
    before = stored_advice(bridge)
    with CaptureQueriesContext(connection) as queries:
        page = inspector.open(address(bridge, renewal, "sealer"))
    assert all(one["sql"].startswith("SELECT") for one in queries)
    comparison, (renewed, sealed) = page.context["comparison"], page.context["outcomes"]
    assert (comparison.nothing.advice.action, comparison.nothing.advice.reason) == ("repair", before.reason)
    assert renewed["cost"] == "80,000 USD" and renewed["outcome"].gains[0].years > 5
    assert sealed["years"] == "None" and "does nothing for the bridge's concern: carbonation on Deck" in page.text

    plan(inspector, bridge, renewal)
    assert Work.objects.values_list("stage", "cost").get() == ("planned", 80_000)
    assert stored_advice(bridge) == before
    finish(inspector, bridge, "2026-07-01")
    after, shown = stored_advice(bridge), renewed["outcome"].advice
    assert (after.action, after.reason) == (shown.action, shown.reason) and after.rating != "urgent"
    assert Work.objects.get().status == "draft"


def test_a_bridge_known_only_by_its_ratings_is_compared_by_its_chance_of_being_poor():
    bridge = Bridge.objects.create(name="Rated")
    Inspection.objects.create(bridge=bridge, date=datetime.date(2025, 6, 1), deck_condition=4)
    page = Visitor("Viewer").open(address(bridge, "rehabilitation", "coating"))
    (rehabilitated, coated), [(curve, _, _)] = page.context["outcomes"], page.context["charts"]
    nothing, with_work = curve.series
    assert curve.y_label == "Chance of being poor" and min(nothing.y) == 100 and with_work.y[1] < 20
    assert rehabilitated["outcome"].gains[0].years > 5 and rehabilitated["outcome"].advice.rating != "urgent"
    assert "does nothing" in coated["verdict"] and "Not costed: the bridge has no deck area" in page.text


def test_a_rating_without_a_date_still_counts(bridge):
    bridge.substructure_condition = 2
    bridge.save()
    page = Visitor("Viewer").open(address(bridge, "renewal"))
    assert page.context["comparison"].nothing.advice.action == stored_advice(bridge).action == "restrict"
    assert "does nothing for the bridge's concern: condition" in page.text


def test_a_method_that_the_plan_switches_off_is_not_run(bridge):
    Plan.objects.create(bridge=bridge, method="carbonation-forecast", enabled=False)
    page = Visitor("Viewer").open(address(bridge, "renewal"))
    assert "carbonation-forecast" not in page.context["comparison"].nothing.counted


def test_a_method_from_another_package_runs_in_the_sandbox_and_its_failure_is_shown(bridge, settings, monkeypatch):
    settings.METHOD_SANDBOX = True
    box = mock.Mock(**{"check.return_value": Applicability(), "run.return_value": Outcome("errored", message="Hung.")})
    monkeypatch.setattr(execution, "sandbox", lambda: box)
    monkeypatch.setitem(installed().packages, "unbiased-jc", "another")
    with installed_methods("readings", "unbiased-jc"):
        text = Visitor("Viewer").open(address(bridge, "renewal", "sealer")).text
    [((job, seconds), _)] = box.run.call_args_list
    assert (job.slug, seconds) == ("unbiased-jc", 10) and "may be too good" in text and "Hung." in text


def test_bad_input_is_named_and_nothing_is_compared_or_planned(bridge):
    inspector = Visitor("Inspector")
    Member.objects.create(bridge=bridge, code="Old", retired_on=datetime.date(2020, 1, 1))
    faults = {
        "Give a year from 2026 to 2051. For a work that is done": {"effect": "coating", "year": 2015},
        "Give a share of more than 0%": {"effect": "coating", "share": 0},
        "This bridge has no member <b> in use": {"effect": "coating", "members": ["<b>"]},
        "That treatment is not in the catalogue": {"treatment": "999999"},
        "Choose a treatment, or empty": {"year": 2030},
    }
    page = inspector.open(address(bridge, *faults.values()))
    assert [one for one in faults if one not in page.text] == [] and "comparison" not in page.context
    assert "Nothing was planned" in Page(plan(inspector, bridge, {"effect": "coating", "members": ["Old"]})).text

    plan(inspector, bridge, "coating")
    assert "already recorded" in Page(plan(inspector, bridge, "coating")).text
    for date, message in {
        "": "Give the date",
        "2027-01-01": "in the future",
        "1900-01-01": "before the bridge",
    }.items():
        assert message in Page(finish(inspector, bridge, date)).text
    assert Work.objects.get().stage == "planned"


def test_a_viewer_compares_but_neither_plans_nor_finishes(bridge):
    viewer = Visitor("Viewer")
    plan(Visitor("Inspector"), bridge, "sealer")
    text = viewer.open(address(bridge, "sealer")).text
    assert "Years gained" in text and "Plan option" not in text and "Mark as done" not in text
    assert plan(viewer, bridge, "coating").status_code == finish(viewer, bridge, "2026-01-01").status_code == 403


def test_undated_ratings_alone_give_the_advice_and_the_cost_but_no_years():
    bridge, inspector = Bridge.objects.create(name="Rated", deck_condition=4, deck_area_m2=100), Visitor("Inspector")
    page = inspector.open(address(bridge, "replacement", "coating"))
    replaced, coated = page.context["outcomes"]
    assert page.context["comparison"].nothing.advice.action == coated["outcome"].advice.action == "repair"
    assert (replaced["years"], replaced["cost"], coated["years"]) == ("Not known", "183,000 USD", "None")
    assert replaced["verdict"].startswith("It eases") and "record them as an inspection" in page.text

    plan(inspector, bridge, "replacement")
    finish(inspector, bridge, timezone.localdate())
    now = inspector.open(address(bridge, "coating")).context["comparison"].nothing.advice
    assert stored_advice(bridge).reason == replaced["outcome"].advice.reason == now.reason


def test_a_bridge_without_inspections_is_told_what_to_record():
    page = Visitor("Viewer").open(address(Bridge.objects.create(name="Bare"), "coating"))
    assert "nothing to forecast from" in page.text
