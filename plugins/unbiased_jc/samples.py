"""From a group of cores to the two normal variables of the limit state, and their β."""

import datetime
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from plugins.shared import lasting
from plugins.shared.evidence import Cover, cores_by_member, cover_of, covers_at, readings
from plugins.shared.jc import Moments, reliability_index
from plugins.shared.member_front import DEPTH
from plugins.shared.memo import per_records
from plugins.snapshot import Core, Member, Snapshot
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
    """Each member's newest depths and all measured covers, with what they are read against."""

    members: Mapping[str, Member]
    parameters: UnbiasedJCParameters
    depths: Sequence[lasting.Readings]
    covers: Sequence[Core]

    @staticmethod
    @per_records
    def of(snapshot: Snapshot, parameters: UnbiasedJCParameters) -> "Site":
        depths = list(lasting.newest(snapshot, DEPTH).values())
        return Site(snapshot.members_by_code(), parameters, depths, lasting.measured_covers(snapshot))

    @cached_property
    def cores(self) -> list[Core]:
        """Those with a depth."""
        return lasting.cores_of(self.depths)

    @cached_property
    def whole(self) -> Group | None:
        return self.group(self.cores, self.covers)

    @cached_property
    def by_kind(self) -> tuple[dict[str, tuple[Group, int]], dict[str, int]]:
        """Each kind's group and count of cores carbonated to the steel; then the depths in no group."""
        by_kind, covers = self._by_kind(self.cores), self._by_kind(self.covers)
        kinds, left_out = {}, {}
        for kind, own in by_kind.items():
            # "other" is the kind of any member left unclassified, so its cores are no population of their own.
            enough = kind != "other" and len(own) >= self.parameters.min_cores_per_kind
            if kind and enough and (group := self.group(own, covers[kind])):
                kinds[kind] = group, len(self.reached(own))
            else:
                left_out[kind or "no member"] = len(own)
        return kinds, dict(sorted(left_out.items()))

    def _by_kind(self, cores: Sequence[Core]) -> dict[str | None, list[Core]]:
        found = defaultdict(list)
        for core in cores:
            found[self.kind(core)].append(core)
        return found

    def dates(self, kind: str | None = None) -> list[datetime.date]:
        """When the depths of one kind, or of the whole bridge, were read; oldest first."""
        return sorted({one.date for one in self.depths if kind is None or kind == self.kind(one.cores[0])})

    def kind(self, core: Core) -> str | None:
        member = self.members.get(core.member or "")
        return member.kind if member else None

    def design(self, core: Core) -> Member | None:
        """The core's member, with any entered design values; None when it has no design cover."""
        return self._designs.get(core.member or "", self._designs[""])

    @cached_property
    def _designs(self) -> dict[str, Member | None]:
        members = {"": _NO_MEMBER, **self.members}
        if entered := {name: value for name in _DESIGN if (value := getattr(self.parameters, name)) is not None}:
            members = {code: one.model_copy(update=entered) for code, one in members.items()}
        return {code: None if one.design_cover_mm is None else one for code, one in members.items()}

    def group(self, cores: Sequence[Core], covers: Sequence[Core]) -> Group | None:
        """None when the cores give fewer than two depths, or neither two covers nor a design cover."""
        depths = readings(cores, "carbonation_depth_mm")
        designs = [self.design(core) for core in cores]
        if len(depths) < 2 or (cover := cover_of(covers, designs, "unbiased")) is None or cover.count == 1:
            return None
        estimate, beta, interval = blue(depths), None, None
        depth = Moments(estimate.mean, estimate.sd, estimate.n)
        if math.hypot(depth.sd, cover.sd) >= NO_SCATTER_MM:
            beta, interval = reliability_index(cover.moments, depth), beta_interval(cover.moments, depth)
        sd_origin = "assumed" if cover.sd_assumed else _origin(cover, self.parameters.design_cover_sd_mm)
        if (origin := _origin(cover, self.parameters.design_cover_mm)) != cover.origin:
            cover = replace(cover, origin=origin)
        return Group(depths, depth, cover, sd_origin, designs.count(None), beta, interval)

    def reached(self, cores: Sequence[Core]) -> list[Reached]:
        """Furthest past the steel first. A core without a cover is held against its member's, measured or design."""
        found = [
            Reached(core, depth, cover.mean, _origin(cover, self.parameters.design_cover_mm))
            for core in cores
            if core.cover_mm is None or (core.carbonation_depth_mm or 0) > core.cover_mm - NO_SCATTER_MM
            for cover in self._covers_at(core)[:1]
            if (depth := core.carbonation_depth_mm) is not None and depth > cover.mean - NO_SCATTER_MM
        ]
        return sorted(found, key=lambda one: one.cover_mm - one.depth_mm)

    def _covers_at(self, core: Core) -> list[Cover]:
        if core.cover_mm is None and core.member and (measured := self._covers_by_member.get(core.member)):
            return [Cover(fmean(readings(measured, "cover_mm")), 0.0, "measured")]
        return covers_at(core, self.design(core))

    @cached_property
    def _covers_by_member(self) -> Mapping[str | None, list[Core]]:
        return cores_by_member(self.covers)


def _origin(cover: Cover, entered: float | None) -> Origin:
    return "entered" if cover.origin == "design" and entered is not None else cover.origin
