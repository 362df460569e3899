"""The folder that holds an installation's state."""

import os
import secrets
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path


def home_folder() -> Path:
    """SPANLIFE_HOME, else `.spanlife` in the checkout, else `.spanlife` in the user's home."""
    if chosen := os.environ.get("SPANLIFE_HOME"):
        return Path(chosen).expanduser().resolve()
    checkout = Path(__file__).resolve().parents[1]
    return (checkout if (checkout / "manage.py").exists() else Path.home()) / ".spanlife"


@contextmanager
def taking_turns(home: Path) -> Iterator[None]:
    """One process at a time. SQLite's lock works wherever the database does, and ends with its process."""
    path = home / "start.lock"
    path.touch()
    # Short waits, so that Ctrl-C is heard.
    with closing(sqlite3.connect(path, timeout=0.2, isolation_level=None)) as lock:
        while not lock.in_transaction:
            try:
                lock.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise OSError(0, str(error)) from error
        yield


def stored_secret_key(home: Path) -> str:
    """This installation's key, made on first use and readable by its owner alone."""
    path = home / "secret_key"
    if not path.exists():
        with taking_turns(home):
            if not path.exists():
                handle, draft = tempfile.mkstemp(dir=home)
                with os.fdopen(handle, "w") as file:
                    file.write(secrets.token_urlsafe(50))
                Path(draft).replace(path)
    return path.read_text().strip()
