import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from bridges.exchange import exports, jobs
from bridges.exchange.models import ImportJob, SavedMapping
from bridges.exchange.uploads import Upload
from bridges.inventory.models import Bridge, CoreTest
from tests.support.queries import writes_among
from tests.support.records import make_user

pytestmark = pytest.mark.django_db

CLEAN = "bridge,inspection_date,core,cover_mm\n<b>B</b>,2020-05-06,1,30\n"
FOREIGN = "Objekt;Date;Cover\nB;04/03/2021;3,5\n"


@pytest.fixture(autouse=True)
def own_uploads(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "media"


@pytest.fixture
def inspector(client):
    client.force_login(make_user("Inspector"))
    return client


def upload(client, content, **fields):
    file = SimpleUploadedFile("lab.csv", content.encode() if isinstance(content, str) else content)
    return client.post(reverse("exchange-import"), {"uploads": [file], **fields}, follow=True)


def press(client, preview, button, **changes):
    """Submit the preview's form as a browser would."""
    shown = {field.name: field.value() or "" for field in preview.context["form"]}
    data = shown | changes | {button: "", "digest": preview.context["digest"]}
    return client.post(preview.request["PATH_INFO"], data, follow=True)


def test_a_cancelled_preview_leaves_nothing(inspector):
    with CaptureQueriesContext(connection) as queries:
        preview = upload(inspector, CLEAN)
        assert "New bridge: &lt;b&gt;B&lt;/b&gt;." in preview.text
        press(inspector, preview, "cancel", save_as="Lab")
    assert not writes_among(queries) and not any(query["sql"].startswith("SAVEPOINT") for query in queries)
    assert not list(Upload.older_than(-1))


def test_confirming_twice_imports_once(inspector):
    preview = upload(inspector, CLEAN)
    for _ in range(2):
        assert "Imported." in press(inspector, preview, "confirm").text
    assert (ImportJob.objects.count(), CoreTest.objects.count()) == (1, 1)
    assert "lab.csv" in inspector.get(reverse("exchange-import")).text


def test_columns_are_mapped_by_hand_and_the_mapping_serves_again(inspector):
    preview = upload(inspector, FOREIGN)
    assert 'name="confirm"' not in preview.text
    preview = press(inspector, preview, "update", field_0="bridge")
    assert [error["code"] for error in preview.context["report"]["errors"]] == ["date-order", "unit"]
    assert "--date-order" not in preview.text
    assert "can be in: mm, cm" in press(inspector, preview, "update", unit_2="psi").text
    preview = press(inspector, preview, "update", unit_2="cm", date_order="dmy")
    press(inspector, preview, "confirm", save_as="Lab")
    assert CoreTest.objects.get().cover_mm == 35
    saved = SavedMapping.objects.get(name="Lab")
    assert saved.definition == {"columns": {"Objekt": "bridge", "Cover": "cover_cm"}, "date_order": "dmy"}
    assert "Nothing would change" in upload(inspector, FOREIGN, mapping=saved.pk).text


def test_a_setting_changed_since_the_preview_is_previewed_before_it_is_stored(inspector):
    again = press(inspector, upload(inspector, CLEAN), "confirm", unit_3="cm")
    assert "Check this new preview" in again.text
    assert not Bridge.objects.exists()


def test_a_long_import_shows_its_progress(inspector, monkeypatch):
    monkeypatch.setattr(jobs, "MOST_BYTES_AT_ONCE", 0)
    assert "Waiting for a worker" in press(inspector, upload(inspector, CLEAN), "confirm").text
    ImportJob.objects.update(state="running")
    job = ImportJob.objects.get()
    job.upload.note_progress(0.42)
    assert "42% done" in inspector.get(reverse("exchange-job", args=[job.pk])).text


def test_uploads_and_jobs_are_their_owner_s(inspector):
    first, second = upload(inspector, CLEAN), upload(inspector, CLEAN)
    job_page = press(inspector, second, "confirm").request["PATH_INFO"]
    inspector.force_login(make_user("Engineer"))
    assert "cancelled or has expired" in press(inspector, first, "confirm").text
    assert inspector.get(job_page).status_code == 404


def test_a_viewer_may_export_but_not_import_and_a_stranger_neither(client):
    for name in ("exchange-import", "exchange-export"):
        assert "login" in client.get(reverse(name)).url
    client.force_login(make_user("Viewer"))
    assert upload(client, CLEAN).status_code == 403
    page = client.get(reverse("exchange-export")).text
    for name in exports.NAMES:
        assert f"?table={name}&amp;format=csv" in page
        assert client.get(reverse("exchange-export"), {"table": name, "format": "csv"}).getvalue().count(b"\n") == 1
    assert client.get(reverse("exchange-export"), {"table": "users", "format": "csv"}).status_code == 404


def test_the_template_imports_once_it_is_filled_in(inspector):
    workbook = openpyxl.load_workbook(io.BytesIO(inspector.get(reverse("exchange-template", args=["xlsx"])).getvalue()))
    row = {"bridge": "B", "inspection_date": "2020-05-06", "member": "S1", "core": "1", "cover_mm": 30}
    workbook["cores"].append([row.get(cell.value) for cell in workbook["cores"][1]])
    workbook.save(file := io.BytesIO())
    report = upload(inspector, file.getvalue()).context["report"]
    assert (report["errors"], report["warnings"], report["counts"]["cores"]["created"]) == ([], [], 1)


def test_a_saved_mapping_is_checked_when_it_is_edited(inspector):
    form = {"name": "Lab", "definition": '{"columns": {"A": "colour"}}'}
    assert "is not a column" in inspector.post(reverse("admin:exchange_savedmapping_add"), form).text


def test_the_preview_shows_the_first_rows_beside_what_was_typed(inspector):
    content = "橋梁名,点検日,かぶり(cm)\n<b>若葉橋,21年3月25日,4.5\n" + ",,4\n" * 6
    preview = press(inspector, upload(inspector, content), "update", era="heisei")
    (sample,) = preview.context["samples"]
    assert [name for _, name in sample.columns] == ["Bridge name", "Inspection date", "Cover"]
    assert [number for number, _ in sample.rows] == [2, 3, 4, 5, 6]
    assert [(one.typed, one.stored) for one in sample.rows[0][1][1:]] == [
        ("21年3月25日", "2009-03-25"),
        ("4.5", "45 mm"),
    ]
    assert [one.stored for one in sample.rows[1][1]] == ["<b>若葉橋", "2009-03-25", "40 mm"]
    assert "<b>若" not in preview.text and ">Carbonation depth</option>" in preview.text


@pytest.mark.parametrize("from_the_preview", [True, False])
def test_a_mapping_survives_a_corrected_upload(inspector, from_the_preview):
    preview = upload(inspector, FOREIGN.replace("3,5", "3x5"))
    preview = press(inspector, preview, "update", field_0="bridge", unit_2="cm", date_order="dmy")
    assert [error["code"] for error in preview.context["report"]["errors"]] == ["number"]
    if from_the_preview:
        preview = press(inspector, preview, "confirm", corrected=[SimpleUploadedFile("new.csv", FOREIGN.encode())])
    else:
        preview = upload(inspector, FOREIGN)
    assert (CoreTest.objects.count(), len(list(Upload.older_than(-1)))) == (0, 1)
    press(inspector, preview, "confirm")
    assert CoreTest.objects.get().cover_mm == 35
