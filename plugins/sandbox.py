"""Runs methods in a child process, so that one that hangs or crashes can be stopped on any kind of worker.

This guards against faults, not against malice: the child has the worker's rights.
"""

import atexit
import faulthandler
import gc
import json
import math
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from typing import Any

from plugins import runner
from plugins.contract import Applicability
from plugins.registry import installed

STARTUP_SECONDS = 120
WATCH_SECONDS = 0.2
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ChildStoppedError(Exception):
    """The child gave no answer. The message says why."""


def at_the_limit(seconds: float) -> ChildStoppedError:
    return ChildStoppedError(f"was stopped at the time limit of {seconds:g} seconds")


def stopped(job: runner.Job, why: ChildStoppedError) -> runner.Outcome:
    return runner.Outcome("errored", message=f"The method {job.slug} {why}.")


class _Watchdog(threading.Thread):
    """Kills the child once `deadline` has passed. A timer thread for each job would cost as much as a quick method."""

    def __init__(self, child: "subprocess.Popen[bytes]") -> None:
        super().__init__(daemon=True)
        self.child = child
        self.deadline = math.inf
        self.expired = False

    def run(self) -> None:
        while self.child.returncode is None and not self.expired:
            if time.monotonic() > self.deadline:
                self.expired = True
                _kill(self.child)
            time.sleep(WATCH_SECONDS)


class Sandbox:
    """One child, started on first use and again after it dies."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._watchdog: _Watchdog | None = None
        self._turn = threading.Lock()

    def run(self, job: runner.Job, time_limit: float) -> runner.Outcome:
        try:
            return runner.Outcome(**self._ask("run", job, time_limit))
        except ChildStoppedError as error:
            return stopped(job, error)

    def check(self, job: runner.Job, time_limit: float) -> Applicability:
        """Raises ChildStoppedError."""
        answer = self._ask("check", job, time_limit)
        return Applicability(tuple(answer["missing"]), answer["on_request"])

    def close(self) -> None:
        if self._child is not None:
            child, self._child = self._child, None
            _kill(child)
            with suppress(OSError), child:
                pass

    def _ask(self, action: str, job: runner.Job, time_limit: float) -> dict[str, Any]:
        with self._turn:
            if self._child is None or self._child.poll() is not None:
                self.close()
                self._child = subprocess.Popen(
                    [sys.executable, "-P", "-m", __spec__.name],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | ONE_THREAD,
                    start_new_session=True,
                )
                self._watchdog = _Watchdog(self._child)
                self._watchdog.start()
                self._exchange(b"", STARTUP_SECONDS)
            request = json.dumps([action, time_limit, vars(job)]).encode() + b"\n"
            return json.loads(self._exchange(request, time_limit))

    def _exchange(self, request: bytes, time_limit: float) -> bytes:
        child, watchdog = self._child, self._watchdog
        assert child is not None and child.stdin and child.stdout and watchdog
        watchdog.deadline = time.monotonic() + time_limit
        answer = b""
        try:
            with suppress(OSError):
                child.stdin.write(request)
                child.stdin.flush()
                answer = child.stdout.readline()
        finally:
            watchdog.deadline = math.inf
            # Also after an interruption: a late answer must never be taken for the next job's.
            if watchdog.expired or not answer.endswith(b"\n"):
                self.close()
        if answer.endswith(b"\n"):
            return answer
        if watchdog.expired:
            raise at_the_limit(time_limit)
        raise ChildStoppedError(f"crashed its process (exit code {child.returncode})")


def _kill(child: "subprocess.Popen[bytes]") -> None:
    """With every process that a method has started, as one of those would keep the pipe open."""
    if hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(child.pid, signal.SIGKILL)
    child.kill()


def sandbox() -> Sandbox:
    """This process's sandbox. A forked process gets one of its own."""
    return _sandbox_of(os.getpid())


@cache
def _sandbox_of(pid: int) -> Sandbox:
    box = Sandbox()
    atexit.register(lambda: box.close() if os.getpid() == pid else None)
    return box


def _die_after(seconds: int) -> None:
    """0 calls it off. Neither way needs the interpreter, which a hung method may be holding."""
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, exit=True)
    else:
        faulthandler.cancel_dump_traceback_later()


def _serve() -> None:
    # The child ends when its input closes. A signal to the whole service must not be blamed on a method.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    # Keep the pipes private, so that a method that prints or reads cannot corrupt them.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    installed()
    # The libraries' objects live as long as the process, so the collector need not walk them again and again.
    gc.freeze()
    gc.set_threshold(20_000)
    with suppress(BrokenPipeError), answers:
        answers.write(b"\n")
        answers.flush()
        for line in requests:
            action, time_limit, fields = json.loads(line)
            # Ends a hung method even when the worker that would have stopped it is dead.
            _die_after(math.ceil(time_limit) + 2)
            job = runner.Job(**fields)
            answer = runner.run(job) if action == "run" else runner.check(job)
            _die_after(0)
            answers.write(json.dumps(vars(answer)).encode() + b"\n")
            answers.flush()


if __name__ == "__main__":
    _serve()
