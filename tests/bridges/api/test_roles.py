"""Every role, a read-only token and a stranger, against every action that the schema lists."""

import re

import pytest
from django.contrib.auth.models import Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client

from bridges.assessments.models import Assessment
from bridges.exchange.models import ImportJob
from bridges.inventory.models import Bridge
from bridges.reports import pdf
from tests.support.api import ROOT, Api, content
from tests.support.photos import photo
from tests.support.programmes import solved
from tests.support.records import make_user

ROLES = ("Viewer", "Inspector", "Engineer", "Administrator")
POINT = {"depth_mm": 10, "content": 1, "unit": "kg_m3"}
CSV = b"bridge,year_built,inspection_date,core,cover_mm\nImported,1970,2001-01-01,1,30\n"


def upload(name="a.csv"):
    return SimpleUploadedFile(name, CSV)


def actions(owner, inspection):
    """By method and path: the least role that may do it, and a body that is valid."""
    spare = owner.post("bridges/", {"name": "Spare"})["id"]
    bridge = owner.post("bridges/", {"name": "Inspected"})["id"]
    visit = owner.post("inspections/", {"bridge": bridge, "date": "2001-01-01"})["id"]
    approved = owner.post("inspections/", {"bridge": bridge, "date": "2002-01-01"})["id"]
    owner.post(f"inspections/{approved}/approve/", status=200)
    core = owner.post("core-tests/", {"inspection": visit, "label": "A"})["id"]
    run = Assessment.objects.get().pk
    job = ImportJob.objects.create().pk
    plan = {"method": "unbiased-jc"}
    work = {"bridge": bridge, "treatment": "sealer", "date": "2090-01-01", "stage": "planned"}
    planned, signed = (owner.post("works/", work | {"date": f"{year}-01-01"})["id"] for year in (2091, 2092))
    owner.post(f"works/{signed}/approve/", status=200)
    found = {}
    for route, writer, deleter, body, other in [
        ("bridges", "Inspector", "Engineer", {"name": "A"}, {"name": "B"}),
        ("members", "Inspector", "Engineer", {"bridge": spare, "code": "A"}, {"code": "B"}),
        ("inspections", "Inspector", "Engineer", {"bridge": bridge, "date": "2003-01-01"}, {"date": "2004-01-01"}),
        ("core-tests", "Inspector", "Inspector", {"inspection": visit, "label": "B"}, {"label": "C"}),
        ("chloride-readings", "Inspector", "Inspector", POINT | {"core": core}, {"content": 2}),
        (
            "external-indices",
            "Inspector",
            "Inspector",
            {"inspection": visit, "mode": "shear", "beta": 1},
            {"mode": "flexure"},
        ),
        ("attachments", "Inspector", "Inspector", {"inspection": visit}, {"caption": "B"}),
        ("works", "Inspector", "Engineer", work, {"date": "2093-01-01"}),
        ("work-attachments", "Inspector", "Engineer", {"work": planned}, {"caption": "B"}),
        ("treatments", "Engineer", "Engineer", {"name": "A", "effect": "replacement", "life_years": 9}, {"name": "B"}),
        ("plans", "Engineer", "Engineer", plan | {"bridge": spare}, {"bridge": bridge}),
    ]:
        file = {"file": lambda: SimpleUploadedFile("a.jpg", photo())} if route.endswith("attachments") else {}
        one = f"{route}/{owner.post(f'{route}/', made(body | file))['id']}/"
        found |= {
            ("GET", f"{route}/"): ("Viewer", None),
            ("POST", f"{route}/"): (writer, body | other | file),
            ("GET", one): ("Viewer", None),
            ("PUT", one): (writer, body | other),
            ("PATCH", one): (writer, other),
            ("DELETE", one): (deleter, None),
        }
        if file:
            found["GET", f"{one}download/"] = found["GET", f"{one}thumbnail/"] = ("Viewer", None)
    programme = solved().pk
    reads = [
        *("assessments/", f"assessments/{run}/", "methods/", "methods/unbiased-jc/", f"inspections/{visit}/methods/"),
        *(f"bridges/{bridge}/report.pdf", f"inspections/{visit}/report.pdf", "reports/stock.pdf"),
        *("programmes/", *(f"programmes/{programme}/{part}" for part in ("", "results/", "report.pdf", "report.xlsx"))),
        *(f"exports/{name}" for name in ("results.json", "results.csv", "results.xlsx", "bridges.geojson")),
        *(f"exports/advice.{format}" for format in ("json", "csv", "xlsx")),
        *("exports/cores.csv", "exports/cores.xlsx"),
    ]
    return (
        found
        | {("GET", path): ("Viewer", None) for path in reads}
        | {
            ("POST", f"inspections/{visit}/readings/"): ("Inspector", {"cores": [{"label": "D"}]}),
            ("POST", f"inspections/{visit}/approve/"): ("Engineer", None),
            ("POST", f"inspections/{approved}/reopen/"): ("Engineer", {"reason": "A slip"}),
            ("POST", "programmes/"): ("Engineer", {"terms": {"budgets": [1]}}),
            ("POST", f"programmes/{programme}/approve/"): ("Engineer", None),
            ("POST", f"works/{planned}/done/"): ("Inspector", None),
            ("POST", f"works/{planned}/approve/"): ("Engineer", None),
            ("POST", f"works/{signed}/reopen/"): ("Engineer", {"reason": "A slip"}),
            ("POST", "treatments/currency/"): ("Engineer", {"currency": "EUR", "rate": 0.9}),
            ("GET", "imports/"): ("Inspector", None),
            ("POST", "imports/"): ("Inspector", {"file": upload}),
            ("GET", f"imports/{job}/"): ("Inspector", None),
            ("POST", "assessments/"): ("Engineer", plan | {"inspection": inspection.pk}),
            ("POST", f"assessments/{run}/adopt/"): ("Engineer", None),
        }
    )


def made(body):
    return body and {name: value() if callable(value) else value for name, value in body.items()}


def status_of(api, method, path, body):
    with transaction.atomic():
        ImportJob.objects.update(user=api.user)
        response = api.send(method, path, made(body))
        content(response)
        transaction.set_rollback(True)
    return response.status_code


def test_every_role_against_every_action(api, inspection, monkeypatch):
    # Who may have a report is the question here; what it holds is tested elsewhere.
    for name in ("bridge_report", "inspection_report", "stock_report", "programme_report"):
        monkeypatch.setattr(pdf, name, lambda *subject: pdf.Report(b"%PDF", "report.pdf", ""))
    table = actions(api, inspection)
    listed = {
        (method.upper(), re.sub(r"\{\w+\}", "*", path.removeprefix(ROOT)))
        for path, methods in api.get("schema/")["paths"].items()
        for method in methods
    }
    assert {(method, re.sub(r"\d+|unbiased-jc|cores", "*", path)) for method, path in table} == listed

    clients = {role: Api(make_user(role, f"a-{role}")) for role in ROLES}
    read_only = Api(clients["Administrator"].user, read_only=True)
    roleless, stranger = Api(User.objects.create_user("no-role")), Api(api.user)
    stranger.client = Client()
    for (method, path), (least, body) in table.items():
        allowed = {role: ROLES.index(role) >= ROLES.index(least) for role in ROLES}
        expected = [(clients[role], allowed[role]) for role in ROLES]
        expected += [(read_only, method == "GET"), (roleless, path.startswith("methods/"))]
        for client, may in expected:
            status = status_of(client, method, path, body)
            assert 200 <= status < 300 if may else status == 403, (client.user, method, path, status)
        assert status_of(stranger, method, path, body) == 401


@pytest.mark.parametrize("path", ["", "schema/", "no-such-address/", "bridges"])
@pytest.mark.parametrize("method", ["GET", "HEAD", "OPTIONS"])
def test_not_even_the_schema_answers_a_stranger(client, db, method, path):
    assert client.generic(method, ROOT + path).status_code == 401


def test_the_swagger_page_sends_a_stranger_to_sign_in(client, db):
    assert client.get(ROOT + "docs/")["Location"].startswith("/admin/login/")


def test_nested_readings_need_the_permissions_of_their_own_kind(db):
    user = User.objects.create_user("clerk")
    granted = ("view_inspection", "add_inspection", "view_coretest", "add_coretest")
    user.user_permissions.set(Permission.objects.filter(codename__in=granted))
    body = {"bridge": Bridge.objects.create(name="A").pk, "date": "2001-01-01"}
    refusal = Api(user).post("inspections/", body | {"cores": [{"label": "1", "chloride_profile": [POINT]}]}, 403)
    assert "inventory.add_chloridereading" in refusal["detail"]
    assert len(Api(user).post("inspections/", body | {"cores": [{"label": "1"}]})["cores"]) == 1
