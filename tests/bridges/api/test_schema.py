"""The OpenAPI schema is valid, and the API keeps to it. Schemathesis calls the application in this process."""

import json
import os
import re
from functools import cache

import pytest
import schemathesis
from django.contrib.staticfiles import finders
from django.core import signals
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, seed
from hypothesis import settings as hypothesis_settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from bridges.reports import pdf
from plugins import Result
from tests.support.api import ROOT
from tests.support.photos import photo
from tests.support.programmes import solved

# Raise it for a longer search.
EXAMPLES = int(os.environ.get("SPANLIFE_FUZZ_EXAMPLES", "5"))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
    checks.negative_data_rejection,
]
REFERENCES = {"bridge": "bridges", "member": "members", "inspection": "inspections", "core": "core-tests"}


@cache
def document():
    return json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))


def test_the_schema_is_valid_and_types_the_result():
    schemathesis.openapi.from_dict(document()).validate()
    assert not GENERATOR_STATS
    schemas = document()["components"]["schemas"]
    assert set(schemas["Result"]["required"]) == set(Result.model_fields)
    assert schemas["Result"]["properties"]["findings"]["items"] == {"$ref": "#/components/schemas/ResultFinding"}
    for name in ("Assessment", "AssessmentSummary"):
        assert {"current", "stale", "draft"} <= set(schemas[name]["required"])
    cover = schemas["CoreTestRequest"]["properties"]["cover_mm"]
    assert (cover["minimum"], cover["maximum"]) == (0, 1000)


def test_the_swagger_page_loads_nothing_from_another_host(api, client):
    client.force_login(api.user)
    page = client.get(ROOT + "docs/").text
    assets = re.findall(r'(?:src|(?<!<a )href)="([^"]+)"', page)
    assert len(assets) >= 3 and all(finders.find(asset.removeprefix("/static/")) for asset in assets)
    assert '"validatorUrl": null' in page and "://" not in page


@pytest.fixture
def stored(api, inspection):
    """By route, the id of a record. The schema's own examples are posted to make them, so they must be valid."""
    ids = {route: api.ids(f"{route}/")[0] for route in (*REFERENCES.values(), "assessments")}
    for path, operations in document()["paths"].items():
        bodies = operations.get("post", {}).get("requestBody", {}).get("content", {})
        for example in bodies.get("application/json", {}).get("examples", {}).values():
            route, body = path.split("/")[3], example["value"]
            body = body | {name: ids[REFERENCES[name]] for name in REFERENCES if body.get(name)}
            response = api.send("POST", path.removeprefix(ROOT).format(id=ids.get(route)), body)
            assert response.status_code in (200, 201, 202), response.json()
            ids.setdefault(route, response.json()["id"])
    upload = {"inspection": inspection.pk, "file": SimpleUploadedFile("a.jpg", photo())}
    job = api.post("imports/", {"file": SimpleUploadedFile("a.csv", b"bridge,year_built\nImported,1970\n")})
    of_work = {"work": ids["works"], "file": SimpleUploadedFile("a.jpg", photo())}
    ids["work-attachments"] = api.post("work-attachments/", of_work)["id"]
    ids["programmes"] = solved().pk
    return ids | {"attachments": api.post("attachments/", upload)["id"], "imports": job["id"]}


@pytest.fixture
def application(settings, monkeypatch):
    settings.API_REQUESTS_PER_MINUTE = settings.API_HEAVY_REQUESTS_PER_MINUTE = 0
    # These reports take nothing but an id, and would use most of the time.
    for name in ("bridge_report", "inspection_report", "programme_report"):
        monkeypatch.setattr(pdf, name, lambda *subject: pdf.Report(b"%PDF", "report.pdf", ""))
    # As Django's test client does, keep the connection that holds the test's transaction.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def aim_at_stored_records(case, ids):
    """Ids drawn at random name nothing, and would test little but the 404. Every fifth is left as drawn."""
    places = [(case.path_parameters, "id", case.path.split("/")[3])]
    places += [(case.body, name, route) for name, route in REFERENCES.items()]
    for values, name, route in places:
        if isinstance(values, dict) and type(values.get(name)) is int and values[name] % 5 != 4:
            values[name] = ids[route]


def test_schemathesis_finds_no_server_error_and_no_mismatch(api, stored, application):
    schema = schemathesis.openapi.from_dict(document())
    schema.app = application
    succeeded = set()

    def search(operation, mode):
        @seed(7)
        @hypothesis_settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(operation.as_strategy(generation_mode=mode))
        def holds(case):
            if mode is schemathesis.GenerationMode.POSITIVE:
                aim_at_stored_records(case, stored)
            with transaction.atomic():
                response = case.call_and_validate(headers={"Authorization": f"Bearer {api.secret}"}, checks=CHECKS)
                transaction.set_rollback(True)
            if response.status_code < 300:
                succeeded.add(operation.label)

        holds()

    operations = [found.ok() for found in schema.get_all_operations()]
    for operation in operations:
        search(operation, schemathesis.GenerationMode.POSITIVE)
        if list(operation.query) or list(operation.body):
            search(operation, schemathesis.GenerationMode.NEGATIVE)
    reads = {one.label for one in operations if one.method == "get" and "{slug}" not in one.path}
    assert reads <= succeeded
    assert len(succeeded) > 0.7 * len(operations)
