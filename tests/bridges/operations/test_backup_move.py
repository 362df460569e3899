"""Moves an installation to PostgreSQL and back to SQLite through the command line, writing to it meanwhile."""

import json
import random
import sqlite3
import subprocess
from contextlib import closing

import psycopg
import pytest
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.db import connection, transaction

from bridges.inventory.models import Attachment, Inspection
from testbed.files import ROOT
from testbed.installation import Installation
from testbed.services import postgres_database
from tests.support import backups
from tests.support.methods import installed_methods

pytestmark = [pytest.mark.processes, pytest.mark.django_db]

LARGER_THAN_A_PIPE = random.Random(1).randbytes(2**21)
INSPECT = """
import json
from django.core.management import call_command
from tests.support import backups
print(json.dumps(backups.records()))
call_command("verify")
"""


def back_up_around(installation, write):
    """The backup stalls on the full pipe, with its snapshot open and no table read yet."""
    command = [installation.program, "backup", "-"]
    with subprocess.Popen(command, env=installation.environment, stdout=subprocess.PIPE) as process:
        start = process.stdout.read(100)
        write("UPDATE inventory_coretest SET cover_mm = 99")
        assert process.poll() is None
        archive = start + process.stdout.read()
    assert process.returncode == 0
    return archive


@pytest.fixture
def embedded(settings, tmp_path):
    """A filled installation, and its records. Copying the test's database spares running the migrations."""
    if connection.vendor != "sqlite":
        pytest.skip("It covers both databases in the run on SQLite.")
    installation = Installation(tmp_path / "embedded")
    settings.MEDIA_ROOT = installation.home / "files"
    with transaction.atomic(), installed_methods("unbiased-jc"):
        backups.fill()
        Attachment.objects.create(inspection=Inspection.objects.get(), file=ContentFile(LARGER_THAN_A_PIPE, "scan.pdf"))
        (installation.home / "spanlife.sqlite3").write_bytes(connection.connection.serialize())
        records = backups.records()
        transaction.set_rollback(True)
    return installation, records


def files_of(home):
    return {path.name: path.read_bytes() for path in (home / "files" / "attachments").iterdir()}


def test_to_postgresql_and_back(embedded, settings, tmp_path):
    source, records = embedded
    with closing(sqlite3.connect(source.home / "spanlife.sqlite3", isolation_level=None)) as other_user:
        there = back_up_around(source, other_user.execute)

    with postgres_database() as url, psycopg.connect(url, autocommit=True) as other_user:
        production = Installation(tmp_path / "production", DATABASE_URL=url, TIME_ZONE="Asia/Taipei", PYTHONPATH=ROOT)
        subprocess.run([production.program, "restore", "-"], input=there, env=production.environment, check=True)
        found, verified = production.shell(INSPECT).splitlines()
        assert json.loads(found) == records
        assert verified.startswith("Of 3 results, 3 came out the same")
        other_user.execute("SET lock_timeout = '5s'")
        back = back_up_around(production, other_user.execute)

    (tmp_path / "back.zip").write_bytes(back)
    settings.MEDIA_ROOT = tmp_path / "again" / "files"
    call_command("restore", tmp_path / "back.zip")
    call_command("verify")
    assert backups.records() == records
    assert files_of(tmp_path / "again") == files_of(production.home) == files_of(source.home)
    assert next_ids(back) == next_ids(there)


def next_ids(archive):
    return {name: table["next_id"] for name, table in backups.unpacked(archive)[0]["tables"].items()}
