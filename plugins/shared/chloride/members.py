"""From a snapshot to each member's profiles, in one unit, fitted."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from plugins import Core, Member, Snapshot
from plugins.shared import lasting
from plugins.shared.chloride.equations import CRITICAL_CONTENT_RANGE, to_pct_cement
from plugins.shared.chloride.fit import Fit, continued_content, fit_beyond_convection
from plugins.shared.chloride.parameters import (
    ASSUMED_CEMENT_KG_M3,
    ASSUMED_CEMENT_TYPE,
    ChlorideLifeParameters,
)
from plugins.shared.chloride.profile import DEEPEST_PEAK_MM, Cause, Profile, ProfileRefusedError
from plugins.shared.evidence import Cover, cover_of
from plugins.vocabulary import CementType, ChlorideUnit, Origin
from reliability.variables import Floats

NO_MEMBER = "Cores without a member"
OUTLINE_DEPTHS_MM = np.geomspace(1, 1000, 500)


@dataclass(frozen=True)
class Outline:
    """What stands in for the fit of a refused profile: the highest content at or beyond each of OUTLINE_DEPTHS_MM.

    It is `whole` if it runs from near the surface to where the salt ends. Otherwise it is only a lower bound.
    """

    content: Floats
    whole: bool


@dataclass(frozen=True)
class FittedCore:
    """Either `fit` is set, or `refusal` and `outline`. `content_at_bars` is measured; None if the profile stops short.

    `evidence_at_bars` is the same, but for a refused profile that stops short: that is continued to the bars.
    """

    label: str
    profile: Profile
    fit: Fit | None
    refusal: Cause | None
    outline: Outline | None
    cover_mm: float | None
    content_at_bars: float | None
    evidence_at_bars: float | None


@dataclass(frozen=True)
class MemberProfiles:
    """`date` and `age` are those of the profiles."""

    code: str | None
    date: datetime.date
    age: int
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


def profiled_members(snapshot: Snapshot) -> dict[str | None, lasting.Readings]:
    """Each member's newest profiles. Those from the year built show no ingress yet."""
    newest = lasting.newest(snapshot, "chloride_profile")
    return {code: one for code, one in newest.items() if one.age is None or one.age >= 1}


def member_cover(
    covers: Iterable[Core], member: Member | None, code: str | None, parameters: ChlorideLifeParameters
) -> Cover | None:
    return cover_of([core for core in covers if core.member == code], [member], "shrunk", parameters)


def fit_member(
    profiles: lasting.Readings, covers: Iterable[Core], member: Member | None, parameters: ChlorideLifeParameters
) -> MemberProfiles:
    """Fit the profiles of one member. `covers` may hold other members' cores too."""
    recorded_type = member.cement_type if member else None
    recorded_cement = member.cement_content_kg_m3 if member else None
    cement = parameters.cement_content_kg_m3 or recorded_cement or ASSUMED_CEMENT_KG_M3
    cover = member_cover(covers, member, profiles.member, parameters)
    # Each core takes its own share of the integration points, so their order must not be that of entry.
    profiled = sorted(profiles.cores, key=lambda core: (len(core.label), core.label))
    return MemberProfiles(
        code=profiles.member,
        date=profiles.date,
        age=profiles.age or 0,
        cores=tuple(_fit_core(core, cover, cement, parameters) for core in profiled),
        cover=cover,
        units=frozenset(reading.unit for core in profiled for reading in core.chloride_profile),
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
        fit = fit_beyond_convection(
            profile, parameters.surface_zone_mm, parameters.initial_content_pct_cement, parameters.convection_depth_mm
        )
    except ProfileRefusedError as error:
        refusal = error.cause
    cover_mm = core.cover_mm
    if cover and (cover_mm is None or cover.origin == "entered"):
        cover_mm = cover.mean
    at_bars = None if cover_mm is None else profile.content_at(cover_mm)
    evidence = at_bars
    if refusal and at_bars is None and cover_mm is not None:
        continued = continued_content(profile, parameters.surface_zone_mm, np.array(cover_mm, dtype=float))
        evidence = None if continued is None else float(continued)
    outline = _outline(profile, parameters.surface_zone_mm) if refusal else None
    return FittedCore(core.label, profile, fit, refusal, outline, cover_mm, at_bars, evidence)


def _outline(profile: Profile, surface_zone_mm: float) -> Outline:
    depths = OUTLINE_DEPTHS_MM
    continued = continued_content(profile, surface_zone_mm, depths)
    beyond = 0.0 if continued is None else continued
    content = np.where(depths <= profile.bottom_mm.max(), profile.interpolated(depths), beyond)
    ends = continued is not None or profile.content[-1] <= CRITICAL_CONTENT_RANGE[0]
    return Outline(np.maximum.accumulate(content[::-1])[::-1], bool(ends and profile.depth_mm[0] <= DEEPEST_PEAK_MM))
