"""Sheets as laboratories lay them out."""

import pytest

from bridges.exchange.reading.names import CUBE_TO_CYLINDER
from bridges.inventory.models import ChlorideReading, CoreTest
from plugins.shared.carbonation import cube_strength
from testbed.files import ROOT
from tests.support.spreadsheets import as_ods, as_xls, as_xlsx, codes, snapshots_of

KEYS, KEY = "bridge,inspection_date,member,core", "B,2020-05-06,M"
TABLE = "Core,Cover (mm)\n"
ALDER = "Bridge: Alder\nInspection date: 2020-05-06\n" + TABLE + "1,40\n2,42\n"


def case(name):
    return (ROOT / "tests" / "data" / "cases" / "files" / name).read_bytes()


def cores(reading):
    return [core for found in snapshots_of(reading).values() for one in found for core in one.inspection.cores]


def values(reading, field):
    return [getattr(core, field) for core in cores(reading)]


def covers(reading):
    return {
        (name, one.year): [core.cover_mm for core in one.inspection.cores]
        for name, found in snapshots_of(reading).items()
        for one in found
    }


def points(reading):
    return [
        (core.label, one.depth_mm or (one.depth_from_mm, one.depth_to_mm), one.content, one.unit)
        for core in cores(reading)
        for one in core.chloride_profile
    ]


def said(reading):
    return "\n".join(reading.messages.lines())


@pytest.mark.parametrize(
    ("name", "field", "expected", "warning"),
    [
        ("jp_max_rows.csv", "cover_mm", [45, 40], "summary"),
        ("eu_mean_rows.csv", "cover_mm", [45, 40], "summary"),
        ("cube_two_rows.csv", "strength_mpa", [38.25, 42.5], "cube"),
        ("cube_bracket.csv", "strength_mpa", [38.25, 42.5], "cube"),
        ("readings_min_max3.csv", "carbonation_depth_mm", [16, 25], "mean"),
        ("merged_min_max_mean.xlsx", "carbonation_depth_mm", [16, 25], "mean"),
        ("merged_1_2_3.xlsx", "carbonation_depth_mm", [16, 76 / 3], "mean"),
        ("readings_numbered.csv", "carbonation_depth_mm", [14, 23], "mean"),
        ("transposed.csv", "carbonation_depth_mm", [12, 15, 9], "layout"),
    ],
)
def test_the_readings_of_a_case(read, name, field, expected, warning):
    reading = read(case(name))
    assert values(reading, field) == pytest.approx(expected)
    assert len(reading.bridges) == 1
    assert warning in codes(reading.messages.warnings)


def test_the_cube_factor_is_stated_and_is_that_of_the_methods(read):
    assert "multiplied by 0.85" in said(read(case("cube_bracket.csv")))
    assert cube_strength(45 * CUBE_TO_CYLINDER) == pytest.approx(45)


@pytest.mark.parametrize(
    ("name", "core_count", "point_count"),
    [("stacked_bridges.csv", 6, 0), ("transposed.csv", 3, 0), ("merged_1_2_3.xlsx", 2, 0), ("chloride_wide.csv", 2, 8)],
)
def test_a_layout_is_stored_once(store, name, core_count, point_count):
    for _ in range(2):
        store(case(name), values={"chloride_unit": "pct_cement"})
        assert (CoreTest.objects.count(), ChlorideReading.objects.count()) == (core_count, point_count)


class TestReports:
    def test_each_keeps_its_own_cores(self, read):
        reading = read(case("stacked_bridges.csv"))
        assert covers(reading) == {("Alder Bridge", 2023): [40, 42, 45], ("Birch Bridge", 2023): [25, 28, 24]}
        assert [one.values["year_built"] for one in reading.bridges.values()] == [1975, 1960]

    @pytest.mark.parametrize(
        ("rest", "key"),
        [
            ("Bridge: Birch\nInspection date: 2021-05-06\n1,25\n", ("Birch", 2021)),
            ("\nReport 2\nBridge,Birch\nClient,City\nInspection date,2021-05-06\n" + TABLE + "1,25\n", ("Birch", 2021)),
            ("Bridge:,Birch,Inspection date:,2021-05-06\nCover (cm),Core\n2.5,1\n", ("Birch", 2021)),
            ("橋梁名：若葉橋\n調査日：2021-05-06\nコア番号,かぶり（mm）\n1,25\n", ("若葉橋", 2021)),
            ("Inspection date: 2021-05-06\n" + TABLE + "1,25\n", ("Alder", 2021)),
            (f"\n{KEYS},cover_mm\nBirch,2021-05-06,M,1,25\n", ("Birch", 2021)),
        ],
    )
    def test_a_second_report_in_another_form(self, read, rest, key):
        assert covers(read(ALDER + rest)) == {("Alder", 2020): [40, 42], key: [25]}

    @pytest.mark.parametrize("between", ["", "Page 2 of 2\n", "Note: wet\nBridge: Alder\n", "Member: Pier\n"])
    def test_a_second_page_is_of_the_same_report(self, read, between):
        assert covers(read(ALDER + between + TABLE + "3,25\n")) == {("Alder", 2020): [40, 42, 25]}

    def test_two_tables_may_each_give_some_readings_of_the_same_cores(self, read):
        reading = read(ALDER + "\nCore,Strength (MPa)\n1,30\n2,31\n")
        assert [(one.cover_mm, one.strength_mpa) for one in cores(reading)] == [(40, 30), (42, 31)]

    def test_a_header_of_two_rows_on_each_page(self, read):
        head = f"{KEYS},Cover (mm),\n,,,,1,2\n"
        assert values(read(f"{head}{KEY},1,10,20\n{head}{KEY},2,30,40\n"), "cover_mm") == [15, 35]

    @pytest.mark.parametrize(
        ("rest", "words"),
        [
            ("\nBirch viaduct\n" + TABLE + "3,25\n", "row 7: “Birch viaduct” stands above a further table"),
            ("Objekt: Birch\n" + TABLE + "3,25\n", "not clear whether that is of “Alder”"),
            ("Objekt: Birch\nInspection date: 2021-05-06\n3,25\n", "not clear whether that is of “Alder”"),
            ("\nObjekt: Birch\n3,25\n", "not clear whether that is of “Alder”"),
            ("若葉橋\n3,25\n", "not clear whether that is of “Alder”"),
            ("Bridge: Birch\n" + TABLE + "3,25\n", "no inspection date"),
            ("Bridge: Birch\nBridge: Cedar\n" + TABLE + "3,25\n", "both stand above one table"),
        ],
    )
    def test_cores_whose_bridge_or_date_is_in_doubt_are_refused(self, read, rest, words):
        assert words in str(read(ALDER + rest).messages.errors[0])

    @pytest.mark.parametrize("header", ["No,Cover (mm)\n", "Sample,Cover (mm)\n"])
    @pytest.mark.parametrize("again", [0, 1])
    def test_under_a_header_of_vague_words(self, read, header, again):
        report = "Bridge: {}\nInspection date: 2020-05-06\n{}1,{}\n".format
        text = report("A", header, 40) + report("B", header * again, 30)
        assert covers(read(text)) == {("A", 2020): [40], ("B", 2020): [30]}

    def test_a_remark_among_the_cores_changes_nothing(self, read):
        text = ALDER.replace("(mm)", "(mm),Strength (MPa)") + "North side\n3,25\n\nNote: wet\n4,26\n"
        assert covers(read(text)) == {("Alder", 2020): [40, 42, 25, 26]}

    def test_a_markdown_fence_is_no_bridge(self, read):
        assert list(read("```csv\nbridge,year_built\nAlder,1960\n```\n").bridges) == ["Alder"]

    def test_one_name_is_not_laid_over_two_bridges(self, read):
        reading = read(case("stacked_bridges.csv"), values={"bridge": "X"})
        assert "each state their own bridge" in reading.messages.errors[0].text

    def test_a_record_that_begins_with_a_known_word_is_a_record(self, read):
        reading = read("bridge,owner\nAlder,City\nBridge,County\nPont,State\n")
        assert list(reading.bridges) == ["Alder", "Bridge", "Pont"]
        text = f"{KEYS},cover_mm\n{KEY},1,40\nB,2020-05-06,Member,Core,41\n"
        assert values(read(text), "cover_mm") == [40, 41]


class TestCoresAcross:
    @pytest.mark.parametrize(
        "text",
        [
            "Report\nBridge: B\nInspection date,2020-05-06\n\nCore,1,2\nCover (mm),40,42\n",
            "Bridge,,B,\nInspection date,,2020-05-06,\nCore,,1,2\nCover,cm,4,4.2\n",
            "Bridge,B,〃,\nInspection date,2020-05-06,〃,\nCore,1,2,Mean\nCover (mm),40,42,41\n",
            "Bridge,B\nInspection date,2020-05-06\nCore,1,2\nCover 1 (mm),39,40\nCover 2 (mm),41,44\n",
            "Bridge,B\nInspection date,2020-05-06\nCore,1\nCover (mm),40\n\nCore,2\nCover (mm),42\n",
        ],
    )
    def test_forms(self, read, text):
        assert covers(read(text)) == {("B", 2020): [40, 42]}

    def test_fields_down_the_right_side_are_refused(self, read):
        (error,) = read("B,B,Bridge\n1,2,Core\n40,42,Cover (mm)\n").messages.errors
        assert "right side" in error.text

    def test_reports_one_below_the_other(self, read):
        report = "Bridge,{}\nInspection date,2020-05-06\nCore,1,2\nCover (mm),{},42\n\n".format
        assert covers(read(report("A", 40) + report("B", 30))) == {("A", 2020): [40, 42], ("B", 2020): [30, 42]}

    def test_messages_name_the_cells_as_typed(self, read):
        text = case("transposed.csv").decode().replace("42", "x").replace("C3", "C1").replace("Deck", "Pier")
        bad, repeated = read(text).messages.errors
        assert (bad.place.row, bad.place.column) == (6, "C (Cover (mm))")
        assert (repeated.place.row, repeated.place.column) == (5, "D (Core)")
        assert "also in column B" in repeated.text


class TestWordsInHeaders:
    def test_design_over_a_japanese_header(self, read):
        ((snapshot,),) = snapshots_of(read(case("jp_design_over_cover.csv"))).values()
        assert (snapshot.members[0].design_cover_mm, snapshot.members[0].design_strength_mpa) == (40, 24)
        assert {(one.cover_mm, one.strength_mpa) for one in snapshot.inspection.cores} == {(None, None)}

    @pytest.mark.parametrize(
        "head",
        [
            f"{KEYS},Cover (mm),\n,,,,Design,Measured",
            f'{KEYS},"Cover (design, mm)",Cover (mm)',
            f"{KEYS},Soll-Betondeckung [mm],Betondeckung Ist [mm]",
            f"{KEYS},保護層厚度（設計值）（mm）,保護層厚度（實測值）（mm）",
            f",,,,Cover (mm),\n{KEYS},Nominal,Actual",
        ],
    )
    def test_design_beside_measured(self, read, head):
        (snapshot,) = snapshots_of(read(f"{head}\n{KEY},1,40,35\n"))["B"]
        assert (snapshot.members[0].design_cover_mm, snapshot.inspection.cores[0].cover_mm) == (40, 35)

    @pytest.mark.parametrize(
        ("head", "mapping"),
        [
            ("Cube strength (MPa)", {}),
            ("Würfeldruckfestigkeit [N/mm²]", {}),
            ("立方体抗压强度（MPa）", {}),
            ("Strength (MPa)\n,,,,cube", {}),
            ("Cube result", {"Cube result": "strength_mpa"}),
            ("Kuutiolujuus", {"Kuutiolujuus": "cube_strength_mpa"}),
        ],
    )
    def test_cube(self, read, head, mapping):
        assert values(read(f"{KEYS},{head}\n{KEY},1,40\n", columns=mapping), "strength_mpa") == [34]

    def test_a_cylinder_strength_wins_over_a_cube_strength(self, read):
        assert values(read(f"{KEYS},Cube strength (MPa),Strength (MPa)\n{KEY},1,40,33\n"), "strength_mpa") == [33]

    @pytest.mark.parametrize(
        ("head", "word"),
        [
            (f",,,,Suunniteltu\n{KEYS},Cover (mm)", "Suunniteltu"),
            (f"{KEYS},Cover (mm)\n,,,,suurin", "suurin"),
            (f"{KEYS},Cover (suurin)\n,,,,mm", "suurin"),
            (f'{KEYS},"Cover (suurin, mm)"', "suurin"),
            (f",,,,Design\n{KEYS},Carbonation (mm)", "Design"),
            (f",,,,Design office figures\n{KEYS},Cover (mm)", "Design office figures"),
            ("bridge,Inspection date (planned),member,core,cover_mm", "planned"),
            (f"{KEYS},Cover (mm),\n,,,,Pienin,Suurin", "Pienin"),
        ],
    )
    def test_a_word_that_is_not_understood_is_reported(self, read, head, word):
        lines = read(f"{head}\n{KEY},1,40\n").messages.lines()
        assert any(f"“{word}”" in line and "not understood" in line for line in lines), lines

    def test_a_greatest_reading_alone_is_used_only_when_mapped(self, read):
        text = f"{KEYS},cover_mm,Max carbonation (mm)\n{KEY},1,40,22\n"
        assert values(read(text), "carbonation_depth_mm") == [None]
        assert "holds the greatest carbonation depth" in said(read(text))
        mapped = read(text, columns={"Max carbonation (mm)": "carbonation_depth"})
        assert values(mapped, "carbonation_depth_mm") == [22]


class TestSeveralReadings:
    @pytest.mark.parametrize(
        ("head", "cells"),
        [
            ("Cover (mm),Cover (mm),Cover (mm)\n,,,,1,2,3", "10,n/a,20"),
            ("Cover,,\n,,,,(cm),,\n,,,,Min,Mean,Max", "1,1.5,3"),
            ("Cover,,\n,,,,Min,Mean,Max\n,,,,mm,mm,mm", "10,15,30"),
            ("かぶり(mm),,\n,,,,最小,最大,平均値", "10,30,15"),
            ("Cover (mm),,\n,,,,Reading 1,Reading 2,Average", "10,20,"),
            ("cover_1_mm,cover_2_cm", "10,2"),
            ("Cover #1 (mm),Cover #2 (mm)", '"10,5","19,5"'),
        ],
    )
    def test_forms(self, read, head, cells):
        assert values(read(f"{KEYS},{head}\n{KEY},1,{cells}\n"), "cover_mm") == [15]

    def test_a_mapped_name_keeps_the_words_below_it(self, read):
        text = f"{KEYS},Tiefe,,\n,,,,Min,Max,Mean\n{KEY},1,1,3,2\n"
        assert values(read(text, columns={"Tiefe": "carbonation_depth_cm"}), "carbonation_depth_mm") == [20]

    def test_a_bad_reading_is_named_in_its_own_column(self, read):
        (error,) = read(case("readings_numbered.csv").replace(b",22,", b",<1,")).messages.errors
        assert (error.place.row, error.place.column[0], error.code) == (3, "H", "bound")

    def test_a_lower_header_that_has_gone_astray_is_no_summary(self, read):
        text = case("readings_min_max3.csv").replace(b"\n", b"\nA remark\n", 1)
        assert "“Min” is not a number" in read(text).messages.errors[0].text

    def test_ages_are_not_readings(self, read):
        reading = read(f"{KEYS},cover_mm,Strength 7 (MPa),Strength 28 (MPa)\n{KEY},1,40,20,30\n")
        assert (values(reading, "strength_mpa"), codes(reading.messages.warnings)[0]) == ([None], "unused")


class TestChloride:
    def test_a_column_for_each_depth_asks_for_the_unit(self, read):
        (error,) = read(case("chloride_wide.csv")).messages.errors
        assert "--value chloride_unit=" in error.text
        found = points(read(case("chloride_wide.csv"), values={"chloride_unit": "pct_cement"}))
        assert [content for *_, content, _ in found] == [0.41, 0.30, 0.18, 0.07, 0.38, 0.25, 0.12, 0.05]
        assert found[-1] == ("C2", (30, 40), 0.05, "pct_cement")

    def test_ranges_and_ppm(self, read):
        assert [one[1] for one in points(read(case("chloride_range.csv")))] == [(0, 10), (10, 20), (20, 30)]
        assert [one[2:] for one in points(read(case("chloride_ppm.csv")))] == [
            (content, "pct_concrete") for content in (0.185, 0.092, 0.031)
        ]

    @pytest.mark.parametrize(
        "text",
        [
            f"{KEYS},Chloride (% of concrete),\n,,,,0-10 mm,10-20 mm\n{KEY},1,0.2,0.1",
            f",,,,Chloride (ppm),\n{KEYS},0–1 cm,1–2 cm\n{KEY},1,2000,1000",
            f"{KEYS},Chloride (ppm) at depth (mm),\n,,,,0-10,10-20\n{KEY},1,2000,1000",
            f"{KEYS},Cl 0 to 10 mm (mg/kg),Cl 10 to 20 mm (mg/kg),Cl 20 to 30 mm (mg/kg)\n{KEY},1,2000,1000,",
            f"{KEYS},Depth,Chloride,Unit\n{KEY},1,0～10mm,2000,ppm\n{KEY},1,1 - 2 cm,1000,ppm",
            f"{KEYS},深さ(mm),塩化物イオン濃度(ppm)\n{KEY},1,0〜10,2000\n{KEY},〃,10〜20,1000",
            "Bridge,B\nInspection date,2020-05-06\nCore,1\nCl 0-10 mm (ppm),2000\nCl 10-20 mm (ppm),1000",
        ],
    )
    def test_forms(self, read, text):
        assert points(read(text)) == [("1", (0, 10), 0.2, "pct_concrete"), ("1", (10, 20), 0.1, "pct_concrete")]

    def test_a_fault_is_named_once_and_in_its_own_column(self, read):
        text = case("chloride_wide.csv").replace(b"0.18", b"x").replace(b",42,", b",y,")
        errors = read(text, values={"chloride_unit": "kg_m3"}).messages.errors
        assert [(one.place.row, one.place.column) for one in errors] == [(2, "I (20-30 mm)"), (3, "F (cover_mm)")]

    def test_the_depths_of_another_substance_are_not_used(self, read):
        text = f",,,,,Sulfate,\n{KEYS},cover_mm,0-10 mm,10-20 mm\n{KEY},1,40,0.2,0.1"
        assert points(read(text, values={"chloride_unit": "kg_m3"})) == []

    def test_ppm_among_other_units_is_refused(self, read):
        text = f"{KEYS},Depth (mm),Chloride,Unit\n{KEY},1,5,150,ppm\n{KEY},2,5,0.1,pct_concrete"
        assert codes(read(text).messages.errors) == ["unit"]


class TestDittos:
    def test_a_bridge(self, read):
        assert covers(read(case("ditto_bridge.csv"))) == {("若葉橋", 2020): [45, 40], ("青葉橋", 2020): [60, 65]}

    @pytest.mark.parametrize("mark", ["同上", '""""', "Ditto", "do.", "″", "〃 "])
    def test_any_column_and_past_a_summary(self, read, mark):
        text = f"{KEYS},cover_mm\n{KEY},1,40\nMean,,,,99\n{mark},{mark},{mark},2,{mark}\n"
        assert covers(read(text)) == {("B", 2020): [40, 40]}

    def test_with_nothing_above(self, read):
        assert read(f"{KEYS},cover_mm\n{KEY},1,〃\n").messages.errors[0].code == "ditto"


class TestRowsOfStatistics:
    ROWS = f"{KEYS},cover_mm,carbonation_depth_mm\n{KEY},1,45,12\n{KEY},2,40,15\n{KEY},3,31,20\n"

    @pytest.mark.parametrize(
        ("foot", "queried"),
        [
            ([",Keskiarvo,38.7,15.7"], [5]),
            ([",Keskiarvo,39,16", ",Hajonta,7.1,4", ",Suurin,45,20", ",Pienin,31,12"], [5, 7, 8]),
            ([",4,38.67,15.67", ",5,45,20", ",6,31,12"], [5, 6, 7]),
            ([",4,45,13"], []),
            ([",Extra,33,14"], []),
        ],
    )
    def test_one_is_queried_whatever_its_label(self, read, foot, queried):
        warnings = read(self.ROWS + "".join(f"{KEY}{row}\n" for row in foot)).messages.warnings
        assert sorted(one.place.row for one in warnings if one.code == "summary") == queried

    def test_names_that_are_summaries_in_some_language_are_kept(self, read):
        assert list(read("bridge,year_built\nMedia,1960\nGem,1970\n").bridges) == ["Media", "Gem"]
        assert values(read(f"{KEYS},cover_mm\n{KEY},NW,40\n{KEY},MW,30\n"), "label") == ["NW", "MW"]


class TestNumberFormats:
    def test_percentages_in_cells_without_references(self, read):
        assert [one[2] for one in points(read(case("no_r_attributes.xlsx")))] == [0.41, 0.3, 0.18]

    def test_a_unit_that_disagrees_with_the_header(self, read):
        (error,) = read(case("unit_in_format.xlsx")).messages.errors
        assert (error.place.row, error.text) == (2, "The cell shows “1.2 cm”, but the header says mm. Correct one.")

    def test_full_width_brackets(self, read):
        assert read(case("fullwidth_brackets.csv")).bridges["若葉橋"].values["year_built"] == 1970

    @pytest.mark.parametrize(("form", "code"), [("000000", "000123"), ("00\\-000", "00-123"), ('"B-"0000', "B-0123")])
    def test_a_code_and_a_unit_are_as_the_cell_shows_them(self, read, form, code):
        import xlwt

        rows = [["bridge_code", "inspection_date", "core", "Cover"], [123, "2020-05-06", 1, 4.5]]

        def dress_xlsx(workbook):
            workbook["S"]["A2"].number_format, workbook["S"]["D2"].number_format = form, "0.0\\ \\c\\m"

        def dress_xls(workbook):
            workbook.get_sheet(0).write(1, 0, 123, xlwt.easyxf(num_format_str=form))
            workbook.get_sheet(0).write(1, 3, 4.5, xlwt.easyxf(num_format_str='General" cm"'))

        shown = [rows[0], [(123, code), "2020-05-06", 1, (4.5, "4,5 cm")]]
        for content in (as_xlsx({"S": rows}, dress_xlsx), as_xls({"S": rows}, dress_xls), as_ods({"S": shown})):
            assert covers(read(content)) == {(code, 2020): [45]}
