"""Forms fold advanced parameters away, but never an error or a changed value."""

import re

import pytest
from django.urls import reverse

from bridges.assessments.models import Plan
from bridges.reports.parameters import parameter_specs
from plugins.registry import installed
from tests.support.admin_pages import Visitor
from tests.support.records import make_inspection

pytestmark = pytest.mark.django_db

METHOD = "carbonation-life"


def folded(page):
    """The parameters inside closed <details>."""
    closed = re.findall(r"<details(?![^>]*\bopen\b)[^>]*>.*?</details>", page.html, re.DOTALL)
    return set(re.findall(r'name="parameter_(\w+)"', "".join(closed)))


@pytest.fixture(params=["settings", "run"])
def address(request):
    if request.param == "settings":
        return f"{reverse('admin:assessments_plan_add')}?method={METHOD}"
    return f"{reverse('admin:assessments_assessment_add')}?method={METHOD}&inspection={make_inspection().pk}"


def test_the_seed_is_folded_and_the_climate_is_not(address):
    page = Visitor("Engineer").open(address)
    assert "seed" in folded(page)
    assert "temperature_c" not in folded(page)
    assert page.html.index('name="parameter_temperature_c"') < page.html.index('name="parameter_seed"')


@pytest.mark.parametrize(
    ("typed", "opens"),
    [
        ({"parameter_seed": "-1"}, True),
        ({"parameter_seed": "many"}, True),
        ({"parameter_seed": "7", "parameter_temperature_c": "warm"}, True),
        ({"parameter_temperature_c": "warm"}, False),
    ],
)
def test_a_refused_form_opens_for_an_error_or_a_change_in_the_fold(address, typed, opens):
    page = Visitor("Engineer").submit(address, typed)
    assert 'name="parameter_seed"' in page.html
    assert ("seed" not in folded(page)) == opens


def test_only_what_was_changed_is_stored_and_it_shows_again():
    engineer = Visitor("Engineer")
    engineer.submit(f"{reverse('admin:assessments_plan_add')}?method={METHOD}", {"parameter_seed": "7"})
    plan = Plan.objects.get()
    assert plan.parameters == {"seed": 7}
    page = engineer.open(reverse("admin:assessments_plan_change", args=[plan.pk]))
    assert 'name="parameter_seed"' in page.html and not folded(page)


@pytest.mark.parametrize("slug", installed().methods)
def test_no_method_folds_its_target_or_shows_its_seed(slug):
    advanced = {spec.name: spec.advanced for spec in parameter_specs(slug)}
    assert not advanced.get("target_beta") and advanced.get("seed", True)
