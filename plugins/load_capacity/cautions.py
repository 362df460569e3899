"""What an engineer should know before relying on a member's load capacity."""

from collections.abc import Callable, Iterator, Sequence

from plugins import Caution, Snapshot, old_data_warnings
from plugins.cautions import Warn, assumed_input, by_subject, few_cores, listed, not_assessed, outside_range, too_few
from plugins.load_capacity import equations
from plugins.load_capacity.analysis import Outlook
from plugins.load_capacity.parameters import LoadCapacityParameters
from plugins.load_capacity.presentation import estimates
from plugins.load_capacity.sections import Section
from plugins.shared import works
from plugins.shared.carbonation import cube_strength
from plugins.shared.estimates import ENOUGH_READINGS
from plugins.shared.evidence import LEAST_COVER_MM
from plugins.shared.front import Front, climate_warnings, remainder_problems
from plugins.shared.life import sampling_sentence
from plugins.shared.timeline import Timeline

_AXIAL_KINDS = ("arch", "pier", "pile", "abutment", "wall")


def skipped_warnings(reasons: Sequence[str], unloaded: Sequence[str]) -> Iterator[Caution]:
    yield from (not_assessed(f"Not assessed, {reason}.") for reason in reasons)
    count, them = ("1 member has", "it") if len(unloaded) == 1 else (f"{len(unloaded)} members have", "them")
    message = f"{count} no loads recorded, so this result says nothing about {them}: $names."
    yield from not_assessed.about(unloaded, message)


def cautions(
    outlooks: Sequence[Outlook],
    snapshot: Snapshot,
    front: Front,
    timeline: Timeline,
    parameters: LoadCapacityParameters,
) -> Iterator[Caution]:
    """`outlooks` runs from the worst member."""

    def for_members(warn: Warn, sentences: Callable[[Outlook], Iterator[str]]) -> list[Caution]:
        return by_subject((one.code, warn(sentence)) for one in outlooks for sentence in sentences(one))

    yield from for_members(outside_range, lambda one: _section_limits(one.section, snapshot))
    yield from for_members(outside_range, lambda one: _corrosion_limits(one, front, timeline, parameters))
    if parameters.onset_age is None:
        yield from _unmeasured_chloride(outlooks, snapshot)
    yield from Warn("partial-work").about(
        [one.code for one in outlooks if any(work.share_pct < 100 for work in works.works_on(snapshot, one.code))],
        "A work over part of a surface may have missed the weakest section, so it is given no credit: $names.",
    )
    yield from _analysis(outlooks, timeline)
    yield from for_members(few_cores, lambda one: _few_cores(one.section))
    yield from for_members(assumed_input, lambda one: _assumptions(one.section))
    yield from for_members(Warn("slow-current"), lambda one: _slow_current(one))
    yield from climate_warnings(front)
    if dates := [date for one in outlooks for date in one.section.records.dates]:
        yield from old_data_warnings(snapshot, min(dates).year)


def _unmeasured_chloride(outlooks: Sequence[Outlook], snapshot: Snapshot) -> list[Caution]:
    if (exposure := snapshot.bridge.exposure) in (None, "inland"):
        return []
    fields = {"chloride_depth_mm", "chloride_profile"}
    return outside_range.about(
        [one.code for one in outlooks if not fields & one.section.records.newest.keys()],
        f"The bridge's exposure is {exposure}, where chlorides can start corrosion well before carbonation does, "
        "but no chloride was measured on $names.",
    )


def _section_limits(section: Section, snapshot: Snapshot) -> Iterator[str]:
    steel_yield, kind = section.steel_yield.mean, section.member.kind
    force = steel_yield * equations.steel_area(section.bar_count, section.diameter_mm)
    if force > equations.balanced_force(
        section.effective_depth.mean, section.strength.mean, section.width_mm, steel_yield
    ):
        yield (
            "The section is over-reinforced: its steel is above the balanced amount, so the concrete would crush "
            "before the bars yield. The resistance and β are too high. A T-beam takes its effective flange width."
        )
    if section.bare:
        yield f"The cover is under {LEAST_COVER_MM} mm, and is taken as that, where the formula's rate is fastest."
    if kind in _AXIAL_KINDS:
        yield "Only bending is checked; axial force is left out."
    elif snapshot.bridge.structure_type == "prestressed" and kind in ("deck", "girder", "other"):
        yield "The bridge is prestressed, but the section is taken as plainly reinforced, without tendons."


def _corrosion_limits(
    outlook: Outlook, front: Front, timeline: Timeline, parameters: LoadCapacityParameters
) -> Iterator[str]:
    section, limit = outlook.section, outlook.life.limit_age(parameters.target_beta)
    last_deciding_age = timeline.ages[-1] if limit is None else max(limit, timeline.age)
    if outlook.loss(last_deciding_age) > equations.GREATEST_LOSS:
        yield (
            f"By {timeline.year(last_deciding_age)} the bars have lost over {equations.GREATEST_LOSS:.0%} of "
            "their section, where the formula for their strength ends. It is extrapolated from there."
        )
    cover = section.cover.mean
    start = section.start
    if (start.carbonation or start.by_formula) and parameters.remainder != "fixed":
        yield from remainder_problems(front, cover, cover, cube_strength(section.strength.mean))
    if start.carbonation and start.carbonation.mean == 0 and not start.by_formula:
        yield "No core shows any carbonation, so the front is taken never to advance. Core again later."


def _analysis(outlooks: Sequence[Outlook], timeline: Timeline) -> Iterator[Caution]:
    curves = {one.code: one.life.curve for one in outlooks if one.life.curve}
    if not curves:
        yield Caution(
            code="second-moment",
            message="The second-moment analysis takes the live load as normal and ignores the jumps in the "
            "resistance, so its β can be much too high. Use it to compare with the paper.",
        )
    if sampled := [code for code, curve in curves.items() if not all(check.agrees for check in curve.checks)]:
        example = sampling_sentence(curves[sampled[0]], timeline.age)
        which = f"for {sampled[0]}, " if len(sampled) > 1 else ""
        yield Caution(
            code="form-disagrees", message=f"The figures for {listed(sampled)} are sampled: {which}{example}."
        )


def _few_cores(section: Section) -> Iterator[str]:
    if few := too_few({name.lower(): one.count for name, _, one in estimates(section)}, ENOUGH_READINGS):
        yield f"Fewer than {ENOUGH_READINGS} cores give the {', '.join(few)}."


def _assumptions(section: Section) -> Iterator[str]:
    if names := [name.lower() for name, _, one in estimates(section) if one.sd_assumed]:
        yield f"The scatter is assumed for the {', '.join(names)}."
    start = section.start
    if start.by_formula and not start.carbonation:
        yield "The start of corrosion rests on a formula for the carbonation rate, which cores often exceed."
    elif start.carbonation and start.carbonation.origin == "assumed":
        yield "No carbonation depth was measured here, so the rate is no slower than that of the bridge's other cores."


def _slow_current(outlook: Outlook) -> Iterator[str]:
    current = outlook.section.current
    if current and outlook.corrosion.runs[0].rate > 1.5 * equations.MM_PER_YEAR_PER_UA_CM2 * current.mean:
        yield (
            "The measured current is well below the formula's corrosion rate, which is used: "
            "the steel may still be passive, or the day may have been dry."
        )
