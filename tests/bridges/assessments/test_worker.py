"""Claims, leases, messages and the sweep's recovery, with the order of events fixed by the test."""

import datetime
from unittest import mock

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from bridges import broker
from bridges.assessments import dispatch, execution, planner, sweep, tasks, worker
from bridges.assessments.changes import MOST_PLANNED_AT_ONCE, mark_changed
from bridges.assessments.models import Assessment, BridgeStatus, Plan
from bridges.assessments.pace import Pace
from bridges.assessments.requests import request
from bridges.celery import app
from bridges.inventory import bulk
from plugins.sandbox import ChildStoppedError
from testbed.trial_methods import Ageing, Margin
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, correct, current, inspect, status, take_messages, versions, wanted
from tests.support.records import drain, plan_changes

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def only_margin():
    with installed_methods(Margin()):
        yield


@pytest.fixture(autouse=True)
def empty_broker(monkeypatch):
    take_messages()
    monkeypatch.setattr(worker, "_last_seconds", {})


@pytest.fixture
def committing(django_capture_on_commit_callbacks):
    return lambda: django_capture_on_commit_callbacks(execute=True)


def stock(count, prefix="B"):
    return [inspect(name=f"{prefix}{number}") for number in range(count)]


def finish(claimed):
    worker.finish([(row, execution.run(row.job)) for row in claimed])


def test_an_edit_sends_its_runs_after_the_commit_and_not_before(committing):
    with committing():
        inspection = inspect()
        assert take_messages() == []
    assert take_messages() == [("interactive", "spanlife.run", [wanted(inspection).pk])]


def test_a_request_that_rolls_back_leaves_no_run_and_no_message(committing):
    inspection = inspect()
    with committing(), transaction.atomic():
        request(inspection, "margin")
        transaction.set_rollback(True)
    assert take_messages() == [] and not Assessment.objects.exists()


def test_many_changes_are_planned_and_run_by_the_workers_in_chunks(committing):
    bridge_ids = [one.bridge_id for one in stock(MOST_PLANNED_AT_ONCE + 1)]
    with committing():
        mark_changed(bridge_ids)
    assert not Assessment.objects.exists()
    messages = take_messages()
    assert [(queue, task, len(ids)) for queue, task, ids, _ in messages] == [
        ("bulk", "spanlife.refresh", size) for size in (10, 10, 6)
    ]
    while messages:
        for _, task, *arguments in messages:
            app.tasks[task](*arguments)
        messages = take_messages()
    assert Assessment.objects.filter(version=1).count() == len(bridge_ids)


@pytest.mark.parametrize("count", [1, 10, 11, 199, 200, 777])
def test_chunks_hold_every_bridge_once_and_grow_smaller_towards_the_end(count):
    take_messages()
    dispatch.send_refreshes(list(range(count)))
    chunks = [ids for _, _, ids, _ in take_messages()]
    sizes = list(map(len, chunks))
    assert [pk for ids in chunks for pk in ids] == list(range(count))
    assert sizes == sorted(sizes, reverse=True) and sizes[0] <= dispatch.CHUNK and sizes[-1] <= dispatch.LEAST_CHUNK


def test_a_slow_worker_sends_on_the_bridges_that_do_not_fit_its_slice(monkeypatch):
    bridge_ids = [one.bridge_id for one in stock(23)]
    take_messages()
    monkeypatch.setattr(tasks.pace, "seconds_each", worker.SLICE_SECONDS / 12)
    tasks.refresh(bridge_ids, again=True)
    assert take_messages()[0] == ("bulk", "spanlife.refresh", bridge_ids[12:], True)
    assert sorted(BridgeStatus.objects.filter(changed=True).values_list("pk", flat=True)) == bridge_ids[12:]


@pytest.mark.parametrize(("slices", "first"), [(0, 50), (1.2, 50), (1.5, 25), (3, 17), (1000, 1)])
def test_a_chunk_is_split_evenly_and_only_when_it_is_well_over_its_slice(slices, first):
    pace = Pace()
    pace.seconds_each = slices * worker.SLICE_SECONDS / 50
    assert pace.split(range(50)) == (range(first), range(first, 50))


def test_readings_that_change_while_a_plan_is_drafted_are_the_ones_assessed(monkeypatch):
    inspection, in_turns = inspect(15), planner.in_turns

    def after_an_edit(*arguments):
        correct(inspection, 35)
        return in_turns(*arguments)

    monkeypatch.setattr(planner, "in_turns", after_an_edit)
    worker.work(plan_changes())
    assert versions(inspection) == {1: 0.5}


def test_a_request_overtakes_its_own_message_in_a_backlog(committing):
    inspection = inspect()
    queued = plan_changes()
    dispatch.send_runs(queued, broker.BULK)
    with committing():
        request(inspection, "margin")
    assert take_messages(broker.INTERACTIVE) == [("interactive", "spanlife.run", queued)]


def test_a_chunk_gives_way_when_its_time_is_up_and_loses_no_try(monkeypatch):
    monkeypatch.setattr(worker, "SLICE_SECONDS", 0)
    stock(3)
    ids = plan_changes()
    tasks.run(ids)
    assert take_messages() == [("bulk", "spanlife.run", ids[1:])]
    rows = Assessment.objects.order_by("pk").values_list("state", "attempts")
    assert list(rows) == [("done", 1), ("queued", 0), ("queued", 0)]


def test_results_are_stored_before_a_slow_method_starts():
    with installed_methods(Margin(), Ageing()), clock(2000):
        inspection = inspect()
        worker._last_seconds["ageing"] = 30
        assert worker.work(plan_changes()) == [wanted(inspection, "ageing").pk]
        assert versions(inspection) == {1: 2.5}


def test_the_queries_of_a_chunk_do_not_grow_with_its_size(monkeypatch):
    monkeypatch.setattr(worker, "SLICE_SECONDS", 600)
    counts = []
    # The first chunk also stores what all runs share.
    for size in (1, 2, 10):
        stock(size, f"{size}-")
        with CaptureQueriesContext(connection) as queries:
            worker.work(plan_changes())
        counts.append(len(queries))
    assert counts[1] == counts[2]


@pytest.mark.parametrize(
    ("act", "state", "message"),
    [
        ("refuse in nulls", "failed", "The method gave no reason."),
        ("return the largest float", "errored", "stands for infinity"),
        ("raise", "errored", "ZeroDivisionError"),
    ],
)
def test_one_bad_run_costs_its_chunk_nothing(act, state, message):
    bad, good = stock(2)
    Plan.objects.create(bridge=bad.bridge, method="margin", parameters={"act": act})
    drain()
    assert wanted(bad).state == state and message in wanted(bad).message
    assert versions(good) == {1: 2.5}


@pytest.mark.parametrize(("act", "then"), [("raise", "queued"), ("refuse", "failed")])
def test_asking_again_retries_a_fault_but_not_a_failure_of_the_data(act, then):
    inspection = inspect()
    first = request(inspection, "margin", {"act": act})
    drain()
    assert request(inspection, "margin", {"act": act}).state == then
    assert Assessment.objects.get(pk=first.pk).state == then


def test_a_row_is_claimed_once():
    inspect()
    ids = plan_changes()
    assert [len(worker.claim(ids)) for _ in range(2)] == [1, 0]


@pytest.mark.parametrize("late_one_first", [True, False])
def test_a_worker_whose_lease_ran_out_stores_nothing(late_one_first):
    inspection = inspect()
    ids = plan_changes()
    late = worker.claim(ids)
    assert sweep.recover_expired_leases() == 0
    with clock(hours=1):
        assert sweep.recover_expired_leases() == 1
        second = worker.claim(ids)
    finish(late if late_one_first else second)
    assert versions(inspection) == ({} if late_one_first else {1: 2.5})
    finish(second if late_one_first else late)
    assert versions(inspection) == {1: 2.5}


def test_a_run_that_keeps_losing_its_worker_is_tried_alone_and_given_up(settings):
    fatal, innocent = stock(2)
    ids = plan_changes()
    for attempt in range(settings.MAX_ATTEMPTS):
        assert len(worker.claim(ids)) == (1 if attempt else 2)
        with clock(hours=1):
            sweep.recover_expired_leases()
    drain()
    assert wanted(fatal).message == "The worker stopped or fell silent during each of 3 tries."
    assert status(fatal).failed and not status(fatal).pending and versions(innocent) == {1: 2.5}


def test_the_later_readings_win_whichever_run_ends_last():
    inspection = inspect(15)
    overtaken = worker.claim(plan_changes())
    correct(inspection, 35)
    drain()
    finish(overtaken)
    assert versions(inspection) == {1: 0.5, 2: 2.5} and current(inspection).beta == 0.5


def test_with_the_broker_down_a_request_is_kept_for_the_next_sweep(committing):
    inspection = inspect()
    with mock.patch("kombu.Connection.ensure_connection", side_effect=ConnectionRefusedError):
        with committing():
            asked = request(inspection, "margin")
        with pytest.raises(ConnectionError, match="does not answer"):
            sweep.resend_lost_messages()
    sweep.resend_lost_messages()
    assert ("interactive", "spanlife.run", [asked.pk]) in take_messages()


@pytest.mark.parametrize("hours", [1, -1])
def test_lost_messages_are_sent_again_once_whichever_way_the_clock_moved(hours):
    inspect(name="Planned")
    queued, unplanned = plan_changes(), inspect(name="Unplanned")
    assert sweep.resend_lost_messages() == 0
    with clock(hours=hours):
        assert [sweep.resend_lost_messages() for _ in range(2)] == [2, 0]
    assert take_messages() == [
        ("interactive", "spanlife.run", queued),
        ("bulk", "spanlife.refresh", [unplanned.bridge_id], True),
    ]


def test_a_backlog_is_not_taken_for_lost():
    inspect()
    dispatch.send_runs(plan_changes(), broker.BULK)
    with clock(minutes=30):
        assert sweep.resend_lost_messages() == 0
    with clock(minutes=90):
        assert sweep.resend_lost_messages() == 1


def test_a_lease_from_before_the_clock_was_put_back_does_not_last_for_days():
    inspect()
    worker.claim(plan_changes())
    with clock(days=-3):
        assert sweep.recover_expired_leases() == 1


class TestReassessment:
    @pytest.fixture(autouse=True)
    def only_ageing(self, only_margin):
        with installed_methods(Ageing()), clock(2000):
            yield

    def sweep_in(self, year, **shift):
        with clock(year, **shift):
            count = sweep.reassess_due_bridges()
            drain()
        return count

    def test_only_the_latest_inspection_is_brought_forward_and_in_one_step(self):
        older, newer = inspect(10, 1990), inspect(15, 2000)
        drain()
        assert [self.sweep_in(year) for year in (2000, 2010, 2010)] == [0, 1, 0]
        assert versions(older, "ageing") == {1: 3.0} and versions(newer, "ageing") == {1: 2.5, 2: 1.5}

    def test_a_short_interval_makes_no_version_within_a_year(self):
        inspection = inspect(15, 2000, reassessment_interval_months=1)
        drain()
        assert [self.sweep_in(2010), self.sweep_in(2010, days=40)] == [1, 1]
        assert versions(inspection, "ageing") == {1: 2.5, 2: 1.5} and not current(inspection, "ageing").is_stale

    def test_a_year_that_a_wrong_clock_gave_is_taken_back(self):
        inspection = inspect(15, 2000)
        drain()
        assert [self.sweep_in(year) for year in (2010, 2040, 2010, 2010)] == [1, 1, 1, 0]
        assert current(inspection, "ageing").year == 2010 and status(inspection).rating == "attention"

    def test_a_sweep_with_nothing_to_do_writes_nothing(self):
        inspect(15, 2000)
        drain()
        self.sweep_in(2010)
        with clock(2010), CaptureQueriesContext(connection) as queries:
            steps = (sweep.recover_expired_leases, sweep.resend_lost_messages, sweep.replan_for_new_methods)
            assert [step() for step in (*steps, sweep.reassess_due_bridges)] == [0, 0, 0, 0]
        assert all(query["sql"].startswith("SELECT") for query in queries)
        assert not BridgeStatus.objects.filter(changed=True).exists()


def test_a_check_that_hangs_holds_up_one_edit_and_leaves_the_rest_to_the_run(settings, monkeypatch):
    settings.METHOD_SANDBOX = True
    box = mock.Mock(**{"check.side_effect": ChildStoppedError})
    monkeypatch.setattr(execution, "sandbox", lambda: box)
    monkeypatch.setattr(execution, "_check_stopped_at", {})
    stock(3)
    assert len(plan_changes()) == 3 and box.check.call_count == 1


def test_marking_makes_a_missing_status_raises_the_others_revision_and_passes_over_a_bridge_that_is_gone():
    kept, lost = (one.bridge_id for one in stock(2))
    plan_changes()
    BridgeStatus.objects.filter(pk=lost).delete()
    before = BridgeStatus.objects.get().revision
    with clock(hours=1):
        BridgeStatus.mark([kept, lost, lost + 1])
        marked = BridgeStatus.objects.filter(changed=True, sent_at__gt=timezone.now() - datetime.timedelta(minutes=1))
        assert set(marked.values_list("pk", flat=True)) == {kept, lost} and BridgeStatus.objects.count() == 2
    assert BridgeStatus.objects.get(pk=kept).revision == before + 1


def test_a_status_that_another_writer_makes_meanwhile_is_marked_too(monkeypatch):
    bridge_id, attach = inspect(15).bridge_id, bulk.attach
    BridgeStatus.objects.all().delete()

    def overtaken(*arguments):
        BridgeStatus.objects.create(pk=bridge_id, changed=False)
        return attach(*arguments)

    monkeypatch.setattr(bulk, "attach", overtaken)
    BridgeStatus.mark([bridge_id])
    assert BridgeStatus.objects.values_list("changed", "revision").get() == (True, 1)


def test_planning_writes_a_status_once():
    bridge_id = inspect(15).bridge_id
    with CaptureQueriesContext(connection) as queries:
        planner.refresh([bridge_id])
    assert sum('UPDATE "assessments_bridgestatus"' in one["sql"] for one in queries) == 1
    assert BridgeStatus.objects.values_list("changed", "pending", "sent_at").get() == (False, True, None)
