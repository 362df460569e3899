"""Upload, preview, confirm and follow an import. Until it is confirmed, nothing touches the database."""

import math
import time
import uuid
from dataclasses import asdict
from functools import wraps
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from bridges.exchange import jobs
from bridges.exchange.importing import Import
from bridges.exchange.models import ImportJob, SavedMapping
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.reader import SeenColumn
from bridges.exchange.uploads import Upload
from bridges.workspace.pages import Crumb, View, page, requires
from bridges.workspace.views.import_forms import ReadingForm, UploadForm

RECENT_JOBS = 10


def _for_importers(view: View) -> View:
    @wraps(view)
    def checked(request: HttpRequest, **kwargs: Any) -> Any:
        if not jobs.may_import(request.user):
            raise PermissionDenied
        return view(request, **kwargs)

    return requires("inventory.view_bridge")(checked)


def _trail() -> list[Crumb]:
    return [("Import", reverse("exchange-import"))]


@_for_importers
def upload(request: HttpRequest) -> HttpResponse:
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        stored, saved = Upload.store(form.cleaned_data["uploads"], request.user), form.cleaned_data["mapping"]
        stored.remember(begun=time.time())
        if saved:
            stored.remember(mapping=saved.mapping.as_dict())
        elif earlier := _unconfirmed_twin(stored, request.user):
            _hand_over(earlier, stored)
            messages.info(request, "The files are read as you set in their last preview. Cancel to start afresh.")
        return redirect("exchange-preview", stored.key)
    recent = jobs.visible_to(request.user).select_related("user").defer("report")[:RECENT_JOBS]
    return page(request, "exchange/upload.html", "Import", form=form, recent=recent)


def _unconfirmed_twin(new: Upload, user: Any) -> Upload | None:
    """The user's upload of files with the same names, for which they had begun a mapping."""
    names = new.notes()["names"]
    for one in Upload.older_than(-1):
        notes = one.notes()
        is_twin = notes["user"] == user.pk and notes["names"] == names and notes.get("mapping")
        if is_twin and not ImportJob.objects.filter(upload_key=one.key).exists():
            return one
    return None


def _hand_over(old: Upload, new: Upload) -> None:
    new.remember(**{name: value for name, value in old.notes().items() if name in ("mapping", "existing", "save_as")})
    old.discard()


@_for_importers
def preview(request: HttpRequest, key: uuid.UUID) -> HttpResponse:
    if started := jobs.visible_to(request.user).filter(upload_key=key).first():
        return redirect("exchange-job", started.pk)
    stored = Upload(key)
    if not stored.belongs_to(request.user):
        messages.warning(request, "That upload was cancelled or has expired. Upload the files again.")
        return redirect("exchange-import")
    if "cancel" in request.POST:
        stored.discard()
        messages.info(request, "The import was cancelled. Nothing was stored.")
        return redirect("exchange-import")
    notes = stored.notes()
    mapping, existing = Mapping.parse(notes.get("mapping", {})), notes.get("existing", "update")
    form = None
    if request.method == "POST":
        form = ReadingForm(
            request.POST, [SeenColumn(**one) for one in notes.get("columns", ())], mapping, request.FILES
        )
        if form.is_valid():
            return _act(request, stored, form, mapping, existing)
    outcome = Import(stored.sources, request.user, mapping, existing).preview()
    columns = outcome.reading.columns.values()
    stored.remember(columns=[asdict(one) for one in columns])
    return page(
        request,
        "exchange/preview.html",
        "Preview",
        _trail(),
        form=form or ReadingForm(None, columns, mapping, existing=existing, save_as=notes.get("save_as")),
        filenames=[source.name for source in stored.sources],
        report=outcome.report(),
        samples=outcome.reading.samples,
        digest=outcome.changes.digest,
        has_changes=bool(outcome.changes.total),
        needs_settling=bool(
            form or mapping.as_dict() or not outcome.succeeded or any(not one.settled for one in columns)
        ),
    )


def _act(request: HttpRequest, stored: Upload, form: ReadingForm, shown: Mapping, shown_existing: str) -> HttpResponse:
    mapping, existing, name = (form.cleaned_data[one] for one in ("mapping", "existing", "save_as"))
    stored.remember(mapping=mapping.as_dict(), existing=existing, save_as=name)
    if files := form.cleaned_data["corrected"]:
        _hand_over(stored, corrected := Upload.store(files, request.user))
        return redirect("exchange-preview", corrected.key)
    if "confirm" not in request.POST:
        return redirect("exchange-preview", stored.key)
    if (mapping, existing) != (shown, shown_existing) or not request.POST.get("digest"):
        messages.info(request, "You changed how the files are read. Check this new preview, then confirm.")
        return redirect("exchange-preview", stored.key)
    if name:
        _save_mapping(request, name, mapping, stored.notes().get("begun", math.inf))
    return redirect("exchange-job", jobs.start(stored, request.user, mapping, existing, request.POST["digest"][:64]).pk)


@transaction.atomic
def _save_mapping(request: HttpRequest, name: str, mapping: Mapping, upload_time: float) -> None:
    existing = SavedMapping.objects.select_for_update().filter(name=name).first()
    if existing and existing.updated_at.timestamp() > upload_time:
        messages.warning(request, f"The mapping was not saved: someone saved “{name}” after you uploaded these files.")
        return
    verb = "change" if existing else "add"
    if not request.user.has_perm(f"exchange.{verb}_savedmapping"):
        messages.warning(request, f"The mapping was not saved: your role may not {verb} mappings.")
        return
    SavedMapping.objects.update_or_create(name=name, defaults={"definition": mapping.lasting().as_dict()})
    messages.success(request, f"The mapping is saved as “{name}”.")


@_for_importers
def job(request: HttpRequest, pk: int) -> HttpResponse:
    found: ImportJob = get_object_or_404(jobs.visible_to(request.user), pk=pk)
    return page(request, "exchange/job.html", f"Import {found.pk}", _trail(), job=found, report=found.report)
