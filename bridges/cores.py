"""How many processes share the work. No Django."""

import argparse
import os

# Each takes about 250 MB, and on SQLite more would only wait for the one writer.
MOST_BY_DEFAULT = 8
# Windows can wait for no more.
MOST = 60


def by_default() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_BY_DEFAULT)


def add_workers_argument(parser: argparse.ArgumentParser) -> None:
    words = f"processes that run methods; by default one for each core, up to {MOST_BY_DEFAULT}"
    parser.add_argument("--workers", type=_count, metavar="N", help=words)


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= MOST):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {MOST}")
    return int(text)
