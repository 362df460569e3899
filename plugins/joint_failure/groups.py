"""Divides a bridge's lasting evidence into what is assessed together, and says where each mode would come from."""

import datetime
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, cast

from plugins.joint_failure.parameters import LOAD_MODEL, SULFATE_MODEL, JointFailureParameters
from plugins.shared import lasting, works
from plugins.shared.evidence import Cover, cores_by_member, cover_of, readings
from plugins.shared.memo import per_instance, per_snapshot
from plugins.snapshot import Core, ExternalIndex, Snapshot
from plugins.vocabulary import Mode

MODES = ("carbonation", "chloride", "sulfate", "load capacity")
READINGS = {"carbonation": "carbonation_depth_mm", "chloride": "chloride_depth_mm", "sulfate": "sulfate_expansion_pct"}

Source = Literal["cores", "chloride profiles", "model", "external index"]


PROFILE = "chloride_profile"


class Evidence:
    """The readings and indices that count at a snapshot's inspection."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.members = snapshot, snapshot.members_by_code()
        self.newest = {field: lasting.newest(snapshot, field) for field in (*READINGS.values(), PROFILE)}
        self.covers = cores_by_member(lasting.measured_covers(snapshot))
        self.indices = lasting.newest_indices(snapshot)
        self.cored = {core.member for one in snapshot.inspections for core in one.cores}

    def earlier(self) -> Iterator["Evidence"]:
        """As of each earlier inspection. Each builds on the last, as starting afresh would be quadratic."""
        snapshot, covers = self.snapshot, defaultdict(list)
        for date, core in lasting.dated_covers(snapshot):
            covers[date].append(core)
        visits_on = Counter(one.date for one in snapshot.inspections)
        so_far = None
        for place, inspection in enumerate(snapshot.earlier):
            then = snapshot.model_copy(update={"inspection": inspection, "earlier": snapshot.earlier[:place]})
            if so_far is None or visits_on[inspection.date] > 1:
                so_far = Evidence(then)
            else:
                so_far = so_far._with_last_inspection(then, covers[inspection.date])
            yield so_far

    def _with_last_inspection(self, snapshot: Snapshot, new_covers: list[Core]) -> "Evidence":
        later, alone = copy(self), snapshot.model_copy(update={"earlier": ()})
        later.snapshot, later.covers = snapshot, self.covers.copy()
        later.newest = {field: newest | lasting.newest(alone, field) for field, newest in self.newest.items()}
        for member, cores in cores_by_member(new_covers).items():
            later.covers[member] = later.covers[member] + cores
        later.indices = self.indices | lasting.newest_indices(alone)
        later.cored = self.cored | {core.member for core in snapshot.inspection.cores}
        return later

    def lowest_index(self, member: str | None, mode: str) -> tuple[ExternalIndex, datetime.date] | None:
        newest = self.indices.get((member, cast(Mode, mode)))
        if newest and math.isfinite(index_beta(lowest := min(newest.indices, key=index_beta))):
            return lowest, newest.date
        return None


@dataclass(frozen=True)
class Group:
    """One member, the cores without a member, or (`pooled`) the whole bridge."""

    code: str | None
    evidence: Evidence
    parameters: JointFailureParameters
    pooled: bool = False

    @property
    def name(self) -> str:
        return self.code or ("Whole bridge" if self.pooled else "Cores without a member")

    @cached_property
    def date(self) -> datetime.date:
        """That of its newest readings or indices."""
        dates = [one.date for field in self.evidence.newest for one in self._newest(field)]
        dates += [found[1] for mode in MODES if (found := self._dated_index(mode))]
        return max(dates, default=self.evidence.snapshot.inspection.date)

    @property
    def age(self) -> int | None:
        """A member that was replaced counts from then."""
        snapshot = self.evidence.snapshot
        new = works.replaced_by(snapshot, self.code, self.date.year)
        return self.date.year - new.year if new else snapshot.age_in(self.date.year)

    def _newest(self, field: str) -> list[lasting.Readings]:
        newest = self.evidence.newest[field]
        return list(newest.values()) if self.pooled else [newest[self.code]] if self.code in newest else []

    def cores(self, mode: str) -> list[Core]:
        return lasting.cores_of(self._newest(READINGS[mode])) if mode in READINGS else []

    def readings(self, mode: str) -> list[float]:
        return readings(self.cores(mode), READINGS[mode]) if mode in READINGS else []

    def read_on(self, mode: str) -> datetime.date | None:
        """The date of the cores behind a mode."""
        field = PROFILE if mode == "chloride" and self.data_source(mode) == "chloride profiles" else READINGS.get(mode)
        return max((one.date for one in self._newest(field)), default=None) if field else None

    def has_reading_at_limit(self, mode: str) -> bool:
        if not (readings := self.readings(mode)):
            return False
        if mode == "sulfate":
            return max(readings) >= self.parameters.expansion_limit_pct
        return self.cover is not None and max(readings) >= self.cover.mean

    @per_instance
    def index(self, mode: str) -> ExternalIndex | None:
        """The member's own, unless newer cores replace it; failing that and its own data, the whole bridge's."""
        if not self.evidence.indices:
            return None
        found = self._dated_index(mode, from_cores=self.read_on(mode) if self.data_source(mode) else None)
        if found is None and self.code and not self.data_source(mode):
            found = self.evidence.lowest_index(None, mode)
        return found[0] if found else None

    def _dated_index(
        self, mode: str, from_cores: datetime.date | None = None
    ) -> tuple[ExternalIndex, datetime.date] | None:
        found = self.evidence.lowest_index(self.code, mode)
        return None if found and from_cores and from_cores > found[1] else found

    @per_instance
    def data_source(self, mode: str) -> Source | None:
        count, parameters = len(self.readings(mode)), self.parameters
        if mode == "carbonation":
            return "cores" if count >= 2 and self.cover else None
        if mode == "chloride":
            if count and self.cover and parameters.chloride_source != "profiles":
                return "cores"
            usable = any(one.age is not None and one.age >= 1 for one in self.profiles)
            return "chloride profiles" if usable and parameters.chloride_source != "depths" else None
        if count >= 2:
            return "cores"
        if not parameters.entered(SULFATE_MODEL if mode == "sulfate" else LOAD_MODEL):
            return None
        modelled = self.age is not None and self.age >= 0 and parameters.modelled_member in ("", self.code)
        return "model" if modelled else None

    @cached_property
    def sources(self) -> dict[str, Source]:
        found = {mode: "external index" if self.index(mode) else self.data_source(mode) for mode in MODES}
        return {mode: source for mode, source in found.items() if source}

    @property
    def profiles(self) -> list[lasting.Readings]:
        return self._newest(PROFILE)

    @property
    def has_own_mode(self) -> bool:
        """False when all that it has would hold for any member of the bridge."""
        indexed = any(index.member for mode in self.sources if (index := self.index(mode)))
        measured = any(self.data_source(mode) in ("cores", "chloride profiles") for mode in self.sources)
        return indexed or measured or self.code == self.parameters.modelled_member

    @cached_property
    def cover(self) -> Cover | None:
        evidence = self.evidence
        # Pooled, each member's design cover counts as often as it was cored.
        cored = max((self.cores(mode) for mode in ("carbonation", "chloride")), key=len) if self.pooled else []
        codes = [core.member for core in cored] or (sorted(evidence.cored, key=str) if self.pooled else [self.code])
        covers = [core for code in dict.fromkeys(codes) for core in evidence.covers[code]]
        return cover_of(covers, (evidence.members.get(code or "") for code in codes), "unbiased", self.parameters)


def index_beta(index: ExternalIndex) -> float:
    """Its value, or the low end of its range."""
    return next((beta for beta in (index.beta, index.beta_low) if beta is not None), math.inf)


@per_snapshot
def divide(snapshot: Snapshot, parameters: JointFailureParameters) -> tuple[list[Group], list[Group]]:
    """The groups with two modes or more, and the members with fewer.

    The whole bridge is assessed too where pooling its cores gives a mode that no assessed member has.
    """
    evidence = Evidence(snapshot)
    codes = evidence.cored | {member for member, mode in evidence.indices if member and mode in MODES}
    assessed: list[Group] = []
    others: list[Group] = []
    for code in sorted(codes, key=lambda code: code or ""):
        group = Group(code, evidence, parameters)
        (assessed if len(group.sources) >= 2 and group.has_own_mode else others).append(group)
    whole = Group(None, evidence, parameters, pooled=True)
    covered = {mode for group in assessed for mode in group.sources}
    if len(whole.sources) >= 2 and not covered.issuperset(whole.sources):
        assessed.append(whole)
    return assessed, others
