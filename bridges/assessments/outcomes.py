"""What comes of a run, as the columns of its row."""

import logging
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from django.db.models import Max

from bridges.assessments.due_dates import first_due
from bridges.assessments.models import Assessment
from bridges.assessments.models.assessment import LARGEST_BETA
from bridges.assessments.models.part import against_patterns
from bridges.assessments.opinions import Stance
from plugins import Result, Snapshot, calendar_year
from plugins.runner import Outcome

MAX_MESSAGE_LENGTH = 2000

logger = logging.getLogger(__name__)


class Ending(NamedTuple):
    """Only a run that is done has a stance."""

    columns: dict[str, Any]
    stance: Stance | None = None


class Versions:
    """Numbers results. Needs the bridges' locks."""

    def __init__(self, inspection_ids: Collection[int]) -> None:
        done = Assessment.objects.filter(inspection__in=inspection_ids, version__isnull=False).order_by()
        lasts = done.values_list("inspection_id", "method").annotate(last=Max("version"))
        self._last = {(inspection_id, method): last for inspection_id, method, last in lasts}

    def next_for(self, row: Assessment) -> int:
        series = row.inspection_id, row.method
        self._last[series] = self._last.get(series, 0) + 1
        return self._last[series]


def ending_of(row: Assessment, outcome: Outcome) -> Ending:
    if outcome.state == "done":
        result = Result.model_validate_json(outcome.result_json)
        if ending := done(result, outcome.result_json, row.snapshot):
            return ending
        message = f"The method {row.method} gave β = {result.beta:g}, which stands for infinity."
        outcome = Outcome("errored", message=message)
    if outcome.state == "errored":
        logger.error("Assessment %s: %s\n%s", row.pk, outcome.message, outcome.trace)
    message = _storable(outcome.message)[:MAX_MESSAGE_LENGTH].strip() or "The method gave no reason."
    return Ending({"state": outcome.state, "message": message, "trace": _storable(outcome.trace)})


def done(result: Result, result_json: str, snapshot: Snapshot) -> Ending | None:
    """None where its β stands for infinity."""
    if result.beta is not None and abs(result.beta) >= LARGEST_BETA:
        return None
    built, age = snapshot.bridge.year_built, result.limit_age
    columns = {
        "state": "done",
        "result_json": result_json,
        "beta": result.beta,
        "pf": result.pf,
        "limit_state": result.limit_state,
        "target_beta": result.target_beta,
        "limit_age": age,
        "limit_year": None if built is None or age is None else min(9999, calendar_year(built, age)),
        "rating": result.rating or "",
        "verdict": _storable(result.verdict),
        "governing": _storable(result.governing),
        "warning_count": len(result.warnings),
        "load_test_due_year": first_due(result, "load test"),
        "inspection_due_year": first_due(result, "inspection"),
    }
    return Ending(columns, Stance.of(result, snapshot))


def pack(endings: Iterable[tuple[str, str, Ending]]) -> None:
    """Deflate the results, before any lock is taken. Each comes after its method's slug and version."""
    results = [(f"{slug} {version}", one.columns) for slug, version, one in endings if one.columns["state"] == "done"]
    texts = against_patterns([(name, columns["result_json"]) for name, columns in results])
    for (_, columns), packed in zip(results, texts, strict=True):
        columns["result_json"] = packed


def _storable(text: str) -> str:
    """A method's own words may hold what a database refuses."""
    return text.replace("\x00", "").encode(errors="replace").decode()
