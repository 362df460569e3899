"""A bridge's advice in a report."""

from collections.abc import Collection

from bridges.assessments.advice import DRAFT_CLEARED, Advice, Point, when
from bridges.assessments.models import BridgeStatus
from bridges.reports import advice_text, dashboard, overview
from bridges.reports.differences import exact
from bridges.reports.marks import Mark
from bridges.reports.pdf.brevity import cut, short_table
from bridges.reports.pdf.document import Document, rating_text
from plugins import listed

MOST_FINDINGS = 8
_COLUMNS = ("Action", "Members", "Finding", "Readings of", "Method")


def add_advice(document: Document, status: BridgeStatus, flags: Collection[Mark]) -> None:
    advice, due = status.advice, status.next_inspection_on
    label = f"{rating_text(advice.rating)}: {advice_text.headline(advice)}"
    document.verdict(advice.rating, label, cut(advice.reason, 600))
    overdue = dashboard.FLAGS["inspection-overdue"] in flags
    document.facts(
        [
            ("Traffic status", status.bridge.get_traffic_status_display()),
            *((name, cut(value)) for name, value in advice_text.facts(advice)),
            ("Next inspection due", f"{due} (overdue)" if overdue else due),
            ("Load test due", status.load_test_due_year),
            ("To follow up", ", ".join(flag.label for flag in flags)),
        ]
    )
    document.paragraph(cut(advice_text.override_note(status.overrides), 900))
    document.paragraph(advice_text.upgrade_note(status), small=True)
    document.paragraph(cut(" ".join(advice_text.notes(advice)), 900))
    if rows := [_row(one) for one in overview.findings(advice)]:
        document.heading("Findings", 2)
        short_table(document, _COLUMNS, rows, MOST_FINDINGS, "in the full calculation")


def add_all_findings(document: Document, advice: Advice) -> None:
    if advice.in_view:
        document.heading("All findings", 2)
        rows = (
            [*_row(one)[:1], ", ".join(one.members) or overview.WHOLE_BRIDGE, *_row(one)[2:]] for one in advice.in_view
        )
        document.table(_COLUMNS, rows)


def _row(one: Point) -> list[str]:
    return [
        f"{one.action.capitalize()} {when(one.action, one.year)}",
        listed(one.members) or overview.WHOLE_BRIDGE,
        f"{DRAFT_CLEARED}: {one.reason}" if one.draft else one.reason,
        exact(one.read_on),
        one.method_title,
    ]
