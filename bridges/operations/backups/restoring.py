"""Restores an archive: builds the schema it was made in, loads it, and migrates forward, in one transaction."""

from django.db import IntegrityError, connection
from django.db.migrations.recorder import MigrationRecorder

from bridges.operations.backups import database, files, rows, schema
from bridges.operations.backups.archive import Reader, table_member
from bridges.operations.backups.manifest import BackupError, Damaged, Manifest
from bridges.operations.backups.saving import TRANSIENT_TABLES

# `migrate` and the background processes fill these by themselves. A row in any other is somebody's work.
# An edit of the catalogue shows in its history.
_SELF_FILLED = (
    "django_content_type",
    "auth_permission",
    "auth_group",
    "django_celery_beat_",
    "inventory_treatment",
    *TRANSIENT_TABLES,
)


def check_release(manifest: Manifest) -> None:
    if unknown := schema.unknown(manifest.migrations):
        raise BackupError(
            f"The archive is from a newer Spanlife ({manifest.release}): "
            f"this release lacks the migrations {unknown}. Upgrade first."
        )


def restore(archive: Reader) -> None:
    check_release(archive.manifest)
    written: list[str] = []
    try:
        with database.all_or_nothing():
            models = _prepare_schema(set(archive.manifest.migrations))
            lacking = files.still_to_restore(archive)
            _load(archive, models)
            # Before the later migrations, which may read them.
            for name in lacking:
                written.append(name)
                files.restore(archive, name)
            schema.migrate_to_the_end()
    except BaseException:
        for name in written:
            files.remove(name)
        raise


def _prepare_schema(wanted: set[schema.Key]) -> schema.Models:
    """Leaves the database with the tables of that state, all empty."""
    applied = schema.applied()
    if unknown := schema.unknown(applied):
        raise BackupError(f"A newer Spanlife has migrated this database ({unknown}). Restore into a new one.")
    models = schema.models_at(applied)
    database.lock(models)
    _refuse_unless_empty(models)
    if applied != wanted:
        if not applied <= wanted:
            database.drop([*models, MigrationRecorder.Migration._meta.db_table])
        schema.migrate_to(wanted)
        models = schema.models_at(wanted)
    database.clear(models)
    return models


def _refuse_unless_empty(models: schema.Models) -> None:
    used = [
        model for name, model in models.items() if not name.startswith(_SELF_FILLED) and model._base_manager.exists()
    ]
    if used:
        shown = [model for model in used if model._meta.db_table in ("auth_user", "inventory_bridge")] or used
        counts = ", ".join(f"{model._meta.verbose_name_plural}: {model._base_manager.count():,}" for model in shown)
        raise BackupError(
            f"This installation is not empty ({counts}). "
            "Restore into a new SPANLIFE_HOME, or on PostgreSQL into a new database."
        )


def _load(archive: Reader, models: schema.Models) -> None:
    tables = archive.manifest.tables
    if odd := (tables.keys() ^ models.keys()) - (TRANSIENT_TABLES & models.keys()):
        raise Damaged(f"its tables are not those of its migrations ({', '.join(sorted(odd))})")
    for name, table in tables.items():
        rows.load(models[name], table, archive.lines(table_member(name)))
    try:
        connection.check_constraints()
    except IntegrityError as error:
        raise Damaged(f"a record refers to one that it lacks ({error})") from None
    for name, table in tables.items():
        if table.next_id is not None:
            database.set_next_id(models[name], table.next_id)
