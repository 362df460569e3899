"""Makes SQLite ignore case in every alphabet, as PostgreSQL does. Its own LIKE does so only for A to Z."""

from typing import Any

from django.db.backends.signals import connection_created
from django.db.models import CharField, TextField, lookups


class _Folding(lookups.Lookup):
    folded_sql: str

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        if not isinstance(self.rhs, str) or self.rhs.isascii():
            return self.as_sql(compiler, connection)
        column, parameters = self.process_lhs(compiler, connection)
        return self.folded_sql.format(f"spanlife_lower({column})"), [*parameters, _lower(self.rhs)]


class IContains(_Folding, lookups.IContains):
    folded_sql = "instr({}, %s) > 0"


class IExact(_Folding, lookups.IExact):
    folded_sql = "{} = %s"


def install() -> None:
    connection_created.connect(_add_function)
    for field in (CharField, TextField):
        field.register_lookup(IContains)
        field.register_lookup(IExact)


def _add_function(connection: Any, **kwargs: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("spanlife_lower", 1, _lower, deterministic=True)


def _lower(text: str | None) -> str | None:
    return text and text.casefold()
