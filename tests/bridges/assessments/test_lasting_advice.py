"""A bridge's stored advice: what stands, for which year, and when it may change."""

import datetime
import itertools

import pytest
from django.db import transaction

from bridges.assessments import sweep, worker
from bridges.assessments.models import Assessment, CurrentResult, Plan, StoredStance
from bridges.assessments.requests import request
from bridges.inventory.models import CoreTest, Inspection, Member
from bridges.inventory.signals import announce_change
from bridges.reports.dashboard import Stock
from plugins import Applicability
from testbed.trial_methods import Ageing, Margin
from tests.support.gauge import Gauge
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, correct, current, inspect, status, versions
from tests.support.records import drain, plan_changes

pytestmark = pytest.mark.django_db


def visit(first, year, **depths):
    inspection = Inspection.objects.create(bridge=first.bridge, date=datetime.date(year, 6, 1))
    for code, depth in depths.items():
        member, _ = Member.objects.get_or_create(bridge=first.bridge, code=code, defaults={"kind": "pier"})
        CoreTest.objects.create(inspection=inspection, member=member, label=code, carbonation_depth_mm=depth)
    return inspection


def test_a_finding_stands_and_ages_until_its_member_is_tested_again():
    with installed_methods(Ageing()), clock(2020):
        deck = inspect(15, 2000)
        pier = visit(deck, 2019, Pier=1)
        drain()
        assert (status(deck).action, status(deck).governing) == ("repair", current(deck, "ageing"))
        assert [current(one, "ageing").year for one in (deck, pier)] == [2020, 2020]
        visit(deck, 2020, Deck=1)
        drain()
        assert status(deck).action == "monitor"
        assert [current(one, "ageing").year for one in (deck, pier)] == [2000, 2020]


def test_an_empty_visit_leaves_the_result_in_the_present_and_the_data_old():
    with installed_methods(Gauge()), clock(2020):
        cored = inspect(25, 2000)
        drain()
        before = status(cored).advice
        visit(cored, 2020)
        drain()
        assert status(cored).advice == before and current(cored, "gauge").year == before.year == 2020
        assert Stock().counts()["old-data"] == 1


def test_no_order_of_finishing_shows_a_rating_that_is_then_taken_back():
    with installed_methods(Margin(), Ageing()), clock(2020):
        inspection = inspect(15, 2000)
        queued = plan_changes()
        assert sorted(Assessment.objects.values_list("year", flat=True)) == [2000, 2000, 2020]
        for order in itertools.permutations(queued):
            savepoint, seen = transaction.savepoint(), []
            for pk in order:
                worker.work([pk])
                seen.append(status(inspection).rating)
            assert set(seen) <= {"", "urgent"} and seen[-1] == "urgent"
            assert sorted(versions(inspection, "ageing").values()) == [0.5, 2.5]
            assert sweep.reassess_due_bridges() == 0 and status(inspection).worsened_at is None
            transaction.savepoint_rollback(savepoint)


def test_a_run_that_fails_does_not_put_the_last_result_back_to_its_own_year():
    with installed_methods(Gauge()), clock(2020):
        cored = inspect(5, 2000)
        drain()
        inspect(99, 2010)
        for _ in range(2):
            drain()
            assert status(cored).failed and current(cored, "gauge").year == 2020
            sweep.reassess_due_bridges()
        assert sweep.reassess_due_bridges() == 0


def test_a_method_that_runs_on_request_is_asked_for_the_present_year():
    class OnRequest(Ageing):
        def check(self, snapshot, parameters):
            return Applicability(on_request="It is slow.")

    with installed_methods(OnRequest()), clock(2020):
        inspection = inspect(15, 2000)
        drain()
        assert request(inspection, "ageing").year == 2020
        drain()
        assert status(inspection).rating == "urgent" and sweep.reassess_due_bridges() == 0


def test_advice_is_never_dated_in_the_past():
    with installed_methods(Margin()):
        with clock(2020):
            inspection = inspect(35, 2000)
            drain()
        with clock(2024):
            advice = status(inspection).advice
        assert [advice.year, *(one.year for one in advice.concerns)] == [2024, 2024]


@pytest.mark.parametrize("for_the_bridge", [True, False])
def test_a_plan_can_make_a_second_opinion_decide(for_the_bridge):
    class Aside(Margin):
        def run(self, snapshot, parameters):
            return super().run(snapshot, parameters).model_copy(update={"weight": "informs", "weight_reason": "Rough."})

    with installed_methods(Aside()):
        inspection = inspect(35)
        drain()
        assert status(inspection).action == "inspect"
        assert [one.why_it_differs for one in status(inspection).advice.second_opinions] == ["Rough."]
        plan = Plan.objects.create(bridge=inspection.bridge if for_the_bridge else None, method="margin", decides=True)
        drain()
        assert (status(inspection).action, CurrentResult.objects.get().weight) == ("repair", "decides")
        assert Assessment.objects.count() == 1 and plan.history.get().decides


def test_a_missing_stance_is_derived_from_the_result():
    with installed_methods(Margin()):
        inspection = inspect(35)
        drain()
        kept = StoredStance.objects.get().stance_json
        StoredStance.objects.all().delete()
        announce_change([inspection.bridge_id])
        drain()
        assert StoredStance.objects.get().stance_json == kept


@pytest.mark.parametrize("new_readings", [False, True])
def test_a_rating_that_a_new_method_version_moves_has_not_worsened(new_readings):
    class Stricter(Margin):
        version = "stricter"

        def run(self, snapshot, parameters):
            return super().run(snapshot, parameters.model_copy(update={"target": 5}))

    with installed_methods(Margin()):
        inspection = inspect(15)
        drain()
    with installed_methods(Stricter()):
        sweep.replan_for_new_methods()
        if new_readings:
            correct(inspection, 35)
        drain()
    after = status(inspection)
    assert (after.rating, after.upgrading_since) == ("urgent", None)
    assert (bool(after.worsened_at), bool(after.moved_by_upgrade_at)) == (new_readings, not new_readings)
