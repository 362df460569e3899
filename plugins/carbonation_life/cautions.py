"""What an engineer should know before relying on a carbonation life."""

from collections.abc import Iterator

from plugins import Caution, Snapshot, old_data_warnings
from plugins.carbonation_life.outlook import Outlook
from plugins.cautions import FEW_CORES, assumed_input, few_cores, outside_range, too_few
from plugins.shared.carbonation import cube_strength
from plugins.shared.cautions import carbonated_to_steel, chloride_warnings, steel_warnings
from plugins.shared.evidence import readings
from plugins.shared.front import climate_warnings, remainder_problems
from plugins.shared.life import sampling_sentence

SKEWED_RATE_COV = 1.0


def cautions(outlook: Outlook, snapshot: Snapshot) -> Iterator[Caution]:
    yield from steel_warnings(cores_at_steel(outlook, snapshot), "the bridge's life")
    yield from _rates(outlook)
    yield from map(outside_range, _ranges(outlook, snapshot))
    yield from chloride_warnings(snapshot.bridge)
    yield from _analysis(outlook)
    yield from _thin_data(outlook)
    if outlook.evidence.cube:
        yield from climate_warnings(outlook.onset.front)
    if outlook.evidence.from_cores:
        yield from old_data_warnings(snapshot, min(outlook.evidence.dates).year)


def cores_at_steel(outlook: Outlook, snapshot: Snapshot) -> list[str]:
    return [core.label for core in carbonated_to_steel(outlook.evidence.depths, snapshot)]


def _rates(outlook: Outlook) -> Iterator[Caution]:
    if outlook.rates_disagree():
        measured, model = (outlook.onsets[source].rate_moments().mean for source in ("measured", "model"))
        yield Caution(
            code="rates-disagree",
            message=f"The cores show a carbonation rate of {measured:.1f} mm/√year, but the paper's formula "
            f"gives {model:.1f}. The verdict rests on the {outlook.evidence.source} rate; the table has both lives.",
        )


def _ranges(outlook: Outlook, snapshot: Snapshot) -> Iterator[str]:
    onset, rate = outlook.onset, outlook.evidence.measured_rate
    front, cover, cube = onset.front, onset.cover, onset.cube
    if snapshot.inspection_age == 0:
        yield (
            "The inspection is at age 0. A rate can be measured only from an age of 1 year, so the life rests "
            "on the paper's formula alone."
        )
    thinnest = min(readings(outlook.evidence.covers, "cover_mm"), default=cover.mean)
    if cube:
        yield from remainder_problems(front, thinnest, cover.mean, cube.mean)
    elif onset.fixed_remainder_mm and onset.fixed_remainder_mm >= cover.mean:
        yield (
            f"The mean cover of {cover.mean:.0f} mm is no more than the assumed remainder of "
            f"{onset.fixed_remainder_mm:g} mm, so corrosion is taken to start at once."
        )
    strongest = cube_strength(max(readings(outlook.evidence.strengths, "strength_mpa"), default=0.0))
    if outlook.no_model_rate:
        yield f"No life is shown for the model rate: {outlook.no_model_rate}."
    elif strongest >= front.zero_rate_cube_mpa:
        yield (
            f"The rate formula holds only below a cube strength of {front.zero_rate_cube_mpa:.0f} MPa, and one "
            f"core has {strongest:.0f} MPa. The model rate is taken as 0 for such concrete."
        )
    if rate and onset.source == "measured":
        if rate.mean == 0:
            yield "No core shows any carbonation, so the front is taken never to advance. Core again later."
        elif rate.sd > SKEWED_RATE_COV * rate.mean:
            yield (
                f"The depths scatter by more than their mean ({rate.sd:.1f} against {rate.mean:.1f} mm/√year), "
                "which a normal distribution fits poorly. Find out which members the deep readings come from."
            )


def _analysis(outlook: Outlook) -> Iterator[Caution]:
    curve = outlook.life.curve
    if curve is None:
        yield Caution(
            code="second-moment",
            message="The second-moment analysis treats the remainder as independent of the cover, which it is "
            "not, and is not checked by sampling. Use it to compare with the paper.",
        )
    elif curve.source == "sampling":
        yield Caution(
            code="form-disagrees",
            message=f"The figures are sampled: {sampling_sentence(curve, outlook.timeline.age)}.",
        )


def _thin_data(outlook: Outlook) -> Iterator[Caution]:
    onset = outlook.onset
    used = {"cover": onset.cover, "strength": onset.cube}
    if onset.source == "measured":
        used["carbonation depth"] = onset.rate
    counts = {f"{name} on {one.count}": one.count for name, one in used.items() if one}
    message = f"Few cores were measured ($names), so the life is rough. Take {FEW_CORES} or more."
    yield from few_cores.about(too_few(counts), message)
    assumed = [f"the scatter of the {name}" for name, one in used.items() if one and one.sd_assumed]
    if onset.fixed_remainder_mm is not None:
        assumed.append(f"a remainder of {onset.fixed_remainder_mm:g} mm, as no strength is recorded")
    if onset.source == "model":
        assumed.append("that the paper's formula gives the carbonation rate, which cores often exceed")
    yield from assumed_input.about(assumed, "The result assumes $names.", "; ")
