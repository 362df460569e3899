"""Writes many rows, each with values of its own, in a few statements. It validates and announces nothing.

The functions take values by field name, as the database takes them. Django's `bulk_create` and `bulk_update` spend
many times as long making model instances and a CASE for each value.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction
from django.db.models import Model
from django.utils import timezone

from bridges.batches import SIZE, batches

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
    defaults = _defaults(model) | dict(shared)
    return _insert(model, ({**defaults, **row}.values() for row in rows), len(rows))


def attach(model: type[Model], parent_ids: Collection[int], shared: Values) -> int:
    """For a model whose key is its parent. Gives a row to each of the parents that exists and has none; counts them."""
    key: Any = model._meta.pk
    values = _defaults(model) | dict(shared)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {_table(model)} ({_columns([key, *_fields(model)])}) SELECT id, {_marks(values)} "
            f"FROM {_table(key.related_model)} WHERE id IN ({_marks(parent_ids)}) ORDER BY id ON CONFLICT DO NOTHING",
            [*values.values(), *parent_ids],
        )
        return int(cursor.rowcount)


def _defaults(model: type[Model]) -> dict[str, Any]:
    database = connections[DEFAULT_DB_ALIAS]
    return {field.name: _prepared(field, field.get_default(), database) for field in _fields(model)}


def most_rows_at_once() -> int:
    """PostgreSQL stores the first rows of a long COPY while the rest are still being written out."""
    return 10_000 if connection.vendor == "postgresql" else SIZE


def _insert(model: type[Model], rows: Iterable[Iterable[Any]], count: int) -> list[int]:
    fields = _fields(model)
    if connection.vendor == "postgresql":
        ids = _next_ids(model, count)
        _write(model, [model._meta.pk, *fields], ((pk, *row) for pk, row in zip(ids, rows, strict=True)))
        return ids
    with transaction.atomic(savepoint=False):
        _write(model, fields, rows)
        return _last_ids(count)


def _next_ids(model: type[Model], count: int) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(name) FROM CAST(pg_get_serial_sequence(%s, 'id') AS regclass) name, generate_series(1, %s)",
            [_table(model), count],
        )
        return sorted(pk for (pk,) in cursor.fetchall())


def _write(model: type[Model], fields: Sequence[Any], rows: Iterable[Iterable[Any]]) -> None:
    """Either way spares the driver and the database the parsing of a statement that holds every value."""
    table = f"{_table(model)} ({_columns(fields)})"
    with transaction.atomic(savepoint=False), connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(f"INSERT INTO {table} VALUES ({_marks(fields)})", list(map(tuple, rows)))
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {table} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)


def append(model: type[Model], names: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """For rows whose ids are not wanted. Their values are as on a model, and no default is filled in."""
    fields, database = [model._meta.get_field(name) for name in names], connections[DEFAULT_DB_ALIAS]
    prepared = [[_prepared(field, value, database) for field, value in zip(fields, row, strict=True)] for row in rows]
    if prepared:
        _write(model, fields, prepared)


def create(model: type[Model], instances: Sequence[Model]) -> None:
    """As Django's `bulk_create`, which is slower, and leaves the instances without ids on SQLite before 3.35."""
    fields, database = _fields(model), connections[DEFAULT_DB_ALIAS]
    with transaction.atomic(savepoint=False):
        for batch in batches(instances):
            rows = zip(*(_column(one, batch, database) for one in fields), strict=True)
            for instance, pk in zip(batch, _insert(model, rows, len(batch)), strict=True):
                instance.pk, instance._state.adding, instance._state.db = pk, False, DEFAULT_DB_ALIAS


def _fields(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]


def _column(field: Any, instances: Sequence[Model], database: Any) -> list[Any]:
    if type(field).pre_save is models.Field.pre_save:
        values = list(map(attrgetter(field.attname), instances))
    else:
        values = [field.pre_save(one, True) for one in instances]
    if set(map(type, values)) <= {_PLAIN.get(type(field)), type(None)}:
        return values
    # Rows mostly share one object, such as a state or a time.
    prepared = {}
    for value in values:
        if id(value) not in prepared:
            prepared[id(value)] = _prepared(field, value, database)
    return [prepared[id(value)] for value in values]


def _prepared(field: Any, value: Any, database: Any) -> Any:
    as_it_is = value is None or type(value) is _PLAIN.get(type(field))
    return value if as_it_is else field.get_db_prep_save(value, database)


def _last_ids(count: int) -> list[int]:
    """For SQLite, which has one writer at a time, so the ids follow each other."""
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
    unbroken = ids and max(ids) - min(ids) + 1 == len(set(ids))
    which, values = ("BETWEEN %s AND %s", (min(ids), max(ids))) if unbroken else (f"IN ({_marks(ids)})", ids)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {_table(history)} ({tracked}, {own}) "
            f"SELECT {tracked}, {_marks(stamp)} FROM {_table(model)} WHERE id {which} ORDER BY id",
            [*stamp.values(), *values],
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
