"""docker-compose.yml's own commands, against real PostgreSQL and Redis, called as a TLS proxy would call them."""

import http.client
import json
import re
import shutil
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import pytest
from django.core.files.base import ContentFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from bridges.exchange.jobs import MOST_BYTES_AT_ONCE
from testbed.files import require
from testbed.services import wait_until
from tests.support import compose
from tests.support.expected import EXPECTED

pytestmark = pytest.mark.processes

HOST = "bridges.example.org"
PROXIED = {"Host": HOST, "X-Forwarded-Proto": "https", "X-Forwarded-For": "198.51.100.7"}


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    require(shutil.which("redis-server") and shutil.which("redis-cli"), "Redis")
    with compose.stack(tmp_path_factory.mktemp("compose"), compose.filled_in(SITE_URL=f"https://{HOST}")) as stack:
        stack.start("redis", "--bind", "127.0.0.1", "--port", str(stack.redis_port))
        wait_until(lambda: stack.healthy("redis"), "Redis")
        assert not stack.healthy("web")
        assert (migrated := stack.run("migrate")).returncode == 0, migrated.stderr
        stack.running = [stack.start(name) for name in ("web", "worker", "beat")]
        greeting = stack.run("migrate", "spanlife", "firstuser")
        stack.password = re.search(r"Password: (\S+)", greeting.stdout)[1]
        wait_until(lambda: stack.healthy("web"), "the web server", pause=0.3)
        yield stack


def call(stack, path, headers=PROXIED, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", stack.web_port, timeout=120)
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    response.text = response.read().decode()
    response.cookies = SimpleCookie()
    for cookie in response.headers.get_all("Set-Cookie", []):
        response.cookies.load(cookie)
    connection.close()
    return response


@pytest.fixture(scope="module")
def signed_in(stack):
    """The answer to the first user's sign-in."""
    token = call(stack, "/admin/login/").cookies["csrftoken"].value
    form = urlencode({"username": "admin", "password": stack.password, "csrfmiddlewaretoken": token, "next": "/admin/"})
    sent = {"Cookie": f"csrftoken={token}", "Content-Type": "application/x-www-form-urlencoded"}
    return call(stack, "/admin/login/", PROXIED | sent | {"Origin": f"https://{HOST}"}, form)


def test_the_first_user_signs_in_and_gets_cookies_for_https_only(signed_in):
    assert (signed_in.status, signed_in.headers["Location"]) == (302, "/admin/")
    assert signed_in.cookies["sessionid"]["secure"] and signed_in.cookies["csrftoken"]["secure"]
    assert signed_in.headers["Strict-Transport-Security"].startswith("max-age=31536000")


def test_plain_http_is_sent_to_https_and_other_hosts_are_refused(stack):
    redirected = call(stack, "/admin/login/", PROXIED | {"X-Forwarded-Proto": "http"})
    assert (redirected.status, redirected.headers["Location"]) == (301, f"https://{HOST}/admin/login/")
    # gunicorn by itself would believe this header from 127.0.0.1.
    assert call(stack, "/admin/login/", {"Host": HOST, "X-Forwarded-Ssl": "on"}).status == 301
    assert call(stack, "/admin/login/", PROXIED | {"Host": "other.example.org"}).status == 400
    assert call(stack, "/static/spanlife/workspace.css").status == 200


def test_a_file_sent_to_the_web_service_becomes_a_result_from_a_worker(stack, signed_in):
    cookies = {name: cookie.value for name, cookie in signed_in.cookies.items()}
    headers = PROXIED | {"Cookie": "; ".join(map("=".join, cookies.items())), "Origin": f"https://{HOST}"}
    headers["X-CSRFToken"] = cookies["csrftoken"]
    rows = [
        f"Huey-tong,1951,2000-01-01,Deck,{core},30,{depth}" for core, depth in enumerate((0, 8, 13, 15.1, 19.5, 21))
    ]
    text = "\n".join(["bridge,year_built,inspection_date,member,core,cover_mm,carbonation_depth_mm", *rows])
    # Long enough to be left to a worker, which must find it in the shared folder.
    upload = ContentFile(text + ("\n" + " " * 999) * (MOST_BYTES_AT_ONCE // 1000), "cores.csv")
    body = encode_multipart(BOUNDARY, {"file": upload})
    answer = call(stack, "/api/v1/imports/", headers | {"Content-Type": MULTIPART_CONTENT}, body)
    assert answer.status == 202, answer.text

    def results():
        return json.loads(call(stack, "/api/v1/assessments/?method=unbiased-jc&state=done", headers).text)["results"]

    (result,) = wait_until(results, "a result", pause=0.3)
    assert result["beta"] == pytest.approx(EXPECTED["unbiased-jc"]["Huey-tong bridge"]["beta"], abs=1e-4)
    assert result["url"].startswith(f"https://{HOST}/")


def test_every_service_is_healthy_and_the_deployment_check_is_clean(stack):
    wait_until(lambda: call(stack, "/health/?strict", {}).status == 200, "all parts to be well", pause=0.3)
    assert stack.healthy("worker") and stack.healthy("beat")
    checked = stack.run("web", "spanlife", "check", "--deploy", "--fail-level", "WARNING")
    assert checked.stdout == "System check identified no issues (0 silenced).\n", checked.stderr


def test_the_services_stop_when_asked(stack):
    for process in stack.running:
        process.terminate()
    assert [process.wait(60) for process in stack.running] == [0] * 3, stack.log.read_text()
    assert stack.password not in stack.log.read_text()
