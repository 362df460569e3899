"""From a group of cores to the two normal variables of the limit state, and their β."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from plugins.shared.estimates import ASSUMED_COVER_SD_MM, pooled
from plugins.shared.jc import Moments, reliability_index
from plugins.snapshot import Core, Member
from plugins.unbiased_jc.interval import beta_interval
from plugins.unbiased_jc.parameters import UnbiasedJCParameters
from plugins.vocabulary import Origin
from reliability.order_statistics import blue

# Finer than any gauge reads: a scatter below this is left over from unit conversion, not measured.
NO_SCATTER_MM = 1e-4


@dataclass(frozen=True)
class Cover:
    """`unmatched` counts the depths whose member has no design cover, when design covers are used."""

    moments: Moments
    origin: Origin
    sd_origin: Origin
    unmatched: int = 0


@dataclass(frozen=True)
class Group:
    """Cores assessed together. `beta` and `interval` are None when nothing scatters."""

    depths: list[float]
    depth: Moments
    cover: Cover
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

    def design_cover(self, core: Core) -> float | None:
        if self.parameters.design_cover_mm is not None:
            return self.parameters.design_cover_mm
        member = self.members.get(core.member or "")
        return member.design_cover_mm if member else None

    def group(self, cores: Sequence[Core]) -> Group | None:
        """None when the cores give fewer than two depths, or no cover."""
        depths = [core.carbonation_depth_mm for core in cores if core.carbonation_depth_mm is not None]
        if len(depths) < 2 or (cover := self._cover(cores)) is None:
            return None
        depth = _estimate(depths)
        if math.hypot(depth.sd, cover.moments.sd) < NO_SCATTER_MM:
            return Group(depths, depth, cover, None, None)
        beta = reliability_index(cover.moments, depth)
        return Group(depths, depth, cover, beta, beta_interval(cover.moments, depth))

    def reached(self, cores: Sequence[Core]) -> list[Reached]:
        """Furthest past the steel first. A core without a measured cover is held against its design cover."""
        found = []
        for core in cores:
            depth = core.carbonation_depth_mm
            cover = self.design_cover(core) if core.cover_mm is None else core.cover_mm
            if depth is not None and cover is not None and depth > cover - NO_SCATTER_MM:
                origin: Origin = self._design_origin if core.cover_mm is None else "measured"
                found.append(Reached(core, depth, cover, origin))
        return sorted(found, key=lambda one: one.cover_mm - one.depth_mm)

    @property
    def _design_origin(self) -> Origin:
        return "design" if self.parameters.design_cover_mm is None else "entered"

    def _cover(self, cores: Sequence[Core]) -> Cover | None:
        measured = [core.cover_mm for core in cores if core.cover_mm is not None]
        if len(measured) >= 2:
            return Cover(_estimate(measured), "measured", "measured")
        tested = [core for core in cores if core.carbonation_depth_mm is not None]
        matched = [(core, cover) for core in tested if (cover := self.design_cover(core)) is not None]
        if not matched:
            return None
        # The cover at a core picked at random: each member's own scatter, plus that between members.
        scatters = [self._design_sd(core) for core, _ in matched]
        moments = Moments(*pooled([(cover, sd) for (_, cover), (sd, _) in zip(matched, scatters, strict=True)]))
        origins = {origin for _, origin in scatters}
        sd_origin: Origin = "assumed" if "assumed" in origins else origins.pop()
        return Cover(moments, self._design_origin, sd_origin, unmatched=len(tested) - len(matched))

    def _design_sd(self, core: Core) -> tuple[float, Origin]:
        if self.parameters.design_cover_sd_mm is not None:
            return self.parameters.design_cover_sd_mm, "entered"
        member = self.members.get(core.member or "")
        if member and member.design_cover_sd_mm is not None:
            return member.design_cover_sd_mm, "design"
        return ASSUMED_COVER_SD_MM, "assumed"


def _estimate(readings: list[float]) -> Moments:
    estimate = blue(readings)
    return Moments(estimate.mean, estimate.sd, estimate.n)
