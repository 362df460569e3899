"""Verdicts and warnings, in an engineer's words."""

from collections.abc import Iterator, Sequence

from plugins import Caution, Warn, assumed_input, calendar_year, outside_range
from plugins.staged_life.parameters import CONSTANTS, StagedLifeParameters
from plugins.staged_life.stages import LEAST_CURRENT_UA_CM2, CoreLife
from plugins.vocabulary import Rating

PAPER_COVERS_MM = (25.0, 50.0)
PAPER_CURRENTS_UA_CM2 = (0.1, 0.8)
PLAUSIBLE_STRENGTHS_MPA = (10.0, 70.0)
ADVICE = {"urgent": "look for it on site now", "attention": "plan a survey and protection"}


def verdict(life: CoreLife, place: str, year_built: int, rating: Rating, to_cracking: bool) -> str:
    first, last = (calendar_year(year_built, age) for age in (life.earliest, life.latest))
    event = "crack the cover" if to_cracking else "start"
    if rating == "urgent":
        event = f"already have {'cracked the cover' if to_cracking else 'started'}"
    when = f"between {first} and {last}" if first < last else f"in {first}"
    advice = f": {ADVICE[rating]}" if rating in ADVICE else ""
    return f"By rule-of-thumb formulas, corrosion may {event} at {place}, {when}{advice}."


def assumption_warnings(
    lives: Sequence[CoreLife], parameters: StagedLifeParameters, to_cracking: bool
) -> Iterator[Caution]:
    fields = type(parameters).model_fields
    if left := sum(getattr(parameters, name) == fields[name].default for name in CONSTANTS):
        share = "All" if left == len(CONSTANTS) else f"{left} of the"
        yield assumed_input(
            f"{share} {len(CONSTANTS)} constants in the formulas are those of two bridges in Taipei, "
            "and are not fitted to these cores. The years follow mainly from the cover and carry no "
            "probability: use them as a cross-check, and enter this concrete's diffusion coefficients if "
            "you have them."
        )
    by_design = [life.core.label for life in lives if life.section.cover.origin == "design"]
    yield from Warn("design-cover").about(by_design, "No cover was measured at $cores, so the design cover is used.")
    if not to_cracking:
        return
    for name, field, unit in (
        ("strength", "strength", "MPa"),
        ("bar diameter", "bar", "mm"),
        ("bar spacing", "spacing", "mm"),
    ):
        if assumed := [life for life in lives if getattr(life.section, field).origin == "assumed"]:
            value = getattr(assumed[0].section, field).value
            message = f"No {name} is recorded for $cores; {value:g} {unit} is assumed."
            yield from assumed_input.about([life.core.label for life in assumed], message)
    yield from Warn("no-corrosion-current").about(
        [life.core.label for life in lives if "mangat_elgarf" not in life.years],
        f"No corrosion current of {LEAST_CURRENT_UA_CM2:g} µA/cm² or more was measured at "
        "$cores, so the two formulas that need one are left out there.",
    )


def reading_warnings(lives: Sequence[CoreLife]) -> Iterator[Caution]:
    """Where the cores themselves speak against the formulas, either way."""
    yield from Warn("faster-than-formulas").about(
        [life.core.label for life in lives if life.overtaken],
        "Carbonation had reached the steel at $cores sooner than any formula allows. There the first stage is "
        "ended at the inspection, though it ended earlier; the other cores' years may be too late as well.",
    )
    slower = [
        life.core.label
        for life in lives
        if life.quickest_initiation <= life.read_at_age
        and (depth := life.core.carbonation_depth_mm) is not None
        and depth < life.section.cover.value
    ]
    yield from Warn("slower-than-formulas").about(
        slower,
        "Carbonation had not reached the steel at $cores, though the quickest formula "
        "says it had. The earliest year there is likely too early.",
    )


def range_warnings(lives: Sequence[CoreLife], to_cracking: bool) -> Iterator[Caution]:
    source = "of the bridges that the constants come from"
    checks = [("cover", PAPER_COVERS_MM, "mm", source, [life.section.cover.value for life in lives])]
    if to_cracking:
        currents = [life.section.current or PAPER_CURRENTS_UA_CM2[0] for life in lives]
        strengths = [life.section.strength.value for life in lives]
        checks.append(("corrosion current", PAPER_CURRENTS_UA_CM2, "µA/cm²", source, currents))
        checks.append(("strength", PLAUSIBLE_STRENGTHS_MPA, "MPa", "of ordinary concrete", strengths))
    for name, (low, high), unit, whose, values in checks:
        outside = [life.core.label for life, value in zip(lives, values, strict=True) if not low <= value <= high]
        message = f"The {name} at $cores is outside the {low:g} to {high:g} {unit} {whose}."
        yield from outside_range.about(outside, message)
