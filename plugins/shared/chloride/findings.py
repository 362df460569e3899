"""The finding of one member."""

from dataclasses import dataclass, replace
from typing import Any

from pydantic import JsonValue

from plugins import Finding, MethodError, Snapshot, listed
from plugins.shared import lasting
from plugins.shared.chloride.members import NO_MEMBER, FittedCore, MemberProfiles, fit_member, profiled_members
from plugins.shared.chloride.parameters import ChlorideLifeParameters
from plugins.shared.chloride.profile import REASONS
from plugins.shared.chloride.projection import Projection
from plugins.shared.onset import Onset, onset_headline, onset_verdict, trace_onset
from plugins.shared.timeline import Timeline
from plugins.shared.wording import percent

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
    record = snapshot.members_by_code().get(member_code or "")
    member = fit_member(profiles, lasting.measured_covers(snapshot), record, parameters)
    return assess_member(member, timeline, parameters).finding


def assess_member(member: MemberProfiles, timeline: Timeline, parameters: ChlorideLifeParameters) -> MemberOnset:
    if member.cover is None:
        raise MethodError(f"{member.subject}: no cover is recorded, neither on a core nor as the design cover.")
    timeline = replace(timeline, inspection_age=member.age)
    projection = Projection(member, member.cover, parameters)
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
    return MemberOnset(member, Finding(subject=member.subject, **particulars(member), **headline), onset)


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
