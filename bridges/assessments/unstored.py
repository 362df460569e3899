"""The results that would stand for a bridge in some year, worked out without storing any. No Django."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from bridges.assessments.opinions import Opinion, Stance
from bridges.assessments.years import for_the_present
from plugins import Applicability, Method, Result, Snapshot, runner


@dataclass(frozen=True)
class Run:
    """A method with its parameters. `asked_for` and `prescribed` are a plan's word that it runs and decides."""

    method: Method
    parameters_json: str
    asked_for: bool = False
    prescribed: bool = False

    def job(self, narrowed: Snapshot) -> runner.Job:
        return runner.Job(self.method.slug, self.method.version, narrowed.to_json(), self.parameters_json)

    def opinion(self, narrowed: Snapshot, result: Result) -> Opinion:
        method, stance = self.method, Stance.of(result, narrowed)
        return Opinion(method.slug, method.title, narrowed.inspection.date, stance, self.prescribed)


@dataclass(frozen=True)
class Calls:
    """How methods are called. By default, in this process."""

    check: Callable[[runner.Job], Applicability] = runner.check
    run: Callable[[runner.Job], runner.Outcome] = runner.run


def standing_results(
    run: Run, snapshots: Sequence[Snapshot], year: int, calls: Calls, failures: list[str]
) -> Iterator[tuple[Snapshot, Result]]:
    """Newest first, as far back as any can still stand. Those that are replaced are for their own year."""
    method = run.method
    later: list[Snapshot] = []
    newest = True
    for snapshot in reversed(snapshots):
        own_year = narrowed = method.narrow(snapshot)
        own_job = job = run.job(narrowed)
        answer = calls.check(job)
        if not (answer.applies if run.asked_for else answer.automatic):
            continue
        later.append(narrowed)
        stands = newest or snapshot.inspection.date in for_the_present(method, [one.inspection for one in later])
        if stands and year != snapshot.year:
            narrowed = method.narrow(snapshot.model_copy(update={"year": year}))
            job = own_job if narrowed == own_year else run.job(narrowed)
        outcome = calls.run(job)
        # A run makes its own check, so only a failure is worth another.
        if outcome.state == "failed" and job is not own_job and not calls.check(job).applies:
            narrowed, outcome = own_year, calls.run(own_job)
        if outcome.state != "done":
            failures.append(f"{snapshot.inspection.date}: {method.slug} failed. {outcome.message}")
            continue
        result, newest = Result.model_validate_json(outcome.result_json), False
        yield narrowed, result
        if result.cumulative:
            return
