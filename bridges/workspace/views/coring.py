"""Which bridges to core first."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from bridges.assessments.coring import MOST_POINTS, is_concrete
from bridges.exchange import exports
from bridges.exchange.exports import coring
from bridges.inventory.models import Bridge
from bridges.workspace.pages import page, requires

ROWS_PER_PAGE = 50


@requires(*exports.permissions("coring"))
def coring_page(request: HttpRequest) -> HttpResponse:
    uncored = coring.uncored(Bridge.objects.all())
    return page(
        request,
        "workspace/coring.html",
        "Which bridges to core first",
        shown=Paginator(coring.ranked(uncored), ROWS_PER_PAGE).get_page(request.GET.get("page")),
        most_points=MOST_POINTS,
        untyped=sum(is_concrete(one) is None for one in uncored),
    )
