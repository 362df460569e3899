import datetime

import pytest
from django.contrib.messages import get_messages
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from bridges.assessments.models import Plan
from bridges.inventory import approval
from bridges.inventory.models import Attachment, Bridge, ChlorideReading, CoreTest, ExternalIndex, Inspection, Member
from tests.support.admin_pages import Visitor, address_of, list_of, new_rows, ticked
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.records import drain, make_inspection, make_user

LOCKED = "The inspection is approved, which locks its readings."
PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


@pytest.fixture
def engineer():
    return Visitor("Engineer")


@pytest.fixture
def inspection():
    return make_inspection(depths=(0, 12))


def depths(inspection):
    return list(inspection.cores.values_list("carbonation_depth_mm", flat=True))


def attach(inspection, name, content):
    return Attachment.objects.create(inspection=inspection, file=SimpleUploadedFile(name, content))


def test_a_bridge_is_entered_with_its_members(engineer):
    members = new_rows("members", [{"code": "Deck", "kind": "deck", "design_cover_mm": "35"}])
    page = engineer.submit(list_of(Bridge, "add"), {"name": "New", **members})
    assert page.context["bridge"].code == "New"
    assert Member.objects.get().design_cover_mm == 35
    assert "Another bridge has the code New" in engineer.submit(list_of(Bridge, "add"), {"name": "New"}).text


def test_many_cores_are_entered_at_once_and_name_their_members(engineer, inspection):
    members = ["deck", "Pier 1", "pier 1", ""] * 3
    rows = [{"label": at, "member": member, "carbonation_depth_mm": 0} for at, member in enumerate(members)]
    # As many fields as a hundred cores send, which is over Django's usual limit.
    padding = {f"cores-{at}-cover_mm": "" for at in range(12, 1100)}
    address = f"{list_of(Inspection, 'add')}?bridge={inspection.bridge_id}"
    page = engineer.submit(address, {"date": "2020-05-06", **new_rows("cores", rows), **padding})
    stored = page.context["original"].cores.values_list("member__code", "cover_mm", "carbonation_depth_mm")
    assert list(stored) == [(code, None, 0) for code in ("Deck", "Pier 1", "Pier 1", None)] * 3
    assert Member.objects.count() == 2


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"cores-1-carbonation_depth_mm": "-3"}, "Carbonation depth cannot be negative, but is -3 mm."),
        ({"cores-1-carbonation_depth_mm": "1,250"}, "The comma in “1,250” can be read two ways."),
        ({"cores-1-carbonation_depth_mm": "nan"}, "“nan” is not a number."),
        ({"cores-1-label": "1"}, "already exists"),
        ({"date": "1950-01-01"}, "before the bridge was built in 1951"),
        (new_rows("indices", [{"mode": "shear", "beta_low": 2}]), "A range of β needs both ends."),
        (new_rows("indices", [{"mode": "shear", "beta": 2, "member": "Dek"}]), "This bridge has no member Dek."),
        (new_rows("indices", [{"mode": "shear", "beta": 2}] * 2), "already has a β for this member and mode"),
    ],
)
def test_bad_input_is_named_and_nothing_is_saved_or_lost(engineer, inspection, changes, sentence):
    typed = {"cores-0-carbonation_depth_mm": "7", "cores-0-member": "New member"}
    page = engineer.submit(address_of(inspection), typed | changes)
    assert sentence in page.text
    assert typed.items() <= page.fields.items()
    assert depths(inspection) == [0, 12] and Member.objects.count() == 1 and not ExternalIndex.objects.exists()
    assert not any(name.endswith("-id") and name.startswith("indices") and value for name, value in page.fields.items())


def test_a_correction_makes_a_version_and_the_history_says_who_made_it(engineer, inspection):
    engineer.submit(address_of(inspection), {"cores-1-carbonation_depth_mm": "13"})
    drain()
    engineer.submit(address_of(inspection), {"cores-1-carbonation_depth_mm": "14", "cores-0-DELETE": "on"})
    drain()
    # Each set of readings is assessed for the present, and the first also for the inspection's year.
    assert "Result versions (3)" in engineer.open(address_of(inspection)).text
    history = engineer.open(address_of(inspection, "history"))
    assert "engineer Core test 2 Changed carbonation depth (mm): 13 → 14" in history.text
    assert (
        "engineer Core test 1 Deleted member: Deck; label: 1; cover (mm): 30; carbonation depth (mm): 0" in history.text
    )


def test_saving_without_a_change_writes_nothing(engineer, inspection):
    CoreTest.objects.update(strength_mpa=24.516625000000001)
    drain()
    engineer.submit(address_of(inspection))
    engineer.submit(address_of(inspection.bridge))
    assert (CoreTest.history.count(), Inspection.history.count(), Bridge.history.count()) == (0, 1, 1)
    assert not Bridge.objects.get().status.changed


def test_the_history_cannot_be_reverted(engineer, inspection):
    core = inspection.cores.last()
    core.save()
    address = f"{address_of(core, 'history')}{core.history.get().pk}/"
    engineer.post(address, {"label": "2", "carbonation_depth_mm": 1, "_change_history": "1"}, follow=True)
    engineer.post(address_of(core, "history"), {"label": "2", "carbonation_depth_mm": 1})
    assert depths(inspection) == [0, 12]


def test_profiles_and_indices_are_entered(engineer, inspection):
    core = inspection.cores.first()
    slices = [{"depth_from_mm": top, "depth_to_mm": top + 10, "content": 0.5, "unit": "pct_cement"} for top in (0, 10)]
    assert "Chloride profile (2)" in engineer.submit(address_of(core), new_rows("chloride_readings", slices)).text
    engineer.submit(address_of(ChlorideReading.objects.first()), {"content": "0.6"})
    assert list(core.chloride_readings.values_list("content", flat=True)) == [0.6, 0.5]
    engineer.submit(address_of(inspection), new_rows("indices", [{"mode": "shear", "member": "Deck", "beta": "2.1"}]))
    page = engineer.open(address_of(ExternalIndex.objects.get(member__code="Deck", beta=2.1)))
    assert page.fields["member"] == "Deck" and "Β" not in page.text


def test_someone_elses_change_is_not_overwritten_unseen(engineer, inspection):
    opened = engineer.open(address_of(inspection)).fields | {"cores-0-carbonation_depth_mm": "x"}
    Visitor("Inspector").submit(address_of(inspection), {"cores-1-carbonation_depth_mm": "20"})
    corrected = engineer.send(address_of(inspection), opened).fields | {"cores-0-carbonation_depth_mm": "1"}
    warned = engineer.send(address_of(inspection), corrected)
    assert "changed after you opened it" in warned.text and depths(inspection) == [0, 20]
    engineer.send(address_of(inspection), warned.fields | {"cores-1-carbonation_depth_mm": "20"})
    assert depths(inspection) == [1, 20]


def test_no_other_form_overwrites_a_change_unseen(inspection):
    user = Visitor("Administrator")
    bridge, core, member = inspection.bridge, inspection.cores.first(), Member.objects.get()
    reading = ChlorideReading.objects.create(core=core, depth_mm=5, content=1, unit="kg_m3")
    plan, photo = Plan.objects.create(method="gauge"), attach(inspection, "a.png", PNG)
    colleague = make_user("Viewer")
    for opened, edited, name, value in [
        (bridge, bridge, "owner", "City"),
        (bridge, member, "kind", "pier"),
        (member, member, "bar_count", 4),
        (inspection, inspection, "notes", "Wet"),
        (inspection, photo, "caption", "North"),
        (core, reading, "content", 2),
        (plan, plan, "note", "Why"),
        (colleague, colleague, "is_active", False),
    ]:
        fields = user.open(address_of(opened)).fields
        setattr(edited, name, value)
        edited.save()
        warned = user.send(address_of(opened), fields)
        edited.refresh_from_db()
        assert "changed after you opened it" in warned.text and getattr(edited, name) == value, name
        assert user.post(address_of(opened), warned.fields).status_code == 302, name


def test_a_value_that_an_import_would_doubt_is_saved_with_a_warning(
    engineer, inspection, django_capture_on_commit_callbacks
):
    typed = {"cores-0-cover_mm": "3,5", "cores-1-cover_mm": "35 mm", "cores-1-strength_mpa": "n/a"}
    fields = engineer.open(address_of(inspection)).fields | typed
    with django_capture_on_commit_callbacks(execute=True):
        response = engineer.post(address_of(inspection), fields)
    assert list(inspection.cores.values_list("cover_mm", "strength_mpa")) == [(3.5, None), (35, None)]
    said = [str(message) for message in get_messages(response.wsgi_request)]
    assert "Saved, but unusual: Core 1, cover (mm) = 3.5. Check the value and its unit." in said


def test_a_far_reading_and_a_new_members_kind_are_pointed_out(engineer, inspection, django_capture_on_commit_callbacks):
    for label, depth in (("a", 9), ("b", 30), ("c", 20)):
        inspection.cores.create(label=label, carbonation_depth_mm=depth)
    typed = {"cores-0-carbonation_depth_mm": "140", "cores-1-carbonation_depth_mm": "12", "cores-1-member": "Girder 1"}
    fields = engineer.open(address_of(inspection)).fields | typed
    with django_capture_on_commit_callbacks(execute=True):
        response = engineer.post(address_of(inspection), fields)
    said = " ".join(map(str, get_messages(response.wsgi_request)))
    assert "Core 1, carbonation depth (mm) = 140, far from the inspection's others (9 to 30)." in said
    assert "Girder 1 (taken as girder)" in said and Member.objects.get(code="Girder 1").kind == "girder"


def test_no_form_has_a_number_box_which_would_drop_a_comma(engineer, inspection):
    pages = [address_of(one) for one in (inspection.bridge, Member.objects.get(), inspection.cores.first())]
    pages += [f"{list_of(Plan, 'add')}?method=gauge"]
    assert [page for page in pages if 'type="number"' in engineer.open(page).html] == []


def test_a_core_deleted_meanwhile_is_a_message(engineer, inspection):
    opened = engineer.open(address_of(inspection)).fields
    inspection.cores.last().delete()
    assert "deleted by someone else" in engineer.send(address_of(inspection), opened).text


def test_readings_changed_after_they_were_shown_are_not_approved(engineer, inspection):
    link = next(link for link in engineer.open(address_of(inspection)).links if "/approve/" in link)
    inspection.cores.last().delete()
    assert "Not approved" in engineer.submit(link).text
    assert "Approved by engineer" in engineer.submit(address_of(inspection, "approve")).text
    assert "already approved" in engineer.submit(address_of(inspection, "approve")).text


def test_approval_locks_every_way_in(engineer, inspection):
    core = inspection.cores.last()
    reading = ChlorideReading.objects.create(core=core, depth_mm=5, content=1, unit="kg_m3")
    index = ExternalIndex.objects.create(inspection=inspection, mode="shear", beta=2)
    parts = (core, reading, index, attach(inspection, "a.png", PNG))
    forms = {record: engineer.open(address_of(record)).fields for record in (inspection, *parts)}
    approval.approve(inspection, engineer.user)

    edits = {"cores-1-carbonation_depth_mm": 1, "cores-0-DELETE": "on", "carbonation_depth_mm": 1, "content": 9}
    for record, fields in forms.items():
        assert f"Nothing was saved. {LOCKED}" in engineer.send(address_of(record), fields | edits).text
        assert f"Nothing was deleted. {LOCKED}" in engineer.send(address_of(record, "delete"), {"post": "yes"}).text
        assert LOCKED in engineer.send(list_of(record), ticked("delete_selected", record, post="yes")).text
        assert type(record).objects.filter(pk=record.pk).exists()
    engineer.submit(address_of(inspection), edits | {"date": "2001-01-01", "notes": "Still open"})
    inspection.refresh_from_db()
    assert (inspection.notes, inspection.date, depths(inspection)) == ("Still open", datetime.date(2000, 1, 1), [0, 12])
    assert "cores-0-label" not in engineer.open(address_of(inspection)).fields


def test_reopening_needs_a_reason_which_the_history_keeps(engineer, inspection):
    engineer.send(
        list_of(Inspection),
        engineer.send(list_of(Inspection), ticked("approve", inspection)).fields | {"confirmed": ""},
    )
    assert "Say why" in engineer.submit(address_of(inspection, "reopen"), {"reason": " "}).text
    assert Inspection.objects.get().is_approved
    engineer.submit(address_of(inspection, "reopen"), {"reason": "Lab error"})
    assert "Reopened: Lab error status: Approved → Draft" in engineer.open(address_of(inspection, "history")).text


def test_a_page_from_before_a_reopening_does_not_empty_the_readings(engineer, inspection):
    approval.approve(inspection, engineer.user)
    opened = engineer.open(address_of(inspection)).fields
    approval.reopen(inspection, engineer.user, "Lab error")
    page = engineer.send(address_of(inspection), opened)
    assert "was reopened after" in page.text and page.fields["cores-1-carbonation_depth_mm"] == "12"


def test_a_bulk_delete_is_all_or_nothing_and_results_follow(engineer, inspection):
    other = make_inspection("Other", (3,))
    approval.approve(inspection, engineer.user)
    drain()
    page = engineer.send(list_of(CoreTest), ticked("delete_selected", *CoreTest.objects.all(), post="yes"))
    assert "Nothing was deleted" in page.text and "Successfully" not in page.text and CoreTest.objects.count() == 3
    engineer.send(list_of(CoreTest), ticked("delete_selected", other.cores.get(), post="yes"))
    drain()
    assert CoreTest.history.get().history_user == engineer.user
    assert Bridge.objects.get(name="Other").status.rating == ""


def test_what_results_or_cores_refer_to_is_not_deleted(engineer, inspection):
    drain()
    for record in (inspection, inspection.bridge, Member.objects.get()):
        assert "protected" in engineer.send(address_of(record, "delete"), {"post": "yes"}).text
        assert "protected" in engineer.send(list_of(record), ticked("delete_selected", record, post="yes")).text
    assert "protected" in engineer.submit(address_of(inspection.bridge), {"members-0-DELETE": "on"}).text
    assert Member.objects.exists() and Inspection.objects.exists()


def test_a_refusal_at_the_last_moment_keeps_what_was_typed(engineer, inspection, monkeypatch):
    def refuse(*args, **kwargs):
        raise ValidationError("Too late.")

    monkeypatch.setattr(CoreTest, "delete", refuse)
    page = engineer.submit(address_of(inspection), {"notes": "Typed", "cores-0-DELETE": "on"})
    assert "Nothing was saved. Too late." in page.text and page.fields["notes"] == "Typed"
    assert Inspection.objects.get().notes == ""


def test_intervals_are_set_for_many_bridges(engineer, inspection):
    bridges = (inspection.bridge, Bridge.objects.create(name="Other", reassessment_interval_months=6))
    action = ticked("set_intervals", *bridges, confirmed="")
    assert (
        "must be a whole number from 1 to 600"
        in engineer.send(list_of(Bridge), action | {"inspection_interval_months": 0}).text
    )
    assert "of 0 bridges" in engineer.send(list_of(Bridge), action).text
    engineer.send(list_of(Bridge), action | {"inspection_interval_months": 24})
    drain()
    assert set(Bridge.objects.values_list("inspection_interval_months", "reassessment_interval_months")) == {
        (24, 6),
        (24, 12),
    }
    assert Bridge.objects.get(pk=inspection.bridge_id).status.next_inspection_on == datetime.date(2002, 1, 1)
    assert "inspection interval (months): 60 → 24" in engineer.open(address_of(bridges[1], "history")).text


def test_an_attachment_can_be_added_after_approval(engineer, inspection):
    attach(inspection, "first.png", PNG)
    approval.approve(inspection, engineer.user)
    row = {"file": SimpleUploadedFile("證明.pdf", b"%PDF"), "kind": "certificate"}
    page = engineer.submit(address_of(inspection), new_rows("attachments", [row], after=1))
    assert address_of(Attachment.objects.get(filename="證明.pdf"), "file") in page.links


@pytest.mark.parametrize(
    ("name", "content", "kind", "disposition"),
    [
        ("photo.html", PNG, "image/png", "inline"),
        ("photo.png", b"<script>alert(1)</script>", "application/octet-stream", "attachment"),
        ("drawing.svg", b"<svg onload='alert(1)'/>", "application/octet-stream", "attachment"),
        ('cer"tificate.pdf', b"%PDF-1.7", "application/octet-stream", "attachment"),
    ],
)
def test_an_attachment_is_never_active_content(engineer, inspection, name, content, kind, disposition):
    response = engineer.get(address_of(attach(inspection, name, content), "file"))
    assert (response["Content-Type"], response["Content-Disposition"].split(";")[0]) == (kind, disposition)
    assert (response["Content-Security-Policy"], response["X-Content-Type-Options"]) == ("sandbox", "nosniff")
    assert response.getvalue() == content


def test_an_attachment_whose_file_is_gone_is_not_found(engineer, inspection):
    attachment = attach(inspection, "a.png", PNG)
    attachment.file.storage.delete(attachment.file.name)
    assert engineer.get(address_of(attachment, "file")).status_code == 404
