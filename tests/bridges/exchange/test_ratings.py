"""Condition ratings in files, records and advice."""

import datetime
import itertools
import json
from collections import Counter

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction

from bridges.assessments.coring import core_first
from bridges.assessments.models import BridgeStatus, CurrentResult
from bridges.exchange import advise, exports
from bridges.exchange.importing import Import
from bridges.exchange.reading.sources import Source
from bridges.inventory import approval, kinds
from bridges.inventory.models import Bridge, Inspection, Work
from bridges.reports import standings
from testbed.files import outside
from tests.support.advised import advised_file
from tests.support.api import Api
from tests.support.methods import installed_methods
from tests.support.records import drain, make_user
from tests.support.spreadsheets import codes

DATED = "bridge,year_built,inspection_date,deck_condition,substructure_condition\n"
NBI = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,FACILITY_CARRIED_007,DETOUR_KILOS_019,YEAR_BUILT_027,ADT_029,"
    "OPEN_CLOSED_POSTED_041,STRUCTURE_LEN_MT_049,DECK_WIDTH_MT_052,DECK_COND_058,DATE_OF_INSPECT_090,"
    "INSPECT_FREQ_MONTHS_091,YEAR_RECONSTRUCTED_106\n"
)
EDITIONS = (
    NBI + "01,A,'OLD RD',3,1950,100,A,20,0,6,798,24,0\n01,B,'B',3,1950,10,A,9,5,4,0609,24,1980\n",
    NBI + "01,A,'MILL RD',3,1950,200,P,20,8.5,5,798,24,0\n01,B,'B',3,2012,10,A,9,5,9,615,24,0\n",
    NBI + "01,A,'MILL ROAD',5,1951,300,K,21,0,2,1124,12,1990\n01,B,'B',3,2012,10,A,9,5,8,623,24,0\n",
)


@pytest.fixture(autouse=True)
def one_method():
    with installed_methods("readings"):
        yield


def history(bridge, name="deck_condition"):
    return {str(date): one.values[name] for date, one in sorted(bridge.inspections.items())}


def stored():
    return (
        list(Bridge.objects.order_by("code").values(*kinds.BRIDGE.fields)),
        list(Inspection.objects.order_by("bridge__code", "date").values_list("bridge__code", "date", *kinds.RATINGS)),
        list(Work.objects.values_list("bridge__code", "date", "effect")),
    )


def stored_after(run):
    with transaction.atomic():
        run()
        found = stored()
        transaction.set_rollback(True)
    return found


def action(code="A"):
    drain()
    return BridgeStatus.objects.get(bridge__code=code).action


@pytest.mark.parametrize("header", ["health_grade", "健全性", "判定区分"])
def test_a_grade_is_read_however_it_is_written(read, header):
    cells = ["III", "Ⅲ", "3", "ⅲ", "Ⅲ（早期措置段階）", "Ⅳ", "1", "未点検"]
    reading = read(f"bridge,inspection_date,{header}\n" + "".join(f"A,200{n}-05-01,{c}\n" for n, c in enumerate(cells)))
    assert list(history(reading.bridges["A"], "health_grade").values()) == [*["III"] * 5, "IV", "I", None]
    assert codes(read(f"bridge,{header}\nA,5\n").messages.errors) == ["value"]


def test_the_bridge_shows_the_newest_rating_and_gets_its_undated_one_back(store):
    store("bridge,year_built,deck_condition,substructure_condition\nA,1960,2,5\n")
    assert (action(), Inspection.objects.count()) == ("restrict", 0)
    store(DATED + "A,1960,2020-05-01,7,\nA,1960,2010-05-01,8,\n")
    assert (Bridge.objects.values_list("deck_condition", "substructure_condition").get(), action()) == (
        (7, 5),
        "protect",
    )
    for expected in (8, 2):
        newest = Inspection.objects.exclude(deck_condition=None).first()
        newest.deck_condition = None
        newest.save()
        assert Bridge.objects.get().deck_condition == expected
    assert action() == "restrict"


def test_a_rating_written_to_the_bridge_counts_and_survives_an_export(store):
    def export():
        return b"".join(exports.response("records", "csv", Bridge.objects.all()).streaming_content)

    with transaction.atomic():
        store(DATED + "A,1960,2020-05-01,7,8\nA,1960,2010-05-01,8,8\n")
        answer = Api(make_user("Engineer")).patch(f"bridges/{Bridge.objects.get().pk}/", {"deck_condition": 3})
        assert (answer["deck_condition"], answer["substructure_condition"], action()) == (3, 8, "repair")
        file, before = export(), stored()
        assert store(file).changes.total == 0
        transaction.set_rollback(True)
    assert store(file).succeeded
    assert (stored(), action()) == (before, "repair")


def test_approval_locks_the_ratings(store):
    store(DATED + "A,1960,2020-05-01,4,\n")
    approval.approve(Inspection.objects.get(), make_user("Engineer"))
    inspection = Inspection.objects.get()
    inspection.deck_condition = 8
    with pytest.raises(ValidationError, match="approved"):
        inspection.save()
    assert not store(DATED + "A,1960,2020-05-01,8,\n").succeeded


def test_undated_ratings_count_alike_in_pages_and_in_files(store, tmp_path, client):
    text = "bridge,inspection_date,deck_condition,health_grade\nA,,2,\nB,,2,\nB,2020-01-01,7,\nC,,,Ⅲ\n"
    store(text)
    (path := tmp_path / "ratings.csv").write_text(text)
    expected = {"A": "restrict", "C": "repair", "B": "monitor"}
    assert {name: one["action"] for name, one in advised_file(path).items()} == expected
    assert {code: action(code) for code in expected} == expected
    client.force_login(make_user("Viewer"))
    for address in ("/admin/", f"/admin/bridges/{Bridge.objects.get(code='A').pk}/"):
        assert "Undated ratings" in client.get(address).text


def test_the_works_of_a_bridge_without_inspections_count_alike_in_pages_and_in_files(store, tmp_path):
    today = datetime.date.today()
    rows = [
        f"New,2,Replacement,{today}",
        "Rated since,2,Replacement,2015-06-01",
        "Worn,7,Penetrating sealer,2005-06-01",
    ]
    text = "bridge,deck_condition,treatment,work_date,work_status" + "".join(f"\n{row},done" for row in rows)
    store(text)
    drain()
    (path := tmp_path / "works.csv").write_text(text)
    found = {name: (one["action"], one["reason"]) for name, one in advised_file(path, today.year).items()}
    assert found["New"] == ("inspect", "No method has rated this bridge since its works.")
    assert found["Rated since"][0] == "restrict"
    assert found["Worn"][1].endswith("The life of the sealer of 2005 ran out in 2015.")
    assert found == {one.bridge.code: (one.advice.action, one.advice.reason) for one in BridgeStatus.objects.all()}


def test_of_a_history_the_newest_ratings_and_every_cored_inspection_are_assessed(store):
    rows = ["2000-01-01,8,2,,,", "2005-01-01,7,,1,30,10", "2010-01-01,7,,,,", "2015-01-01,7,,,,"]
    header = (
        "bridge,year_built,inspection_date,deck_condition,substructure_condition,core,cover_mm,carbonation_depth_mm"
    )
    store(header + "".join(f"\nA,1960,{row}" for row in rows))
    assert action() == "restrict"
    assert sorted(CurrentResult.objects.values_list("inspection__date__year", flat=True)) == [2005, 2015]
    (idle,) = standings.of_inspection(Inspection.objects.get(date__year=2010)).idle
    assert "only when asked" in idle.why_idle


def test_editions_build_one_history_in_any_order(store):
    bridges, inspections, works = together = stored_after(lambda: store(*EDITIONS))
    expected = {"name": "MILL ROAD", "year_built": 1951, "year_rebuilt": 1990, "daily_traffic": 300, "detour_km": 5}
    expected |= {"deck_length_m": 21, "deck_width_m": 8.5, "traffic_status": "closed", "inspection_interval_months": 12}
    assert expected.items() | {("deck_condition", 2)} <= bridges[0].items()
    assert [(str(one[1]), one[2]) for one in inspections[:2]] == [("1998-07-01", 5), ("2024-11-01", 2)]
    assert (bridges[1]["year_built"], bridges[1]["year_rebuilt"]) == (1950, 2012)
    assert works == [("01-B", datetime.date(2012, 1, 1), "replacement")]
    for order in itertools.permutations(EDITIONS):
        assert stored_after(lambda files=order: [store(one) for one in (*files, files[0])]) == together


def test_an_odd_cell_does_not_refuse_an_inventory(read):
    reading = read(EDITIONS[0] + "01,C,'C',3,1950,-4,Z,9,5,4,1309,0,1949\n")
    assert (codes(reading.messages.errors), set(codes(reading.messages.warnings))) == ([], {"left-out"})
    assert reading.bridges["01-C"].values["deck_condition"] == 4


def test_a_row_for_each_year_keeps_unchanged_ratings(read):
    rows = "A,2000,0,0,7\nA,2001,2030,2030,7\nA,2002,1956,1956,\nA,2003,1958,1958,6\n"
    bridge = read("bridge,year,built,rebuilt,deck\n" + rows).bridges["A"]
    assert history(bridge) == {"2000-01-01": 7, "2001-01-01": 7, "2003-01-01": 6}
    assert (bridge.values["year_built"], bridge.values.get("year_rebuilt")) == (1958, None)


def test_vague_headers_over_other_things_are_no_ratings(read):
    reading = read("bridge,year,deck\nA,1960,Concrete\n")
    assert (reading.bridges["A"].inspections, codes(reading.messages.warnings)) == ({}, ["unused"])


def test_a_column_for_each_year(read):
    reading = read("ID,STRUCTURE,LAST INSPECTION DATE,CURRENT BCI,2012,2011,2010\n1,Mill,04/13/2012,72.3,72.3,0,75\n")
    assert history(reading.bridges["1"], "condition_index") == {"2010-01-01": 75, "2012-04-13": 72.3}
    bridge = read("bridge,Deck 2010,Deck 2012,Culvert 2010\nA,7,6,N\n").bridges["A"]
    assert history(bridge) == {"2010-01-01": 7, "2012-01-01": 6}


SNBI = {
    "BL01": 1,
    "BID01": "A",
    "BL05": 32.5,
    "BL06": "-86.25",
    "BW01": 1951,
    "BG02": 100,
    "B.C.01": 2,
    "BC04": "N",
    "Features": [{"BF02": "B", "BF03": "Creek"}, {"BF02": "C", "BF03": "CR 5", "BH09": 900, "BH17": 10}, None],
    "Inspections": [{"BIE01": "2", "BIE02": "20241114", "BIE05": 12}, {"BIE01": "3", "BIE02": "20250301"}],
    "PostingStatuses": [{"BPS01": "PP", "BPS02": "20200101"}, {"BPS01": "PO", "BPS02": "20100101"}],
    "SpanSets": {"BSP01": "M01", "BSP04": "C01", "BSP06": "S01"},
    "Works": [{"BW02": 2001, "BW03": "DK1|SP7"}, {"BW02": 0}],
}


@pytest.mark.parametrize("document", [[SNBI], SNBI, {"bridges": [SNBI]}])
def test_an_snbi_submission_continues_the_history(store, document):
    store(EDITIONS[2])
    assert store(json.dumps(document)).succeeded
    bridges, inspections, works = stored()
    expected = {"name": "CR 5 over Creek", "longitude": -86.25, "deck_length_m": 30.48, "detour_km": 16.1}
    expected |= {"daily_traffic": 900, "traffic_status": "posted", "structure_type": "rc slab"}
    assert expected.items() <= bridges[0].items()
    assert [one[2] for one in inspections if one[0] == "01-A"] == [2]
    assert works == [("01-A", datetime.date(2001, 1, 1), "replacement")]


def test_broken_snbi_json_names_its_line(read):
    (error,) = read(json.dumps([SNBI], indent=1)[:-20]).messages.errors
    assert "broken at line" in error.text


def test_each_factor_moves_a_bridge_up_the_list_to_core():
    base = {"structure_type": "rc slab", "deck_condition": 8, "year_built": 2020, "exposure": "inland"}
    changes = {
        "sound": {},
        "busy": {"daily_traffic": 100_000},
        "salty": {"exposure": "splash"},
        "old": {"year_built": 1900},
        "poor": {"health_grade": "IV"},
        "steel": {"structure_type": "steel", "material": "Concrete deck"},
    }
    ranked = core_first(({"code": k, "name": k, "daily_traffic": 0} | base | one for k, one in changes.items()), 2020)
    scores = [(one.bridge["code"], one.score) for one in ranked]
    assert scores == [("poor", 44), ("old", 29), ("salty", 20), ("busy", 19), ("sound", 4)]


def test_the_list_to_core_leaves_out_cored_bridges(store, client):
    store(
        "bridge,material,deck_condition\n<b>A,Concrete,4\nCored,Concrete,3\nUntyped,,2\n",
        "bridge,inspection_date,core,cover_mm\nCored,2020-01-01,1,30\n",
    )
    (table,) = exports.tables("coring", Bridge.objects.all())
    assert [row[:5] for row in table.rows] == [
        (1, "<b>A", "<b>A", 62, "Deck rated 4. Not recorded: age, exposure, traffic.")
    ]
    client.force_login(make_user("Viewer"))
    text = client.get("/admin/core-first/").text
    assert "&lt;b&gt;A" in text
    assert "Cored" not in text


def test_alaska_in_2019(capsys):
    assert advise.main([str(outside("nbi_AK19.txt")), "--year", "2019", "--format", "json"]) == 0
    advice = json.loads(capsys.readouterr().out)
    ratings = Counter(one["rating"] for one in advice)
    assert (len(advice), ratings[None], ratings["urgent"]) == (1595, 0, 145)
    assert [one["action"] for one in advice[:26]] == ["restrict"] * 25 + ["repair"]


def test_alabama_in_either_order(db):
    files = [Source.at(outside(f"nbi_AL{year}.txt")) for year in (16, 25, 10)]
    together = stored_after(lambda: Import(files).run())
    assert len(together[0]) == 380
    assert stored_after(lambda: [Import([one]).run() for one in files]) == together
