"""What a newcomer gets: the wheel and the example plugin in an empty environment, and `spanlife demo`."""

import json
import re
import socket
import subprocess
import sys
import sysconfig
import urllib.error
import urllib.parse
import urllib.request
from collections import Counter
from pathlib import Path

import psutil
import pytest
from hatchling.builders.wheel import WheelBuilder

from testbed.files import ROOT, SAMPLES
from testbed.installation import Installation
from testbed.services import wait_until
from tests.support.expected import EXPECTED

pytestmark = pytest.mark.processes
OWN_PACKAGES = ("bridges", "plugins", "reliability", "spanlife_en13791")
THICKER_COVERS = """
from django.db.models import F
from bridges.inventory.signals import announce_change
CoreTest.objects.update(cover_mm=F("cover_mm") + 1)
announce_change(list(Bridge.objects.values_list("pk", flat=True)))
"""
CENSUS = """
print([model.objects.count() for model in (Bridge, Work, Programme)])
print(list(CoreTest.objects.order_by("pk").values_list("cover_mm", flat=True)))
"""


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    folder = tmp_path_factory.mktemp("newcomer")
    wheels = [
        next(iter(WheelBuilder(str(project)).build(directory=str(folder), versions=["standard"])))
        for project in (ROOT, ROOT / "examples" / "spanlife-en13791")
    ]
    uv, python = Path(sys.executable).with_name("uv"), folder / "venv" / "bin" / "python"
    subprocess.run([uv, "venv", "--quiet", "--python", sys.executable, folder / "venv"], check=True)
    pins = ROOT / "requirements.txt"
    subprocess.run([uv, "pip", "install", "--quiet", "--python", python, "--constraint", pins, *wheels], check=True)
    borrow_compiled_libraries(next((folder / "venv").glob("lib/*/site-packages")))
    return Installation(folder, python, PYTHONPATH="")


def borrow_compiled_libraries(packages):
    """Links those that the wheels brought to the same releases here, as compiling takes longer than the demo."""
    compiled = Path(sysconfig.get_path("purelib"))
    releases = [one.name for one in packages.glob("*.dist-info") if not one.name.startswith("spanlife")]
    if not all((compiled / name).exists() for name in releases):
        return
    for library in [marker.parent for marker in packages.glob("*/__init__.py")]:
        if library.name not in OWN_PACKAGES and (compiled / library.name).is_dir():
            library.rename(packages.parent / f"unused-{library.name}")
            library.symlink_to(compiled / library.name)


@pytest.fixture(scope="module")
def demo(installation):
    with installation.serving("demo") as server:
        # The demo asks for it once every bridge is assessed.
        wait_until(lambda: server.api("programmes/?state=done")["results"], "the programme", 300, 0.5)
        yield server


def settle(server):
    def idle():
        statuses = [bridge["status"] for bridge in server.api("bridges/?page_size=1000")["results"]]
        return not any(status["pending"] or status["stale"] for status in statuses)

    wait_until(idle, "the worker to finish", pause=0.3)


def results(server, **filters):
    return server.api(f"assessments/?{urllib.parse.urlencode(filters)}&page_size=1000")["results"]


def signed_in(server):
    browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
    address = f"{server.url}/admin/login/"
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', browser.open(address).read().decode())[1]
    form = {"username": "admin", "password": server.password, "csrfmiddlewaretoken": token}
    assert browser.open(address, urllib.parse.urlencode(form).encode()).url == f"{server.url}/admin/"
    return lambda path: browser.open(server.url + path).read()


def test_the_worker_computes_the_ten_taipei_bridges(demo):
    computed = {one["bridge_name"]: one for one in results(demo, method="unbiased-jc", latest="true")}
    get = signed_in(demo)
    for name, expected in EXPECTED["unbiased-jc"].items():
        assert computed[name]["beta"] == pytest.approx(expected["beta"], abs=1e-4)
        assert computed[name]["pf"] == pytest.approx(expected["pf"], abs=1e-4)
        assert name in get(f"/admin/?q={urllib.parse.quote(name.split()[0])}").decode()
    assert results(demo, state="failed,errored") == []


@pytest.mark.parametrize("bridge", ["Chorng-ching viaduct", "Wann-fwu bridge"])
def test_the_service_life_methods_are_shown_and_no_load_is_invented(demo, bridge):
    methods = {one["method"] for one in results(demo, bridge_code=bridge, latest="true")}
    assert {"carbonation-life", "staged-life"} <= methods and "load-capacity" not in methods


def test_the_invented_town_shows_every_action_and_has_a_programme_of_its_settled_results(demo):
    town = [one for one in demo.api("bridges/?page_size=1000")["results"] if "invented" in one["owner"]]
    actions = Counter(one["status"]["action"] for one in town)
    assert actions.keys() == {"restrict", "repair", "test", "protect", "monitor", "inspect"}
    assert actions["monitor"] > len(town) / 2
    assert results(demo, bridge_code="Foundry viaduct (illustrative)", method="load-capacity")

    (listed,) = demo.api("programmes/")["results"]
    programme = demo.api(f"programmes/{listed['id']}/")
    assert (programme["unsettled"], programme["stale"]) == (0, [])
    funded = {one["bridge_code"] for one in programme["outcome"]["works"]}
    assert {one["code"] for one in town if one["status"]["action"] == "restrict"} <= funded


def test_the_example_plugin_runs_through_the_worker_and_has_a_page_and_a_report(demo):
    (result,) = results(demo, bridge_code="Wann-fwu bridge", method="en13791-strength", latest="true")
    get = signed_in(demo)
    page = get(f"/admin/assessments/assessment/{result['id']}/change/").decode()
    assert result["fingerprint"] in page
    assert b"{" in get(re.search(r'href="(/static/spanlife/[^"]+\.css[^"]*)"', page)[1])
    report = demo.installation.run("report", "Wann-fwu bridge").stdout.strip()
    assert (demo.installation.folder / report).read_bytes().startswith(b"%PDF")


def test_debug_is_off_and_the_api_needs_credentials(demo):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for path, status in (("/nowhere/", 404), ("/api/v1/bridges/", 401)):
        with pytest.raises(urllib.error.HTTPError) as caught:
            opener.open(demo.url + path)
        assert caught.value.code == status
        assert b"URLconf" not in caught.value.read()


def test_a_load_test_makes_a_new_version_with_a_narrower_band(demo):
    def band(assessment):
        findings = demo.api(f"assessments/{assessment['id']}/")["result"]["findings"]
        (finding,) = (one for one in findings if (one["member"], one["mode"]) == ("Span 2 girder C", "shear"))
        low, high = finding["details"]["beta_band"]
        return high - low

    def latest():
        return results(demo, bridge_code="Kashitanibashi", method="morikawa", latest="true")[0]

    demo.installation.run("sweep")
    settle(demo)
    before = latest()
    load_test = demo.installation.folder / "load_test.csv"
    load_test.write_text(
        "bridge,inspection_date,member,mode,beta_low,beta_high,source\n"
        "Kashitanibashi,1992-01-01,Span 2 girder C,shear,2.31,2.35,Load test\n"
    )
    demo.installation.run("import", load_test)
    settle(demo)
    after = latest()
    assert after["version"] > before["version"] and after["year"] == before["year"]
    assert band(after) < band(before)
    assert demo.api(f"assessments/{before['id']}/")["beta"] == before["beta"]


def test_assess_gives_the_piles_twelve_joint_results(installation):
    files = [SAMPLES / "chung_shan_pile.csv", SAMPLES / "chung_shan_pile_indices.csv"]
    printed = json.loads(installation.run("assess", *files, "--method", "joint-failure", "--format", "json").stdout)
    assert len(printed) == 12
    assert printed[-1]["pf"] == pytest.approx(EXPECTED["joint-failure"]["60"]["system_pf_from_cores"], abs=1e-5)


def test_a_busy_port_gets_a_plain_message(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = installation.run("serve", "--port", port, check=False)
    assert refused.returncode == 1
    assert f"Port {port} is already in use" in refused.stderr
    assert "Traceback" not in refused.stderr


def test_ctrl_c_stops_everything_and_a_second_start_loses_and_doubles_nothing(installation, demo):
    """The last, as it ends the demo. Every cover is changed first, so that Ctrl-C meets busy workers."""

    def finished():
        return demo.api("assessments/?state=done&page_size=1")["count"]

    finished_before = finished()
    before = installation.shell(f"{THICKER_COVERS}\n{CENSUS}")
    wait_until(lambda: finished() > finished_before, "a worker to be busy", pause=0.1)
    children = demo.children()
    assert demo.press_ctrl_c() == 0
    wait_until(lambda: not any(map(_alive, children)), "the worker and beat to end")
    assert len(children) >= 2
    assert "Traceback" not in demo.output

    with installation.serving("demo", "--workers", "1") as second:
        assert second.password is None
        second.password = demo.password
        assert b"Kashitanibashi" in signed_in(second)("/admin/?q=Kashi")
    assert installation.shell(CENSUS) == before


def _alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
