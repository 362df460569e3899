"""The sweep as a whole."""

from unittest import mock

import pytest
from django.core.management import CommandError, call_command

from bridges.operations.models import Heartbeat
from bridges.operations.sweep import STEPS, sweep
from testbed.trial_methods import Ageing
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, inspect, versions
from tests.support.records import drain

pytestmark = pytest.mark.django_db


def test_the_command_brings_due_bridges_forward_and_says_so(capsys):
    with installed_methods(Ageing()), clock(2010):
        with clock(2000):
            inspection = inspect(15, 2000)
            drain()
        call_command("sweep")
        drain()
    assert "Bridges re-assessed: 1" in capsys.readouterr().out
    assert versions(inspection, "ageing") == {1: 2.5, 2: 1.5}


def test_a_step_that_fails_stops_no_other_and_is_on_record_until_it_passes():
    first, *others = STEPS
    with mock.patch(first.function, side_effect=OSError("disk full")):
        assert list(sweep().counts) == [step.title for step in others]
        with pytest.raises(CommandError, match="OSError: disk full"):
            call_command("sweep")
    assert Heartbeat.objects.get(role="sweep").failed_steps == [first.title]
    assert sweep().failures == {}
    assert Heartbeat.objects.get(role="sweep").failed_steps == []
