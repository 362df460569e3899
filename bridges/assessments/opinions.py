"""A result as advice reads it, and which of a bridge's results still stand. No Django."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self, get_args

from plugins import Concern, Finding, Headline, Inspection, Result, Snapshot, Work, calendar_year
from plugins.frozen import Frozen
from plugins.prospect import Prospect
from plugins.result import RATING_ORDER, margin
from plugins.vocabulary import Need, Topic, Weight

# Stands for the cores and indices that name no member.
NO_MEMBER = ""
MOST_MEMBERS_NAMED = 3


def named(members: Sequence[str]) -> str:
    rest = len(members) - MOST_MEMBERS_NAMED
    return ", ".join(members[:MOST_MEMBERS_NAMED]) + (f" and {rest} more" if rest > 0 else "")


def work_key(work: Work) -> tuple[datetime.date, str, str | None]:
    """What every method that is given a work knows of it."""
    return work.date, work.effect, work.member


class Stance(Frozen):
    """All that advice and a programme take from one result: small enough to store beside it."""

    concerns: tuple[Concern, ...] = ()
    weight: Weight = "decides"
    weight_reason: str = ""
    cumulative: bool = False
    tested: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    """For a cumulative result: the members with readings in any inspection."""
    works: tuple[tuple[datetime.date, str, str | None], ...] = ()
    """The keys of those that the method was given."""
    prospects: tuple[Prospect, ...] = ()

    @classmethod
    def of(cls, result: Result, snapshot: Snapshot) -> Self:
        read = {core.member or NO_MEMBER for visit in snapshot.inspections for core in visit.cores}
        read |= {index.member or NO_MEMBER for visit in snapshot.inspections for index in visit.indices}
        return cls(
            concerns=result.concerns or tuple(_implied(result, snapshot)),
            weight=result.weight,
            weight_reason=result.weight_reason,
            cumulative=result.cumulative,
            tested=() if result.cumulative else tuple(sorted(members_tested(snapshot.inspection))),
            rests_on=tuple(sorted(read)) if result.cumulative else (),
            works=tuple(map(work_key, snapshot.works)),
            prospects=result.prospects,
        )


_NAMES = {"label", "member"}


def members_tested(inspection: Inspection) -> set[str]:
    read = [core.member for core in inspection.cores if core.model_dump(exclude_defaults=True).keys() - _NAMES]
    return {member or NO_MEMBER for member in (*read, *(index.member for index in inspection.indices))}


@dataclass(frozen=True)
class Opinion:
    """One method's current result on one inspection. `prescribed` is the owner's word that the method decides."""

    method: str
    title: str
    inspected_on: datetime.date
    stance: Stance
    prescribed: bool = False
    result_id: int | None = None

    def weight_of(self, concern: Concern) -> Weight:
        if concern.outdated:
            return "informs"
        return "decides" if self.prescribed else concern.weight or self.stance.weight


def about(concern: Concern, members: tuple[str, ...]) -> Concern:
    return concern if members == concern.members else concern.model_copy(update={"members": members})


def standing(opinions: Iterable[Opinion]) -> Iterator[tuple[Opinion, Concern]]:
    """A concern stands until the same method has seen new readings of each of its members.

    A cumulative result has weighed all earlier readings itself, so nothing before it stands.
    """
    by_method = defaultdict(list)
    for opinion in opinions:
        by_method[opinion.method].append(opinion)
    for method in sorted(by_method):
        retested: set[str] = set()
        newest_first = sorted(by_method[method], key=lambda one: one.inspected_on, reverse=True)
        for opinion in newest_first:
            tested = set(opinion.stance.tested)
            not_retested = tested - retested
            for concern in opinion.stance.concerns:
                own = tested.intersection(concern.members)
                if opinion is newest_first[0] or (own - retested if own else not_retested):
                    left = tuple(member for member in concern.members if member not in retested)
                    yield opinion, about(concern, left)
            if opinion.stance.cumulative:
                break
            retested |= tested


def _implied(result: Result, snapshot: Snapshot) -> Iterator[Concern]:
    """The concerns of a result that states none: those of its findings, and its own where that is worse."""
    findings = [one for one in result.findings if one.rating and not one.advisory]
    worst = min(RATING_ORDER[one.rating] for one in findings) if findings else RATING_ORDER[None]
    for headline in (*findings, *([result] if RATING_ORDER[result.rating] < worst else ())):
        finding = headline if isinstance(headline, Finding) else None
        built, age = snapshot.bridge.year_built, headline.limit_age
        topic: Topic = "load capacity" if headline.limit_state == "safety" else "other"
        yield Concern(
            topic=next((one for one in get_args(Topic) if finding and one == finding.mode), topic),
            members=(finding.member,) if finding and finding.member else (),
            need=_need(headline),
            limit_state=headline.limit_state,
            reason=headline.verdict,
            year=None if built is None or age is None else min(9999, calendar_year(built, age)),
            read_on=snapshot.inspection.date,
            margin=max(-99.0, min(99.0, margin(headline.rating, headline.beta, headline.target_beta))),
        )


def _need(headline: Headline) -> Need:
    if headline.rating == "urgent":
        return "restrict" if headline.limit_state == "safety" else "repair"
    return "protect" if headline.rating == "attention" else "monitor"
