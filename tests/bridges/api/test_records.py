"""Writing records, and how bad input is refused."""

from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction

from bridges.api import views
from bridges.api.inventory import readings
from bridges.assessments.models import Assessment
from bridges.inventory.models import Attachment, Bridge, ChlorideReading, CoreTest, Inspection
from tests.support.api import content
from tests.support.records import drain, make_inspection

POINT = {"depth_mm": 10, "content": 1.2, "unit": "pct_cement"}


def cores(*depths):
    return [{"label": f"C{n}", "cover_mm": 30, "carbonation_depth_mm": depth} for n, depth in enumerate(depths)]


def test_a_bridge_is_made_changed_and_deleted_under_the_tokens_user(api):
    made = api.post("bridges/", {"name": "北門高架橋 <script>", "exposure": "splash"})
    assert (made["code"], made["structure_type"], made["status"]["rating"]) == ("北門高架橋 <script>", None, None)
    changed = api.patch(made["url"], {"year_built": 1970, "exposure": None})
    assert (changed["year_built"], changed["exposure"], changed["name"]) == (1970, None, made["name"])
    api.delete(made["url"])
    history = Bridge.history.order_by("history_id").values_list("history_type", "history_user")
    assert list(history) == [(kind, api.user.pk) for kind in "+~-"]


@pytest.mark.parametrize("route", ["bridges", "members", "inspections", "core-tests", "chloride-readings"])
def test_what_was_read_can_be_put_back_and_changes_nothing(api, inspection, route):
    api.post("core-tests/", {"inspection": inspection.pk, "label": "P", "chloride_profile": [POINT]})
    record = api.get(api.rows(f"{route}/")[-1]["url"])
    assert api.put(record["url"], record) == record


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        ('{"cover_mm": -1}', "cover_mm", "Cover cannot be negative"),
        ('{"cover_mm": NaN}', "cover_mm", "finite"),
        ('{"cover_mm": -Infinity}', "cover_mm", "finite"),
        ('{"cover_mm": 1e999}', "cover_mm", "finite"),
        ('{"cover_mm": 1' + "0" * 5000 + "}", "cover_mm", "finite"),
        ('{"cover_mm": true}', "cover_mm", "number"),
        ('{"cover_mm": "12"}', "cover_mm", "number"),
        ('{"cover": 12}', "cover", "Unknown field. The fields are: inspection, member, label, cover_mm"),
        ('{"label": "a\\u0000"}', "label", "null character"),
        ('{"label": "\\ud800"}', "label", "surrogate"),
        ('{"label": "2"}', "label", "Another core test of this inspection has the label 2."),
        ('{"label": null}', "label", "null"),
        ('{"member": 99999999999999999999}', "member", "no such record"),
        ('{"member": 1.5}', "member", "id of a record"),
        ('{"id": 0}', "id", "Read-only"),
        ('{"chloride_profile": [{"depth_mm": 5}]}', "chloride_profile.0.content", "required"),
        ('{"chloride_profile": [{"content": 1, "unit": "kg_m3"}]}', "chloride_profile.0.depth_mm", "Give the depth"),
        ('{"chloride_profile": [{"content": 1, "unit": "%"}]}', "chloride_profile.0.unit", "pct_cement"),
        ('{"cover_mm": 1, "cover_mm": 2}', None, "given twice"),
        ('{"\\ud800": 1}', None, "surrogate"),
        ("[]", None, "JSON object"),
        ("{", None, "not valid JSON"),
        (b'{"label": "\xff"}', None, "UTF-8"),
        ("[" * 100_000, None, "not valid JSON"),
        ('{"a":' + "[" * 50 + "]" * 50 + "}", None, "nested"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_input_is_named_and_changes_nothing(api, body, field, cause):
    core = make_inspection(depths=(5, 6)).cores.first()
    before = api.get(f"core-tests/{core.pk}/")
    refusal = api.patch(before["url"], body, 400)
    assert cause in refusal["detail"]
    assert set(refusal) == {"code", "detail", "errors"}
    assert field in refusal["errors"] if field else not refusal["errors"]
    assert api.get(before["url"]) == before


@pytest.mark.parametrize(("meanwhile", "status"), [({"owner": "Parks"}, 200), (None, 404)])
def test_a_change_neither_undoes_another_nor_brings_back_a_deleted_record(api, monkeypatch, meanwhile, status):
    made = api.post("bridges/", {"name": "A"})

    def overtake():
        Bridge.objects.update(**meanwhile) if meanwhile else Bridge.objects.all().delete()
        return transaction.atomic()

    # The last moment at which another writer can get in.
    monkeypatch.setattr(views, "transaction", SimpleNamespace(atomic=overtake))
    api.patch(made["url"], {"year_built": 1970}, status)
    assert list(Bridge.objects.values_list("owner", "year_built")) == ([("Parks", 1970)] if meanwhile else [])


def test_the_models_own_rules_answer(api, inspection):
    bridge, other = inspection.bridge_id, api.post("bridges/", {"name": "Other"})["id"]
    stranger = api.post("members/", {"bridge": other, "code": "G"})
    for path, body, cause in [
        ("bridges/", {"name": "Other"}, "Another bridge has the code Other"),
        ("bridges/", {"name": "A", "year_built": 10**19}, "from 1700 to 2200"),
        ("bridges/", {"name": "A", "relative_humidity_pct": 0.7}, "Enter 70, not 0.7"),
        ("bridges/", {"name": "A", "latitude": 25}, "both latitude and longitude"),
        ("members/", {"bridge": bridge, "code": "Deck"}, "Another member of this bridge has the code Deck"),
        ("inspections/", {"bridge": bridge, "date": "1900-01-01"}, "before the bridge was built"),
        ("inspections/", {"bridge": bridge, "date": "2000-01-01"}, "Another inspection of this bridge has the date"),
        ("inspections/", {"bridge": bridge, "date": "2001-01-01", "status": "approved"}, "approve/"),
        ("core-tests/", {"inspection": inspection.pk, "label": "X", "member": stranger["id"]}, "another bridge"),
        ("external-indices/", {"inspection": inspection.pk, "mode": "shear", "beta_low": 1}, "both ends"),
        ("plans/", {"method": "unbiased-jc"}, "bridge: This field is required"),
        ("plans/", {"bridge": None, "method": "nothing"}, "No method nothing"),
        ("plans/", {"bridge": bridge, "method": "unbiased-jc", "parameters": {"x": 1}}, "has no parameter x"),
    ]:
        assert cause in api.post(path, body, 400)["detail"]
    assert "cannot move" in api.patch(stranger["url"], {"bridge": bridge}, 400)["detail"]


def test_what_others_refer_to_cannot_be_deleted(api, inspection):
    for path, cause in [
        (f"bridges/{inspection.bridge_id}/", "1 inspection"),
        (f"inspections/{inspection.pk}/", "1 assessment"),
        (f"members/{inspection.bridge.members.get().pk}/", "6 core tests"),
    ]:
        refusal = api.delete(path, 409)
        assert (refusal["code"], cause in refusal["detail"]) == ("protected", True)


def test_readings_sent_together_make_one_version(api, django_capture_on_commit_callbacks):
    bridge = api.post("bridges/", {"name": "A", "year_built": 1951})["id"]
    body = {"bridge": bridge, "date": "2000-01-01", "cores": cores(0, 8, 13, 15)}
    body["cores"][0]["chloride_profile"] = [POINT]
    body["indices"] = [{"mode": "shear", "beta": 3.1}]
    with django_capture_on_commit_callbacks(execute=True):
        made = api.post("inspections/", body)
    assert (len(made["cores"]), made["indices"][0]["beta"]) == (4, 3.1)
    assert POINT.items() <= made["cores"][0]["chloride_profile"][0].items()
    drain()
    with django_capture_on_commit_callbacks(execute=True):
        api.post(made["url"] + "readings/", {"cores": cores(0, 8, 13, 15, 19, 21)[4:]}, 200)
    drain()
    assert [(run.version, len(run.snapshot.inspection.cores)) for run in Assessment.objects.all()] == [(2, 6), (1, 4)]
    assert set(CoreTest.history.values_list("history_user", flat=True)) == {api.user.pk}


def test_one_bad_core_refuses_the_whole_inspection_and_every_fault_is_placed(api, monkeypatch):
    body = {"bridge": api.post("bridges/", {"name": "A"})["id"], "date": "2000-01-01", "cores": cores(1, -2, 3, 4)}
    body["cores"][2]["label"] = "C0"
    body["cores"][3]["chloride_profile"] = [POINT, POINT | {"content": -1}]
    places = {"cores.1.carbonation_depth_mm", "cores.2.label", "cores.3.chloride_profile.1.content"}
    assert set(api.post("inspections/", body, 400)["errors"]) == places
    assert set(api.post("inspections/", body | {"cores": [*cores(1), {"label": "B", "x": 1}]}, 400)["errors"]) == {
        "cores.1.x"
    }
    monkeypatch.setattr(readings, "MOST_READINGS", 2)
    assert "2 readings" in api.post("inspections/", body | {"cores": cores(1, 2, 3)}, 400)["detail"]
    assert not Inspection.objects.exists() and not CoreTest.history.exists()


def test_a_profile_is_replaced_whole_or_edited_point_by_point(api, inspection):
    core = api.patch(f"core-tests/{inspection.cores.first().pk}/", {"chloride_profile": [POINT, POINT]})
    sliced = {"depth_from_mm": 0, "depth_to_mm": 10, "content": 3, "unit": "kg_m3"}
    assert api.patch(core["url"], {"chloride_profile": [sliced]})["chloride_profile"] == [sliced | {"depth_mm": None}]
    point = api.post("chloride-readings/", POINT | {"core": core["id"]})
    api.patch(point["url"], {"content": 0})
    assert [one["content"] for one in api.patch(core["url"], {"cover_mm": 31})["chloride_profile"]] == [3, 0]
    assert api.ids("core-tests/?has_chloride_profile=true") == [core["id"]]
    assert ChlorideReading.history.filter(history_type="-", history_user=api.user).count() == 2


def test_approval_locks_the_readings_until_reopened_with_a_reason(api, inspection):
    address, core = f"inspections/{inspection.pk}/", f"core-tests/{inspection.cores.first().pk}/"
    assert "approve/" in api.patch(address, {"status": "approved"}, 400)["detail"]
    assert api.post(address + "approve/", status=200)["approved_by"] == "engineer"
    assert "already approved" in api.post(address + "approve/", status=409)["detail"]
    for method, path, body in [
        ("PATCH", core, {"cover_mm": 1}),
        ("PATCH", core, {"chloride_profile": [POINT]}),
        ("DELETE", core, None),
        ("POST", "core-tests/", {"inspection": inspection.pk, "label": "new"}),
        ("POST", address + "readings/", {"cores": cores(1)}),
        ("PATCH", address, {"date": "2001-01-01"}),
        ("DELETE", address, None),
    ]:
        assert api.call(method, path, body, 409)["code"] == "locked"
    assert api.patch(address, {"notes": "Seen."})["status"] == "approved"
    assert "reason" in api.post(address + "reopen/", {"reason": " "}, 400)["errors"]
    assert api.post(address + "reopen/", {"reason": "A slip"}, 200)["status"] == "draft"
    assert inspection.history.first().history_change_reason == "Reopened: A slip"
    api.patch(core, {"cover_mm": 1})


def test_an_attachment_comes_back_as_a_download_and_never_as_a_page(api, inspection):
    upload = SimpleUploadedFile('北門 "x".html', b"<script>1</script>", "text/html")
    made = api.post("attachments/", {"inspection": inspection.pk, "file": upload, "kind": "certificate"})
    assert (made["filename"], made["kind"]) == ('北門 "x".html', "certificate")
    assert "file" not in made
    response = api.get(made["download"])
    assert content(response) == b"<script>1</script>"
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''%E5%8C%97%E9%96%80%20%22x%22.html"
    assert api.patch(made["url"], {"caption": "Pier"})["caption"] == "Pier"
    Attachment.objects.get().file.delete(save=False)
    assert "missing" in api.get(made["download"], 404)["detail"]


def test_bodies_too_large_or_of_another_type_are_refused(api):
    assert "2 MB" in api.post("bridges/", {"name": "x" * 2**21}, 413)["detail"]
    huge = api.client.post("/api/v1/attachments/", {"kind": "photo"}, CONTENT_LENGTH=str(60 * 2**20))
    assert huge.status_code == 413
    assert api.client.post("/api/v1/bridges/", {"name": "A"}).status_code == 415


def test_wrong_addresses_answer_in_json_and_a_missing_slash_keeps_the_method(api):
    for path in ("nothing/", "bridges/1/", "bridges/" + "9" * 19 + "/", "bridges/x/", "methods/nothing/"):
        assert api.get(path, 404)["code"] == "not_found"
    assert api.post("bridges?a=1", {"name": "A"}, 308)["Location"] == "/api/v1/bridges/?a=1"
