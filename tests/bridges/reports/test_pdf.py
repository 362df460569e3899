import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from bridges.inventory.approval import approve
from bridges.inventory.models import Bridge
from bridges.reports.dashboard import Stock
from bridges.reports.pdf import bridge_report, fonts, inspection_report, stock_report
from bridges.reports.pdf.document import Document
from plugins.registry import installed
from plugins.testing import sample_snapshots
from testbed import samples
from testbed.files import require
from tests.support.expected import EXPECTED
from tests.support.methods import installed_methods
from tests.support.printed import pages_before_the_annexes, text_of
from tests.support.records import drain, load_sample, make_inspection, make_user, plan_changes

pytestmark = pytest.mark.django_db


@pytest.fixture
def one_method():
    with installed_methods("unbiased-jc"):
        yield


def test_the_report_holds_what_an_engineer_signs_for(one_method):
    inspection = make_inspection()
    drain()
    assert "DRAFT" in text_of(inspection_report(inspection).content)

    approve(inspection, make_user("Engineer"))
    drain()
    short = text_of(inspection_report(inspection).content)
    text = text_of(inspection_report(inspection, appendix=True).content)
    result = inspection.assessments.get()
    assert "draft" not in text.lower()
    beta = f"{EXPECTED['unbiased-jc']['Huey-tong bridge']['beta']:.2f}"
    for part in (beta, result.fingerprint, "Version 1", "Approved by engineer", "15.1", "Inputs and assumptions"):
        assert part in text
    for part in ("Next inspection due 2005-01-01 (overdue)", "old data", "Safety Not rated", "Serviceable β: 1"):
        assert part in text
    for part in (beta, result.fingerprint[:16], "Version 1", "Approved by engineer", "15.1", "Signature", "old data"):
        assert part in short
    assert "Inputs and assumptions" not in short


def test_stale_and_failed_runs_are_said_on_the_report(one_method):
    inspection = make_inspection(depths=(10, 12))
    drain()
    core = inspection.cores.last()
    core.carbonation_depth_mm = 10
    core.save()
    plan_changes()
    assert "STALE" in text_of(inspection_report(inspection).content)
    drain()
    text = text_of(inspection_report(inspection).content)
    assert "STALE results · INCOMPLETE" in text
    assert "scatter" in text


def test_an_inspection_with_no_result_is_unknown_and_says_what_it_lacks(one_method):
    inspection = make_inspection(depths=())
    drain()
    text = text_of(inspection_report(inspection).content)
    assert "Nothing that is recorded rates this bridge" in text
    assert "Needs" in text


@pytest.mark.parametrize("name", ['<script> #panic("x") $x_1$ *a* @b \\ "c" -- fi', "北門高架橋"])
def test_names_print_as_typed(one_method, name):
    require(not fonts.families_for(name)[1], "A font with Chinese characters")
    inspection = make_inspection(name, (25, 30, 35))
    drain()
    for report in (inspection_report(inspection), stock_report(Stock())):
        assert name in text_of(report.content)
        assert not report.missing_characters
        assert not set(report.filename) & set('<>"/\\')


def test_a_character_that_no_font_has_is_reported(one_method):
    private_use = "\U0010fabc"
    report = inspection_report(make_inspection(f"Bridge {private_use}"))
    assert report.missing_characters == private_use
    assert "U+10FABC" in text_of(report.content)


def test_every_method_prints_its_verdict_and_charts(monkeypatch):
    monkeypatch.setattr(samples, "snapshot", sample_snapshots().get)
    built_in = [slug for slug, package in installed().packages.items() if package == "spanlife"]
    with installed_methods(*built_in):
        inspection = load_sample("every kind of data").inspections.get()
        inspection.deck_condition = 6
        inspection.save()
        drain()
        text = text_of(inspection_report(inspection, appendix=True).content)
        assert pages_before_the_annexes(bridge_report(inspection.bridge)) <= 4
    done = inspection.assessments.filter(current__isnull=False)
    assert len(built_in) >= 8
    assert sorted(one.method for one in done) == sorted(built_in)
    for assessment in done:
        assert assessment.result.verdict in text
        assert assessment.fingerprint in text
        assert assessment.result.curves or assessment.method == "readings"
        for curve in assessment.result.curves:
            assert curve.title in text


def test_the_summary_ranks_the_stock_and_never_calls_unknown_fine(one_method, django_assert_max_num_queries):
    for name in ("Huey-tong bridge", "Beei-men viaduct"):
        load_sample(name)
    Bridge.objects.create(name="Never cored")
    drain()
    with django_assert_max_num_queries(14):
        text = text_of(stock_report(Stock()).content)
    assert "Beei-men" in text and "Huey-tong" not in text and "Never cored" not in text
    assert "Of the rest, 1 met the limits checked, and nothing rates 1." in text
    assert "Never cored Inspect Nothing" in text_of(stock_report(Stock(action="inspect")).content)
    assert "A selection of 1 of 3" in text_of(stock_report(Stock(q="Never cored")).content)


def test_the_command_writes_a_report_or_says_what_is_wrong(one_method, tmp_path):
    make_inspection()
    call_command("report", "Test bridge", "-o", tmp_path / "a.pdf", stdout=StringIO())
    assert "Report of" in text_of((tmp_path / "a.pdf").read_bytes())
    call_command(
        "report", "Test bridge", "--date=2000-01-01", "--appendix", "-o", tmp_path / "a.pdf", stdout=StringIO()
    )
    assert re.search("Inspection of 2000-01-01.*Appendix", text_of((tmp_path / "a.pdf").read_bytes()))
    with pytest.raises(CommandError, match="not inspected on 2001-01-01, but on 2000-01-01"):
        call_command("report", "Test bridge", "--date", "2001-01-01")
    with pytest.raises(CommandError, match="No bridge has the code"):
        call_command("report", "Nowhere")


@pytest.mark.parametrize(
    ("names", "time_zone", "expected"),
    [
        (["惠通橋"], "UTC", {"tc"}),
        (["广州大桥"], "UTC", {"sc"}),
        (["かしたに橋"], "UTC", {"jp"}),
        (["한강대교"], "UTC", {"kr"}),
        (["北門高架橋"], "Asia/Tokyo", {"jp"}),
        (["北門高架橋"], "Asia/Hong_Kong", {"hk"}),
        (["北門高架橋", "桜沢橋"], "UTC", {"jp"}),
        (["北門高架橋", "广州大桥", "かしたに橋"], "Asia/Taipei", {"tc", "sc", "jp"}),
    ],
)
def test_names_are_set_in_their_own_region_s_font(settings, names, time_zone, expected):
    require("Noto Sans CJK JP" in fonts.available().families(), "Noto Sans CJK")
    settings.TIME_ZONE = time_zone
    document = Document(names[0], "Report")
    document.table(["Bridge"], [[name] for name in names])
    content = document.render().content
    assert set(re.findall(r"NotoSansCJK(\w\w)-", content.decode("latin-1"))) == expected
    assert all(name in text_of(content) for name in names)
