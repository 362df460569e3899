"""The warnings of chloride-life."""

from collections.abc import Callable, Iterator, Sequence

from plugins import Caution, Snapshot, Warn, assumed_input, few_cores, outside_range, too_few
from plugins.shared.cautions import assumed_scatter_warnings
from plugins.shared.chloride.findings import list_refusals
from plugins.shared.chloride.members import FittedCore, MemberProfiles
from plugins.shared.chloride.parameters import ASSUMED_CEMENT_KG_M3, ChlorideLifeParameters
from plugins.shared.repairs.effects import Renewal, Replacement

FEW_PROFILES = 3
POOR_R_SQUARED = 0.9
# Pores full of saturated brine hold less than this.
IMPLAUSIBLE_PCT_CEMENT = 15.0


def cautions(
    snapshot: Snapshot, members: Sequence[MemberProfiles], parameters: ChlorideLifeParameters
) -> Iterator[Caution]:
    yield from _about_cores(members, parameters)
    yield from assumed_input.about(
        [one.subject for one in members if any(isinstance(work, Renewal | Replacement) for work in one.works.effects)],
        "New concrete is taken to be like the old, and to meet as much salt: $names.",
    )
    yield from _about_members(members, parameters)
    yield from assumed_scatter_warnings([(member.subject, member.cover) for member in members if member.cover])
    if parameters.critical_content_pct_cement == ChlorideLifeParameters().critical_content_pct_cement:
        if snapshot.bridge.structure_type == "prestressed":
            yield outside_range(
                "The critical content is that of reinforcing bars. Prestressing steel needs a lower one."
            )
        if snapshot.bridge.exposure == "submerged":
            yield outside_range("Bars that stay under water lack oxygen, and bear more than this critical content.")


def _about_cores(members: Sequence[MemberProfiles], parameters: ChlorideLifeParameters) -> Iterator[Caution]:
    critical = parameters.critical_content_pct_cement
    checks: list[tuple[str, Callable[[FittedCore], bool], str]] = [
        (
            "chloride-at-bars",
            lambda core: (core.content_at_bars or 0) >= critical,
            f"The content measured at the bars is already above the critical {critical:g}% of cement",
        ),
        (
            "short-profile",
            lambda core: core.content_at_bars is None and core.profile.content[-1] >= critical,
            "The profile stops short of the bars while still above the critical content, so sample deeper",
        ),
        (
            "high-background",
            lambda core: bool(core.fit and core.fit.initial >= critical / 2),
            "The fit levels off at a high content, as with a crack or salt in the mix, and is taken to "
            "have been there from the start",
        ),
        (
            "poor-fit",
            lambda core: bool(core.fit and core.fit.r_squared < POOR_R_SQUARED),
            f"The diffusion curve follows the readings poorly (R² below {POOR_R_SQUARED})",
        ),
        (
            "outside-range",
            lambda core: bool(core.profile.content.max() > IMPLAUSIBLE_PCT_CEMENT),
            f"A content is above {IMPLAUSIBLE_PCT_CEMENT:g}% of cement, so check its unit",
        ),
    ]
    for code, holds, sentence in checks:
        found = [f"core {core.label} ({one.subject})" for one in members for core in one.cores if holds(core)]
        yield from Warn(code).about(found, f"{sentence}: $names.")
    refusals = [
        f"{member.subject}, {list_refusals(member)}" for member in members if len(member.fits) < len(member.cores)
    ]
    message = "Profiles that give no D are projected from their readings alone. $names."
    yield from Warn("profile-refused").about(refusals, message, "; ")


def _about_members(members: Sequence[MemberProfiles], parameters: ChlorideLifeParameters) -> Iterator[Caution]:
    yield from few_cores.about(
        too_few({member.subject: len(member.fits) for member in members}, FEW_PROFILES),
        f"With fewer than {FEW_PROFILES} fitted profiles, the scatter over a member is largely assumed: $names.",
    )
    yield from assumed_input.about(
        [one.subject for one in members if one.cement_origin == "assumed" and one.units != {"pct_cement"}],
        f"Contents were converted with an assumed {ASSUMED_CEMENT_KG_M3:g} kg/m³ of cement, and a leaner "
        "mix would corrode sooner. Record the cement content: $names.",
    )
    yield from assumed_input.about(
        [one.subject for one in members if one.cement_type_origin == "assumed" and parameters.ageing_exponent is None],
        "Portland cement is assumed, whose D falls least with age. Record the cement type: $names.",
    )
