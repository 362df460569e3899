"""The health route, the `health` command and the status page."""

import socket
from unittest import mock

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.urls import reverse

from bridges.operations import heartbeat, schedule
from bridges.operations.models import Heartbeat
from testbed.trial_methods import Margin
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, inspect, take_messages
from tests.support.records import make_user, plan_changes

pytestmark = pytest.mark.django_db
STATUS = "/admin/status/"


def all_report():
    for role in Heartbeat.Role:
        heartbeat.record(role)


def test_health_passes_before_any_worker_is_up_but_not_strictly(client):
    response = client.get("/health/")
    assert (response.status_code, response.json()["status"]) == (200, "degraded")
    assert response.json()["worker"] == {"ok": False, "last_seen": None}
    assert client.get("/health/?strict").status_code == 503


def test_health_is_ok_when_all_have_reported_and_names_no_host(client):
    all_report()
    response = client.get("/health/?strict")
    assert (response.status_code, response.json()["status"]) == (200, "ok")
    assert "no-store" in response["Cache-Control"] and f'"{socket.gethostname()}"' not in response.text


@pytest.mark.parametrize("minutes", [5, -5])
def test_old_signs_of_life_do_not_count(client, minutes):
    all_report()
    with clock(minutes=minutes):
        health = client.get("/health/").json()
    assert [health[part]["ok"] for part in ("worker", "beat", "sweep")] == [False] * 3


def test_without_the_database_health_fails_and_keeps_the_error_to_itself(client):
    with connection.execute_wrapper(mock.Mock(side_effect=OperationalError("password hunter2 refused"))):
        response = client.get("/health/")
    assert (response.status_code, response.json()["status"]) == (503, "down")
    assert "hunter2" not in response.text


def test_health_counts_the_backlog(client):
    with installed_methods(Margin()):
        inspect(name="Planned")
        plan_changes()
        inspect(name="Not yet")
    backlog = client.get("/health/").json()["backlog"]
    assert (backlog["queued"], backlog["running"], backlog["bridges_to_plan"]) == (1, 0, 1)


def test_the_command_checks_one_process_of_this_host_or_everything():
    with mock.patch("socket.gethostname", return_value="elsewhere"):
        heartbeat.record(Heartbeat.Role.WORKER)
    with pytest.raises(CommandError, match="worker on this host"):
        call_command("health", "worker")
    heartbeat.record(Heartbeat.Role.WORKER)
    call_command("health", "worker")
    with pytest.raises(CommandError, match="Not working: beat, sweep"):
        call_command("health")


def test_the_status_page_says_what_is_wrong(client):
    assert client.get(STATUS).status_code == 302
    client.force_login(make_user("Viewer"))
    heartbeat.record(Heartbeat.Role.SWEEP, ["Worsened ratings mailed"])
    page = client.get(STATUS).text
    assert "No assessment or import runs until one is started." in page and "Worsened ratings mailed" in page
    all_report()
    assert "All is well." in client.get(STATUS).text


def test_only_an_administrator_changes_the_schedule(client):
    client.force_login(make_user("Engineer"))
    assert client.post(STATUS, {"minutes": 5}).status_code == 403
    assert client.post(reverse("operations-sweep")).status_code == 403
    client.force_login(make_user("Administrator"))
    assert "greater than or equal to 1" in client.post(STATUS, {"minutes": 0}).text
    assert schedule.interval_seconds() == 60
    client.post(STATUS, {"minutes": 5})
    assert schedule.interval_seconds() == 300


def test_sweep_now_queues_one_sweep(client):
    take_messages()
    client.force_login(make_user("Administrator"))
    for _ in range(2):
        client.post(reverse("operations-sweep"))
    assert take_messages() == [("sweep", "spanlife.sweep")]
