"""The home page: which bridges need work."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from bridges.inventory.models import Bridge
from bridges.reports import dashboard, figures, marks
from bridges.workspace.pages import page, requires
from plugins.registry import installed

ROWS_PER_PAGE = 25
MOST_OWNERS = 200


@requires("inventory.view_bridge", "assessments.view_assessment")
def home(request: HttpRequest) -> HttpResponse:
    if not Bridge.objects.exists():
        return page(request, "workspace/welcome.html", "Welcome to Spanlife")
    form = dashboard.StockFilter(request.GET)
    form.is_valid()
    stock = dashboard.Stock(**form.cleaned_data)
    counts = stock.counts()
    ranked = Paginator(stock.bridges().values_list("pk", flat=True), ROWS_PER_PAGE).get_page(request.GET.get("page"))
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
        rows=stock.rows(list(ranked)),
        tiles=[_tile(rating, counts[rating]) for rating in dashboard.RATINGS],
        flags=[(name, flag, counts[name]) for name, flag in dashboard.FLAGS.items()],
        limits=_bars(stock.limits()),
        methods=[(slug, marks.method_title(slug)) for slug in dashboard.method_slugs()],
        method_title=stock.method and marks.method_title(stock.method),
        method=installed().methods.get(stock.method),
        owners=sorted({*owners[:MOST_OWNERS], stock.owner} - {""}),
        filters=stock.filters(),
        load_errors=installed().errors,
    )


def _tile(rating: str, count: int) -> dict[str, Any]:
    sign, label = figures.RATING_SIGNS[rating], figures.rating_label(rating)
    return {"rating": rating, "sign": sign, "label": label, "count": count, "meaning": dashboard.RATINGS[rating]}


def _bars(counts: dict[int, int]) -> list[dict[str, int]]:
    tallest = max(counts.values())
    if not tallest:
        return []
    return [{"year": year, "count": count, "percent": round(100 * count / tallest)} for year, count in counts.items()]
