"""From the records to each member's section, loads and corrosion data."""

from dataclasses import dataclass

from plugins.contract import MethodError
from plugins.load_capacity import equations
from plugins.load_capacity.onset import Start, start_of
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.records import Records
from plugins.shared.estimates import Estimate, from_readings, recorded
from plugins.shared.evidence import LEAST_COVER_MM, cover_of, is_strength, readings, strength_of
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
    """`current` is the newest measured, unless the parameters leave it out."""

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
    if cover.mean < LEAST_COVER_MM:
        raise MethodError(
            f"its cover is under {LEAST_COVER_MM} mm, and the corrosion formulas hold only for covered bars"
        )

    currents = readings(records.cores("corrosion_current_ua_cm2"), "corrosion_current_ua_cm2")
    current = from_readings(currents, _ASSUMED_COV["current"]) if parameters.corrosion_rate == "auto" else None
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
    )
