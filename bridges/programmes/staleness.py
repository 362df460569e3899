"""Whether what a programme was made from has changed since."""

import datetime
from collections.abc import Iterable

from django.core.cache import cache
from django.db.models import Count, Max

from bridges.assessments.models import BridgeStatus
from bridges.batches import batches
from bridges.programmes import gathering, jobs
from bridges.programmes.models import Programme

# A change may be committed some time after it was stamped.
_LONGEST_TRANSACTION = datetime.timedelta(minutes=15)
_REMEMBERED_SECONDS = 600


def reasons(programme: Programme, chosen_now: Iterable[int]) -> list[str]:
    """A sentence for each kind of change. `chosen_now` are the bridges that its filters give today."""
    if programme.state != Programme.State.DONE:
        return []
    changes = {
        "The catalogue or its prices have changed.": programme.terms.treatments != jobs.prices()["treatments"],
        "Bridges have joined or left its selection.": set(chosen_now) != set(programme.bridge_ids),
        "Results or records of its bridges have changed.": _inputs_changed(programme),
    }
    return [sentence for sentence, holds in changes.items() if holds]


def _inputs_changed(programme: Programme) -> bool:
    """Only bridges that were touched can differ, and the answer holds until another is."""
    touched = BridgeStatus.objects.filter(touched_at__gte=programme.created_at - _LONGEST_TRANSACTION)
    state = touched.aggregate(count=Count("pk"), last=Max("touched_at"))
    if not state["count"]:
        return False

    def compare() -> bool:
        digests = {pk: digest for pk, digest, _ in programme.inputs}
        suspects = [pk for pk in touched.order_by("-touched_at").values_list("pk", flat=True) if pk in digests]
        return any(
            one.digest != digests[pk] for batch in batches(suspects) for pk, one in gathering.inputs_of(batch).items()
        )

    key = f"programme-{programme.pk}-{programme.created_at.timestamp()}-{state['count']}-{state['last'].timestamp()}"
    return bool(cache.get_or_set(key, compare, _REMEMBERED_SECONDS))
