"""Small runs of built-in methods skip the queue and the sandbox, and nothing else about them differs."""

import time
from unittest import mock

import pytest
from django.db import transaction

from bridges.assessments import execution, planner, quick_runs, tasks, worker
from bridges.assessments.changes import mark_changed
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.celery import app
from plugins import MethodError
from plugins.registry import installed
from testbed.trial_methods import Margin
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, take_messages
from tests.support.records import drain, load_sample, make_inspection

pytestmark = pytest.mark.django_db


def stored():
    runs = Assessment.objects.order_by("inspection__date", "method", "year")
    currents = CurrentResult.objects.order_by("inspection__date", "method")
    return (
        list(runs.values_list("method", "year", "state", "trigger", "fingerprint", "beta", "result_json")),
        list(currents.values_list("result__fingerprint", "latest", "stands", "outdated", "draft", "weight", "need")),
        BridgeStatus.objects.values_list("action", "action_year", "need", "pending", "governing__fingerprint").get(),
    )


def states():
    return set(Assessment.objects.values_list("state", flat=True))


@pytest.mark.parametrize("name", ["Chorng-ching viaduct", "Kashitanibashi"])
def test_they_store_what_the_queue_would(name, settings, monkeypatch):
    settings.METHOD_SANDBOX = False
    monkeypatch.setattr(quick_runs, "SECONDS", 1000)
    bridge = load_sample(name)
    with transaction.atomic():
        drain()
        by_the_queue = stored()
        transaction.set_rollback(True)
    queued = planner.refresh([bridge.pk], quick_runs=True)
    assert planner.for_the_record(queued, [bridge.pk]) == set(queued) and stored()[1:] == by_the_queue[1:]
    drain()
    assert stored() == by_the_queue and states() == {"done"}


def test_in_a_stock_the_advice_does_not_wait_for_runs_of_past_years():
    take_messages()
    with installed_methods("carbonation-forecast"), clock(2020):
        tasks.refresh([make_inspection().bridge_id])
        runs = Assessment.objects.order_by("year").values_list("year", "state")
        assert list(runs.all()) == [(2000, "queued"), (2020, "done")] and not BridgeStatus.objects.get().pending
        while messages := take_messages():
            for _, task, ids in messages:
                app.tasks[task](ids)
    assert states() == {"done"} and CurrentResult.objects.get().result.year == 2020


def test_a_run_that_is_stored_is_not_made_again_and_a_new_one_takes_the_next_version():
    with installed_methods("unbiased-jc"):
        inspection, method = make_inspection(), installed().get("unbiased-jc")
        planner.refresh([inspection.bridge_id], quick_runs=True)
        mark_changed([inspection.bridge_id])
        with mock.patch.object(type(method), "run") as run:
            planner.refresh([inspection.bridge_id], quick_runs=True)
        assert not run.called
        inspection.cores.first().delete()
        planner.refresh([inspection.bridge_id], quick_runs=True)
    assert CurrentResult.objects.get().result.version == 2 == Assessment.objects.count()


def test_what_exceeds_a_chunks_time_is_queued(monkeypatch):
    monkeypatch.setattr(quick_runs, "SECONDS", 1e-9)
    with installed_methods("unbiased-jc"):
        queued = planner.refresh([make_inspection(name).bridge_id for name in "ABC"], quick_runs=True)
    assert len(queued) == 2 and BridgeStatus.objects.filter(pending=True).count() == 2


def test_another_packages_method_and_a_large_snapshot_are_queued(monkeypatch):
    monkeypatch.setattr(execution, "LONGEST_SMALL_SNAPSHOT", 2000)
    with installed_methods("unbiased-jc", Margin()):
        bridges = [make_inspection("Small"), make_inspection("Large", depths=range(1, 50))]
        planner.refresh([one.bridge_id for one in bridges], quick_runs=True)
    done = Assessment.objects.filter(state="done").values_list("inspection__bridge__name", "method")
    assert list(done) == [("Small", "unbiased-jc")] and Assessment.objects.count() == 4


def test_a_chunk_that_is_sent_again_is_queued_and_a_second_try_goes_to_the_sandbox():
    with installed_methods("unbiased-jc"):
        tasks.refresh([make_inspection().bridge_id], again=True)
        assert states() == {"queued"}
        Assessment.objects.update(attempts=1)
        with mock.patch.object(execution, "run", wraps=execution.runner.run) as in_the_sandbox:
            worker.work([pk for _, task, ids, *_ in take_messages() if task == "spanlife.run" for pk in ids])
    assert in_the_sandbox.call_count == 1 and states() == {"done"}


def fails(*_):
    raise MethodError("No sound figure.")


def hangs(*_):
    time.sleep(60)


@pytest.mark.parametrize(
    ("run", "state", "message"),
    [
        (fails, "failed", "No sound figure."),
        (hangs, "errored", "The method unbiased-jc was stopped at the time limit of 0.2 seconds."),
    ],
)
def test_a_run_without_a_result_ends_as_a_named_failure(run, state, message, settings, monkeypatch):
    settings.METHOD_TIME_LIMIT = 0.2
    with installed_methods("unbiased-jc"):
        method, inspection = installed().get("unbiased-jc"), make_inspection()
        monkeypatch.setattr(type(method), "run", run)
        worker.work(planner.refresh([inspection.bridge_id], quick_runs=True))
    assert Assessment.objects.values_list("state", "message").get() == (state, message)
