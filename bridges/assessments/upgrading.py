"""Tells a rating that an upgrade has moved from one that has worsened."""

from collections.abc import Collection
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import F, Q
from django.utils import timezone

from bridges.assessments import standing
from bridges.assessments.locks import in_turns
from bridges.assessments.models import BridgeStatus, CurrentResult
from bridges.batches import batches
from plugins.registry import installed


def advise_after_migrating(using: str = "default", **kwargs: Any) -> None:
    """Gives advice, from the results that they have, to the bridges that were stored without any."""
    executor = MigrationExecutor(connection)
    if using != connection.alias or executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    for batch in batches(list(BridgeStatus.objects.filter(action="").values_list("pk", flat=True)), 200):
        in_turns(batch, standing.update)


def note_new_method_versions(bridge_ids: Collection[int]) -> None:
    """Needs the bridges' locks. One with runs under way is left out, as they may bring real news."""
    older = Q(pk__in=[])
    for slug, method in installed().methods.items():
        older |= Q(method=slug) & ~Q(wanted__method_version=method.version)
    upgraded = CurrentResult.objects.filter(older, bridge__in=bridge_ids, wanted__isnull=False).values("bridge")
    BridgeStatus.objects.filter(pk__in=upgraded, pending=False, upgrading_since=None).update(
        upgrading_since=timezone.now(), rating_before_upgrade=F("settled_rating"), moved_by_upgrade_at=None
    )
