"""Warnings that several methods give."""

from collections.abc import Iterator, Mapping, Sequence

from plugins import Bridge, Caution, Core, Member, Warn, assumed_input, outside_range
from plugins.shared.evidence import ASSUMED_COVER_COV, Cover, covers_at


def chloride_warnings(bridge: Bridge) -> Iterator[Caution]:
    if bridge.exposure not in (None, "inland"):
        yield outside_range(
            f"The bridge's exposure is {bridge.exposure}, where chlorides can start corrosion well before "
            "carbonation does. This result allows for carbonation only."
        )


def is_carbonated_to_steel(core: Core, members: Mapping[str, Member]) -> bool:
    """A core without a measured cover is held against its member's design cover."""
    covers, depth = covers_at(core, members.get(core.member or "")), core.carbonation_depth_mm
    return bool(covers) and depth is not None and depth >= covers[0].mean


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
