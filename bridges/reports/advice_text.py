"""A bridge's advice in the words that pages, reports and mail share."""

from django.utils import timezone

from bridges.assessments.advice import Advice, when
from bridges.assessments.models import BridgeStatus
from bridges.assessments.opinions import named
from bridges.reports.figures import rating_label
from bridges.reports.marks import OVERRIDDEN
from plugins.vocabulary import LimitState

LIMIT_STATES: tuple[LimitState, ...] = ("safety", "durability")
WEIGHTS = {"decides": "Decides", "screens": "Screens only", "informs": "Second opinion"}


def headline(advice: Advice) -> str:
    """Such as "Repair in 2026, for durability"."""
    if advice.draft_cleared:
        return f"{_action(advice)} (draft: an unapproved work clears a call to {advice.draft_cleared[0].action})"
    return _action(advice)


def brief(advice: Advice) -> str:
    """The reason in a few words, for a list."""
    if advice.concerns:
        first = advice.concerns[0]
        subject = f"{named(first.members)}: " if first.members else ""
        return subject + first.reason.partition(" Carry out ")[0].removeprefix(subject)
    if advice.action == "monitor":
        return f"Limits met. Not checked: {', '.join(advice.unchecked)}." if advice.unchecked else "Limits met."
    return "Nothing rates it yet."


def notes(advice: Advice) -> list[str]:
    """Those that its reason does not hold."""
    return [note for note in advice.notes if note not in advice.reason]


def _action(advice: Advice) -> str:
    if advice.action == "monitor":
        return f"Monitor, and look again by {advice.year}"
    cause = f", for {advice.limit_state}" if advice.concerns else ""
    return f"{advice.action.capitalize()} {when(advice.action, advice.year)}{cause}"


def facts(advice: Advice) -> list[tuple[str, str]]:
    ratings = {state.capitalize(): advice.rating_for(state) for state in LIMIT_STATES}
    pairs = [
        ("Members", ", ".join(advice.members)),
        *((state, rating_label(rating) if rating else "Not rated") for state, rating in ratings.items()),
        ("Checked and met", ", ".join(_met_throughout(advice))),
        ("Not checked", unchecked(advice)),
    ]
    return [(name, value) for name, value in pairs if value]


def unchecked(advice: Advice) -> str:
    """Where a rating or a screening has spoken of safety, it is the load capacity that is not checked."""
    rated = advice.rating_for("safety")
    return ", ".join("load capacity" if rated and one == "safety" else one for one in advice.unchecked)


def _met_throughout(advice: Advice) -> list[str]:
    return sorted({one.topic for one in advice.met} - {one.topic for one in advice.concerns} - {"other"})


def override_note(overrides: str) -> str:
    return overrides and f"{OVERRIDDEN.label}. {' '.join(overrides.splitlines())}"


def upgrade_note(status: BridgeStatus) -> str:
    if status.moved_by_upgrade_at is None:
        return ""
    return (
        f"The rating was {rating_label(status.rating_before_upgrade)} until an upgrade on "
        f"{timezone.localdate(status.moved_by_upgrade_at)}. The methods changed, and the readings did not."
    )
