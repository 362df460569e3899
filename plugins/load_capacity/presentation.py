"""The findings, charts, table and inputs of a load-capacity assessment."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from plugins import Curve, Finding, Input, Marker, Series, Table, age_chart, beta_chart, parameter_input, tabulate
from plugins.load_capacity.analysis import PAPER_TARGET_BETA, Outlook
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.sections import Section
from plugins.shared.chloride.parameters import PROFILE_SETTINGS
from plugins.shared.estimates import Estimate
from plugins.shared.front import Front
from plugins.shared.importance import form_importance_charts
from plugins.shared.life import CHART_BETA_RANGE, age_cell, check_details, line
from plugins.shared.spells import JUST_BEFORE
from plugins.shared.timeline import Timeline
from plugins.shared.wording import MOST_SERIES, chance, rounded
from reliability import pf_from_beta
from reliability.variables import Floats

_WIDTH = "That of the compression face: for a T-beam in sagging, the effective flange."
_VARIABLES = {
    "live": "Live load",
    "dead": "Dead load",
    "cover": "Cover",
    "strength": "Concrete strength",
    "steel_yield": "Steel strength",
    "effective_depth": "Effective depth",
    "resistance_model": "Resistance formula",
    "corrosion": "Corrosion rate",
    "current": "Corrosion current",
    "carbonation": "Carbonation rate",
    "rate_model": "Carbonation formula",
    "chloride_front": "Chloride front",
    "chloride_profiles": "Onset by chloride",
    "remainder_model": "Carbonation remainder",
}


def finding(outlook: Outlook, timeline: Timeline, parameters: LoadCapacityParameters) -> Finding:
    life, corrosion, target = outlook.life, outlook.corrosion, parameters.target_beta
    headline = timeline.headline(life.beta_at(timeline.age), target, life.limit_age(target))
    return Finding(
        **headline,
        limit_state="safety",
        verdict=_verdict(outlook.code, headline, timeline, parameters),
        subject=outlook.code,
        member=outlook.code,
        mode="flexure",
        details={
            "onset_age": _within(outlook.onset_age, timeline),
            "onset_cause": outlook.cause if _within(outlook.onset_age, timeline) is not None else None,
            "cracking_age": _within(outlook.cracking_age, timeline),
            "corrosion_rate_mm_per_year": float(corrosion.run_at(timeline.age).rate),
            "cracking_depth_mm": float(corrosion.cracking_depth_mm),
            "corrosion_depth_mm": float(corrosion.depth_mm(timeline.age)),
            "section_loss": min(outlook.loss(timeline.age), 1.0),
            "resistance_knm": _resistance_now(outlook, timeline),
            "limit_age_at_beta_1": life.limit_age(PAPER_TARGET_BETA),
            **({"limit_age_after_works": outlook.limit_age_after_works} if outlook.section.course.has_works else {}),
            **check_details(life.curve, timeline.deciding_ages),
        },
    )


def _verdict(code: str, headline: dict[str, Any], timeline: Timeline, parameters: LoadCapacityParameters) -> str:
    urgent, limit, period = headline["rating"] == "urgent", headline["limit_age"], parameters.live_load_period_years
    now = chance(float(urgent) if headline["pf"] is None else headline["pf"])
    accepted = f"the accepted {chance(pf_from_beta(parameters.target_beta))}"
    start = (
        f"{code}: in its {timeline.year_assessed} condition, the chance that the heaviest load in {period:g} "
        f"{'year' if period == 1 else 'years'} exceeds its bending capacity is {now}"
    )
    if limit is None:
        return f"{start}, and stays under {accepted} until at least {timeline.last_year}."
    if urgent:
        since = f"since about {timeline.year(limit)}" if limit else "even without corrosion"
        return f"{start}, over {accepted} {since}; have its load rating checked now, and restrict or strengthen."
    advice = (
        "plan repair or strengthening before then"
        if headline["rating"] == "attention"
        else "this member needs no action yet"
    )
    return f"{start}, and reaches {accepted} in about {timeline.year(limit)}; {advice}."


def curves(outlooks: Sequence[Outlook], timeline: Timeline, parameters: LoadCapacityParameters) -> tuple[Curve, ...]:
    """`outlooks` runs from the worst member."""
    shown, worst = outlooks[:MOST_SERIES], outlooks[0]
    note = f"The {MOST_SERIES} members in most need, of {len(outlooks)}." if len(outlooks) > MOST_SERIES else ""
    present = timeline.present_marker
    load = rounded(worst.section.dead.mean + worst.section.live.mean, 5)
    demand = Marker(axis="y", value=load, label=f"Mean load on {worst.code}")
    betas = (_line(one, timeline, one.life.beta, CHART_BETA_RANGE) for one in shown)
    moments = (_line(one, timeline, one.resistance) for one in shown)
    title = "Bending resistance at mean values"
    return (
        beta_chart("Reliability in bending", betas, parameters.target_beta, present, note=note),
        age_chart("resistance", title, "Moment", moments, demand, present, y_unit="kN·m", note=note),
        *form_importance_charts(worst.life.curve, timeline.age, _VARIABLES, worst.code),
    )


def _line(outlook: Outlook, timeline: Timeline, values: Floats, shown_within: float = math.inf) -> Series:
    """With both sides of each jump that a work makes, and nothing of a member that has been replaced."""
    ages = outlook.life.ages
    values = np.where(ages < outlook.section.course.made, np.inf, values)
    regular = line(outlook.code, timeline, values[np.isin(ages, timeline.ages)], shown_within)
    points = dict(zip(map(float, regular.x), regular.y, strict=True))
    for before in np.flatnonzero(np.diff(ages) < 2 * JUST_BEFORE):
        for age, value in zip(ages[before : before + 2].tolist(), values[before : before + 2].tolist(), strict=True):
            points[age] = round(value, 3) if abs(value) < shown_within else None
    return Series(label=outlook.code, x=tuple(sorted(points)), y=tuple(points[age] for age in sorted(points)))


def members_table(outlooks: Sequence[Outlook], timeline: Timeline, parameters: LoadCapacityParameters) -> Table:
    targets = {(f"Age at β = {target:g}", "years"): target for target in (parameters.target_beta, PAPER_TARGET_BETA)}
    rows = (
        {
            "Member": one.code,
            ("Resistance now", "kN·m"): round(_resistance_now(one, timeline), 1),
            ("Steel lost", "%"): round(100 * min(one.loss(timeline.age), 1.0), 1),
            ("Corrosion starts at age", "years"): age_cell(_within(one.onset_age, timeline), timeline),
            "Start set by": None if _within(one.onset_age, timeline) is None else one.cause,
            ("Cover cracks at age", "years"): age_cell(_within(one.cracking_age, timeline), timeline),
            **{name: age_cell(one.life.limit_age(target), timeline) for name, target in targets.items()},
        }
        for one in outlooks
    )
    note = "Resistance, loss, onset and cracking are at mean values. The paper's β = 1 is far below any code's."
    return tabulate("members", "Members", rows, note)


def estimates(section: Section) -> Iterator[tuple[str, str, Estimate]]:
    """The member's quantities that come from the records, each with its name and unit."""
    yield "Cover", "mm", section.cover
    yield "Cylinder strength", "MPa", section.strength
    yield "Steel yield strength", "MPa", section.steel_yield
    yield "Effective depth", "mm", section.effective_depth
    yield "Dead moment", "kN·m", section.dead
    yield "Live moment", "kN·m", section.live
    if section.current:
        yield "Corrosion current", "µA/cm²", section.current
    if section.start.carbonation:
        yield "Carbonation rate", "mm/√year", section.start.carbonation
    if section.start.chloride_front:
        yield "Chloride front rate", "mm/√year", section.start.chloride_front


def inputs(sections: Sequence[Section], front: Front, parameters: LoadCapacityParameters) -> Iterator[Input]:
    names = ["target_beta", "live_load_period_years", "resistance_model_cov", "k_crs", "post_cracking"]
    names += ["k_cr", "k_ce", "corrosion_model_cov"]
    if any(section.start.profiles for section in sections):
        names += [name for name in PROFILE_SETTINGS if getattr(parameters, name) is not None]
    if parameters.onset_age is not None:
        names.append("onset_age")
    elif parameters.remainder == "fixed":
        names.append("assumed_remainder_mm")
    yield from (parameter_input(parameters, name) for name in names)
    yield from front.climate_inputs()
    if parameters.onset_age is None:
        yield from front.remainder_inputs()
    if any(section.start.by_formula for section in sections):
        yield from front.rate_model_inputs()
    for section in sections:
        code, bar_type = section.member.code, section.member.bar_type
        yield from (estimate.as_input(name, unit, code) for name, unit, estimate in estimates(section))
        yield Input(name="Width", value=section.width_mm, unit="mm", origin="design", subject=code, note=_WIDTH)
        yield Input(name="Number of bars", value=section.bar_count, origin="design", subject=code)
        yield Input(name="Bar diameter", value=section.diameter_mm, unit="mm", origin="design", subject=code)
        yield Input(
            name="Bar type", value=bar_type or "deformed", origin="design" if bar_type else "assumed", subject=code
        )


def _within(age: float, timeline: Timeline) -> float | None:
    return float(age) if age <= timeline.ages[-1] else None


def _resistance_now(outlook: Outlook, timeline: Timeline) -> float:
    return float(np.interp(timeline.age, outlook.life.ages, outlook.resistance))
