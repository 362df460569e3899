"""`spanlife advise`, run in the test process."""

import csv
import io
import json
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from bridges.exchange import advise


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def advised_file(path, year=2026):
    """Each bridge's advice by its name, worst first. No run may fail."""
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as messages:
        status = advise.main([str(path), "--year", str(year), "--format", "json"])
    assert status == 0, messages.getvalue()
    return {one["bridge"]: one for one in json.loads(output.getvalue())}


def advised(rows, year=2026):
    """The same for rows in the import format."""
    with tempfile.TemporaryDirectory() as folder:
        return advised_file(write_rows(Path(folder) / "rows.csv", rows), year)
