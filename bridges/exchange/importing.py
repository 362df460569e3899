"""Imports files: all of them, or nothing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from django.db import IntegrityError, connection, transaction

from bridges.exchange.reading.directory import Directory
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Place
from bridges.exchange.reading.reader import Progress, Reading, read
from bridges.exchange.reading.sources import Source
from bridges.exchange.storing.changes import KINDS, Changes
from bridges.exchange.storing.comparing import compare
from bridges.exchange.storing.writing import write
from bridges.inventory.models import Bridge

EXISTING = {
    "update": "Update: correct the cores that the files list, and keep all others",
    "add": "Add: these are further cores, so overwrite no stored reading",
    "replace": "Replace: empty cells erase, and an inspection's cores that the files do not list are deleted",
}
_VERBS = {"created": "add", "changed": "change", "deleted": "delete"}
_IMPORT_LOCK = 0x5350414E


@dataclass
class Outcome:
    reading: Reading
    changes: Changes

    @property
    def succeeded(self) -> bool:
        return not self.reading.messages.error_count

    def report(self) -> dict[str, Any]:
        """As it is stored on a job and served by the API."""
        messages = self.reading.messages
        return {
            "counts": self.changes.counts,
            "changes": self.changes.sentences,
            "change_count": self.changes.sentence_count,
            "errors": [one.as_dict() for one in messages.errors],
            "error_count": messages.error_count,
            "warnings": [one.as_dict() for one in messages.warnings],
        }


@dataclass(frozen=True)
class Import:
    """With no user, no permission is checked. `previewed` is the digest of the changes that the user agreed to."""

    sources: Sequence[Source]
    user: Any = None
    mapping: Mapping | None = None
    existing: str = "update"
    previewed: str = ""
    progress: Progress = lambda share: None

    def __post_init__(self) -> None:
        if self.existing not in EXISTING:
            raise ValueError(f"existing must be one of {', '.join(EXISTING)}; not {self.existing!r}.")

    def preview(self) -> Outcome:
        """Opens no transaction and writes nothing."""
        return self._compare(self._read(), lock=False)

    def run(self, before_commit: Callable[[Outcome], None] = lambda outcome: None) -> Outcome:
        reading = self._read()
        if reading.messages.error_count:
            return self._compare(reading, lock=False)
        try:
            with transaction.atomic():
                _wait_for_other_imports()
                outcome = self._compare(reading, lock=True)
                if outcome.succeeded:
                    write(outcome.changes, self.user, self._reason(), self._stage(0.4, 1))
                    before_commit(outcome)
                return outcome
        except IntegrityError:
            text = "Someone changed the same records while the import ran. Import the files again."
            reading.messages.error(Place(), "overtaken", text)
            return Outcome(reading, Changes())

    def _reason(self) -> str:
        """Kept in the history of every record, so it is short."""
        others = f" and {len(self.sources) - 1} more" if len(self.sources) > 1 else ""
        return f"Imported from {PurePath(self.sources[0].name).name[:80]}{others}"

    def _stage(self, start: float, end: float) -> Progress:
        return lambda share: self.progress(start + share * (end - start))

    def _read(self) -> Reading:
        stored = Bridge.objects.order_by().values_list("code", "name", "year_built", "latitude", "longitude")
        directory = Directory(stored)
        return read(self.sources, self.mapping, directory, self._stage(0, 0.3))

    def _compare(self, reading: Reading, lock: bool) -> Outcome:
        changes = compare(reading, self.existing, lock, self._stage(0.3, 0.4))
        for model in KINDS if self.user else ():
            for action, verb in _VERBS.items():
                if changes.entries[model, action] and not self.user.has_perm(
                    f"inventory.{verb}_{model._meta.model_name}"
                ):
                    text = f"The import would {verb} {model._meta.verbose_name_plural}, which your role does not allow."
                    reading.messages.error(Place(), "permission", text)
        if self.previewed not in ("", changes.digest) and not reading.messages.error_count:
            text = "The stored records have changed since the preview. Upload the files again to see the difference."
            reading.messages.error(Place(), "overtaken", text)
        return Outcome(reading, changes)


def _wait_for_other_imports() -> None:
    """Two at once could each create the same bridge, or deadlock. SQLite has only one writer anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_IMPORT_LOCK])
