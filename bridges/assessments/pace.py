"""How many bridges a worker can plan in its slice of time, judged by its last chunk."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from bridges.assessments import worker

# Each part costs some thirty queries, so a chunk that is only a little too long is left whole.
LEEWAY = 1.3


class Pace:
    def __init__(self) -> None:
        self.seconds_each = 0.0

    def split(self, bridge_ids: Sequence[int]) -> tuple[Sequence[int], Sequence[int]]:
        """The first of as few equal parts as fit, and the rest."""
        parts = max(1, math.ceil(len(bridge_ids) * self.seconds_each / (LEEWAY * worker.SLICE_SECONDS)))
        size = math.ceil(len(bridge_ids) / parts)
        return bridge_ids[:size], bridge_ids[size:]

    @contextmanager
    def timing(self, bridges: int) -> Iterator[None]:
        start = time.monotonic()
        yield
        self.seconds_each = (time.monotonic() - start) / max(bridges, 1)
