"""The periodic sweep: every step that keeps an installation in order."""

import logging
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import connection
from django.utils.module_loading import import_string

from bridges.operations import heartbeat
from bridges.operations.models import Heartbeat

logger = logging.getLogger(__name__)


class Step(NamedTuple):
    """The function returns how many things it acted on."""

    title: str
    function: str


STEPS = (
    Step("Runs taken back from silent workers", "bridges.assessments.sweep.recover_expired_leases"),
    Step("Runs and changes sent again", "bridges.assessments.sweep.resend_lost_messages"),
    Step("Bridges replanned for changed methods", "bridges.assessments.sweep.replan_for_new_methods"),
    Step("Bridges re-assessed", "bridges.assessments.sweep.reassess_due_bridges"),
    Step("Imports recovered", "bridges.exchange.recovery.recover_imports"),
    Step("Fits of rates recovered", "bridges.assessments.learning.recover"),
    Step("Programmes recovered", "bridges.programmes.jobs.recover_programmes"),
    Step("Worsened ratings mailed", "bridges.operations.digest.send_digest"),
    Step("Used messages removed", "bridges.broker.prune"),
)


@dataclass
class Swept:
    """By step title: its count, or why it failed."""

    counts: dict[str, int] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)


def sweep() -> Swept:
    """A step that fails is logged and stops no other."""
    swept = Swept()
    for step in STEPS:
        try:
            swept.counts[step.title] = import_string(step.function)()
        except Exception as error:
            logger.exception("A step of the sweep failed: %s.", step.title.lower())
            swept.failures[step.title] = f"{type(error).__name__}: {error}"
            if not connection.in_atomic_block:
                connection.close_if_unusable_or_obsolete()
    heartbeat.record(Heartbeat.Role.SWEEP, list(swept.failures))
    return swept
