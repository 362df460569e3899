"""Calls into methods, within their time limits."""

import time

from django.conf import settings

from bridges.assessments import alarm
from plugins import Applicability, runner
from plugins.registry import installed
from plugins.sandbox import ChildStoppedError, at_the_limit, sandbox, stopped

CHECK_SECONDS = 5.0
WAITING_SECONDS = 10.0
CHECK_PAUSE_SECONDS = 600.0
# About 200 cores.
LONGEST_SMALL_SNAPSHOT = 20_000

_check_stopped_at: dict[str, float] = {}


def run(job: runner.Job) -> runner.Outcome:
    return sandbox().run(job, settings.METHOD_TIME_LIMIT) if settings.METHOD_SANDBOX else runner.run(job)


def run_first_try(job: runner.Job) -> runner.Outcome:
    """A small run is spared the sandbox. Should it bring its worker down, the next try is not."""
    if not is_small(job):
        return run(job)
    try:
        with alarm.after(settings.METHOD_TIME_LIMIT):
            return runner.run(job)
    except alarm.OvertimeError:
        return stopped(job, at_the_limit(settings.METHOD_TIME_LIMIT))


def is_small(job: runner.Job) -> bool:
    """Whether it is a built-in method's run on few readings, which this process can stop at the time limit."""
    return len(job.snapshot_json) <= LONGEST_SMALL_SNAPSHOT and is_built_in(job.slug) and alarm.is_free()


def run_while_waiting(job: runner.Job) -> runner.Outcome:
    """For a web request. Another package's method runs in the sandbox, and has less time than on a worker."""
    if is_trusted(job.slug):
        return runner.run(job)
    return sandbox().run(job, min(WAITING_SECONDS, settings.METHOD_TIME_LIMIT))


def is_built_in(slug: str) -> bool:
    return installed().packages.get(slug) == "spanlife"


def is_trusted(slug: str) -> bool:
    return not settings.METHOD_SANDBOX or is_built_in(slug)


def check(job: runner.Job) -> Applicability:
    """Checks happen inside web requests, so another package's is kept in the sandbox too."""
    if is_trusted(job.slug):
        return runner.check(job)
    # A check that hung is left to the run for a while, which records the fault without holding anyone up.
    if job.slug in _check_stopped_at and time.monotonic() - _check_stopped_at[job.slug] < CHECK_PAUSE_SECONDS:
        return Applicability()
    try:
        return sandbox().check(job, min(CHECK_SECONDS, settings.METHOD_TIME_LIMIT))
    except ChildStoppedError:
        _check_stopped_at[job.slug] = time.monotonic()
        return Applicability()
