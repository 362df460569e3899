"""A list of objects as JSON, a few at a time."""

import datetime
import json
from collections.abc import Iterable, Iterator
from typing import Any

from bridges.batches import batches


def json_chunks(objects: Iterable[dict[str, Any]]) -> Iterator[str]:
    yield "["
    for at, batch in enumerate(batches(objects)):
        text = json.dumps(batch, ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_iso)
        yield ("," if at else "") + text[1:-1]
    yield "]"


def _iso(moment: datetime.date) -> str:
    return moment.isoformat()
