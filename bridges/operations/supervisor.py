"""Keeps the embedded set-up's child processes running, and stops them together."""

import logging
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence

_CELERY = [sys.executable, "-P", "-m", "bridges.operations.tether", "--quiet", "-A", "bridges.celery"]
CHILDREN = {
    "worker": [*_CELERY, "worker", "--pool", "solo", "--without-gossip", "--without-mingle", "--without-heartbeat"],
    "beat": [*_CELERY, "beat"],
}
RESTART_PAUSE_SECONDS = 2.0
GRACE_SECONDS = 10.0

logger = logging.getLogger(__name__)


def with_workers(workers: int) -> dict[str, Sequence[str]]:
    """The scheduler, and so many workers."""
    return {**CHILDREN, **{f"worker {number}": CHILDREN["worker"] for number in range(2, workers + 1)}}


def supervise(commands: Mapping[str, Sequence[str]], stop: threading.Event) -> None:
    """Run the commands until `stop` is set, starting again any that ends.

    Each is given a pipe as its standard input, which closes if this process is killed.
    """
    children: dict[str, subprocess.Popen[bytes]] = {}
    try:
        while not stop.is_set():
            for name, command in commands.items():
                if name in children and children[name].poll() is None:
                    continue
                if name in children:
                    logger.warning("The %s ended with code %s. Starting it again.", name, children[name].returncode)
                    _release(children[name])
                children[name] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
            stop.wait(RESTART_PAUSE_SECONDS)
    finally:
        _stop_all(list(children.values()))


def _stop_all(children: Sequence[subprocess.Popen[bytes]]) -> None:
    for child in children:
        child.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        try:
            child.wait(max(0.0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            # Its run is not lost: the lease runs out and the sweep queues it again.
            child.kill()
        _release(child)


def _release(child: subprocess.Popen[bytes]) -> None:
    child.wait()
    if child.stdin:
        child.stdin.close()
