"""From a snapshot to each member's profiles, in one unit, fitted."""

from dataclasses import dataclass

import numpy as np

from plugins import Core, Member, Snapshot
from plugins.shared.chloride.equations import to_pct_cement
from plugins.shared.chloride.fit import Fit, continued_content, fit_profile
from plugins.shared.chloride.parameters import (
    ASSUMED_CEMENT_KG_M3,
    ASSUMED_CEMENT_TYPE,
    ChlorideLifeParameters,
)
from plugins.shared.chloride.profile import Cause, Profile, ProfileRefusedError
from plugins.shared.evidence import Cover, cores_by_member, cover_of
from plugins.vocabulary import CementType, ChlorideUnit, Origin

NO_MEMBER = "Cores without a member"


@dataclass(frozen=True)
class FittedCore:
    """Either `fit` or `refusal` is set. `content_at_bars` is measured; None if the profile stops short.

    `evidence_at_bars` is the same, but for a refused profile that stops short: that is continued to the bars.
    """

    label: str
    profile: Profile
    fit: Fit | None
    refusal: Cause | None
    cover_mm: float | None
    content_at_bars: float | None
    evidence_at_bars: float | None


@dataclass(frozen=True)
class MemberProfiles:
    code: str | None
    cores: tuple[FittedCore, ...]
    cover: Cover | None
    units: frozenset[ChlorideUnit]
    cement_type: CementType
    cement_type_origin: Origin
    cement_kg_m3: float
    cement_origin: Origin

    @property
    def subject(self) -> str:
        return self.code or NO_MEMBER

    @property
    def fits(self) -> list[Fit]:
        return [core.fit for core in self.cores if core.fit]


def profiled_members(snapshot: Snapshot) -> dict[str | None, list[Core]]:
    """All this inspection's cores, by member, for the members that have a profile."""
    cores = cores_by_member(snapshot.inspection.cores)
    return {code: own for code, own in cores.items() if any(core.chloride_profile for core in own)}


def fit_member(cores: list[Core], member: Member | None, parameters: ChlorideLifeParameters) -> MemberProfiles:
    """Fit the profiles among the cores of one member."""
    recorded_type = member.cement_type if member else None
    recorded_cement = member.cement_content_kg_m3 if member else None
    cement = parameters.cement_content_kg_m3 or recorded_cement or ASSUMED_CEMENT_KG_M3
    cover = cover_of(cores, [member], "shrunk", parameters)
    # Each core takes its own share of the integration points, so their order must not be that of entry.
    profiled = sorted((core for core in cores if core.chloride_profile), key=lambda core: (len(core.label), core.label))
    return MemberProfiles(
        code=cores[0].member,
        cores=tuple(_fit_core(core, cover, cement, parameters) for core in profiled),
        cover=cover,
        units=frozenset(reading.unit for core in cores for reading in core.chloride_profile),
        cement_type=parameters.cement_type or recorded_type or ASSUMED_CEMENT_TYPE,
        cement_type_origin=_origin(parameters.cement_type, recorded_type),
        cement_kg_m3=cement,
        cement_origin=_origin(parameters.cement_content_kg_m3, recorded_cement),
    )


def _origin(entered: object, recorded: object) -> Origin:
    return "entered" if entered else "design" if recorded else "assumed"


def read_profile(core: Core, cement_kg_m3: float, density_kg_m3: float) -> Profile:
    """A core's profile in % of cement mass."""
    rows = []
    for reading in sorted(core.chloride_profile, key=lambda reading: reading.mid_depth_mm):
        top, bottom = reading.depth_from_mm, reading.depth_to_mm
        if top is None or bottom is None:
            top = bottom = reading.mid_depth_mm
        rows.append((top, bottom, to_pct_cement(reading.content, reading.unit, cement_kg_m3, density_kg_m3)))
    return Profile(*np.array(rows, dtype=float).T)


def _fit_core(core: Core, cover: Cover | None, cement_kg_m3: float, parameters: ChlorideLifeParameters) -> FittedCore:
    profile = read_profile(core, cement_kg_m3, parameters.concrete_density_kg_m3)
    fit, refusal = None, None
    try:
        fit = fit_profile(profile, parameters.surface_zone_mm, parameters.initial_content_pct_cement)
    except ProfileRefusedError as error:
        refusal = error.cause
    cover_mm = core.cover_mm
    if cover and (cover_mm is None or cover.origin == "entered"):
        cover_mm = cover.mean
    at_bars = None if cover_mm is None else profile.content_at(cover_mm)
    evidence = at_bars
    if refusal and at_bars is None and cover_mm is not None:
        evidence = continued_content(profile, parameters.surface_zone_mm, cover_mm)
    return FittedCore(core.label, profile, fit, refusal, cover_mm, at_bars, evidence)
