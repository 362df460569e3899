"""Headers, rows and whole files."""

import io
import zipfile

import pytest

from bridges.exchange.reading import limits
from bridges.exchange.reading.fields import FIELDS, recognise, spell
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.units import UNITS
from testbed.files import ROOT
from tests.support.spreadsheets import as_ods, as_xls, as_xlsx, codes, snapshots_of

HEAD = "bridge,inspection_date,member,core,cover_mm\n"
ROWS = [["bridge", "year_built"], ["B", 1960]]


def cores(reading, bridge="B"):
    return snapshots_of(reading)[bridge][0].inspection.cores


def test_every_field_is_known_by_its_own_name_and_in_each_unit():
    for name, field in FIELDS.items():
        assert recognise(name)[0] is field
        for unit in UNITS.get(field.measure, ()) if field.measure != "angle" else ():
            assert recognise(spell(field, unit)) == (field, unit)


def test_unused_columns_are_reported_unless_they_are_empty_or_mapped_to_nothing(read):
    text = "bridge,year_built,Tensile strength (MPa),Colour,Blank,\nB,1960,40,grey,,7\n"
    (warning,) = read(text, columns={"colour": ""}).messages.warnings
    assert warning.text == "Columns not used: “Tensile strength (MPa)”, F (no header)."


def test_a_mapping_gives_columns_units_and_values(read):
    mapping = {
        "columns": {"Probe": "core", "Tiefe": "carbonation_depth_cm", "Deckung [cm]": "cover"},
        "values": {"bridge": "{sheet}", "inspection_date": "2020-05-06"},
    }
    (core,) = cores(read(as_xlsx({"B": [["Probe", "Tiefe", "Deckung [cm]"], ["K1", 1.2, 3]]}), **mapping))
    assert (core.label, core.carbonation_depth_mm, core.cover_mm) == ("K1", 12, 30)


@pytest.mark.parametrize(
    "data", [{"columns": {"A": "colour"}}, {"values": {"x": "1"}}, {"encoding": "hex"}, {"decimal": ";"}, {"x": 1}, []]
)
def test_a_wrong_mapping_gets_a_sentence(data):
    with pytest.raises(ValueError, match=r"^The mapping is wrong"):
        Mapping.parse(data)


def test_facts_above_the_table_are_used_and_reported(read):
    reading = read("Bridge:,B\nInspection date: 2020-05-06\n\nCore,Cover (mm),Carbonation (mm)\n1,30,4\n")
    assert snapshots_of(reading)["B"][0].year == 2020
    assert codes(reading.messages.warnings) == ["title", "title"]


def test_a_group_header_tells_design_from_measured(read):
    text = ",,,Design,,Measured\nBridge,Date,Member,Cover (mm),Strength (MPa),Cover (mm)\nB,2020-05-06,M,40,30,35\n"
    (snapshot,) = snapshots_of(read(text))["B"]
    member, core = snapshot.members[0], snapshot.inspection.cores[0]
    assert (member.design_cover_mm, member.design_strength_mpa, core.cover_mm, core.strength_mpa) == (40, 30, 35, None)


def test_a_first_row_of_words_is_not_taken_for_units(read):
    assert list(read("bridge,owner,Class\nM,City,C\nN,City,C\n").bridges) == ["M", "N"]


@pytest.mark.parametrize(
    ("text", "code", "row"),
    [
        ("bridge,cover_mm,Cover (cm),inspection_date\nB,30,3,2020-05-06\n", "header", 1),
        (HEAD + ",,,,cm\nB,2020-05-06,M,1,30\n", "unit", 1),
        (HEAD + "B,2020-05-06,M,1,30\nB,2020-05-06,M,2,30,5\n", "row", 3),
        (HEAD + 'B,2020-05-06,"M,1,30\nB,2020-05-06,M,2,31\n', "file", 2),
        (HEAD + "B,2020-05-06,M,1,30\nB,2020-05-06,M,1,30\n", "repeated", 3),
        (HEAD + "B,2020-05-06,M,1,30\n,,,,30\n", "no-label", 3),
        (HEAD + "B,2020-05-06,M,1,30\nOther,,M,1,30\n", "no-date", 3),
        ("bridge,core,cover_mm\nB,1,30\nB,2,30\n", "no-date", 2),
        ("bridge,year_built\nB,1960\nB,1961\n", "conflict", 3),
        ("bridge,year_built,inspection_date\nB,1960,1959-05-06\n", "value", 2),
        ("bridge,latitude\nB,45\n", "value", 2),
        ("core,cover_mm\n1,30\n", "no-bridge", 1),
    ],
)
def test_a_fault_in_the_layout_is_one_located_error(read, text, code, row):
    assert [(one.code, one.place.row) for one in read(text).messages.errors] == [(code, row)]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ("B,2020-05-06,M,1,30\nB,2020-05-06,M,2,30\nB,2020-05-06,M,3", "row"),
        ("B,2020-05-06,M,1,30\nB,2020-05-06,M,Average value,30\n", "summary"),
        ("B,2020-05-06,M,1,30\nB,2020-05-06,Average,2,30\n", "summary"),
        ("B,2020-05-06,M,1,30\n,,M,2,\n,,M,3,\n", "block"),
        ("B,2020-05-06,M,1,30\nB,2020-05-06,,2,30\n", "no-member"),
        ("B,2020-05-06,Deck,1,30\nB,2020-05-06,deck.,2,30\n", "lookalike"),
        ("Huey-tong bridge,2020-05-06,M,1,30\nHuey-tonq bridge,2020-05-06,M,2,30\n", "lookalike"),
        ('B,2020-05-06,"M,1,30\nB,2020-05-06,M",2,31\n', "quotes"),
    ],
)
def test_what_could_change_a_result_unseen_is_reported(read, body, code):
    assert code in codes(read(HEAD + body).messages.warnings)


def test_two_tables_on_one_sheet_are_both_read(read):
    reading = read("bridge,year_built,owner\nB,1960,City\n\n" + HEAD + "B,2020-05-06,M,1,30\n")
    assert (reading.bridges["B"].values["owner"], cores(reading)[0].cover_mm) == ("City", 30)


def test_names_that_only_sound_like_summaries_are_kept(read):
    reading = read(HEAD + "Total Oil bridge,2020-05-06,SD,1,30\n,,NA,2,31\n,,Mean water pier,'Max,32\n")
    found = [(core.member, core.label) for core in cores(reading, "Total Oil bridge")]
    assert found == [("SD", "1"), ("NA", "2"), ("Mean water pier", "Max")]


def test_an_average_named_in_an_unused_column_is_no_core(read):
    text = "bridge,inspection_date,Point,cover_mm\nB,2020-05-06,a,30\nB,2020-05-06,b,32\nB,2020-05-06,Average,31\n"
    assert [core.cover_mm for core in cores(read(text))] == [30, 32]


def test_a_hidden_sheet_is_left_out_with_a_word(read):
    def hide(workbook):
        workbook["Old"].sheet_state = "hidden"

    reading = read(as_xlsx({"New": ROWS, "Old": [ROWS[0], ["Gone", 1950]]}, hide))
    assert (list(reading.bridges), reading.messages.warnings[0].place.sheet) == (["B"], "Old")


class TestProfiles:
    def test_points_in_blocks_with_units_in_the_header(self, read):
        text = (
            "Bridge,Date,Core,Cover (in),Depth (in),Chloride (lb/yd³)\n"
            "B,2020-05-06,1,2,1,4\n,,,,0.5,9\n,,2,3,0.5,8\n,,,,1,n/a\n"
        )
        first, second = cores(read(text))
        points = [(point.depth_mm, point.content, point.unit) for point in first.chloride_profile]
        assert points == [(12.7, 9, "lb_yd3"), (25.4, 4, "lb_yd3")]
        assert (first.cover_mm, len(second.chloride_profile)) == (50.8, 1)

    def test_a_second_sheet_joins_its_cores_in_either_order(self, read):
        profile = (
            "bridge,inspection_date,core,From (mm),To (mm),Chloride,Unit\nB,2020-05-06,1,0,5,0.4,% by mass of cement\n"
        )
        for files in ((HEAD + "B,2020-05-06,M,1,30\n", profile), (profile, HEAD + "B,2020-05-06,M,1,30\n")):
            (core,) = cores(read(*files))
            assert (core.member, core.cover_mm, core.chloride_profile[0].unit) == ("M", 30, "pct_cement")

    @pytest.mark.parametrize(
        ("columns", "cells", "words"),
        [
            ("profile_depth_mm,Chloride (%)", "5,0.4", "no known unit"),
            ("profile_depth_mm,chloride_content_kg_m3,chloride_unit", "5,0.4,pct_cement", "the header says kg_m3"),
            ("profile_depth_from_mm,profile_depth_to_mm,chloride_content_kg_m3", "5,2,1", "must rise"),
            ("chloride_content_kg_m3", "1", "Give the depth"),
        ],
    )
    def test_an_incomplete_point_is_refused(self, read, columns, cells, words):
        (error,) = read(f"bridge,inspection_date,core,{columns}\nB,2020-05-06,1,{cells}\n").messages.errors
        assert words in error.text


def zipped(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, "text")
    return file.getvalue()


def far_cell(address):
    def write(workbook):
        workbook["S"][address] = 1

    return as_xlsx({"S": ROWS}, write)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"", "empty"),
        (lambda: HEAD, "no rows"),
        (lambda: b"%PDF-1.7\n1 0 obj", "a PDF"),
        (lambda: bytes(range(256)) * 9, "not a table"),
        (lambda: "<!DOCTYPE html><table>", "web page"),
        (lambda: zipped("word/document.xml"), "not an xlsx"),
        (lambda: as_xlsx({"S": ROWS})[:-300], "cut short"),
        (lambda: as_xls({"S": ROWS})[:900], "cut short"),
        (lambda: as_ods({"S": ROWS})[:-300], "cut short"),
        (lambda: far_cell("XFD1048576"), "limits are"),
        (lambda: far_cell("ZZ400000"), "limits are"),
        (lambda: as_ods({"S": [[{"valuetype": "float", "value": 1, "numbercolumnsrepeated": 10**9}]]}), "limits are"),
        (lambda: HEAD + "\n" * 600_000, "limit of 500,000 rows"),
        (lambda: HEAD + "," * 2000, "limit of 1,000 columns"),
        (lambda: "x" * 2_000_000, "far too long"),
    ],
)
def test_what_is_no_table_or_too_large_is_refused_by_name(read, make, words):
    (error,) = read(make()).messages.errors
    assert words in error.text


@pytest.mark.parametrize(
    ("limit", "words"), [("MAX_FILE_MB", "larger than"), ("MAX_UNPACKED_MB", "unpacks to"), ("MAX_ROWS", "rows")]
)
def test_each_limit_holds_for_a_workbook(read, monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 0)
    assert words in read(as_xlsx({"S": ROWS})).messages.errors[0].text


def test_the_manual_names_every_column_unit_and_limit():
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    assert [name for name in FIELDS if f"`{name}`" not in manual] == []
    suffixes = {unit.suffix for units in UNITS.values() for unit in units} - {"pct", "deg"}
    assert [suffix for suffix in suffixes if f"`_{suffix}`" not in manual] == []
    assert [name for name, most in vars(limits).items() if name.isupper() and f"| {most:,} " not in manual] == []


def test_an_unreadable_cell_is_not_also_reported_as_left_empty(read):
    messages = read(HEAD + "B,2020-05-06,M,1,30\n,,M,2,<1\n,,M,3,n/a\n").messages
    assert messages.errors
    assert "block" not in codes(messages.warnings)
