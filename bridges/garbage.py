"""Spares long jobs the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# New objects between collections. Loading the libraries, or a chunk's records, makes many that all live on.
SELDOM = 20_000


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For a job that keeps nearly all that it makes, which the collector would search again and again in vain."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
