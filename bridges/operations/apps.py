from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate


class OperationsConfig(AppConfig):
    name = "bridges.operations"

    def ready(self) -> None:
        from bridges.assessments.upgrading import advise_after_migrating

        post_migrate.connect(_install_schedule, sender=self)
        post_migrate.connect(advise_after_migrating, sender=self)


def _install_schedule(using: str, **kwargs: object) -> None:
    from bridges.operations import schedule

    # Migrating one app alone may leave the schedule's tables still to come.
    if schedule.PeriodicTask._meta.db_table in connections[using].introspection.table_names():
        schedule.install(using)
