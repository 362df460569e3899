"""Every role against every action of the admin."""

import copy
import datetime

import pytest
from axes.models import AccessAttempt
from django.contrib import admin
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from bridges.assessments import requests
from bridges.assessments.models import Assessment, Learning, Plan
from bridges.inventory import approval
from bridges.inventory.models import (
    Attachment,
    Bridge,
    ChlorideReading,
    ExternalIndex,
    Inspection,
    Member,
    Treatment,
    Work,
    WorkAttachment,
)
from bridges.reports import pdf
from bridges.reports.models import MapBackground
from bridges.reports.outlines import Outlines
from bridges.workspace import urls
from bridges.workspace.views import documents
from plugins import Learnt
from tests.support.admin_pages import Page, Visitor, address_of, list_of, new_rows, ticked
from tests.support.gauge import only_the_gauge  # noqa: F401
from tests.support.queries import writes_among
from tests.support.records import PASSWORD, drain, make_inspection, make_user

VIEWER, INSPECTOR, ENGINEER, ADMINISTRATOR = RANKS = ["Viewer", "Inspector", "Engineer", "Administrator"]
OUTSIDERS = ["signed out", "no role"]


class World:
    def __init__(self):
        self.owner = Visitor(ADMINISTRATOR, "owner")
        self.user = make_user(VIEWER, "someone")
        AccessAttempt.objects.create(username="someone", failures_since_start=5)
        self.inspection = make_inspection(depths=(5, 6))
        self.bridge, self.core = self.inspection.bridge, self.inspection.cores.first()
        self.reading = ChlorideReading.objects.create(core=self.core, depth_mm=5, content=1, unit="kg_m3")
        self.index = ExternalIndex.objects.create(inspection=self.inspection, mode="shear", beta=2)
        self.attachment = Attachment.objects.create(inspection=self.inspection, file=SimpleUploadedFile("a", b"a"))
        self.member = Member.objects.create(bridge=self.bridge, code="Spare")
        self.approved = make_inspection(depths=(9,), date=self.inspection.date.replace(year=1990))
        approval.approve(self.approved, self.owner.user)
        self.blank = Inspection.objects.create(bridge=self.bridge, date=self.inspection.date.replace(year=1980))
        MapBackground.objects.create(pk=1, outlines_json=Outlines().as_json())
        self.unused = Bridge.objects.create(name="Unused")
        self.plan = Plan.objects.create(method="gauge")
        planned = {"bridge": self.bridge, "date": datetime.date(2090, 1, 1), "stage": "planned"}
        self.work, self.signed = (Work.objects.create(treatment=name, **planned) for name in ("sealer", "coating"))
        self.work_file = WorkAttachment.objects.create(work=self.signed, file=SimpleUploadedFile("a", b"a"))
        approval.approve(self.signed, self.owner.user)
        self.treatment = Treatment.objects.first()
        drain()
        self.trial = requests.request(self.inspection, "gauge", {"target": 3})
        drain()
        learnt = Learnt(
            parameters={"target": 4}, summary="Learnt.", curves=Assessment.objects.get(pk=self.trial.pk).result.curves
        )
        self.fit = Learning.objects.create(method="gauge", state="done", learnt_json=learnt.model_dump_json())

    def reads(self):
        records = (self.bridge, self.member, self.inspection, self.core, self.reading, self.index, self.attachment)
        records += (self.work, self.treatment)
        pages = [address_of(one, action) for one in (*records, self.plan) for action in ("change", "history")]
        pages += [list_of(one) for one in (*records, self.plan, self.trial)]
        pages += [address_of(self.trial), address_of(self.attachment, "file"), "/admin/", "/admin/methods/"]
        pages += [f"/admin/map/{part}" for part in ("bridges.json", "outlines.json", f"card/?id={self.bridge.pk}")]
        pages += ["/admin/core-first/"]
        pages += [f"{list_of(Work)}files/{self.work_file.pk}/{part}" for part in ("", "thumbnail/")]
        pages += [address_of(self.attachment, "thumbnail"), f"/admin/bridges/{self.bridge.pk}/report.pdf"]
        pages += [f"/admin/bridges/{self.bridge.pk}/{part}" for part in ("", "durability.svg", "what-if/")]
        pages += [f"/admin/inspections/{self.inspection.pk}/{part}" for part in ("results/", "report.pdf")]
        pages += [f"/admin/results/{self.trial.pk}/{part}" for part in ("compare/", "charts/0.svg")]
        pages += ["/admin/learn/", *(f"/admin/learn/{self.fit.pk}/{part}" for part in ("", "charts/0.svg"))]
        pages += [f"/admin/stock/{name}" for name in ("report.pdf", "export.csv")]
        return dict.fromkeys(pages, VIEWER) | dict.fromkeys(
            (list_of(User), address_of(self.user), "/admin/map/background/"), ADMINISTRATOR
        )

    def writes(self):
        """Each as (the lowest role that may, address, form data that would change something)."""

        def form(role, address, /, **changes):
            return role, address, self.owner.open(address).fields | changes

        def action(role, name, record, **fields):
            return role, list_of(record), ticked(name, record, **fields)

        findings = (self.core, self.reading, self.index, self.attachment)
        deletions = dict.fromkeys(findings, INSPECTOR)
        deletions |= dict.fromkeys(
            (self.unused, self.member, self.blank, self.plan, self.work, self.treatment), ENGINEER
        )
        bridge, passwords = self.bridge.pk, {"password1": PASSWORD, "password2": PASSWORD}
        return [
            form(INSPECTOR, list_of(Bridge, "add"), name="New"),
            form(INSPECTOR, address_of(self.bridge), owner="City"),
            form(ENGINEER, address_of(self.bridge), **{"members-1-DELETE": "on"}),
            form(INSPECTOR, list_of(Member, "add"), bridge=bridge, code="New"),
            form(INSPECTOR, address_of(self.member), kind="pier"),
            form(INSPECTOR, list_of(Inspection, "add"), bridge=bridge, date="2020-01-01"),
            form(INSPECTOR, address_of(self.inspection), **new_rows("cores", [{"label": "9"}], after=2)),
            form(INSPECTOR, address_of(self.core), cover_mm=31),
            form(INSPECTOR, address_of(self.reading), content=2),
            form(INSPECTOR, address_of(self.index), beta=3),
            form(INSPECTOR, address_of(self.attachment), caption="North"),
            form(INSPECTOR, list_of(Work, "add"), bridge=bridge, treatment="Replacement", date="2020-01-01"),
            form(INSPECTOR, f"{list_of(Work)}on/{bridge}/", treatment=self.treatment.pk, date="2020-01-01"),
            form(INSPECTOR, address_of(self.work), cost=5),
            (INSPECTOR, address_of(self.work, "done"), {}),
            (INSPECTOR, f"/admin/bridges/{bridge}/what-if/1/plan/?1-treatment={self.treatment.pk}", {}),
            (INSPECTOR, f"/admin/bridges/{bridge}/what-if/done/", {"work": self.work.pk, "date": "2020-01-01"}),
            (ENGINEER, address_of(self.work, "approve"), {}),
            (ENGINEER, address_of(self.signed, "reopen"), {"reason": "Why"}),
            action(ENGINEER, "approve", self.work, confirmed=""),
            form(ENGINEER, address_of(self.treatment), unit_price=5),
            form(ENGINEER, list_of(Treatment, "currency"), currency="EUR", rate="0.9"),
            form(ENGINEER, address_of(self.inspection, "approve")),
            form(ENGINEER, address_of(self.approved, "reopen"), reason="Why"),
            form(ENGINEER, f"{list_of(Assessment, 'add')}?inspection={self.inspection.pk}&method=gauge", year=2040),
            form(ENGINEER, address_of(self.trial, "adopt")),
            form(ENGINEER, f"{list_of(Plan, 'add')}?method=gauge&bridge={bridge}"),
            form(ENGINEER, address_of(self.plan), note="Why"),
            (ENGINEER, f"/admin/learn/{self.fit.pk}/adopt/", {}),
            form(ADMINISTRATOR, list_of(User, "add"), username="new", role=VIEWER, **passwords),
            form(ADMINISTRATOR, "/admin/map/background/", attribution="Ours"),
            form(ADMINISTRATOR, address_of(self.user), role=ENGINEER),
            form(ADMINISTRATOR, f"/admin/auth/user/{self.user.pk}/password/", **passwords),
            action(INSPECTOR, "set_intervals", self.bridge, confirmed="", inspection_interval_months=7),
            action(ENGINEER, "approve", self.inspection, confirmed=""),
            action(ENGINEER, "run_method", self.inspection),
            action(ENGINEER, "run_method", self.bridge),
            action(ADMINISTRATOR, "unlock", self.user),
            *(action(role, "delete_selected", record, post="yes") for record, role in deletions.items()),
            *((role, address_of(record, "delete"), {"post": "yes"}) for record, role in deletions.items()),
            (None, address_of(self.trial, "delete"), {"post": "yes"}),
            action(None, "delete_selected", self.trial, post="yes"),
            action(None, "delete_selected", self.user, post="yes"),
        ]


@pytest.fixture
def world(monkeypatch):
    # Who may fetch a document is the question here, and drawing them all for every role is slow.
    for name in ("bridge_report", "inspection_report", "stock_report"):
        monkeypatch.setattr(pdf, name, lambda *_: pdf.Report(b"%PDF", "report.pdf", ""))
    monkeypatch.setattr(documents, "curve_svg", lambda *_: "<svg/>")
    return World()


def client_for(role):
    if role == "signed out":
        return Client()
    client = Visitor(role if role in RANKS else VIEWER, "tried")
    if role == "no role":
        client.user.groups.clear()
    return client


def may(role, lowest):
    return role in RANKS and lowest is not None and RANKS.index(role) >= RANKS.index(lowest)


def took_effect(client, address, fields):
    cookies = copy.deepcopy(client.cookies)
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = client.post(address, fields)
        transaction.set_rollback(True)
    client.cookies = cookies
    assert response.status_code < 500
    led_to_the_run_form = response.status_code == 302 and response.url.startswith(list_of(Assessment, "add"))
    return led_to_the_run_form or any("django_admin_log" not in sql.split("(")[0] for sql in writes_among(queries))


def untried_links(world, answers):
    """One of each kind of link that the role's pages offer, apart from those already opened."""
    pages = (f"/admin/bridges/{world.bridge.pk}/", address_of(world.inspection), address_of(world.trial))
    links = {link for page in pages for link in Page(answers[page]).links if link.startswith("/admin/")}
    opened = {address for address, answer in answers.items() if answer.status_code == 200}
    return {resolve(link.split("?")[0].split("#")[0]).func: link for link in sorted(links - opened)}.values()


def test_every_role_can_do_what_it_should_and_nothing_more(world, subtests):
    reads, writes = world.reads(), world.writes()
    # Who may do what does not depend on the database. The highest role makes every query, on any of them.
    for role in (*OUTSIDERS, *RANKS) if connection.vendor == "sqlite" else (ADMINISTRATOR,):
        with subtests.test(role), transaction.atomic():
            client, refusal = client_for(role), 302 if role == "signed out" else 403
            answers = {address: client.get(address) for address in reads}
            for address, lowest in reads.items():
                assert answers[address].status_code == (200 if may(role, lowest) else refusal), address
            if role in (VIEWER, INSPECTOR):
                assert [link for link in untried_links(world, answers) if client.get(link).status_code != 200] == []
            for lowest, address, fields in writes:
                assert took_effect(client, address, fields) == may(role, lowest), (address, fields.get("action"))
            transaction.set_rollback(True)

    # The manual is for all who can sign in, with or without a role.
    manual = "/admin/manual/docs/bridge.md"
    assert [client_for("signed out").get(manual).status_code, world.owner.get(manual).status_code] == [302, 200]

    # The table itself must leave out no page and no list action.
    # The pages of import, export and programmes have their own tests of roles.
    pages = {
        route.callback
        for route in urls.urlpatterns
        if not (route.name or "").startswith(("exchange-", "workspace-programme"))
    }
    posted = (address.split("?")[0] for _, address, _ in writes)
    assert {resolve(address).func for address in (*reads, *posted, manual)} >= pages
    tried = {(address, fields.get("action")) for _, address, fields in writes}
    for model, model_admin in admin.site._registry.items():
        if model._meta.app_label in ("inventory", "assessments", "auth"):
            assert {(list_of(model), name) for name in model_admin.actions or ()} <= tried
