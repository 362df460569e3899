"""What a report's advice rests on: each method's figures, their assumptions and their versions."""

from collections import defaultdict
from collections.abc import Sequence

from bridges.assessments.advice import Advice
from bridges.assessments.models import Assessment
from bridges.reports import advice_text, figures, overview, remarks
from bridges.reports.marks import read_on
from bridges.reports.overview import Opened
from bridges.reports.pdf.brevity import cut, first, short_table
from bridges.reports.pdf.document import rating_text
from bridges.reports.pdf.parts import PartedDocument
from bridges.reports.pdf.result import marks
from bridges.reports.standings import Standing, Standings

MOST_RESULTS = 12
MOST_REMARKS: dict[remarks.Kind, int] = {"finding": 3, "gap": 6, "caveat": 4}
FINGERPRINT_DIGITS = 16
_REST = "in the full calculation"


def add_forecasts(document: PartedDocument, results: Sequence[Opened], advice: Advice) -> None:
    drawn = overview.forecasts(results)
    document.charts([(f"{one.run.method_title}: {one.curve.title}", one.curve, one.note) for one in drawn])
    if not drawn:
        document.paragraph("No method that decides draws a forecast from these records.")
    if results:
        document.heading("Each method's own verdict", 2)
        header = ["Method", "Weight", "Rating", "For", "Data", "β", "Target", "Pf", "Limit"]
        short_table(document, header, [_verdict_row(one.run) for one in results], MOST_RESULTS, _REST)
        document.paragraph(
            "Durability means that corrosion may start, not that the bridge may collapse. Safety is about carrying "
            "load. A higher β is better; Pf is the probability that the limit is reached by the year assessed.",
            small=True,
        )
    opinions = [f"{one.method_title} does not decide. {one.why_it_differs}" for one in advice.second_opinions]
    document.remarks("caveat", "Second opinions", first(opinions, 3))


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
    ]


def add_assumptions(document: PartedDocument, results: Sequence[Opened], advice: Advice) -> None:
    for kind, some in overview.remarks_of(results, advice).items():
        title = "What the methods noticed" if kind == "finding" else remarks.TITLES[kind]
        document.remarks(kind, title, first([one.text for one in some], MOST_REMARKS[kind]))
    assumed = [f"{one.run.method_title}: {text}." for one in results if one.counts and (text := _assumed(one))]
    document.remarks("caveat", "Assumed, not measured", first(assumed, 6))


def _assumed(opened: Opened) -> str:
    """An input that differs between members is named without its values."""
    values = defaultdict(set)
    for one in opened.result.inputs:
        if one.origin == "assumed":
            values[one.name].add("" if one.value is None else f"{figures.number(one.value)} {one.unit}".strip())
    return "; ".join(f"{name} {min(some) if len(some) == 1 else ''}".strip() for name, some in values.items())


def add_versions(document: PartedDocument, results: Sequence[Opened], methods: Standings) -> None:
    rows = [
        [
            run.method_title,
            run.method_version,
            f"Version {run.version}",
            str(run.inspection.date),
            run.fingerprint[:FINGERPRINT_DIGITS],
            ", ".join(marks(run)),
        ]
        for run in (one.run for one in results)
    ]
    if rows:
        document.heading("Versions", 2)
        header = ["Method", "Its version", "Result", "Inspection", "Fingerprint", "Marks"]
        short_table(document, header, rows, MOST_RESULTS, _REST)
    idle = _idle(results, methods)
    if results and idle:
        document.paragraph(cut(f"Not assessed: {'; '.join(one.title for one in idle)}.", 600), small=True)
    elif methods.inspection:
        document.remarks("gap", "Not assessed", first([f"{one.title}: {one.why_idle}" for one in idle], MOST_RESULTS))
    else:
        document.paragraph("No method has run, as the bridge has no inspection.")


def add_methods_not_run(document: PartedDocument, results: Sequence[Opened], methods: Standings) -> None:
    document.remarks("gap", "Not assessed", [f"{one.title}: {one.why_idle}" for one in _idle(results, methods)])


def _idle(results: Sequence[Opened], methods: Standings) -> list[Standing]:
    shown = {one.run.method for one in results}
    return [one for one in methods.idle if one.slug not in shown]
