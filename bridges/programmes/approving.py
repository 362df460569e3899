"""Approving a programme plans its works. The caller checks the user's permission."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, transaction
from django.db.models import Q
from django.utils import timezone

from bridges.batches import batches
from bridges.inventory import bulk, works
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Member, Work
from bridges.inventory.signals import announce_change
from bridges.inventory.work_rules import PLANNED
from bridges.programmes.models import Line, PlannedWork, Programme, replaceable_works
from bridges.programmes.outcome import Funded


@dataclass(frozen=True)
class Approval:
    """`planned` and `removed` count records, of which a work has one for each member."""

    planned: int
    removed: int
    passed_over: int
    """Works that are planned or done already, or whose bridge or members are gone."""


@transaction.atomic
def approve(programme: Programme, user: Any) -> Approval:
    """Works that earlier approvals planned on its bridges give way, unless somebody has changed them since."""
    programme.hold_versions()
    programme.refresh_from_db()
    if programme.state != Programme.State.DONE:
        raise ValidationError("Only a programme that is solved can be approved.")
    if programme.approved_at:
        raise ValidationError(f"{programme} has been approved already. Solve it again for a new version.")
    of_its_versions = Work.objects.filter(origin__programme__series=programme.series)
    concerned = {*programme.bridge_ids, *of_its_versions.values_list("bridge", flat=True)}
    hold_bridges(concerned)

    now = timezone.now()
    stored_now = connection.ops.adapt_datetimefield_value(now)
    stamp = {"history_date": stored_now, "history_change_reason": f"Approved {programme}", "history_user": user.pk}
    earlier = replaceable_works().values_list("pk", "bridge", "origin__programme__series")
    chosen = set(programme.bridge_ids)
    removed = {pk: bridge for pk, bridge, series in earlier if bridge in chosen or series == programme.series}
    for ids in batches(removed):
        bulk.copy_to_history(Work, ids, stamp | {"history_type": "-"})
        PlannedWork.objects.filter(work__in=ids).delete()
        bulk.delete(Work, ids)

    funded = programme.lines.filter(why="")
    by_work = [rows for batch in batches(funded) for rows in _records(programme, batch)]
    records = [row for rows in by_work for row in rows]
    for batch in batches(records, 200):
        ids = bulk.insert(Work, batch, {"updated_at": stored_now, "stage": PLANNED})
        bulk.copy_to_history(Work, ids, stamp | {"history_type": "+"})
        bulk.insert(PlannedWork, [{"work": pk} for pk in ids], {"programme": programme.pk})

    programme.versions().filter(approved_at__isnull=False, replaced_at=None).update(replaced_at=now)
    programme.approved_by, programme.approved_at = user, now
    programme.save(update_fields=["approved_by", "approved_at"])
    announce_change([*removed.values(), *(row["bridge"] for row in records)])
    return Approval(len(records), len(removed), by_work.count([]))


def _records(programme: Programme, lines: Sequence[Line]) -> Iterator[list[dict[str, Any]]]:
    """For each line, the rows of the works that it still needs."""
    terms, bridge_ids = programme.terms, [line.bridge_id for line in lines]
    figures = {one.name: one.figures for one in terms.treatments}
    in_service = Member.objects.filter(bridge__in=bridge_ids, retired_on=None)
    members = {
        (bridge, code): (pk, area)
        for bridge, code, pk, area in in_service.values_list("bridge", "code", "pk", "surface_area_m2")
    }
    since = Q(stage=PLANNED) | Q(date__gte=timezone.localdate(programme.created_at))
    standing = Work.objects.filter(since, bridge__in=bridge_ids, date__year__lte=terms.years[-1])
    treated = defaultdict(set)
    for bridge, treatment, member in standing.values_list("bridge", "treatment", "member"):
        treated[bridge, treatment].add(member)

    for line in lines:
        work = line.item
        assert isinstance(work, Funded)
        places: list[Any] = [members.get((line.bridge_id or 0, code)) for code in work.members] or [(None, None)]
        costs = works.shared_out(work.cost, [place and place[1] for place in places])
        had = treated[line.bridge_id or 0, work.treatment]
        if line.bridge_id is None or None in had or (had and not work.members):
            yield []
            continue
        shared = figures.get(work.treatment, {}) | {
            "bridge": line.bridge_id,
            "treatment": work.treatment,
            "effect": work.effect,
            "date": connection.ops.adapt_datefield_value(works.planned_date(work.year)),
            "currency": terms.currency,
            "notes": f"{programme}: {work.reason}",
        }
        yield [
            shared | {"member": place[0], "cost": cost}
            for place, cost in zip(places, costs, strict=True)
            if place and place[0] not in had
        ]
