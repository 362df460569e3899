"""Warnings that several methods give."""

from collections.abc import Iterator, Sequence

from plugins import Bridge, Caution, Core, Snapshot, Warn, assumed_input, outside_range
from plugins.shared.evidence import ASSUMED_COVER_COV, Cover
from plugins.shared.member_front import members_as_measured


def chloride_warnings(bridge: Bridge) -> Iterator[Caution]:
    if bridge.exposure not in (None, "inland"):
        yield outside_range(
            f"The bridge's exposure is {bridge.exposure}, where chlorides can start corrosion well before "
            "carbonation does. This result allows for carbonation only."
        )


def carbonated_to_steel(cores: Sequence[Core], snapshot: Snapshot) -> list[Core]:
    """A core without a cover is held against the mean of its member's measured ones, or else the design cover."""
    members = members_as_measured(snapshot) if any(core.cover_mm is None for core in cores) else {}
    found = []
    for core in cores:
        cover, depth = core.cover_mm, core.carbonation_depth_mm
        if cover is None and (member := members.get(core.member or "")):
            cover = member.design_cover_mm
        if cover is not None and depth is not None and depth >= cover:
            found.append(core)
    return found


def steel_warnings(labels: Sequence[str], whatever: str) -> list[Caution]:
    """For cores carbonated to the steel, which matter `whatever` the method's own figure is."""
    message = f"Carbonation has reached the steel at $cores. Look for corrosion there, whatever {whatever}."
    return Warn("carbonated-to-steel").about(labels, message)


def assumed_scatter_warnings(covers: Sequence[tuple[str, Cover]]) -> list[Caution]:
    """One warning for all the subjects whose shrunk cover scatter is mostly assumed."""
    message = (
        f"With so few measured covers, their scatter is largely an assumed {ASSUMED_COVER_COV:.0%} "
        "of the mean. Survey the cover, or record its design scatter: $names."
    )
    return assumed_input.about([subject for subject, cover in covers if cover.sd_assumed], message)
