"""From the records to each member's section, loads and corrosion data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from plugins.contract import MethodError
from plugins.load_capacity import equations
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.shared.carbonation import cube_strength
from plugins.shared.estimates import ENOUGH_READINGS, Estimate, from_readings, recorded
from plugins.shared.evidence import LEAST_COVER_MM, cover_of, is_strength, rate_of, readings, strength_of
from plugins.shared.front import Front, RateSource, far_faster, rate_source
from plugins.snapshot import Core, Member

# Below this, steel is commonly read as passive, and the current says nothing of the rate once it corrodes.
ACTIVE_CURRENT_UA_CM2 = 0.1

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
    """`carbonation` is the measured rate or the model's factor, and None when the onset age is entered.

    `current` is set when it gives the corrosion rate; `passive` when a current was measured too low for that.
    """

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
    carbonation: Estimate | None
    carbonation_source: RateSource | None
    current: Estimate | None
    passive: bool


def has_loads(member: Member) -> bool:
    return member.dead_moment_knm is not None or member.live_moment_knm is not None


def lacking(member: Member, cores: Sequence[Core]) -> list[str]:
    """What must be recorded before the member can be assessed. A load may be 0; a size may not."""
    names = [name for field, name in _LOAD_FIELDS.items() if getattr(member, field) is None]
    names += [name for field, name in _SECTION_FIELDS.items() if not getattr(member, field)]
    if member.design_cover_mm is None and all(core.cover_mm is None for core in cores):
        names.append("cover")
    if not is_strength(member.design_strength_mpa) and not any(is_strength(core.strength_mpa) for core in cores):
        names.append("concrete strength")
    return names


def section_of(
    member: Member,
    cores: Sequence[Core],
    bridge_rate: Estimate | None,
    inspection_age: int,
    front: Front,
    parameters: LoadCapacityParameters,
) -> Section:
    """Raises MethodError, with a phrase, when the member cannot be assessed."""
    cover, strength = cover_of(cores, [member], "sample"), strength_of(cores, [member])
    if (names := lacking(member, cores)) or cover is None or strength is None:
        raise MethodError(f"it needs its {', '.join(names)}")
    if cover.mean < LEAST_COVER_MM:
        raise MethodError(
            f"its cover is under {LEAST_COVER_MM} mm, and the corrosion formulas hold only for covered bars"
        )

    currents = readings(cores, "corrosion_current_ua_cm2")
    current = from_readings(currents, _ASSUMED_COV["current"]) if parameters.corrosion_rate == "auto" else None
    passive = current is not None and current.mean < ACTIVE_CURRENT_UA_CM2
    if (current is None or passive) and front.humidity <= equations.LEAST_HUMIDITY:
        raise MethodError(
            f"the corrosion rate formula holds only above {equations.LEAST_HUMIDITY:.0%} relative humidity, and "
            f"the site has {front.humidity_pct.mean:g}%, so it needs a measured corrosion current"
        )

    carbonation, source = None, None
    if parameters.onset_age is None:
        measured = _measured_rate(rate_of(cores, inspection_age), bridge_rate)
        source = rate_source(parameters, measured, has_strength=True)
        by_formula = front.model_rate(cube_strength(strength.mean), front.rate_factor.mean)
        # Even one or two depths refute a formula that is far slower, and this limit state is safety.
        if parameters.rate == "auto" and measured and by_formula and far_faster(measured.mean, by_formula):
            source = "measured"
        carbonation = measured if source == "measured" else front.rate_factor
        if carbonation is None:
            raise MethodError("it needs carbonation depths measured at an age of 1 year or more, or onset_age")
        if source == "model" and (why := front.why_no_model_rate(cube_strength(strength.mean))):
            raise MethodError(f"{why}, so it needs three carbonation depths, or onset_age")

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
        carbonation=carbonation,
        carbonation_source=source,
        current=None if passive else current,
        passive=passive,
    )


def _measured_rate(own: Estimate | None, bridge: Estimate | None) -> Estimate | None:
    """The member's own with depths enough; otherwise the bridge's, but no slower than its own cores show."""
    if bridge is None:
        return None
    if own is None:
        return replace(bridge, origin="assumed")
    if own.count >= ENOUGH_READINGS:
        return own
    return replace(bridge, mean=max(own.mean, bridge.mean))
