"""The mail about worsened ratings."""

from unittest import mock

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from bridges.operations import digest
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
    with mock.patch.object(digest.EmailMessage, "send", side_effect=OSError), pytest.raises(OSError):
        send_digest()
    assert send_digest() == 2 and len(mailoutbox) == 1


def test_the_digest_waits_for_pending_work_but_not_for_ever(bridges):
    correct(bridges[2], 35)
    assert send_digest() == 0
    with clock(hours=2):
        assert send_digest() == 2


def test_a_long_list_is_cut_short(monkeypatch, mailoutbox):
    monkeypatch.setattr(digest, "MOST_LISTED", 1)
    assert send_digest() == 2
    assert "Mill Lane" not in mailoutbox[0].body and "The home page has all." in mailoutbox[0].body
