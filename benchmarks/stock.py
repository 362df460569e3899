"""A throw-away installation with a large stock, for timing pages and the API.

A few generated bridges are really assessed. The rest are copies of their rows, made in SQL, so the tables have
their true width and size but the results repeat.
"""

import datetime
import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ORIGINALS = 50
OWNERS = ("City roads", "County highways", "Harbour board", "Parks department")
MEMBERS = {"Deck": "deck", "Girder 1": "girder", "Girder 2": "girder", "Pier": "pier", "Abutment": "abutment"}
_COMPONENTS = ("deck_condition", "superstructure_condition", "substructure_condition")
_TABLES = (
    "inventory.Bridge",
    "inventory.Member",
    "inventory.Inspection",
    "inventory.CoreTest",
    "assessments.Assessment",
    "assessments.StoredStance",
    "assessments.CurrentResult",
    "assessments.BridgeStatus",
)


@contextmanager
def installation(bridges: int = 10_000, cores: int = 20, rated: bool = False) -> Iterator[Path]:
    """Set Django up in this process on a new SQLite installation, and yield its SPANLIFE_HOME.

    Import models only inside the block. It has the superuser `admin`, who has no password.
    `rated` adds condition ratings, and a deck area and traffic that differ from copy to copy.
    """
    with tempfile.TemporaryDirectory(prefix="spanlife-stock-") as home:
        for name in ("DATABASE_URL", "BROKER_URL"):
            os.environ.pop(name, None)
        os.environ.update(SPANLIFE_HOME=home, DJANGO_SETTINGS_MODULE="bridges.settings")
        import django
        from django.conf import settings
        from django.core.management import call_command
        from django.db import connections

        django.setup()
        if settings.SPANLIFE_HOME.resolve() != Path(home).resolve():
            raise RuntimeError("Django was already set up on another installation.")
        from django.contrib.auth.models import User

        settings.ALLOWED_HOSTS.append("testserver")
        call_command("migrate", verbosity=0)
        User.objects.create_superuser("admin")
        _fill(bridges, cores, rated)
        try:
            yield Path(home)
        finally:
            connections.close_all()


def _fill(bridges: int, cores: int, rated: bool) -> None:
    from django.db import connection, transaction
    from django.test import override_settings

    from bridges import broker
    from bridges.assessments import planner, worker
    from bridges.assessments.models import Assessment

    if bridges % min(bridges, ORIGINALS):
        raise ValueError(f"The number of bridges must be under {ORIGINALS}, or a multiple of it.")
    broker.prepare()
    with override_settings(METHOD_SANDBOX=False):
        with transaction.atomic():
            ids = [_generate(number, cores) for number in range(min(bridges, ORIGINALS))]
            if rated:
                _rate()
            planner.refresh(ids)
        while queued := list(Assessment.objects.filter(state="queued").values_list("pk", flat=True)):
            worker.work(queued)
    with transaction.atomic():
        _copy_rows(bridges // len(ids) - 1)
        if rated:
            _size()
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")


def _generate(number: int, cores: int) -> int:
    """One bridge. Every tenth has no inspection, and every fifth has two."""
    from bridges.inventory.models import Bridge, CoreTest, Inspection, Member

    draw, this_year = random.Random(number), datetime.date.today().year
    built = this_year - draw.randint(25, 80)
    bridge = Bridge.objects.create(
        code=f"B{number:02}",
        name=f"Bridge {number:02}",
        owner=OWNERS[number % len(OWNERS)],
        year_built=built,
        structure_type="rc girder",
        exposure="inland",
        temperature_c=draw.randint(8, 24),
        relative_humidity_pct=draw.randint(60, 85),
        latitude=round(draw.uniform(24, 25), 4),
        longitude=round(draw.uniform(121, 122), 4),
    )
    members = Member.objects.bulk_create(Member(bridge=bridge, code=code, kind=kind) for code, kind in MEMBERS.items())
    last, rate = this_year - draw.randint(1, 12), draw.uniform(1.0, 5.0)
    for year in () if number % 10 == 9 else (last - 6, last) if number % 5 == 0 else (last,):
        inspection = Inspection.objects.create(bridge=bridge, date=datetime.date(year, 6, 1))
        CoreTest.objects.bulk_create(
            CoreTest(
                inspection=inspection,
                member=members[place % len(members)],
                label=str(place + 1),
                cover_mm=round(draw.gauss(40, 5), 1),
                carbonation_depth_mm=round(rate * (year - built) ** 0.5 * draw.lognormvariate(0, 0.3), 1),
                strength_mpa=round(draw.gauss(30, 4), 1),
            )
            for place in range(cores)
        )
    return bridge.pk


def _rate() -> None:
    from bridges.inventory.models import Inspection

    draw = random.Random(0)
    for pk in Inspection.objects.order_by("pk").values_list("pk", flat=True):
        ratings = draw.choices(range(3, 9), (1, 4, 15, 30, 35, 15), k=len(_COMPONENTS))
        Inspection.objects.filter(pk=pk).update(**dict(zip(_COMPONENTS, ratings, strict=True)))


def _size() -> None:
    from bridges.inventory import bulk
    from bridges.inventory.models import Bridge

    draw = random.Random(0)
    sizes = [
        (pk, {"deck_area_m2": round(draw.lognormvariate(6, 0.8)), "daily_traffic": round(draw.lognormvariate(8, 1.2))})
        for pk in Bridge.objects.order_by("pk").values_list("pk", flat=True)
    ]
    bulk.update(Bridge, sizes)


def _copy_rows(copies: int) -> None:
    """Copy n of a row has its id, and each id it refers to, raised by n times the highest id of that table."""
    from django.apps import apps
    from django.db import connection
    from django.db.models import Max

    models = [apps.get_model(label) for label in _TABLES]
    highest = {model: model.objects.aggregate(id=Max("pk"))["id"] or 0 for model in models}
    for model in models if copies else ():
        values = {}
        for field in model._meta.concrete_fields:
            column = connection.ops.quote_name(field.column)
            table = field.related_model or (model if field.primary_key else None)
            if table in highest:
                values[column] = f"{column} + copies.n * {highest[table]}"
            elif model is models[0] and field.name in ("code", "name"):
                values[column] = f"{column} || '-' || copies.n"
            else:
                values[column] = column
        with connection.cursor() as cursor:
            cursor.execute(
                f"WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < {copies}) "
                f"INSERT INTO {model._meta.db_table} ({', '.join(values)}) "
                f"SELECT {', '.join(values.values())} FROM copies CROSS JOIN {model._meta.db_table}"
            )
