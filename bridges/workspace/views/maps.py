"""What the map fetches, and the page on which an administrator sets its background."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page

from bridges.programmes.models import Programme
from bridges.reports import costs, dashboard, outlines, stock_map
from bridges.reports.models import MapBackground
from bridges.workspace.pages import page, requires, whole_number
from bridges.workspace.views.documents import filtered_stock

MOST_IN_A_CARD = 5
_INPUT = {"class": "sl-input"}


def options(filters: Mapping[str, Any]) -> dict[str, Any]:
    """For the script. The outlines' address changes with them, so that a browser may keep them."""
    background = MapBackground.current()
    query = urlencode({name: value for name, value in filters.items() if value})
    drawn = background.outlines_name and f"{reverse('workspace-map-outlines')}?v={background.updated_at.timestamp()}"
    return {
        "bridges": f"{reverse('workspace-map-bridges')}?{query}",
        "card": reverse("workspace-map-card"),
        "cardHolds": MOST_IN_A_CARD,
        "outlines": drawn,
        "tiles": background.tile_address,
        "attribution": background.attribution,
    }


def programmes_for(request: HttpRequest) -> tuple[list[Programme], Programme | None]:
    """Those that the map offers, and the one whose costs are shown: the one asked for, else the newest."""
    if not request.user.has_perm("programmes.view_programme"):
        return [], None
    offered, by = costs.solved_programmes(), request.GET.get("by", "")
    asked = next((one for one in offered if str(one.pk) == by), None)
    if not asked and by.isascii() and by.isdigit():
        asked = _solved().filter(pk=whole_number(by)).first()
        offered += [asked] if asked else []
    return offered, asked or next(iter(offered), None)


def _solved() -> Any:
    return Programme.objects.light().filter(state=Programme.State.DONE)


@requires("inventory.view_bridge", "assessments.view_assessment")
@gzip_page
def bridges(request: HttpRequest) -> HttpResponse:
    stock, by = filtered_stock(request), request.GET.get("by", "")
    if not by:
        layer = stock_map.by_need(stock)
    elif by == "planned":
        layer = stock_map.by_planned_year(stock)
    elif request.user.has_perm("programmes.view_programme"):
        layer = stock_map.by_programme_year(stock, get_object_or_404(_solved(), pk=whole_number(by)))
    else:
        raise PermissionDenied
    return JsonResponse(layer, json_dumps_params={"separators": (",", ":")})


@requires("inventory.view_bridge", "assessments.view_assessment")
def card(request: HttpRequest) -> HttpResponse:
    """The bridges under a click."""
    rows = dashboard.Stock().rows([whole_number(one) for one in request.GET.getlist("id")[:MOST_IN_A_CARD]])
    outlays = costs.outlays([row.bridge for row in rows], programmes_for(request)[1])
    lines = [(row, stock_map.ACTION_SYMBOLS[row.advice.action], outlays.get(row.bridge.pk)) for row in rows]
    return render(request, "workspace/home/map_card.html", {"lines": lines})


@requires("inventory.view_bridge", cacheable=True)
@cache_control(private=True, max_age=30 * 24 * 3600)
@gzip_page
def drawn_outlines(request: HttpRequest) -> HttpResponse:
    if not (text := MapBackground.objects.values_list("outlines_json", flat=True).first()):
        raise Http404
    return HttpResponse(text, "application/json")


class BackgroundForm(forms.ModelForm):
    file = forms.FileField(
        label="Roads or boundaries",
        required=False,
        widget=forms.FileInput({"accept": ".geojson,.json"}),
        help_text=f"GeoJSON in longitude and latitude, up to {outlines.MOST_MEGABYTES} MB and "
        f"{outlines.MOST_POINTS:,} points. Its lines and polygons are drawn, without their names.",
    )
    remove = forms.BooleanField(required=False)

    class Meta:
        model = MapBackground
        fields = ("tile_address", "attribution")
        widgets = {"tile_address": forms.TextInput(_INPUT), "attribution": forms.TextInput(_INPUT)}

    def clean_file(self) -> tuple[str, outlines.Outlines] | None:
        if not (upload := self.cleaned_data["file"]):
            return None
        try:
            return upload.name, outlines.read_outlines(upload.read(outlines.MOST_MEGABYTES * 2**20 + 1))
        except outlines.OutlineError as error:
            raise forms.ValidationError(str(error)) from None


@requires("reports.change_mapbackground")
def background_page(request: HttpRequest) -> HttpResponse:
    data, files = (request.POST, request.FILES) if request.method == "POST" else (None, None)
    form = BackgroundForm(data, files, instance=MapBackground.current())
    if not form.is_valid():
        return page(request, "workspace/map_background.html", "Map background", form=form, map=options({}))
    background, said = form.instance, "The map's background is saved."
    if form.cleaned_data["file"]:
        background.outlines_name, read = form.cleaned_data["file"]
        background.outlines_json, said = read.as_json(), f"{said} {read.summary}"
    elif form.cleaned_data["remove"]:
        background.outlines_name = background.outlines_json = ""
    background.save()
    messages.success(request, said)
    return redirect("workspace-map-background")
