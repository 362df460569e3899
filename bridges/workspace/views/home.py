"""The home page: what to do, where, when and at what cost."""

from typing import Any

from django.http import HttpRequest, HttpResponse

from bridges.inventory.models import Bridge
from bridges.reports import conditions, costs, dashboard, marks, stock_map
from bridges.workspace.pages import page, requires
from bridges.workspace.views import maps
from plugins.registry import installed

ROWS_PER_PAGE = 25
MOST_OWNERS = 200
CLICKED_FILTERS = ("rating", "flag", "limit", "action", "year")


@requires("inventory.view_bridge", "assessments.view_assessment")
def home(request: HttpRequest) -> HttpResponse:
    if not Bridge.objects.exists():
        return page(request, "workspace/welcome.html", "Welcome to Spanlife")
    form = dashboard.StockFilter(request.GET)
    form.is_valid()
    stock = dashboard.Stock(**form.cleaned_data)
    counts = stock.counts()
    ranked = stock.page(request.GET.get("page"), ROWS_PER_PAGE)
    rows = stock.rows(list(ranked))
    programmes, programme = maps.programmes_for(request)
    outlays = {} if stock.method else costs.outlays([row.bridge for row in rows], programme)
    left_out = dashboard.widespread(counts)
    owners = Bridge.objects.exclude(owner="").order_by("owner").values_list("owner", flat=True).distinct()
    return page(
        request,
        "workspace/home.html",
        "Bridges by need",
        form=form,
        stock=stock,
        counts=counts,
        busy=counts["in-progress"],
        ranked=ranked,
        rows=rows,
        lines=[_line(row, outlays.get(row.bridge.pk), stock, left_out) for row in rows],
        tiles=_tiles(request, stock, counts),
        flags=[
            {"mark": flag, "count": counts[name], **_pick(request, stock, "flag", name)}
            for name, flag in dashboard.FLAGS.items()
            if counts[name]
        ],
        bars=_bars(request, stock),
        conditions=conditions.CLASSES,
        methods=[(slug, marks.method_title(slug)) for slug in dashboard.method_slugs()],
        method_title=stock.method and marks.method_title(stock.method),
        method=installed().methods.get(stock.method),
        owners=sorted({*owners[:MOST_OWNERS], stock.owner} - {""}),
        filters=stock.filters(),
        load_errors=installed().errors,
        programmes=programmes,
        map=maps.options(form.cleaned_data),
    )


def _line(
    row: dashboard.Row, outlay: costs.Outlay | None, stock: dashboard.Stock, left_out: set[marks.Mark]
) -> dict[str, Any]:
    return {
        "row": row,
        "outlay": outlay,
        "symbol": stock_map.ACTION_SYMBOLS[row.advice.action],
        "marks": [one for one in (row.marks if stock.method else row.flags) if one not in left_out],
        "doubtful": marks.STALE in row.flags,
    }


def _pick(request: HttpRequest, stock: dashboard.Stock, name: str, value: Any) -> dict[str, Any]:
    """A count's link shows just the bridges counted. A second click shows all again."""
    query = request.GET.copy()
    for one in (*CLICKED_FILTERS, "page"):
        query.pop(one, None)
    if not (current := getattr(stock, name) == value):
        query[name] = value
    return {"address": f"?{query.urlencode()}", "current": current}


def _tiles(request: HttpRequest, stock: dashboard.Stock, counts: dict[str, int]) -> list[dict[str, Any]]:
    name, meanings = ("rating", dashboard.RATINGS) if stock.method else ("action", dashboard.ACTION_MEANINGS)
    symbols = stock_map.RATING_SYMBOLS if stock.method else stock_map.ACTION_SYMBOLS
    return [
        {"symbol": symbols[one], "count": counts[one], "meaning": meaning, **_pick(request, stock, name, one)}
        for one, meaning in meanings.items()
    ]


def _bars(request: HttpRequest, stock: dashboard.Stock) -> list[dict[str, Any]]:
    """A bar of the years to act is made of a part for each action."""
    parts = {} if stock.method else stock.years()
    name = "limit" if stock.method else "year"
    counts = stock.limits() if stock.method else {year: some.total() for year, some in parts.items()}
    if not (tallest := max(counts.values())):
        return []
    words = {min(counts): "Past"} if stock.method else {min(counts): "Now", max(counts): "Later"}
    return [
        {
            "year": words.get(year, year),
            "label": words.get(year, f"’{year % 100:02}"),
            "count": count,
            "percent": round(100 * count / tallest),
            "parts": [(one, parts[year][one]) for one in dashboard.CALLS if parts and parts[year][one]],
            **_pick(request, stock, name, year),
        }
        for year, count in counts.items()
    ]
