"""From members to findings, and from findings to a result's headline."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from plugins.common import calendar_year
from plugins.contract import MethodError
from plugins.result import Finding, worst
from plugins.vocabulary import LimitState

Subject = TypeVar("Subject")
Assessed = TypeVar("Assessed")


def assess_each(
    subjects: Iterable[Subject], assess: Callable[[Subject], Assessed]
) -> tuple[list[Assessed], list[tuple[Subject, str]]]:
    """What `assess` gives, and each subject that it refuses by MethodError, with the reason."""
    assessed, refused = [], []
    for subject in subjects:
        try:
            assessed.append(assess(subject))
        except MethodError as reason:
            refused.append((subject, str(reason)))
    return assessed, refused


def unrated(subject: str, limit_state: LimitState, reason: str, **fields: Any) -> Finding:
    """The finding of what cannot be assessed. It stays in view, and never leads a rated one."""
    return Finding(subject=subject, limit_state=limit_state, rating=None, verdict=reason, **fields)


def from_findings(
    findings: Sequence[Finding], *, year_built: int | None = None, lead: Finding | None = None
) -> dict[str, Any]:
    """A result's headline, `governing` and `findings`. The worst that is not advisory leads, unless `lead` does.

    A member that is sounder today can decay faster, and lists show the headline's limit as the bridge's.
    So with `year_built`, and while no limit is passed, the limit is the soonest of any.
    """
    deciding = [one for one in findings if not one.advisory]
    if not deciding:
        raise MethodError("Nothing could be assessed.")
    lead = lead or worst(deciding)
    fields = lead.headline() | {"governing": lead.subject, "findings": tuple(findings)}
    limits = [(one.limit_age, one) for one in deciding if one.limit_age is not None]
    if year_built is None or lead.rating == "urgent" or not limits:
        return fields
    age, first = min(limits, key=lambda pair: pair[0])
    year = calendar_year(year_built, age)
    if lead.limit_age is not None and calendar_year(year_built, lead.limit_age) == year:
        return fields
    return fields | {
        "limit_age": age,
        "limit_note": f"That of {first.subject}. {first.limit_note}".strip(),
        "verdict": f"{lead.verdict.removesuffix('.')}; {first.subject} will reach the limit sooner, in about {year}.",
    }
