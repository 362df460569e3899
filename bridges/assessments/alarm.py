"""A time limit on work in this process."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn


class OvertimeError(BaseException):
    """No Exception, which the work might catch."""


def is_free() -> bool:
    """False on Windows, off the main thread, and while another alarm is set."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    return hasattr(signal, "setitimer") and on_main_thread and not signal.getitimer(signal.ITIMER_REAL)[0]


@contextmanager
def after(seconds: float) -> Iterator[None]:
    def stop(*_: object) -> NoReturn:
        raise OvertimeError

    usual = signal.signal(signal.SIGALRM, stop)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)
