"""The report of one inspection, for an engineer to sign."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Model
from django.utils import timezone
from django.utils.text import capfirst

from bridges.assessments.models import Assessment, BridgeStatus
from bridges.inventory import kinds, ratings
from bridges.inventory.models import ChlorideReading, Inspection
from bridges.inventory.models.base import model_of
from bridges.reports import advice_text, dashboard, figures, standings, works
from bridges.reports.differences import exact
from bridges.reports.marks import read_on
from bridges.reports.pdf.advice import add_advice
from bridges.reports.pdf.document import Document, Report, rating_text
from bridges.reports.pdf.result import add_result, marks


def inspection_report(inspection: Inspection) -> Report:
    bridge = inspection.bridge
    methods = standings.of_inspection(inspection)
    # Pages list results without their documents, which a report needs in full.
    whole = Assessment.objects.with_standing().in_bulk([one.result.pk for one in methods.active if one.result])
    results = [whole[one.result.pk] for one in methods.active if one.result]
    earlier = Assessment.objects.with_standing().filter(
        current__bridge=bridge, current__stands=True, inspection__date__lt=inspection.date
    )
    results += earlier.order_by("-inspection__date", "method")
    unanswered = _unanswered(inspection, methods)
    document = Document(str(bridge), f"Inspection of {inspection.date}", _banner(inspection, results, unanswered))
    _add_overall(document, inspection, BridgeStatus.objects.get(pk=bridge.pk))
    _add_verdicts(document, results, unanswered)
    _add_methods_not_run(document, methods, {one.method for one in results})
    rated = ratings.given(inspection.values())
    document.heading("Bridge and inspection")
    document.facts(
        [
            ("Owner", bridge.owner),
            ("Year built", bridge.year_built or "unknown"),
            ("Year rebuilt", bridge.year_rebuilt),
            ("Structure type", bridge.get_structure_type_display()),
            ("Importance", bridge.get_importance_display()),
            ("Exposure", bridge.get_exposure_display()),
            ("Position", None if bridge.latitude is None else f"{bridge.latitude:.5f}, {bridge.longitude:.5f}"),
            ("Inspector", inspection.inspector),
            *((kinds.INSPECTION.label(name).capitalize(), exact(value)) for name, value in rated.items()),
            ("Notes", inspection.notes),
            ("Attachments", ", ".join(one.filename for one in inspection.attachments.all())),
            ("Approval", _approval(inspection)),
        ]
    )
    if rows := [works.row(one) for one in bridge.works.select_related("member").order_by("date", "pk")]:
        document.heading("Works", 2)
        document.table(works.COLUMNS, rows, drop_empty=True)
    document.signatures(["Responsible engineer", "Date", "Signature"])
    for assessment in results:
        add_result(document, assessment)
    _add_readings(document, inspection)
    return document.render(bridge.code, inspection.date)


def _banner(inspection: Inspection, results: Sequence[Assessment], unanswered: Sequence[str]) -> str:
    notices = {
        "DRAFT: readings not approved": not inspection.is_approved or any(one.is_draft for one in results),
        "STALE results": any(one.is_stale for one in results),
        "INCOMPLETE": bool(unanswered),
    }
    return " · ".join(notice for notice, holds in notices.items() if holds)


def _approval(inspection: Inspection) -> str:
    if inspection.lapse:
        return f"Not approved. An earlier approval lapsed when this changed: {' '.join(inspection.lapse.splitlines())}"
    if inspection.approved_by is None:
        return "Not approved. The readings may still change."
    name = inspection.approved_by.get_full_name() or inspection.approved_by.get_username()
    return f"Approved by {name} on {timezone.localtime(inspection.approved_at):%Y-%m-%d}."


def _unanswered(inspection: Inspection, methods: standings.Standings) -> list[str]:
    """A sentence for each run that the present records call for and that has no result."""
    runs = [one.attempt for one in methods.active if one.attempt]
    sentences = [f"{run.method_title}: {run.state}. {run.message}".strip() for run in runs]
    if BridgeStatus.objects.filter(pk=inspection.bridge_id, changed=True).exists():
        sentences.append("The bridge's records have changed, and the new runs are not queued yet.")
    return sentences


def _add_overall(document: Document, inspection: Inspection, status: BridgeStatus) -> None:
    flags = dashboard.Stock().flags_of([status.pk])[status.pk]
    if later := inspection.bridge.inspections.filter(date__gt=inspection.date).first():
        document.paragraph(
            f"This is not the latest inspection: the bridge was inspected again on {later.date}. "
            "The advice is today's, from all inspections."
        )
    add_advice(document, status, flags)
    due = status.next_inspection_on
    overdue = dashboard.FLAGS["inspection-overdue"] in flags
    document.facts(
        [("Next inspection due", f"{due} (overdue)" if overdue else due), ("Load test due", status.load_test_due_year)]
    )


def _add_verdicts(document: Document, results: Sequence[Assessment], unanswered: Sequence[str]) -> None:
    if results:
        document.heading("Each method's own verdict")
        header = [
            "Method",
            "Weight",
            "Rating",
            "For",
            "Data",
            "β",
            "Target",
            "Pf",
            "Limit",
            "Version",
            "Warnings",
            "Marks",
        ]
        document.table(header, map(_verdict_row, results))
        document.paragraph(
            "Durability means that corrosion may start, not that the bridge may collapse. Safety is about carrying "
            "load. A higher β is better; Pf is the probability that the limit is reached by the year assessed.",
            small=True,
        )
    if unanswered:
        document.heading("Runs with no result", 2)
        document.bullets(unanswered)


def _verdict_row(one: Assessment) -> list[str]:
    return [
        one.method_title,
        advice_text.WEIGHTS[one.current.weight],
        f"{rating_text(one.rating)}, {one.limit_state}",
        str(one.year),
        str(read_on(one).year),
        figures.beta(one.beta),
        figures.beta(one.target_beta),
        figures.probability(one.pf),
        figures.limit_year(one.limit_year, one.limit_age),
        str(one.version),
        str(one.warning_count),
        ", ".join(marks(one)),
    ]


def _add_methods_not_run(document: Document, methods: standings.Standings, shown: set[str]) -> None:
    if idle := [one for one in methods.idle if one.slug not in shown]:
        document.heading("Not assessed", 2)
        for one in idle:
            document.paragraph(f"{one.title}: {one.why_idle}", small=True)


def _add_readings(document: Document, inspection: Inspection) -> None:
    points = ChlorideReading.objects.filter(core__inspection=inspection).select_related("core").order_by("core", "pk")
    document.heading("Readings", new_page=True)
    document.paragraph("As recorded when this report was printed.", small=True)
    _add_records(document, "Cores", inspection.cores.select_related("member"), ["member", *kinds.CORE.fields])
    _add_records(document, "Chloride profiles", points, ["core", *kinds.CHLORIDE_READING.fields])
    for kind in kinds.plain_under(kinds.INSPECTION):
        member = ["member"] if kind.on_member else []
        records = model_of(kind)._default_manager.filter(**{kinds.INSPECTION.name: inspection})
        _add_records(document, kind.title, records.select_related(*member), [*member, *kind.fields])


def _add_records(document: Document, title: str, query: Iterable[Model], names: Sequence[str]) -> None:
    if records := list(query):
        fields: list[Any] = [records[0]._meta.get_field(name) for name in names]
        document.heading(title, 2)
        header = [field.verbose_name if field.name == "beta" else capfirst(field.verbose_name) for field in fields]
        document.table(header, ([_cell(record, field) for field in fields] for record in records), drop_empty=True)


def _cell(record: Model, field: Any) -> str:
    value = getattr(record, field.name)
    if field.choices:
        return str(dict(field.choices).get(value, value))
    return str(value) if isinstance(value, Model) else exact(value)
