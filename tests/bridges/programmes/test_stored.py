"""A programme as a record: made by a task, recovered, stale, and approved."""

import datetime

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from bridges.assessments.models import CurrentResult, StoredStance
from bridges.inventory import works
from bridges.inventory.models import Bridge, Inspection, Member, Treatment, Work
from bridges.operations.sweep import sweep
from bridges.programmes import approving, gathering, jobs, solving
from bridges.programmes.models import Programme
from bridges.programmes.terms import Decision
from bridges.reports import programmes
from plugins.carbonation_forecast import CarbonationForecast
from reliability import ConvergenceError
from tests.support.methods import installed_methods
from tests.support.pipeline import clock, take_messages
from tests.support.programmes import METHODS, ask, make_stock, solved, this_year
from tests.support.records import drain, make_inspection, make_user


@pytest.fixture(autouse=True)
def stock(db):
    with installed_methods(*METHODS):
        make_stock()
        take_messages()
        yield


@pytest.fixture
def engineer():
    return make_user("Engineer")


def planned():
    return sorted(
        (one.bridge.code, one.treatment, one.date.year, one.cost) for one in Work.objects.filter(stage="planned")
    )


def funded(programme):
    return sorted((one.bridge_code, one.treatment, one.year, one.cost) for one in programme.outcome().works)


def test_a_cored_bridge_is_valued_by_the_forecast_from_its_newest_cores():
    with installed_methods(*METHODS, CarbonationForecast()):
        for year in (2010, 2000):
            bridge = make_inspection("Cored", date=datetime.date(year, 1, 1)).bridge
        drain()
    (case,) = gathering.cases_of(gathering.inputs_of([bridge.pk]))
    newest = CurrentResult.objects.get(bridge=bridge, method="carbonation-forecast", inspection__date__year=2010)
    assert tuple(one.prospect for one in case.onsets) == newest.result.result.prospects != ()


def test_a_task_makes_it_once_and_it_keeps_what_it_used(django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        programme = ask()
    assert take_messages() == [("interactive", "spanlife.programme", programme.pk)]
    jobs.work(programme.pk)
    jobs.work(programme.pk)
    programme = Programme.objects.get()
    assert (programme.state, programme.progress, programme.attempts, programme.unsettled) == ("done", 100, 1, 0)
    assert {code for code, *_ in funded(programme)} == {"U", "P1", "P2"}
    used = sorted(pk for _, _, results in programme.inputs for pk in results)
    assert used == sorted(CurrentResult.objects.values_list("result", flat=True))
    cases = list(gathering.cases_of(gathering.inputs_of(programme.bridge_ids)))
    assert programme.outcome() == solving.solve(cases, programme.terms)


def test_gathering_takes_as_many_queries_for_all_bridges_as_for_one_and_derives_lost_stances():
    ids, counts = list(Bridge.objects.values_list("pk", flat=True)), []
    for some in (ids[:1], ids):
        with CaptureQueriesContext(connection) as queries:
            cases = list(gathering.cases_of(gathering.inputs_of(some)))
        counts.append(len(queries))
    assert counts[0] == counts[1]
    StoredStance.objects.all().delete()
    assert list(gathering.cases_of(gathering.inputs_of(ids))) == cases


def test_the_sweep_sends_it_again_and_gives_up_after_three_lost_workers(monkeypatch):
    def die(*arguments):
        raise SystemExit

    monkeypatch.setattr(solving, "solve", die)
    programme = ask()
    for attempt in (1, 2, 3):
        with pytest.raises(SystemExit):
            jobs.work(programme.pk)
        assert jobs.recover_programmes() == 0
        with clock(minutes=3):
            assert sweep().counts["Programmes recovered"] == 1
        assert (("interactive", "spanlife.programme", programme.pk) in take_messages()) == (attempt < 3)
    programme.refresh_from_db()
    assert (programme.state, programme.failure) == ("failed", "worker-lost")


@pytest.mark.parametrize(
    ("error", "failure"),
    [(ConvergenceError("no end"), "unsolved"), (MemoryError(), "out-of-memory"), (KeyError("x"), "fault")],
)
def test_a_failure_has_a_name_and_cannot_be_approved(monkeypatch, engineer, error, failure):
    def stop(*arguments):
        raise error

    monkeypatch.setattr(solving, "solve", stop)
    jobs.work(ask().pk)
    programme = Programme.objects.get()
    assert (programme.state, programme.failure, programme.lines.count()) == ("failed", failure, 0)
    with pytest.raises(ValidationError, match="solved"):
        programmes.approve(programme, engineer)


def test_it_is_stale_when_what_it_used_changes_and_only_then(engineer):
    programme = solved(filters={"owner": "Town"})
    programmes.approve(programme, engineer)
    for code, change in (("S", {"deck_area_m2": 5}), ("P1", {"notes": "Painted blue"})):
        bridge = Bridge.objects.get(code=code)
        vars(bridge).update(change)
        bridge.save()
    drain()
    assert programmes.stale_reasons(programme) == []

    Inspection.objects.create(bridge=bridge, date=datetime.date(this_year() - 1, 9, 1), deck_condition=3)
    drain()
    assert programmes.stale_reasons(programme) == ["Results or records of its bridges have changed."]
    later = solved(follows=programme, filters=programme.filters)
    Treatment.objects.update(unit_price=1)
    Bridge.objects.create(name="New", owner="Town")
    assert [one.split()[1] for one in programmes.stale_reasons(later)] == ["catalogue", "have"]
    with pytest.raises(ValidationError, match="stale"):
        programmes.approve(later, engineer)
    programmes.approve(later, engineer, although_stale=True)
    assert planned() == funded(later)


def test_approval_plans_the_works_once_and_a_later_one_replaces_them(engineer):
    first = solved()
    programmes.approve(first, engineer)
    assert planned() == funded(first)
    for work in Work.objects.all():
        work.clean()
        assert work.history.get().history_user == engineer
    with pytest.raises(ValidationError, match="already"):
        programmes.approve(first, engineer)

    decisions = [
        Decision(kind="forbid", bridge_code="P1"),
        Decision(kind="move", bridge_code="P2", year=this_year() + 2),
    ]
    second = solved(follows=first, decisions=decisions)
    assert programmes.approve(second, engineer) == approving.Approval(planned=2, removed=3, passed_over=0)
    assert planned() == funded(second)
    assert [(code, year) for code, _, year, _ in planned()] == [("P2", this_year() + 2), ("U", this_year())]
    assert [(one.version, programmes.status(one)) for one in first.versions()] == [(2, "approved"), (1, "replaced")]

    other = solved(filters={"owner": "Town"})
    programmes.approve(other, engineer)
    assert planned() == sorted([*funded(other), *(one for one in funded(second) if one[0] == "U")])


def test_works_that_somebody_planned_changed_or_did_are_kept_and_not_doubled(engineer):
    first = solved()
    programmes.approve(first, engineer)
    moved = Work.objects.get(bridge__code="P2")
    moved.date = datetime.date(this_year() + 2, 3, 1)
    moved.save()
    sealer = Treatment.objects.get(effect="sealer").entry
    works.plan(sealer, Bridge.objects.get(code="S"), [], this_year() + 1)
    drain()

    second = solved(follows=first)
    committed = {(one.bridge_code, one.year) for one in second.outcome().works if one.ground == "committed"}
    assert committed == {("P2", this_year() + 2), ("S", this_year() + 1)}
    works.mark_done(Work.objects.get(bridge__code="U"))
    assert programmes.approve(second, engineer, although_stale=True).passed_over == 3
    assert sorted(Work.objects.values_list("bridge__code", flat=True)) == ["P1", "P2", "S", "U"]
    assert Work.objects.get(bridge__code="P2") == moved


def test_a_work_on_members_shares_its_cost_by_their_surfaces(engineer):
    bridge = Bridge.objects.get(code="S")
    for code, area in (("A", 10), ("B", 30)):
        Member.objects.create(bridge=bridge, code=code, surface_area_m2=area)
    drain()
    sealing = Decision(kind="commit", bridge_code="S", treatment="Penetrating sealer", members=("A", "B"))
    programmes.approve(solved(filters={"q": "Sound"}, decisions=[sealing]), engineer)
    assert dict(Work.objects.values_list("member__code", "cost")) == {"A": 70, "B": 210}
