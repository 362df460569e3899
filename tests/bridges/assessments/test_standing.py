"""The marks on a result (stale, draft, failed), and a bridge's rating, dates and worsening."""

import datetime

import pytest

from bridges.assessments import sweep, worker
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult, Plan
from bridges.assessments.requests import request
from bridges.inventory.approval import approve, reopen
from testbed.trial_methods import Ageing, Margin, Trend
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, correct, current, inspect, status, wanted
from tests.support.records import drain, make_user, plan_changes

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def only_margin():
    with installed_methods(Margin()):
        yield


@pytest.fixture
def engineer():
    return make_user("Engineer")


def stale(inspection):
    """The page's answer, which must also be the lists'."""
    answer = current(inspection).is_stale
    assert CurrentResult.objects.filter(CurrentResult.stale_q(), inspection=inspection).exists() == answer
    return answer


def draft(inspection, method="margin"):
    answer = current(inspection, method).is_draft
    assert CurrentResult.objects.get(inspection=inspection, method=method).draft == answer
    return answer


def test_a_result_is_stale_from_the_edit_until_its_successor_is_done():
    inspection = inspect(15)
    drain()
    assert not stale(inspection)
    correct(inspection, 35)
    assert stale(inspection)
    plan_changes()
    assert stale(inspection) and current(inspection).beta == 2.5
    assert (status(inspection).stale, status(inspection).pending, status(inspection).rating) == (True, True, "ok")
    drain()
    assert not stale(inspection)
    assert (status(inspection).stale, status(inspection).pending, status(inspection).rating) == (False, False, "urgent")


def test_a_result_stays_stale_when_its_successor_fails():
    inspection = inspect(15)
    drain()
    Plan.objects.create(method="margin", parameters={"act": "refuse"})
    drain()
    assert stale(inspection) and status(inspection).failed and not status(inspection).pending
    assert wanted(inspection).message == "The cores disagree."


def test_the_newest_inspection_rates_the_bridge_and_the_older_stands_in_as_stale():
    older = inspect(35, 1990)
    drain()
    newer = inspect(15, 2000)
    plan_changes()
    assert stale(older) and status(older).rating == "urgent"
    drain()
    assert not stale(older) and status(older).rating == "ok"
    latest = CurrentResult.objects.get(latest=True)
    assert (latest.inspection, latest.rating, latest.result) == (newer, "ok", status(newer).governing)


def test_bridges_rank_by_rating_then_safety_then_margin():
    cases = [
        (31, "return safety"),
        (35, "return no β"),
        (39, ""),
        (35, ""),
        (25, "return safety"),
        (15, ""),
        (39, "return no rating"),
    ]
    for place, (depth, act) in reversed(list(enumerate(cases))):
        bridge = inspect(depth, name=str(place)).bridge
        Plan.objects.create(bridge=bridge, method="margin", parameters={"act": act})
    drain()
    assert "".join(BridgeStatus.objects.order_by("need").values_list("bridge__name", flat=True)) == "0123456"


def test_approval_lifts_the_draft_mark_without_a_new_version(engineer):
    inspection = inspect(15)
    drain()
    assert draft(inspection) and status(inspection).draft
    approve(inspection, engineer)
    assert plan_changes() == []
    assert not draft(inspection) and not status(inspection).draft
    reopen(inspection, engineer, "A core was mislabelled.")
    assert current(inspection).is_draft
    drain()
    assert draft(inspection)


def test_approving_corrected_readings_does_not_vouch_for_the_result_of_the_old_ones(engineer):
    inspection = inspect(15)
    drain()
    first = current(inspection)
    correct(inspection, 35)
    approve(inspection, engineer)
    plan_changes()
    assert current(inspection) == first and draft(inspection) and status(inspection).draft
    drain()
    assert not draft(inspection) and Assessment.objects.get(pk=first.pk).is_draft


def test_a_run_that_ends_after_a_correction_was_approved_is_stale_and_a_draft(engineer):
    inspection = inspect(15)
    queued = plan_changes()
    correct(inspection, 35)
    approve(inspection, engineer)
    worker.work(queued)
    assert current(inspection).beta == 2.5 and stale(inspection) and draft(inspection)


def test_an_unapproved_earlier_inspection_makes_a_draft_of_all_that_uses_it(engineer):
    with installed_methods(Margin(), Trend()):
        earlier, later = inspect(10, 1990), inspect(15, 2000)
        approve(later, engineer)
        what_if = Assessment.objects.filter(pk=request(later, "trend", {"target": 2}).pk)
        drain()
        assert draft(later, "trend") and not draft(later)
        assert what_if.get().is_draft and what_if.with_standing().get().is_draft
        approve(earlier, engineer)
        drain()
        assert not draft(later, "trend") and not what_if.with_standing().get().is_draft


def test_due_dates_follow_the_intervals_and_the_methods_advice():
    with installed_methods(Ageing()), clock(2000):
        inspection = inspect(15, 2000, reassessment_interval_months=18)
        drain()
        assert status(inspection).next_inspection_on == datetime.date(2005, 6, 1)
        assert status(inspection).next_reassessment_on == datetime.date(2001, 12, 1)
        Plan.objects.create(method="ageing", parameters={"act": "advise"})
        drain()
        assert status(inspection).next_inspection_on == datetime.date(2002, 12, 31)
        assert status(inspection).load_test_due_year == 2010
        assert CurrentResult.objects.get().limit_year == 1951 + 60


@pytest.mark.parametrize(
    ("depths", "worsened_from"),
    [([35], ""), ([15, 25], "ok"), ([25, 35], "attention"), ([15, 35, 15], ""), ([15, None, 35], "ok"), ([35, 39], "")],
)
def test_a_worse_rating_is_noted(depths, worsened_from):
    inspection = inspect(depths[0])
    for depth in depths:
        correct(inspection, depth)
        drain()
    assert status(inspection).worsened_from == worsened_from
    assert (status(inspection).worsened_at is not None) == bool(worsened_from)


def test_first_results_arriving_one_by_one_raise_no_alarm():
    with installed_methods(Margin(), Trend()):
        Plan.objects.create(method="trend", parameters={"target": 5})
        inspection = inspect(15)
        for pk in plan_changes():
            worker.work([pk])
        assert (status(inspection).rating, status(inspection).worsened_at) == ("urgent", None)


def test_a_late_entered_inspection_is_rated_for_the_present_year_and_raises_no_alarm():
    with installed_methods(Ageing()), clock(2030):
        inspection = inspect(35, 1990)
        drain()
        inspect(15, 2000)
        drain()
        assert sweep.reassess_due_bridges() == 0
        assert (status(inspection).rating, status(inspection).worsened_at) == ("urgent", None)
