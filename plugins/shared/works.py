"""Recorded works as evidence: what they do to a member, which readings they end, and what to say of the rest.

The member None stands for the cores that name no member. Only works on the whole bridge reach those.
"""

import datetime
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from statistics import fmean
from types import MappingProxyType
from typing import TypeVar

from plugins import Concern, Core, ExternalIndex, Marker, Result, Snapshot, Warn, Work, listed
from plugins.shared import lasting
from plugins.shared.memo import per_records, per_snapshot
from plugins.shared.repairs import effects as model
from plugins.vocabulary import Effect, Need

_Reading = TypeVar("_Reading", Core, ExternalIndex)

ON_CARBONATION: tuple[Effect, ...] = ("coating", "renewal", "realkalisation", "replacement")
ON_CHLORIDE: tuple[Effect, ...] = ("coating", "sealer", "renewal", "extraction", "replacement")
# The fields of a work that `effects_on` reads for carbonation, and for chloride.
CARBONATION_FIGURES = ("share_pct", "life_years", "renewed_depth_mm", "new_cover_mm", "equivalent_cover_mm")
CHLORIDE_FIGURES = (*CARBONATION_FIGURES[:-1], "inflow_stopped_pct", "extracted_pct")
# A core does not say whether it lies in a patch. It is read through the works that cover more than this share.
MOST_OF_A_SURFACE = 0.5
_FRESH_MM = 1.0
_USUAL_COVER_MM = 40.0
_not_modelled = Warn("work-not-modelled")


def works_on(snapshot: Snapshot, member: str | None, effects: Collection[Effect] | None = None) -> list[Work]:
    """The member's own works and the whole bridge's, oldest first, but for those that do nothing."""
    if not snapshot.works:
        return []
    by_member = _works_by_member(snapshot)
    return [one for one in by_member.get(member, by_member[None]) if effects is None or one.effect in effects]


@per_records
def _works_by_member(snapshot: Snapshot) -> Mapping[str | None, list[Work]]:
    found: dict[str | None, list[Work]] = {None: []}
    for work in sorted((one for one in snapshot.works if one.acts), key=lambda one: one.date):
        if work.member not in found:
            found[work.member] = found[None].copy()
        for member in found if work.member is None else [work.member]:
            found[member].append(work)
    return MappingProxyType(found)


def is_before(work: Work, date: datetime.date, snapshot: Snapshot, member: str | None) -> bool:
    """Whether the work came before the member's readings of a day.

    Readings on its own day came first, as cores are taken to plan a repair, unless they show concrete just placed.
    """
    if work.date != date or work.effect not in ("renewal", "replacement"):
        return work.date < date
    visits = lasting.history_of(snapshot, "carbonation_depth_mm", member)
    return any(one.date == date and max(one.values) < _FRESH_MM for one in visits)


def works_since(
    snapshot: Snapshot, member: str | None, date: datetime.date, effects: Collection[Effect] | None = None
) -> list[Work]:
    """The works that came after the member's readings of a day."""
    return [one for one in works_on(snapshot, member, effects) if not is_before(one, date, snapshot, member)]


def runs_in(work: Work, year: int) -> bool:
    return work.year <= year < work.year + _life(work)


def with_year_of(full: Snapshot, narrowed: Snapshot) -> Snapshot:
    """For the `narrow` of a method that needs the year assessed only to tell whether its works still run."""
    ends = (math.ceil(one.year + one.life_years) for one in narrowed.works if one.life_years is not None)
    changes = [one.year for one in narrowed.works] + [end for end in ends if end <= full.year]
    # The year of the last change stands for the year assessed, so that a new year alone makes no new version.
    return narrowed.model_copy(update={"year": max([narrowed.year, *changes])})


@per_records
def effects_on(
    snapshot: Snapshot, member: str | None, read_on: datetime.date | None = None, cover_mm: float | None = None
) -> list[model.Effect]:
    """What the member's works do to its concrete, at ages in whole years from the year built.

    With `read_on`, only those through which a core of that day is read: the earlier ones, over most of the surface.
    `cover_mm` stands in for the member's own cover as built.
    """
    works = works_on(snapshot, member)
    if not works:
        return []
    cover = built = cover_mm or cover_as_built(snapshot, member)
    found = []
    for work in works:
        if effect := effect_of(work, max(snapshot.age_in(work.year) or 0, 0), cover):
            most = effect.share > MOST_OF_A_SURFACE
            if isinstance(effect, model.Replacement) and most:
                cover = built
            elif isinstance(effect, model.Renewal) and most and cover is not None:
                cover += effect.added_mm
            if read_on is None:
                found.append(effect)
            elif most and is_before(work, read_on, snapshot, member):
                found.append(replace(effect, share=1.0))
    return model.in_order(found)


def effect_of(work: Work, age: int, cover_mm: float | None) -> model.Effect | None:
    share, stops = work.share_pct / 100, (work.inflow_stopped_pct or 0) / 100
    match work.effect:
        case "coating":
            return model.Barrier(age, _life(work), stops, work.equivalent_cover_mm or 0, share=share)
        case "sealer":
            return model.Barrier(age, _life(work), stops, share=share)
        case "renewal":
            added = 0.0 if work.new_cover_mm is None or cover_mm is None else work.new_cover_mm - cover_mm
            return model.Renewal(age, max(work.renewed_depth_mm or 0, -added), added, share=share)
        case "extraction":
            return model.Extraction(age, cover_mm or _USUAL_COVER_MM, (work.extracted_pct or 0) / 100, share=share)
        case "realkalisation":
            return model.Realkalisation(age, _life(work), share=share)
        case "replacement":
            return model.Replacement(age, share=share)
    return None


def _life(work: Work) -> float:
    return math.inf if work.life_years is None else work.life_years


@per_records
def cover_as_built(snapshot: Snapshot, member: str | None) -> float | None:
    """The mean of the covers measured before a renewal changed them, else the design's, else the first new cover."""
    changes = [one for one in works_on(snapshot, member, ["renewal"]) if one.new_cover_mm is not None]
    whole = [one for one in changes if one.share_pct > 100 * MOST_OF_A_SURFACE]
    measured = [
        cover
        for visit in lasting.history_of(snapshot, "cover_mm", member)
        if not (whole and is_before(whole[0], visit.date, snapshot, member))
        for cover in visit.values
    ]
    if measured:
        return fmean(measured)
    design = next((one.design_cover_mm for one in snapshot.members if one.code == member), None)
    return design or (changes[0].new_cover_mm if changes else None)


@per_snapshot
def with_covers_as_built(snapshot: Snapshot) -> Snapshot:
    """Each measured cover less what renewals had added by its day. A member with no cover gains its new one."""
    if all(one.new_cover_mm is None for one in snapshot.works):
        return snapshot
    visits = []
    for visit in snapshot.inspections:
        members = {core.member for core in visit.cores}
        added = {one: model.added_cover(effects_on(snapshot, one, visit.date), math.inf) for one in members}
        cores = [
            core if core.cover_mm is None else core.model_copy(update={"cover_mm": core.cover_mm - added[core.member]})
            for core in visit.cores
        ]
        visits.append(visit.model_copy(update={"cores": tuple(cores)}))
    covered = {core.member for core in lasting.measured_covers(snapshot)}
    designs = tuple(
        one if one.code in covered else one.model_copy(update={"design_cover_mm": cover_as_built(snapshot, one.code)})
        for one in snapshot.members
    )
    return snapshot.model_copy(update={"members": designs, "inspection": visits[-1], "earlier": tuple(visits[:-1])})


def replaced_by(snapshot: Snapshot, member: str | None, until: int | None = None) -> Work | None:
    """The last replacement of the whole member up to a year, which is the year assessed unless it is given."""
    if not snapshot.works:
        return None
    done = (one for one in works_on(snapshot, member, ["replacement"]) if one.year <= (until or snapshot.year))
    return next((one for one in reversed(list(done)) if one.share_pct == 100), None)


def in_service(snapshot: Snapshot, until: int | None = None) -> Snapshot:
    """Without retired members, and without the readings of concrete that has since been replaced.

    A replacement after `until` (the year assessed) is still to come, and ends no reading.
    """
    retired = {one.code for one in snapshot.members if one.retired_on}
    if not retired and all(one.effect != "replacement" for one in snapshot.works):
        return snapshot
    return _without_what_is_gone(snapshot, frozenset(retired), until)


@per_snapshot
def _without_what_is_gone(snapshot: Snapshot, retired: frozenset[str], until: int | None) -> Snapshot:
    def kept(readings: Iterable[_Reading], date: datetime.date) -> Iterator[_Reading]:
        for one in readings:
            work = replaced_by(snapshot, one.member, until)
            if one.member not in retired and (work is None or is_before(work, date, snapshot, one.member)):
                yield one

    visits = [
        one.model_copy(
            update={"cores": tuple(kept(one.cores, one.date)), "indices": tuple(kept(one.indices, one.date))}
        )
        for one in snapshot.inspections
    ]
    return snapshot.model_copy(
        update={
            "members": tuple(one for one in snapshot.members if one.code not in retired),
            "works": tuple(one for one in snapshot.works if one.member not in retired),
            "inspection": visits[-1],
            "earlier": tuple(visits[:-1]),
        }
    )


def protection_of(snapshot: Snapshot, member: str | None) -> Work | None:
    """The cathodic protection that runs over the whole member in the year assessed."""
    found = works_on(snapshot, member, ["cathodic-protection"])
    return next((one for one in reversed(found) if one.share_pct == 100 and runs_in(one, snapshot.year)), None)


def under_protection(concern: Concern, snapshot: Snapshot) -> Concern:
    """One member's concern with a front or with salt. Both go on under cathodic protection, but cost no steel."""
    work = protection_of(snapshot, concern.members[0] if concern.members else None)
    if work is None or concern.need == "monitor":
        return concern
    end = None if work.life_years is None else min(math.ceil(work.year + work.life_years), 9999)
    reason = f"{concern.topic.capitalize()} costs no steel while {described(work)} runs."
    return concern.model_copy(update={"need": "monitor", "reason": reason, "test": "", "year": end, "margin": None})


def described(work: Work) -> str:
    """Such as "the renewal of 2016"."""
    return f"the {work.effect.replace('-', ' ')} of {work.year}"


def work_markers(snapshot: Snapshot, members: Iterable[str | None] | None = None) -> list[Marker]:
    """For a chart against age: one marker for each year with works, on these members or on any."""
    codes = None if members is None else list(members)
    names = defaultdict(list)
    for work in snapshot.works:
        age = snapshot.age_in(work.year)
        if work.acts and age is not None and (codes is None or any(map(work.is_on, codes))):
            names[age].append(work.effect.replace("-", " "))
    return [
        Marker(axis="x", value=age, label=", ".join(dict.fromkeys(names[age])).capitalize()) for age in sorted(names)
    ]


def with_work_markers(result: Result, snapshot: Snapshot) -> Result:
    """The result with the works marked on each of its charts against age."""
    if not (markers := work_markers(snapshot)):
        return result
    curves = (
        one.model_copy(update={"markers": (*one.markers, *markers)}) if one.x_label == "Age" else one
        for one in result.curves
    )
    return result.model_copy(update={"curves": tuple(curves)})


def standing_aside(result: Result, works: Iterable[Work], needs: Collection[Need] | None = None) -> Result:
    """The result of a method that cannot model these works: it says so, and no longer decides where they were done.

    A concern that names no member may rest on any, so each of the works reaches it. With `needs`, the works
    bear only on the concerns that have one of those.
    """
    if not (works := [one for one in works if one.acts]):
        return result
    concerns: list[Concern] = []
    for concern in result.concerns:
        if needs is not None and concern.need not in needs:
            concerns.append(concern)
            continue
        repaired = tuple(code for code in concern.members if any(one.is_on(code) for one in works))
        if rest := tuple(code for code in concern.members if code not in repaired):
            concerns.append(concern.model_copy(update={"members": rest}))
        if repaired or not concern.members:
            concerns.append(concern.model_copy(update={"members": repaired, "weight": "informs", "outdated": True}))
    if result.concerns and tuple(concerns) == result.concerns:
        return result
    names = dict.fromkeys(described(one) + (f" on {one.member}" if one.member else "") for one in works)
    reason = f"This method cannot model {listed(list(names))}."
    warning = _not_modelled(f"{reason} Its figures leave that work out, and do not set the rating where it was done.")
    changes: dict[str, object] = {"concerns": tuple(concerns), "warnings": (warning, *result.warnings)}
    if all(one.outdated for one in concerns):
        changes |= {"weight": "informs", "weight_reason": reason}
    return result.model_copy(update=changes)


def standing_aside_from_repairs(result: Result, snapshot: Snapshot) -> Result:
    """For a method that takes concrete to be as built. A coating undoes no limit already passed, and a patch little."""
    done = [one for one in snapshot.works if one.year <= snapshot.year and one.share_pct > 100 * MOST_OF_A_SURFACE]
    repairs = [one for one in done if one.effect != "coating"]
    repairs = [one for one in repairs if one.effect in ("renewal", "replacement") or runs_in(one, snapshot.year)]
    coatings = [one for one in done if one.effect == "coating"]
    return standing_aside(standing_aside(result, repairs), coatings, needs=("protect", "monitor"))
