"""Quick ways to find current and stale results in a large stock. The rules themselves are on the models."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from bridges.assessments import planner
from bridges.assessments.models import BridgeStatus, CurrentResult


def bridges_touched_since(moment: Any) -> QuerySet[Any]:
    # A method's upgrade or removal makes results stale at no recorded time, so those count until they are replanned.
    return BridgeStatus.objects.filter(Q(touched_at__gte=moment) | _awaits_planning()).values("pk")


def stale_results() -> QuerySet[CurrentResult]:
    # The first test is implied by the second, and spares it a visit to every assessment.
    suspects = Q(outdated=True) | Q(bridge__in=BridgeStatus.objects.filter(_awaits_planning()).values("pk"))
    return CurrentResult.objects.filter(suspects, CurrentResult.stale_q())


def has_stale_result(*conditions: Q) -> Exists:
    """For a query on bridges."""
    return Exists(
        CurrentResult.objects.filter(CurrentResult.stale_q(), *conditions, bridge=OuterRef("pk"), stands=True)
    )


def shows_a_stale_result(method: str = "") -> Q:
    """`has_stale_result`, quick enough to count a stock. With a method, its latest result must be joined as `shown`."""
    # The last test is exact. The others settle most bridges without a visit to their results.
    if method:
        known = Q(shown__outdated=True) | Q(status__changed=True, shown__result__isnull=False)
    else:
        known = Q(status__stale=True) | Q(status__changed=True, status__governing__isnull=False)
    return known | (_awaits_planning("status__") & Q(has_stale_result(Q(method=method) if method else Q())))


def is_current(*conditions: Q) -> Q:
    # Not a join, which would lead SQLite to the wide rows of assessments instead of an index.
    return Q(Exists(CurrentResult.objects.filter(*conditions, result=OuterRef("pk"))))


def is_stale() -> Q:
    return Q(pk__in=stale_results().values("result"))


def _awaits_planning(path: str = "") -> Q:
    return Q((f"{path}changed", True)) | ~Q((f"{path}methods_signature", planner.methods_signature()))
