"""Celery, and the limits on running a method."""

import sqlite3
from functools import partial
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

from bridges.settings.checked import refuse
from bridges.settings.environment import SPANLIFE_HOME, env


def _verifying(url: str) -> str:
    """kombu checks no certificate unless asked, and any TLS option in the URL displaces those in the settings."""
    if not url.lower().startswith("rediss:"):
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    demand = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    if demand not in ("required", "optional", "none"):
        refuse("BROKER_URL", "must have required, optional or none as its ssl_cert_reqs.")
    defaults = {"ssl_check_hostname": "false" if demand == "none" else "true"}
    return f"{address}?{urlencode(defaults | options | {'ssl_cert_reqs': demand})}"


def _open_broker(path: Path) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=30, check_same_thread=False)
    # A power cut may then lose the last messages, which the sweep sends again.
    connection.execute("PRAGMA synchronous=NORMAL")
    return connection


METHOD_TIME_LIMIT = env.float("SPANLIFE_METHOD_TIME_LIMIT", 60.0)
METHOD_SANDBOX = True
LEASE_SECONDS = env.float("SPANLIFE_LEASE_SECONDS", METHOD_TIME_LIMIT + 60)
RESEND_SECONDS = env.float("SPANLIFE_RESEND_SECONDS", 30.0)
MAX_ATTEMPTS = 3

EMBEDDED_BROKER_FILE = None if env.str("BROKER_URL", "") else SPANLIFE_HOME / "broker.sqlite3"
if EMBEDDED_BROKER_FILE:
    # The real path stays out of the URL, where kombu and SQLAlchemy would each read ; ? and % as syntax.
    CELERY_BROKER_URL = "sqla+sqlite:///broker.sqlite3"
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, object] = {"creator": partial(_open_broker, EMBEDDED_BROKER_FILE)}
else:
    CELERY_BROKER_URL = ";".join(map(_verifying, env.str("BROKER_URL").split(";")))
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 5, "socket_timeout": 30}

# Workers take from the queues in turn, so one request never waits behind a whole stock.
CELERY_TASK_DEFAULT_QUEUE = "interactive"
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {
    name: {"routing_key": name} for name in ("interactive", "bulk", "sweep")
}
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_RESULT_EXPIRES = None
# Tasks per database connection. Celery's default, a new one for each, is a large part of a quick chunk's cost.
CELERY_DB_REUSE_MAX = 100
# A method that could bring a worker down runs in a child process already. For more work at once, start more workers.
CELERY_WORKER_POOL = "solo"
CELERY_WORKER_CONCURRENCY = 1
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BEAT_SCHEDULER = "bridges.operations.beat:Scheduler"
