"""Real clients of gunicorn and of `spanlife serve`, which share one PostgreSQL database."""

import http.client
import json
import re
import subprocess
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from types import SimpleNamespace
from urllib.parse import urlencode, urlsplit

import psycopg
import pytest

from testbed.installation import Installation
from testbed.services import free_port, postgres_database, wait_until
from tests.support.relay import relay

pytestmark = pytest.mark.processes
WAITING = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with ExitStack() as stack:
        url = stack.enter_context(postgres_database())
        line = stack.enter_context(relay(url))
        installation = Installation(tmp_path_factory.mktemp("servers"), DATABASE_URL=line.url, WEB_CONCURRENCY="1")
        port = free_port()
        serve = stack.enter_context(installation.serving("serve", "--workers", "1"))
        command = [sys.executable, "-m", "gunicorn", "-c", "python:bridges.webserver", "-b", f"127.0.0.1:{port}"]
        gunicorn = stack.enter_context(subprocess.Popen(command, env=installation.environment, cwd=installation.folder))
        stack.callback(gunicorn.terminate)
        token = installation.run("token", "admin").stdout.strip()
        clients = {"gunicorn": Client(port, token), "serve": Client(urlsplit(serve.url).port, token)}
        wait_until(clients["gunicorn"].is_up, "gunicorn to start")
        database = stack.enter_context(psycopg.connect(url, autocommit=True))
        yield SimpleNamespace(clients=clients, url=url, database=database, line=line, password=serve.password)


class Client:
    def __init__(self, port, token):
        self.port, self.headers = port, {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def exchange(self, method, path, body, headers):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, path, body, headers)
            answer = connection.getresponse()
            answer.text = answer.read().decode()
            return answer

    def send(self, method, path, body=None, chunked=False, **headers):
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        headers = self.headers | {name.replace("_", "-"): value for name, value in headers.items()}
        answer = self.exchange(method, f"/api/v1/{path}", iter([data[:5], data[5:]]) if chunked else data, headers)
        answer.json = json.loads(answer.text or "null")
        return answer

    def add(self, route, **fields):
        answer = self.send("POST", f"{route}/", fields)
        assert answer.status == 201, answer.text
        return answer.json

    def upload(self, text, **options):
        part = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n{text}\r\n--cut--\r\n'
        return self.send("POST", "imports/", part.encode(), Content_Type="multipart/form-data; boundary=cut", **options)

    def sign_in(self, name, password):
        """Returns the answer, and a function that posts a form as that user."""
        token = "t" * 32
        headers = {"Cookie": f"csrftoken={token}", "Content-Type": "application/x-www-form-urlencoded"}

        def post(path, **fields):
            return self.exchange("POST", path, urlencode(fields | {"csrfmiddlewaretoken": token}), headers)

        answer = post("/admin/login/", username=name, password=password)
        headers["Cookie"] += "; " + "".join(re.findall(r"sessionid=\w+", str(answer.headers)))
        return answer, post

    def is_up(self):
        try:
            return self.send("GET", "").status == 200
        except OSError:
            return False


@pytest.fixture(params=["gunicorn", "serve"])
def client(site, request):
    return site.clients[request.param]


@pytest.fixture
def bridge(client):
    return client.add("bridges", name=uuid.uuid4().hex, year_built=1960)


def overlapping(site, bridge, *requests):
    """Every write ends at the bridge's status. While that is held, each gets as far as it can, in this order."""
    with ThreadPoolExecutor() as pool, psycopg.connect(site.url) as holder:
        holder.execute("SELECT 1 FROM assessments_bridgestatus WHERE bridge_id = %s FOR UPDATE", [bridge["id"]])
        sent = []
        for request in requests:
            sent.append(pool.submit(request))
            wait_until(lambda: site.database.execute(WAITING).fetchone()[0] >= len(sent), "a request to wait", 60)
        holder.commit()
        return [one.result() for one in sent]


def statuses(answers):
    return [one.status for one in answers]


def test_a_chunked_body_is_read(client, bridge):
    path = f"bridges/{bridge['id']}/"
    assert client.send("PATCH", path, {"owner": "Parks"}, chunked=True).json["owner"] == "Parks"
    assert client.send("PATCH", path, {"notes": "n" * 2**21}, chunked=True).status == 413
    assert client.upload(f"bridge,owner\n{bridge['name']},Roads", chunked=True).status == 201
    assert client.send("GET", path).json["owner"] == "Roads"


def test_of_two_replacements_of_a_profile_the_later_stays(site, client, bridge):
    inspection = client.add("inspections", bridge=bridge["id"], date="2000-01-01", cores=[{"label": "1"}])
    path = f"core-tests/{inspection['cores'][0]['id']}/"

    def replace(content):
        profile = [{"depth_mm": depth, "content": content, "unit": "kg_m3"} for depth in (5, 15, 25, 35)]
        return lambda: client.send("PATCH", path, {"chloride_profile": profile})

    assert statuses(overlapping(site, bridge, replace(1), replace(2))) == [200, 200]
    assert [point["content"] for point in client.send("GET", path).json["chloride_profile"]] == [2] * 4


def test_the_history_of_two_patches_holds_only_what_was_done(site, client, bridge):
    def patch(**fields):
        return lambda: client.send("PATCH", f"bridges/{bridge['id']}/", fields)

    assert statuses(overlapping(site, bridge, patch(owner="Parks"), patch(material="steel"))) == [200, 200]
    history = "SELECT owner, material FROM inventory_historicalbridge WHERE id = %s ORDER BY history_id"
    assert site.database.execute(history, [bridge["id"]]).fetchall() == [("", ""), ("Parks", ""), ("Parks", "steel")]


@pytest.mark.parametrize("way", ["API", "admin", "import"])
def test_no_inspection_slips_in_before_the_year_built(site, client, bridge, way):
    def post():
        return client.send("POST", "inspections/", {"bridge": bridge["id"], "date": "1970-01-01"})

    def by_form():
        fields = {name: value for name, value in bridge.items() if value and name != "status"} | {"year_built": 1980}
        grid = {"members-TOTAL_FORMS": 0, "members-INITIAL_FORMS": 0}
        return client.sign_in("admin", site.password)[1](
            f"/admin/inventory/bridge/{bridge['id']}/change/", **fields, **grid
        )

    move, done = {
        "API": (lambda: client.send("PATCH", f"bridges/{bridge['id']}/", {"year_built": 1980}), 200),
        "admin": (by_form, 302),
        "import": (lambda: client.upload(f"bridge_code,year_built\n{bridge['code']},1980"), 201),
    }[way]
    assert statuses(overlapping(site, bridge, move, post)) == [done, 400]


def test_a_change_made_while_the_engineer_approves_is_not_approved(site, client, bridge):
    path = f"inspections/{client.add('inspections', bridge=bridge['id'], date='2000-01-01')['id']}/"
    overlapping(
        site,
        bridge,
        lambda: client.send("POST", f"{path}approve/"),
        lambda: client.send("PATCH", f"bridges/{bridge['id']}/", {"year_built": 1950}),
    )
    assert client.send("GET", path).json["lapse"] == "Bridge: year built 1960 → 1950."


def test_of_two_clients_with_one_etag_only_the_first_writes(site, client, bridge):
    path = f"bridges/{bridge['id']}/"
    tag = client.send("GET", path).headers["ETag"]

    def patch(owner):
        return lambda: client.send("PATCH", path, {"owner": owner}, If_Match=tag)

    assert statuses(overlapping(site, bridge, patch("Parks"), patch("Roads"))) == [200, 412]
    assert client.send("GET", path).json["owner"] == "Parks"


def test_an_overlong_user_name_is_only_a_failed_sign_in(client):
    answer, _ = client.sign_in("n" * 256, "wrong")
    assert answer.status == 200 and "The user name or the password is wrong" in answer.text


def test_with_the_database_down_the_api_answers_in_json_and_recovers(site, client):
    site.line.cut = True
    try:
        answers = [client.send("GET", "bridges/"), client.send("POST", "bridges/", {"name": "A"})]
    finally:
        site.line.cut = False
    assert [(one.status, one.json["code"]) for one in answers] == [(503, "unavailable")] * 2
    assert client.send("GET", "bridges/").status == 200
