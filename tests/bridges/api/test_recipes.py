"""The recipes in docs/api.md, run as printed against a real server and worker on this machine."""

import csv
import http.client
import json
import re
import shutil
import statistics
import subprocess
from urllib.parse import urlsplit

import pytest

from bridges.assessments.models import CurrentResult
from bridges.exchange import exports
from testbed.files import ROOT, require
from testbed.installation import Installation

pytestmark = pytest.mark.processes


def recipe(language):
    (block,) = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), re.S)
    return block


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("recipes"), no_proxy="127.0.0.1").with_tables()
    with installation.serving("serve", "--workers", "1") as server:
        token = installation.run("token", "admin").stdout.removesuffix("\n")
        installation.environment |= {"API": f"{server.url}/api/v1", "TOKEN": token}
        yield installation


def run(site, *command):
    done = subprocess.run(command, env=site.environment, cwd=site.folder, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_curl_and_pandas_recipes(site):
    require(all(map(shutil.which, ("bash", "curl", "jq"))), "bash, curl and jq")
    printed = run(site, "bash", "-e", "-o", "pipefail", "-c", recipe("sh"))
    result, end = json.JSONDecoder().raw_decode(printed)
    # The mean carbonation depth equals the mean cover, so β is 0.
    assert statistics.mean((24, 31, 36)) == statistics.mean((30, 28, 33))
    assert (result["state"], result["beta"], result["rating"]) == ("done", pytest.approx(0, abs=0.05), "urgent")
    counts = json.loads(printed[end:])
    assert counts["cores"]["unchanged"] == 3 and counts["cores"]["created"] == 0
    with (site.folder / "results.csv").open(encoding="utf-8-sig") as file:
        assert ("Mill Road", "unbiased-jc") in {(row["bridge"], row["method"]) for row in csv.DictReader(file)}
    assert (site.folder / "report.pdf").read_bytes().startswith(b"%PDF")

    assert re.search(r"Mill Road +unbiased-jc", run(site, site.python, "-c", recipe("python")))


def test_head_sends_no_body_that_would_spoil_the_next_answer(site):
    address = urlsplit(site.environment["API"])
    connection = http.client.HTTPConnection(address.hostname, address.port, timeout=60)
    for path in ("bridges/", "exports/bridges.geojson", "exports/results.xlsx"):
        for method in ("HEAD", "GET"):
            headers = {"Authorization": f"Bearer {site.environment['TOKEN']}"}
            connection.request(method, f"{address.path}/{path}", headers=headers)
            response = connection.getresponse()
            assert (response.status, bool(response.read())) == (200, method == "GET")
    connection.close()


def test_the_power_query_recipe_names_columns_that_are_served_and_types_no_other():
    listed, typed = recipe("powerquery").split("Columns = {")[1].split("Table.FromRecords")
    served = {*exports.results(CurrentResult.objects.none()).columns, "current"}
    assert set(re.findall(r'"(\w+)"', typed)) < set(re.findall(r'"(\w+)"', listed)) <= served
