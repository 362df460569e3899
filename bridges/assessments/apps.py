from django.apps import AppConfig
from django.db.models.signals import pre_delete, pre_save


class AssessmentsConfig(AppConfig):
    name = "bridges.assessments"

    def ready(self) -> None:
        from bridges.assessments.changes import before_writing, on_records_changed
        from bridges.inventory.signals import records_changed

        records_changed.connect(on_records_changed)
        for model in ("inventory.Bridge", "inventory.Inspection"):
            pre_save.connect(before_writing, sender=model)
            pre_delete.connect(before_writing, sender=model)
