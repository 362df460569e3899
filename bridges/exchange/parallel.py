"""Spreads a command's bridges over the machine's cores, and shows its progress. No Django."""

import gc
import io
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import redirect_stderr, suppress
from typing import Any, Self, TypeVar

from bridges import cores
from bridges.batches import batches

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# Other processes take a second or two to start, so a command first sees how much work there is.
TRIAL_SECONDS = 0.5
WORTH_SHARING_SECONDS = 5.0
BATCH_SECONDS = 0.25
QUIET_SECONDS = 3.0
REDRAW_SECONDS = 0.2


class ProgressLine:
    """One line on a terminal, which appears once the work has taken a few seconds and goes when it ends."""

    def __init__(self) -> None:
        self._due, self._width = time.monotonic() + QUIET_SECONDS, 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()

    def show(self, text: str) -> None:
        if time.monotonic() >= self._due and sys.stderr.isatty():
            print(f"\r{text:<{self._width}}", end="", file=sys.stderr, flush=True)
            self._due, self._width = time.monotonic() + REDRAW_SECONDS, max(self._width, len(text))

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':<{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


def each_bridge(
    work: Callable[[Any], Answer], bridges: Sequence[Item], portable: Callable[[Item], Any], workers: int | None
) -> list[Answer]:
    """`work(portable(bridge))` for each. Answers, and whatever is said on standard error, come in the bridges' order.

    `work`, its argument and its answer must pickle.
    """
    answers = []
    with ProgressLine() as line:
        for answer, said in _answers(work, bridges, portable, workers or cores.by_default()):
            if said:
                line.clear()
                sys.stderr.write(said)
            answers.append(answer)
            line.show(f"Assessed {len(answers):,} of {len(bridges):,} bridges")
    return answers


def _answers(
    work: Callable[[Any], Answer], bridges: Sequence[Item], portable: Callable[[Item], Any], workers: int
) -> Iterator[tuple[Answer, str]]:
    done, start = 0, 0.0
    while done < len(bridges):
        yield from _overheard(work, [portable(bridges[done])])
        done += 1
        # The first bridge also loads the libraries.
        start = start or time.process_time()
        spent, left = time.process_time() - start, len(bridges) - done
        if workers > 1 and left > 1 and done > 1 and spent >= TRIAL_SECONDS:
            pace = max(spent / (done - 1), 1e-4)
            if pace * left >= WORTH_SHARING_SECONDS:
                chunks = batches(map(portable, bridges[done:]), max(1, int(BATCH_SECONDS / pace)))
                for answer in _shared(work, chunks, min(workers, left)):
                    yield answer
                    done += 1
                workers = 1


def _shared(work: Callable[[Any], Answer], chunks: Iterator[list[Any]], workers: int) -> Iterator[tuple[Answer, str]]:
    """Ends early if processes cannot be started or one is lost. The caller then does the rest itself."""
    with suppress(BrokenExecutor, OSError, NotImplementedError):
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _settle_in)
        try:
            awaited = deque(pool.submit(_overheard, work, chunk) for chunk in next(batches(chunks, 4 * workers)))
            for chunk in chunks:
                awaited.append(pool.submit(_overheard, work, chunk))
                yield from awaited.popleft().result()
            while awaited:
                yield from awaited.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)


def _overheard(work: Callable[[Any], Answer], items: list[Any]) -> list[tuple[Answer, str]]:
    answers = []
    for item in items:
        with redirect_stderr(io.StringIO()) as said:
            answers.append((work(item), said.getvalue()))
    return answers


def _settle_in() -> None:
    """Ctrl-C is the command's to handle, and a helper never outlives it."""

    def end_with_the_command() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_the_command, daemon=True).start()
    gc.set_threshold(20_000)
