import datetime
import io
import sys

import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command

from benchmarks import city_stock
from bridges import cores
from bridges.assessments import planner, years
from bridges.assessments.models import CurrentResult
from bridges.exchange import advise, assess, parallel
from bridges.inventory import limits
from bridges.inventory.models import CoreTest, Member
from bridges.operations.supervisor import with_workers
from bridges.workspace.plain_inputs import RENDERER
from tests.support.methods import installed_methods
from tests.support.records import make_inspection, plan_changes


@pytest.mark.processes
@pytest.mark.parametrize("command", [advise, assess])
def test_several_processes_print_what_one_does(command, tmp_path, capsys, monkeypatch):
    year = str(datetime.date.today().year - 6)
    arguments = [str(city_stock.write(tmp_path / "stock.csv", 8, cores=5)), "--format", "json", "--year", year]
    alone = command.main([*arguments, "--workers", "1"]), capsys.readouterr()
    for name in ("TRIAL_SECONDS", "WORTH_SHARING_SECONDS", "BATCH_SECONDS"):
        monkeypatch.setattr(parallel, name, 0)
    shared, from_others = parallel._shared, []
    monkeypatch.setattr(parallel, "_shared", lambda *given: from_others.extend(shared(*given)) or from_others)
    assert (command.main([*arguments, "--workers", "2"]), capsys.readouterr()) == alone
    assert len(from_others) == 6 and "left out" in alone[1].err


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_only_on_a_terminal_and_is_wiped(terminal, monkeypatch):
    screen = type("Screen", (io.StringIO,), {"isatty": lambda self: terminal})()
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(parallel, "QUIET_SECONDS", 0)
    assert parallel.each_bridge(abs, ["-1"], int, 1) == [1]
    text = "Assessed 1 of 1 bridges"
    assert screen.getvalue() == (f"\r{text}\r{' ' * len(text)}\r" if terminal else "")


def test_serve_starts_the_workers_asked_for():
    assert sum("worker" in command for command in with_workers(3).values()) == 3
    with pytest.raises(CommandError, match=f"from 1 to {cores.MOST}"):
        call_command("serve", "--workers", "0")


def test_a_long_history_keeps_the_runs_of_readings_that_were_never_taken_again(db, monkeypatch):
    monkeypatch.setattr(years, "ALWAYS_ASSESSED", 2)
    visits = [make_inspection(date=datetime.date(year, 6, 1)) for year in range(2000, 2005)]
    visits[0].cores.update(member=Member.objects.create(bridge=visits[0].bridge, code="Pier"))
    with installed_methods("unbiased-jc"):
        plan_changes()
        assert [one.is_history for one in planner.availability(visits[1])] == [True]
    assert sorted(CurrentResult.objects.values_list("inspection__date__year", flat=True)) == [2000, 2003, 2004]


@pytest.mark.parametrize(("kind", "most"), [("inspection", 1), ("member", 4), ("core", 9)])
def test_a_bridge_above_a_limit_is_refused_but_can_still_be_corrected(db, kind, most, tmp_path, monkeypatch, capsys):
    path = str(city_stock.write(tmp_path / "bridge.csv", 1, cores=5, inspections=2))
    with monkeypatch.context() as patch:
        patch.setitem(limits.MOST_OF_A_BRIDGE, kind, most)
        assert advise.main([path]) == 1
        with pytest.raises(CommandError):
            call_command("import", path)
        assert capsys.readouterr().err.count(f"at most {most} {kind}s, and this would make {most + 1}") == 2
    call_command("import", path)
    monkeypatch.setitem(limits.MOST_OF_A_BRIDGE, kind, most)
    call_command("import", path)
    core = CoreTest.objects.first()
    record = {"core": core, "member": core.member, "inspection": core.inspection}[kind]
    record.save()
    record.pk, record.label, record.code, record.date = None, "new", "new", datetime.date(2001, 2, 3)
    with pytest.raises(ValidationError, match="at most"):
        record.save()


@pytest.mark.parametrize("widget", [forms.TextInput, forms.HiddenInput, forms.CheckboxInput])
@pytest.mark.parametrize("value", [None, 0, 1.5, True, '<b>"it\'s" & β'])
def test_a_grid_writes_its_inputs_as_django_does(widget, value):
    box = widget({"aria-label": "<\"'>", "required": True, "disabled": False, "maxlength": 5000})
    assert box.render("a-0-b", value, renderer=RENDERER) == box.render("a-0-b", value)
