"""Notes each bridge's rating as it was before advice. `advise_after_migrating` then fills in the empty actions."""

from typing import Any

from django.db import migrations
from django.db.models import F
from django.utils import timezone


def await_advice(apps: Any, editor: Any) -> None:
    statuses = apps.get_model("assessments", "BridgeStatus").objects
    # With no signature, the next sweep plans the bridge again.
    statuses.update(action="", methods_signature="")
    # Where runs were under way, a worse rating may be real news.
    statuses.filter(changed=False, pending=False, last_inspection_on__isnull=False).update(
        upgrading_since=timezone.now(), rating_before_upgrade=F("settled_rating")
    )


class Migration(migrations.Migration):
    dependencies = [("assessments", "0003_advice")]
    operations = [migrations.RunPython(await_advice, migrations.RunPython.noop)]
