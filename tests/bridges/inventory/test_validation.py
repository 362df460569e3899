import datetime
import math

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import IntegrityError, transaction
from django.db.models import ProtectedError

import plugins
from bridges.inventory import kinds, rules, snapshots
from bridges.inventory.models import Bridge, ChlorideReading, CoreTest, ExternalIndex, Inspection, Member
from testbed import samples
from tests.support.methods import installed_methods
from tests.support.records import drain, load_sample, make_inspection

pytestmark = pytest.mark.django_db

RULES = {
    Bridge: kinds.BRIDGE.fields,
    Member: kinds.MEMBER.fields,
    CoreTest: kinds.CORE.fields,
    ChlorideReading: kinds.CHLORIDE_READING.fields,
    ExternalIndex: kinds.EXTERNAL_INDEX.fields,
}


@pytest.fixture
def inspection():
    inspection = make_inspection(latitude=25, longitude=121)
    ChlorideReading.objects.create(core=inspection.cores.first(), depth_mm=10, content=0.4, unit="pct_cement")
    ExternalIndex.objects.create(inspection=inspection, mode="shear", beta=2.5)
    return inspection


def refusal(record, **changes):
    vars(record).update(changes)
    with pytest.raises(ValidationError) as caught:
        record.save()
    return " ".join(caught.value.messages)


def test_migrations_match_the_models():
    call_command("makemigrations", "--check", "--dry-run")


@pytest.mark.parametrize("model", RULES)
def test_both_validation_and_the_database_refuse_values_outside_every_rule(inspection, model):
    for name, rule in RULES[model].items():
        if isinstance(rule, rules.Text | rules.Date):
            continue
        wrong = ["nonsense"] if isinstance(rule, rules.Choice) else [rule.low - 1, rule.high + 1]
        for value in wrong + ([math.inf] if isinstance(rule, rules.Quantity) and not rule.whole else []):
            assert rule.label.lower() in refusal(model.objects.first(), **{name: value}).lower()
            with pytest.raises(IntegrityError), transaction.atomic():
                model.objects.update(**{name: value})


@pytest.mark.parametrize(
    ("model", "changes", "sentence"),
    [
        (CoreTest, {"carbonation_depth_mm": -3.0}, "Carbonation depth cannot be negative, but is -3 mm."),
        (CoreTest, {"cover_mm": math.nan}, "Cover must be a finite number."),
        (CoreTest, {"label": "a\x00"}, "null character"),
        (Inspection, {"date": datetime.date(1950, 6, 1)}, "before the bridge was built in 1951"),
        (Inspection, {"date": datetime.date(2999, 1, 1)}, "in the future"),
        (Bridge, {"year_built": 2001}, "it was inspected on 2000-01-01"),
        (Bridge, {"relative_humidity_pct": 0.7}, "Enter 70, not 0.7"),
        (Bridge, {"longitude": None}, "both latitude and longitude"),
        (ChlorideReading, {"depth_mm": None}, "Give the depth, or both ends"),
        (ChlorideReading, {"depth_from_mm": 5, "depth_to_mm": 15}, "not both"),
        (ExternalIndex, {"beta_low": 2.0}, "needs both ends"),
        (ExternalIndex, {"beta_low": 3.0, "beta_high": 2.0}, "must rise"),
        (ExternalIndex, {"beta_low": 1.0, "beta_high": 2.0}, "outside its own range"),
    ],
)
def test_a_refusal_names_its_cause(inspection, model, changes, sentence):
    assert sentence in refusal(model.objects.first(), **changes)


def test_the_code_is_the_name_unless_given_and_is_unique():
    assert Bridge.objects.create(name="North bridge").code == "North bridge"
    assert "Another bridge has the code North bridge" in refusal(Bridge(name="North bridge"))
    assert Bridge.objects.create(name="North bridge", code="N2").code == "N2"


def test_records_stay_with_their_bridge(inspection):
    other = make_inspection("Other bridge")
    assert "another bridge" in refusal(inspection.cores.first(), member_id=other.bridge.members.get().pk)
    assert "cannot move" in refusal(inspection, bridge_id=other.bridge_id)


def test_an_index_is_recorded_once(inspection):
    assert "already has a β" in refusal(ExternalIndex(inspection=inspection, mode="shear", beta=3))


def test_changes_keep_their_history(inspection):
    core = CoreTest.objects.create(inspection=inspection, label="new", cover_mm=20)
    core.cover_mm = 25
    core.save()
    pk = core.pk
    core.delete()
    history = CoreTest.history.filter(id=pk).order_by("history_id")
    assert list(history.values_list("history_type", "cover_mm")) == [("+", 20), ("~", 25), ("-", 25)]


def test_what_a_result_refers_to_cannot_be_deleted(inspection):
    with installed_methods("unbiased-jc"):
        drain()
    for record in (inspection, inspection.bridge, inspection.bridge.members.get()):
        with pytest.raises(ProtectedError):
            record.delete()


def test_a_bridge_with_no_inspection_can_be_deleted():
    bridge = Bridge.objects.create(name="Typed twice")
    Member.objects.create(bridge=bridge, code="Deck")
    bridge.delete()
    assert not Bridge.objects.exists()


@pytest.mark.parametrize("name", samples.bridge_names())
def test_snapshots_hold_the_records_and_only_earlier_inspections(name, django_assert_num_queries):
    bridge = load_sample(name)
    # One for each kind of record in the snapshot.
    with django_assert_num_queries(7):
        loaded = snapshots.load([bridge.pk])[bridge.pk]
    assert [one.snapshot for one in loaded] == samples.snapshots(name)


def test_a_depth_of_zero_is_a_reading_and_an_empty_one_is_not():
    inspection = make_inspection(depths=(0, None))
    (loaded,) = snapshots.load([inspection.bridge_id])[inspection.bridge_id]
    stored = plugins.Snapshot.model_validate_json(loaded.snapshot.to_json())
    assert [core.carbonation_depth_mm for core in stored.inspection.cores] == [0, None]
