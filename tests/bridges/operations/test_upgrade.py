"""An installation of 1.0.0 has advice as soon as it is migrated, and the upgrade raises no alarm."""

import io

import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import DatabaseError, transaction

from bridges.assessments import sweep
from bridges.assessments.models import Assessment, BridgeStatus
from bridges.assessments.verification import verify
from plugins.registry import installed
from tests.support import backups
from tests.support.admin_pages import Visitor
from tests.support.records import drain
from tests.support.release_archive import FOLDER

ARCHIVE = FOLDER / "spanlife-1.0.0.zip"


@pytest.mark.django_db(transaction=True)
def test_a_restored_installation_has_advice_at_once_and_marks_what_the_upgrade_moves(settings, tmp_path, monkeypatch):
    settings.MEDIA_ROOT = tmp_path / "files"
    call_command("restore", ARCHIVE, stdout=io.StringIO())
    ContentType.objects.clear_cache()
    old = list(Assessment.objects.filter(state="done").values_list("pk", "result_json"))
    assert len(old) <= backups.unpacked(ARCHIVE.read_bytes())[0]["tables"]["assessments_assessment"]["rows"]
    with pytest.raises(DatabaseError, match="never changes"), transaction.atomic():
        Assessment.objects.filter(pk=old[0][0]).update(verdict="Altered.")

    rated = BridgeStatus.objects.exclude(rating_before_upgrade="")
    before = dict(rated.values_list("pk", "rating_before_upgrade"))
    assert before and all(one.rating and one.advice.action == one.action != "inspect" for one in rated)
    unmailed = BridgeStatus.objects.filter(worsened_at__isnull=False, worsening_mailed=False)
    worsened_before = set(unmailed.values_list("pk", flat=True))

    assert sweep.replan_for_new_methods() >= len(before)
    drain()
    assert sweep.reassess_due_bridges() == 0 and not BridgeStatus.objects.exclude(upgrading_since=None).exists()
    assert set(unmailed.values_list("pk", flat=True)) <= worsened_before
    viewer = Visitor("Viewer")
    for status in rated.all():
        marked = "until an upgrade" in viewer.open(f"/admin/bridges/{status.pk}/").text
        assert marked == (status.rating != before[status.pk])
    assert set(old) <= set(Assessment.objects.values_list("pk", "result_json"))

    result = Assessment.objects.get(pk=old[0][0])
    monkeypatch.setattr(installed().get(result.method), "version", "later")
    assert "Spanlife 1.0.0 recomputes it" in verify(result).reason
