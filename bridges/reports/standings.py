"""Where each method stands on a bridge or an inspection: its result, a run under way, or what it lacks."""

from dataclasses import dataclass

from bridges.assessments import planner
from bridges.assessments.models import Assessment
from bridges.inventory.models import Bridge, Inspection
from bridges.reports.advice_text import WEIGHTS
from plugins import Applicability
from plugins.registry import installed


@dataclass
class Standing:
    """`attempt` is a newer run than `result` that is unfinished or has failed."""

    slug: str
    title: str
    result: Assessment | None = None
    attempt: Assessment | None = None
    enabled: bool = True
    applicability: Applicability | None = None
    is_history: bool = False

    @property
    def run(self) -> Assessment | None:
        return self.result or self.attempt

    @property
    def weight(self) -> str:
        return WEIGHTS[self.result.current.weight] if self.result else ""

    @property
    def order(self) -> tuple[int, float]:
        """Those that decide come first, and then the worst."""
        if self.result is None:
            return len(WEIGHTS), 0.0
        return list(WEIGHTS).index(self.result.current.weight), self.result.current.need

    @property
    def why_idle(self) -> str:
        if self.applicability is None:
            return "Needs an inspection."
        if not self.enabled:
            return "Switched off in the method settings."
        if self.is_history and self.applicability.automatic:
            return "Later inspections have newer readings or ratings, so it runs here only when asked."
        return self.applicability.reason or "It can run, and has not been queued yet."


@dataclass
class Standings:
    inspection: Inspection | None
    active: list[Standing]
    idle: list[Standing]


def of_bridge(bridge: Bridge, newest: Inspection | None) -> Standings:
    runs = Assessment.objects.light().with_standing().order_by("inspection__date")
    results = runs.filter(current__bridge=bridge, current__latest=True)
    return _gather(newest, list(results), list(runs.filter(wanted_as__bridge=bridge).exclude(state="done")))


def of_inspection(inspection: Inspection) -> Standings:
    runs = Assessment.objects.light().with_standing()
    attempts = runs.filter(wanted_as__inspection=inspection).exclude(state="done")
    return _gather(inspection, list(runs.filter(current__inspection=inspection)), list(attempts))


def _gather(inspection: Inspection | None, results: list[Assessment], attempts: list[Assessment]) -> Standings:
    found = {slug: Standing(slug, method.title) for slug, method in installed().methods.items()}
    for one in planner.availability(inspection) if inspection else ():
        found[one.method.slug].is_history = one.is_history
        found[one.method.slug].enabled = one.enabled
        found[one.method.slug].applicability = one.applicability
    for run in (*results, *attempts):
        entry = found.setdefault(run.method, Standing(run.method, f"{run.method_title} (removed)"))
        if run.state == Assessment.State.DONE:
            entry.result = run
        elif entry.result is None or run.inspection.date >= entry.result.inspection.date:
            entry.attempt = run
    active = sorted((one for one in found.values() if one.run), key=lambda one: one.order)
    return Standings(inspection, active, [one for one in found.values() if not one.run])
