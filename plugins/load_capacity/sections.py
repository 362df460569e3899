"""From the records to each member's section, loads and corrosion data."""

from dataclasses import dataclass, replace

from plugins.contract import MethodError
from plugins.load_capacity import equations
from plugins.load_capacity.course import NEVER, Course, highest_current
from plugins.load_capacity.onset import Start, start_of
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.records import Records
from plugins.shared.estimates import Estimate, from_readings, recorded
from plugins.shared.evidence import LEAST_COVER_MM, cover_of, is_strength, strength_of
from plugins.shared.front import Front
from plugins.snapshot import Member

_ASSUMED_COV = {"depth": 0.025, "yield": 0.07, "dead": 0.10, "live": 0.20, "current": 0.35}
_SECTION_FIELDS = {
    "width_mm": "width",
    "effective_depth_mm": "effective depth",
    "bar_count": "number of bars",
    "bar_diameter_mm": "bar diameter",
    "steel_yield_mpa": "steel yield strength",
}
_LOAD_FIELDS = {"dead_moment_knm": "dead moment", "live_moment_knm": "live moment"}
EVERYTHING = (*_LOAD_FIELDS.values(), *_SECTION_FIELDS.values(), "cover", "concrete strength")


@dataclass(frozen=True)
class Section:
    """`current` is the highest measured, unless the parameters leave it out. `bare` bars count as thinly covered."""

    member: Member
    cover: Estimate
    strength: Estimate
    steel_yield: Estimate
    effective_depth: Estimate
    dead: Estimate
    live: Estimate
    width_mm: float
    bar_count: int
    diameter_mm: float
    start: Start
    current: Estimate | None
    records: Records
    course: Course
    bare: bool


def has_loads(member: Member) -> bool:
    return member.dead_moment_knm is not None or member.live_moment_knm is not None


def lacking(records: Records) -> list[str]:
    """What must be recorded before the member can be assessed. A load may be 0; a size may not."""
    member = records.member
    names = [name for field, name in _LOAD_FIELDS.items() if getattr(member, field) is None]
    names += [name for field, name in _SECTION_FIELDS.items() if not getattr(member, field)]
    if member.design_cover_mm is None and not records.covers:
        names.append("cover")
    if not is_strength(member.design_strength_mpa) and not records.cores("strength_mpa"):
        names.append("concrete strength")
    return names


def section_of(records: Records, front: Front, parameters: LoadCapacityParameters) -> Section:
    """Raises MethodError, with a phrase, when the member cannot be assessed."""
    member = records.member
    cover, strength = cover_of(records.covers, [member], "sample"), strength_of(records.cores("strength_mpa"), [member])
    if (names := lacking(records)) or cover is None or strength is None:
        raise MethodError(f"it needs its {', '.join(names)}")
    if bare := cover.mean < LEAST_COVER_MM:
        cover = replace(cover, mean=LEAST_COVER_MM, sd=min(cover.sd, LEAST_COVER_MM))

    course, current = records.course, None
    if parameters.corrosion_rate == "model":
        unread = (one._replace(passive=False, active_age=NEVER) for one in course.restarts)
        course = replace(course, currents=(), restarts=tuple(unread))
    elif records.currents:
        current = from_readings(highest_current(records.currents).values, _ASSUMED_COV["current"])
    if current is None and front.humidity <= equations.LEAST_HUMIDITY:
        raise MethodError(
            f"the corrosion rate formula holds only above {equations.LEAST_HUMIDITY:.0%} relative humidity, and "
            f"the site has {front.humidity_pct.mean:g}%, so it needs a measured corrosion current"
        )

    return Section(
        member=member,
        cover=cover,
        strength=strength,
        steel_yield=recorded(member.steel_yield_mpa or 0, member.steel_yield_sd_mpa, _ASSUMED_COV["yield"]),
        effective_depth=recorded(member.effective_depth_mm or 0, member.effective_depth_sd_mm, _ASSUMED_COV["depth"]),
        dead=recorded(member.dead_moment_knm or 0.0, member.dead_moment_sd_knm, _ASSUMED_COV["dead"]),
        live=recorded(member.live_moment_knm or 0.0, member.live_moment_sd_knm, _ASSUMED_COV["live"]),
        width_mm=member.width_mm or 0,
        bar_count=member.bar_count or 0,
        diameter_mm=member.bar_diameter_mm or 0,
        start=start_of(records, strength, front, parameters),
        current=current,
        records=records,
        course=course,
        bare=bare,
    )
