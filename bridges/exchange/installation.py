"""Lets the file commands be the first thing that is run."""

from django.core.checks import Tags
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from bridges import broker

# Django's other checks load every page's code, which takes longer than most imports. With none, --skip-checks would go.
QUICK_CHECKS = [Tags.database]


def require_installation() -> None:
    """An empty database is set up. One of an earlier release is left for its owner to back up and migrate."""
    try:
        is_empty = not connection.introspection.table_names()
    except DatabaseError as error:
        raise CommandError(f"The database cannot be opened: {error}") from None
    if is_empty:
        call_command("migrate", verbosity=0, interactive=False)
        broker.prepare()
        return
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not set up for this release. Run: spanlife migrate")
