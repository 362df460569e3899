"""Programmes: asking for one, reading it, deciding on its works, comparing two, and approving it."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from bridges.exchange import exports
from bridges.exchange.exports.programme import programme_tables
from bridges.exchange.reading.messages import counted
from bridges.programmes import jobs
from bridges.programmes.models import Line, Programme, own_planned_works
from bridges.programmes.outcome import Outcome
from bridges.programmes.terms import Terms
from bridges.reports import pdf, programme_charts, programmes
from bridges.reports import programme_text as words
from bridges.workspace.pages import Crumb, page, requires, whole_number
from bridges.workspace.views.documents import chart_response, report_response
from bridges.workspace.views.programme_forms import DecisionForm, ProgrammeForm
from bridges.workspace.views.result import A_YEAR_IN_SECONDS

ROWS_PER_PAGE = 25
MOST_RESTRICTED_NAMED = 12
MOST_TO_COMPARE_WITH = 50
_VIEW = ("programmes.view_programme", "inventory.view_bridge")
_ADD = (*_VIEW, "programmes.add_programme")


@requires(*_VIEW)
def programme_list(request: HttpRequest) -> HttpResponse:
    shown = Paginator(Programme.objects.light().newest(), ROWS_PER_PAGE).get_page(request.GET.get("page"))
    in_force = Programme.objects.light().filter(approved_at__isnull=False, replaced_at=None)
    approved = {one.series: one for one in in_force.filter(series__in=[one.series for one in shown])}
    rows = [(one, approved.get(one.series)) for one in shown]
    busy = not all(one.is_finished for one in shown)
    return page(request, "programmes/list.html", "Programmes", shown=shown, rows=rows, busy=busy)


@requires(*_ADD)
def ask(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """A new programme for the bridges that the query's filters choose, or the next version of one."""
    before = get_object_or_404(Programme.objects.light(), pk=pk) if pk is not None else None
    try:
        filters = before.filters if before else programmes.checked(request.GET)
    except ValidationError as error:
        raise BadRequest(error.messages[0]) from None
    data, name = request.POST if request.method == "POST" else None, before.name if before else "Bridge programme"
    form = ProgrammeForm(data, name, before.terms if before else None, jobs.prices()["currency"])
    if form.is_valid():
        try:
            made = programmes.submit(form.cleaned_data["name"], form.terms(), filters, request.user, before)
            return redirect("workspace-programme", made.pk)
        except ValidationError as error:
            for field, problems in error.message_dict.items():
                form.add_error(field if field in form.fields else None, problems)
    lead = f"{programmes.scope(filters)} ({len(programmes.chosen(filters)):,})."
    title = "Solve again" if before else "New programme"
    return page(request, "programmes/ask.html", title, _trail(before), form=form, lead=lead, before=before)


@requires(*_VIEW)
def programme_page(request: HttpRequest, pk: int) -> HttpResponse:
    programme = get_object_or_404(Programme, pk=pk)
    context: dict[str, Any] = {
        "programme": programme,
        "scope": programmes.scope(programme.filters),
        "versions": programme.versions().order_by("version").values_list("pk", "version"),
    }
    if outcome := programme.summary:
        unsafe = programme.lines.filter(restrict=True).order_by("-why", "pk")
        restricted = list(dict(unsafe.values_list("bridge_code", "bridge_name")).values())
        others = Programme.objects.filter(state=Programme.State.DONE).exclude(pk=pk).only("name", "version")
        context |= _lines(request, programme) | {
            "outcome": outcome,
            "cautions": programmes.cautions(programme),
            "standing": programmes.standing_text(programme),
            "shortfall": words.shortfall(outcome),
            "restricted": restricted[:MOST_RESTRICTED_NAMED],
            "restricted_more": max(0, len(restricted) - MOST_RESTRICTED_NAMED),
            "chart_query": urlencode({"made": programme.created_at.timestamp()}),
            "charts": [chart(outcome) for chart in programme_charts.CHARTS.values()],
            "others": others[:MOST_TO_COMPARE_WITH],
            "words": words,
            "headline": words.headline(outcome),
            "strategies": words.strategy_rows(outcome),
            "assumptions": words.assumptions(outcome, programme.terms),
            "facts": words.term_facts(programme.terms),
            "prices": words.price_rows(programme.terms),
            "decisions": [words.decision(one) for one in programme.terms.decisions],
        }
    return page(request, "programmes/programme.html", str(programme), _trail(), **context)


def _lines(request: HttpRequest, programme: Programme) -> dict[str, Any]:
    """One list at a time: the works, or the bridges that get nothing for one reason."""
    lists = {"works": ("Works", Q(why="")), "restrict": ("Restrict meanwhile", Q(restrict=True))}
    lists |= {why: (label, Q(why=why)) for why, label in words.WHY.items()}
    lines, search = programme.lines.all(), request.GET.get("q", "").replace("\0", "").strip()[:200]
    if search:
        lines = lines.filter(Q(bridge_name__icontains=search) | Q(bridge_code__icontains=search))
    if year := request.GET.get("year"):
        lines = lines.filter(~Q(why="") | Q(year=whole_number(year)))
    counted_as = {f"list_{place}": Count("pk", filter=condition) for place, (_, condition) in enumerate(lists.values())}
    counts = dict(zip(lists, lines.aggregate(**counted_as).values(), strict=True))
    listed = request.GET.get("list") or next((name for name in lists if counts[name]), "works")
    if listed not in lists:
        raise Http404
    return {
        "listed": listed,
        "search": search,
        "year": year and int(year),
        "tabs": [(name, lists[name][0], count) for name, count in counts.items() if count or name in ("works", listed)],
        "shown": Paginator(lines.filter(lists[listed][1]), ROWS_PER_PAGE).get_page(request.GET.get("page")),
    }


@requires(*_ADD)
def decide(request: HttpRequest, pk: int, line_id: int) -> HttpResponse:
    line = get_object_or_404(Line, programme=pk, pk=line_id)
    programme = _solved(pk)[0]
    data = request.POST if request.method == "POST" else None
    form = DecisionForm(data, programme.terms, line.bridge_code, line.treatment)
    own = own_planned_works().filter(bridge=line.bridge_id or 0, date__year__lte=programme.terms.years[-1])
    if not own and form.is_valid():
        return _solve_again(request, programme, form.terms())
    return page(request, "programmes/decide.html", line.bridge_name, _trail(programme), form=form, line=line, own=own)


@requires(*_ADD)
@require_POST
def undecide(request: HttpRequest, pk: int, place: int) -> HttpResponse:
    programme = _solved(pk)[0]
    kept = tuple(one for at, one in enumerate(programme.terms.decisions) if at != place)
    if kept == programme.terms.decisions:
        raise Http404
    return _solve_again(request, programme, programme.terms.model_copy(update={"decisions": kept}))


def _solve_again(request: HttpRequest, before: Programme, terms: Terms) -> HttpResponse:
    try:
        made = programmes.submit(before.name, terms, before.filters, request.user, before)
    except ValidationError as error:
        messages.error(request, f"The decision was not saved. {' '.join(error.messages)}")
        return redirect("workspace-programme-again", before.pk)
    return redirect("workspace-programme", made.pk)


@requires(*_VIEW, "programmes.approve_programme", "inventory.add_work")
def approve(request: HttpRequest, pk: int) -> HttpResponse:
    programme, outcome = _solved(pk)
    if request.method == "POST":
        try:
            done = programmes.approve(programme, request.user, "although_stale" in request.POST)
        except ValidationError as error:
            messages.error(request, error.messages[0])
        else:
            said = [
                f"Approved, with {counted(done.planned, 'planned work')}.",
                f"Removed from earlier approvals: {done.removed:,}." if done.removed else "",
                f"Already planned, done or gone: {done.passed_over:,}." if done.passed_over else "",
            ]
            messages.success(request, " ".join(filter(None, said)))
    if programme.approved_at:
        return redirect("workspace-programme", pk)
    facts = {"stale": programmes.stale_reasons(programme), "shortfall": words.shortfall(outcome)}
    title, trail = "Approve the programme", _trail(programme)
    return page(request, "programmes/approve.html", title, trail, pk=pk, headline=words.headline(outcome), **facts)


@requires(*_VIEW)
def compare(request: HttpRequest, pk: int) -> HttpResponse:
    (first, one), (second, other) = _solved(pk), _solved(whole_number(request.GET.get("with")))
    figures = [
        [
            ("Bridges", programmes.scope(programme.filters), ""),
            *((name, value, "") for name, value in words.term_facts(programme.terms)),
            *words.headline(outcome),
            ("Lacking for safety work and commitments", words.rounded(outcome.shortfall, outcome.currency), ""),
        ]
        for programme, outcome in ((first, one), (second, other))
    ]
    differing = _differences(first, second)
    return page(
        request,
        "programmes/compare.html",
        "Two programmes",
        _trail(first),
        pair=[(first, programmes.cautions(first)), (second, programmes.cautions(second))],
        programme=first,
        second=second,
        prediction=words.PREDICTION,
        chart_query=urlencode({"with": second.pk, "made": second.created_at.timestamp()}),
        figures=list(zip(*figures, strict=True)),
        charts=programme_charts.side_by_side({str(first): one, str(second): other}).values(),
        shown=Paginator(differing, ROWS_PER_PAGE).get_page(request.GET.get("page")),
    )


def _differences(*pair: Programme) -> list[tuple[str, list[str], list[str]]]:
    """Each bridge whose works differ: its name, and its works in each programme."""
    found: dict[str, Any] = {}
    for side, programme in enumerate(pair, 1):
        works = programme.lines.filter(why="").values_list("bridge_code", "bridge_name", "treatment", "year")
        for code, name, treatment, year in works:
            found.setdefault(code, (name, [], []))[side].append(f"{treatment} in {year}")
    return sorted(one for one in found.values() if one[1] != one[2])


@requires(*_VIEW, cacheable=True)
def chart(request: HttpRequest, pk: int, key: str) -> HttpResponse:
    programme, outcome = _solved(pk)
    if "with" in request.GET:
        second, other = _solved(whole_number(request.GET["with"]))
        labels = (str(programme), f"{second} (the second)" if str(second) == str(programme) else str(second))
        curve = programme_charts.side_by_side(dict(zip(labels, (outcome, other), strict=True))).get(key)
    else:
        curve = programme_charts.CHARTS[key](outcome) if key in programme_charts.CHARTS else None
    if curve is None:
        raise Http404
    response = chart_response(curve, stacked=key == programme_charts.STACKED)
    # An outcome never changes, and its time is in the address that pages use.
    response["Cache-Control"] = f"private, max-age={A_YEAR_IN_SECONDS}"
    return response


@requires(*_VIEW)
def document(request: HttpRequest, pk: int, kind: str) -> HttpResponseBase:
    programme = _solved(pk)[0]
    if kind == "pdf":
        return report_response(request, pdf.programme_report(programme))
    if kind == "xlsx":
        return exports.xlsx_response(*programme_tables(programme), name=f"programme-{pk}")
    raise Http404


def _solved(pk: int) -> tuple[Programme, Outcome]:
    programme = get_object_or_404(Programme.objects.light(), pk=pk)
    if programme.summary is None:
        raise Http404
    return programme, programme.summary


def _trail(programme: Programme | None = None) -> list[Crumb]:
    own = [(str(programme), reverse("workspace-programme", args=[programme.pk]))] if programme else []
    return [("Programmes", reverse("workspace-programmes")), *own]


urlpatterns = [
    path("programmes/", programme_list, name="workspace-programmes"),
    path("programmes/new/", ask, name="workspace-programme-new"),
    path("programmes/<int:pk>/", programme_page, name="workspace-programme"),
    path("programmes/<int:pk>/again/", ask, name="workspace-programme-again"),
    path("programmes/<int:pk>/lines/<int:line_id>/", decide, name="workspace-programme-decide"),
    path("programmes/<int:pk>/decisions/<int:place>/undo/", undecide, name="workspace-programme-undecide"),
    path("programmes/<int:pk>/approve/", approve, name="workspace-programme-approve"),
    path("programmes/<int:pk>/compare/", compare, name="workspace-programme-compare"),
    path("programmes/<int:pk>/charts/<slug:key>.svg", chart, name="workspace-programme-chart"),
    path("programmes/<int:pk>/report.<slug:kind>", document, name="workspace-programme-document"),
]
