"""An installation with some of everything, and ways to compare it and to alter its archive.

`python -m tests.support.release_archive` stores it as this release's archive in tests/data/backups/.
"""

import datetime
import hashlib
import io
import json
import zipfile

from django.apps import apps
from django.contrib.admin.models import ADDITION, LogEntry
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.contrib.auth.models import Group, Permission, User
from django.core.files.base import ContentFile

from bridges.api.models import Token, digest_of
from bridges.assessments import requests
from bridges.assessments.models import Plan
from bridges.exchange.models import ImportJob, SavedMapping
from bridges.inventory import approval, catalogue, works
from bridges.inventory.models import Attachment, Bridge, CoreTest, Inspection
from bridges.operations import schedule
from bridges.operations.backups.saving import TRANSIENT_TABLES, back_up
from bridges.programmes import approving
from bridges.programmes.terms import Decision
from bridges.reports.models import MapBackground
from bridges.reports.outlines import read_outlines
from tests.support.programmes import solved
from tests.support.records import PASSWORD, drain, load_sample, make_inspection, make_user

TOKEN = "spl_" + "0" * 64
PHOTO = bytes(range(256)) * 4
NAME = '惠通橋 "Huey-tong" \\N\t%s 🌉'
NOTES = "Line one\r\nline two\u2028\\.\n"
MOMENT = datetime.datetime(2024, 2, 29, 23, 59, 59, 999_999, datetime.UTC)
DEPTHS = (5e-324, 0.1 + 0.2, 1 / 3, 15.100000000000001, 19.5, 21)
SWEEP_SECONDS = 300


def fill(*samples):
    """Returns the id of a deleted bridge, the highest that there has been."""
    engineer = make_user("Engineer")
    administrator = make_user("Administrator")
    administrator.password = PBKDF2PasswordHasher().encode(PASSWORD, "only-in-tests-salt-4711", iterations=1000)
    administrator.last_login = MOMENT
    administrator.save()
    engineer.user_permissions.add(Permission.objects.get(codename="view_token"))
    Group.objects.create(name="Auditors").permissions.add(Permission.objects.get(codename="view_bridge"))
    never = MOMENT.replace(year=2400)
    Token.objects.create(user=administrator, prefix=TOKEN[:12], digest=digest_of(TOKEN), expires_at=never)

    inspection = make_inspection(NAME.replace("\t", " "), DEPTHS)
    inspection.notes = NOTES + NAME
    inspection.save()
    Attachment.objects.create(inspection=inspection, file=ContentFile(PHOTO, "桁 1.jpg"))
    Attachment.objects.create(inspection=inspection, file=ContentFile(b"Withdrawn", "old.pdf")).delete()
    for name in samples:
        load_sample(name)
    drain()
    core = CoreTest.objects.get(inspection=inspection, label="5")
    core.cover_mm = 31.000000000000004
    core.save()
    approval.approve(inspection, engineer)
    Plan.objects.create(bridge=inspection.bridge, method="unbiased-jc", parameters={"target_beta": 1.7000000000000002})
    drain()
    requests.request(inspection, "unbiased-jc", {"target_beta": 2.5}, engineer)
    drain()

    sealing = Decision(kind="commit", bridge_code=inspection.bridge.code, treatment="Penetrating sealer")
    approving.approve(solved(user=engineer, decisions=[sealing]), engineer)
    drain()

    roads = read_outlines(b'{"type": "LineString", "coordinates": [[121, 25], [121.5, 25.1]]}').as_json()
    MapBackground.objects.create(pk=1, attribution="© Ours", outlines_name="道路.geojson", outlines_json=roads)
    SavedMapping.objects.create(name="Laboratory")
    ImportJob.objects.create(user=engineer, filenames=["試験.csv"], state="done", finished_at=MOMENT)
    LogEntry.objects.log_actions(administrator.pk, [inspection.bridge], ADDITION)
    schedule.set_interval(SWEEP_SECONDS)
    demolished = Bridge.objects.create(name="Demolished")
    highest = demolished.pk
    demolished.delete()
    return highest


def rate_and_repair(name):
    """Give a stored bridge a condition rating and an approved, done work."""
    inspection = Inspection.objects.filter(bridge__name=name).latest("date")
    inspection.deck_condition = 5
    inspection.save()
    coat_after(inspection)


def coat_after(inspection):
    (work,) = works.plan(catalogue.DEFAULT_OF["coating"], inspection.bridge, [], MOMENT.year)
    works.mark_done(work, inspection.date)
    approval.approve(work, User.objects.get(username="engineer"))
    drain()


def records():
    """Every value of every model, read through today's models and written so that each bit shows."""

    def exact(value):
        if isinstance(value, float):
            return value.hex()
        return json.dumps(value, sort_keys=True) if isinstance(value, dict | list) else f"{type(value)} {value}"

    return {
        model._meta.db_table: sorted([exact(value) for value in row] for row in model._base_manager.values_list())
        for model in apps.get_models(include_auto_created=True)
        if model._meta.db_table not in TRANSIENT_TABLES
    }


def archive():
    output = io.BytesIO()
    back_up(output, warn=print)
    return output.getvalue()


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as opened:
        members = {name: opened.read(name) for name in opened.namelist()}
    return json.loads(members.pop("manifest.json")), members


def altered(content, change, reseal=False):
    """`change(manifest, members)` edits them. With `reseal`, the checksums are then made to agree."""
    manifest, members = unpacked(content)
    change(manifest, members)
    for folder, suffix in (("tables", ".jsonl"), ("files", "")) if reseal else ():
        for name, entry in manifest[folder].items():
            member = members[f"{folder}/{name}{suffix}"]
            entry |= {"size": len(member), "sha256": hashlib.sha256(member).hexdigest()}
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as written:
        for name, member in (members | {"manifest.json": json.dumps(manifest)}).items():
            written.writestr(name, member)
    return output.getvalue()
