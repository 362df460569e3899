import gc

import pytest
from django.contrib import admin
from hypothesis import HealthCheck, settings

settings.register_profile(
    "spanlife",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("spanlife")


def pytest_sessionstart():
    # Pages and imports make many objects, and each full collection walks all of Django, scipy and matplotlib.
    gc.set_threshold(50_000)
    # Before a test imports a part of it, as the URLs do.
    admin.autodiscover()


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("django_db") or {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker("database")
    yield
    # The long files go first, so that no worker is left alone with one at the end.
    long = {item.path for item in items if item.get_closest_marker("processes") or item.get_closest_marker("browser")}
    items.sort(key=lambda item: item.path not in long)
