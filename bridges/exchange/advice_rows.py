"""A bridge's advice as JSON and as a row of a table, for the exports and for `spanlife advise`. No Django."""

from typing import Any

from bridges.assessments.advice import Advice

COLUMNS = ("bridge", "bridge_code", "rating", "limit_state", "action", "reason", "members", "year", "concerns")
_CONCERN_KEYS = {
    *("topic", "members", "action", "rating", "limit_state", "reason"),
    *("year", "limit_year", "read_on", "method", "weight", "draft"),
}


def concerns_json(advice: Advice) -> list[dict[str, Any]]:
    return [one.model_dump(mode="json", include=_CONCERN_KEYS) for one in advice.in_view]


def as_json(name: str, code: str, advice: Advice) -> dict[str, Any]:
    head = (name, code, advice.rating, advice.limit_state, advice.action, advice.reason)
    return dict(zip(COLUMNS, (*head, list(advice.members), advice.year, concerns_json(advice)), strict=True)) | {
        "notes": list(advice.notes),
        "not_checked": list(advice.unchecked),
        "second_opinions": [one.model_dump(mode="json", exclude={"result_id"}) for one in advice.second_opinions],
    }


def as_row(name: str, code: str, advice: Advice) -> tuple[Any, ...]:
    """The cells of COLUMNS."""
    concerns = " ".join(one.sentence for one in advice.in_view)
    head = (name, code, advice.rating, advice.limit_state, advice.action, advice.reason)
    return *head, "; ".join(advice.members), advice.year, concerns
