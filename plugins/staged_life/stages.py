"""One core's values, the length of each stage by every formula, and their sums."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from plugins.shared.evidence import covers_at
from plugins.snapshot import Core, Member
from plugins.staged_life import equations
from plugins.staged_life.parameters import StagedLifeParameters
from plugins.vocabulary import Origin

ASSUMED_STRENGTH_MPA, ASSUMED_BAR_MM, ASSUMED_SPACING_MM = 25.0, 19.0, 100.0
LEAST_CURRENT_UA_CM2 = 1e-3
EXPOSED_BELOW_MM = 0.1

INITIATION = {
    "fick": "Fick",
    "guirguis": "Guirguis",
    "hookham": "Hookham",
    "amey_linear": "Amey, linear",
    "amey_root": "Amey, square-root",
}
DEPASSIVATION = {"bazant_depassivation": "Bazant", "fang": "Fang", "chang": "Chang"}
CORROSION = {
    "bazant_cracking": "Bazant",
    "modified_bazant": "Modified Bazant",
    "liu_weyers": "Liu-Weyers",
    "mangat_elgarf": "Mangat-Elgarf",
    "cady_weyers": "Cady-Weyers",
}


class Value(NamedTuple):
    value: float
    origin: Origin


@dataclass(frozen=True)
class Section:
    """What the formulas are given at one core."""

    cover: Value
    cracking_cover: Value
    strength: Value
    bar: Value
    spacing: Value
    current: float | None


@dataclass(frozen=True)
class CoreLife:
    """`years` has one entry per formula that could be used.

    `least` and `greatest` are the sums of the formulas. `earliest` and `latest` are the same, except that
    initiation ends no later than the inspection where the core was found carbonated to the steel.
    """

    core: Core
    read_on: datetime.date
    read_at_age: int
    section: Section
    years: dict[str, float]
    quickest_initiation: float
    least: float
    greatest: float
    earliest: float
    latest: float

    @property
    def overtaken(self) -> bool:
        return self.earliest < self.least


def section(core: Core, member: Member | None, parameters: StagedLifeParameters) -> Section | None:
    """None when neither the core nor its member has a cover."""
    member = member or Member(code="")
    covers = [Value(one.mean, one.origin) for one in covers_at(core, member)]
    if not covers:
        return None
    lesser = min(covers, key=lambda cover: cover.value)
    return Section(
        cover=covers[0],
        cracking_cover={"measured": covers[0], "design": covers[-1], "lesser": lesser}[parameters.cracking_cover],
        strength=_first_positive(
            (parameters.strength_mpa, "entered"),
            (member.design_strength_mpa, "design"),
            (core.strength_mpa, "measured"),
            (ASSUMED_STRENGTH_MPA, "assumed"),
        ),
        bar=_first_positive(
            (parameters.bar_diameter_mm, "entered"),
            (member.bar_diameter_mm, "design"),
            (ASSUMED_BAR_MM, "assumed"),
        ),
        spacing=_first_positive(
            (parameters.bar_spacing_mm, "entered"),
            (member.bar_spacing_mm, "design"),
            (ASSUMED_SPACING_MM, "assumed"),
        ),
        current=core.corrosion_current_ua_cm2,
    )


def onset_years(cover: float, parameters: StagedLifeParameters) -> dict[str, float]:
    """Initiation and depassivation, which depend on the cover alone."""
    p = parameters
    co2 = cover, p.co2_diffusion_mm2_yr
    chloride = cover, p.chloride_diffusion_mm2_yr, p.chloride_ratio
    return {
        "fick": equations.fick(*co2, p.co2_ratio),
        "guirguis": equations.guirguis(*co2, p.guirguis_lambda_per_mm),
        "hookham": equations.hookham(cover, p.hookham_quality, p.hookham_environment, p.hookham_active),
        "amey_linear": equations.amey_linear(*co2, p.amey_linear_build_up, p.amey_threshold_kg_m3),
        "amey_root": equations.amey_root(*co2, p.amey_root_build_up, p.amey_threshold_kg_m3),
        "bazant_depassivation": equations.bazant_depassivation(*chloride),
        "fang": equations.fang(*chloride),
        "chang": equations.chang(*chloride),
    }


def corrosion_years(at: Section, parameters: StagedLifeParameters) -> dict[str, float]:
    """From onset to cracking. Two formulas need a corrosion current; an exposed bar has nothing to crack."""
    p, cover, bar, spacing = parameters, at.cracking_cover.value, at.bar.value, at.spacing.value
    if cover < EXPOSED_BELOW_MM:
        return dict.fromkeys(CORROSION, 0.0)
    tensile = equations.tensile_strength(at.strength.value)
    modulus = equations.effective_modulus(at.strength.value, p.creep_coefficient)
    compliance = equations.hole_compliance(cover, bar, spacing, modulus, p.poisson_ratio)
    years = {"cady_weyers": p.cady_weyers_years}
    for name, formula in (
        ("bazant_cracking", equations.bazant_swelling),
        ("modified_bazant", equations.modified_bazant_swelling),
    ):
        swelling = formula(cover, bar, tensile, compliance)
        years[name] = equations.bazant_cracking(swelling, bar, spacing, p.rust_density_kg_m3, p.rust_rate_kg_m2_yr)
    if at.current is not None and at.current >= LEAST_CURRENT_UA_CM2:
        rust = equations.critical_rust(
            cover,
            bar,
            tensile / modulus,
            p.poisson_ratio,
            p.void_band_mm,
            p.rust_density_kg_m3,
            p.steel_in_rust,
        )
        years["liu_weyers"] = equations.liu_weyers(rust, bar, at.current, p.steel_in_rust)
        years["mangat_elgarf"] = equations.mangat_elgarf(p.cracking_depth_mm, at.current)
    return years


def summed_stages(to_cracking: bool, include_hookham: bool) -> list[list[str]]:
    """The formulas of each stage that enters the sums, initiation first."""
    initiation = [name for name in INITIATION if include_hookham or name != "hookham"]
    return [initiation, list(DEPASSIVATION), *([list(CORROSION)] if to_cracking else [])]


def core_life(
    core: Core,
    at: Section,
    years: dict[str, float],
    stages: list[list[str]],
    read_on: datetime.date,
    read_at_age: int,
) -> CoreLife:
    """Eq. 3, t = t_c + t_p + t_corr, with each stage's shortest formula and with its longest."""
    lengths = [[years[name] for name in stage if name in years] for stage in stages]
    least, greatest = sum(map(min, lengths)), sum(map(max, lengths))
    quickest, depth = min(lengths[0]), core.carbonation_depth_mm
    if depth is not None and depth >= at.cover.value:
        lengths[0] = [min(length, read_at_age) for length in lengths[0]]
    return CoreLife(
        core,
        read_on,
        read_at_age,
        at,
        years,
        quickest,
        least,
        greatest,
        sum(map(min, lengths)),
        sum(map(max, lengths)),
    )


def _first_positive(*candidates: tuple[float | None, Origin]) -> Value:
    return next(Value(value, origin) for value, origin in candidates if value is not None and value > 0)
