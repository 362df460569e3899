"""Which stored bridge, member and core a row is about."""

from pathlib import Path

import pytest

from bridges.inventory.models import Bridge, CoreTest, Member
from tests.support.spreadsheets import codes

CASES = Path(__file__).parents[2] / "data" / "cases" / "files"
CODED = "bridge_code,bridge,year_built\n"
CORES = "bridge,inspection_date,member,core,carbonation_depth_mm\n"


def case(name):
    return (CASES / name).read_bytes()


def stored_codes():
    return sorted(Bridge.objects.values_list("code", flat=True))


def warnings(outcome):
    assert outcome.succeeded, outcome.reading.messages.lines()
    return codes(outcome.reading.messages.warnings)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (("nbi_original.txt", "nbi_resaved.csv"), ["01-000777"]),
        (("nbi_resaved.csv", "nbi_original.txt"), ["01-777"]),
        (("nbi_resaved.csv", "infobridge_like.csv"), ["01-777"]),
        (("zero_padded.xlsx", "zero_padded.csv"), ["000045", "000123"]),
    ],
)
def test_dropped_zeros_make_no_second_bridge(store, read, names, expected):
    assert all(store(case(name)).succeeded for name in names)
    assert stored_codes() == expected
    assert len(read(*map(case, names)).bridges) == len(expected)


def test_a_code_stored_without_its_zeros_still_matches(store):
    store(CODED + "123,Alder Bridge,1975\n45,Birch Bridge,1980\n")
    outcome = store(case("zero_padded.xlsx"))
    assert (warnings(outcome), outcome.changes.total) == (["zeros", "zeros"], 0)


def test_codes_that_differ_in_zeros_may_be_two_bridges(store):
    store(CODED + "01,Alder,1975\n")
    assert warnings(store(CODED + "1,Birch,1980\n01,Alder,1975\n")) == ["lookalike"]
    assert codes(store("bridge_code,owner\n001,Town\n").reading.messages.errors) == ["which-bridge"]
    assert store(CODED + "001,Birch,1981\n").succeeded
    assert dict(Bridge.objects.values_list("code", "year_built")) == {"01": 1975, "1": 1981}


def test_members_and_cores_match_without_their_zeros(store):
    store(CORES + "007,2020-05-06,01,001,10\n007,2020-05-06,02,001,12\n")
    assert store(CORES + "7,2020-05-06,1,1,10\n7,2020-05-06,2,1,14\n").succeeded
    found = CoreTest.objects.values_list("inspection__bridge__code", "label", "carbonation_depth_mm")
    assert (sorted(found), Member.objects.count()) == ([("007", "01/001", 10), ("007", "02/001", 14)], 2)


@pytest.mark.parametrize("content", [case("nbi_sci.csv"), CODED + '"1,2E+14",A,1970\n1E+15,B,1970\n'])
def test_a_code_in_scientific_notation_is_refused(read, content):
    assert codes(read(content).messages.errors) == ["code", "code"]


def test_namesakes_with_different_years_are_not_merged(store):
    (error,) = store(case("namesakes.csv")).reading.messages.errors
    assert (error.place.row, "bridge_code" in error.text) == (3, True)
    assert store("施設名,架設年度\n境橋,1965\n").succeeded
    assert "bridge_code" in store("施設名,架設年度\n境橋,1998\n").reading.messages.errors[0].text
    assert store(CODED + "境橋,境橋,1966\n7,境橋,1998\n").succeeded
    assert dict(Bridge.objects.values_list("code", "year_built")) == {"境橋": 1966, "7": 1998}


def test_a_new_bridge_at_a_stored_position_is_queried(store):
    store("bridge,lat,lon\nAlder,25.0,121.5\n")
    assert warnings(store("bridge,lat,lon\nAlder Br.,24.9999,121.4999\n")) == ["same-position"]
    assert warnings(store("bridge,lat,lon\nBirch,25.001,121.5\n")) == []


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *(("Deck", "deck"), ("Girder 1", "girder"), ("North abutment", "abutment"), ("Pier cap P2", "cap beam")),
        *(("主桁G1", "girder"), ("第2径間 床版", "deck"), ("P3橋墩", "pier"), ("横桁", "diaphragm")),
        *(("Deck joint", "other"), ("Pier 2 footing", "other"), ("G1", "other"), ("Pierre", "other")),
    ],
)
def test_a_new_members_name_tells_its_kind(store, name, kind):
    said = warnings(store(f"bridge,member\nB,{name}\n"))
    assert (Member.objects.get().kind, said) == (kind, [] if kind == "other" else ["kind"])


def test_a_stated_or_stored_kind_is_kept(store):
    store("bridge,member,member_kind\nB,Deck,girder\nB,Pier,other\n")
    assert warnings(store("bridge,member\nB,Deck\nB,Pier\n")) == []
    assert dict(Member.objects.values_list("code", "kind")) == {"Deck": "girder", "Pier": "other"}


def depths(*readings, start=0):
    return CORES + "".join(f"B,2020-05-06,M,{at},{one}\n" for at, one in enumerate(readings, start))


@pytest.mark.parametrize(
    ("readings", "rows"),
    [
        ((9, 140, 30, 22, 15), [3]),
        ((9, 12, 30, 22, 15, 18, 11, 25, 140, 150), [10, 11]),
        ((0, 1, 1, 2, 12), []),
        ((9, 45, 30, 22, 15), []),
        ((5, 6, 5, 48, 52, 50), []),
    ],
)
def test_a_reading_far_from_the_others_is_queried(read, readings, rows):
    assert [one.place.row for one in read(depths(*readings)).messages.warnings if one.code == "outlier"] == rows


def test_a_further_core_is_compared_with_the_stored_ones(store):
    store(depths(9, 30, 22, 15))
    assert warnings(store(depths(140, start=4), existing="add")) == ["outlier"]
