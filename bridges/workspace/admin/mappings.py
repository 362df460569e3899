from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils import timezone

from bridges.exchange.models import SavedMapping
from bridges.workspace.record_admin import GuardedAdmin, RecordForm


@admin.register(SavedMapping)
class SavedMappingAdmin(GuardedAdmin):
    form = RecordForm
    list_display = ("name", "changed_on")
    list_note = "A mapping tells an import how to read one source's files: which column is which, and in what unit."
    search_fields = ("name",)
    warn_unsaved_form = True

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        example = '{"columns": {"Tiefe": "carbonation_depth_cm"}, "date_order": "dmy"}'
        advice = f"Easiest made in an import's preview. For example: {example}"
        return super().get_form(request, obj, change, help_texts={"definition": advice}, **kwargs)

    @admin.display(ordering="updated_at")
    def changed_on(self, mapping: SavedMapping) -> str:
        return str(timezone.localdate(mapping.updated_at))

    def save_model(self, request: HttpRequest, obj: SavedMapping, form: Any, change: bool) -> None:
        if change:
            self.refuse_if_outdated(request, obj)
        obj.save()
