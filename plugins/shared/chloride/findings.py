"""The finding of one member."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import JsonValue

from plugins import Finding, MethodError, Snapshot, listed
from plugins.shared.chloride.members import NO_MEMBER, FittedCore, MemberProfiles, fit_members, profiled_members
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.profile import REASONS
from plugins.shared.chloride.projection import Cored, projection_of
from plugins.shared.chloride.treated import TreatedProjection, removals
from plugins.shared.memo import kept
from plugins.shared.onset import FIRST_AGE, MAX_BETA, Onset, onset_headline, onset_verdict, trace_onset
from plugins.shared.spells import JUST_BEFORE, last_met, limit_in_force, with_jumps, within_spells
from plugins.shared.timeline import Timeline
from plugins.shared.wording import percent
from reliability import beta_from_pf, limit_age
from reliability.variables import Floats

EVENT = "chloride has started corrosion"


@dataclass(frozen=True)
class MemberOnset:
    member: MemberProfiles
    finding: Finding
    onset: Onset


def onset_finding(snapshot: Snapshot, member_code: str | None, parameters: ChlorideLifeParameters) -> Finding:
    """Corrosion onset of one member in `snapshot.year`, from its newest profiles.

    `member_code` is None for the cores without a member. Raises MethodError when there is no sound figure.
    """
    timeline = Timeline.of(snapshot, parameters, needs_exposure=True)
    profiles = profiled_members(snapshot).get(member_code)
    if not profiles:
        raise MethodError(f"{member_code or NO_MEMBER}: no chloride profile is recorded.")
    (member,) = fit_members(snapshot, [profiles], parameters)
    return assess_member(member, timeline, parameters).finding


@kept(64)
def assess_member(member: MemberProfiles, timeline: Timeline, parameters: ChlorideLifeParameters) -> MemberOnset:
    if member.cover is None:
        raise MethodError(f"{member.subject}: no cover is recorded, neither on a core nor as the design cover.")
    if timeline.inspection_age != member.age:
        timeline = replace(timeline, inspection_age=member.age)
    details = particulars(member)
    if member.works:
        treated = TreatedProjection(member, member.cover, parameters, timeline.last_age)
        projection, onset = treated.plain, _trace_through_works(treated, timeline, parameters.target_beta)
        last = max(member.works.ages[-1], timeline.age)
        after = limit_in_force(onset.ages, onset.betas, onset.target_beta, last)
        details["details"]["limit_age_after_works"] = onset.limit_age if last == timeline.age else after
    else:
        projection = projection_of(Cored.of(member, member.cover, parameters))
        onset = trace_onset(projection, timeline, parameters.target_beta)
    headline = onset_headline(onset, timeline) | {"verdict": onset_verdict(member.subject, EVENT, onset, timeline)}
    if projection.partial.all() and headline["rating"] != "urgent":
        raise MethodError(f"{member.subject}: no profile shows how far the salt has come ({list_refusals(member)}).")
    if onset.limit_age == member.age and not member.fits:
        headline["verdict"] = (
            f"{member.subject}: no profile could be fitted, but the chloride measured in {member.date.year} puts the "
            f"chance of corrosion at {percent(onset.pf)}; check the bars and plan repair "
            "(this concerns durability, not strength)."
        )
    if member.works.protected_at(timeline.age):
        headline["verdict"] += " Bars under cathodic protection count as not corroding, though the salt stays."
    return MemberOnset(member, Finding(subject=member.subject, **details, **headline), onset)


def _trace_through_works(projection: TreatedProjection, timeline: Timeline, target_beta: float) -> Onset:
    """β rises only where a work takes salt out or protects the bars."""
    works = projection.member.works
    rises = [*removals(works.effects), *(one.age for one in works.protections)]

    def beta(ages: Floats) -> Floats:
        betas = np.clip(beta_from_pf(projection(np.maximum(ages, FIRST_AGE))), -MAX_BETA, MAX_BETA)
        return within_spells(np.minimum, ages, betas, rises)

    soon = [age + years for age in works.ages for years in (0, 1, 3, 6) if age + years < timeline.last_age]
    ages = with_jumps(np.union1d(timeline.sparse_ages, soon), [*rises, *(one.end for one in works.protections)])
    betas = beta(ages)
    limit = limit_in_force(ages, betas, target_beta, timeline.age)
    if limit and limit < works.ages[0] - JUST_BEFORE and not works.before_cores:
        limit = trace_onset(projection.plain, timeline, target_beta).limit_age
    elif limit:
        start = last_met(ages, betas, target_beta, timeline.age)
        after = start + int(np.argmax(betas[start:] <= target_beta))
        between = np.unique(
            [*np.linspace(ages[after - 1], ages[after], 9), max(ages[after] - JUST_BEFORE, ages[after - 1])]
        )
        closer = np.clip(beta(between), betas[after], betas[after - 1])
        closer[[0, -1]] = betas[after - 1], betas[after]
        limit = round(limit_age(between, closer, target_beta) or limit, 5)
    return Onset(ages, betas, float(betas[np.searchsorted(ages, timeline.age)]), target_beta, limit)


def list_refusals(member: MemberProfiles) -> str:
    return listed([f"core {core.label}: {REASONS[core.refusal]}" for core in member.cores if core.refusal], "; ")


def particulars(member: MemberProfiles) -> dict[str, Any]:
    """The fields of a member's finding that stand whether it is rated or not."""
    cores = [_core_details(core, member.age) for core in member.cores]
    return {"member": member.code, "mode": "chloride", "details": {"read_on": member.date.isoformat(), "cores": cores}}


def _core_details(core: FittedCore, age: int) -> dict[str, JsonValue]:
    details: dict[str, JsonValue] = {
        "core": core.label,
        "refusal": core.refusal,
        "content_at_bars_pct_cement": core.content_at_bars,
    }
    if core.fit:
        details |= {
            "diffusion_mm2_yr": core.fit.diffusion_mm2_yr(age),
            "diffusion_interval_mm2_yr": list(core.fit.diffusion_interval(age)),
            "surface_content_pct_cement": core.fit.surface,
            "initial_content_pct_cement": core.fit.initial,
            "r_squared": core.fit.r_squared,
        }
    return details
