"""Uploaded files, kept in a folder of their own until their import ends.

Progress is kept there too: an import is one transaction, so nothing it writes to the database shows until it ends.
"""

import json
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from django.conf import settings
from django.core.files import File

from bridges.exchange.reading import limits
from bridges.exchange.reading.messages import printable
from bridges.exchange.reading.sources import Source


def _root() -> Path:
    return Path(settings.MEDIA_ROOT) / "imports"


class Upload:
    def __init__(self, key: uuid.UUID) -> None:
        self.key = key
        self.folder = _root() / key.hex
        self._noted_at = 0.0

    @classmethod
    def store(cls, files: Iterable[File], user: Any) -> Self:
        """The name a user gave never becomes a path."""
        upload, names = cls(uuid.uuid4()), []
        upload.folder.mkdir(parents=True)
        for number, file in enumerate(files):
            names.append(printable(Path(file.name or "file").name)[-200:])
            with (upload.folder / str(number)).open("wb") as copy:
                for chunk in file.chunks():
                    copy.write(chunk)
                    if copy.tell() > limits.MAX_FILE_MB * 2**20:
                        break  # enough for the reader to refuse it
        upload.remember(user=user.pk, names=names)
        return upload

    @classmethod
    def older_than(cls, seconds: float) -> Iterator[Self]:
        for folder in _root().glob("*"):
            with suppress(ValueError, OSError):
                if time.time() - folder.stat().st_mtime > seconds:
                    yield cls(uuid.UUID(folder.name))

    def remember(self, **notes: Any) -> None:
        """Keep a preview's settings here, not in the session, which is in the database."""
        self._put("notes.json", json.dumps(self.notes() | notes))

    def _put(self, name: str, text: str) -> None:
        draft = self.folder / f"draft-{uuid.uuid4().hex}"
        with suppress(FileNotFoundError):  # cancelled meanwhile
            draft.write_text(text)
            draft.replace(self.folder / name)

    def notes(self) -> dict[str, Any]:
        try:
            return json.loads((self.folder / "notes.json").read_text())
        except (OSError, ValueError):
            return {"user": None, "names": []}

    def needed_files(self, count: int) -> list[Path]:
        """All that an import of `count` files reads."""
        return [self.folder / name for name in ("notes.json", *map(str, range(count)))]

    def belongs_to(self, user: Any) -> bool:
        return self.notes()["user"] == user.pk

    @property
    def sources(self) -> list[Source]:
        """Empty once the upload is gone."""
        return [Source(name, self.folder / str(number)) for number, name in enumerate(self.notes()["names"])]

    @property
    def size(self) -> int:
        """In bytes of text, roughly: a workbook is packed."""
        total = 0
        for source in self.sources:
            with source.path.open("rb") as file:
                total += source.path.stat().st_size * (3 if file.read(2) == b"PK" else 1)
        return total

    def note_progress(self, share: float) -> None:
        if time.monotonic() - self._noted_at > 0.3:
            self._noted_at = time.monotonic()
            with suppress(OSError):
                self._put("progress", str(min(99, int(100 * share))))

    @property
    def progress(self) -> int:
        try:
            return int((self.folder / "progress").read_text())
        except (OSError, ValueError):
            return 0

    def show_life(self) -> None:
        with suppress(OSError):
            (self.folder / "alive").touch()

    def alive_within(self, seconds: float) -> bool:
        try:
            return time.time() - (self.folder / "alive").stat().st_mtime < seconds
        except OSError:
            return False

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
