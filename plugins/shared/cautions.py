"""Warnings that several methods give."""

from collections.abc import Iterator, Mapping, Sequence

from plugins import Bridge, Caution, Core, Member, Warn, outside_range


def chloride_warnings(bridge: Bridge) -> Iterator[Caution]:
    if bridge.exposure not in (None, "inland"):
        yield outside_range(
            f"The bridge's exposure is {bridge.exposure}, where chlorides can start corrosion well before "
            "carbonation does. This result allows for carbonation only."
        )


def is_carbonated_to_steel(core: Core, members: Mapping[str, Member]) -> bool:
    """A core without a measured cover is held against its member's design cover."""
    cover, depth = core.cover_mm, core.carbonation_depth_mm
    if cover is None and (member := members.get(core.member or "")):
        cover = member.design_cover_mm
    return cover is not None and depth is not None and depth >= cover


def steel_warnings(labels: Sequence[str], whatever: str) -> list[Caution]:
    """For cores carbonated to the steel, which matter `whatever` the method's own figure is."""
    message = f"Carbonation has reached the steel at $cores. Look for corrosion there, whatever {whatever}."
    return Warn("carbonated-to-steel").about(labels, message)
