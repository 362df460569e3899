"""The Celery application: `celery -A bridges.celery worker`, and `celery -A bridges.celery beat`."""

import gc
import os
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.db import close_old_connections

from bridges.garbage import SELDOM

EMBEDDED_POLLING_SECONDS = 0.2

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bridges.settings")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Django's checks would load every page's code into each worker. `spanlife migrate` has run them.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("spanlife")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()


@signals.task_prerun.connect
def drop_a_dead_database_connection(**kwargs: Any) -> None:
    close_old_connections()


@signals.worker_init.connect
def poll_the_embedded_broker_often(**kwargs: Any) -> None:
    if settings.EMBEDDED_BROKER_FILE:
        from kombu.transport.sqlalchemy import Transport

        # As a transport option it would be passed on to SQLAlchemy, which refuses it.
        Transport.polling_interval = EMBEDDED_POLLING_SECONDS


@signals.worker_init.connect
def keep_the_sqlite_connection(**kwargs: Any) -> None:
    """Each new one would read the schema again, and start with no page in memory."""
    database = settings.DATABASES["default"]
    if database["ENGINE"].endswith("sqlite3"):
        database["CONN_MAX_AGE"] = 300


@signals.worker_init.connect
def load_the_methods(**kwargs: Any) -> None:
    """So that the first request does not wait for the numerical libraries."""
    from plugins.registry import installed

    gc.set_threshold(SELDOM)
    installed()


@signals.worker_ready.connect
def spare_the_collector_the_libraries(**kwargs: Any) -> None:
    gc.freeze()
