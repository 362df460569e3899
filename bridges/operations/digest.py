"""Mails the engineers one list of the bridges whose rating has worsened."""

import datetime

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from bridges.assessments.locks import update_free
from bridges.assessments.models import BridgeStatus
from bridges.operations import outbox
from bridges.operations.models import OutgoingMail
from bridges.reports import advice_text
from bridges.reports.figures import rating_label

LONGEST_HELD = datetime.timedelta(hours=1)
MOST_LISTED = 100


def send_digest() -> int:
    """Returns the number of bridges newly reported. Mail left from an earlier digest goes out too."""
    if not settings.MAIL_CONFIGURED:
        return 0
    users = recipients()
    reported = _queue(users) if users and _ripe() else 0
    OutgoingMail.objects.exclude(user__in=users).delete()
    outbox.deliver()
    return reported


def recipients() -> list[User]:
    """Every active user who may approve an inspection and has an address."""
    engineers = User.objects.with_perm(
        "inventory.approve_inspection", backend="django.contrib.auth.backends.ModelBackend"
    )
    return list(engineers.exclude(email="").order_by("pk"))


@transaction.atomic
def _queue(users: list[User]) -> int:
    """The bridges are marked in the transaction that stores their mail, so none is lost or reported twice."""
    unreported = BridgeStatus.objects.filter(worsened_at__isnull=False, worsening_mailed=False)
    # Waiting for the first keeps a second sweep from making a digest of the rest.
    first = unreported.select_for_update().order_by("pk").first()
    free = unreported.select_for_update(skip_locked=True, of=["self"]).select_related("bridge")
    if not first or not (worsened := list(free.order_by("need", "pk"))):
        return 0
    update_free(unreported, [status.pk for status in worsened], worsening_mailed=True)
    subject, body = _message(worsened)
    now = timezone.now()
    for user in {user.email: user for user in users}.values():
        OutgoingMail.objects.create(user=user, subject=subject, body=body, created_at=now, next_try_at=now)
    return len(worsened)


def _ripe() -> bool:
    """While a stock is being re-assessed the digest waits for the rest, but not for ever."""
    unreported = BridgeStatus.objects.filter(worsened_at__isnull=False, worsening_mailed=False)
    if not unreported.exists():
        return False
    now = timezone.now()
    overdue = unreported.exclude(worsened_at__range=(now - LONGEST_HELD, now + LONGEST_HELD))
    return overdue.exists() or not BridgeStatus.objects.filter(Q(pending=True) | Q(changed=True)).exists()


def _message(worsened: list[BridgeStatus]) -> tuple[str, str]:
    """The subject and the body."""
    listed = worsened[:MOST_LISTED]
    subject = "1 bridge has a worse rating" if len(worsened) == 1 else f"{len(worsened):,} bridges have a worse rating"
    paragraphs = [f"{subject}.", *map(_entry, listed)]
    if len(worsened) > len(listed):
        paragraphs.append(f"These are the worst {len(listed)}. The home page has all. {settings.SITE_URL}".strip())
    paragraphs.append("You get this because you can approve inspections in Spanlife.")
    return f"Spanlife: {subject}", "\n\n".join(paragraphs) + "\n"


def _entry(status: BridgeStatus) -> str:
    advice = status.advice
    lines = [
        f"{status.bridge}: {rating_label(advice.rating)}, was {rating_label(status.worsened_from)}",
        f"{advice_text.headline(advice)}. {advice.reason}",
    ]
    if point := advice.governing:
        lines.append(f"By {point.method_title}" + (f", from readings of {point.read_on}." if point.read_on else "."))
    if others := len(advice.concerns[1:]):
        lines.append(f"It has {others} other concern{'s' if others > 1 else ''}.")
    if status.next_inspection_on and status.next_inspection_on < timezone.localdate():
        lines.append(f"The data is old: an inspection was due on {status.next_inspection_on}.")
    if status.overrides:
        lines.append(advice_text.override_note(status.overrides))
    if status.draft:
        lines.append("Draft: it rests on readings that nobody has approved.")
    if settings.SITE_URL:
        lines.append(settings.SITE_URL + reverse("workspace-bridge", args=[status.pk]))
    return "\n  ".join(" ".join(line.split()) for line in lines)
