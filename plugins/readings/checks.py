"""Each member's newest readings, held against their limits. No member is compared with another."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from plugins import Concern, Core, Snapshot, listed
from plugins.readings.parameters import ReadingsParameters
from plugins.shared import lasting
from plugins.shared.chloride.equations import to_pct_cement
from plugins.shared.chloride.parameters import ASSUMED_CEMENT_KG_M3
from plugins.shared.chloride.profile import Profile
from plugins.shared.evidence import cores_by_member, readings
from plugins.vocabulary import Mode, Need, Topic

SAFETY_MODES: tuple[Mode, ...] = ("flexure", "shear", "load capacity")


@dataclass(frozen=True)
class Check:
    """One kind of reading on one member. `worst` is the reading nearest to its limit or furthest past it."""

    member: str | None
    reading: str
    worst: float
    limit: float
    unit: str
    concern: Concern
    beta: float | None = None


class Checker:
    """`unplaced` collects the cores that cannot be held against the bars."""

    def __init__(self, snapshot: Snapshot, parameters: ReadingsParameters) -> None:
        self.snapshot, self.parameters = snapshot, parameters
        self.members = snapshot.members_by_code()
        self._covers = cores_by_member(lasting.measured_covers(snapshot))
        self.unplaced: list[str] = []
        self.cement_assumed: list[str] = []
        self.checks = [
            *self._fronts("carbonation_depth_mm", "carbonation"),
            *self._fronts("chloride_depth_mm", "chloride"),
            *self._contents(),
            *self._currents(),
            *self._indices(),
        ]

    def _cover_at(self, core: Core) -> float | None:
        """The core's own cover, else the mean of its member's measured ones, else the design's."""
        if core.cover_mm is not None:
            return core.cover_mm
        if measured := readings(self._covers[core.member], "cover_mm"):
            return fmean(measured)
        member = self.members.get(core.member or "")
        return member.design_cover_mm if member else None

    def _fronts(self, field: str, topic: Topic) -> Iterator[Check]:
        for found in lasting.newest(self.snapshot, field).values():
            pairs = self._placed(found, [(getattr(core, field), self._cover_at(core)) for core in found.cores])
            if pairs:
                reached = [label for label, depth, cover in pairs if depth >= cover]
                _, depth, cover = max(pairs, key=lambda pair: pair[1] - pair[2])
                words = f"{topic.capitalize()} has reached the bars", f"{topic.capitalize()} has not reached the bars"
                concern = self._at_the_bars(found, topic, reached, *words)
                yield Check(found.member, f"{topic.capitalize()} depth", depth, cover, "mm", concern)

    def _contents(self) -> Iterator[Check]:
        critical = self.parameters.critical_content_pct_cement
        for found in lasting.newest(self.snapshot, "chloride_profile").values():
            if pairs := self._placed(found, [(self._content_at_bars(core), critical) for core in found.cores]):
                above = [label for label, content, _ in pairs if content > critical]
                words = (f"Chloride at the bars is {side} the critical content" for side in ("above", "below"))
                concern = self._at_the_bars(found, "chloride", above, *words)
                worst = max(content for _, content, _ in pairs)
                yield Check(found.member, "Chloride at the bars", worst, critical, "% of cement", concern)

    def _placed(
        self, found: lasting.Readings, pairs: Sequence[tuple[float | None, float | None]]
    ) -> list[tuple[str, float, float]]:
        """Label, reading and limit of the cores that have both."""
        placed = []
        for core, (value, limit) in zip(found.cores, pairs, strict=True):
            if value is None or limit is None:
                self.unplaced.append(core.label)
            else:
                placed.append((core.label, value, limit))
        return placed

    def _content_at_bars(self, core: Core) -> float | None:
        """None if the bars' depth is unknown, or the profile ends short of it with a content still too high."""
        if (cover := self._cover_at(core)) is None:
            return None
        member = self.members.get(core.member or "")
        cement = self.parameters.cement_content_kg_m3 or (member and member.cement_content_kg_m3)
        if not cement and any(point.unit != "pct_cement" for point in core.chloride_profile):
            self.cement_assumed.append(core.label)
        density = self.parameters.concrete_density_kg_m3
        rows = sorted(
            (
                point.mid_depth_mm,
                point.mid_depth_mm if point.depth_to_mm is None else point.depth_to_mm,
                to_pct_cement(point.content, point.unit, cement or ASSUMED_CEMENT_KG_M3, density),
            )
            for point in core.chloride_profile
        )
        depth, bottom, content = np.array(rows).T
        at_bars = Profile(2 * depth - bottom, bottom, content).content_at(cover)
        critical = self.parameters.critical_content_pct_cement
        if at_bars is None:
            return float(content[-1]) if content[-1] <= critical else None
        # Salt that lies beyond the bars has passed them, even where rain has since washed the outer concrete.
        return max([at_bars, *content[depth >= cover].tolist()])

    def _at_the_bars(self, found: lasting.Readings, topic: Topic, past: list[str], bad: str, good: str) -> Concern:
        count, limits = len(found.cores), self.parameters
        if not past:
            return _concern(found.member, found.date, topic, "monitor", f"{good}.")
        reason = f"{bad} in {'the only core' if count == 1 else f'{len(past)} of {count} cores'}."
        if len(past) >= limits.urgent_cores and len(past) >= limits.urgent_share * count:
            return _concern(found.member, found.date, topic, "repair", reason, margin=-len(past) / count)
        test = f"more core tests near {'core' if len(past) == 1 else 'cores'} {listed(past)}"
        return _concern(found.member, found.date, topic, "test", reason, margin=-len(past) / count, test=test)

    def _currents(self) -> Iterator[Check]:
        attention, urgent = self.parameters.attention_current_ua_cm2, self.parameters.urgent_current_ua_cm2
        for found in lasting.newest(self.snapshot, "corrosion_current_ua_cm2").values():
            middle, highest = median(found.values), max(found.values)
            need: Need
            if middle >= urgent:
                need, reason = "repair", f"The bars are corroding fast, at a median of {middle:.3g} µA/cm²."
            elif highest >= attention:
                need, reason = "protect", f"The bars are corroding, at up to {highest:.3g} µA/cm²."
            else:
                need, reason = "monitor", f"The corrosion current is below {attention:g} µA/cm²."
            margin = None if need == "monitor" else -middle / urgent
            concern = _concern(found.member, found.date, "corrosion", need, reason, margin=margin)
            if need == "repair":
                yield Check(found.member, "Median corrosion current", middle, urgent, "µA/cm²", concern)
            else:
                yield Check(found.member, "Corrosion current", highest, attention, "µA/cm²", concern)

    def _indices(self) -> Iterator[Check]:
        target = self.parameters.safety_target_beta
        for (member, mode), found in lasting.newest_indices(self.snapshot).items():
            if mode not in SAFETY_MODES:
                continue
            # A range alone stands at its top when it is asked whether the target is missed for certain.
            best = min(_first(one.beta, one.beta_high) for one in found.indices)
            lowest = min(_first(one.beta_low, one.beta) for one in found.indices)
            need: Need
            if best < target:
                bound = "" if any(one.beta == best for one in found.indices) else "at most "
                need, beta, words = "restrict", best, f"is {bound}{best:.2f}, below its target"
            elif lowest < target:
                need, beta, words = "test", lowest, f"may be as low as {lowest:.2f}, below its target"
            else:
                need, beta, words = "monitor", lowest, "meets its target"
            reason = f"The recorded β for {mode} {words} of {target:g}."
            test = f"a closer load test or analysis of {mode}" if need == "test" else ""
            concern = _concern(member, found.date, "load capacity", need, reason, margin=beta - target, test=test)
            yield Check(member, f"β for {mode}", beta, target, "", concern, None if need == "test" else beta)


def _first(*values: float | None) -> float:
    return next(value for value in values if value is not None)


def _concern(
    member: str | None,
    date: datetime.date,
    topic: Topic,
    need: Need,
    reason: str,
    margin: float | None = None,
    test: str = "",
) -> Concern:
    return Concern(
        topic=topic,
        members=(member,) if member else (),
        need=need,
        limit_state="safety" if topic == "load capacity" else "durability",
        reason=reason,
        test=test,
        read_on=date,
        margin=margin,
    )
