import datetime

import pytest

from bridges.assessments.models import Assessment, Plan
from bridges.inventory.models import Bridge, Inspection
from bridges.workspace.admin import runs
from plugins import Parameters
from plugins.registry import installed
from tests.support.admin_pages import Visitor, address_of, list_of, ticked
from tests.support.gauge import Gauge, only_the_gauge  # noqa: F401
from tests.support.methods import installed_methods
from tests.support.pipeline import clock
from tests.support.records import drain, make_inspection

JOINT_FAILURE = installed().get("joint-failure")


@pytest.fixture
def engineer():
    return Visitor("Engineer")


@pytest.fixture
def inspection():
    with clock(2000):
        made = make_inspection(depths=(5,))
        drain()
    return made


def run_form(inspection):
    return f"{list_of(Assessment, 'add')}?inspection={inspection.pk}&method=gauge"


def typed(**values):
    return {f"parameter_{name}": value for name, value in values.items()}


def test_the_form_takes_every_kind_of_parameter(engineer, inspection):
    assert "Target <b> (mm) Below <i>this</i> is urgent. From -5 to 5." in engineer.open(run_form(inspection)).text
    values = typed(target="2,5", life="40", limit_state="safety", load_test="True", remark=" a ", weights="[1, 2]")
    run = engineer.submit(run_form(inspection), values | {"year": "2030"}).context["run"]
    assert (run.trigger, run.year, run.requested_by) == ("what-if", 2030, engineer.user)
    assert run.parameters == {
        "target": 2.5,
        "life": 40,
        "limit_state": "safety",
        "finish": 1,
        "load_test": True,
        "remark": " a ",
        "weights": [1, 2],
    }
    assert engineer.submit(f"{run_form(inspection)}&like={run.pk}").context["run"] == run


@pytest.mark.parametrize(
    ("values", "sentence"),
    [
        (typed(target="9"), "Target <b> cannot be 9.0: Input should be less than or equal to 5."),
        (typed(target="inf"), "“inf” is not a number."),
        (typed(life="1.5"), "Enter a whole number."),
        (typed(weights="[1,"), "Enter a valid JSON."),
        (typed(weights="[NaN]"), "Weights cannot be nan"),
        (typed(finish="2", load_test="True"), "A load test needs a rough finish"),
        ({"year": "1990"}, "The year must be from 2000"),
    ],
)
def test_a_value_that_the_method_refuses_is_named(engineer, inspection, values, sentence):
    page = engineer.submit(run_form(inspection), values)
    assert sentence in page.text and values.items() <= page.fields.items()
    assert Assessment.objects.count() == 1


def test_a_matrix_is_typed_as_rows_and_refused_by_its_title(engineer, inspection):
    address = run_form(inspection).replace("gauge", "joint-failure")
    for mode in ("sulfate", "load capacity"):
        inspection.indices.create(mode=mode, beta=2)
    rows = [[1 if row == column else 0.5 for column in range(4)] for row in range(4)]
    with installed_methods(JOINT_FAILURE):
        refused = engineer.submit(address, typed(correlation_matrix="1 0.5; 0.5 1"))
        assert "“Correlation matrix” is refused" in refused.text
        pasted = "\r\n".join("\t".join(map(str, row)) for row in rows).replace(".", ",")
        run = engineer.send(address, refused.fields | typed(correlation_matrix=pasted)).context["run"]
        assert run.parameters["correlation_matrix"] == rows
        assert engineer.submit(f"{address}&like={run.pk}").context["run"] == run


def test_the_form_starts_from_the_plan_and_can_unset_its_values(engineer, inspection):
    Plan.objects.create(bridge=inspection.bridge, method="gauge", parameters={"target": 2, "life": 70})
    assert engineer.submit(run_form(inspection)).context["run"].trigger == "request"
    run = engineer.submit(run_form(inspection), typed(target="", life="")).context["run"]
    assert (run.parameters["target"], run.parameters["life"]) == (2, None)


def test_a_what_if_is_tried_and_adopted(engineer, inspection):
    waiting = engineer.submit(run_form(inspection), typed(target="4"))
    assert "Queued What-if" in waiting.text and "data-busy" in waiting.html
    drain()
    trial = waiting.context["run"]
    assert Bridge.objects.get().status.rating == "ok"
    assert address_of(trial, "adopt") in engineer.open(address_of(trial)).links
    assert "Target <b> (mm) 1 4" in engineer.open(address_of(trial, "adopt")).text
    assert not Plan.objects.exists()
    engineer.submit(address_of(trial, "adopt"))
    drain()
    assert Plan.objects.get().parameters == {"target": 4}
    assert Bridge.objects.get().status.governing == trial
    assert "A trial outside" not in engineer.open(address_of(trial)).text


def test_many_bridges_are_run_on_their_latest_inspections_each_under_its_plan(engineer, inspection):
    newer = make_inspection(depths=(6,), date=datetime.date(2010, 1, 1))
    planned, bare = make_inspection("Planned", (7,)), make_inspection("Bare", ())
    Plan.objects.create(bridge=planned.bridge, method="gauge", parameters={"target": 3})
    chooser = engineer.post(list_of(Bridge), ticked("run_method", *Bridge.objects.all()))
    assert "on 3 inspections" in engineer.open(chooser.url).text
    form = f"{chooser.url}&method=gauge"
    progress = engineer.post(form, engineer.open(form).fields | typed(life="50")).url
    page = engineer.open(progress)
    assert "0 of 2 finished" in page.text and "data-busy" in page.html
    assert f"Not run (1) Needs a depth. {bare}" in page.text
    drain()
    page = engineer.open(progress)
    assert "2 of 2 finished" in page.text and "data-busy" not in page.html
    found = {run.inspection: (run.target_beta, run.limit_age) for run in page.context["runs"]}
    assert found == {newer: (1, 50), planned: (3, 50)}


def test_too_many_or_no_inspections_get_a_message(engineer, inspection, monkeypatch):
    blank = Bridge.objects.create(name="Blank")
    assert "no inspection to run" in engineer.send(list_of(Bridge), ticked("run_method", blank)).text
    monkeypatch.setattr(runs, "MOST_AT_ONCE", 1)
    both = ticked("run_method", inspection, make_inspection("Other"))
    assert "Choose at most 1 at a time" in engineer.send(list_of(Inspection), both).text


def test_plans_store_only_what_leaves_the_defaults(engineer, inspection):
    add = f"{list_of(Plan, 'add')}?method=gauge"
    assert "?method=gauge" in engineer.open(list_of(Plan, "add")).links
    assert "<i>this" not in engineer.open(add).html and "Target <b>" in engineer.open(add).text
    engineer.submit(add, typed(target="2", life="60"))
    own_form = f"{add}&bridge={inspection.bridge_id}"
    engineer.submit(own_form, typed(life="", finish="2"))
    default, own = Plan.objects.all()
    assert (default.parameters, own.parameters) == ({"target": 2, "life": 60}, {"life": None, "finish": 2})
    assert "There is already a setting" in engineer.submit(add).text
    assert "needs a rough finish" in engineer.submit(address_of(own), typed(load_test="True")).text
    assert engineer.get(own_form).url == address_of(own)
    engineer.submit(address_of(own), typed(life="60"))
    own.refresh_from_db()
    assert own.parameters == {"finish": 2}
    drain()
    assert Bridge.objects.get().status.governing.target_beta == 2
    assert "Finish = 2" in Visitor("Viewer").open(address_of(own)).text

    engineer.send(list_of(Plan), ticked("delete_selected", default, own, post="yes"))
    drain()
    assert Bridge.objects.get().status.governing.target_beta == 1


def test_saving_a_plan_drops_a_parameter_that_an_upgrade_removed(engineer, inspection):
    plan = Plan.objects.create(method="gauge", parameters={"target": 2})
    with installed_methods(type("Newer", (Gauge,), {"version": "2", "Parameters": Parameters})()):
        engineer.submit(address_of(plan))
    assert Plan.objects.get().parameters == {}


def test_the_list_of_results_filters_by_standing(engineer, inspection):
    engineer.submit(run_form(inspection), typed(target="4"))
    engineer.submit(address_of(inspection), {"cores-0-carbonation_depth_mm": "6"})
    drain()
    engineer.submit(address_of(inspection), {"cores-0-carbonation_depth_mm": "7"})
    for standing, version in {"superseded": 1, "what-if": 2, "counting": 3, "stale": 3}.items():
        query = f"?standing={standing}&method=gauge&inspection__bridge={inspection.bridge_id}"
        listed = engineer.open(list_of(Assessment) + query).context["cl"].result_list
        assert [run.version for run in listed] == [version]
