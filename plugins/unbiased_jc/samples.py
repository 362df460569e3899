"""From a group of cores to the two normal variables of the limit state, and their β."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from plugins.shared.evidence import Cover, cover_of, covers_at, readings
from plugins.shared.jc import Moments, reliability_index
from plugins.snapshot import Core, Member
from plugins.unbiased_jc.interval import beta_interval
from plugins.unbiased_jc.parameters import UnbiasedJCParameters
from plugins.vocabulary import Origin
from reliability.order_statistics import blue

# Finer than any gauge reads: a scatter below this is left over from unit conversion, not measured.
NO_SCATTER_MM = 1e-4
_DESIGN = ("design_cover_mm", "design_cover_sd_mm")
_NO_MEMBER = Member(code="")


@dataclass(frozen=True)
class Group:
    """Cores assessed together. `beta` and `interval` are None when nothing scatters.

    `unmatched` counts the depths whose member has no design cover, when design covers are used.
    """

    depths: list[float]
    depth: Moments
    cover: Cover
    cover_sd_origin: Origin
    unmatched: int
    beta: float | None
    interval: tuple[float, float] | None


@dataclass(frozen=True)
class Reached:
    """A core carbonated at least as deep as its bars lie."""

    core: Core
    depth_mm: float
    cover_mm: float
    origin: Origin


@dataclass(frozen=True)
class Site:
    """The members and parameters against which cores are read."""

    members: Mapping[str, Member]
    parameters: UnbiasedJCParameters

    def kind(self, core: Core) -> str | None:
        member = self.members.get(core.member or "")
        return member.kind if member else None

    def design(self, core: Core) -> Member | None:
        """The core's member, with any entered design values; None when it has no design cover."""
        member = self.members.get(core.member or "") or _NO_MEMBER
        if entered := {name: value for name in _DESIGN if (value := getattr(self.parameters, name)) is not None}:
            member = member.model_copy(update=entered)
        return None if member.design_cover_mm is None else member

    def group(self, cores: Sequence[Core]) -> Group | None:
        """None when the cores give fewer than two depths, or neither two covers nor a design cover."""
        depths = readings(cores, "carbonation_depth_mm")
        designs = [self.design(core) for core in cores if core.carbonation_depth_mm is not None]
        if len(depths) < 2 or (cover := cover_of(cores, designs, "unbiased")) is None or cover.count == 1:
            return None
        estimate, beta, interval = blue(depths), None, None
        depth = Moments(estimate.mean, estimate.sd, estimate.n)
        if math.hypot(depth.sd, cover.sd) >= NO_SCATTER_MM:
            beta, interval = reliability_index(cover.moments, depth), beta_interval(cover.moments, depth)
        sd_origin = "assumed" if cover.sd_assumed else _origin(cover, self.parameters.design_cover_sd_mm)
        cover = replace(cover, origin=_origin(cover, self.parameters.design_cover_mm))
        return Group(depths, depth, cover, sd_origin, designs.count(None), beta, interval)

    def reached(self, cores: Sequence[Core]) -> list[Reached]:
        """Furthest past the steel first. A core without a measured cover is held against its design cover."""
        found = [
            Reached(core, depth, cover.mean, _origin(cover, self.parameters.design_cover_mm))
            for core in cores
            for cover in covers_at(core, self.design(core))[:1]
            if (depth := core.carbonation_depth_mm) is not None and depth > cover.mean - NO_SCATTER_MM
        ]
        return sorted(found, key=lambda one: one.cover_mm - one.depth_mm)


def _origin(cover: Cover, entered: float | None) -> Origin:
    return "entered" if cover.origin == "design" and entered is not None else cover.origin
