"""Government inventories."""

import pytest

from bridges.exchange.importing import Import
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.sources import Source
from bridges.inventory.models import Bridge
from testbed.files import outside
from tests.support.spreadsheets import codes

HEADER = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,CRITICAL_FACILITY_006B,"
    "FACILITY_CARRIED_007,LOCATION_009,LAT_016,LONG_017,OWNER_022,YEAR_BUILT_027,STRUCTURE_KIND_043A,"
    "STRUCTURE_TYPE_043B,DECK_COND_058,CULVERT_COND_062\r\n"
)


def nbi(state="01", record="1", texts="'MILL CREEK',,'CR 5','TOWN'", position="32303600,086150000", year="1961"):
    return f"{state},         00012A,{record},{texts},{position},02,{year},2,04,6,N\r\n"


def test_an_nbi_record_gives_every_field(read):
    reading = read(HEADER + nbi() + nbi(record="2"))
    assert list(reading.bridges) == ["01-00012A"]
    assert reading.bridges["01-00012A"].recorded == {
        "name": "CR 5 over MILL CREEK",
        "owner": "County highway agency",
        "latitude": 32.51,
        "longitude": -86.25,
        "year_built": 1961,
        "material": "Concrete, continuous",
        "structure_type": "rc t-girder",
        "deck_condition": 6,
    }
    assert "passes under" in reading.messages.warnings[0].text


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        ("'MILL CREEK',,'O'NEAL ROAD','TOWN'", "O'NEAL ROAD over MILL CREEK"),
        ("'I-65, RAMP  ',,'12' TRAIL','N, OF TOWN'", "12' TRAIL over I-65, RAMP"),
        ("'JONES', MILL CR',,'CR 5','TOWN'", "CR 5 over JONES', MILL CR"),
        ("'\"A\" CREEK',*,'CR 5','200''", 'CR 5 over "A" CREEK'),
        ("\"'I-65, RAMP'\",,CR 5,TOWN", "CR 5 over I-65, RAMP"),
    ],
)
def test_nbi_text_may_hold_apostrophes_and_commas(read, texts, name):
    (bridge,) = read(HEADER + nbi(texts=texts)).bridges.values()
    assert (bridge.name, bridge.values["latitude"]) == (name, 32.51)


@pytest.mark.parametrize(
    ("state", "position", "expected", "warnings"),
    [
        ("014", "32303600,86150000", (32.51, -86.25), []),
        ("01", "323036.0,861500.0", (32.51, -86.25), []),
        ("66", "13300000,144450000", (13.5, 144.75), []),
        ("60", "14180000,170420000", (-14.3, -170.7), []),
        ("01", "00000000,0", (None, None), []),
        ("01", "32993600,086150000", (None, None), ["position"]),
    ],
)
def test_nbi_positions(read, state, position, expected, warnings):
    reading = read(HEADER + nbi(state=state, position=position, year="0"))
    (bridge,) = reading.bridges.values()
    assert (bridge.values["latitude"], bridge.values["longitude"], bridge.values["year_built"]) == (*expected, None)
    assert codes(reading.messages.warnings) == warnings


def test_an_nbi_file_that_is_cut_short_is_refused(read):
    (error,) = read(HEADER + nbi()[:50]).messages.errors
    assert error.place.row == 2


def test_alaska(db):
    assert Import([Source.at(outside("nbi_AK19.txt"))]).run().succeeded
    assert Bridge.objects.filter(latitude__range=(51, 72), longitude__range=(-180, -129)).count() == 1595
    ferry = Bridge.objects.get(code="02-0176")
    assert ferry.latitude == pytest.approx(55 + 21 / 60 + 23.67 / 3600, abs=1e-7)
    assert ferry.longitude == pytest.approx(-(131 + 42 / 60 + 26.49 / 3600), abs=1e-7)


def test_ontario(db):
    mapping = Mapping(columns={"ID": "bridge_code", "STRUCTURE": "bridge", "CURRENT BCI": "condition_index"})
    outcome = Import([Source.at(outside("inventory_ontario.csv"))], mapping=mapping).run()
    assert (Bridge.objects.count(), Bridge.objects.filter(year_built=None).count()) == (2780, 1)
    assert Bridge.objects.get(code="1 -  32/").condition_index == 72.3
    (repeated,) = [one for one in outcome.reading.messages.warnings if one.code == "repeated"]
    assert "10 - 325/" in repeated.text
