"""Which changes make a new version, and which result is current."""

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError

from bridges.assessments import plans, sweep
from bridges.assessments.models import Assessment, CurrentResult, Plan
from bridges.assessments.requests import request, request_many
from bridges.inventory.models import Inspection
from plugins import Parameters
from plugins.registry import installed
from testbed.trial_methods import Ageing, Margin, OnRequest, Trend, UpgradedMargin
from tests.support.expected import EXPECTED
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, correct, current, inspect, status, versions, wanted
from tests.support.records import drain, make_inspection, plan_changes

UNBIASED_JC = installed().get("unbiased-jc")

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def only_margin():
    with installed_methods(Margin()):
        yield


@pytest.fixture
def assessed():
    inspection = inspect(15)
    drain()
    return inspection


def test_correcting_a_core_gives_version_2_and_leaves_version_1_as_it_was():
    with installed_methods(UNBIASED_JC):
        inspection = make_inspection()
        drain()
        first = Assessment.objects.values().get()
        assert first["version"] == 1
        assert first["beta"] == pytest.approx(EXPECTED["unbiased-jc"]["Huey-tong bridge"]["beta"], abs=1e-4)

        core = inspection.cores.get(label="6")
        core.carbonation_depth_mm = 25
        core.save()
        drain()
        second = current(inspection, "unbiased-jc")
        assert second.version == 2 and second.beta < first["beta"]
        assert Assessment.objects.values().get(version=1) == first

        assert request(inspection, "unbiased-jc") == second
        drain()
        assert Assessment.objects.count() == 2


def test_returning_to_earlier_readings_makes_their_version_current_again(assessed):
    for depth in (20, 15):
        correct(assessed, depth)
        drain()
    assert versions(assessed) == {1: 2.5, 2: 2.0}
    assert current(assessed).version == 1 and not current(assessed).is_stale


def test_names_and_notes_make_no_version(assessed):
    bridge = assessed.bridge
    bridge.name, bridge.code, bridge.notes, bridge.owner = "New name", "N1", "Painted.", "The county"
    bridge.save()
    assessed.notes, assessed.inspector = "Wet day.", "The laboratory"
    assessed.save()
    assert plan_changes() == []
    assert versions(assessed) == {1: 2.5} and not current(assessed).is_stale


def test_a_finished_result_cannot_be_changed_or_orphaned(assessed):
    with pytest.raises(IntegrityError, match="never changes"), transaction.atomic():
        Assessment.objects.update(beta=9.0)
    with pytest.raises(ProtectedError):
        assessed.delete()
    assert versions(assessed) == {1: 2.5}


def test_earlier_inspections_count_only_for_methods_that_use_them():
    with installed_methods(Margin(), Trend()):
        earlier, later = inspect(10, 1990), inspect(15, 2000)
        drain()
        correct(earlier, 20)
        drain()
        assert versions(later) == {1: 2.5}
        assert versions(later, "trend") == {1: 2.5, 2: 2.0}
        correct(later, 30)
        drain()
        assert versions(earlier, "trend") == {1: 3.0, 2: 2.0}


def test_the_year_counts_only_for_methods_that_use_it():
    with installed_methods(Margin(), Ageing()), clock(2010):
        inspection = inspect(15, 2000)
        drain()
        assert current(inspection, "ageing").year == 2010
        assert versions(inspection) == {1: 2.5}
        assert versions(inspection, "ageing") == {1: 2.5, 2: 1.5}
        assert current(inspection, "ageing").trigger == "schedule"
        correct(inspection, 20)
        drain()
        assert (current(inspection, "ageing").year, current(inspection, "ageing").beta) == (2010, 1.0)


def test_a_what_if_is_kept_but_is_current_only_once_adopted(assessed):
    what_if = request(assessed, "margin", {"target": 3})
    drain()
    what_if = Assessment.objects.get(pk=what_if.pk)
    assert (what_if.trigger, what_if.version, what_if.rating, what_if.is_current) == ("what-if", 2, "urgent", False)
    assert status(assessed).rating == "ok"

    assert plans.adopt(what_if).parameters == {"target": 3.0}
    assert plan_changes() == []
    assert current(assessed) == what_if and status(assessed).rating == "urgent"


def test_adopting_the_methods_own_default_overrides_the_installations(assessed):
    first = current(assessed)
    Plan.objects.create(method="margin", parameters={"target": 3})
    drain()
    plans.adopt(first)
    drain()
    assert current(assessed) == first


def test_a_what_if_for_another_year_is_not_current():
    with installed_methods(Ageing()), clock(2000):
        inspection = inspect(15)
        ahead = request(inspection, "ageing", year=2020)
        drain()
        ahead.refresh_from_db()
        assert (ahead.beta, current(inspection, "ageing").beta) == (0.5, 2.5)


def test_a_bridges_plan_lies_over_the_defaults():
    own, other = inspect(name="Own"), inspect(name="Other")
    Plan.objects.create(method="margin", parameters={"target": 2, "act": "return safety"})
    plan = Plan.objects.create(bridge=own.bridge, method="margin", parameters={"target": 3})
    drain()
    assert (current(own).target_beta, current(own).limit_state, current(other).target_beta) == (3, "safety", 2)
    plan.delete()
    drain()
    assert current(own).target_beta == 2


def test_switching_a_method_off_withdraws_its_result_and_on_restores_it(assessed):
    plan = Plan.objects.create(bridge=assessed.bridge, method="margin", enabled=False)
    drain()
    assert current(assessed) is None and status(assessed).rating == ""
    assert not request(assessed, "margin").is_current
    plan.enabled = True
    plan.save()
    drain()
    assert current(assessed).version == 1 and versions(assessed) == {1: 2.5}


def test_the_sweep_finds_a_bridge_that_missed_a_change_of_the_defaults(assessed):
    Plan.objects.bulk_create([Plan(method="margin", parameters={"target": 3})])
    assert sweep.replan_for_new_methods() == 1
    drain()
    assert current(assessed).target_beta == 3
    assert sweep.replan_for_new_methods() == 0


@pytest.mark.parametrize("asked_by", ["request", "plan"])
def test_an_on_request_method_waits_to_be_asked_and_then_follows_the_readings(asked_by):
    with installed_methods(OnRequest()):
        inspection = inspect(15)
        assert plan_changes() == []
        if asked_by == "request":
            request(inspection, "on-request")
        else:
            Plan.objects.create(bridge=inspection.bridge, method="on-request")
        drain()
        correct(inspection, 20)
        drain()
        assert current(inspection, "on-request").beta == 2.0


def test_losing_the_data_withdraws_the_result(assessed):
    assessed.cores.get().delete()
    drain()
    assert current(assessed) is None and status(assessed).rating == "" and versions(assessed) == {1: 2.5}


def test_an_upgrade_makes_results_stale_until_the_sweep_renews_them(assessed):
    with installed_methods(UpgradedMargin()):
        assert current(assessed).is_stale and CurrentResult.objects.filter(CurrentResult.stale_q()).exists()
        assert sweep.replan_for_new_methods() == 1
        drain()
        renewed = current(assessed)
        assert (renewed.version, renewed.method_version, renewed.is_stale) == (2, "2", False)


def test_a_run_that_an_old_worker_refused_is_tried_again_after_its_restart(assessed):
    with installed_methods(UpgradedMargin()):
        refused = request(assessed, "margin")
    drain()
    assert "version 1 is installed" in Assessment.objects.get(pk=refused.pk).message
    correct(assessed, 15)
    drain()
    with installed_methods(UpgradedMargin()):
        sweep.replan_for_new_methods()
        drain()
        assert current(assessed) == refused


def test_a_removed_methods_result_stays_as_stale_until_it_is_switched_off(assessed):
    with installed_methods():
        sweep.replan_for_new_methods()
        drain()
        assert current(assessed).is_stale and current(assessed).result.beta == 2.5
        assert status(assessed).stale and status(assessed).rating == "ok"
        Plan.objects.create(method="margin", enabled=False)
        drain()
        assert current(assessed) is None


def test_a_plan_that_an_upgrade_made_invalid_ends_as_a_named_failure(assessed):
    class Simpler(UpgradedMargin):
        Parameters = Parameters

    Plan.objects.create(method="margin", parameters={"target": 3})
    with installed_methods(Simpler()):
        drain()
        assert wanted(assessed).state == "failed" and "no parameter target" in wanted(assessed).message


def test_a_method_that_breaks_while_planning_holds_up_no_other():
    class Broken(Ageing):
        def parse_parameters(self, values=None):
            raise KeyError("target")

    with installed_methods(Broken(), Margin()):
        inspection = inspect(15)
        drain()
        assert wanted(inspection, "ageing").state == "errored" and current(inspection).beta == 2.5


@pytest.mark.parametrize(
    ("slug", "options", "key", "words"),
    [
        ("absent", {}, "method", "No method absent"),
        ("margin", {"parameters": {"target": "high"}}, "parameters", "cannot take target"),
        ("margin", {"year": 1999}, "year", "from 2000 to 2200"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(assessed, slug, options, key, words):
    with pytest.raises(ValidationError) as refusal:
        request(assessed, slug, **options)
    assert words in refusal.value.message_dict[key][0]
    assert Assessment.objects.count() == 1


def test_a_request_for_many_answers_for_each():
    whole, empty = inspect(name="Whole"), inspect(None, name="Empty")
    answer = request_many(Inspection.objects.all(), "margin")
    assert list(answer.assessments) == [whole.pk]
    assert answer.refused[empty.pk].messages == ["margin cannot run. Needs carbonation depths."]
