import csv
import datetime
import io
import json

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from bridges.assessments.models import Assessment
from bridges.exchange import exports
from bridges.exchange.exports import xlsx
from bridges.inventory import snapshots
from bridges.inventory.models import Bridge, CoreTest, Inspection
from testbed.files import SAMPLES
from tests.support.expected import EXPECTED
from tests.support.methods import installed_methods
from tests.support.records import drain, make_inspection
from tests.support.spreadsheets import read_files, saved, snapshots_of

pytestmark = pytest.mark.django_db


def exported(name, format):
    return exports.response(name, format, Bridge.objects.all()).getvalue()


def csv_rows(name):
    return list(csv.DictReader(io.StringIO(exported(name, "csv").decode("utf-8-sig"))))


@pytest.fixture
def assessed():
    with installed_methods("unbiased-jc"):
        make_inspection("=Huey", latitude=25.1, longitude=121.5)
        Bridge.objects.create(name="Uninspected")
        drain()
        yield


def test_results_carry_their_version_fingerprint_and_flags(assessed, django_assert_num_queries):
    with django_assert_num_queries(1):
        (row,) = csv_rows("results")
    assert float(row["beta"]) == pytest.approx(EXPECTED["unbiased-jc"]["Huey-tong bridge"]["beta"], abs=1e-4)
    assert (row["bridge"], row["version"], row["stale"], row["draft"]) == ("'=Huey", "1", "false", "true")
    assert row["fingerprint"] == Assessment.objects.get().fingerprint
    core = CoreTest.objects.first()
    core.cover_mm = 35
    core.save()
    assert csv_rows("results")[0]["stale"] == "true"


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers(assessed):
    header, row = openpyxl.load_workbook(io.BytesIO(exported("results", "xlsx")))["results"].rows
    cells = {title.value: cell for title, cell in zip(header, row, strict=True)}
    assert (cells["bridge"].value, cells["bridge"].data_type) == ("=Huey", "s")
    assert (cells["beta"].data_type, cells["inspection_date"].is_date, cells["draft"].value) == ("n", True, True)


def test_characters_that_xml_cannot_hold_do_not_spoil_a_workbook(store):
    Bridge.objects.create(name="A & <B>", notes="bell\x07, line\r\nend ")
    assert openpyxl.load_workbook(io.BytesIO(exported("bridges", "xlsx")))["bridges"]["B2"].value == "A & <B>"
    assert store(exported("bridges", "xlsx")).changes.counts["bridges"]["unchanged"] == 1


def test_a_full_sheet_runs_on_in_the_next(monkeypatch):
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 3)
    exports.write_xlsx([exports.Table("t", ("n",), [(1,), (2,), (3,)])], file := io.BytesIO())
    assert [list(sheet.values) for sheet in openpyxl.load_workbook(file)] == [[("n",), (1,), (2,)], [("n",), (3,)]]


def test_geojson_has_longitude_first_and_the_rating(assessed):
    features = {one["properties"]["name"]: one for one in json.loads(exported("bridges", "geojson"))["features"]}
    assert features["=Huey"]["geometry"] == {"type": "Point", "coordinates": [121.5, 25.1]}
    assert features["=Huey"]["properties"]["rating"] == "ok"
    assert (features["Uninspected"]["geometry"], features["Uninspected"]["properties"]["rating"]) == (None, None)
    assert json.loads("".join(exports.geojson_chunks(Bridge.objects.none())))["features"] == []


def test_results_are_not_imported(assessed, read):
    assert "Results are computed" in read(exported("results", "csv")).messages.errors[0].text


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_the_samples_import_again_unchanged_and_give_the_same_snapshots_elsewhere(store, tmp_path, format):
    store(*(path.read_bytes() for path in sorted(SAMPLES.glob("*.csv"))))
    store(f"bridge_code,treatment,work_date,work_cost\n{Bridge.objects.first().code},renewal,2020-01-01,900\n")
    for name in exports.NAMES[3:]:
        outcome = store(exported(name, format), existing="replace")
        assert (outcome.changes.total, outcome.reading.messages.lines()) == (0, []), name
    codes = dict(Bridge.objects.values_list("pk", "code"))
    here = {codes[pk]: [one.snapshot for one in found] for pk, found in snapshots.load(codes).items()}
    assert snapshots_of(read_files(saved(tmp_path, exported("records", format)))) == here


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_awkward_text_survives_the_round_trip(store, read, format):
    texts = ["=1+1", "+A", "-B", "@C", "'=D", "-", "n/a", "Average", "SD", "007", "7.0", "1-2", "O'Neal", "'E", "#1"]
    texts += [
        'a, "b"; c',
        "two\nlines",
        "a  b",
        "惠通橋",
        "<r>x</r>",
        "_x0041_",
        "bridge",
        "Total Oil",
        "2020-01-01",
        "mm",
    ]
    for text in texts:
        bridge = Bridge.objects.create(name=text, owner=text, notes=text)
        inspection = Inspection.objects.create(bridge=bridge, date=datetime.date(2020, 5, 6), inspector=text)
        inspection.cores.create(label=text, member=bridge.members.create(code=text), cover_mm=100 / 3)
    data = exported("records", format)
    assert store(data, existing="replace").changes.total == 0
    for text, bridge in zip(texts, read(data).bridges.values(), strict=True):
        (inspection,) = bridge.inspections.values()
        (core,) = inspection.cores
        assert {bridge.code, bridge.name, bridge.values["notes"], core.label, core.member} == {text}
        assert inspection.values["inspector"] == text
    if format == "csv":
        assert not any(cell.startswith(tuple("=+-@")) for row in csv_rows("records") for cell in row.values())


def test_the_command(assessed, tmp_path, capsysbinary):
    call_command("export")
    assert capsysbinary.readouterr().out.startswith(b"bridge_code,bridge,inspection_date,method,")
    call_command("export", "bridges", "--bridge", "Uninspected", "--output", tmp_path / "one.xlsx")
    assert openpyxl.load_workbook(tmp_path / "one.xlsx")["bridges"].max_row == 2
    for arguments, words in [
        (["--bridge", "None such"], "No bridge"),
        (["cores", "--format", "geojson"], "only for bridges"),
        (["--format", "xlsx"], "--output"),
        (["--output", tmp_path / "absent" / "a.csv"], "cannot be written"),
    ]:
        with pytest.raises(CommandError, match=words):
            call_command("export", *arguments)
