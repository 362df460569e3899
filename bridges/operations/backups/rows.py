"""A table as lines of JSON, one array per row, the same from either database."""

import base64
import datetime
import decimal
import json
import uuid
import zoneinfo
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, DataError, IntegrityError, connections, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from bridges.assessments.models.part import PackedText
from bridges.operations.backups import database
from bridges.operations.backups.manifest import BackupError, Damaged, Table

ROWS_AT_ONCE = 200
# JSON documents travel as their text, which also keeps a JSON null apart from an empty column.
# Packed ones travel as they are stored.
_AS_THEY_ARE = (models.IntegerField, models.FloatField, models.BooleanField, models.TextField, models.JSONField)


def fields_of(model: type[models.Model]) -> dict[str, models.Field]:
    """By column."""
    return {str(field.column): field for field in model._meta.local_concrete_fields if not field.generated}


def dump(model: type[models.Model]) -> Iterator[bytes]:
    wanted = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField | PackedText) else field.attname
        for field in fields_of(model).values()
    ]
    # Python writes the shortest digits that give the same float back.
    encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
    for row in model._base_manager.order_by(model._meta.pk.attname).values_list(*wanted).iterator(ROWS_AT_ONCE):
        yield f"{encode(row)}\n".encode()


def load(model: type[models.Model], table: Table, lines: Iterable[bytes]) -> None:
    name, fields = model._meta.db_table, fields_of(model)
    if sorted(table.columns) != sorted(fields):
        odd = ", ".join(sorted(set(table.columns) ^ fields.keys()))
        raise Damaged(f"the columns of {name} are not those of its migrations ({odd})")
    readers = [(place, read) for place, column in enumerate(table.columns) if (read := _reader(fields[column]))]
    count, key, key_place = 0, None, table.columns.index(str(model._meta.pk.column))

    def rows() -> Iterator[list[Any]]:
        nonlocal count, key
        for count, line in enumerate(lines, 1):
            try:
                row = json.loads(line)
                if not isinstance(row, list) or len(row) != len(fields):
                    raise ValueError
                for place, read in readers:
                    row[place] = None if row[place] is None else read(row[place])
            except (ValueError, TypeError, ValidationError):
                raise Damaged(f"row {count} of {name} cannot be read") from None
            key = row[key_place]
            yield row

    try:
        database.insert(name, table.columns, rows())
    except (DataError, IntegrityError) as error:
        # PostgreSQL reads behind the sender, and names the line itself.
        place = name if "COPY" in str(error) else f"the row of {name} with id {key}"
        raise BackupError(f"The database does not take {place}: {error}") from None
    if count != table.rows:
        raise Damaged(f"{name} has {count} rows in place of {table.rows}")


def _as_text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, uuid.UUID | decimal.Decimal | zoneinfo.ZoneInfo):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def _reader(field: Any) -> Callable[[Any], Any] | None:
    while field.is_relation:
        field = field.target_field
    if isinstance(field, (*_AS_THEY_ARE, models.CharField, models.FileField)):
        return None
    connection = connections[DEFAULT_DB_ALIAS]
    return lambda value: field.get_db_prep_save(field.to_python(value), connection)
