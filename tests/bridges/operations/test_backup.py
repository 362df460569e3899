"""Backup and restore in the test's own database."""

import functools
import io
import stat
import tracemalloc
from pathlib import Path

import pytest
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.test import override_settings
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bridges.assessments.models import Assessment, CurrentResult
from bridges.exchange.models import ImportJob
from bridges.exchange.uploads import Upload
from bridges.inventory.models import Attachment, Bridge, Inspection, Work
from bridges.operations.backups import database, files, rows, schema
from bridges.operations.backups.archive import Reader, describe
from bridges.operations.backups.manifest import BackupError, Table
from bridges.operations.backups.saving import back_up
from tests.support import backups
from tests.support.methods import installed_methods

pytestmark = pytest.mark.django_db

# Building them takes longer than most of these tests.
MODELS_AT = functools.cache(schema.models_at)


@pytest.fixture(scope="module")
def made(django_db_setup, django_db_blocker, tmp_path_factory):
    """The archive and the records of a filled installation, which is then emptied again."""
    with (
        django_db_blocker.unblock(),
        override_settings(MEDIA_ROOT=tmp_path_factory.mktemp("source")),
        installed_methods("unbiased-jc"),
        transaction.atomic(),
    ):
        deleted_id = backups.fill()
        backups.coat_after(Inspection.objects.get())
        found = {"archive": backups.archive(), "records": backups.records(), "deleted_id": deleted_id}
        transaction.set_rollback(True)
    return found


@pytest.fixture(autouse=True)
def own_files(settings, tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "models_at", lambda migrations: MODELS_AT(frozenset(migrations)))
    settings.MEDIA_ROOT = tmp_path / "home" / "files"
    yield
    ContentType.objects.clear_cache()


@pytest.fixture
def restore(tmp_path):
    def run(content, **options):
        (tmp_path / "given.zip").write_bytes(content)
        call_command("restore", tmp_path / "given.zip", stdout=(said := io.StringIO()), **options)
        return said.getvalue()

    return run


def test_all_comes_back_as_it_was(made, restore):
    assert "Restored 1 bridge, 1 inspection, 4 assessments, 2 users, 2 files" in restore(made["archive"])
    assert backups.records() == made["records"]
    assert backups.unpacked(made["archive"])[0]["tables"].keys() == made["records"].keys()
    assert Path(Attachment.objects.get().file.path).read_bytes() == backups.PHOTO

    new = Bridge.objects.create(name="New")
    assert (new.pk, new.history.count()) == (made["deleted_id"] + 1, 1)
    with pytest.raises(DatabaseError, match="never changes"), transaction.atomic():
        Assessment.objects.update(verdict="")
    with pytest.raises(CommandError, match=r"not empty \(.*users: 2"):
        restore(made["archive"])
    assert Bridge.objects.count() == 2 and len(list(files.stored_names())) == 2


def test_a_done_work_comes_back_approved_with_the_results_that_rest_on_it(made, restore):
    restore(made["archive"])
    work = Work.objects.get(stage="done")
    assert (work.effect, work.status, work.approved_by.username) == ("coating", "approved", "engineer")
    (assessed,) = CurrentResult.objects.get().result.snapshot.works
    assert (assessed.effect, assessed.date, assessed.life_years) == ("coating", work.date, 15)


def test_one_user_is_enough_to_refuse(made, restore):
    User.objects.create_user("admin")
    with pytest.raises(CommandError, match=r"not empty \(users: 1\)"):
        restore(made["archive"])


def edit(member, old, new):
    def change(manifest, members):
        assert old in members[member]
        members[member] = members[member].replace(old, new)

    return change


def with_file(name):
    def change(manifest, members):
        manifest["files"][name], members[f"files/{name}"] = {}, b"x"

    return change


def without_members(manifest, members):
    manifest["tables"]["inventory_member"]["rows"], members["tables/inventory_member.jsonl"] = 0, b""


ESCAPES = ("../out", "a/../../out", "/out", "..\\out", "C:out", "a/.. /out", "")
REFUSED = [
    (lambda manifest, _: manifest.update(format_version=2, release="9.0", tables=7), False, r"newer Spanlife \(9.0\)"),
    (lambda manifest, _: manifest["migrations"].append(["api", "0099_later"]), False, "lacks .* api.0099_later"),
    (lambda manifest, _: manifest.update(format="other"), False, "not a Spanlife backup"),
    (lambda manifest, _: manifest.pop("migrations"), False, "no valid migrations"),
    (lambda _, members: members.pop("tables/auth_user.jsonl"), False, "tables/auth_user.jsonl is missing"),
    (lambda _, members: members.update({"files/more": b""}), False, "holds 'files/more'"),
    (lambda _, members: members.update({"../out": b""}), False, "'../out' could lead out"),
    (edit("tables/inventory_coretest.jsonl", b"19.5", b"10.5"), False, "inventory_coretest.jsonl does not match"),
    *[(with_file(name), True, "could lead out of the installation") for name in ESCAPES],
    # These pass the checksums, and fail with part of the archive loaded.
    (edit("tables/inventory_inspection.jsonl", b"2000-01-01", b"soon"), True, "row 1 of inventory_inspection"),
    (edit("tables/inventory_coretest.jsonl", b"19.5", b"-19.5"), True, "does not take .*inventory_coretest"),
    (without_members, True, "refers to one that it lacks"),
]


@pytest.mark.parametrize(("change", "reseal", "message"), REFUSED)
def test_a_bad_archive_is_refused_and_leaves_nothing(made, restore, tmp_path, change, reseal, message):
    before = backups.records()
    with pytest.raises(CommandError, match=f"(?s){message}.*Nothing was restored"):
        restore(backups.altered(made["archive"], change, reseal))
    assert backups.records() == before
    assert [path.name for path in tmp_path.rglob("*")] == ["given.zip"]


def test_text_that_only_sqlite_holds_is_named_and_never_cut(made, restore):
    content = backups.altered(made["archive"], edit("tables/inventory_inspection.jsonl", b"Line", b"\\u0000"), True)
    if connection.vendor == "sqlite":
        restore(content)
        assert Inspection.objects.get().notes.startswith("\0 one")
    else:
        with pytest.raises(CommandError, match=r"row of inventory_inspection with id \d+: .*NUL"):
            restore(content)


@settings(suppress_health_check=list(HealthCheck))
@given(st.data())
def test_no_cut_or_flipped_bit_goes_unnoticed(made, data):
    content = bytearray(made["archive"])
    place = data.draw(st.integers(0, len(content) - 1))
    with pytest.raises(BackupError):
        Reader(io.BytesIO(content[:place]))
    content[place] ^= 1 << data.draw(st.integers(0, 7))
    try:
        Reader(io.BytesIO(content))
    except BackupError:
        return
    # The bit lay in a time stamp or another field that carries nothing.
    assert backups.unpacked(bytes(content)) == backups.unpacked(made["archive"])


def test_a_failure_at_the_very_end_takes_back_the_files_too(made, restore, monkeypatch):
    def disk_full():
        assert len(list(files.stored_names())) == 2
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(schema, "migrate_to_the_end", disk_full)
    with pytest.raises(CommandError, match="No space left"):
        restore(made["archive"])
    assert not User.objects.exists() and list(files.stored_names()) == []


def test_equal_files_may_be_in_place_but_no_other_is_replaced(made, restore):
    stored = {name: content for name, content in backups.unpacked(made["archive"])[1].items() if "files/" in name}
    name, content = stored.popitem()
    path = files.root().parent / name
    path.parent.mkdir(parents=True)
    path.write_bytes(b"Another")
    with pytest.raises(CommandError, match=f"{path.name} differs"):
        restore(made["archive"])
    assert path.read_bytes() == b"Another"
    path.write_bytes(content)
    assert "2 files" in restore(made["archive"])


def test_checking_restores_nothing(made, restore):
    assert restore(made["archive"], check=True).startswith("The archive is whole: 1 bridge")
    assert not Bridge.objects.exists()


def test_the_archive_is_private_and_replaces_nothing_unasked(made, restore, tmp_path):
    restore(made["archive"])
    Path(Attachment.objects.get().file.path).unlink()
    call_command("backup", tmp_path, stdout=io.StringIO(), stderr=(warned := io.StringIO()))
    assert f"attachment {Attachment.objects.get().pk} is missing" in warned.getvalue()
    (path,) = tmp_path.glob("spanlife-*.zip")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    for target, message in ((path, "exists already"), (path / "a.zip", "no folder"), (files.root(), "cannot lie in")):
        with pytest.raises(CommandError, match=message):
            call_command("backup", target)


def test_a_backup_that_fails_keeps_the_last_good_one(tmp_path, monkeypatch):
    def lost(model):
        raise DatabaseError("connection lost")

    (path := tmp_path / "nightly.zip").write_bytes(b"Yesterday")
    monkeypatch.setattr(rows, "dump", lost)
    with pytest.raises(CommandError, match="connection lost\nNo backup was made"):
        call_command("backup", path, overwrite=True)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"Yesterday"


def round_trip(model):
    lines = list(rows.dump(model))
    database.clear([model._meta.db_table])
    table = Table(**vars(describe(lines)), columns=list(rows.fields_of(model)), rows=len(lines), next_id=None)
    rows.load(model, table, lines)


TEXT = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=30)


@settings(suppress_health_check=list(HealthCheck))
@given(TEXT, st.floats(-90, 90), st.datetimes(timezones=st.just(backups.MOMENT.tzinfo)), st.lists(TEXT | st.none()))
def test_any_value_survives(text, number, moment, document):
    with transaction.atomic():
        Bridge.objects.bulk_create([Bridge(code="A", name="A", notes=text, latitude=number, longitude=number)])
        ImportJob.objects.create(created_at=moment, message=text, report=document)
        before = [repr(list(model.objects.values_list())) for model in (Bridge, ImportJob)]
        round_trip(Bridge)
        round_trip(ImportJob)
        assert [repr(list(model.objects.values_list())) for model in (Bridge, ImportJob)] == before
        transaction.set_rollback(True)


def test_a_table_is_never_held_in_memory(tmp_path):
    ImportJob.objects.bulk_create(ImportJob(message="x" * 10_000) for _ in range(2000))
    tracemalloc.start()
    with (tmp_path / "rows").open("w+b") as file:
        content = describe(rows.dump(ImportJob), file)
        database.clear([ImportJob._meta.db_table])
        file.seek(0)
        rows.load(
            ImportJob, Table(**vars(content), columns=list(rows.fields_of(ImportJob)), rows=2000, next_id=1), file
        )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ImportJob.objects.count() == 2000 and peak < content.size / 3


@pytest.fixture
def waiting_import():
    upload = Upload.store([ContentFile(b"bridge\nMill Lane\n", "a.csv")], User.objects.create(username="uploader"))
    return ImportJob.objects.create(upload_key=upload.key, filenames=["a.csv"])


def test_an_import_that_ends_during_a_backup_keeps_its_upload(waiting_import, monkeypatch):
    """The row stays unfinished, as the backup's moment has it, while the upload goes."""
    listed = files.stored_names
    monkeypatch.setattr(files, "stored_names", lambda: waiting_import.upload.discard() or listed())
    _, members = backups.unpacked(backups.archive())
    assert members[f"files/imports/{waiting_import.upload_key.hex}/0"] == b"bridge\nMill Lane\n"


@pytest.mark.parametrize("ends", [True, False])
def test_a_later_moment_is_taken_when_an_upload_has_gone(waiting_import, monkeypatch, ends):
    waiting_import.upload.discard()
    moments, snapshot, warnings = iter(["running", "done" if ends else "running"]), database.snapshot, []
    monkeypatch.setattr(database, "snapshot", lambda: ImportJob.objects.update(state=next(moments)) and snapshot())
    back_up(output := io.BytesIO(), warnings.append)
    assert (b'"done"' in backups.unpacked(output.getvalue())[1]["tables/exchange_importjob.jsonl"]) == ends
    assert warnings == ([] if ends else [f"The upload of import {waiting_import.pk} is missing from the installation."])
