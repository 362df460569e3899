"""A plan that sets measured data aside needs a reason, and is shown wherever the rating is."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from bridges.assessments import overrides, requests
from bridges.assessments.models import BridgeStatus, Plan
from bridges.operations import digest
from bridges.reports.marks import OVERRIDDEN
from plugins import parameter
from tests.support.admin_pages import Visitor, address_of
from tests.support.api import Api, content
from tests.support.methods import installed_methods
from tests.support.records import drain, make_inspection

METHOD = "carbonation-forecast"
REASON = "An overlay was cast after the cores"
SENTENCE = "Cover is set to 75 mm, in place of the measured cover (mean 30 mm)."


@pytest.fixture
def engineer(db):
    return Visitor("Engineer")


@pytest.fixture
def api(engineer):
    return Api(engineer.user)


@pytest.fixture
def inspection(db):
    with installed_methods(METHOD):
        yield make_inspection()


def what_if(inspection, **parameters):
    return requests.request(inspection, METHOD, parameters)


def text_of(response):
    body = content(response)
    if not body.startswith(b"%PDF"):
        return body.decode()
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(body)).pages).split())


def test_an_adopted_override_and_its_reason_show_wherever_the_rating_does(engineer, api, inspection):
    trial, bridge = what_if(inspection, cover_mm=75), inspection.bridge_id
    drain()
    refused = engineer.submit(address_of(trial, "adopt"), {"reason": " "}).text
    assert SENTENCE in refused and "Give a reason" in refused and not Plan.objects.exists()
    engineer.submit(address_of(trial, "adopt"), {"reason": REASON})
    drain()

    status = BridgeStatus.objects.get()
    exports = ("results.json", "results.csv", "advice.json", "advice.csv", "bridges.geojson")
    routes = (f"bridges/{bridge}/", "assessments/", f"inspections/{inspection.pk}/report.pdf")
    shown = {path: text_of(api.send("GET", path)) for path in (*routes, *(f"exports/{one}" for one in exports))}
    shown["bridge page"] = engineer.open(f"/admin/bridges/{bridge}/").text
    shown["result page"] = engineer.open(address_of(status.bridge.current_results.get().result)).text
    shown["mail"] = digest._entry(status)
    assert [place for place, text in shown.items() if f"{SENTENCE} Reason: {REASON}" not in text] == []
    assert engineer.open("/admin/?flag=overridden").text.count("Test bridge") >= 1
    assert text_of(api.send("GET", "reports/stock.pdf")).count(OVERRIDDEN.label) == 2

    Plan.objects.get().delete()
    drain()
    assert BridgeStatus.objects.get().overrides == ""


def test_adopting_needs_a_reason_only_for_an_override_and_a_new_one_for_a_new_value(api, inspection):
    def adopt(body, status, **parameters):
        return api.post(f"assessments/{what_if(inspection, **parameters).pk}/adopt/", body, status)

    adopt(None, 200, k_co2=1.2)
    assert set(adopt(None, 400, cover_mm=75)["errors"]) == {"reason"}
    assert adopt({"reason": REASON}, 200, cover_mm=75)["reason"] == REASON
    assert adopt(None, 200, k_co2=1.3)["reason"] == REASON
    adopt(None, 400, cover_mm=90)


@pytest.mark.parametrize(
    ("method", "parameters"),
    [(METHOD, {"cover_mm": 75}), (METHOD, {"cover_sd_mm": 0}), ("carbonation-life", {"rate": "model"})],
)
def test_a_plan_saved_directly_needs_the_reason_too(api, method, parameters):
    inspection = make_inspection()
    for bridge in (inspection.bridge_id, None):
        body = {"bridge": bridge, "method": method, "parameters": parameters}
        assert set(api.post("plans/", body, 400)["errors"]) == {"reason"}
        made = api.post("plans/", body | {"reason": REASON})
        api.patch(made["url"], {"reason": ""}, 400)
        api.patch(made["url"], {"reason": "", "enabled": False})


def test_a_value_entered_before_any_was_measured_is_marked_once_one_is(api, inspection):
    inspection.cores.update(cover_mm=None)
    made = api.post("plans/", {"bridge": inspection.bridge_id, "method": METHOD, "parameters": {"cover_mm": 75}})
    drain()
    assert BridgeStatus.objects.get().overrides == ""
    inspection.cores.update(cover_mm=30)
    api.patch(made["url"], {"note": "Still editable"})
    drain()
    assert BridgeStatus.objects.get().overrides.endswith(f"{SENTENCE} {overrides.NO_REASON}")


def test_only_a_field_of_a_core_can_be_overridden():
    with pytest.raises(ValueError, match="no field of a core"):
        parameter(None, "Cover", "", overrides="cover")
