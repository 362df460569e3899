"""The same limits and guards by every way in, and a clear answer at each."""

import errno
import io
import json
from unittest import mock

import pytest
from django.contrib import admin
from django.core.files.storage import FileSystemStorage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bridges.api import bodies
from bridges.api.inventory.views import BridgeViewSet
from bridges.exchange.importing import Import
from bridges.exchange.models import SavedMapping
from bridges.inventory.models import Bridge, ChlorideReading, Inspection, Member
from tests.support.admin_pages import Visitor, address_of, list_of
from tests.support.api import Api
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.queries import writes_among
from tests.support.records import drain, make_inspection
from tests.support.spreadsheets import saved

POINT = {"depth_mm": 999, "content": 1, "unit": "kg_m3"}


@pytest.fixture
def visitor(db):
    return Visitor("Administrator")


@pytest.fixture
def api(visitor):
    return Api(visitor.user)


def test_a_profile_has_at_most_500_points_by_every_way(api, tmp_path):
    core = make_inspection(depths=[1]).cores.get()
    too_long = {"chloride_profile": [POINT] * 501}
    new = {"label": "2", **too_long}
    refusals = [
        api.patch(f"core-tests/{core.pk}/", too_long, 400),
        api.post("core-tests/", {"inspection": core.inspection_id, **new}, 400),
        api.post(f"inspections/{core.inspection_id}/readings/", {"cores": [new]}, 400),
    ]
    ChlorideReading.objects.bulk_create(ChlorideReading(core=core, **POINT | {"depth_mm": at}) for at in range(500))
    refusals.append(api.post("chloride-readings/", {"core": core.pk, **POINT}, 400))
    header = "bridge,inspection_date,core,profile_depth_mm,chloride_content,chloride_unit"
    [error] = Import(saved(tmp_path, f"{header}\nTest bridge,2000-01-01,1,700,1,kg_m3\n")).run().reading.messages.errors
    assert all("limit of 500 points" in str(one) for one in (*refusals, error))
    api.patch(f"chloride-readings/{core.chloride_readings.first().pk}/", {"content": 2})


def test_too_many_readings_are_refused_before_any_is_written(api):
    cores = [{"label": str(at), "chloride_profile": [POINT] * 400} for at in range(3)]
    inspection = make_inspection()
    with CaptureQueriesContext(connection) as queries:
        assert "1000 readings" in api.post(f"inspections/{inspection.pk}/readings/", {"cores": cores}, 400)["detail"]
    assert not writes_among(queries)


def test_an_inspection_of_3001_cores_is_saved_and_leads_to_them(visitor):
    inspection = make_inspection(depths=[1] * 3001)
    page = visitor.submit(address_of(inspection), {"notes": "Seen"})
    assert (Inspection.objects.get().notes, inspection.cores.count()) == ("Seen", 3001)
    link = next(one for one in page.links if "inspection__id__exact" in one)
    assert visitor.open(link).context["cl"].result_count == 3001


def test_no_filter_breaks_a_list(visitor):
    make_inspection()
    for model in admin.site._registry:
        dates = [one.name for one in model._meta.fields if one.get_internal_type().startswith("Date")]
        queries = [f"{name}__year={year}" for name in dates[:1] for year in (-1, 99999, 10**30)]
        for query in (*queries, "id__regex=(", "id__range=1"):
            assert visitor.get(f"{list_of(model)}?{query}").status_code in (302, 400), (model, query)


def test_every_search_ignores_case_in_any_alphabet(visitor, api):
    make_inspection("Östra bron")
    make_inspection("Västra bron")
    drain()
    assert [row["name"] for row in api.rows("bridges/?search=östra")] == ["Östra bron"]
    for address in (*map(list_of, (Bridge, Member, Inspection)), "/admin/"):
        text = visitor.open(f"{address}?q=östra").text
        assert "Östra bron" in text and "Västra bron" not in text
    assert not api.rows("bridges/?search=ö%25a")
    assert Bridge.objects.get(name__iexact="östra BRON")


def test_if_match_guards_every_change_and_is_optional(api):
    inspection = make_inspection()
    core, member = inspection.cores.first(), Member.objects.get()

    def tag(path):
        return api.send("GET", path)["ETag"]

    def status(method, path, etag, body="{}"):
        address = f"/api/v1/{path}"
        return api.client.generic(method, address, body, "application/json", headers={"If-Match": etag}).status_code

    bridge, visit, own = f"bridges/{inspection.bridge_id}/", f"inspections/{inspection.pk}/", f"core-tests/{core.pk}/"
    bridge_tag, core_tag = tag(bridge), tag(own)
    api.post("chloride-readings/", {"core": core.pk, **POINT})
    assert [status(method, own, core_tag) for method in ("PATCH", "PUT", "DELETE")] == [412] * 3
    visit_tag = tag(visit)
    api.patch(f"members/{member.pk}/", {"design_cover_mm": 90})
    assert status("POST", f"{visit}approve/", visit_tag) == 412
    assert status("POST", f"{visit}approve/", f'"other", W/{tag(visit)}') == 200
    drain()
    assert status("PATCH", bridge, bridge_tag) == status("PATCH", bridge, "*") == 200
    assert api.send("PATCH", bridge, {"owner": "Parks"})["ETag"] == tag(bridge) != bridge_tag


def test_a_mapping_is_not_overwritten_unseen(visitor):
    mapping = SavedMapping.objects.create(name="Laboratory")
    opened = visitor.open(address_of(mapping)).fields
    visitor.submit(address_of(mapping), {"definition": '{"date_order": "dmy"}'})
    assert "was changed after you opened it" in visitor.send(address_of(mapping), opened | {"name": "Other"}).text

    upload = {"uploads": SimpleUploadedFile("a.csv", b"bridge,year_built\nA,1970\n")}
    preview = visitor.post("/admin/import/", upload).url
    SavedMapping.objects.get().save()
    assert "mapping was not saved" in visitor.submit(preview, {"save_as": "Laboratory", "confirm": ""}).text
    assert list(SavedMapping.objects.values_list("name", "definition")) == [("Laboratory", {"date_order": "dmy"})]


def test_a_full_disk_and_any_other_fault_are_answered_in_json(api):
    upload = {"inspection": make_inspection().pk, "file": SimpleUploadedFile("a.txt", b"a")}
    with mock.patch.object(FileSystemStorage, "_save", side_effect=OSError(errno.ENOSPC, "No space left on device")):
        assert api.post("attachments/", upload, 503)["code"] == "disk_full"
    api.client.raise_request_exception = False
    with mock.patch.object(BridgeViewSet, "list", side_effect=KeyError):
        assert api.get("bridges/", 500)["code"] == "server_error"


@pytest.mark.parametrize(
    ("stream", "code"),
    [(io.BytesIO(bytes(2**20 + 1)), "too_large"), (mock.Mock(**{"read.side_effect": OSError}), "parse_error")],
)
def test_a_chunked_body_that_is_not_whole_reaches_no_view(monkeypatch, stream, code):
    monkeypatch.setattr(bodies, "MAX_BODY_MB", 1)
    [answer] = bodies.measuring_bodies(None)({"HTTP_TRANSFER_ENCODING": "chunked", "wsgi.input": stream}, mock.Mock())
    assert json.loads(answer)["code"] == code
