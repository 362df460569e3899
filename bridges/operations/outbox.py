"""Delivers stored mail. Each is deleted once the server has taken it, so a kill may repeat one but loses none."""

import datetime
import logging
import smtplib

from django.core.mail import EmailMessage, get_connection
from django.utils import timezone

from bridges.operations.models import OutgoingMail

TIMEOUT_SECONDS = 20
LEASE = datetime.timedelta(minutes=5)
LONGEST_PAUSE = datetime.timedelta(hours=1)
LONGEST_KEPT = datetime.timedelta(days=7)
# These concern one mail. Any other failure is the server's, and would only be met again.
_REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError, ValueError)

logger = logging.getLogger(__name__)


class UndeliveredError(OSError):
    """Raised by every delivery while a mail that has failed is kept, so that the status page keeps showing it."""


def deliver() -> None:
    for mail in OutgoingMail.objects.select_related("user").order_by("next_try_at", "pk"):
        if not _claim(mail):
            continue
        try:
            # One recipient each: of several, smtplib reports a refusal only if all are refused.
            connection = get_connection(timeout=TIMEOUT_SECONDS)
            EmailMessage(mail.subject, mail.body, to=[mail.user.email], connection=connection).send()
        except Exception as error:
            _put_off(mail, f"{type(error).__name__}: {error}")
            if not isinstance(error, _REFUSALS):
                break
        else:
            mail.delete()
    if failed := OutgoingMail.objects.exclude(failure="").select_related("user").first():
        raise UndeliveredError(f"The mail to {failed.user.email} will be tried again. {failed.failure}")


def _claim(mail: OutgoingMail) -> bool:
    now = timezone.now()
    # A time beyond the longest pause was set by a clock that has since been put back.
    if now < mail.next_try_at <= now + LONGEST_PAUSE:
        return False
    return bool(OutgoingMail.objects.filter(pk=mail.pk, next_try_at=mail.next_try_at).update(next_try_at=now + LEASE))


def _put_off(mail: OutgoingMail, failure: str) -> None:
    now = timezone.now()
    age = now - mail.created_at
    if mail.failure and age > LONGEST_KEPT:
        logger.error("The mail to %s is given up after %s days. %s", mail.user.email, age.days, failure)
        mail.delete()
        return
    pause = min(age / 4, LONGEST_PAUSE) if mail.failure else datetime.timedelta()
    OutgoingMail.objects.filter(pk=mail.pk).update(failure=failure, next_try_at=now + pause)
