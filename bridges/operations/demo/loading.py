"""Stores the demo's bridges, and asks for the town's programme once they are assessed."""

import csv
import tempfile
import time
from io import StringIO
from pathlib import Path

from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import Q
from django.utils import timezone

import bridges
from bridges.assessments.models import BridgeStatus
from bridges.batches import batches
from bridges.inventory import bulk
from bridges.inventory.models import Bridge, Inspection, Member, Work
from bridges.operations.demo import town
from bridges.operations.first_user import DEMO_SIGNER
from bridges.programmes.models import Programme
from bridges.programmes.terms import Terms
from bridges.reports import programmes
from bridges.reports.models import MapBackground
from bridges.reports.outlines import Outlines

SAMPLE_DATA = Path(bridges.__file__).parent / "sample_data"
PROGRAMME = "Ten years for Alderwick (invented town)"
BUDGETS = (1_100_000,) * 10
SECONDS_BETWEEN_LOOKS = 0.5


def write_town(path: Path, year: int) -> None:
    rows = list(town.rows(year))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)


@transaction.atomic
def load() -> None:
    with tempfile.TemporaryDirectory() as folder:
        invented = Path(folder) / "invented_town.csv"
        write_town(invented, timezone.localdate().year)
        call_command("import", *sorted(SAMPLE_DATA.glob("*.csv")), invented, stdout=StringIO(), stderr=StringIO())
    _approve_the_towns_past()
    background = {"outlines_name": town.OWNER, "outlines_json": Outlines(roads=town.lines()).as_json()}
    MapBackground.objects.get_or_create(pk=MapBackground.ONLY_ID, defaults=background | {"attribution": town.OWNER})


def _approve_the_towns_past() -> None:
    """The newest cores stay drafts, to be tried on. The import has already announced every bridge as changed."""
    signer = User.objects.filter(username=DEMO_SIGNER).first() or User.objects.create_user(DEMO_SIGNER, is_active=False)
    now = timezone.now()
    stamp = {
        "history_date": connection.ops.adapt_datetimefield_value(now),
        "history_change_reason": "Approved",
        "history_user": signer.pk,
        "history_type": "~",
    }
    to_try = Inspection.objects.filter(date__year=now.year - 1, cores__isnull=False)
    for records in (Inspection.objects.exclude(pk__in=to_try), Work.objects.all()):
        for ids in batches(list(records.filter(bridge__owner=town.OWNER).values_list("pk", flat=True))):
            records.model.objects.filter(pk__in=ids).update(status="approved", approved_by=signer, approved_at=now)
            bulk.copy_to_history(records.model, ids, stamp)


def has_invented_loads_on_real_bridges() -> bool:
    """As the samples of release 1.0.0 had."""
    beams = Member.objects.filter(code="Beam (illustrative)", retired_on=None)
    return beams.filter(bridge__name__in=("Chorng-ching viaduct", "Wann-fwu bridge")).exists()


def lacks_programme() -> bool:
    return Bridge.objects.filter(owner=town.OWNER).exists() and not Programme.objects.exists()


def ask_for_programme() -> None:
    """Waits for the workers first, as a programme takes the results that are there."""
    unsettled = BridgeStatus.objects.filter(Q(changed=True) | Q(pending=True))
    while unsettled.exists():
        time.sleep(SECONDS_BETWEEN_LOOKS)
    with transaction.atomic():
        if lacks_programme():
            terms = Terms(first_year=timezone.localdate().year, budgets=BUDGETS, carry_forward=True)
            programmes.submit(PROGRAMME, terms, {"owner": town.OWNER}, None)
