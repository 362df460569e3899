"""The archive of every release restores in this one, and this one's in a later one."""

import io
import shutil
from pathlib import Path

import pytest
from django.conf import global_settings
from django.contrib.auth.hashers import check_password
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from django.urls import reverse

from bridges.assessments.models import Assessment, Plan
from bridges.assessments.verification import RELEASED_METHODS, verify
from bridges.exchange.models import SavedMapping
from bridges.inventory.models import Attachment, Bridge, CoreTest, Work
from bridges.operations import migrations, schedule
from bridges.operations.backups import schema
from bridges.programmes.models import Line, Programme
from tests.support import backups
from tests.support.methods import installed_methods
from tests.support.records import PASSWORD
from tests.support.release_archive import FOLDER

# A restore may have to rebuild the schema, which SQLite cannot do inside a test's transaction.
pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def own_files(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    yield
    ContentType.objects.clear_cache()


@pytest.mark.parametrize("release", sorted(RELEASED_METHODS))
def test_a_released_archive_restores_and_opens_whole(release, settings, client):
    name = f"spanlife-{release}.zip"
    call_command("restore", FOLDER / name, stdout=io.StringIO())
    tables = backups.unpacked((FOLDER / name).read_bytes())[0]["tables"]
    for model in (Bridge, Bridge.history.model, CoreTest, CoreTest.history.model, Assessment, Plan, User):
        assert model.objects.count() == tables[model._meta.db_table]["rows"] > 0
    for model in (Work, Work.history.model, Programme, Line):
        assert model.objects.count() == tables.get(model._meta.db_table, {"rows": 0})["rows"]

    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS
    assert check_password(PASSWORD, User.objects.get(username="administrator").password)
    assert User.objects.get(username="engineer").has_perm("inventory.approve_inspection")
    assert schedule.interval_seconds() == backups.SWEEP_SECONDS
    assert SavedMapping.objects.get().mapping is not None
    attachment = Attachment.objects.get()
    assert Path(attachment.file.path).read_bytes() == backups.PHOTO
    assert attachment.inspection.notes == backups.NOTES + backups.NAME
    assert sorted(core.carbonation_depth_mm for core in attachment.inspection.cores.all()) == list(backups.DEPTHS)

    api = Client(headers={"Authorization": f"Bearer {backups.TOKEN}"})
    client.force_login(User.objects.get(username="administrator"), "django.contrib.auth.backends.ModelBackend")
    results = Assessment.objects.filter(state="done")
    assert all(one.result.verdict == one.verdict and one.snapshot.year == one.year for one in results)
    assert {(one.method, one.method_version) for one in results} == set(RELEASED_METHODS[release].items())
    for result in {one.method: one for one in results}.values():
        assert api.get(f"/api/v1/assessments/{result.pk}/").json()["result"]["verdict"] == result.verdict
        assert client.get(reverse("admin:assessments_assessment_change", args=[result.pk])).status_code == 200
        assert (found := verify(result)).outcome != "differs", f"{result}: {found.reason}"
    for bridge in Bridge.objects.all():
        assert client.get(reverse("workspace-bridge", args=[bridge.pk])).status_code == 200
    for programme in Programme.objects.all():
        assert client.get(reverse("workspace-programme", args=[programme.pk])).status_code == 200
        assert api.get(f"/api/v1/programmes/{programme.pk}/").status_code == 200


def test_every_archive_is_of_a_listed_release():
    assert {path.stem.removeprefix("spanlife-") for path in FOLDER.glob("*.zip")} == RELEASED_METHODS.keys()


LATER = """
from django.db import migrations

class Migration(migrations.Migration):
    dependencies = {dependencies}
    operations = [{operation}]
"""
SQUASHED = """
from importlib import import_module
from django.db import migrations

PARTS = [import_module(f"later_migrations.{{name}}").Migration for name in {names}]

class Migration(migrations.Migration):
    replaces = [("operations", name) for name in {names}]
    dependencies = [key for part in PARTS for key in part.dependencies if key[0] != "operations"]
    operations = [operation for part in PARTS for operation in part.operations]
"""
# Changing rows and then their table is what PostgreSQL refuses within one transaction, unless care is taken.
LATER_STEPS = {
    "9001_rows": ("UPDATE inventory_coretest SET cover_mm = cover_mm + 1, id = id + 1000", ""),
    "9002_table": (
        "ALTER TABLE inventory_coretest RENAME COLUMN label TO later_label",
        "ALTER TABLE inventory_coretest RENAME COLUMN later_label TO label",
    ),
    "9003_column": (
        "ALTER TABLE inventory_coretest ADD COLUMN later integer",
        "ALTER TABLE inventory_coretest DROP COLUMN later",
    ),
}


@pytest.fixture
def upgrade(settings, tmp_path, monkeypatch):
    """Calling it installs a later release, with three more migrations and a squash, and empties the installation."""
    released = sorted(name for app, name in schema.applied() if app == "operations")
    last = released[-1]

    def install():
        package = Path(shutil.copytree(migrations.__path__[0], tmp_path / "later_migrations"))
        dependencies = [("operations", last), max(key for key in schema.applied() if key[0] == "inventory")]
        for name, (forwards, backwards) in LATER_STEPS.items():
            operation = f"migrations.RunSQL({forwards!r}, {backwards!r})"
            (package / f"{name}.py").write_text(LATER.format(dependencies=dependencies, operation=operation))
            dependencies = [("operations", name)]
        (package / "9000_squashed.py").write_text(SQUASHED.format(names=[*released, "9001_rows"]))
        monkeypatch.syspath_prepend(tmp_path)
        settings.MIGRATION_MODULES = {"operations": package.name}
        call_command("flush", interactive=False, verbosity=0)
        call_command("migrate", verbosity=0, skip_checks=True)

    yield install
    call_command("migrate", "operations", last, verbosity=0, skip_checks=True)
    MigrationRecorder(connection).record_unapplied("operations", "9000_squashed")


def test_a_later_release_migrates_the_archive_forward(upgrade, tmp_path):
    with installed_methods("unbiased-jc"):
        backups.fill()
    before = list(CoreTest.objects.order_by("pk").values_list("label", "cover_mm"))
    (tmp_path / "old.zip").write_bytes(backups.archive())

    upgrade()
    call_command("restore", tmp_path / "old.zip", stdout=io.StringIO())

    with connection.cursor() as cursor:
        cursor.execute("SELECT later_label, cover_mm, later FROM inventory_coretest ORDER BY id")
        assert cursor.fetchall() == [(label, cover + 1, None) for label, cover in before]
    assert MigrationRecorder.Migration.objects.filter(name__in=LATER_STEPS).count() == 3
