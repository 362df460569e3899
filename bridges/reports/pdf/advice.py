"""A bridge's advice in a report."""

from collections.abc import Iterable

from bridges.assessments.advice import DRAFT_CLEARED, Point
from bridges.assessments.models import BridgeStatus
from bridges.reports import advice_text, figures
from bridges.reports.differences import exact
from bridges.reports.marks import Mark
from bridges.reports.pdf.document import Document, rating_text


def add_advice(document: Document, status: BridgeStatus, flags: Iterable[Mark]) -> None:
    advice = status.advice
    document.verdict(advice.rating, f"{rating_text(advice.rating)}: {advice_text.headline(advice)}", advice.reason)
    traffic = ("Traffic status", status.bridge.get_traffic_status_display())
    document.facts([traffic, *advice_text.facts(advice), ("To follow up", ", ".join(flag.label for flag in flags))])
    document.paragraph(advice_text.override_note(status.overrides))
    document.paragraph(advice_text.upgrade_note(status), small=True)
    document.paragraph(" ".join(advice_text.notes(advice)))
    if advice.in_view:
        document.heading("Concerns", 2)
        document.table(["Concern", "Members", "Action", "Reason", "Readings of", "Method"], map(_row, advice.in_view))
    if advice.second_opinions:
        document.heading("Second opinions", 2)
        document.bullets(
            f"{one.method_title} would say {figures.rating_label(one.rating)}: {one.reason} {one.why_it_differs}"
            for one in advice.second_opinions
        )


def _row(one: Point) -> list[str]:
    return [
        f"{one.topic.capitalize()}, {one.limit_state}",
        ", ".join(one.members) or "The bridge",
        f"{one.action.capitalize()} in {one.year}",
        f"{DRAFT_CLEARED}: {one.reason}" if one.draft else one.reason,
        exact(one.read_on),
        one.method_title,
    ]
