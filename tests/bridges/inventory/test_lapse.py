"""An approval covers all that the verdict rests on, by whichever way that is changed."""

from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

import plugins
from bridges.exchange.importing import Import
from bridges.inventory import grounds, kinds
from bridges.inventory.approval import approve, reopen
from bridges.inventory.models import Inspection, Member
from bridges.reports.pdf import inspection_report
from tests.support.admin_pages import Visitor, address_of, list_of, new_rows, ticked
from tests.support.api import Api
from tests.support.methods import installed_methods
from tests.support.records import drain, make_inspection, make_user
from tests.support.spreadsheets import saved


@pytest.fixture
def engineer(db):
    return Visitor("Engineer")


@pytest.fixture
def approved(engineer):
    with installed_methods("unbiased-jc"):
        inspection = make_inspection()
        Member.objects.create(bridge=inspection.bridge, code="Spare")
        Member.objects.filter(code="Deck").update(design_cover_mm=25)
        approve(inspection, engineer.user)
        drain()
        yield inspection


@pytest.fixture
def ways(approved, tmp_path):
    """Each makes one change, as an inspector where that role may."""
    inspector = Visitor("Inspector")
    api, bridge, deck = Api(inspector.user), approved.bridge, Member.objects.get(code="Deck")

    def imported(columns, cells):
        outcome = Import(saved(tmp_path, f"bridge,{columns}\nTest bridge,{cells}\n"), inspector.user).run()
        assert outcome.succeeded and outcome.changes.total
        return [one.code for one in outcome.reading.messages.warnings]

    return {
        "cover by API": lambda: api.patch(f"members/{deck.pk}/", {"design_cover_mm": 90}),
        "cover by form": lambda: inspector.submit(address_of(deck), {"design_cover_mm": "90"}),
        "cover by grid": lambda: inspector.submit(address_of(bridge), {"members-0-design_cover_mm": "90"}),
        "cover by import": lambda: imported("member,design_cover_mm", "Deck,90"),
        "year by API": lambda: api.patch(f"bridges/{bridge.pk}/", {"year_built": 1900}),
        "year by import": lambda: imported("bridge_code,year_built", "Test bridge,1900"),
        "member by API": lambda: api.post("members/", {"bridge": bridge.pk, "code": "Pier"}),
        "member by grid": lambda: inspector.submit(
            address_of(bridge), new_rows("members", [{"code": "Pier", "kind": "other"}], after=2)
        ),
        "member by import": lambda: imported("member,design_cover_mm", "Pier,40"),
        "member deleted": lambda: Member.objects.get(code="Spare").delete(),
        "name": lambda: api.patch(f"bridges/{bridge.pk}/", {"name": "New", "notes": "A note", "deck_condition": 4}),
        "owner by import": lambda: imported("owner,member,design_cover_mm", "City,Deck,25"),
        "same values": lambda: deck.save(),
        "new visit": lambda: api.post("inspections/", {"bridge": bridge.pk, "date": "2010-01-01"}),
    }


@pytest.mark.parametrize(
    ("way", "lapse"),
    [
        *((f"cover by {way}", "Member Deck: design cover (mm) 25 → 90.") for way in ("API", "form", "grid", "import")),
        *((f"year by {way}", "Bridge: year built 1951 → 1900.") for way in ("API", "import")),
        *((f"member by {way}", "Member Pier was added.") for way in ("API", "grid", "import")),
        ("member deleted", "Member Spare was deleted."),
        *((way, "") for way in ("name", "owner by import", "same values", "new visit")),
    ],
)
def test_only_a_change_that_a_verdict_rests_on_makes_the_results_draft(approved, ways, way, lapse):
    answer = ways[way]()
    drain()
    approved.refresh_from_db()
    assert (approved.lapse, approved.is_approved) == (lapse, not lapse)
    assert approved.bridge.current_results.get(inspection=approved).draft == bool(lapse)
    if "import" in way:
        assert ("approval-lapses" in answer) == bool(lapse)
    if lapse and "by" in way:
        entry = approved.history.first()
        assert (entry.history_user.username, entry.history_change_reason) == ("inspector", "Approval lapsed")


def test_the_grounds_are_the_fields_that_methods_are_given():
    assert set(grounds.grounding_fields(kinds.BRIDGE)) == set(plugins.Bridge.model_fields)
    assert set(grounds.grounding_fields(kinds.MEMBER)) == set(plugins.Member.model_fields)


def test_the_report_names_no_approver_until_an_engineer_approves_again(approved, ways, engineer):
    def report():
        drain()
        pages = PdfReader(BytesIO(inspection_report(Inspection.objects.get()).content)).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())

    ways["cover by API"]()
    text = report()
    assert "DRAFT" in text and "Approved by" not in text and "design cover (mm) 25" in text
    assert Api(engineer.user).post(f"inspections/{approved.pk}/approve/", status=200)["lapse"] == ""
    text = report()
    assert "DRAFT" not in text and "Approved by engineer" in text


def test_a_lapse_unlocks_no_reading(approved, ways, engineer, tmp_path):
    ways["year by API"]()
    api, core = Api(make_user("Inspector", "other")), approved.cores.first()
    assert api.patch(f"core-tests/{core.pk}/", {"cover_mm": 90}, 409)["code"] == "locked"
    rows = "bridge,inspection_date,member,core,cover_mm\nTest bridge,2000-01-01,Deck,1,90\n"
    assert [one.code for one in Import(saved(tmp_path, rows)).run().reading.messages.errors] == ["approved"]
    approved.save()
    with pytest.raises(ValidationError, match="awaits a new approval"):
        core.delete()
    reopen(approved, engineer.user, "The cover was mistyped")
    api.patch(f"core-tests/{core.pk}/", {"cover_mm": 90})


def test_the_engineer_sees_all_that_changed_and_approves_only_that(approved, ways, engineer):
    def link():
        return next(one for one in engineer.open(address_of(approved)).links if "/approve/" in one)

    ways["cover by API"]()
    seen_earlier = link()
    chosen_earlier = engineer.send(list_of(Inspection), ticked("approve", approved)).fields
    ways["year by API"]()
    assert "Not approved" in engineer.submit(seen_earlier).text
    assert "Nothing was approved" in engineer.send(list_of(Inspection), chosen_earlier | {"confirmed": ""}).text
    assert "25 → 90. Bridge: year built 1951 → 1900." in engineer.open(address_of(approved)).text
    engineer.submit(link())
    assert Inspection.objects.get().is_approved
