"""Fits a method's parameters to the installation's records, as a task, and adopts them when an engineer says so."""

import datetime
import logging
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from bridges import broker
from bridges.assessments.models import Learning, Plan
from bridges.batches import batches
from bridges.inventory import snapshots
from bridges.inventory.models import Bridge
from plugins import MethodError, Snapshot
from plugins.learning import Progress
from plugins.registry import UnknownMethodError, installed

# Reading the records takes about this share of the time.
READING_SHARE = 0.7

State = Learning.State
logger = logging.getLogger(__name__)


def histories(progress: Progress = lambda share: None) -> Iterator[Snapshot]:
    """Each inspected bridge's newest snapshot, a batch at a time."""
    ids = list(Bridge.objects.exclude(inspections=None).order_by("pk").values_list("pk", flat=True))
    done = 0
    for batch in batches(ids):
        with transaction.atomic():
            loaded = snapshots.load(batch)
        yield from (records[-1].snapshot for records in loaded.values() if records)
        done += len(batch)
        progress(done / len(ids))


def start(slug: str, until: int | None, user: Any) -> Learning:
    """Asking again while the same fit is under way gives that one."""
    if same := Learning.objects.filter(method=slug, until=until, state__in=Learning.UNFINISHED).first():
        return same
    learning = Learning.objects.create(method=slug, until=until, requested_by=user)
    transaction.on_commit(lambda: _send(learning.pk))
    return learning


def work(pk: int) -> None:
    """Does nothing unless it can claim the fit, so a message may arrive twice."""
    waiting = Learning.objects.filter(pk=pk, state=State.QUEUED)
    if not waiting.update(state=State.RUNNING, attempts=F("attempts") + 1, seen_at=timezone.now()):
        return
    learning = Learning.objects.get(pk=pk)
    mine = Learning.objects.filter(pk=pk, state=State.RUNNING, attempts=learning.attempts)

    def note(share: float) -> None:
        mine.update(progress=round(100 * share), seen_at=timezone.now())

    try:
        method = installed().get(learning.method)
        stock = histories(lambda share: note(READING_SHARE * share))
        learnt = method.learn(stock, learning.until, lambda share: note(READING_SHARE + (1 - READING_SHARE) * share))
        method.parse_parameters(learnt.parameters)
    except (MethodError, UnknownMethodError) as error:
        mine.update(state=State.FAILED, message=str(error))
    except Exception as error:
        logger.exception("%s stopped.", learning)
        message = f"A fault in the software stopped the fit ({type(error).__name__}); see the server's log."
        mine.update(state=State.FAILED, message=message)
    else:
        mine.update(state=State.DONE, progress=100, method_version=method.version, learnt_json=learnt.model_dump_json())


def recover() -> int:
    """Send again, or end, each fit whose message or worker was lost. Returns how many there were."""
    now, recovered = timezone.now(), 0
    for learning in Learning.objects.filter(state__in=Learning.UNFINISHED):
        patience = settings.RESEND_SECONDS if learning.state == State.QUEUED else settings.LEASE_SECONDS
        if now - learning.seen_at < datetime.timedelta(seconds=patience):
            continue
        as_seen = Learning.objects.filter(pk=learning.pk, state=learning.state, seen_at=learning.seen_at)
        if learning.attempts >= settings.MAX_ATTEMPTS:
            message = f"The worker was lost on each of {learning.attempts} tries; it may have too little memory."
            recovered += as_seen.update(state=State.FAILED, message=message)
        elif as_seen.update(state=State.QUEUED, progress=0, seen_at=now):
            _send(learning.pk)
            recovered += 1
    return recovered


def is_in_use(learning: Learning) -> bool:
    plan = Plan.objects.filter(bridge=None, method=learning.method).first()
    if plan is None or learning.learnt is None:
        return False
    return all(plan.parameters.get(name) == value for name, value in learning.learnt.parameters.items())


@transaction.atomic
def adopt(learning: Learning, user: Any) -> Plan:
    """Lay the fit's parameters over the default plan. Raises ValidationError if the method no longer takes them."""
    if learning.learnt is None:
        raise ValidationError("This fit has no rates to adopt.")
    plan = Plan.objects.filter(bridge=None, method=learning.method).first() or Plan(method=learning.method)
    learnt = learning.learnt.parameters
    kept = {name: value for name, value in plan.parameters.items() if name not in learnt}
    plan.parameters = kept | {name: value for name, value in learnt.items() if value is not None}
    plan.save()
    Learning.objects.filter(pk=learning.pk).update(adopted_by=user, adopted_at=timezone.now())
    return plan


def _send(pk: int) -> None:
    broker.send("spanlife.learn", [[pk]], broker.INTERACTIVE)
