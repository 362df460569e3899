from typing import Any

from django.core.management.commands import migrate
from django.db import connections
from django.db.migrations.executor import MigrationExecutor

from bridges.operations import new_database

# With any of these, the caller wants something other than a whole, current database.
PARTICULAR = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        if not any(options[name] for name in PARTICULAR):
            executor = MigrationExecutor(connections[options["database"]])
            if new_database.is_new(executor) and not executor.loader.detect_conflicts():
                new_database.set_up(executor, executor.loader.graph.leaf_nodes())
                super().handle(*args, **options | {"verbosity": 0})
                if options["verbosity"]:
                    self.stdout.write("The new database is set up.")
                return
        super().handle(*args, **options)
