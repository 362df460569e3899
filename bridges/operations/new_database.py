"""Gives a new database Spanlife's tables in their final shape, several times faster than replaying their history."""

from collections.abc import Sequence

from django.apps import apps
from django.db.migrations import Migration, RunPython, RunSQL
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState


def is_new(executor: MigrationExecutor) -> bool:
    return not any(app in _own_apps() for app, _ in executor.loader.applied_migrations)


def set_up(executor: MigrationExecutor, targets: Sequence[tuple[str, str]]) -> None:
    """Leaves the schema that migrating to `targets` would, with those migrations recorded."""
    plan = [migration for migration, _ in executor.migration_plan(targets)]
    own = [migration for migration in plan if migration.app_label in _own_apps()]
    # A library's migrations may do anything, so they run as they are written.
    executor.migrate(targets, plan=[(migration, False) for migration in plan if migration not in own])
    _create_at_once(executor, own, executor.loader.project_state(list(targets)))
    executor.check_replacements()


def _create_at_once(executor: MigrationExecutor, migrations: list[Migration], final: ProjectState) -> None:
    with executor.connection.schema_editor() as editor:
        for model in final.apps.get_models():
            if model._meta.app_label in _own_apps() and model._meta.can_migrate(executor.connection):
                editor.create_model(model)
        for migration in migrations:
            for step in migration.operations:
                # Such as triggers. A step that only converts existing rows is marked as elidable.
                if isinstance(step, RunPython | RunSQL) and not step.elidable:
                    step.database_forwards(migration.app_label, editor, final, final)
            executor.record_migration(migration)


def _own_apps() -> set[str]:
    return {app.label for app in apps.get_app_configs() if app.name.startswith("bridges.")}
