import datetime
import gzip
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from bridges.inventory import works
from bridges.inventory.catalogue import DEFAULT_OF
from bridges.inventory.models import Bridge
from bridges.programmes.models import Programme
from bridges.programmes.terms import Terms
from bridges.reports import outlines, stock_map
from bridges.reports.models import MapBackground
from tests.support.admin_pages import Visitor
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.records import drain, make_inspection

YEAR = datetime.date.today().year
BACKGROUND = "/admin/map/background/"
MARKUP = "<img src=x onerror=alert(1)>"
ROAD = {"type": "LineString", "coordinates": [[121, 25, 3.5], [121.123456, 25.5]]}
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 0]]


def collection(*geometries):
    features = [{"type": "Feature", "properties": {"name": MARKUP}, "geometry": one} for one in geometries]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def drawn(visitor, query=""):
    layer = visitor.get(f"/admin/map/bridges.json?{query}").json()
    names = dict(Bridge.objects.values_list("pk", "name"))
    return {names[pk]: group["label"] for group in layer["groups"] for pk in group["points"][::3]}


def placed(name, **fields):
    return Bridge.objects.create(name=name, latitude=0, longitude=0, **fields)


def test_the_map_shows_the_bridges_that_the_list_shows():
    viewer = Visitor("Viewer")
    worn = make_inspection("Worn", (29,), owner="City", latitude=-33.86785, longitude=151.20732).bridge
    make_inspection("Fine", (0,), latitude=1, longitude=2)
    placed("Blank", owner="City")
    Bridge.objects.create(name="Nowhere")
    drain()
    assert drawn(viewer) == {"Worn": "Repair", "Fine": "Monitor", "Blank": "Inspect"}
    assert drawn(viewer, "method=gauge") == {"Worn": "Urgent", "Fine": "OK", "Blank": "Unknown"}
    for query in ("owner=City", "rating=ok", "action=inspect", f"year={YEAR}", "q=wo&sort=condition", "flag=draft"):
        home = viewer.open(f"/admin/?{query}").context
        listed = {row.bridge.name for row in home["rows"]} - {"Nowhere"}
        assert set(drawn(viewer, home["map"]["bridges"].partition("?")[2])) == listed != set()
    layer = viewer.get("/admin/map/bridges.json").json()
    assert (layer["unplaced"], layer["groups"][1]["points"]) == (1, [worn.pk, -3386785, 15120732])
    assert f"Repair in {YEAR}" in viewer.open(f"/admin/map/card/?id={worn.pk}").text
    for address, status in {"bridges.json?action=x": 400, "bridges.json?by=7": 404, "card/?id=x": 404}.items():
        assert viewer.get(f"/admin/map/{address}").status_code == status
    for address in ("bridges.json", f"card/?id={worn.pk}", "outlines.json", "background/"):
        assert Client().get(f"/admin/map/{address}").status_code == 302


def test_years_come_from_planned_works_or_from_one_programme():
    viewer = Visitor("Viewer")
    first, late, waiting, _ = map(placed, ("First", "Late", "Waiting", "Other"))
    for bridge, ahead in ((first, 1), (first, 9), (late, 5)):
        works.plan(DEFAULT_OF["coating"], bridge, [], YEAR + ahead)
    planned = {"First": str(YEAR + 1), "Late": f"{YEAR + 4}–{YEAR + 5}", "Waiting": "No work", "Other": "No work"}
    assert drawn(viewer, "by=planned") == planned

    terms = Terms(first_year=YEAR, budgets=[1] * 10).model_dump_json()
    programme = Programme.objects.create(name="Plan", state="done", terms_json=terms)
    programme.lines.create(bridge=first, year=YEAR + 2, cost=5)
    programme.lines.create(bridge=late, year=YEAR + 9, cost=5)
    programme.lines.create(bridge=waiting, why="budget", cost=5)
    by_programme = {"First": str(YEAR + 2), "Late": f"{YEAR + 5} or later", "Waiting": "In need, unfunded"}
    assert drawn(viewer, f"by={programme.pk}") == planned | by_programme
    assert viewer.open(f"/admin/?by={programme.pk}").fields["by"] == str(programme.pk)
    groups = viewer.get(f"/admin/map/bridges.json?by={programme.pk}").json()["groups"]
    for symbols in (groups, [one._asdict() for one in stock_map.ACTION_SYMBOLS.values()]):
        assert len({one["path"] for one in symbols}) == len({one["colour"] for one in symbols}) == len(symbols)


def test_only_an_administrator_sets_the_background_and_no_text_of_the_file_is_kept():
    engineer, administrator = Visitor("Engineer"), Visitor("Administrator")
    assert engineer.get(BACKGROUND).status_code == engineer.post(BACKGROUND).status_code == 403
    assert engineer.get("/admin/map/outlines.json").status_code == 404
    content = collection(ROAD, {"type": "MultiPolygon", "coordinates": [[SQUARE]] * 30}, None)
    saved = administrator.send(BACKGROUND, {"file": SimpleUploadedFile("roads.geojson", content)})
    assert "Lines: 1. Boundaries: 30. Features without lines, left out: 1." in saved.text
    refused = administrator.send(BACKGROUND, {"file": SimpleUploadedFile("a.json", b"{"), "remove": "on"})
    assert "not JSON, at line 1, column 2" in refused.text
    administrator.submit(BACKGROUND, {"attribution": MARKUP})
    served = engineer.get("/admin/map/outlines.json", headers={"Accept-Encoding": "gzip"}).content
    assert json.loads(gzip.decompress(served)) == {
        "roads": [[[25, 121], [25.5, 121.12346]]],
        "boundaries": [[[0, 0], [0, 1], [1, 1], [0, 0]]] * 30,
    }
    assert MARKUP not in administrator.submit(BACKGROUND, {"remove": "on"}).html
    assert engineer.get("/admin/map/outlines.json").status_code == 404


@pytest.mark.parametrize(
    ("address", "attribution", "said"),
    [
        ("http://127.0.0.1/{z}/{x}/{-y}{r}.png", "Ours", "is saved"),
        ("http://127.0.0.1/{z}/{x}/{y}.png", "", "Say whose tiles"),
        ("javascript:alert(1)//{z}/{x}/{y}", "Ours", "Give a web address"),
        ("http://127.0.0.1:port/{z}/{x}/{y}", "Ours", "Give a web address"),
        ("http://me:secret@127.0.0.1/{z}/{x}/{y}", "Ours", "Leave the user and password out"),
        ("http://127.0.0.1/{z}/{x}.png", "Ours", "needs {z}, {x} and {y}"),
        ("http://127.0.0.1/{z}/{x}/{y}?key={key}", "Ours", "but no others"),
    ],
)
def test_a_tile_address_is_checked(address, attribution, said):
    page = Visitor("Administrator").send(BACKGROUND, {"tile_address": address, "attribution": attribution})
    assert said in page.text
    assert MapBackground.current().tile_address == (address if said == "is saved" else "")


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"[]", "The file is no GeoJSON"),
        (b"PK\x03\x04\xff", "not JSON"),
        ('{"name": "表"}'.encode("cp932"), "must be text in UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b'{"type": "FeatureCollection"}', "lacks its list of features"),
        (b'{"type": "LineString", "coordinates": [[NaN, 1]]}', "position nan, 1"),
        (collection(ROAD, {"type": "LineString", "coordinates": [[302000, 2770000]]}), "Feature 2 .* WGS 84"),
        (collection({"type": "LineString", "coordinates": [[25, 121]]}), "longitude first"),
        (collection({"type": "Polygon", "coordinates": SQUARE}), "Feature 1 .* not a pair of numbers"),
        (collection({"type": "LineString", "coordinates": [["1", True]]}), "not a pair of numbers"),
        (collection({"type": "Point", "coordinates": [1, 2]}), "no lines or polygons"),
        (collection({"type": "LineString", "coordinates": [[1, 2]] * 200_001}), "more than 200,000 points"),
        (b" " * (20 * 2**20 + 1), "larger than 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_of_outlines_is_refused_with_its_place_and_cause(content, said):
    with pytest.raises(outlines.OutlineError, match=said):
        outlines.read_outlines(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_outlines_are_read_in_any_usual_encoding(encoding):
    text = json.dumps({"type": "Feature", "properties": {"name": "Straße"}, "geometry": ROAD}, ensure_ascii=False)
    assert outlines.read_outlines(text.encode(encoding)).roads == [[(25, 121), (25.5, 121.12346)]]
