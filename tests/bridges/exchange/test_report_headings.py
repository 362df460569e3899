"""What stands above, between and over the columns of a laboratory's table."""

import csv
import io

import pytest

from bridges.inventory.models import Bridge
from tests.support.spreadsheets import as_xlsx, codes, snapshots_of

TITLE = "Bridge: Alder\nInspection date: 2024-05-01\n"
TABLE = "Core,Cover (mm),Carbonation depth (mm)\n1,40,5\n2,41,6\n"
ALDER = {("Alder", "2024-05-01"): [40, 41]}


def covers(reading):
    assert not reading.messages.errors, reading.messages.lines()
    return {
        (bridge.name, str(date)): [core.values["cover_mm"] for core in inspection.cores]
        for bridge in reading.bridges.values()
        for date, inspection in bridge.inspections.items()
    }


def cores(reading):
    return [core for found in snapshots_of(reading).values() for one in found for core in one.inspection.cores]


def workbook(text):
    return as_xlsx({"S": list(csv.reader(io.StringIO(text)))})


@pytest.mark.parametrize("label", ["Date", "Test date", "Datum", "日付", "採取日", "試驗日期", "日期"])
@pytest.mark.parametrize(
    "form", ["Bridge: {}\n{}: {}\n", "Bridge,{}\n{},{}\n", "Bridge,{},{},{}\n", "橋名：{}　{}：{}\n"]
)
def test_a_plain_date_above_a_table_dates_it(read, label, form):
    text = form.format("Alder", label, "2024-05-01") + TABLE + form.format("Birch", label, "R5.3.4") + TABLE
    assert covers(read(text)) == ALDER | {("Birch", "2023-03-04"): [40, 41]}


@pytest.mark.parametrize(
    "text",
    [
        "Date: 2024-07-07\n" + TITLE + TABLE,
        TITLE + TABLE + "Date: 2024-07-07\n",
        "Bridge: Alder\n試驗日期：2024-05-09\n取樣日期：2024-05-01\n" + TABLE,
        TITLE + "Date: 2024-07-07\nCore,Cover (mm)\n1,40\nDate: 2024-07-07\nCore,Cover (mm)\n2,41\n",
        "Date: 2024-07-07\nBridge,Date,Core,Cover (mm)\nAlder,2024-05-01,1,40\nDate: 2024-07-08\n,,2,41\n",
        "Bridge: Alder; Inspector: Kim\nDate: 2024-05-01\n" + TABLE,
        "Bridge,Alder\n日付,2024-05-01\nコアNo.,1,2\nかぶり(mm),40,41\n",
    ],
)
def test_the_surest_date_counts(read, text):
    assert covers(read(text)) == ALDER


def test_a_further_plain_date_is_a_visit_only_where_the_first_was_plain_too(read):
    again = TABLE + "Date: 2025-05-01\n3,20,30\n"
    assert covers(read("Bridge: Alder\nDate: 2024-05-01\n" + again)) == ALDER | {("Alder", "2025-05-01"): [20]}
    assert codes(read(TITLE + again).messages.errors) == ["title"]


@pytest.mark.parametrize(
    "line",
    [
        "Birch",
        "\nBirch Road",
        "Birke,,",
        "Objekt: Birch",
        "B-1042",
        "2025-06-01",
        "白樺",
        "** Birch **",
        "birch",
        "Pier Road",
    ],
)
@pytest.mark.parametrize(
    "table",
    [
        TITLE + TABLE + "{}\n3,20,30\n",
        TITLE + "Member,Core,Cover (mm)\nDeck,1,40\n{}\nDeck,2,20\n",
        TITLE + "Lab ref,Cover (mm),Carbonation depth (mm)\nx,40,5\n{}\ny,20,30\n",
        TITLE + "Cover (mm),Carbonation depth (mm),Strength (MPa)\n40,5,30\n{}\n20,30,30\n",
        TITLE + "Core,Cover (mm)\n1,40\n{}\n2,20\n",
        "Core,Bridge,Date,Cover (mm)\n1,Alder,2024-05-01,40\n{}\n2,,,20\n",
    ],
)
def test_a_bare_name_between_cores_is_refused(read, table, line):
    assert any(line.strip("\n,") in one.text for one in read(table.format(line)).messages.errors)


@pytest.mark.parametrize("line", ["Birch", "Objekt,Birch"])
@pytest.mark.parametrize("date", ["", "Inspection date: 2024-05-01\n", "Inspection date: 2024-06-01\n"])
@pytest.mark.parametrize("again", ["", "Member,Core,Cover (mm)\n"])
def test_an_unknown_heading_is_refused_whatever_follows_it(read, line, date, again):
    reading = read(f"{TITLE}Member,Core,Cover (mm)\nDeck,1,40\n{line}\n{date}{again}Deck,2,20\n")
    assert any("Birch" in one.text for one in reading.messages.errors)


@pytest.mark.parametrize(
    "line",
    [
        "Note: wet",
        "Core 2 was cracked",
        "second day",
        "Pier 2",
        "Span 3",
        "P1",
        "床版",
        "7",
        "-----",
        "Alder",
        "Substructure",
        "下部工",
        "Deck soffit",
        "Rebar hit at 40 mm",
        "Core 2",
    ],
)
def test_a_note_or_a_members_heading_between_cores_is_left_out(read, line):
    assert covers(read(f"{TITLE}{TABLE}{line}\n3,20,30\n")) == {("Alder", "2024-05-01"): [40, 41, 20]}


def test_a_long_number_between_cores_may_be_a_bridges_code(read):
    assert codes(read(f"{TITLE}{TABLE}01234\n3,20,30\n").messages.errors) == ["title"]


def test_a_remark_that_runs_on_and_a_profiles_heading_name_no_bridge(read):
    assert covers(read(TITLE + "Core,Cover (mm),Remarks\n1,40,Wet\n,,Honeycombing\n2,41,\n")) == ALDER
    found = cores(read(TITLE + "Core,Depth (mm),Chloride (% cement)\nTop\n,5,1.2\nLow\n,5,1.0\n"))
    assert [core.label for core in found] == ["Top", "Low"]


@pytest.mark.parametrize("label", ["Design", "Sollwert", "設計値", "平　均", "Mean (n=2)"])
def test_a_row_of_design_values_or_means_is_no_core(read, label):
    reading = read(f"{TITLE}{TABLE}{label},50,\n")
    assert covers(reading) == ALDER
    assert label in "".join(reading.messages.lines()).replace("平 均", "平　均")


@pytest.mark.parametrize("labels", ["A,B,C", "d1,d2,d3", "I,II,III"])
def test_lettered_readings_of_a_core_give_their_mean(read, labels):
    rows = f"Carbonation depth (mm),,\n,{labels}\n1,4,5,9\n"
    assert [core.carbonation_depth_mm for core in cores(read(f"{TITLE}Core,{rows}"))] == [6]
    assert read(f"{TITLE}Member,{rows}").messages.errors


@pytest.mark.parametrize("labels", ["C1,C2,C3", "A,C,D", "top,middle,bottom"])
def test_other_labels_under_a_measurement_are_refused(read, labels):
    assert read(f"{TITLE}Core,Carbonation depth (mm),,\n,{labels}\n1,4,5,9\n").messages.errors


@pytest.mark.parametrize("save", [str, workbook])
@pytest.mark.parametrize(
    "head",
    [
        ",Chloride (% cement),\nDepth (mm),C1,C2\n",
        "深さ(mm),塩化物イオン濃度(kg/m3),\n,No.1,No.2\n",
        "Tiefe [mm],Chloridgehalt [M.-% bez. auf Zement],\n,BK 1,BK 2\n",
    ],
)
def test_depths_down_and_cores_across(read, head, save):
    report = head + "0-10,1.2,1.0\n10-20,0.8,-\n"
    found = cores(read(save(TITLE + report + TITLE.replace("Alder", "Birch") + report)))
    points = [[(one.depth_to_mm, one.content) for one in core.chloride_profile] for core in found]
    assert points == [[(10, 1.2), (20, 0.8)], [(10, 1.0)]] * 2


def test_a_bad_content_among_cores_across_is_named_as_typed(read):
    (error,) = read(TITLE + ",Chloride (% cement),\nDepth (mm),C1,C2\n5,1.2,x\n").messages.errors
    assert (error.place.row, error.place.column) == (5, "C (C2)")


@pytest.mark.parametrize(
    ("header", "cell", "field", "stored"),
    [
        ("Deck area (ft²)", "1000", "deck_area_m2", 92.90304),
        ("Deck area (m²)", "1000", "deck_area_m2", 1000),
        ("Deck length (ft)", "100", "deck_length_m", 30.48),
        ("deck_width_m", "10 ft", "deck_width_m", 3.048),
        ("Detour (miles)", "10", "detour_km", 16.09344),
        ("Detour", "yes", "detour_km", None),
        ("Deck length (yd)", "10", "deck_length_m", None),
    ],
)
def test_sizes_are_converted_or_left_unused(read, header, cell, field, stored):
    reading = read(f"Bridge,{header}\nAlder,{cell}\n")
    assert not reading.messages.errors
    assert reading.bridges["Alder"].values.get(field) == stored


def test_a_size_mapped_against_its_headers_unit_is_refused(read):
    text = "Bridge,Length (ft)\nAlder,100\n"
    assert codes(read(text, columns={"Length (ft)": "deck_length_m"}).messages.errors) == ["unit"]
    assert read(text, columns={"Length (ft)": "deck_length_ft"}).bridges["Alder"].values["deck_length_m"] == 30.48


@pytest.mark.parametrize(("name", "encoding"), [("东河", "gbk"), ("更换护栏", "gbk"), ("단면복구", "cp949")])
def test_a_short_file_shows_gbk_as_its_reading_or_a_candidate(read, name, encoding):
    reading = read(f"bridge,treatment,work_date\n{name},replacement,2020-01-01\n".encode(encoding))
    assert list(reading.bridges) == [name]
    assert "GBK" in reading.messages.lines()[0]


@pytest.mark.parametrize("header", ["施設番号", "橋梁番号", "橋梁編號"])
def test_a_bridge_stored_by_name_matches_when_its_number_is_read(store, header):
    text = f"{header},橋梁名,架設年\n7,青葉橋,1990\n8,青葉橋,1970\n9,白樺橋,1980\n"
    store("橋梁名,架設年\n青葉橋,1970\n白樺橋,1980\n")
    store(text)
    store(text)
    assert dict(Bridge.objects.values_list("code", "year_built")) == {"青葉橋": 1970, "白樺橋": 1980, "7": 1990}
