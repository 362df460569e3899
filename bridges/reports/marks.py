"""The words set beside a figure to say how far it can be relied on."""

import datetime
from typing import NamedTuple

from django.utils import timezone

from bridges.assessments.models import Assessment
from plugins.common import OLD_DATA_YEARS
from plugins.registry import installed


class Mark(NamedTuple):
    label: str
    tone: str
    meaning: str


QUEUED = Mark("Queued", "info sl-busy", "The run is waiting for a worker.")
RUNNING = Mark("Running", "info sl-busy", "A worker is on it.")
FAILED = Mark("Failed", "danger", "The run gave no figures.")
WHAT_IF = Mark("What-if", "what-if", "A trial outside the method settings. It does not count towards the rating.")
SUPERSEDED = Mark("Superseded", "neutral", "It is kept for the record, and no longer counts towards the rating.")
EARLIER = Mark("Earlier inspection", "neutral", "A later inspection has a result of this method, which counts instead.")
STALE = Mark("Stale", "warning", "The records, the method or its settings have changed since this was worked out.")
DRAFT = Mark("Draft", "info", "It rests on readings that no engineer has approved.")
OVERRIDDEN = Mark("Measured data overridden", "warning", "A method setting takes the place of readings.")
OLD_DATA = Mark("Old data", "warning", f"The readings are more than {OLD_DATA_YEARS} years old.")
LIMIT_PASSED = Mark(
    "Limit year passed", "danger", "The figures are for a year before the limit, so the rating may be too good."
)

MOVED_BY_UPGRADE = Mark("Moved by an upgrade", "neutral", "New versions of the methods changed the rating.")

BEFORE_THE_LIMIT = ("ok", "attention")
NOT_THE_PRESENT_VERDICT = {WHAT_IF, SUPERSEDED, EARLIER, STALE}
_STATES = {"queued": QUEUED, "running": RUNNING, "failed": FAILED, "errored": FAILED}


def marks_of(run: Assessment) -> list[Mark]:
    """The run must be loaded `with_standing`."""
    what_if = run.trigger == Assessment.Trigger.WHAT_IF and not run.is_current
    if run.state in _STATES:
        return [_STATES[run.state], *([WHAT_IF] if what_if else [])]
    applies = {
        WHAT_IF: what_if,
        SUPERSEDED: not run.is_current and not what_if,
        EARLIER: run.is_current and not run.current.stands,
        STALE: run.is_stale,
        LIMIT_PASSED: run.is_current and run.current.latest and run.current.weight == "decides" and _overtaken(run),
        DRAFT: run.is_draft,
        OVERRIDDEN: run.is_current and bool(run.current.overrides),
        OLD_DATA: read_on(run).year < first_recent_year(),
    }
    return [mark for mark, holds in applies.items() if holds]


def read_on(run: Assessment) -> datetime.date:
    """The date of its newest readings, which a current result may take from before its own inspection."""
    return (run.current.read_on if run.is_current else None) or run.inspection.date


def _overtaken(run: Assessment) -> bool:
    """Whether the limit that it foresaw now lies in the past, as it may until the next re-assessment."""
    passed = run.limit_year is not None and run.year <= run.limit_year < timezone.localdate().year
    return passed and run.rating in BEFORE_THE_LIMIT


def first_recent_year() -> int:
    """Readings from before this year are old."""
    return timezone.localdate().year - OLD_DATA_YEARS


def method_title(slug: str) -> str:
    method = installed().methods.get(slug)
    return method.title if method else f"{slug} (removed)"
