"""Angles, fractions, ratings and code pages."""

from pathlib import Path

import pytest

from tests.support.spreadsheets import as_text, codes

CASES = Path(__file__).parents[2] / "data" / "cases" / "files"


def bridges(reading, *names):
    assert not reading.messages.errors, reading.messages.lines()
    return [tuple(bridge.values.get(name) for name in names) for bridge in reading.bridges.values()]


def covers(reading):
    (inspection,) = next(iter(reading.bridges.values())).inspections.values()
    return [core.values["cover_mm"] for core in inspection.cores]


def position(latitude, longitude):
    return as_text([["bridge", "latitude", "longitude"], ["B", latitude, longitude]])


def cover(header, cell):
    return as_text([["bridge", "inspection_date", header], ["B", "2020-05-06", cell]])


def test_degrees_minutes_and_seconds(read):
    found = bridges(read((CASES / "dms.csv").read_bytes()), "latitude", "longitude")
    assert found == [(25.053472, 121.5125), (35.689444, 139.691667), (25.0535, 121.5125)]


@pytest.mark.parametrize(
    "cell",
    ["33°30′36″S", "S 33º 30' 36''", "-33 30 36", "33:30:36 s", "33°30,6'S", "南緯３３度３０分３６秒", "33.51° S"],
)
def test_a_southern_latitude(read, cell):
    assert bridges(read(position(cell, "0°30'W")), "latitude", "longitude") == [(-33.51, -0.5)]


@pytest.mark.parametrize("cell", ["33°61'", "33.5°30'", "-33°30'S", "33°30'E", "95°0'0\"N", "33°30'36\"12"])
def test_what_is_no_latitude_is_refused(read, cell):
    assert read(position(cell, "10")).messages.error_count == 1


def test_inch_fractions(read):
    assert covers(read((CASES / "inch_fraction.csv").read_bytes())) == [38.1, 57.15, 57.15]
    assert covers(read(cover("Cover", '1½"'))) == covers(read(cover("cover_mm", "1 1/2 in"))) == [38.1]


@pytest.mark.parametrize(("header", "cell"), [("cover_mm", "30/32"), ("cover_in", "11/2"), ("cover_in", "1/2/3")])
def test_other_slashes_are_no_fractions(read, header, cell):
    assert codes(read(cover(header, cell)).messages.errors) == ["number"]


def test_n_is_no_rating(read):
    found = bridges(read((CASES / "rating_n.csv").read_bytes()), "deck_condition", "culvert_condition")
    assert found == [(6, None), (None, 7)]


def test_an_infobridge_export_gets_the_inventorys_codes(read):
    content = (CASES / "infobridge_like.csv").read_bytes()
    reading = read(content)
    assert list(reading.bridges) == ["01-000777"]
    assert bridges(reading, "longitude", "deck_condition", "culvert_condition") == [(-86.5042, 6, None)]
    assert list(read(content, columns={"8 - Structure Number": "bridge_code"}).bridges) == ["000777"]


def test_each_year_of_an_infobridge_history_is_an_inspection(read):
    rows = [[year, "Ohio", "7", rating] for year, rating in ((2001, 7), (2003, 5), (2002, 6))]
    reading = read(as_text([["Year", "1 - State Name", "8 - Structure Number", "58 - Deck Condition Rating"], *rows]))
    rated = {date.year: one.values["deck_condition"] for date, one in reading.bridges["39-7"].inspections.items()}
    assert (rated, codes(reading.messages.warnings)) == ({2001: 7, 2002: 6, 2003: 5}, ["layout"])


def test_the_fixed_width_inventory_is_refused_by_name(read):
    (error,) = read((CASES / "nbi_fixed.txt").read_bytes()).messages.errors
    assert "delimited form" in error.text


def test_the_code_pages_of_the_cases(read):
    assert list(read((CASES / "enc_cp932.csv").read_bytes()).bridges) == ["髙瀬橋", "ﾜｶﾊﾞﾊｼ"]
    reading = read((CASES / "enc_cp1250.csv").read_bytes())
    assert list(reading.bridges) == ["Most přes Bečvu", "Lávka u mlýna"]
    assert "(cp1252) would give “Most pøes Beèvu”" in reading.messages.warnings[0].text


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["山﨑橋", "第①号橋"]),
        ("cp932", ["ｻｸﾗﾊﾞｼ"]),
        ("cp950", ["關渡大橋", "碧潭吊橋"]),
        ("gb18030", ["南京长江大桥"]),
        ("cp949", ["한강대교"]),
        ("cp1250", ["Most Łazienkowski", "Kładka Świętokrzyska"]),
        ("cp1250", ["Karlův most", "Štefánikův most", "Čechův most"]),
        ("cp1252", ["Pont de l'Isère", "Château"]),
        ("cp1252", ["Storebæltsbroen", "Brücke Süd", "Puente de España"]),
        ("cp1251", ["Крымский мост"]),
    ],
)
def test_names_in_a_code_page(read, encoding, names):
    rows = [["bridge", "year_built"], *([name, 1970] for name in names)]
    assert list(read(as_text(rows).encode(encoding)).bridges) == names
