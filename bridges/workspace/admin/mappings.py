from typing import Any

from django.contrib import admin
from unfold.admin import ModelAdmin

from bridges.exchange.models import SavedMapping


@admin.register(SavedMapping)
class SavedMappingAdmin(ModelAdmin):
    list_display = ("name", "updated_at")
    search_fields = ("name",)

    def get_form(self, *args: Any, **kwargs: Any) -> Any:
        example = '{"columns": {"Tiefe": "carbonation_depth_cm"}, "date_order": "dmy"}'
        advice = f"Easiest made in an import's preview. For example: {example}"
        return super().get_form(*args, help_texts={"definition": advice}, **kwargs)
