"""What the tests with real workers do inside their installation. Bridges are known by name."""

import datetime
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import Q
from django.test import Client
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from bridges import broker
from bridges.assessments import dispatch, execution, planner, requests, worker
from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult, Plan
from bridges.inventory.models import Bridge, Inspection
from bridges.inventory.signals import announce_change
from bridges.operations import schedule
from bridges.operations import sweep as sweeps
from plugins.registry import installed
from testbed.services import wait_until
from tests.support import pipeline

take_messages, waiting = pipeline.take_messages, broker.waiting


def prepare():
    """Only the method `margin` is on."""
    call_command("migrate", verbosity=0)
    broker.prepare()
    Plan.objects.bulk_create(Plan(method=slug, enabled=False) for slug in installed().methods if slug != "margin")


@transaction.atomic
def add(bridges, method="margin"):
    """`bridges` gives each one's parameters. Their runs go out together, in this order."""
    ids = []
    transaction.on_commit(lambda: dispatch.send_runs(planner.refresh(ids)))
    for name, parameters in bridges.items():
        ids.append(pipeline.inspect(name=name).bridge_id)
        Plan.objects.create(bridge_id=ids[-1], method=method, parameters=parameters)


def correct(name, depth):
    pipeline.correct(_inspection(name), depth)


def ask(name, roll_back=False, **parameters):
    """Returns the seconds it took."""
    start = time.monotonic()
    with transaction.atomic():
        requests.request(_inspection(name), "margin", parameters)
        transaction.set_rollback(roll_back)
    return time.monotonic() - start


def runs(name, method="margin"):
    rows = Assessment.objects.filter(inspection__bridge__name=name, method=method).order_by("pk")
    return list(rows.values("id", "state", "version", "beta", "year", "attempts", "message", "current"))


def settled():
    return not BridgeStatus.objects.filter(changed=True).exists() and not Assessment.objects.unfinished().exists()


def send_again(ids):
    dispatch.send_runs(ids)


def sweep(times=1):
    for _ in range(times):
        failures = sweeps.sweep().failures
        assert not failures, failures


def queue_sweeps(times):
    assert broker.send(schedule.SWEEP_TASK, [()] * times, broker.SWEEP)


def let_time_pass():
    """As if for long enough that every lease has run out and every message is overdue."""
    long_ago = timezone.now() - datetime.timedelta(days=10)
    Assessment.objects.filter(state="running").update(lease_expires_at=long_ago)
    Assessment.objects.filter(state="queued").update(sent_at=long_ago)
    BridgeStatus.objects.filter(changed=True).update(sent_at=long_ago)


def schedule_sweep(seconds, last_run_days_ago):
    task = schedule.set_interval(seconds)
    PeriodicTask.objects.filter(pk=task.pk).update(last_run_at=timezone.now() - datetime.timedelta(last_run_days_ago))


def cut_other_connections():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity "
            "WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
        )


def health():
    response = Client(HTTP_HOST="localhost").get("/health/")
    return response.status_code, response.json()


def results_of(prefix):
    """The numbers of bridges, of runs, and of results that are current and up to date."""
    standing = CurrentResult.objects.filter(bridge__name__startswith=prefix, result__isnull=False, outdated=False)
    all_runs = Assessment.objects.filter(inspection__bridge__name__startswith=prefix)
    return Bridge.objects.filter(name__startswith=prefix).count(), all_runs.count(), standing.count()


def change_a_date_while_planning(name):
    """The planner holds the bridge and needs the inspection's key. The edit changes that key and needs the bridge."""
    inspection, planning = _inspection(name), threading.Event()
    with mock.patch.object(transaction, "on_commit"):
        pipeline.correct(inspection, 20)
    store = planner.store

    def store_once_the_edit_waits(*arguments):
        if not planning.is_set():
            planning.set()
            wait_until(_someone_waits, "the edit to wait")
        return store(*arguments)

    def edit():
        planning.wait(60)
        inspection.date += datetime.timedelta(days=1)
        inspection.save()

    with mock.patch.object(planner, "store", store_once_the_edit_waits):
        _together(lambda: dispatch.send_runs(planner.refresh([inspection.bridge_id])), edit)


def edit_backwards_while_storing(first, second):
    """A user's transaction takes the bridges in the opposite order to a worker that stores results of both."""
    queued = Assessment.objects.filter(Q(inspection=_inspection(first)) | Q(inspection=_inspection(second)))
    outcomes = [(row, execution.run(row.job)) for row in worker.claim(list(queued.values_list("pk", flat=True)))]
    holding = threading.Event()

    @transaction.atomic
    def edit():
        announce_change([_inspection(second).bridge_id])
        holding.set()
        wait_until(_someone_waits, "the worker to wait")
        announce_change([_inspection(first).bridge_id])

    _together(edit, lambda: holding.wait(60) and worker.finish(outcomes))


def _inspection(name):
    return Inspection.objects.get(bridge__name=name)


def _someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()


def _together(*jobs):
    def run(job):
        try:
            job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        list(pool.map(run, jobs))
