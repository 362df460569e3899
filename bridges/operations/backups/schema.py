"""Migration states. Tables are read and written through the models of their own state, never through today's."""

from collections.abc import Collection
from typing import Any

from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model

from bridges.operations import new_database

Key = tuple[str, str]
Models = dict[str, type[Model]]


def applied() -> set[Key]:
    return set(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Collection[Key]) -> str:
    """Names those that this release lacks."""
    loader = MigrationLoader(None)
    known = {*loader.disk_migrations, *(key for squash in loader.replacements.values() for key in squash.replaces)}
    return ", ".join(".".join(key) for key in sorted(set(migrations) - known))


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def models_at(migrations: Collection[Key]) -> Models:
    """By table name, with the tables of many-to-many fields."""
    loader = MigrationLoader(None)
    nodes = _nodes(loader, migrations)
    return _models(loader.graph.make_state(nodes, real_apps=loader.unmigrated_apps)) if nodes else {}


def migrate_to(migrations: Collection[Key]) -> None:
    """Forwards only."""
    executor = MigrationExecutor(connection, _settle)
    targets = _nodes(executor.loader, migrations)
    if new_database.is_new(executor):
        new_database.set_up(executor, targets)
        return
    to_apply = [key for key in targets if key not in executor.loader.applied_migrations]
    # The executor puts the plan in order.
    executor.migrate(targets, plan=[(executor.loader.graph.nodes[key], False) for key in to_apply])


def migrate_to_the_end() -> None:
    call_command(_Migrate(), verbosity=0, interactive=False, skip_checks=True)


class _Migrate(migrate.Command):
    def migration_progress_callback(self, action: str, *args: Any, **kwargs: Any) -> None:
        _settle(action)


def _settle(action: str, *args: Any) -> None:
    # All migrations share one transaction here, and PostgreSQL alters no table that has deferred checks pending.
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _nodes(loader: MigrationLoader, migrations: Collection[Key]) -> list[Key]:
    """Where these lie in the graph, which may have been squashed since."""
    keys = set(migrations)
    touched = {key: squash for key, squash in loader.replacements.items() if keys.intersection(squash.replaces)}
    if all(keys.issuperset(squash.replaces) for squash in touched.values()):
        keys |= touched.keys()
    else:
        keys -= touched.keys()
        loader.replace_migrations = False  # type: ignore[attr-defined]
        loader.build_graph()
    return sorted(keys.intersection(loader.graph.nodes))


def _models(state: ProjectState) -> Models:
    every = state.apps.get_models(include_auto_created=True)
    stored = [model for model in every if model._meta.managed and not model._meta.proxy]
    return {model._meta.db_table: model for model in sorted(stored, key=lambda model: model._meta.db_table)}
