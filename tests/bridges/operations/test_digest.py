"""The mail about worsened ratings."""

import smtplib
from unittest import mock

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from bridges.operations import digest, outbox
from bridges.operations.digest import send_digest
from testbed.trial_methods import Margin
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, correct, inspect
from tests.support.records import drain, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def bridges(settings):
    """Two have worsened from ok, and one has not."""
    settings.MAIL_CONFIGURED, settings.SITE_URL = True, "https://bridges.example"
    for role in ("Engineer", "Viewer", "Inspector"):
        User.objects.filter(pk=make_user(role).pk).update(email=f"{role.lower()}@bridges.example")
    with installed_methods(Margin()):
        made = [inspect(15, name=name) for name in ("Mill Lane", "Tom & Jerry's <橋>", "Steady")]
        drain()
        correct(made[0], 25)
        correct(made[1], 35)
        drain()
        yield made


def test_engineers_get_one_digest_worst_first(bridges, mailoutbox):
    assert [send_digest(), send_digest()] == [2, 0]
    [mail] = mailoutbox
    assert (mail.to, mail.subject) == (["engineer@bridges.example"], "Spanlife: 2 bridges have a worse rating")
    assert mail.body.index("Tom & Jerry's <橋>: Urgent, was OK") < mail.body.index("Mill Lane: Attention, was OK")
    assert "Steady" not in mail.body
    link = "https://bridges.example" + reverse("workspace-bridge", args=[bridges[0].bridge_id])
    for words in ("β is 0.5.", "an inspection was due on 2005-06-01", "Draft", link):
        assert words in mail.body


def test_a_further_worsening_is_reported_again(bridges, mailoutbox):
    send_digest()
    correct(bridges[0], 35)
    drain()
    assert send_digest() == 1
    assert "Mill Lane: Urgent, was Attention" in mailoutbox[1].body


def test_nothing_is_sent_without_mail_or_without_an_active_engineer(settings, mailoutbox):
    settings.MAIL_CONFIGURED = False
    assert send_digest() == 0
    settings.MAIL_CONFIGURED = True
    User.objects.filter(username="engineer").update(is_active=False)
    assert send_digest() == 0 and mailoutbox == []


def test_a_mail_that_fails_is_sent_by_the_next_sweep(mailoutbox):
    with mock.patch.object(outbox.EmailMessage, "send", side_effect=OSError), pytest.raises(OSError):
        send_digest()
    send_digest()
    send_digest()
    assert [mail.subject for mail in mailoutbox] == ["Spanlife: 2 bridges have a worse rating"]


@pytest.fixture
def server(settings):
    """smtplib's own `sendmail`, with a server that refuses the addresses in `refusing`."""

    class Server(smtplib.SMTP):
        refusing, delivered = {"busy@bridges.example"}, []

        def connect(self, *args):
            return 220, b""

        def putcmd(self, command, argument=""):
            self.refused = command == "rcpt" and argument[4:-1] in self.refusing
            if command == "rcpt" and not self.refused:
                self.delivered.append(argument[4:-1])

        def getreply(self):
            return (450, b"Try later") if self.refused else (250, b"")

        def data(self, message):
            return 250, b""

    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    User.objects.create_superuser("busy", "busy@bridges.example")
    with mock.patch.object(smtplib, "SMTP", Server):
        yield Server


def test_only_a_refused_recipient_is_tried_again(server):
    with pytest.raises(outbox.UndeliveredError, match=r"busy@bridges\.example.*450"):
        send_digest()
    assert server.delivered == ["engineer@bridges.example"]
    server.refusing.clear()
    send_digest()
    send_digest()
    assert server.delivered == ["engineer@bridges.example", "busy@bridges.example"]


def test_a_refused_mail_is_given_up_after_a_week(server, caplog):
    for days in (0, 6):
        with clock(days=days), pytest.raises(outbox.UndeliveredError):
            send_digest()
    with clock(days=8):
        send_digest()
    assert "busy@bridges.example is given up" in caplog.text


def test_a_digest_outlives_a_worker_that_dies_while_sending(mailoutbox):
    with mock.patch.object(outbox.EmailMessage, "send", side_effect=SystemExit), pytest.raises(SystemExit):
        send_digest()
    send_digest()
    assert mailoutbox == [], "Another worker may still be sending it."
    with clock(minutes=6):
        send_digest()
    assert len(mailoutbox) == 1 and "Mill Lane" in mailoutbox[0].body


def test_the_digest_waits_for_pending_work_but_not_for_ever(bridges):
    correct(bridges[2], 35)
    assert send_digest() == 0
    with clock(hours=2):
        assert send_digest() == 2


def test_a_long_list_is_cut_short(monkeypatch, mailoutbox):
    monkeypatch.setattr(digest, "MOST_LISTED", 1)
    assert send_digest() == 2
    assert "Mill Lane" not in mailoutbox[0].body and "The home page has all." in mailoutbox[0].body
