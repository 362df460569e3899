"""What an inspection found. Each record is added on its inspection's page."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils.html import format_html

from bridges.inventory import kinds
from bridges.inventory.models import Attachment, ChlorideReading, CoreTest
from bridges.inventory.models.inspection import AttachedFile
from bridges.workspace import edit_guard
from bridges.workspace.admin import grids
from bridges.workspace.pages import Crumb, inspection_trail, requires
from bridges.workspace.record_admin import RecordAdmin
from bridges.workspace.views.photographs import attachment_thumbnail

_IMAGE_SIGNATURES = {b"\xff\xd8\xff": "image/jpeg", b"\x89PNG\r\n\x1a\n": "image/png", b"GIF8": "image/gif"}


class ReadingAdmin(RecordAdmin):
    fixed_fields = ("inspection",)
    list_select_related: Any = ("inspection__bridge", "member")
    search_fields: Any = ("inspection__bridge__name", "inspection__bridge__code")
    ordering = ("-pk",)
    compressed_fields = False
    change_form_before_template = "workspace/reading_lock.html"
    list_note = "To add one, open its inspection."

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and self.inspection_of(obj).is_locked)

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, form_url: str = "", extra_context: Any = None
    ) -> Any:
        if request.method == "POST" and object_id and self.has_change_permission(request):
            record = self.get_object(request, unquote(object_id))
            if record and (reason := record.locked_reason()):
                messages.error(request, f"Nothing was saved. {reason}")
                return redirect(request.path)
        return super().changeform_view(request, object_id, form_url, extra_context)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        inspection = self.inspection_of(context["original"])
        context["member_codes"] = inspection.bridge.members.values_list("code", flat=True)
        if inspection.is_locked:
            context.update(locked=inspection.lock_text, show_delete=False)
        return super().render_change_form(request, context, *args, **kwargs)

    def inspection_of(self, record: Any) -> Any:
        return record.inspection

    def trail(self, record: Any) -> list[Crumb]:
        return inspection_trail(self.inspection_of(record))


@admin.register(CoreTest)
class CoreAdmin(ReadingAdmin):
    form = grids.ReadingForm
    list_display = ("label", "inspection", "member", "cover_mm", "carbonation_depth_mm", "strength_mpa")
    search_fields = (*ReadingAdmin.search_fields, "label")
    fields = (("inspection", "label", "member"), kinds.CORE.entered[2:5], kinds.CORE.entered[5:])
    inlines = (grids.ProfileGrid,)

    def stamp(self, record: CoreTest) -> str:
        return super().stamp(record) + edit_guard.digest(edit_guard.versions(record.chloride_readings.all()))

    def histories(self, record: CoreTest) -> list[Any]:
        return [record.history.all(), ChlorideReading.history.filter(core_id=record.pk)]


@admin.register(ChlorideReading)
class ChlorideReadingAdmin(ReadingAdmin):
    fixed_fields = ("core",)
    list_display = ("__str__", "core__inspection", "core", "content", "unit")
    list_select_related = ("core__inspection__bridge",)
    search_fields = ("core__inspection__bridge__name", "core__label")
    fields = ("core", tuple(kinds.CHLORIDE_READING.fields)[:3], ("content", "unit"))

    def inspection_of(self, record: ChlorideReading) -> Any:
        return record.core.inspection


@admin.register(Attachment)
class AttachmentAdmin(ReadingAdmin):
    form = grids.ReadingForm
    list_display = ("filename", "inspection", "member", "kind", "caption", "download")
    list_filter = ("kind",)
    search_fields = (*ReadingAdmin.search_fields, "filename", "caption")
    fields = (("inspection", "download"), ("kind", "member", "caption"))
    readonly_fields = ("download",)

    def get_urls(self) -> list[Any]:
        return [
            path("<int:pk>/file/", attachment_file, name="inventory_attachment_file"),
            path("<int:pk>/thumbnail/", attachment_thumbnail, name="inventory_attachment_thumbnail"),
            *super().get_urls(),
        ]

    @admin.display(description="file")
    def download(self, attachment: Attachment) -> str:
        address = reverse("admin:inventory_attachment_file", args=[attachment.pk])
        if attachment.kind != Attachment.Kind.PHOTO:
            return format_html('<a class="sl-link" href="{}">Open</a>', address)
        small = reverse("admin:inventory_attachment_thumbnail", args=[attachment.pk])
        return format_html('<a href="{}"><img class="sl-thumb" src="{}" alt="Open" loading="lazy"></a>', address, small)


@requires("inventory.view_attachment")
def attachment_file(request: HttpRequest, pk: int) -> FileResponse:
    return file_response(get_object_or_404(Attachment, pk=pk))


def file_response(attachment: AttachedFile) -> FileResponse:
    """A photo opens in the browser, judged by its bytes and never its name. Anything else is only a download."""
    try:
        file = attachment.file.open("rb")
    except FileNotFoundError:
        raise Http404 from None
    start = file.read(8)
    file.seek(0)
    image = next((kind for signature, kind in _IMAGE_SIGNATURES.items() if start.startswith(signature)), None)
    return FileResponse(
        file,
        as_attachment=image is None,
        filename=attachment.filename,
        content_type=image or "application/octet-stream",
        headers={"Content-Security-Policy": "sandbox", "X-Content-Type-Options": "nosniff"},
    )
