"""The finding of one member."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import JsonValue

from plugins import Finding, MethodError, Snapshot, listed
from plugins.shared.chloride.members import NO_MEMBER, FittedCore, MemberProfiles, fit_member, profiled_members
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.profile import REASONS
from plugins.shared.chloride.projection import Projection, chance_critical
from plugins.shared.onset import Onset, onset_headline, onset_verdict, trace_onset
from plugins.shared.timeline import Timeline
from plugins.shared.wording import percent

EVENT = "chloride has started corrosion"


@dataclass(frozen=True)
class MemberOnset:
    """`onset` is None when the finding rests on readings alone."""

    member: MemberProfiles
    finding: Finding
    onset: Onset | None


def onset_finding(snapshot: Snapshot, member_code: str | None, parameters: ChlorideLifeParameters) -> Finding:
    """Corrosion onset of one member in `snapshot.year`, from this inspection's profiles.

    `member_code` is None for the cores without a member. Raises MethodError when there is no sound figure.
    """
    timeline = Timeline.of(snapshot, parameters, needs_exposure=True)
    cores = profiled_members(snapshot).get(member_code)
    if not cores:
        raise MethodError(f"{member_code or NO_MEMBER}: this inspection has no chloride profile.")
    member = fit_member(cores, snapshot.members_by_code().get(member_code or ""), parameters)
    return assess_member(member, timeline, parameters).finding


def assess_member(member: MemberProfiles, timeline: Timeline, parameters: ChlorideLifeParameters) -> MemberOnset:
    if member.cover is None:
        raise MethodError(f"{member.subject}: no cover is recorded, neither on a core nor as the design cover.")
    if not member.fits:
        return MemberOnset(member, _finding_from_readings(member, timeline, parameters), None)
    projection = Projection(member, member.cover, timeline.inspection_age, parameters)
    onset = trace_onset(projection, timeline, parameters.target_beta)
    headline = onset_headline(onset, timeline) | {"verdict": onset_verdict(member.subject, EVENT, onset, timeline)}
    finding = Finding(subject=member.subject, **particulars(member, timeline), **headline)
    return MemberOnset(member, finding, onset)


def _finding_from_readings(member: MemberProfiles, timeline: Timeline, parameters: ChlorideLifeParameters) -> Finding:
    """Salt right through the cover gives a flat profile and no D, but it must not pass unrated."""
    chance = float(np.mean([chance_critical(core.evidence_at_bars, parameters) for core in member.cores]))
    onset = trace_onset(
        lambda ages: np.where(ages >= timeline.inspection_age, chance, 0.0), timeline, parameters.target_beta
    )
    if onset.limit_age is None:
        raise MethodError(f"{member.subject}: no profile determines a diffusion coefficient ({list_refusals(member)}).")
    year = timeline.year(timeline.inspection_age)
    headline = onset_headline(onset, timeline) | {
        "limit_note": f"Reached in or before {year}. β rests on that year's readings, without a projection.",
    }
    verdict = (
        f"{member.subject}: no profile could be fitted, but the chloride measured at or short of the bars in {year} "
        f"puts the chance of corrosion at {percent(onset.pf)}; check the bars and plan repair "
        "(this concerns durability, not strength)."
    )
    return Finding(subject=member.subject, verdict=verdict, **particulars(member, timeline), **headline)


def list_refusals(member: MemberProfiles) -> str:
    return listed([f"core {core.label}: {REASONS[core.refusal]}" for core in member.cores if core.refusal], "; ")


def particulars(member: MemberProfiles, timeline: Timeline) -> dict[str, Any]:
    """The fields of a member's finding that stand whether it is rated or not."""
    cores = [_core_details(core, timeline.inspection_age) for core in member.cores]
    return {"member": member.code, "mode": "chloride", "details": {"cores": cores}}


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
