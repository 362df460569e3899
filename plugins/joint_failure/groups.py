"""Divides an inspection into what is assessed together, and says where each mode would come from."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from plugins.joint_failure.parameters import LOAD_MODEL, SULFATE_MODEL, JointFailureParameters
from plugins.shared.evidence import Cover, cores_by_member, cover_of, readings
from plugins.snapshot import Core, ExternalIndex, Inspection, Member, Snapshot

MODES = ("carbonation", "chloride", "sulfate", "load capacity")
READINGS = {"carbonation": "carbonation_depth_mm", "chloride": "chloride_depth_mm", "sulfate": "sulfate_expansion_pct"}

Source = Literal["cores", "chloride profiles", "model", "external index"]


@dataclass(frozen=True)
class Group:
    """One member, the cores without a member, or (`pooled`) the whole bridge."""

    code: str | None
    cores: list[Core]
    inspection: Inspection
    age: int | None
    members: dict[str, Member]
    parameters: JointFailureParameters
    pooled: bool = False

    @property
    def name(self) -> str:
        return self.code or ("Whole bridge" if self.pooled else "Cores without a member")

    def readings(self, mode: str) -> list[float]:
        return readings(self.cores, READINGS[mode]) if mode in READINGS else []

    def has_reading_at_limit(self, mode: str) -> bool:
        if not (readings := self.readings(mode)):
            return False
        if mode == "sulfate":
            return max(readings) >= self.parameters.expansion_limit_pct
        return self.cover is not None and max(readings) >= self.cover.mean

    def index(self, mode: str) -> ExternalIndex | None:
        """The lowest of the member's own indices; failing that and its own data, of the whole bridge's."""
        owners = [self.code] if self.code and self.data_source(mode) else [self.code, None]
        for owner in owners:
            found = [one for one in self.inspection.indices if (one.member, one.mode) == (owner, mode)]
            if found := [one for one in found if math.isfinite(index_beta(one))]:
                return min(found, key=index_beta)
        return None

    def data_source(self, mode: str) -> Source | None:
        count, parameters = len(self.readings(mode)), self.parameters
        modelled = self.age is not None and self.age >= 0 and parameters.modelled_member in ("", self.code)
        if mode == "carbonation":
            return "cores" if count >= 2 and self.cover else None
        if mode == "chloride":
            if count and self.cover and parameters.chloride_source != "profiles":
                return "cores"
            usable = self.profiled and self.age is not None and self.age >= 1
            return "chloride profiles" if usable and parameters.chloride_source != "depths" else None
        if count >= 2:
            return "cores"
        model = SULFATE_MODEL if mode == "sulfate" else LOAD_MODEL
        return "model" if modelled and parameters.entered(model) else None

    @cached_property
    def sources(self) -> dict[str, Source]:
        found = {mode: "external index" if self.index(mode) else self.data_source(mode) for mode in MODES}
        return {mode: source for mode, source in found.items() if source}

    @property
    def profiled(self) -> list[str | None]:
        return list(dict.fromkeys(core.member for core in self.cores if core.chloride_profile))

    @property
    def has_own_mode(self) -> bool:
        """False when all that it has would hold for any member of the bridge."""
        indexed = any(index.member for mode in self.sources if (index := self.index(mode)))
        measured = any(self.data_source(mode) in ("cores", "chloride profiles") for mode in self.sources)
        return indexed or measured or self.code == self.parameters.modelled_member

    @cached_property
    def cover(self) -> Cover | None:
        return cover_of(
            self.cores, (self.members.get(core.member or "") for core in self.cores), "unbiased", self.parameters
        )


def index_beta(index: ExternalIndex) -> float:
    """Its value, or the low end of its range."""
    return next((beta for beta in (index.beta, index.beta_low) if beta is not None), math.inf)


def divide(
    snapshot: Snapshot, inspection: Inspection, parameters: JointFailureParameters
) -> tuple[list[Group], list[Group]]:
    """The groups with two modes or more, and the members with fewer.

    The whole bridge is assessed too where pooling its cores gives a mode that no assessed member has.
    """
    cores = cores_by_member(inspection.cores)
    codes = {*cores, *(index.member for index in inspection.indices if index.member and index.mode in MODES)}
    shared = inspection, snapshot.age_in(inspection.year), snapshot.members_by_code(), parameters
    assessed: list[Group] = []
    others: list[Group] = []
    for code in sorted(codes, key=lambda code: code or ""):
        group = Group(code, cores[code], *shared)
        (assessed if len(group.sources) >= 2 and group.has_own_mode else others).append(group)
    whole = Group(None, list(inspection.cores), *shared, pooled=True)
    covered = {mode for group in assessed for mode in group.sources}
    if len(whole.sources) >= 2 and not covered.issuperset(whole.sources):
        assessed.append(whole)
    return assessed, others
