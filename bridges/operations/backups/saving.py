"""Writes an archive of a running installation."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from importlib import metadata
from typing import IO

from django.db.models import FileField, Model
from django.utils import timezone

from bridges.exchange.models import ImportJob
from bridges.exchange.uploads import Upload
from bridges.operations.backups import database, files, rows, schema
from bridges.operations.backups.archive import Writer, blocks, file_member, table_member
from bridges.operations.backups.manifest import BackupError, Manifest, Table, stays_inside

# True only of the installation that is running: who is signed in or locked out, and which processes are alive.
TRANSIENT_TABLES = {"django_session", "axes_accessattempt", "axes_accessattemptexpiration", "operations_heartbeat"}


def back_up(output: IO[bytes], warn: Callable[[str], None]) -> Manifest:
    migrations = _known_migrations()
    models = schema.models_at(migrations)
    manifest = Manifest(release=metadata.version("spanlife"), created_at=timezone.now(), migrations=sorted(migrations))
    with closing(Writer(output)) as archive, _snapshot_with_uploads(models, archive, manifest, warn):
        if schema.applied() != migrations:
            raise BackupError("The database is being migrated. Back it up when that has ended.")
        # An attachment is stored before its row is committed and never removed, so all are there by now.
        _add_files(files.stored_names(), archive, manifest, warn)
        for name, model in models.items():
            if name not in TRANSIENT_TABLES:
                manifest.tables[name] = _add_table(archive, model)
                for lost in _lost_files(model, manifest):
                    warn(lost)
        archive.finish(manifest)
    return manifest


def _known_migrations() -> set[tuple[str, str]]:
    migrations = schema.applied()
    if not migrations:
        raise BackupError("There is no installation here to back up. Check SPANLIFE_HOME and DATABASE_URL.")
    if unknown := schema.unknown(migrations):
        raise BackupError(f"A newer Spanlife has migrated this database ({unknown}). Back it up with that one.")
    return migrations


@contextmanager
def _snapshot_with_uploads(
    models: Mapping[str, type[Model]], archive: Writer, manifest: Manifest, warn: Callable[[str], None]
) -> Iterator[None]:
    """A moment whose unfinished imports all have their uploads in the archive.

    An import removes its upload once it has ended, so if one has gone, a later moment is taken. An import that is
    unfinished even then has truly lost it.
    """
    gone_before: set[int] = set()
    while True:
        with database.snapshot():
            gone = set()
            for pk, names in _awaited_uploads(models).items():
                _add_files(names, archive, manifest, warn)
                if not manifest.files.keys() >= set(names):
                    gone.add(pk)
            if gone <= gone_before:
                for pk in sorted(gone):
                    warn(f"The upload of import {pk} is missing from the installation.")
                yield
                return
        gone_before |= gone


def _awaited_uploads(models: Mapping[str, type[Model]]) -> dict[int, list[str]]:
    if not (model := models.get(ImportJob._meta.db_table)):
        return {}
    jobs = model._base_manager.filter(state__in=ImportJob.UNFINISHED).values_list("pk", "upload_key", "filenames")
    return {
        pk: [path.relative_to(files.root()).as_posix() for path in Upload(key).needed_files(len(filenames))]
        for pk, key, filenames in jobs
    }


def _add_files(names: Iterable[str], archive: Writer, manifest: Manifest, warn: Callable[[str], None]) -> None:
    for name in names:
        if name in manifest.files:
            continue
        if not stays_inside(name):
            warn(f"The file {name!r} is left out, as its name could not be restored everywhere.")
            continue
        try:
            file = (files.root() / name).open("rb")
        except FileNotFoundError:
            continue
        with file:
            # Photos and PDFs are compressed already.
            manifest.files[name] = archive.add(file_member(name), blocks(file), compress=False)


def _add_table(archive: Writer, model: type[Model]) -> Table:
    count = 0

    def lines() -> Iterator[bytes]:
        nonlocal count
        for line in rows.dump(model):
            count += 1
            yield line

    content = archive.add(table_member(model._meta.db_table), lines())
    return Table(**vars(content), columns=list(rows.fields_of(model)), rows=count, next_id=database.next_id(model))


def _lost_files(model: type[Model], manifest: Manifest) -> Iterator[str]:
    for field in rows.fields_of(model).values():
        if isinstance(field, FileField):
            for pk, name in model._base_manager.values_list("pk", field.attname).iterator():
                if name and name not in manifest.files:
                    yield f"The file of {model._meta.verbose_name} {pk} is missing from the installation: {name}"
