"""Learning rates: the command, the task, the page, and adopting."""

import json
from unittest import mock

import numpy as np
import pytest
from django.urls import reverse

from bridges.assessments import learning
from bridges.assessments.models import Assessment, Learning, Plan
from bridges.exchange import assess, learn
from bridges.exchange.importing import Import
from bridges.exchange.reading.sources import Source
from reliability import MarkovChain
from testbed.conditions import seeded
from tests.support.pipeline import clock
from tests.support.records import drain, make_user

pytestmark = pytest.mark.django_db
METHOD = "condition-forecast"
PAGE = "/admin/learn/"


@pytest.fixture
def ratings(tmp_path):
    stock = seeded(MarkovChain.from_hazards([0.4] * 9), 8, 3, seed=1)
    rows = [f"B{i},{one.date},{one.deck_condition}" for i, bridge in enumerate(stock) for one in bridge.inspections]
    path = tmp_path / "ratings.csv"
    path.write_text("\n".join(["bridge,inspection_date,deck_condition", *rows]))
    return path


@pytest.fixture
def stored(ratings):
    assert Import([Source.at(str(ratings))]).run().succeeded


def learnt_by(client, role="Engineer"):
    client.force_login(make_user(role))
    client.post(PAGE, {"method": METHOD})
    learning.work(Learning.objects.get().pk)
    return Learning.objects.get()


def test_the_commands_output_serves_as_parameters(ratings, tmp_path, capsys):
    output = tmp_path / "rates.json"
    assert learn.main([str(ratings), "--output", str(output)]) == 0
    assert "Deck: years in each rating" in capsys.readouterr().out
    rates = json.loads(output.read_text())["deck_rates"]
    assert assess.main([str(ratings), "--method", METHOD, "--parameters", str(output), "--format", "json"]) == 0
    assert json.dumps([0, 1, rates[0][1]]) in capsys.readouterr().out


def test_files_and_the_installation_give_the_same_rates(ratings, stored, tmp_path):
    outputs = [tmp_path / "a.json", tmp_path / "b.json"]
    assert (learn.main([str(ratings), "-o", str(outputs[0])]), learn.main(["-o", str(outputs[1])])) == (0, 0)
    assert outputs[0].read_text() == outputs[1].read_text()
    assert not Plan.objects.exists()


def test_the_command_says_when_there_is_nothing_to_learn(capsys):
    assert learn.main([]) == 1
    assert "nothing to learn from" in capsys.readouterr().err


def test_nothing_changes_until_an_engineer_adopts(client, stored):
    Plan.objects.create(method=METHOD, parameters={"planning_horizon_years": 5.0})
    drain()
    before = Assessment.objects.count()
    fit = learnt_by(client)
    drain()
    assert "Not in use" in client.get(PAGE).text
    assert Assessment.objects.count() == before

    assert "In use" in client.post(reverse("workspace-learning-adopt", args=[fit.pk]), follow=True).text
    drain()
    assert Plan.objects.get().parameters["planning_horizon_years"] == 5
    newest = Assessment.objects.filter(method=METHOD, state="done").latest("pk")
    assert np.array_equal(newest.parameters["deck_rates"], fit.learnt.parameters["deck_rates"])


def test_an_inspector_may_look_but_neither_start_nor_adopt(client, stored):
    fit = learnt_by(client)
    client.force_login(make_user("Inspector"))
    assert "years in each rating" in client.get(PAGE).text
    assert client.post(PAGE, {"method": METHOD}).status_code == 403
    assert client.post(reverse("workspace-learning-adopt", args=[fit.pk])).status_code == 403


def test_a_fit_without_ratings_fails_with_its_reason_and_cannot_be_adopted(client):
    fit = learnt_by(client)
    page = client.post(reverse("workspace-learning-adopt", args=[fit.pk]), follow=True).text
    assert "nothing to learn from" in page
    assert not Plan.objects.exists()


def test_a_lost_fit_is_sent_again_and_at_last_given_up(settings):
    fit = learning.start(METHOD, None, None)
    assert (learning.start(METHOD, None, None), learning.recover()) == (fit, 0)
    with mock.patch("bridges.broker.send") as send, clock(hours=1):
        assert (learning.recover(), send.call_count) == (1, 1)
    Learning.objects.update(state="running", attempts=settings.MAX_ATTEMPTS)
    with clock(hours=2):
        assert (learning.recover(), Learning.objects.get().state) == (1, "failed")
