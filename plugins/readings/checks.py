"""Each member's newest readings, held against their limits. No member is compared with another."""

import datetime
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from statistics import fmean, median

import numpy as np

from plugins import Concern, Core, Snapshot, Work, listed
from plugins.readings.parameters import ReadingsParameters
from plugins.readings.remedies import Cure, Remedy, current_cure, front_cure, remedy, salt_cure
from plugins.shared import lasting, works
from plugins.shared.chloride.equations import to_pct_cement
from plugins.shared.chloride.parameters import ASSUMED_CEMENT_KG_M3
from plugins.shared.chloride.profile import Profile
from plugins.shared.evidence import cores_by_member, readings
from plugins.shared.memo import per_snapshot
from plugins.shared.repairs.effects import added_cover
from plugins.vocabulary import Mode, Need, Topic

SAFETY_MODES: tuple[Mode, ...] = ("flexure", "shear", "load capacity")


@dataclass(frozen=True)
class Check:
    """One kind of reading on one member. `worst` is the reading nearest to its limit or furthest past it.

    `answered` is set where a work has changed what the readings call for.
    """

    member: str | None
    reading: str
    worst: float
    limit: float
    unit: str
    concern: Concern
    beta: float | None = None
    answered: bool = False


class Checker:
    """`unplaced` collects the cores that cannot be held against the bars."""

    def __init__(self, snapshot: Snapshot, parameters: ReadingsParameters) -> None:
        recorded, snapshot = snapshot, works.in_service(snapshot)
        self.snapshot, self.parameters = snapshot, parameters
        self._causes: defaultdict[str | None, list[Remedy | None]] = defaultdict(list)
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
        self.checks += list(self._replaced(recorded))

    @staticmethod
    @per_snapshot
    def of(snapshot: Snapshot, parameters: ReadingsParameters) -> "Checker":
        return Checker(snapshot, parameters)

    def _replaced(self, recorded: Snapshot) -> Iterator[Check]:
        """What was read on a member that has been replaced, and not read again."""
        if all(one.effect != "replacement" for one in recorded.works):
            return
        read = {(one.member, one.reading.removeprefix("Median ").lower()) for one in self.checks}
        for check in Checker(recorded.model_copy(update={"works": ()}), self.parameters).checks:
            work, old = works.replaced_by(recorded, check.member), check.concern
            if not work or not old.read_on or works.is_before(work, old.read_on, recorded, check.member):
                continue
            if (check.member, check.reading.removeprefix("Median ").lower()) not in read:
                reason = f"Replaced in {work.year}; the readings before that no longer count."
                concern = _concern(check.member, old.read_on, old.topic, "monitor", reason)
                yield replace(check, concern=concern, beta=None, answered=True)

    def _cover_at(self, core: Core, date: datetime.date) -> float | None:
        """The core's own cover, else the mean of its member's measured ones, else the design's."""
        if core.cover_mm is not None:
            return core.cover_mm
        if any(one.new_cover_mm is not None for one in works.works_on(self.snapshot, core.member)):
            added = added_cover(works.effects_on(self.snapshot, core.member, date), math.inf)
            return (works.cover_as_built(self.snapshot, core.member) or 0) + added
        if measured := readings(self._covers[core.member], "cover_mm"):
            return fmean(measured)
        member = self.members.get(core.member or "")
        return member.design_cover_mm if member else None

    def _fronts(self, field: str, topic: Topic) -> Iterator[Check]:
        for found in self._telling(field):
            covers = [self._cover_at(core, found.date) for core in found.cores]
            if pairs := self._placed(found, list(zip(found.values, covers, strict=True))):
                year = self.snapshot.year
                reached = [
                    (core, front_cure(topic, depth, cover, year)) for core, depth, cover in pairs if depth >= cover
                ]
                _, depth, cover = max(pairs, key=lambda pair: pair[1] - pair[2])
                words = f"{topic.capitalize()} has reached the bars", f"{topic.capitalize()} has not reached the bars"
                concern, answered = self._after_works(found, topic, reached, *words)
                yield Check(found.member, f"{topic.capitalize()} depth", depth, cover, "mm", concern, None, answered)

    def _telling(self, field: str) -> list[lasting.Readings]:
        """Each member's newest depths, unless they lie in a new skin over bars that the front had reached."""
        newest = lasting.newest(self.snapshot, field)
        for member in newest if self.snapshot.works else ():
            visits = [one for one in lasting.history(self.snapshot, field) if one.member == member]
            for before, after in itertools.pairwise(visits):
                renewals = works.works_since(self.snapshot, member, before.date, ["renewal"])
                whole = [one for one in renewals if one.share_pct > 100 * works.MOST_OF_A_SURFACE]
                if any(works.is_before(one, after.date, self.snapshot, member) for one in whole):
                    deepest = max(one.renewed_depth_mm or 0 for one in whole)
                    if self._reached(before, deepest) > self._reached(newest[member], -math.inf):
                        newest[member] = before
        return list(newest.values())

    def _reached(self, found: lasting.Readings, below_mm: float) -> int:
        """How many of the cores show the front at bars that lie below a depth."""
        covers = (self._cover_at(core, found.date) for core in found.cores)
        return sum(
            cover is not None and below_mm < cover <= depth for depth, cover in zip(found.values, covers, strict=True)
        )

    def _contents(self) -> Iterator[Check]:
        critical = self.parameters.critical_content_pct_cement
        for found in lasting.newest(self.snapshot, "chloride_profile").values():
            at_bars = [self._content_from(core, self._cover_at(core, found.date)) for core in found.cores]
            if pairs := self._placed(found, [(content, critical) for content in at_bars]):
                above = [
                    (
                        core,
                        salt_cure(partial(self._content_from, core), self._cover_at(core, found.date) or 0, critical),
                    )
                    for core, content, _ in pairs
                    if content > critical
                ]
                words = (f"Chloride at the bars is {side} the critical content" for side in ("above", "below"))
                concern, answered = self._after_works(found, "chloride", above, *words)
                worst = max(content for _, content, _ in pairs)
                yield Check(
                    found.member, "Chloride at the bars", worst, critical, "% of cement", concern, None, answered
                )

    def _after_works(
        self, found: lasting.Readings, topic: Topic, past: list[tuple[Core, Cure]], bad: str, good: str
    ) -> tuple[Concern, bool]:
        """The concern of the cores that are past their limit, and whether works have changed it."""
        concern = as_read = self._at_the_bars(found, topic, [core.label for core, _ in past], bad, good)
        if not self.snapshot.works:
            return concern, False
        remedies = [remedy(self.snapshot, found.member, found.date, cure) for _, cure in past]
        self._causes[found.member] += remedies
        if done := [one for one in remedies if one]:
            work = works.described(done[0].work)
            left, limits = len(past) - sum(one.share for one in done), self.parameters
            if all(one and one.is_whole for one in remedies):
                reason = f"The {topic} found at the bars in {found.date.year} was put right by {work}."
                concern = _concern(found.member, found.date, topic, "monitor", reason)
            else:
                urgent = left >= limits.urgent_cores and left >= limits.urgent_share * len(found.cores)
                reason = f"The {topic} found at the bars in {found.date.year} was not all put right by {work}."
                test = "" if urgent else "new core tests, in the old concrete and under the repair"
                margin = -left / len(found.cores)
                concern = _concern(
                    found.member, found.date, topic, "repair" if urgent else "test", reason, margin, test
                )
        concern = works.under_protection(concern, self.snapshot)
        return concern, concern != as_read

    def _placed(
        self, found: lasting.Readings, pairs: Sequence[tuple[float | None, float | None]]
    ) -> list[tuple[Core, float, float]]:
        """The cores that have both a reading and a limit, with those."""
        placed = []
        for core, (value, limit) in zip(found.cores, pairs, strict=True):
            if value is None or limit is None:
                self.unplaced.append(core.label)
            else:
                placed.append((core, value, limit))
        return placed

    def _content_from(self, core: Core, cover: float | None) -> float | None:
        """The highest at or beyond a depth. None without one, or if the profile ends short of it, still too high."""
        if cover is None:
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
                check = Check(found.member, "Median corrosion current", middle, urgent, "µA/cm²", concern)
            else:
                check = Check(found.member, "Corrosion current", highest, attention, "µA/cm²", concern)
            yield check if need == "monitor" else self._current_after_works(check, found)

    def _current_after_works(self, check: Check, found: lasting.Readings) -> Check:
        cover = max(filter(None, (self._cover_at(core, found.date) for core in found.cores)), default=None)
        cure = current_cure(cover, self._causes[found.member], self.snapshot.year)
        done = remedy(self.snapshot, found.member, found.date, cure)
        if done is None or done.share <= works.MOST_OF_A_SURFACE:
            return check
        corrosion, work = f"The corrosion measured in {found.date.year}", works.described(done.work)
        if done.is_whole:
            concern = _concern(found.member, found.date, "corrosion", "monitor", f"{corrosion} was stopped by {work}.")
        else:
            reason, test = f"{corrosion} may have outlasted {work}.", "a new survey of corrosion currents"
            concern = _concern(found.member, found.date, "corrosion", "test", reason, test=test)
        return replace(check, concern=concern, answered=True)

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
            if work := need != "monitor" and self._strengthening(member, found.date):
                need, test = "test", f"a new load test or analysis of {mode}"
                reason = f"The β for {mode} missed its target in {found.date.year}, before {works.described(work)}."
            concern = _concern(member, found.date, "load capacity", need, reason, margin=beta - target, test=test)
            yield Check(
                member, f"β for {mode}", beta, target, "", concern, None if need == "test" else beta, bool(work)
            )

    def _strengthening(self, member: str | None, read_on: datetime.date) -> Work | None:
        """A stated gain in resistance is no β, so it asks for a new test and clears nothing."""
        since = works.works_since(self.snapshot, member, read_on, ["strengthening"])
        stated = (one for one in reversed(since) if one.resistance_gain_pct and one.share_pct == 100)
        return next((one for one in stated if works.runs_in(one, self.snapshot.year)), None)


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
        measured=True,
    )
