"""One action for a bridge, from its results. Every page, report, export and command takes it from `advise`.

No Django, so that the commands that store nothing give the same answer as the server.
"""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, Self, get_args

from bridges.assessments.opinions import Opinion, named, standing
from bridges.assessments.repairs import History, after_works, running_out
from bridges.assessments.turning_poor import poor_year
from plugins import Concern
from plugins.frozen import Frozen
from plugins.vocabulary import RATING_OF_NEED, LimitState, Rating, Topic, Weight

ActionName = Literal["restrict", "repair", "test", "protect", "monitor", "inspect"]
ACTIONS: tuple[ActionName, ...] = get_args(ActionName)
RATING_OF: dict[ActionName, Rating | None] = dict([*RATING_OF_NEED.items(), ("inspect", None)])
UNKNOWN_NEED = 9999.0
DRAFT_CLEARED = "Cleared by a draft work"
# A bridge that meets its limits is told which of these nothing has checked.
_EXPECTED: dict[Topic, str] = {"carbonation": "carbonation", "chloride": "chloride", "load capacity": "safety"}
_TESTS: dict[LimitState, str] = {"durability": "core tests of cover and depth", "safety": "a load test"}


def when(action: ActionName, year: int) -> str:
    """The year of protection is that of its limit, and so the last in which it helps."""
    return f"{'by' if action == 'protect' else 'in'} {year}"


class Point(Frozen):
    """A concern, once weighed. `year` is when to act; `limit_year` is when its limit is or was reached."""

    topic: Topic
    members: tuple[str, ...] = ()
    action: ActionName
    rating: Rating | None
    limit_state: LimitState
    reason: str
    year: int
    limit_year: int | None = None
    read_on: datetime.date | None = None
    margin: float | None = None
    method: str
    method_title: str
    weight: Weight
    result_id: int | None = None
    measured: bool = False
    ranked_by: int | None = None
    """The result of the forecast that a measured reason stands in for, and whose margin and limit year it has."""
    draft: bool = False
    """It is cleared, but by a work that no engineer has approved."""

    @property
    def sentence(self) -> str:
        """Such as "Repair P6 in 2026: Carbonation has reached the bars."."""
        what = f"{self.action.capitalize()} {named(self.members)}".strip()
        return f"{DRAFT_CLEARED + ': ' if self.draft else ''}{what} {when(self.action, self.year)}: {self.reason}"

    @property
    def need(self) -> float:
        """One number to sort by, worst first: the action, then safety before durability, then the margin."""
        to_spare = 99.0 if self.margin is None else max(-99.0, min(99.0, self.margin))
        return 1000 * ACTIONS.index(self.action) + (100 if self.limit_state == "safety" else 300) + to_spare


class SecondOpinion(Frozen):
    """A method that sets nothing here and would have advised otherwise, with the reason why it does not count."""

    method: str
    method_title: str
    rating: Rating | None
    reason: str
    why_it_differs: str
    result_id: int | None = None


class Advice(Frozen):
    """`concerns` call for something, worst first. `met` were checked and call for nothing.

    `draft_cleared` would be concerns without the works that await approval. `notes` are sentences on works.
    """

    action: ActionName
    reason: str
    year: int
    members: tuple[str, ...] = ()
    concerns: tuple[Point, ...] = ()
    met: tuple[Point, ...] = ()
    unchecked: tuple[str, ...] = ()
    second_opinions: tuple[SecondOpinion, ...] = ()
    draft_cleared: tuple[Point, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def in_view(self) -> tuple[Point, ...]:
        """What is listed as the bridge's concerns."""
        return self.concerns + self.draft_cleared

    @property
    def governing(self) -> Point | None:
        return next(iter((*self.concerns, *self.met)), None)

    @property
    def rating(self) -> Rating | None:
        return RATING_OF[self.action]

    @property
    def limit_state(self) -> LimitState | None:
        return self.governing.limit_state if self.governing else None

    @property
    def need(self) -> float:
        return min((one.need for one in (*self.concerns, *self.met)), default=UNKNOWN_NEED)

    def rating_for(self, limit_state: LimitState) -> Rating | None:
        """None where nothing has checked it."""
        return next((one.rating for one in (*self.concerns, *self.met) if one.limit_state == limit_state), None)

    def in_year(self, year: int) -> Self:
        """Stored advice as it reads in a later year, in which nothing can be due in the past."""
        lists = {
            name: tuple(one.model_copy(update={"year": max(one.year, year)}) for one in getattr(self, name))
            for name in ("concerns", "draft_cleared")
        }
        return self.model_copy(update={"year": max(self.year, year), **lists})

    def beside(self, approved_only: "Advice") -> Self:
        """With what it has cleared or eased, against the advice that leaves out the works that await approval."""
        as_bad: dict[tuple[str, str, str], set[str]] = {}
        for one in self.concerns:
            for action in ACTIONS[ACTIONS.index(one.action) :]:
                as_bad.setdefault((one.topic, one.limit_state, action), set()).update(one.members)
        cleared = []
        for point in approved_only.concerns:
            alike = as_bad.get((point.topic, point.limit_state, point.action))
            members = tuple(code for code in point.members if code not in (alike or ()))
            if members or alike is None:
                cleared.append(point.model_copy(update={"members": members, "draft": True}))
        return self.model_copy(update={"draft_cleared": tuple(cleared)})


def advise(
    opinions: Iterable[Opinion], year: int, next_inspection_year: int | None = None, history: History | None = None
) -> Advice:
    """The advice in `year`, from the current results of all a bridge's inspections, in any order."""
    history = (history or History()).until(year)
    remaining = list(after_works(standing(opinions), history, year))
    stands = [(opinion, concern) for opinion, concern, _ in remaining]
    unallowed = [note for opinion, concern, note in remaining if note and _counted(opinion, concern)]
    lives = running_out(history, year)
    weighed = (_weigh(opinion, concern, year) for opinion, concern in stands)
    points = list(_once_each(_measured_first(sorted(filter(None, weighed), key=_order))))
    concerns = tuple(sorted((one for one in points if one.action != "monitor"), key=_soonest_protection_first))
    met = tuple(one for one in points if one.action == "monitor")
    checked = {one.topic for one in points if one.weight == "decides"}
    unchecked = tuple(name for topic, name in _EXPECTED.items() if topic not in checked)
    members: tuple[str, ...] = ()
    action: ActionName
    if concerns:
        first = concerns[0]
        alike = [one for one in concerns if one.action == first.action]
        members = tuple(dict.fromkeys(member for one in alike for member in one.members))
        action, reason, due = first.action, _reason(first, len(members)), min(one.year for one in alike)
    elif met:
        limits = [one.year for one in met if one.limit_year is not None] + [end for end, _ in lives if end > year]
        due = max(year, min([*limits, *filter(None, [next_inspection_year])], default=year))
        not_checked = f" Not checked: {', '.join(unchecked)}." if unchecked else ""
        action, reason = "monitor", f"The limits that were checked are met.{not_checked}"
    elif any(concern.outdated for _, concern in stands):
        action, reason, due = "inspect", "No method has rated this bridge since its works.", year
    else:
        action, reason, due = "inspect", "Nothing that is recorded rates this bridge.", year
    return Advice(
        action=action,
        reason=" ".join((reason, *(sentence for _, sentence in lives[:1]))),
        year=due,
        members=members,
        concerns=concerns,
        met=met,
        unchecked=unchecked,
        second_opinions=tuple(_second_opinions(stands, RATING_OF[action])),
        notes=tuple(dict.fromkeys((*(sentence for _, sentence in lives), *unallowed))),
    )


def _counted(opinion: Opinion, concern: Concern) -> bool:
    """Whether it would bear on the advice if no work had outdated it."""
    return opinion.weight_of(concern.model_copy(update={"outdated": False})) != "informs"


def _weigh(opinion: Opinion, concern: Concern, year: int) -> Point | None:
    weight = opinion.weight_of(concern)
    if weight == "informs" or (weight == "screens" and concern.need == "monitor"):
        return None
    action: ActionName = "test" if weight == "screens" else concern.need
    test = f" Carry out {concern.test or _TESTS[concern.limit_state]}." if action == "test" else ""
    limit_year = concern.year
    if action == "protect" and concern.topic == "condition":
        # A fair rating has no year of its own. Its limit is a poor one, which the forecast dates.
        limit_year = poor_year(opinion.stance.prospects) or limit_year
    return Point(
        topic=concern.topic,
        members=concern.members,
        action=action,
        rating=RATING_OF[action],
        limit_state=concern.limit_state,
        reason=concern.reason + test,
        year=year if RATING_OF[action] == "urgent" else max(year, limit_year or year),
        limit_year=limit_year,
        read_on=concern.read_on,
        margin=concern.margin,
        method=opinion.method,
        method_title=opinion.title,
        weight=weight,
        result_id=opinion.result_id,
        measured=concern.measured,
    )


def _order(point: Point) -> tuple[float, int, str, tuple[str, ...], int, str]:
    # Only one reason is kept for the ratings. Of equally bad ones, the longest names the most components.
    fullness = len(point.reason) if point.topic == "condition" and point.rating == "urgent" else 0
    return point.need, point.year, point.topic, point.members, -fullness, point.method


def _soonest_protection_first(point: Point) -> tuple[int, bool, int]:
    """So that the advice's reason is that of its year. Other concerns keep their order."""
    return ACTIONS.index(point.action), point.limit_state != "safety", point.year if point.action == "protect" else 0


def _measured_first(worst_first: list[Point]) -> Iterator[Point]:
    """Where readings and a forecast call for the same, the readings give the reason and the worse of them the rank.

    A reading that is moved up comes again in its own place, for `_once_each` to drop.
    """
    measured: dict[tuple[str, str, str], list[tuple[int, Point]]] = defaultdict(list)
    for place, point in enumerate(worst_first):
        if point.measured and point.action != "monitor":
            measured[point.topic, point.limit_state, point.action].append((place, point))
    for place, point in enumerate(worst_first):
        alike = [] if point.measured else measured[point.topic, point.limit_state, point.action]
        rank = {"margin": point.margin, "limit_year": point.limit_year, "ranked_by": point.result_id}
        for later, one in alike:
            if later > place and (not point.members or set(one.members) & set(point.members)):
                yield one.model_copy(update=rank | {"year": min(one.year, point.year)})
        read = {member for _, one in alike for member in one.members}
        if (left := tuple(member for member in point.members if member not in read)) or not point.members:
            yield point if left == point.members else point.model_copy(update={"members": left})


def _once_each(worst_first: Iterable[Point]) -> Iterator[Point]:
    """Where several methods speak of one topic on one member, the worst is enough."""
    said: set[tuple[str, str, str | None]] = set()
    for point in worst_first:
        subjects = {(point.topic, point.limit_state, member) for member in point.members or [None]}
        if not subjects <= said:
            said |= subjects
            yield point


def _reason(first: Point, members_in_all: int) -> str:
    others = members_in_all - len(first.members)
    more = f" {others} more member{'s need' if others > 1 else ' needs'} the same." if others > 0 else ""
    if not first.members:
        return first.reason
    # A verdict that stands in for a reason may begin with its member already.
    subject = f"{named(first.members)}: "
    return f"{subject}{first.reason.removeprefix(subject)}{more}"


def _second_opinions(stands: Iterable[tuple[Opinion, Concern]], rating: Rating | None) -> Iterator[SecondOpinion]:
    aside = [(opinion, concern) for opinion, concern in stands if opinion.weight_of(concern) != "decides"]
    aside.sort(key=lambda pair: ACTIONS.index(pair[1].need), reverse=True)
    for _, (opinion, concern) in sorted({opinion.method: (opinion, concern) for opinion, concern in aside}.items()):
        if RATING_OF[concern.need] != rating:
            yield SecondOpinion(
                method=opinion.method,
                method_title=opinion.title,
                rating=RATING_OF[concern.need],
                reason=concern.reason,
                why_it_differs=opinion.stance.weight_reason or "It does not decide for this data.",
                result_id=opinion.result_id,
            )
