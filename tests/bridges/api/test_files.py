"""Imports and exports through the API."""

import io
import json
from functools import partial

import pandas
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bridges.api.exchange.exports import ResultRowSerializer
from bridges.exchange import jobs
from bridges.exchange.exports import json_chunks
from bridges.exchange.models import SavedMapping
from bridges.inventory.models import Bridge, CoreTest
from tests.support.api import Api, content
from tests.support.records import drain, make_inspection, make_user

CORES = "bridge,year_built,inspection_date,core,cover_mm\nA,1970,2001-01-01,1,30\nA,1970,2001-01-01,2,{}\n"


def upload(text=None, **fields):
    return {"file": SimpleUploadedFile("cores.csv", (text or CORES.format(35)).encode()), **fields}


@pytest.fixture
def two_bridges(db):
    first = make_inspection("北門", depths=(1, 2, 3), latitude=25.0, longitude=121.5)
    make_inspection("北門", depths=(28, 33, 41), date=first.date.replace(year=2010))
    make_inspection("Sound", depths=(1, 2, 3))
    drain()


def test_the_flat_table_is_the_latest_results_in_every_format(api, two_bridges, django_assert_num_queries):
    with django_assert_num_queries(4):
        rows = api.get("exports/results.json")
    assert list(rows[0]) == list(ResultRowSerializer().fields)
    listed = {run["id"]: run for run in api.rows("assessments/?latest=true")}
    assert len(rows) == len(listed) == 2
    for row in rows:
        run = listed[row["assessment_id"]]
        assert all(row[name] == run[name] for name in (row.keys() & run.keys()) - {"bridge", "finished_at"})
    for ending, read in (("csv", pandas.read_csv), ("xlsx", partial(pandas.read_excel, engine="openpyxl"))):
        table = read(io.BytesIO(content(api.get(f"exports/results.{ending}"))))
        assert list(table.columns) == list(rows[0])
        assert list(table.bridge) == ["北門", "Sound"]
        assert list(table.beta) == pytest.approx([row["beta"] for row in rows], rel=1e-12)


@pytest.mark.parametrize(
    "query",
    ["rating=urgent", "beta_min=0", "date_from=2005-01-01", "bridge_code=Sound", "draft=false", "stale=false"],
)
def test_the_flat_table_filters_as_the_list_does(api, two_bridges, query):
    found = [row["assessment_id"] for row in api.get(f"exports/results.json?{query}")]
    assert sorted(found) == api.ids(f"assessments/?latest=true&{query}")


def test_json_stays_whole_across_chunks():
    objects = [{"n": n, "rating": None} for n in range(1001)]
    assert json.loads("".join(json_chunks(iter(objects)))) == objects


def test_the_map_and_the_records_honour_filters_whatever_the_client_accepts(api, two_bridges):
    response = api.client.get("/api/v1/exports/bridges.geojson?rating=urgent", headers={"Accept": "text/plain"})
    (feature,) = json.loads(content(response))["features"]
    assert (feature["geometry"]["coordinates"], feature["properties"]["name"]) == ([121.5, 25.0], "北門")
    cores = pandas.read_csv(io.BytesIO(content(api.get("exports/cores.csv?code=Sound"))))
    assert list(cores.carbonation_depth_mm) == [1, 2, 3]


def test_a_dry_run_stores_nothing_and_an_import_records_its_user(api):
    preview = api.post("imports/", upload(dry_run="true"), 200)
    assert (preview["id"], preview["url"], Bridge.objects.count()) == (None, None, 0)
    job = api.post("imports/", upload())
    assert job["report"]["counts"] == preview["report"]["counts"]
    assert api.get(job["url"]) == job
    assert list(CoreTest.history.values_list("history_user", flat=True)) == [api.user.pk] * 2
    assert api.ids("imports/?state=done") == [job["id"]]
    Api(make_user("Inspector")).get(job["url"], 404)


def test_a_bad_file_or_option_is_refused_by_place(api):
    for dry_run in ("true", "false"):
        (error,) = api.post("imports/", upload(CORES.format(-4), dry_run=dry_run), 422)["report"]["errors"]
        assert (error["file"], error["row"], "negative" in error["message"]) == ("cores.csv", 3, True)
    for name, value in [
        *(("dryrun", "true"), ("dry_run", ""), ("dry_run", "maybe"), ("existing", "merge")),
        *(("mapping", "nobody's"), ("mapping", "{"), ("mapping", '{"x": 1}'), ("mapping", '{"\\ud800": 1}')),
        ("mapping", '{"values": {"bridge": "\\ud800"}}'),
    ]:
        (place,) = api.post("imports/", upload(**{name: value}), 400)["errors"]
        assert place.split(".")[0] == name
    assert not Bridge.objects.exists()


def test_a_mapping_is_named_or_given(api):
    mapping = {"columns": {"Zzz": "cover_cm"}}
    SavedMapping.objects.create(name="Lab", definition=mapping)
    for given, cover in (("Lab", 4), (json.dumps(mapping), 5)):
        api.post("imports/", upload(CORES.format(cover).replace("cover_mm", "Zzz"), mapping=given))
        assert CoreTest.objects.get(label="2").cover_mm == cover * 10


def test_a_long_import_is_accepted_and_polled(api, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_BYTES_AT_ONCE", 10)
    job = api.post("imports/", upload(), 202)
    assert (job["state"], job["report"]) == ("queued", None)
    jobs.work(job["id"])
    assert api.get(job["url"])["state"] == "done"
