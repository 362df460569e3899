import csv
import io
import json
import os
import subprocess
import sys

import pytest
from django.core.management import call_command

from bridges.assessments.models import Assessment
from bridges.exchange.assess import main
from plugins import Applicability, LifeParameters, Method, Result
from testbed.files import SAMPLES
from tests.support.expected import EXPECTED
from tests.support.methods import installed_methods
from tests.support.records import drain
from tests.support.spreadsheets import saved

TEN = SAMPLES / "taipei_ten_bridges.csv"
HEAD = "bridge,year_built,inspection_date,core,cover_mm,carbonation_depth_mm\n"


class Echo(Method):
    slug, version, title, citation = "echo", "1", "Echo", "None"
    Parameters = LifeParameters
    uses_year = True

    def check(self, snapshot, parameters):
        return Applicability(() if snapshot.age is not None else ("the year built",))

    def run(self, snapshot, parameters):
        print("chatter")
        details = {"year": snapshot.year, "horizon": parameters.horizon_years}
        return Result(limit_state="durability", rating="ok", verdict="Fine.", details=details)


@pytest.fixture
def assess(capsys):
    def run(*arguments):
        with installed_methods("unbiased-jc", Echo()):
            status = main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


def test_json_gives_the_papers_values(assess):
    status, out, err = assess(TEN, "--method", "unbiased-jc", "--format", "json")
    results = json.loads(out)
    assert (status, err, len(results)) == (0, "", 10)
    for result in results:
        assert result["beta"] == pytest.approx(EXPECTED["unbiased-jc"][result["bridge"]]["beta"], abs=1e-4)
    assert results[0].keys() >= {"inspection_date", "method", "method_version", *Result.model_fields}


def test_the_results_are_the_server_s(db, assess):
    with installed_methods("unbiased-jc"):
        call_command("import", TEN, verbosity=0)
        drain()
    stored = {one.inspection.bridge.name: json.loads(one.result_json) for one in Assessment.objects.all()}
    results = json.loads(assess(TEN, "--method", "unbiased-jc", "--format", "json")[1])
    assert {one["bridge"]: {name: one[name] for name in Result.model_fields} for one in results} == stored


def test_the_table_is_ranked_worst_first(assess):
    expected = EXPECTED["unbiased-jc"]
    names = sorted(
        {row[0] for row in csv.reader(TEN.read_text().splitlines()[1:])}, key=lambda one: expected[one]["beta"]
    )
    lines = assess(TEN)[1].splitlines()
    assert [name for line in lines[:22] for name in names if name in line] == names
    assert all(word in lines[2] for word in ("Urgent", "0.23", "0.410"))


def test_csv_goes_by_bridge_then_date_then_method(assess, tmp_path):
    cores = "".join(
        f"{name},1960,{year}-01-01,{at},30,{at}\n" for name in "ZA" for year in (2010, 2000) for at in range(6)
    )
    rows = csv.DictReader(io.StringIO(assess(saved(tmp_path, HEAD + cores)[0].path, "--format", "csv")[1]))
    expected = [(name, year, slug) for name in "ZA" for year in ("2000", "2010") for slug in ("echo", "unbiased-jc")]
    assert [(row["bridge"], row["year"], row["method"]) for row in rows] == expected


def test_set_reaches_only_the_methods_that_have_the_parameter_and_year_those_that_use_it(assess):
    status, out, _ = assess(TEN, "--set", "horizon_years=50", "--year", "2030", "--format", "json")
    first = {one["method"]: one for one in json.loads(out)[:2]}
    assert (status, first["echo"]["details"], first["unbiased-jc"]["year"]) == (0, {"year": 2030, "horizon": 50}, 2000)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--set", "colour=red"], "No method has a parameter colour"),
        (["--method", "unbiased-jc", "--set", "horizon_years=50"], "unbiased-jc has no parameter horizon_years"),
        (["--set", "horizon_years=5"], "cannot take horizon_years"),
        (["--method", "nonesuch"], "No method nonesuch"),
        (["--column", "A=colour"], "not a column"),
        (["--mapping", "absent.json"], "cannot be read"),
    ],
)
def test_a_wrong_flag_gets_a_sentence(assess, flags, words):
    status, out, err = assess(TEN, *flags)
    assert (status, out, words in err) == (2, "", True)


@pytest.mark.parametrize(
    ("body", "flags", "words"),
    [
        ("B,,2020-05-06,1,30,5\n", [], "echo: Needs the year built."),
        ("B,1960,2020-05-06,1,30,5\n", ["--method", "unbiased-jc", "--method", "echo"], "no result from unbiased-jc"),
        ("B,,2020-05-06,1,30,5\nB,,2020-05-06,2,30,5\nB,,2020-05-06,3,30,5\n", [], "scatter"),
        ("B,1960,2020-05-06,1,30,-5\n", [], "cannot be negative"),
        ("B,1960,1950-05-06,1,30,5\n", [], "before the bridge was built"),
        ("B,1960,,,,\n", [], "no inspection"),
        ("B,1960,2020-05-06,1,30,5\n", ["--year", "2019"], "comes after 2019"),
    ],
)
def test_a_missing_result_is_explained(assess, tmp_path, body, flags, words):
    status, _, err = assess(saved(tmp_path, HEAD + body)[0].path, *flags)
    assert status == 1
    assert words in err


def test_it_needs_no_django_no_state_folder_and_no_unicode_terminal(tmp_path):
    script = (
        "import sys; from bridges.exchange.assess import main; sys.exit(main(sys.argv[1:]) or 'django' in sys.modules)"
    )
    environment = os.environ | {"SPANLIFE_HOME": str(tmp_path / "home"), "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-c", script, TEN, "--method", "unbiased-jc"]
    assert "beta" in subprocess.check_output(command, env=environment, text=True)
    assert not (tmp_path / "home").exists()
