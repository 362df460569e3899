"""Settings from the environment, and the client's address behind a proxy."""

import io
import re
import runpy
import subprocess
import sys

import pytest
from axes.models import AccessAttempt
from django.core.management import CommandError, call_command
from django.test import RequestFactory
from hypothesis import given
from hypothesis import strategies as st
from rest_framework.throttling import BaseThrottle

from bridges.operations.proxy import client_address, client_address_middleware
from bridges.settings import deployment
from bridges.settings.checked import Environment
from testbed.files import ROOT
from testbed.installation import Installation
from tests.support.records import PASSWORD, make_user

HTTPS = {"SITE_URL": "https://bridges.example.org", "SPANLIFE_PROXY_COUNT": "1"}
SOURCE = "".join(path.read_text() for path in (ROOT / "bridges" / "settings").glob("*.py"))
VARIABLES = set(re.findall(r'env\.\w+\(\s*"([A-Z_]+)"', SOURCE))


@pytest.fixture
def read(monkeypatch):
    def with_environment(**environment):
        for name in VARIABLES:
            monkeypatch.delenv(name, raising=False)
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        return runpy.run_path(deployment.__file__)

    return with_environment


def test_with_nothing_set_it_is_plain_http_on_this_computer(read):
    found = read(TIME_ZONE="", LOG_LEVEL=" ", SPANLIFE_PROXY_COUNT="")
    assert found["ALLOWED_HOSTS"] == ["127.0.0.1", "localhost", "[::1]"]
    assert not any(found[name] for name in ("SECURE_SSL_REDIRECT", "SESSION_COOKIE_SECURE", "CSRF_COOKIE_SECURE"))
    assert not any(found[name] for name in ("DEBUG", "SECURE_PROXY_SSL_HEADER", "PROXY_COUNT", "MAIL_CONFIGURED"))


@pytest.mark.parametrize(
    ("given", "origin"),
    [
        ("https://Bridges.Example.org:443/", "https://bridges.example.org"),
        ("https://bridges.example.org:8443", "https://bridges.example.org:8443"),
        ("http://[2001:db8::1]:8000", "http://[2001:db8::1]:8000"),
    ],
)
def test_the_site_is_trusted_as_a_browser_names_it(read, given, origin):
    found = read(**HTTPS | {"SITE_URL": given})
    assert found["CSRF_TRUSTED_ORIGINS"] == [origin] and found["ALLOWED_HOSTS"][0] in origin
    assert found["SECURE_SSL_REDIRECT"] == origin.startswith("https")


def test_values_arrive_unchanged(read):
    found = read(
        SECRET_KEY="$tarts-with-a-dollar",
        DATABASE_URL="postgres://me:p%40ss@db/stock?sslmode=require",
        EMAIL_URL="smtp+tls://me%40example.org:pw@mail",
        ALLOWED_HOSTS="a.example.org, b",
    )
    database = found["DATABASES"]["default"]
    assert found["SECRET_KEY"] == "$tarts-with-a-dollar" and found["ALLOWED_HOSTS"][:2] == ["a.example.org", "b"]
    assert (database["PASSWORD"], database["OPTIONS"]["sslmode"]) == ("p@ss", "require")
    assert (found["EMAIL_HOST_USER"], found["EMAIL_PORT"], found["EMAIL_USE_TLS"]) == ("me@example.org", 587, True)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SITE_URL", "bridges.example.org"),
        ("SITE_URL", "https://example.org/bridges"),
        ("SITE_URL", "https://"),
        ("SITE_URL", "https://example.org:port"),
        ("SPANLIFE_PROXY_COUNT", ""),
        ("SPANLIFE_PROXY_COUNT", "yes"),
        ("SPANLIFE_PROXY_COUNT", "-1"),
        ("SECRET_KEY", "hunter2"),
        ("ALLOWED_HOSTS", "https://example.org"),
        ("ALLOWED_HOSTS", "example.org:8000"),
        ("DATABASE_URL", "mysql://me:hunter2@db/stock"),
        ("DATABASE_URL", "postgres://me:hunter2/x@db/stock"),
        ("DATABASE_URL", "postgres://me:hunter2@db"),
        ("BROKER_URL", "redis:6379"),
        ("EMAIL_URL", "me:hunter2@mail"),
        ("TIME_ZONE", "Taipei"),
        ("TIME_ZONE", "Asia"),
        ("LOG_LEVEL", "loud"),
    ],
)
def test_a_bad_setting_is_named_and_no_secret_is_shown(read, name, value):
    with pytest.raises(SystemExit, match=f"^Spanlife cannot start: {name} must") as raised:
        read(**HTTPS | {name: value})
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("value", ["nan", "inf", "-1", "1,5"])
def test_a_number_is_finite_and_not_negative(monkeypatch, value):
    monkeypatch.setenv("SECONDS", value)
    with pytest.raises(SystemExit, match="SECONDS must be a number"):
        Environment().float("SECONDS", 1.0)


@pytest.mark.processes
@pytest.mark.parametrize(
    "command",
    ["bridges migrate", "celery --app bridges.celery worker", "gunicorn -c python:bridges.webserver -b 127.0.0.1:0"],
)
def test_each_program_stops_with_that_one_line(tmp_path, command):
    environment = Installation(tmp_path, TIME_ZONE="Taipei").environment
    done = subprocess.run([sys.executable, "-m", *command.split()], env=environment, capture_output=True, timeout=120)
    message = b"Spanlife cannot start: TIME_ZONE must be a name like Asia/Taipei or UTC, not 'Taipei'.\n"
    assert (done.returncode, done.stderr) == (1, message)


def test_every_setting_is_documented():
    pages = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    assert len(VARIABLES) > 10 and [name for name in VARIABLES if f"`{name}`" not in pages] == []


@pytest.mark.parametrize(
    ("header", "proxies", "address"),
    [
        ("198.51.100.7", 0, None),
        ("198.51.100.7", 1, "198.51.100.7"),
        ("203.0.113.1, 198.51.100.7, 192.0.2.2", 2, "198.51.100.7"),
        ("198.51.100.7", 2, None),
        ("198.51.100.7:50123", 1, "198.51.100.7"),
        ("[2001:DB8::1]:50123", 1, "2001:db8::1"),
        ("2001:db8::1", 1, "2001:db8::1"),
        ("unknown", 1, None),
        ("", 1, None),
    ],
)
def test_client_address(header, proxies, address):
    assert client_address(header, proxies) == address


@given(st.text(), st.ip_addresses())
def test_what_the_client_wrote_never_counts(written, seen_by_the_proxy):
    assert client_address(f"{written}, {seen_by_the_proxy}", 1) == str(seen_by_the_proxy)


@pytest.mark.parametrize(("proxies", "counted"), [(0, "127.0.0.1"), (1, "198.51.100.7")])
def test_rate_limits_count_the_same_address(settings, proxies, counted):
    settings.PROXY_COUNT = proxies
    request = RequestFactory().get("/", headers={"X-Forwarded-For": "203.0.113.1, 198.51.100.7"})
    assert client_address_middleware(BaseThrottle().get_ident)(request) == counted


@pytest.mark.django_db
def test_a_lock_out_hits_the_client_and_not_the_proxy(settings, client):
    settings.PROXY_COUNT = 1
    make_user("Engineer")

    def sign_in(password, forwarded_for):
        form = {"username": "engineer", "password": password, "next": "/admin/"}
        return client.post("/admin/login/", form, headers={"X-Forwarded-For": forwarded_for}).status_code

    for attempt in range(settings.AXES_FAILURE_LIMIT):
        sign_in("wrong", f"203.0.113.{attempt}, 198.51.100.7")
    assert AccessAttempt.objects.get().ip_address == "198.51.100.7"
    assert (sign_in(PASSWORD, "198.51.100.7"), sign_in(PASSWORD, "198.51.100.8")) == (429, 302)


@pytest.mark.django_db
def test_there_is_only_one_first_user(django_user_model):
    call_command("firstuser", stdout=(said := io.StringIO()))
    assert django_user_model.objects.get().check_password(re.search(r"Password: (\S+)", said.getvalue())[1])
    with pytest.raises(CommandError, match="users already"):
        call_command("firstuser")
