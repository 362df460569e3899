"""An edit makes a new version only of the results whose methods use what was edited."""

import datetime

import pytest

from bridges.assessments.models import Assessment, BridgeStatus, CurrentResult
from bridges.inventory.models import CoreTest, ExternalIndex, Inspection
from plugins.testing import sample_snapshots
from testbed import samples
from testbed.trial_methods import Margin
from tests.support.methods import installed_methods
from tests.support.records import drain, load_sample, make_inspection

pytestmark = pytest.mark.django_db

CARBONATION = {"carbonation-life", "carbonation-forecast"}
OTHERS = {"unbiased-jc", "chloride-life", "load-capacity", "staged-life", "morikawa", "joint-failure"}


def test_each_edit_reaches_only_the_methods_that_use_it(monkeypatch):
    monkeypatch.setattr(samples, "snapshot", sample_snapshots().get)
    with installed_methods(*CARBONATION, *OTHERS, Margin()):
        bridge = load_sample("every kind of data")
        inspection, girder = bridge.inspections.get(), bridge.members.get(code="G1")
        core, seen = inspection.cores.get(label="C1"), set()

        def after(record, **values):
            """The methods with a new run of this inspection. Margin, which declares nothing, is left aside."""
            vars(record).update(values)
            record.save()
            drain()
            new = Assessment.objects.filter(inspection=inspection).exclude(pk__in=seen)
            runs = list(new.values_list("pk", "method", "state"))
            seen.update(pk for pk, _, _ in runs)
            assert {state for _, _, state in runs} <= {"done"}
            assert not CurrentResult.objects.filter(CurrentResult.stale_q()).exists()
            return {method for _, method, _ in runs} - {"margin"}

        assert after(bridge) == CARBONATION | OTHERS
        assert after(core, sulfate_expansion_pct=0.31) == {"joint-failure"}
        assert inspection.assessments.filter(method="margin").count() == 2
        assert after(core, corrosion_current_ua_cm2=0.9) == {"load-capacity", "staged-life"}
        assert after(girder, live_moment_knm=260) == {"load-capacity"}
        assert after(girder, cement_type="slag") == {"chloride-life", "joint-failure", "load-capacity"}
        assert after(bridge, temperature_c=12) == {*CARBONATION, "load-capacity"}
        assert after(ExternalIndex(inspection=inspection, mode="carbonation", beta=2)) == {"joint-failure"}
        # These two count a core whatever it holds.
        sulfate_only = CoreTest(inspection=inspection, member=girder, label="S", sulfate_expansion_pct=0.2)
        assert after(sulfate_only) == {"joint-failure", "staged-life"}
        assert after(Inspection(bridge=bridge, date=datetime.date(2001, 1, 1))) == set()


@pytest.mark.parametrize(
    ("values", "planned"),
    [
        ({"owner": "Harbour board", "name": "Quay bridge"}, False),
        ({"owner": "Harbour board", "year_built": 1960}, True),
        ({"notes": "Busy", "inspection_interval_months": 24}, True),
    ],
)
def test_a_bridge_is_not_planned_again_for_a_new_name_or_owner_alone(values, planned):
    bridge = make_inspection().bridge
    BridgeStatus.objects.update(changed=False)
    vars(bridge).update(values)
    bridge.save()
    assert BridgeStatus.objects.get().changed is planned
