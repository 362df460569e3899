"""Whatever a method does, its run ends as a checked result or a named failure, and the next run is unharmed."""

import datetime
import json
import os
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from plugins import Bridge, Core, Inspection, Result, Snapshot
from plugins.runner import Job
from plugins.sandbox import ChildStoppedError, Sandbox
from testbed import trial_methods
from testbed.services import wait_until

pytestmark = pytest.mark.processes
AMPLE_SECONDS = 60


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", trial_methods.install(tmp_path_factory.mktemp("site"), trial_methods.Margin))
        sandbox = Sandbox()
        yield sandbox
        sandbox.close()


def job(act="", depth=15.0, slug="margin", version="1", **parameters):
    cores = (Core(label="1", carbonation_depth_mm=depth),)
    snapshot = Snapshot(bridge=Bridge(), inspection=Inspection(date=datetime.date(2000, 1, 1), cores=cores), year=2000)
    return Job(slug, version, snapshot.to_json(), json.dumps({"act": act, **parameters}))


def beta(box, asked):
    return Result.model_validate_json(box.run(asked, AMPLE_SECONDS).result_json).beta


def test_printing_and_reading_do_not_disturb_the_answers(box):
    assert beta(box, job("print")) == 2.5
    assert beta(box, job(depth=30)) == 1.0


def test_threads_each_get_their_own_answer(box):
    with ThreadPoolExecutor(4) as pool:
        betas = list(pool.map(lambda depth: beta(box, job(depth=depth)), range(40)))
    assert betas == [(40 - depth) / 10 for depth in range(40)]


@pytest.mark.parametrize(
    ("asked", "state", "words"),
    [
        (job("refuse"), "failed", "The cores disagree."),
        (job(depth=None), "failed", "Needs carbonation depths."),
        (job(colour="red"), "failed", "no parameter colour"),
        (job("raise"), "errored", "ZeroDivisionError: division by zero"),
        (job("exit"), "errored", "SystemExit"),
        (job("interrupt"), "errored", "crashed its process"),
        (job("crash"), "errored", "crashed its process (exit code 7)"),
        (job("return a dict"), "errored", "it returned dict, not a Result"),
        (job("return NaN"), "errored", "invalid Result beta"),
        (job("return Pf 2"), "errored", "invalid Result pf"),
        (job(version="0"), "errored", "version 1 is installed"),
        (job(slug="absent"), "errored", "No method absent is installed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_run_that_goes_wrong_says_why(box, asked, state, words):
    outcome = box.run(asked, AMPLE_SECONDS)
    assert (outcome.state, outcome.result_json) == (state, "")
    assert words in outcome.message
    assert beta(box, job()) == 2.5


@pytest.mark.parametrize("act", ["hang", "fork and hang"])
def test_a_hung_method_is_stopped_with_all_it_started(box, act):
    assert beta(box, job()) == 2.5
    child = box._child.pid
    outcome = box.run(job(act), 0.3)
    assert outcome.state == "errored"
    assert outcome.message == "The method margin was stopped at the time limit of 0.3 seconds."
    wait_until(lambda: not any(_in_session(one, child) for one in psutil.process_iter()), "its processes to end")


def test_a_check_is_answered_or_stopped(box):
    assert box.check(job(), AMPLE_SECONDS).automatic
    assert box.check(job(depth=None), AMPLE_SECONDS).missing == ("carbonation depths",)
    with pytest.raises(ChildStoppedError, match="time limit"):
        box.check(job("hang in check"), 0.3)


def _in_session(process, leader):
    try:
        return os.getsid(process.pid) == leader and process.status() != psutil.STATUS_ZOMBIE
    except (OSError, psutil.Error):
        return False
