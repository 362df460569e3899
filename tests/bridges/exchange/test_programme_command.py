import json

import pytest

from bridges.exchange import parallel
from tests.support.advised import write_rows
from tests.support.seeded_cases import cored_stock, programme_of, rated, rated_stock, run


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


def test_a_ban_finds_its_bridge_however_the_accent_is_stored_or_says_that_it_has_no_effect(tmp_path):
    file = write_rows(tmp_path / "stock.csv", [rated("Brücke", 2), rated("Ford", 2)])
    bans = [{"bridge_code": "Bru\u0308cke "}, {"bridge_code": "Frod"}, {"bridge_code": "Ford", "treatment": "Paint"}]
    (tmp_path / "terms.json").write_text(json.dumps({"decisions": [{"kind": "forbid"} | one for one in bans]}))
    _, output, messages = run(file, "--budget", 1e6, "--terms", tmp_path / "terms.json", "--format", "json")
    assert [one["bridge_code"] for one in json.loads(output)["works"]] == ["Ford"]
    for said in (messages, output):
        assert said.count("has no effect") == 2 and "on Frod" in said and "has no Paint" in said


@pytest.mark.processes
def test_two_workers_print_what_one_does(tmp_path, monkeypatch):
    file = write_rows(tmp_path / "stock.csv", rated_stock(3) + cored_stock(2))
    arguments = file, "--budget", 4e5, "--years", 2, "--year", 2026, "--format", "json", "--workers"
    alone = run(*arguments, 1)
    for name in ("TRIAL_SECONDS", "WORTH_SHARING_SECONDS", "BATCH_SECONDS"):
        monkeypatch.setattr(parallel, name, 0)
    shared, from_others = parallel._shared, []
    monkeypatch.setattr(parallel, "_shared", lambda *given: from_others.extend(shared(*given)) or from_others)
    assert run(*arguments, 2) == alone
    assert len(from_others) == 3 and any(one["members"] for one in json.loads(alone[1])["works"])


def rehabilitation(name="Mend", **figures):
    return json.dumps({"treatments": [{"name": name, "effect": "rehabilitation", "figures": figures}]})


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('{"discount_rate": 4}', "discount_rate"),
        ("[", "terms in"),
        ("", "is empty"),
        ("{\n// ours\n}", "line 2, column 1, in “// ours”"),
        ('{\n"currency": "€"}', "line 2 is not UTF-8"),
        ('{"decisions": [], "decisions": []}', "“decisions” is given twice"),
        (rehabilitation("", life_years=25, rating_gain=2), "needs a name"),
        (rehabilitation(life_year=25, rating_gain=2), "no figure “life_year”"),
        (rehabilitation(life_years=25), "needs its rating gained"),
        (rehabilitation(life_years=-1, rating_gain=2), "treatments.0: Life"),
        (rehabilitation(life_years=25, rating_gain=1.5), "treatments.0: Rating gained"),
    ],
)
def test_wrong_terms_are_named(file, tmp_path, text, named):
    (tmp_path / "terms.json").write_text(text, "cp1252")
    status, _, messages = run(file, "--budget", 1, "--terms", tmp_path / "terms.json")
    assert status == 2 and named in messages


@pytest.mark.parametrize("flags", [["--budget", one] for one in ("-1", "nan", "inf", "lots")] + [["--years", "0"]])
def test_wrong_flags_are_refused(file, flags):
    with pytest.raises(SystemExit, match="2"):
        run(file, "--budget", 1, *flags)


def test_an_output_that_cannot_be_written_is_named(file, tmp_path):
    status, _, messages = run(file, "--budget", 1, "--output", tmp_path)
    assert status == 1 and "cannot be written" in messages
