"""A bridge at a glance, as its page and its report show it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, get_args

from django.utils.text import Truncator

from bridges.assessments.advice import ACTIONS, Advice, Point
from bridges.assessments.models import Assessment
from bridges.assessments.opinions import named
from bridges.reports import figures, remarks
from plugins import Curve, Result
from plugins.vocabulary import Topic

MOST_WORDS_OF_A_REASON = 45
MOST_FORECASTS = 2
WHOLE_BRIDGE = "Whole bridge"
_ALWAYS_SHOWN: tuple[Topic, ...] = ("carbonation", "chloride", "load capacity")
_AXES_OF_TIME = ("Age", "Year")


def reason(advice: Advice) -> str:
    """Short enough to open a page with. The findings and the notes have it in full."""
    return Truncator(advice.reason).words(MOST_WORDS_OF_A_REASON, truncate=" …")


def findings(advice: Advice) -> list[Point]:
    """The concerns in view, with the members of which the same is said put together."""
    same: dict[tuple[object, ...], Point] = {}
    for one in advice.in_view:
        key = (one.reason, one.action, one.year, one.read_on, one.method, one.draft, bool(one.members))
        members = (*same[key].members, *one.members) if key in same else one.members
        same[key] = same.get(key, one).model_copy(update={"members": tuple(dict.fromkeys(members))})
    return list(same.values())


class Cell(NamedTuple):
    topic: Topic
    point: Point | None

    @property
    def text(self) -> str:
        if self.point is None:
            return ""
        if self.point.action == "monitor":
            return "Met"
        return f"{self.point.action.capitalize()} {self.point.year}" + (
            ", cleared in draft" if self.point.draft else ""
        )

    @property
    def sign(self) -> str:
        return figures.RATING_SIGNS[(self.point and self.point.rating) or ""]


class Row(NamedTuple):
    members: list[str]
    cells: list[Cell]

    @property
    def title(self) -> str:
        return named(self.members) or WHOLE_BRIDGE


def grid(advice: Advice, member_codes: Sequence[str]) -> list[Row]:
    """Members against topics, worst first. Members that read the same share a row. Empty if nothing is checked."""
    worst: dict[tuple[str | None, Topic], Point] = {}
    for point in sorted((*advice.in_view, *advice.met), key=lambda one: ACTIONS.index(one.action)):
        for member in point.members or (None,):
            worst.setdefault((member, point.topic), point)
    # An average that is met says nothing beside its members' own cells, and would hide a bad one.
    by_member = {topic for member, topic in worst if member}
    worst = {key: one for key, one in worst.items() if key[0] or one.action != "monitor" or key[1] not in by_member}
    checked = {topic for _, topic in worst}
    topics = [topic for topic in get_args(Topic) if topic in checked or topic in _ALWAYS_SHOWN]
    alike: dict[tuple[object, ...], Row] = {}
    for member in dict.fromkeys((*(member for member, _ in worst), *(member_codes if worst else ()))):
        cells = [Cell(topic, worst.get((member, topic))) for topic in topics]
        row = alike.setdefault((member is None, *(cell.text for cell in cells)), Row([], cells))
        row.members.extend(filter(None, [member]))
    order = {code: place for place, code in enumerate(member_codes)}
    for row in alike.values():
        row.members.sort(key=lambda code: order.get(code, len(order)))
    return list(alike.values())


@dataclass(frozen=True)
class Opened:
    """A run, loaded `with_standing`, and its result, which is costly to read twice."""

    run: Assessment
    result: Result

    @property
    def counts(self) -> bool:
        return self.run.current.weight != "informs"


def opened(runs: Iterable[Assessment]) -> list[Opened]:
    return [Opened(run, result) for run in runs if (result := run.result)]


def standing_results(bridge_id: int) -> list[Opened]:
    """Those that decide come first, and then the worst."""
    runs = Assessment.objects.with_standing().defer("snapshot_json")
    found = opened(runs.filter(current__bridge=bridge_id, current__stands=True).order_by("method", "-inspection__date"))
    return sorted(found, key=lambda one: (one.run.current.weight != "decides", not one.counts, one.run.current.need))


def remarks_of(results: Iterable[Opened], advice: Advice) -> dict[remarks.Kind, list[remarks.Remark]]:
    """Of the results that bear on the advice."""
    found = remarks.sort((one.result.warnings, one.run.method_title, one.run.pk) for one in results if one.counts)
    # A method still tells of cores that were at the steel after a work has put that right.
    if not any(one.topic in ("carbonation", "chloride") for one in advice.in_view):
        found["finding"] = [one for one in found["finding"] if not one.grave]
    return found


class Forecast(NamedTuple):
    run: Assessment
    place: int
    curve: Curve

    @property
    def note(self) -> str:
        """With the verdict, if a member governs that the chart does not show by itself."""
        shown = " ".join((self.curve.title, *(series.label for series in self.curve.series))).casefold()
        hidden = self.run.rating != "ok" and self.run.governing.casefold() not in shown
        return f"{self.run.verdict} {self.curve.note}".strip() if hidden else self.curve.note


def forecasts(results: Sequence[Opened]) -> list[Forecast]:
    """The first chart that looks past the year assessed, from each of the worst results that decide."""
    by_method = defaultdict(list)
    for one in results:
        for place, curve in enumerate(one.result.curves):
            if one.run.current.weight == "decides" and _looks_ahead(curve, one.run):
                by_method[one.run.method].append(Forecast(one.run, place, curve))
    return [some[0] for some in by_method.values()][:MOST_FORECASTS]


def _looks_ahead(curve: Curve, run: Assessment) -> bool:
    if curve.x_label not in _AXES_OF_TIME:
        return False
    built = (run.inspection.bridge.year_built or run.year) if curve.x_label == "Age" else 0
    return any(isinstance(x, float) and built + x > run.year for series in curve.series for x in series.x[-1:])
