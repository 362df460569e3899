"""The advice on bridges whose true state is plain, from the command and in an installation."""

import csv
import datetime
import io
import json

import pytest

from bridges.exchange import advise
from bridges.reports.overview import MOST_WORDS_OF_A_REASON
from testbed.files import ROOT, SAMPLES
from tests.support import stocks
from tests.support.advised import advised, advised_file
from tests.support.api import Api
from tests.support.records import drain, make_user

CASES = ROOT / "tests" / "data" / "cases" / "ratings"
REPAIR, RESTRICT, SOUND = ("repair", "urgent", "durability"), ("restrict", "urgent", "safety"), ("monitor", "ok")
RIGHT = {
    "active_steel": REPAIR,
    "bad_deck_then_abutment": REPAIR,
    "chloride_past_bars": REPAIR,
    "current_measured_twice": RESTRICT,
    "empty_visit": RESTRICT,
    "failed_load_test": RESTRICT,
    "half_past_bars": REPAIR,
    "one_bad_pier": REPAIR,
    "passive_steel": SOUND,
    "salted_slab": RESTRICT,
    "sound_old_t_girder": SOUND,
    "sound_prestressed": SOUND,
    "stronger_concrete": SOUND,
}
KEYS = ("action", "rating", "limit_state", "reason")


@pytest.mark.parametrize(("case", "right"), RIGHT.items())
def test_a_plain_case_gets_the_right_action_in_few_words(case, right):
    bridges = advised_file(CASES / f"{case}.csv").values()
    assert all(len(one["reason"].split()) <= MOST_WORDS_OF_A_REASON for one in bridges)
    assert {tuple(one[key] for key in KEYS[: len(right)]) for one in bridges} == {right}


def test_the_advice_names_the_member_and_the_date_of_its_readings():
    (bridge,) = advised_file(CASES / "bad_deck_then_abutment.csv").values()
    assert (bridge["members"], bridge["year"], bridge["concerns"][0]["read_on"]) == (["Deck"], 2026, "2022-06-01")
    (bridge,) = advised_file(CASES / "one_bad_pier.csv").values()
    assert bridge["members"] == ["P6"]


def test_a_sound_old_girder_is_told_that_its_safety_was_not_checked():
    (bridge,) = advised_file(CASES / "sound_old_t_girder.csv").values()
    assert "safety" in bridge["not_checked"]
    assert "safety" in bridge["reason"]


def test_an_installation_gives_the_same_advice_as_the_command(store):
    files = sorted(CASES.glob("*.csv"))
    for file in files:
        store(file.read_bytes())
    drain()
    stored = {one["name"]: one["status"] for one in Api(make_user("Viewer")).rows("bridges/")}
    printed = {name: one for file in files for name, one in advised_file(file, datetime.date.today().year).items()}
    assert len(printed) == 20
    for name, one in printed.items():
        assert [stored[name][key] for key in (*KEYS, "concerns")] == [one[key] for key in (*KEYS, "concerns")], name


@pytest.mark.parametrize("title", stocks.SOUND)
def test_sound_bridges_are_ok(title):
    assert {one["rating"] for one in advised(stocks.stock(title, 6)).values()} == {"ok"}


@pytest.mark.parametrize("title", stocks.BAD)
def test_bad_bridges_are_urgent(title):
    assert {one["rating"] for one in advised(stocks.stock(title, 6)).values()} == {"urgent"}


def test_every_format_lists_the_worst_first_and_a_bridge_without_readings_last(capsys, tmp_path):
    (tmp_path / "bare.csv").write_text("bridge,year_built\n=Bare,1990\n")
    files = [str(tmp_path / "bare.csv"), *(str(CASES / f"{one}.csv") for one in ("passive_steel", "failed_load_test"))]
    printed = {}
    for form in ("json", "csv", "table"):
        assert advise.main([*files, "--year", "2026", "--format", form]) == 0
        printed[form] = capsys.readouterr().out
    ranked = [("Kelp Sound", "restrict"), ("Nettle Ford", "monitor"), ("=Bare", "inspect")]
    assert [(one["bridge"], one["action"]) for one in json.loads(printed["json"])] == ranked
    assert [one["bridge"] for one in csv.DictReader(io.StringIO(printed["csv"]))][::2] == ["Kelp Sound", "'=Bare"]
    assert [name for name, _ in ranked] == sorted((name for name, _ in ranked), key=printed["table"].index)


def test_parameters_come_from_a_file_and_a_bad_one_is_named(capsys, tmp_path):
    arguments = [str(CASES / "failed_load_test.csv"), "--format", "json", "--parameters", str(tmp_path / "p.json")]
    (tmp_path / "p.json").write_text('{"safety_target_beta": 1}')
    assert advise.main(arguments) == 0
    assert json.loads(capsys.readouterr().out)[0]["action"] != "restrict"
    (tmp_path / "p.json").write_text("[1]")
    assert advise.main(arguments) == 2
    assert "p.json must hold one JSON object" in capsys.readouterr().err


def test_chung_shan_is_urgent_for_safety(capsys):
    advise.main([*map(str, sorted(SAMPLES.glob("chung_shan*.csv"))), "--format", "json"])
    assert json.loads(capsys.readouterr().out)[0]["action"] == "restrict"


def test_a_load_test_that_fell_due_is_still_asked_for_decades_later():
    assert advised_file(SAMPLES / "kashitanibashi.csv")["Kashitanibashi"]["action"] == "test"
