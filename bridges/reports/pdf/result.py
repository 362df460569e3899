"""One result's section of a report, drawn from the result alone."""

from django.utils import timezone

from bridges.assessments.models import Assessment
from bridges.reports import advice_text, figures, remarks
from bridges.reports.differences import exact, titled
from bridges.reports.marks import marks_of
from bridges.reports.pdf.document import Document, rating_text
from bridges.reports.pdf.parts import PartedDocument
from plugins import Input, Result


def marks(assessment: Assessment) -> list[str]:
    return [mark.label.lower() for mark in marks_of(assessment)]


def add_result(document: PartedDocument, assessment: Assessment) -> None:
    result = assessment.result
    assert result is not None
    year_built = assessment.snapshot.bridge.year_built
    document.heading(assessment.method_title, new_page=True)
    label = ", ".join([rating_text(result.rating), result.limit_state, f"for {assessment.year}", *marks(assessment)])
    document.verdict(result.rating, label, result.verdict)
    document.paragraph(" ".join(f"{mark.label}: {mark.meaning}" for mark in marks_of(assessment)), small=True)
    document.facts(
        [
            ("Inspection", assessment.inspection.date),
            ("Weight", _weight(assessment, result)),
            ("Overridden", assessment.current.overrides if assessment.is_current else None),
            ("Reliability index β", figures.beta(result.beta)),
            ("Target β", figures.beta(result.target_beta)),
            ("Probability Pf", figures.probability(result.pf)),
            ("Limit reached", None if result.limit_age is None else figures.limit(result.limit_age, year_built)),
            ("On the limit", result.limit_note),
            ("Governed by", result.governing),
            *((f"{action.kind.capitalize()} due in {action.due_year}", action.message) for action in result.actions),
        ]
    )
    for kind, some in remarks.of_warnings(result.warnings).items():
        document.remarks(kind, remarks.TITLES[kind], [one.text for one in some])
    for curve in result.curves:
        document.chart(curve)
    _add_findings(document, result, year_built)
    for table in result.tables:
        document.heading(table.title, 2)
        header = [figures.with_unit(column.label, column.unit) for column in table.columns]
        document.table(header, ([figures.number(cell) for cell in row] for row in table.rows))
        document.paragraph(table.note, small=True)
    if result.inputs:
        document.heading("Inputs and assumptions", 2)
        assumed_first = sorted(result.inputs, key=lambda one: one.origin != "assumed")
        document.table(
            ["Input", "For", "Value", "Sd", "Unit", "Origin", "Note"], map(_input_row, assumed_first), drop_empty=True
        )
    _add_record(document, assessment)


def _weight(assessment: Assessment, result: Result) -> str:
    weight = assessment.current.weight if assessment.is_current else result.weight
    return f"{advice_text.WEIGHTS[weight]}. {'' if weight == 'decides' else result.weight_reason}".strip()


def _add_findings(document: Document, result: Result, year_built: int | None) -> None:
    if not result.findings:
        return
    document.heading("By member or mode", 2)
    rows = (
        [
            finding.subject + (" *" if finding.advisory else ""),
            f"{rating_text(finding.rating)}, {finding.limit_state}",
            figures.beta(finding.beta),
            figures.beta(finding.target_beta),
            figures.probability(finding.pf),
            figures.limit(finding.limit_age, year_built),
            finding.verdict,
        ]
        for finding in result.findings
    )
    document.table(["Subject", "Rating", "β", "Target", "Pf", "Limit reached", "Verdict"], rows, drop_empty=True)
    if any(finding.advisory for finding in result.findings):
        document.paragraph("* A breakdown, which does not set the result's rating.", small=True)


def _input_row(one: Input) -> list[str]:
    return [one.name, one.subject, figures.number(one.value), figures.number(one.sd), one.unit, one.origin, one.note]


def _add_record(document: Document, assessment: Assessment) -> None:
    document.heading("Record", 2)
    values = titled(assessment.method, assessment.parameters)
    parameters = " · ".join(f"{title}: {exact(value)}" for title, value in values.items() if value not in (None, ""))
    document.facts(
        [
            ("Method", f"{assessment.method}, method version {assessment.method_version}"),
            ("Source", assessment.citation),
            ("Result", f"Version {assessment.version}, made {timezone.localtime(assessment.finished_at):%Y-%m-%d}"),
            ("Parameters", parameters),
            ("Fingerprint", assessment.fingerprint),
        ]
    )
