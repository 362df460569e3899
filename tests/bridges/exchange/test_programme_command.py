import json

import pytest

from tests.support.advised import write_rows
from tests.support.seeded_cases import programme_of, rated, run


@pytest.fixture
def file(tmp_path):
    return write_rows(tmp_path / "stock.csv", [rated("Unsafe", 2), rated("Poor", 4), rated("Sound", 8)])


def test_the_json_has_the_years_and_the_works():
    found = programme_of([rated("Unsafe", 2), rated("Sound", 8)], 200_000, "--years", 2)
    assert [(one["year"], one["budget"], one["spent"]) for one in found["years"]] == [
        (2026, 2e5, 183e3),
        (2027, 2e5, 0),
    ]
    (work,) = found["works"]
    assert [work[key] for key in ("bridge_code", "year", "treatment", "cost")] == ["Unsafe", 2026, "Replacement", 183e3]
    assert "rated 2 of 9" in work["reason"] and found["value"] == found["bound"]


def test_the_table_says_what_waits(file):
    status, output, _ = run(file, "--budget", 0, "--year", 2026)
    assert status == 0
    assert "183,000 USD short" in output and "Restrict the bridge meanwhile" in " ".join(output.split())


def test_terms_come_from_a_file_and_the_output_goes_to_one(file, tmp_path):
    terms, output = tmp_path / "terms.json", tmp_path / "out.json"
    terms.write_text(json.dumps({"first_year": 2030, "decisions": [{"kind": "forbid", "bridge_code": "Poor"}]}))
    assert run(file, "--budget", 1e6, "--terms", terms, "--format", "json", "--output", output)[:2] == (0, "")
    assert [(one["bridge_code"], one["year"]) for one in json.loads(output.read_text())["works"]] == [("Unsafe", 2030)]


@pytest.mark.parametrize(("text", "named"), [('{"discount_rate": 4}', "discount_rate"), ("[", "terms in")])
def test_wrong_terms_are_named(file, tmp_path, text, named):
    (tmp_path / "terms.json").write_text(text)
    status, _, messages = run(file, "--budget", 1, "--terms", tmp_path / "terms.json")
    assert status == 2 and named in messages


@pytest.mark.parametrize("flags", [["--budget", one] for one in ("-1", "nan", "inf", "lots")] + [["--years", "0"]])
def test_wrong_flags_are_refused(file, flags):
    with pytest.raises(SystemExit, match="2"):
        run(file, "--budget", 1, *flags)


def test_an_output_that_cannot_be_written_is_named(file, tmp_path):
    status, _, messages = run(file, "--budget", 1, "--output", tmp_path)
    assert status == 1 and "cannot be written" in messages
