"""Methods whose figures can be worked out by eye, and which misbehave to order."""

import os
import signal
import sys
import time
from pathlib import Path

from plugins import Action, Applicability, Method, MethodError, Parameters, Result


class Margin(Method):
    """β is a tenth of what the deepest carbonation leaves of 40 mm. Urgent below the target, ok from 1 above it."""

    slug, version, title, citation = "margin", "1", "Margin", "None."

    class Parameters(Parameters):
        target: float = 1.0
        act: str = ""
        gate: str = ""

    def check(self, snapshot, parameters):
        if parameters.act == "hang in check":
            time.sleep(3600)
        has_depths = snapshot.inspection.readings("carbonation_depth_mm")
        return Applicability(missing=() if has_depths else ("carbonation depths",))

    def run(self, snapshot, parameters):
        if parameters.gate:
            _wait_at(Path(parameters.gate))
        beta = self.beta(snapshot)
        rating = "urgent" if beta < parameters.target else "attention" if beta < parameters.target + 1 else "ok"
        result = Result(
            beta=beta, target_beta=parameters.target, limit_state="durability", rating=rating, verdict=f"β is {beta}."
        )
        return ACTS[parameters.act](result)

    def beta(self, snapshot):
        return (40 - max(snapshot.inspection.readings("carbonation_depth_mm"))) / 10


class Ageing(Margin):
    """Loses 0.1 for each year since the inspection."""

    slug, uses_year = "ageing", True

    def beta(self, snapshot):
        return super().beta(snapshot) - (snapshot.year - snapshot.inspection.year) / 10


class Trend(Margin):
    """Takes the deepest carbonation of any inspection so far."""

    slug, uses_history = "trend", True

    def beta(self, snapshot):
        return (40 - max(depth for one in snapshot.inspections for depth in one.readings("carbonation_depth_mm"))) / 10


class OnRequest(Margin):
    slug = "on-request"

    def check(self, snapshot, parameters):
        return Applicability(super().check(snapshot, parameters).missing, on_request="It is meant for other bridges.")


class UpgradedMargin(Margin):
    version = "2"


def install(folder, *methods):
    """Register the methods as a package would. Returns the PYTHONPATH under which a process finds them."""
    package = Path(folder) / "trial_methods-1.dist-info"
    package.mkdir(parents=True)
    (package / "METADATA").write_text("Metadata-Version: 2.1\nName: trial-methods\nVersion: 1\n")
    points = "".join(f"{method.slug} = {__name__}:{method.__name__}\n" for method in methods)
    (package / "entry_points.txt").write_text(f"[spanlife.methods]\n{points}")
    return os.pathsep.join([str(folder), str(Path(__file__).resolve().parents[1])])


def _wait_at(gate):
    """Each arrival leaves a file named for its worker, and waits for a file named `open` or `open-` and that name."""
    worker = os.getppid()
    (gate / f"arrived-{worker}-{time.monotonic_ns()}").touch()
    while not ((gate / "open").exists() or (gate / f"open-{worker}").exists()):
        if os.getppid() != worker:
            os._exit(0)
        time.sleep(0.02)


def _raising(error):
    def act(result):
        raise error

    return act


def _chatter(result):
    print('{"state": "done"}', flush=True)
    os.write(1, b"more\n")
    assert sys.stdin.read() == ""
    return result


def _fork_and_hang(result):
    os.fork()
    time.sleep(3600)


def _kill_worker(result):
    os.kill(os.getppid(), signal.SIGKILL)
    os._exit(0)


def _changed(**values):
    return lambda result: result.model_copy(update=values)


ACTS = {
    "": lambda result: result,
    "print": _chatter,
    "refuse": _raising(MethodError("The cores disagree.")),
    "refuse in nulls": _raising(MethodError("\x00")),
    "raise": _raising(ZeroDivisionError("division by zero")),
    "interrupt": _raising(KeyboardInterrupt()),
    "exit": lambda result: sys.exit(3),
    "crash": lambda result: os._exit(7),
    "hang": lambda result: time.sleep(3600),
    "hang in check": lambda result: result,
    "fork and hang": _fork_and_hang,
    "kill worker": _kill_worker,
    "return a dict": lambda result: result.model_dump(),
    "return NaN": _changed(beta=float("nan")),
    "return Pf 2": _changed(pf=2.0),
    "return the largest float": _changed(beta=sys.float_info.max),
    "return no β": _changed(beta=None),
    "return no rating": _changed(rating=None),
    "return safety": _changed(limit_state="safety"),
    "advise": _changed(
        limit_age=60.5,
        actions=(
            Action(kind="inspection", due_year=2002, message="Look again."),
            Action(kind="load test", due_year=2010, message="Test it."),
        ),
    ),
}
