"""The manual's pages and pictures, which need no network."""

from django.http import FileResponse, Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect

from bridges.workspace import manual
from bridges.workspace.pages import page, requires


@requires()
def manual_page(request: HttpRequest, name: str = "") -> HttpResponseBase:
    if not name:
        return redirect("workspace-manual", manual.FRONT_PAGE)
    path = manual.files().get(name)
    if path is None:
        raise Http404
    if path.suffix in manual.PICTURES:
        return FileResponse(path.open("rb"), content_type=manual.PICTURES[path.suffix])
    titles = manual.titles()
    pages = sorted(titles.items(), key=lambda item: (item[0] != manual.FRONT_PAGE, item[1].casefold()))
    shelves = [
        ("Manual", [item for item in pages if not item[0].startswith("docs/methods/")]),
        ("Methods", [item for item in pages if item[0].startswith("docs/methods/")]),
    ]
    return page(
        request, "workspace/manual.html", titles[name], name=name, document=manual.document(name), shelves=shelves
    )
