"""The demo's data. test_installed_demo.py runs it through the real server and workers."""

import pytest
from django.contrib.auth.models import User

from bridges.inventory.models import Bridge, Inspection, Member
from bridges.operations.demo import loading, town
from bridges.operations.first_user import DEMO_SIGNER, create_first_user


def test_the_same_seed_gives_the_same_town():
    assert list(town.rows(2030)) == list(town.rows(2030)) != list(town.rows(2030, seed=town.SEED + 1))


@pytest.mark.parametrize("year", [2024, 2060])
def test_the_town_lies_wholly_in_the_past(year):
    dates = [row[name] for row in town.rows(year) for name in ("inspection_date", "work_date") if name in row]
    assert max(dates).year == year - 1


def test_all_that_is_invented_says_so_and_no_published_bridge_has_any_of_it(db):
    loading.load()
    invented = Bridge.objects.filter(owner=town.OWNER)
    assert invented.filter(latitude__isnull=False).count() == 150
    assert all(name.endswith(("(invented)", "(illustrative)")) for name in invented.values_list("name", flat=True))
    assert Bridge.objects.count() == 150 + 14
    assert not Member.objects.filter(live_moment_knm__isnull=False).exclude(bridge__in=invented).exists()
    assert set(Inspection.objects.filter(bridge__in=invented).values_list("status", flat=True)) == {"approved", "draft"}
    assert not Inspection.objects.filter(status="approved").exclude(bridge__in=invented).exists()

    signer = User.objects.get(username=DEMO_SIGNER)
    assert not (signer.is_active or signer.has_usable_password())
    assert create_first_user()
    assert create_first_user() is None
