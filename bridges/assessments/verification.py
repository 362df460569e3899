"""Recomputes a stored result from its own snapshot and says whether it still comes out."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from bridges.assessments import execution
from bridges.assessments.models import Assessment
from plugins import Result
from plugins.contract import fingerprint
from plugins.registry import installed

# Another processor or numpy release may round differently; a real change is far larger than this.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9
# Charts and tables hold rounded numbers, whose last digit such noise can tip.
ROUNDED_TOLERANCE = 2e-3
HEADLINE_COLUMNS = ("beta", "pf", "target_beta", "limit_age", "limit_state", "rating")
_FIRST_METHODS = (
    *("carbonation-forecast", "carbonation-life", "chloride-life", "joint-failure"),
    *("load-capacity", "morikawa", "staged-life", "unbiased-jc"),
)
# The built-in methods' versions in each release.
RELEASED_METHODS = {
    "1.0.0": dict.fromkeys(_FIRST_METHODS, "1"),
    "1.1.0": dict.fromkeys(_FIRST_METHODS, "2") | {"condition-forecast": "1", "readings": "1"},
}


@dataclass(frozen=True)
class Verification:
    outcome: Literal["same", "differs", "gone"]
    reason: str = ""


def verify(assessment: Assessment) -> Verification:
    job = assessment.job
    if fingerprint(job.slug, job.version, job.snapshot_json, job.parameters_json) != assessment.fingerprint:
        return Verification("differs", "its snapshot or parameters no longer match its fingerprint")
    try:
        stored = Result.model_validate_json(assessment.result_json).model_dump(mode="json")
    except ValueError:
        return Verification("differs", "its stored result cannot be read")
    for name in HEADLINE_COLUMNS:
        if (getattr(assessment, name) or None) != (stored[name] or None):
            return Verification("differs", f"{name} is listed as {getattr(assessment, name)} but is {stored[name]}")

    method = installed().methods.get(job.slug)
    if method is None:
        return Verification("gone", f"the method {job.slug} is not installed")
    if method.version != job.version:
        reason = f"it was made by method version {job.version}; {method.version} is installed"
        return Verification("gone", f"{reason}. {_where_to_recompute(job.slug, job.version)}")
    outcome = execution.run(job)
    if outcome.state != "done":
        return Verification("differs", f"it now ends as {outcome.state}: {outcome.message}")
    difference = next(_differences(stored, json.loads(outcome.result_json), ""), None)
    return Verification("differs", difference) if difference else Verification("same")


def _where_to_recompute(slug: str, version: str) -> str:
    for release, versions in RELEASED_METHODS.items():
        if versions.get(slug) == version:
            return f"Spanlife {release} recomputes it"
    return f"The release of {installed().packages.get(slug, 'its package')} that had version {version} recomputes it"


def _differences(stored: Any, now: Any, place: str) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(now, dict):
        for key in stored | now:
            yield from _differences(stored.get(key), now.get(key), f"{place}.{key}".lstrip("."))
    elif isinstance(stored, list) and isinstance(now, list):
        if len(stored) != len(now):
            yield f"{place} had {len(stored)} entries and now has {len(now)}"
        for index, pair in enumerate(zip(stored, now, strict=False)):
            yield from _differences(*pair, f"{place}[{index}]")
    elif not _same(stored, now, place):
        yield f"{place} was {stored!r} and is now {now!r}"


def _same(stored: Any, now: Any, place: str) -> bool:
    if not (isinstance(stored, float) and isinstance(now, float)):
        return bool(stored == now)
    relative = ROUNDED_TOLERANCE if place.startswith(("curves", "tables")) else RELATIVE_TOLERANCE
    # A small probability is compared by its ratio alone.
    return math.isclose(stored, now, rel_tol=relative, abs_tol=0.0 if place.endswith("pf") else ABSOLUTE_TOLERANCE)
