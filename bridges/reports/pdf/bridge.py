"""The report of a bridge, or of one of its inspections, for an engineer to sign.

It has four parts of at most a page each. Photographs, long tables and, on request, the full calculation follow.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils import timezone

from bridges.assessments.models import Assessment, BridgeStatus
from bridges.inventory import newest_ratings
from bridges.inventory.models import Bridge, Inspection
from bridges.reports import dashboard, overview, photographs, standings, works
from bridges.reports.marks import DRAFT, STALE, Mark
from bridges.reports.pdf import basis, readings
from bridges.reports.pdf.advice import add_advice, add_all_findings
from bridges.reports.pdf.brevity import cut, first, short_table
from bridges.reports.pdf.document import Report
from bridges.reports.pdf.parts import PartedDocument
from bridges.reports.pdf.result import add_result
from plugins import ratings_in

MOST_WORKS = 8
MOST_PHOTOGRAPHS = 24


@dataclass(frozen=True)
class _Subject:
    """`inspections` are those whose readings are printed, newest first."""

    bridge: Bridge
    subtitle: str
    inspections: Sequence[Inspection]
    methods: standings.Standings
    results: Sequence[overview.Opened]
    photos: Sequence[photographs.Photograph]
    preface: str = ""


def bridge_report(bridge: Bridge, appendix: bool = False) -> Report:
    inspections = list(bridge.inspections.select_related("approved_by").order_by("-date"))
    methods = standings.of_bridge(bridge, inspections[0] if inspections else None)
    results, photos = overview.standing_results(bridge.pk), photographs.of_bridge(bridge.pk)
    subject = _Subject(bridge, f"Report of {timezone.localdate()}", inspections, methods, results, photos)
    return _document(subject, appendix).render(bridge.code, *(["full"] if appendix else []))


def inspection_report(inspection: Inspection, appendix: bool = False) -> Report:
    bridge, methods = inspection.bridge, standings.of_inspection(inspection)
    # Pages list results without their documents, which a report needs in full.
    whole = Assessment.objects.with_standing().in_bulk([one.result.pk for one in methods.active if one.result])
    runs = [whole[one.result.pk] for one in methods.active if one.result]
    earlier = Assessment.objects.with_standing().filter(
        current__bridge=bridge, current__stands=True, inspection__date__lt=inspection.date
    )
    results = overview.opened((*runs, *earlier.order_by("-inspection__date", "method")))
    preface = ""
    if later := bridge.inspections.filter(date__gt=inspection.date).first():
        preface = (
            f"This is not the latest inspection: the bridge was inspected again on {later.date}. "
            "The advice is today's, from all inspections."
        )
    photos = photographs.of_inspection(inspection)
    subject = _Subject(bridge, f"Inspection of {inspection.date}", [inspection], methods, results, photos, preface)
    return _document(subject, appendix).render(bridge.code, inspection.date, *(["full"] if appendix else []))


def _document(subject: _Subject, appendix: bool) -> PartedDocument:
    bridge, results = subject.bridge, subject.results
    status = BridgeStatus.objects.select_related("bridge").get(pk=bridge.pk)
    flags = dashboard.Stock().flags_of([bridge.pk])[bridge.pk]
    unanswered = _unanswered(status, subject.methods)
    done = [works.row(one) for one in bridge.works.select_related("member")]
    document = PartedDocument(str(bridge), subject.subtitle, _banner(subject, flags, unanswered))
    with document.part():
        document.paragraph(subject.preface)
        add_advice(document, status, flags)
        document.remarks("gap", "Runs with no result", first(unanswered, 4))
        _add_identity(document, subject)
        document.signatures(["Responsible engineer", "Date", "Signature"])
    with document.part("Readings"):
        if undated := ratings_in(newest_ratings.undated([bridge.pk]).get(bridge.pk, {})):
            document.facts([("Undated ratings", ", ".join(f"{one.component.name} {one.text}" for one in undated))])
        long = readings.add_readings(document, subject.inspections, say_if_none=not undated)
    with document.part("Forecasts and works"):
        basis.add_forecasts(document, results, status.advice)
        document.heading("Works", 2)
        document.paragraph("" if done else "None is recorded.")
        short_table(document, works.COLUMNS, done, MOST_WORKS, "in the full calculation")
    with document.part("Assumptions and versions"):
        basis.add_assumptions(document, results, status.advice)
        basis.add_versions(document, results, subject.methods)
    _add_photographs(document, subject.photos)
    if long:
        document.heading("Readings in full", new_page=True)
    for listing in long:
        readings.add_listing(document, listing)
    if appendix:
        _add_appendix(document, subject, status, done)
    return document


def _banner(subject: _Subject, flags: Sequence[Mark], unanswered: Sequence[str]) -> str:
    runs = [one.run for one in subject.results]
    unapproved = any(not one.is_approved for one in subject.inspections[:1]) or any(one.is_draft for one in runs)
    notices = {
        "DRAFT: readings not approved": unapproved or (DRAFT in flags and not subject.preface),
        "STALE results": STALE in flags or any(one.is_stale for one in runs),
        "INCOMPLETE": bool(unanswered),
    }
    return " · ".join(notice for notice, holds in notices.items() if holds)


def _unanswered(status: BridgeStatus, methods: standings.Standings) -> list[str]:
    """A sentence for each run that the present records call for and that has no result."""
    runs = [one.attempt for one in methods.active if one.attempt]
    changed = ["The bridge's records have changed, and the new runs are not queued yet."] if status.changed else []
    return [*changed, *(f"{run.method_title}: {run.state}. {run.message}".strip() for run in runs)]


def _add_identity(document: PartedDocument, subject: _Subject) -> None:
    bridge = subject.bridge
    built = f"{bridge.year_built or 'unknown'}" + (f", rebuilt in {bridge.year_rebuilt}" if bridge.year_rebuilt else "")
    facts = [
        ("Owner", bridge.owner),
        ("Year built", built),
        ("Structure type", bridge.get_structure_type_display()),
        ("Importance", bridge.get_importance_display()),
        ("Exposure", bridge.get_exposure_display()),
        ("Position", "" if bridge.latitude is None else f"{bridge.latitude:.5f}, {bridge.longitude:.5f}"),
    ]
    for one in subject.inspections[:1]:
        files = ", ".join(file.filename for file in one.attachments.exclude(kind="photo"))
        inspected = f"{one.date}, by {one.inspector}" if one.inspector else str(one.date)
        facts += [("Inspected", inspected), ("Notes", one.notes), ("Attachments", files), ("Approval", _approval(one))]
    document.heading("The bridge", 2)
    document.facts((name, cut(value, 400)) for name, value in facts)


def _approval(inspection: Inspection) -> str:
    if inspection.lapse:
        return f"Not approved. An earlier approval lapsed when this changed: {' '.join(inspection.lapse.splitlines())}"
    if inspection.approved_by is None:
        return "Not approved. The readings may still change."
    name = inspection.approved_by.get_full_name() or inspection.approved_by.get_username()
    return f"Approved by {name} on {timezone.localtime(inspection.approved_at):%Y-%m-%d}."


def _add_photographs(document: PartedDocument, photos: Sequence[photographs.Photograph]) -> None:
    if not photos:
        return
    copies = [
        (photographs.small_copy(one.attachment, photographs.PRINT_PIXELS), one) for one in photos[:MOST_PHOTOGRAPHS]
    ]
    document.heading("Photographs", new_page=any(picture for picture, _ in copies))
    document.photographs((picture, one.title, one.place) for picture, one in copies if picture)
    if unread := [one.attachment.filename for picture, one in copies if not picture]:
        document.paragraph(f"These files cannot be shown: {', '.join(unread)}.", small=True)
    if len(photos) > MOST_PHOTOGRAPHS:
        document.paragraph(f"These are the newest {MOST_PHOTOGRAPHS} of {len(photos)}.", small=True)


def _add_appendix(document: PartedDocument, subject: _Subject, status: BridgeStatus, done: list[list[str]]) -> None:
    document.heading("Appendix: the full calculation", new_page=True)
    add_all_findings(document, status.advice)
    if done:
        document.heading("All works", 2)
        document.table(works.COLUMNS, done, drop_empty=True)
    if notes := [f"{one.date}: {one.notes}" for one in subject.inspections if one.notes]:
        document.heading("Inspectors' notes", 2)
        document.bullets(notes)
    basis.add_methods_not_run(document, subject.results, subject.methods)
    for one in subject.results:
        add_result(document, one.run)
