"""Writes many rows, each with values of its own, in a few statements. It validates and announces nothing.

The functions take values by field name, as the database takes them. Django's `bulk_create` and `bulk_update` spend
many times as long making model instances and a CASE for each value.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction
from django.db.models import Model
from django.utils import timezone

from bridges.batches import batches

Values = Mapping[str, Any]
# The values that the database takes as they are.
_PLAIN: dict[type, type] = {
    **dict.fromkeys((models.CharField, models.TextField), str),
    **dict.fromkeys((models.IntegerField, models.BigIntegerField, models.ForeignKey, models.OneToOneField), int),
    models.FloatField: float,
    models.BooleanField: bool,
}


def insert(model: type[Model], rows: Sequence[Values], shared: Values) -> list[int]:
    """Returns the new ids, in the order of the rows. What a row lacks comes from `shared`, or else its default."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    database = connections[DEFAULT_DB_ALIAS]
    defaults = {field.name: _prepared(field, field.get_default(), database) for field in fields} | dict(shared)
    if database.vendor == "postgresql":
        return _copy(model, fields, [{**defaults, **row}.values() for row in rows])
    marks = f"({_marks(fields)})"
    statement = f"INSERT INTO {_table(model)} ({_columns(fields)}) VALUES {', '.join([marks] * len(rows))}"
    values = [value for row in rows for value in {**defaults, **row}.values()]
    with connection.cursor() as cursor:
        if not connection.features.can_return_rows_from_bulk_insert:
            cursor.execute(statement, values)
            return _last_ids(len(rows))
        cursor.execute(f"{statement} RETURNING id", values)
        # Ids rise in the order of the rows, in whatever order they are returned.
        return sorted(pk for (pk,) in cursor.fetchall())


def _copy(model: type[Model], fields: Sequence[Any], rows: Sequence[Iterable[Any]]) -> list[int]:
    """PostgreSQL's COPY spares the driver and the server the parsing of a statement that holds every value."""
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(
            "SELECT nextval(name) FROM CAST(pg_get_serial_sequence(%s, 'id') AS regclass) name, generate_series(1, %s)",
            [_table(model), len(rows)],
        )
        ids = sorted(pk for (pk,) in cursor.fetchall())
        with cursor.copy(f"COPY {_table(model)} (id, {_columns(fields)}) FROM STDIN") as copy:
            for pk, row in zip(ids, rows, strict=True):
                copy.write_row((pk, *row))
    return ids


def create(model: type[Model], instances: Sequence[Model]) -> None:
    """As Django's `bulk_create`, which is slower, and leaves the instances without ids on SQLite before 3.35."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    database = connections[DEFAULT_DB_ALIAS]
    with transaction.atomic(savepoint=False):
        for batch in batches(instances, max(1, min(200, database.ops.bulk_batch_size(fields, list(instances))))):
            rows = [{one.name: _prepared(one, one.pre_save(row, True), database) for one in fields} for row in batch]
            for instance, pk in zip(batch, insert(model, rows, {}), strict=True):
                instance.pk, instance._state.adding, instance._state.db = pk, False, DEFAULT_DB_ALIAS


def _prepared(field: Any, value: Any, database: Any) -> Any:
    as_it_is = value is None or type(value) is _PLAIN.get(type(field))
    return value if as_it_is else field.get_db_prep_save(value, database)


def _last_ids(count: int) -> list[int]:
    """For SQLite without RETURNING. It has one writer at a time, so the ids follow each other."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT last_insert_rowid()")
        (last,) = cursor.fetchone()
    return list(range(last - count + 1, last + 1))


def update(model: type[Model], rows: Iterable[tuple[Any, Values]]) -> None:
    """Each row is its primary key and its new values."""
    alike = defaultdict(list)
    for pk, values in rows:
        alike[tuple(values)].append([*values.values(), pk])
    with connection.cursor() as cursor:
        for names, parameters in alike.items():
            *assignments, key = (
                f"{_columns([one])} = %s" for one in (*map(model._meta.get_field, names), model._meta.pk)
            )
            cursor.executemany(f"UPDATE {_table(model)} SET {', '.join(assignments)} WHERE {key}", parameters)


def delete(model: type[Model], ids: Sequence[Any]) -> None:
    """Django's own would write a second history entry that names no user."""
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {_table(model)} WHERE id IN ({_marks(ids)})", ids)


def copy_to_history(model: Any, ids: Sequence[Any], stamp: Values) -> None:
    """`stamp` holds the history's own fields. The database copies the rest, so no row is built again in Python."""
    history = model.history.model
    tracked, own = _columns(history.tracked_fields), _columns(map(history._meta.get_field, stamp))
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {_table(history)} ({tracked}, {own}) "
            f"SELECT {tracked}, {_marks(stamp)} FROM {_table(model)} WHERE id IN ({_marks(ids)}) ORDER BY id",
            [*stamp.values(), *ids],
        )


class Edits:
    """Changes model instances in memory at once, and in the database on `save`: once each, if they are stored."""

    def __init__(self) -> None:
        self._changed: dict[int, tuple[Model, dict[str, Any]]] = {}

    def set(self, row: Model, values: Values) -> None:
        vars(row).update(values)
        if row.pk is not None:
            self._changed.setdefault(id(row), (row, {}))[1].update(values)

    def change(self, row: Model, values: Values) -> None:
        """Set only what differs, so that `updated_at` means a real change."""
        if changes := {name: value for name, value in values.items() if getattr(row, name) != value}:
            self.set(row, changes | ({"updated_at": timezone.now()} if hasattr(row, "updated_at") else {}))

    def save(self) -> None:
        database, by_model = connections[DEFAULT_DB_ALIAS], defaultdict(list)
        for row, names in self._changed.values():
            fields = [field for field in row._meta.concrete_fields if field.attname in names]
            values = {one.name: _prepared(one, getattr(row, one.attname), database) for one in fields}
            by_model[type(row)].append((row.pk, values))
        for model, rows in by_model.items():
            update(model, rows)
        self._changed.clear()


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _columns(fields: Iterable[Any]) -> str:
    return ", ".join(connection.ops.quote_name(field.column) for field in fields)


def _marks(items: Iterable[Any]) -> str:
    return ", ".join("%s" for _ in items)
