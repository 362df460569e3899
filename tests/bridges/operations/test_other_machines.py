"""What differs on other people's computers: folders, file systems, SQLite's version and TLS."""

import os
import runpy
import shutil
import sqlite3
import subprocess
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from unittest import mock

import psutil
import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from kombu import Connection
from kombu.exceptions import OperationalError
from packaging.requirements import Requirement

from bridges.assessments.models import CurrentResult
from bridges.home import stored_secret_key
from bridges.inventory.models import CoreTest
from bridges.settings import tasks
from testbed.files import ROOT, SAMPLES, require
from testbed.installation import Installation, Server
from testbed.services import RedisServer, free_port, wait_until
from tests.support.methods import installed_methods
from tests.support.records import drain
from tests.support.spreadsheets import sample_rows


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.processes
def test_two_servers_share_a_new_and_oddly_named_home_and_leave_nothing_running_when_killed(tmp_path):
    home = tmp_path / "My%20bridges; old?#"
    # With this driver chosen psycopg cannot be imported, as on a computer without libpq.
    installation = Installation(tmp_path, SPANLIFE_HOME=str(home), PSYCOPG_IMPL="c")
    with ExitStack() as stack:
        servers = [Server(installation, "serve", ["--workers", "1"]) for _ in range(2)]
        for server in servers:
            stack.callback(server.stop)
        for server in servers:
            server.wait_until_up()
        assert sum(server.password is not None for server in servers) == 1
        wait_until(lambda: all(len(server.children()) >= 2 for server in servers), "the workers and beats")
        children = [child for server in servers for child in server.children()]
        servers[0].process.kill()
        swept = "SELECT 1 FROM operations_heartbeat WHERE role = 'sweep'"
        with closing(sqlite3.connect(home / "spanlife.sqlite3")) as database:
            wait_until(lambda: database.execute(swept).fetchall(), "a message to pass through the broker")
        servers[1].process.kill()
        wait_until(lambda: all(map(has_ended, children)), "the workers and beats to end", seconds=20)
    assert [path.parent for path in tmp_path.rglob("broker.sqlite3")] == [home]


def test_all_agree_on_one_secret_key_without_hard_links(tmp_path):
    with mock.patch.object(os, "link", side_effect=PermissionError), ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(stored_secret_key, [tmp_path] * 8))
    assert len(key) >= 50


@pytest.mark.django_db
def test_sqlite_without_returning_imports_and_assesses(monkeypatch):
    if connection.vendor != "sqlite":
        pytest.skip("Only SQLite may lack RETURNING.")
    monkeypatch.setattr(connection.features, "can_return_columns_from_insert", False)

    def as_sqlite_3_34(execute, sql, *arguments):
        assert "RETURNING" not in sql
        return execute(sql, *arguments)

    with connection.execute_wrapper(as_sqlite_3_34), installed_methods("unbiased-jc"):
        call_command("import", SAMPLES / "taipei_ten_bridges.csv")
        drain()
    header, *rows = sample_rows("taipei_ten_bridges.csv")
    expected = [(row[header.index("bridge")], float(row[header.index("cover_mm")])) for row in rows]
    assert sorted(CoreTest.objects.values_list("inspection__bridge__name", "cover_mm")) == sorted(expected)
    assert CurrentResult.objects.filter(result__inspection=F("inspection")).count() == 10


@pytest.fixture(scope="module")
def tls_redis(tmp_path_factory):
    """Its port, and its self-signed certificate, which names only 127.0.0.1."""
    require(shutil.which("redis-server") and shutil.which("openssl"), "redis-server and openssl")
    folder, port = tmp_path_factory.mktemp("tls"), free_port()
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = "openssl req -x509 -nodes -newkey rsa:2048 -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    server = RedisServer(folder)
    files = ["--tls-key-file", key, "--tls-cert-file", certificate]
    server.start("--tls-port", str(port), "--tls-auth-clients", "no", *files)
    yield port, certificate
    server.stop()


@pytest.mark.processes
@pytest.mark.parametrize(
    ("host", "query", "accepted"),
    [
        ("127.0.0.1", "", False),
        ("127.0.0.1", "?ssl_ca_certs={}", True),
        ("localhost", "?ssl_ca_certs={}", False),
        ("localhost", "?ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_rediss_verifies_the_certificate_and_the_name(monkeypatch, tls_redis, host, query, accepted):
    port, certificate = tls_redis
    monkeypatch.setenv("BROKER_URL", f"rediss://{host}:{port}/0{query.format(certificate)}")
    with Connection(runpy.run_path(tasks.__file__)["CELERY_BROKER_URL"]) as broker:
        if accepted:
            assert broker.default_channel.client.ping()
        else:
            with pytest.raises(OperationalError, match="certificate verify failed"):
                broker.ensure_connection(max_retries=0)


@pytest.mark.parametrize(("system", "machine"), [("win32", "ARM64"), ("win32", "AMD64"), ("linux", "aarch64")])
def test_only_an_unpinned_install_on_windows_on_arm_goes_without_psycopg_binary(system, machine):
    def wanted(lines):
        needs = [Requirement(line) for line in lines if not line.startswith("#")]
        computer = {"sys_platform": system, "platform_machine": machine}
        return [need for need in needs if not need.marker or need.marker.evaluate(computer)]

    declared = wanted(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    assert any("binary" in need.extras for need in declared) == (machine != "ARM64")
    assert "psycopg-binary" in {need.name for need in wanted((ROOT / "requirements.txt").read_text().splitlines())}
