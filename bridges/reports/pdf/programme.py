"""A programme for those who vote the money. The first page stands alone."""

from collections import Counter
from collections.abc import Sequence

from bridges.programmes.models import Programme, is_restricted_meanwhile
from bridges.programmes.outcome import Funded, Outcome, Unfunded
from bridges.programmes.terms import Terms
from bridges.reports import programme_charts, programmes
from bridges.reports import programme_text as words
from bridges.reports.pdf.document import Document, Report

MOST_LISTED = 500
MOST_NAMED_AT_THE_TOP = 6


def programme_report(programme: Programme) -> Report:
    scope = f"{programmes.scope(programme.filters)}. {programmes.standing_text(programme)}."
    banner = "" if programme.in_force else programmes.status(programme).capitalize()
    cautions = programmes.cautions(programme)
    return outcome_report(programme.outcome(), programme.terms, str(programme), scope, banner, cautions)


def outcome_report(
    outcome: Outcome, terms: Terms, title: str, about: str = "", banner: str = "", cautions: Sequence[str] = ()
) -> Report:
    document = Document(title, f"{words.period(terms)}, with {words.budget(terms)}", banner)
    document.paragraph(about)
    if cautions:
        document.verdict("attention", "Read with care", " ".join(cautions))
    _first_page(document, outcome)

    document.heading("The money", new_page=True)
    years = [
        [str(one.year), *map(words.amount, (one.budget, one.carried or None, one.spent, one.shortfall or None))]
        for one in outcome.years
    ]
    document.table(["Year", f"Budget ({outcome.currency})", "Carried in", "Spent", "Lacking"], years, drop_empty=True)
    document.chart(programme_charts.spending(outcome), stacked=True)
    document.chart(programme_charts.value(outcome))
    document.chart(programme_charts.CHARTS["backlog"](outcome))

    document.heading("What is assumed")
    document.facts(words.term_facts(terms))
    document.bullets(words.assumptions(outcome, terms))
    document.heading("Prices", level=2)
    document.table(words.PRICE_COLUMNS, words.price_rows(terms))
    if terms.decisions:
        document.heading("The engineer's decisions", level=2)
        document.bullets(map(words.decision, terms.decisions))

    if outcome.works or outcome.unfunded:
        document.turn_sideways()
        _lists(document, outcome)
    return document.render("programme", title)


def _first_page(document: Document, outcome: Outcome) -> None:
    restricted = list(dict.fromkeys(words.bridge(one)[:80] for one in _restricted(outcome)))
    if restricted or outcome.shortfall:
        more = len(restricted) - MOST_NAMED_AT_THE_TOP
        named = ", ".join(restricted[:MOST_NAMED_AT_THE_TOP]) + (f" and {more:,} more" if more > 0 else "")
        meanwhile = f" Restrict meanwhile: {named}." if restricted else ""
        document.verdict("urgent", "Work that comes first must wait", f"{words.shortfall(outcome)}{meanwhile}".strip())
    document.bullets(outcome.summary)
    document.heading(f"What the money does by the end of {outcome.years[-1].year} ({outcome.currency})", level=2)
    document.table(words.STRATEGY_COLUMNS, words.strategy_rows(outcome))
    document.paragraph(
        f"{words.PREDICTION} The prices are listed under “What is assumed”. A saving is against repairing only when "
        "forced to. Worst first spends the same budget on the worst bridges. The backlog is the price of repairing "
        "all that is poor.",
        small=True,
    )
    # Last, so that only the chart moves on if the page is full.
    document.chart(programme_charts.CHARTS["poor"](outcome))


def _lists(document: Document, outcome: Outcome) -> None:
    cost = f"Cost ({outcome.currency})"
    columns = ["Bridge", "Advice", "Why", "Reason", "Best option", cost]
    if restricted := _restricted(outcome):
        document.heading("To be restricted meanwhile")
        rows = ([words.bridge(one), str(getattr(one, "year", "Not funded")), one.reason] for one in restricted)
        document.table(["Bridge", "Its work", "Reason"], rows)
    if outcome.works:
        document.heading("Works")
        document.paragraph(f"{words.FIRM} {_cut(len(outcome.works))}", small=True)
        header = ["Year", "Bridge", "Treatment", "On", cost, "Firm", "Why"]
        document.table(header, map(_work_row, outcome.works[:MOST_LISTED]))
    if rest := outcome.unfunded:
        document.heading("Bridges in need that get nothing")
        counts = "; ".join(f"{words.WHY[why]}: {count:,}" for why, count in Counter(one.why for one in rest).items())
        document.paragraph(f"{counts}. {_cut(len(rest))}", small=True)
        document.table(columns, map(_unfunded_row, rest[:MOST_LISTED]), drop_empty=True)


def _restricted(outcome: Outcome) -> list[Funded | Unfunded]:
    items: list[Funded | Unfunded] = [*outcome.unfunded, *outcome.works]
    return [one for one in items if is_restricted_meanwhile(one, outcome.years[0].year)]


def _cut(count: int) -> str:
    return f"These are the first {MOST_LISTED:,} of {count:,}. The workbook has all." if count > MOST_LISTED else ""


def _work_row(work: Funded) -> list[str]:
    place, firm = words.place(work), "Yes" if work.firm else "No"
    return [str(work.year), words.bridge(work), work.treatment, place, words.amount(work.cost), firm, work.reason]


def _unfunded_row(one: Unfunded) -> list[str]:
    said = [one.action.capitalize(), words.WHY[one.why], one.reason]
    return [words.bridge(one), *said, one.treatment or "", words.amount(one.cost)]
