import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from bridges.assessments import list_methods
from bridges.assessments.models import Assessment
from bridges.assessments.verification import verify
from plugins.registry import installed
from tests.support.methods import installed_methods
from tests.support.records import drain, load_sample, make_inspection

pytestmark = pytest.mark.django_db


@pytest.fixture
def result():
    make_inspection()
    with installed_methods("unbiased-jc"):
        drain()
    return Assessment.objects.get()


def test_results_of_every_method_come_out_the_same():
    for name in ("Chorng-ching viaduct", "Kashitanibashi"):
        load_sample(name)
    drain()
    output = StringIO()
    call_command("verify", stdout=output)
    assert f"{Assessment.objects.count()} came out the same, 0 differ" in output.getvalue()


def test_a_changed_formula_is_found(result, monkeypatch):
    method = installed().get("unbiased-jc")
    altered = result.result.model_copy(update={"beta": result.beta + 0.001})
    monkeypatch.setattr(method, "run", lambda snapshot, parameters: altered)
    output = StringIO()
    with pytest.raises(CommandError, match="1 differ") as caught:
        call_command("verify", stdout=output)
    assert caught.value.returncode == 1
    assert "Test bridge" in output.getvalue()
    assert "beta was 2.063" in output.getvalue()


@pytest.mark.parametrize(
    ("field", "damage", "reason"),
    [
        ("snapshot_json", lambda text: text.replace("15.1", "15.2"), "fingerprint"),
        ("result_json", lambda text: text[:-5], "cannot be read"),
        ("beta", lambda beta: beta + 1, "beta is listed as"),
    ],
)
def test_damage_to_the_stored_row_is_found(result, field, damage, reason):
    setattr(result, field, damage(getattr(result, field)))
    found = verify(result)
    assert found.outcome == "differs"
    assert reason in found.reason


def test_a_method_version_that_is_gone_is_reported(result, monkeypatch):
    with installed_methods():
        assert "not installed" in verify(result).reason
    monkeypatch.setattr(installed().get("unbiased-jc"), "version", "99")
    with pytest.raises(CommandError, match="1 cannot be recomputed") as caught:
        call_command("verify", stdout=StringIO())
    assert caught.value.returncode == 3


def test_methods_lists_all_ten_and_shows_parameters(capsys):
    assert list_methods.main(["--format", "json"]) == 0
    assert len(json.loads(capsys.readouterr().out)) == 10
    assert list_methods.main(["unbiased-jc"]) == 0
    assert "target_beta = 0.5" in capsys.readouterr().out
    assert list_methods.main(["nonsense"]) == 1
    assert "No method nonsense" in capsys.readouterr().err
