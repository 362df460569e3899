"""Asks for programmes, works them out and recovers them. The row is the source of truth; a message only names it."""

import datetime
import logging
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, Max, Q
from django.utils import timezone

from bridges import broker
from bridges.assessments.models import BridgeStatus
from bridges.batches import batches
from bridges.garbage import collecting_seldom
from bridges.inventory import bulk, catalogue
from bridges.inventory.locks import hold_bridges
from bridges.inventory.models import Bridge
from bridges.inventory.models import Treatment as StoredTreatment
from bridges.programmes import gathering
from bridges.programmes.case import Case
from bridges.programmes.models import Line, Programme, is_restricted_meanwhile
from bridges.programmes.outcome import Funded, Outcome, Unfunded
from bridges.programmes.terms import Decision, Terms, Treatment
from plugins import MethodError

GATHERING_SHARE = 0.3
SECONDS_BETWEEN_NOTES = 1.0

State, Failure = Programme.State, Programme.Failure
Progress = Callable[[float, str], None]
logger = logging.getLogger(__name__)


def prices() -> dict[str, Any]:
    """The catalogue of today, as the terms hold it."""
    entries = StoredTreatment.entries()
    return {"treatments": tuple(map(Treatment.of, entries)), "currency": catalogue.currency_of(entries)}


@transaction.atomic
def submit(
    name: str,
    terms: Terms,
    filters: Mapping[str, Any],
    bridge_ids: Iterable[int],
    user: Any,
    follows: Programme | None = None,
    queue: bool = True,
) -> Programme:
    """A new programme, or the next version of the one it `follows`, at today's prices."""
    ids = sorted(bridge_ids)
    if not ids:
        raise ValidationError({"filters": "No bridge is chosen."})
    if terms.first_year < timezone.localdate().year:
        raise ValidationError({"first_year": f"The first year, {terms.first_year}, has passed. Choose a later one."})
    terms = terms.model_copy(update=prices())
    programme = Programme(
        name=name,
        filters=dict(filters),
        bridge_ids=ids,
        terms_json=terms.model_dump_json(),
        created_by=user,
        sent_at=timezone.now(),
    )
    if follows:
        follows.hold_versions()
        programme.series = follows.series
        programme.version = follows.versions().aggregate(last=Max("version"))["last"] + 1
    programme.save()
    if not follows:
        programme.series = programme.pk
        programme.save(update_fields=["series"])
    if queue:
        transaction.on_commit(lambda: _send(programme.pk))
    return programme


def work(programme_id: int) -> None:
    """Does nothing unless it can claim the programme, so a message may arrive twice."""
    waiting = Programme.objects.filter(pk=programme_id, state=State.QUEUED)
    if not waiting.update(state=State.RUNNING, attempts=F("attempts") + 1, alive_at=timezone.now(), progress=0):
        return
    # Imported here, as it brings in scipy, which the pages and most commands do without.
    from reliability import ReliabilityError

    try:
        _run(Programme.objects.get(pk=programme_id))
    except (OperationalError, InterfaceError):
        logger.exception("Programme %s lost the database. The sweep will send it again.", programme_id)
    except (ReliabilityError, MethodError) as error:
        _fail(programme_id, Failure.UNSOLVED, f"It could not be solved: {error}")
    except MemoryError:
        _fail(programme_id, Failure.OUT_OF_MEMORY, "The worker ran out of memory. Choose fewer bridges or years.")
    except Exception as error:
        logger.exception("Programme %s stopped.", programme_id)
        cause = f"A fault in the software stopped it ({type(error).__name__}); see the server's log."
        _fail(programme_id, Failure.FAULT, cause)


def recover_programmes() -> int:
    """Send again, or end, each programme whose message or worker was lost. Returns how many there were."""
    now = timezone.now()
    unsent = Q(sent_at=None) | Q(sent_at__lt=now - datetime.timedelta(seconds=settings.RESEND_SECONDS))
    silent = Q(alive_at__lt=now - datetime.timedelta(seconds=settings.LEASE_SECONDS))
    lost = Programme.objects.filter((Q(state=State.QUEUED) & unsent) | (Q(state=State.RUNNING) & silent))
    found = list(lost.values_list("pk", "attempts"))
    for pk, attempts in found:
        if attempts >= settings.MAX_ATTEMPTS:
            cause = f"The worker was lost on each of {attempts} tries; it may have too little memory."
            _fail(pk, Failure.WORKER_LOST, cause)
        elif lost.filter(pk=pk).update(state=State.QUEUED, sent_at=now, progress=0, step=""):
            _send(pk)
    return len(found)


def _send(programme_id: int) -> None:
    if not broker.send("spanlife.programme", [[programme_id]], broker.INTERACTIVE):
        Programme.objects.filter(pk=programme_id, state=State.QUEUED).update(sent_at=None)


@collecting_seldom()
def _run(programme: Programme) -> None:
    from bridges.programmes.solving import solve

    note, terms = _progress_of(programme.pk), programme.terms
    cases: list[Case] = []
    planned: list[Decision] = []
    ids: dict[str, int] = {}
    used, unsettled = [], 0
    for batch in batches(programme.bridge_ids):
        note(GATHERING_SHARE * len(cases) / len(programme.bridge_ids), "Reading the results")
        inputs = gathering.inputs_of(batch)
        cases += gathering.cases_of(inputs)
        planned += gathering.commitments(batch, terms)
        used += [(pk, one.digest, one.results) for pk, one in inputs.items()]
        ids |= {one.bridge["code"]: pk for pk, one in inputs.items()}
        unsettled += BridgeStatus.objects.filter(
            Q(pending=True) | Q(changed=True) | Q(failed=True), pk__in=batch
        ).count()
    if not cases:
        return _fail(programme.pk, Failure.NO_BRIDGES, "All the bridges that were chosen have been deleted.")
    outcome = solve(
        cases,
        terms.model_copy(update={"decisions": (*planned, *terms.decisions)}),
        lambda share, step: note(GATHERING_SHARE + (0.98 - GATHERING_SHARE) * share, step),
    )
    _store(programme.pk, outcome, ids, {"inputs": used, "unsettled": unsettled})


def _progress_of(programme_id: int) -> Progress:
    """Each note also shows the sweep that the worker is alive."""
    noted_at = -SECONDS_BETWEEN_NOTES

    def note(share: float, step: str) -> None:
        nonlocal noted_at
        if time.monotonic() - noted_at >= SECONDS_BETWEEN_NOTES:
            noted_at = time.monotonic()
            running = Programme.objects.filter(pk=programme_id, state=State.RUNNING)
            running.update(progress=int(100 * share), step=step[:100], alive_at=timezone.now())

    return note


def _store(programme_id: int, outcome: Outcome, ids: Mapping[str, int], values: dict[str, Any]) -> None:
    """Of two workers on one programme, the first to finish counts."""
    summary = outcome.model_copy(update={"works": (), "unfunded": ()}).model_dump_json()
    items: list[Funded | Unfunded] = [*outcome.works, *outcome.unfunded]
    rows = [_line(one, ids, outcome.years[0].year) for one in items]
    with transaction.atomic():
        hold_bridges(row["bridge"] for row in rows)
        if not _finish(programme_id, state=State.DONE, summary_json=summary, **values):
            return
        existing = set(Bridge.objects.values_list("pk", flat=True))
        for batch in batches(rows):
            kept = [row if row["bridge"] in existing else row | {"bridge": None} for row in batch]
            bulk.insert(Line, kept, {"programme": programme_id})


def _line(item: Funded | Unfunded, ids: Mapping[str, int], first_year: int) -> dict[str, Any]:
    own = ("year", "firm") if isinstance(item, Funded) else ("why",)
    return {name: getattr(item, name) for name in ("bridge_code", "cost", *own)} | {
        "bridge": ids.get(item.bridge_code),
        "restrict": is_restricted_meanwhile(item, first_year),
        "bridge_name": item.bridge,
        "treatment": item.treatment or "",
        "item_json": item.model_dump_json(),
    }


def _fail(programme_id: int, failure: str, message: str) -> None:
    _finish(programme_id, state=State.FAILED, failure=failure, message=message)


def _finish(programme_id: int, **values: Any) -> bool:
    unfinished = Programme.objects.filter(pk=programme_id, state__in=Programme.UNFINISHED)
    return bool(unfinished.update(finished_at=timezone.now(), progress=100, step="", **values))
