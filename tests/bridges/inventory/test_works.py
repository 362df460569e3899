"""Treatments and works as records: through the API, files and pages."""

import datetime
import io
from typing import get_args

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from bridges.exchange import exports
from bridges.exchange.importing import Import
from bridges.exchange.reading.snapshots import snapshots as file_snapshots
from bridges.exchange.reading.works import complete_works
from bridges.inventory import approval, catalogue, costing, snapshots, works
from bridges.inventory.models import Bridge, Member, Treatment, Work
from plugins.vocabulary import Effect
from tests.support.admin_pages import Visitor, address_of, list_of, new_rows, ticked
from tests.support.api import Api, content
from tests.support.methods import installed_methods
from tests.support.records import make_inspection, make_user
from tests.support.spreadsheets import read_files, saved

pytestmark = pytest.mark.django_db
HEAD = "bridge,member,treatment,work_date,work_status,work_cost,renewed_depth_mm\n"


@pytest.fixture(autouse=True)
def no_methods(settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "media"
    with installed_methods():
        yield


@pytest.fixture
def bridge():
    return make_inspection().bridge


@pytest.fixture
def store(tmp_path):
    return lambda *contents, existing="update": Import(saved(tmp_path, *contents), existing=existing).run()


def frozen(bridge):
    return snapshots.load([bridge.pk])[bridge.pk][-1].snapshot


def test_an_installation_starts_with_every_effect_and_keeps_an_emptied_catalogue():
    assert Treatment.entries() == list(catalogue.DEFAULTS)
    assert {one.effect for one in catalogue.DEFAULTS} == set(get_args(Effect))
    for one in Treatment.objects.all():
        assert set(one.entry.sources) == {*catalogue.needed_figures(one.effect), "unit_price"}
        assert all(one.entry.sources.values())
        one.delete()
    works.install_catalogue()
    assert not Treatment.objects.exists()


def test_a_work_keeps_its_figures_and_a_source_does_not_outlive_its_figure(bridge):
    api = Api(make_user("Engineer"))
    work = api.post("works/", {"bridge": bridge.pk, "treatment": "sealer", "date": "2010-05-01", "cost": 900})
    assert (work["effect"], work["life_years"], work["inflow_stopped_pct"]) == ("sealer", 10, 80)
    before = frozen(bridge)
    [sealer] = api.rows("treatments/?effect=sealer")
    assert "Life-365" in sealer["price_source"]
    assert api.patch(sealer["url"], {"life_years": 3, "unit_price": 9})["price_source"] == "assumed"
    api.patch(sealer["url"], {"currency": "JPY"}, 400)
    converted = api.post("treatments/currency/", {"currency": "jpy", "rate": 150}, 200)
    assert {one["currency"] for one in converted} == {"JPY"}
    assert [one["unit_price"] for one in converted[:2]] == [33 * 150, 9 * 150]
    assert "33 USD converted at 150" in converted[0]["price_source"]
    emptied = api.post("treatments/currency/", {"currency": "EUR", "rate": None}, 200)
    assert {one["unit_price"] for one in emptied} == {None}
    api.delete(sealer["url"])
    assert (api.get(work["url"]), work["currency"], frozen(bridge)) == (work, "USD", before)


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"date": datetime.date(2999, 1, 1)}, "date", "in the future"),
        ({"date": datetime.date(1950, 1, 1)}, "date", "before the bridge was built"),
        ({"treatment": "seeler"}, "treatment", "Did you mean sealer"),
        ({"renewed_depth_mm": 40}, "renewed_depth_mm", "has no renewed depth"),
        ({"share_pct": 101}, "share_pct", "from 0 to 100"),
        ({"currency": "€"}, "currency", "three letters"),
    ],
)
def test_a_wrong_work_is_refused_by_its_field(bridge, values, field, words):
    with pytest.raises(ValidationError) as caught:
        Work.objects.create(bridge=bridge, **({"treatment": "sealer", "date": datetime.date(2010, 1, 1)} | values))
    assert words in caught.value.message_dict[field][0]


def test_a_plan_is_no_evidence_until_it_is_done_and_approval_locks_it(bridge):
    inspector, engineer = Api(make_user("Inspector")), Api(make_user("Engineer"))
    before, deck = frozen(bridge), bridge.members.get()
    deck.surface_area_m2 = 200
    deck.save()
    [work] = works.plan(catalogue.DEFAULT_OF["renewal"], bridge, [deck], 2099, share_pct=50)
    assert (work.cost, work.currency, frozen(bridge)) == (200 * 0.5 * 400, "USD", before)
    url = f"works/{work.pk}/"
    inspector.post(f"{url}approve/", None, 403)
    inspector.post("treatments/", {"name": "Mine", "effect": "replacement", "life_years": 9}, 403)
    engineer.post(f"{url}approve/", None, 200)
    inspector.post(f"{url}done/", {"date": "2099-01-01"}, 400)
    assert inspector.get(url)["status"] == "approved"
    done = inspector.post(f"{url}done/", {"date": "2015-03-01"}, 200)
    assert (done["stage"], done["status"]) == ("done", "draft")
    assert [(one.year, one.member, one.share_pct) for one in frozen(bridge).works] == [(2015, "Deck", 50)]
    inspector.post(f"{url}done/", {}, 409)
    engineer.post(f"{url}approve/", None, 200)
    engineer.patch(url, {"life_years": 1}, 409)
    engineer.delete(url, 409)
    photo = io.BytesIO(b"after")
    photo.name = "after.jpg"
    attached = inspector.post("work-attachments/", {"work": work.pk, "file": photo})
    assert content(inspector.get(attached["download"])) == b"after"
    engineer.delete(attached["url"], 409)
    engineer.post(f"{url}reopen/", {"reason": "Wrong life"}, 200)
    assert engineer.patch(url, {"life_years": 1})["life_years"] == 1


def test_files_give_the_same_works_as_the_server_and_import_again_unchanged(store, tmp_path):
    cores = "bridge,year_built,inspection_date,member,core,cover_mm\nOak,1970,2020-01-01,Deck,1,30\n"
    rows = "Oak,Deck,renewal,2016-05-01,,8000,40\nOak,,PROTECTIVE coating,2016-05-01,,,\n"
    rows += "Oak,,sealer,2090-01-01,planned,,\n"
    assert store(cores, HEAD + rows).succeeded
    stored = frozen(Bridge.objects.get())
    assert [(one.effect, one.life_years) for one in stored.works] == [("coating", 15), ("renewal", 25.9)]
    reading = read_files(saved(tmp_path, cores, HEAD + rows))
    complete_works(reading.bridges["Oak"], 1970, catalogue.DEFAULTS, reading.messages)
    assert next(file_snapshots(reading.bridges["Oak"])).works == stored.works

    exported = content(exports.response("records", "csv", Bridge.objects.all())).decode()
    Treatment.objects.all().delete()
    for again in (HEAD + rows, exported):
        outcome = store(again, existing="replace")
        assert (outcome.report()["errors"], outcome.changes.total) == ([], 0)
    assert store(exported.replace("Oak", "Elm")).succeeded
    assert frozen(Bridge.objects.get(name="Elm")) == stored

    approval.approve(Work.objects.get(bridge__name="Oak", effect="renewal"), make_user("Engineer"))
    [error] = store(HEAD + rows.replace(",40", ",45")).report()["errors"]
    assert error["code"] == "approved"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("sealer,2090-01-01,,,", "in the future"),
        ("sealer,1900-01-01,,,", "before the bridge was built"),
        ("paint,2010-01-01,,,", "neither in the catalogue"),
        ("sealer,2010-01-01,,,40", "has no renewed depth"),
        ("sealer,,,,", "needs its work date"),
    ],
)
def test_a_wrong_row_is_refused_at_its_place(bridge, store, row, words):
    [error] = store(f"{HEAD}Test bridge,Deck,{row}\n").report()["errors"]
    assert words in error["message"]
    assert error["row"] == 2
    assert not Work.objects.exists()


def test_one_treatment_is_recorded_on_several_members_and_approved(bridge):
    deck, pier = bridge.members.get(), Member.objects.create(bridge=bridge, code="<b>P1", surface_area_m2=100)
    Member.objects.filter(pk=deck.pk).update(surface_area_m2=300)
    engineer, coating = Visitor("Engineer"), Treatment.objects.get(effect="coating")
    form = {"treatment": coating.pk, "members": [deck.pk, pier.pk], "date": "2012-04-01", "cost": "1000"}
    address = reverse("admin:inventory_work_record", args=[bridge.pk])
    assert "in the future" in engineer.submit(address, form | {"date": "2999-01-01"}).text
    page = engineer.submit(address, form | {"life_years": "12"})
    assert "Protective coating on <b>P1" in page.text
    first, second = Work.objects.order_by("pk")
    assert [(one.cost, one.life_years) for one in (first, second)] == [(750, 12), (250, 12)]

    asked = engineer.send(list_of(Work), ticked("approve", first, second))
    engineer.send(list_of(Work), ticked("approve", first, second, stamp=asked.fields["stamp"], confirmed=""))
    assert Work.objects.filter(status="approved").count() == 2
    file = new_rows("attachments", [{"file": SimpleUploadedFile("a.pdf", b"pdf"), "kind": "other"}])
    engineer.submit(address_of(first), file)
    assert "a.pdf" in engineer.open(address_of(first)).text
    assert "Approved" in engineer.open(address_of(first, "history")).text


BRIDGE = {"deck_length_m": 50, "deck_width_m": 10}
MEMBERS = [{"code": "D", "kind": "deck"}, {"code": "P1", "kind": "pier", "surface_area_m2": 40}, {"code": "P2"}]


@pytest.mark.parametrize(
    ("effect", "facts", "on", "amount", "assumed"),
    [
        ("sealer", BRIDGE, ["P1"], 40 * 7, False),
        ("sealer", BRIDGE, ["D", "P1"], 540 * 7, True),
        ("sealer", BRIDGE, ["P2"], None, False),
        ("sealer", BRIDGE, [], 500 * 7, True),
        ("replacement", BRIDGE, [], 500 * 1830, False),
        ("replacement", {}, [], None, False),
    ],
)
def test_a_cost_says_what_it_assumes_or_lacks(effect, facts, on, amount, assumed):
    cost = costing.cost_of(catalogue.DEFAULT_OF[effect], facts, MEMBERS, on)
    assert (cost.amount, cost.area_assumed, "Assumed" in cost.basis) == (amount, assumed, assumed)
    assert cost.basis.startswith("Not costed") == (amount is None)
