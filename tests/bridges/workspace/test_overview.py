"""A bridge's page and its report stay short, whatever there is to say."""

import datetime
import re
from io import BytesIO
from types import SimpleNamespace

import pytest
from django.utils.html import strip_tags
from pypdf import PdfReader

from bridges.assessments.advice import advise
from bridges.assessments.opinions import Opinion, Stance
from bridges.inventory.models import Bridge, CoreTest, ExternalIndex, Inspection, Member, Work
from bridges.reports import overview, remarks
from bridges.reports.pdf import bridge_report, inspection_report
from bridges.reports.trend import trend
from plugins import Caution, Concern
from tests.support.admin_pages import Visitor
from tests.support.api import Api
from tests.support.gauge import Gauge, only_the_gauge  # noqa: F401
from tests.support.methods import installed_methods
from tests.support.photos import attach, photo
from tests.support.printed import pages_before_the_annexes, text_of
from tests.support.records import drain, make_inspection, make_user

LONG = "The bearing shelf under the northern expansion joint is wet. " * 12
WORRIES = ("few-cores", "carbonated-to-steel", "second-moment", "wide-cracks")


def concern(need, *members, topic="carbonation", reason="Why."):
    return Concern(topic=topic, members=members, need=need, limit_state="durability", reason=reason)


class Wordy(Gauge):
    """Says much about each of 40 members."""

    def run(self, snapshot, parameters):
        said = {
            "concerns": tuple(
                concern("repair", f"Pier {n} of the east span", reason=f"{n}: {LONG}") for n in range(40)
            ),
            "warnings": tuple(Caution(code=code, message=f"{code} {n}: {LONG}") for code in WORRIES for n in range(12)),
        }
        return super().run(snapshot, parameters).model_copy(update=said)


def section(html, start, end):
    return strip_tags(re.search(rf'id="{start}">(.*?){end}', html, re.S)[1])


def test_the_wordiest_bridge_opens_in_80_words_and_prints_on_four_pages():
    for year in range(2000, 2012):
        inspection = make_inspection("The long viaduct " * 10, date=datetime.date(year, 1, 1), owner="A county " * 20)
        Inspection.objects.filter(pk=inspection.pk).update(notes=LONG, deck_condition=5)
        ExternalIndex.objects.create(inspection=inspection, mode="shear", beta=3, source=LONG[:190])
        Work.objects.create(bridge=inspection.bridge, treatment="sealer", date=datetime.date(year - 30, 1, 1))
    bridge = inspection.bridge
    members = Member.objects.bulk_create(Member(bridge=bridge, code=f"Pier {n} of the east span") for n in range(40))
    CoreTest.objects.bulk_create(
        CoreTest(inspection=inspection, member=one, label=one.code, cover_mm=9) for one in members
    )
    with installed_methods(Wordy()):
        drain()
        html = Visitor("Viewer").open(f"/admin/bridges/{bridge.pk}/").html
        reports = bridge_report(bridge), inspection_report(inspection)
    opening = section(html, "opening", "<dl")
    assert "Repair in" in opening and "Draft" in opening and len(opening.split()) < 80
    assert "carbonated-to-steel" in section(html, "findings", "</section>")
    assert {*re.findall("[a-z-]+(?= 0:)", section(html, "gaps", "</section>"))} == {"few-cores"}
    assert {*re.findall("[a-z-]+(?= 0:)", section(html, "caveats", "</details>"))} == {"second-moment"}
    for report in reports:
        assert pages_before_the_annexes(report) <= 4
        assert "Signature" in PdfReader(BytesIO(report.content)).pages[0].extract_text()
        text = text_of(report.content)
        assert "32 more are in the full calculation" in text and "Versions" in text and "Pier 39 of the east" in text


def test_a_bridge_with_ratings_alone_or_no_inspection_has_a_report_everywhere():
    viewer, api = Visitor("Viewer"), Api(make_user("Inspector"))
    undated, rated = Bridge.objects.create(name="Undated", deck_condition=4), Bridge.objects.create(name="Rated")
    Inspection.objects.create(bridge=rated, date=datetime.date(2020, 5, 1), deck_condition=7)
    drain()
    text = text_of(viewer.get(f"/admin/bridges/{undated.pk}/report.pdf").content)
    assert "The deck is rated 4 of 9" in text and "has no inspection" in text and "DRAFT" not in text
    text = text_of(api.send("get", f"bridges/{rated.pk}/report.pdf?appendix=true").content)
    assert "2020-05-01 7" in text and "Appendix" in text
    assert "true or false" in str(api.get(f"bridges/{rated.pk}/report.pdf?appendix=perhaps", 400))


def test_photographs_are_printed_upright_and_a_broken_one_is_named():
    inspection = make_inspection()
    attach(inspection, photo(6), caption="Rust #1 <b>", member=inspection.bridge.members.get())
    attach(inspection, b"no image")
    report = bridge_report(inspection.bridge)
    (printed,) = PdfReader(BytesIO(report.content)).pages[-1].images
    assert printed.image.size == (450, 900)
    assert "Rust #1 <b> Deck, 2000-01-01 These files cannot be shown: a.jpg." in text_of(report.content)


def test_the_grid_joins_members_that_read_alike_and_hides_no_bad_one_in_an_average():
    concerns = (
        concern("monitor"),
        concern("monitor", "P2", "P1"),
        concern("repair", "P3"),
        concern("test", "P3", topic="sulfate"),
    )
    advice = advise([Opinion("m", "M", datetime.date(2020, 1, 1), Stance(concerns=concerns))], 2026)
    rows = overview.grid(advice, ["P1", "P2", "P3", "Deck"])
    assert [cell.topic for cell in rows[0].cells] == ["carbonation", "chloride", "sulfate", "load capacity"]
    assert [(row.title, *(cell.text for cell in row.cells)) for row in rows] == [
        ("P3", "Repair 2026", "", "Test 2026", ""),
        ("P1, P2", "Met", "", "", ""),
        ("Deck", "", "", "", ""),
    ]


def test_cores_at_the_steel_are_no_finding_of_a_bridge_once_nothing_is_called_for():
    warnings = [Caution(code=code, message=code) for code in ("stands-out", "carbonated-to-steel")]
    result = SimpleNamespace(
        counts=True, run=SimpleNamespace(method_title="M", pk=1), result=SimpleNamespace(warnings=warnings)
    )
    for need, shown in (("repair", ["carbonated-to-steel", "stands-out"]), ("monitor", ["stands-out"])):
        advice = advise([Opinion("m", "M", datetime.date(2020, 1, 1), Stance(concerns=(concern(need),)))], 2026)
        assert [one.text for one in overview.remarks_of([result], advice)["finding"]] == shown


@pytest.mark.parametrize(
    ("kind", "codes"),
    [
        ("finding", "carbonated-to-steel chloride-at-bars load-test-worse stands-out wide-cracks limit-exceeded"),
        ("gap", "few-cores old-data assumed-input member-not-assessed design-cover readings-left-out no-crack-survey"),
        ("caveat", "outside-range not-normal form-disagrees no-carbonation work-not-modelled anything-else"),
    ],
)
def test_a_warning_s_code_tells_its_kind(kind, codes):
    assert {remarks.kind_of(code) for code in codes.split()} == {kind}


def test_the_trend_has_one_point_a_year_and_joins_only_like_with_like():
    def drawn(*runs):
        fixed = {"method": "m", "method_title": "M", "limit_state": "durability", "is_stale": False, "is_draft": False}
        results = [SimpleNamespace(year=year, beta=beta, governing=member, **fixed) for year, beta, member in runs]
        (series,) = trend(results, "durability").series
        return series.kind, series.x, series.y

    assert drawn((2010, 2, "Deck"), (2026, 4, "Pier"), (2026, 1, "Deck")) == ("line", (2010, 2026), (2, 1))
    assert drawn((2010, 1, "Deck"), (2015, 5, "Pier"), (2020, 0, "Deck"))[0] == "points"
