"""From a snapshot to each member's profiles, in one unit, fitted."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from plugins import Core, Member, Snapshot
from plugins.shared import lasting, works
from plugins.shared.chloride.equations import CRITICAL_CONTENT_RANGE, to_pct_cement
from plugins.shared.chloride.fit import Fit, continued_content, fit_beyond_convection, rough_fit
from plugins.shared.chloride.fit_through_works import Past, concrete_age, fit_through_works
from plugins.shared.chloride.history import History
from plugins.shared.chloride.parameters import (
    ASSUMED_CEMENT_KG_M3,
    ASSUMED_CEMENT_TYPE,
    ChlorideLifeParameters,
)
from plugins.shared.chloride.profile import DEEPEST_PEAK_MM, Cause, Profile, ProfileRefusedError
from plugins.shared.evidence import Cover, cores_by_member, cover_of
from plugins.shared.memo import kept, per_records
from plugins.shared.repairs.effects import Effect, added_cover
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


@dataclass(frozen=True, eq=False)
class FittedCore:
    """Either `fit` is set, or `refusal` and `outline`. `content_at_bars` is measured; None if the profile stops short.

    `evidence_at_bars` is the same, but for a refused profile that stops short: that is continued to the bars.
    `through_works` is the best curve of a refused profile that was taken after works.
    """

    label: str
    profile: Profile
    fit: Fit | None
    refusal: Cause | None
    outline: Outline | None
    cover_mm: float | None
    content_at_bars: float | None
    evidence_at_bars: float | None
    through_works: Fit | None = None

    def best_curve(self, parameters: ChlorideLifeParameters) -> Fit:
        zone, convection = parameters.surface_zone_mm, parameters.convection_depth_mm
        return self.fit or self.through_works or rough_fit(self.profile, zone, convection)


@dataclass(frozen=True, eq=False)
class MemberProfiles:
    """`date` and `age` are those of the profiles. `cover` is as built."""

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
    works: History

    @property
    def cover_when_cored_mm(self) -> float | None:
        return self.cover.mean + added_cover(self.works.before_cores, self.age) if self.cover else None

    @property
    def subject(self) -> str:
        return self.code or NO_MEMBER

    @property
    def fits(self) -> list[Fit]:
        return [core.fit for core in self.cores if core.fit]


class _Taken(NamedTuple):
    """What a fit needs of a core. Each slice has its top, bottom, content and unit."""

    label: str
    cover_mm: float | None
    slices: tuple[tuple[float, float, float, ChlorideUnit], ...]

    @classmethod
    def of(cls, core: Core) -> Self:
        slices = []
        for reading in core.chloride_profile:
            top, bottom = reading.depth_from_mm, reading.depth_to_mm
            if top is None or bottom is None:
                top = bottom = reading.mid_depth_mm
            slices.append((top, bottom, reading.content, reading.unit))
        return cls(core.label, core.cover_mm, tuple(sorted(slices, key=lambda one: one[0] + one[1])))

    def profile(self, cement_kg_m3: float, density_kg_m3: float) -> Profile:
        """In % of cement mass."""
        rows = [(*one[:2], to_pct_cement(*one[2:], cement_kg_m3, density_kg_m3)) for one in self.slices]
        return Profile(*np.array(rows, dtype=float).T)


@per_records
def profiled_members(snapshot: Snapshot) -> dict[str | None, lasting.Readings]:
    """Each member's newest profiles. Those from the year in which the concrete was placed show no ingress yet."""

    def exposed(one: lasting.Readings) -> bool:
        return one.age is None or concrete_age(works.effects_on(snapshot, one.member, one.date), one.age) >= 1

    return {one.member: one for one in lasting.history(snapshot, "chloride_profile") if exposed(one)}


def fit_members(
    snapshot: Snapshot, profiles: Iterable[lasting.Readings], parameters: ChlorideLifeParameters
) -> list[MemberProfiles]:
    """Fit each member's profiles through its works."""
    covers, records = _as_built(snapshot)
    return [
        fit_member(
            one,
            covers.get(one.member, ()),
            records.get(one.member or ""),
            parameters,
            History.of(snapshot, one.member, one.date),
        )
        for one in profiles
    ]


@per_records
def _as_built(snapshot: Snapshot) -> tuple[dict[str | None, list[Core]], dict[str, Member]]:
    built = works.with_covers_as_built(snapshot)
    return cores_by_member(lasting.measured_covers(built)), built.members_by_code()


def member_cover(
    covers: Iterable[Core], member: Member | None, code: str | None, parameters: ChlorideLifeParameters
) -> Cover | None:
    return cover_of([core for core in covers if core.member == code], [member], "shrunk", parameters)


def fit_member(
    profiles: lasting.Readings,
    covers: Iterable[Core],
    member: Member | None,
    parameters: ChlorideLifeParameters,
    history: History,
) -> MemberProfiles:
    """Fit the profiles of one member. `covers` may hold other members' cores too."""
    cover = member_cover(covers, member, profiles.member, parameters)
    cement = (member.cement_type, member.cement_content_kg_m3) if member else (None, None)
    # Each core takes its own share of the integration points, so their order must not be that of entry.
    cores = tuple(map(_Taken.of, sorted(profiles.cores, key=lambda core: (len(core.label), core.label))))
    visit = profiles.member, profiles.date, profiles.age or 0
    return _with_works(_fit_member(*visit, cores, cover, *cement, parameters, history.before_cores), history)


@kept(64)
def _with_works(member: MemberProfiles, history: History) -> MemberProfiles:
    """The same object for the same works, so that what is kept of it is found again."""
    return replace(member, works=history)


@kept(64)
def _fit_member(
    code: str | None,
    date: datetime.date,
    age: int,
    profiled: tuple[_Taken, ...],
    cover: Cover | None,
    recorded_type: CementType | None,
    recorded_cement: float | None,
    parameters: ChlorideLifeParameters,
    before_cores: tuple[Effect, ...],
) -> MemberProfiles:
    """It is given only what a fit rests on, so that it is kept for the next method and the next repair compared."""
    cement = parameters.cement_content_kg_m3 or recorded_cement or ASSUMED_CEMENT_KG_M3
    cement_type = parameters.cement_type or recorded_type or ASSUMED_CEMENT_TYPE
    read = [core.profile(cement, parameters.concrete_density_kg_m3) for core in profiled]
    fits = _fits(read, Past(age, before_cores, parameters.ageing(cement_type)[0]), parameters)
    then = cover and replace(cover, mean=cover.mean + added_cover(before_cores, age))
    return MemberProfiles(
        code=code,
        date=date,
        age=age,
        cores=tuple(
            _fitted(core, profile, *fit, then, parameters)
            for core, profile, fit in zip(profiled, read, fits, strict=True)
        ),
        cover=cover,
        units=frozenset(unit for core in profiled for *_, unit in core.slices),
        cement_type=cement_type,
        cement_type_origin=_origin(parameters.cement_type, recorded_type),
        cement_kg_m3=cement,
        cement_origin=_origin(parameters.cement_content_kg_m3, recorded_cement),
        works=History(),
    )


def _origin(entered: object, recorded: object) -> Origin:
    return "entered" if entered else "design" if recorded else "assumed"


def _fits(
    profiles: list[Profile], past: Past, parameters: ChlorideLifeParameters
) -> list[tuple[Fit | None, Cause | None]]:
    settings = parameters.surface_zone_mm, parameters.initial_content_pct_cement, parameters.convection_depth_mm
    if past.effects:
        return [*fit_through_works(profiles, past, *settings)]
    found: list[tuple[Fit | None, Cause | None]] = []
    for profile in profiles:
        try:
            found.append((fit_beyond_convection(profile, *settings), None))
        except ProfileRefusedError as error:
            found.append((None, error.cause))
    return found


def _fitted(
    core: _Taken,
    profile: Profile,
    curve: Fit | None,
    refusal: Cause | None,
    cover: Cover | None,
    parameters: ChlorideLifeParameters,
) -> FittedCore:
    cover_mm = core.cover_mm
    if cover and (cover_mm is None or cover.origin == "entered"):
        cover_mm = cover.mean
    at_bars = None if cover_mm is None else profile.content_at(cover_mm)
    evidence = at_bars
    if refusal and at_bars is None and cover_mm is not None:
        continued = continued_content(profile, parameters.surface_zone_mm, np.array(cover_mm, dtype=float))
        evidence = None if continued is None else float(continued)
    outline = _outline(profile, parameters.surface_zone_mm) if refusal else None
    fit, through_works = (None, curve) if refusal else (curve, None)
    return FittedCore(core.label, profile, fit, refusal, outline, cover_mm, at_bars, evidence, through_works)


def _outline(profile: Profile, surface_zone_mm: float) -> Outline:
    depths = OUTLINE_DEPTHS_MM
    continued = continued_content(profile, surface_zone_mm, depths)
    beyond = 0.0 if continued is None else continued
    content = np.where(depths <= profile.bottom_mm.max(), profile.interpolated(depths), beyond)
    ends = continued is not None or profile.content[-1] <= CRITICAL_CONTENT_RANGE[0]
    return Outline(np.maximum.accumulate(content[::-1])[::-1], bool(ends and profile.depth_mm[0] <= DEEPEST_PEAK_MM))
