"""A small stored stock in need, and programmes for it."""

import datetime

from django.db import transaction
from django.utils import timezone

from bridges.inventory.models import Bridge, Inspection
from bridges.programmes import jobs
from bridges.programmes.terms import Terms
from bridges.reports import programmes
from tests.support.records import drain

METHODS = ("readings", "condition-forecast")
ODD_NAME = "=Mill <b>#橋</b>"
# By code: the name, the deck's rating and its area.
STOCK = {"U": ("Unsafe", 2, 200), "P1": (ODD_NAME, 4, 100), "P2": ("Poor", 4, 150), "S": ("Sound", 8, 300)}


def this_year():
    return timezone.localdate().year


def make_stock():
    with transaction.atomic():
        for code, (name, rating, area) in STOCK.items():
            owner = "Town" if code.startswith("P") else "County"
            bridge = Bridge.objects.create(
                code=code, name=name, owner=owner, year_built=1970, deck_area_m2=area, daily_traffic=20_000
            )
            Inspection.objects.create(bridge=bridge, date=datetime.date(this_year() - 1, 6, 1), deck_condition=rating)
    drain()


def ask(budget=1e6, follows=None, filters=None, user=None, **terms):
    given = Terms(first_year=this_year(), budgets=(budget,) * 3, **terms)
    return programmes.submit("Works", given, filters or {}, user, follows)


def solved(*arguments, **options):
    programme = ask(*arguments, **options)
    jobs.work(programme.pk)
    programme.refresh_from_db()
    assert programme.state == "done", programme.message
    return type(programme).objects.get(pk=programme.pk)
