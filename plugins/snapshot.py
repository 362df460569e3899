"""What a method is given: one inspection of one bridge, frozen. A missing reading is None, never 0."""

import datetime

from pydantic import Field

from plugins.frozen import Frozen
from plugins.vocabulary import (
    BarType,
    CementType,
    ChlorideUnit,
    Effect,
    Exposure,
    HealthGrade,
    Importance,
    MemberKind,
    Mode,
    StructureType,
)


class Bridge(Frozen):
    """The facts that bear on a result. Names are left out, so that renaming cannot change one."""

    year_built: int | None = None
    structure_type: StructureType | None = None
    importance: Importance = "general"
    exposure: Exposure | None = None
    temperature_c: float | None = None
    relative_humidity_pct: float | None = None
    year_rebuilt: int | None = None


class Member(Frozen):
    """Design data. Strength is cylinder strength; steel yield and moments are means."""

    code: str
    kind: MemberKind = "other"
    design_cover_mm: float | None = None
    design_cover_sd_mm: float | None = None
    design_strength_mpa: float | None = None
    design_strength_sd_mpa: float | None = None
    cement_type: CementType | None = None
    cement_content_kg_m3: float | None = None
    width_mm: float | None = None
    effective_depth_mm: float | None = None
    effective_depth_sd_mm: float | None = None
    bar_type: BarType | None = None
    bar_count: int | None = None
    bar_diameter_mm: float | None = None
    bar_spacing_mm: float | None = None
    steel_yield_mpa: float | None = None
    steel_yield_sd_mpa: float | None = None
    dead_moment_knm: float | None = None
    dead_moment_sd_knm: float | None = None
    live_moment_knm: float | None = None
    live_moment_sd_knm: float | None = None
    retired_on: datetime.date | None = None


class ChlorideReading(Frozen):
    """One point of a profile: either `depth_mm` or both slice limits are set."""

    depth_mm: float | None = None
    depth_from_mm: float | None = None
    depth_to_mm: float | None = None
    content: float
    unit: ChlorideUnit

    @property
    def mid_depth_mm(self) -> float:
        if self.depth_from_mm is not None and self.depth_to_mm is not None:
            return (self.depth_from_mm + self.depth_to_mm) / 2
        if self.depth_mm is None:
            raise ValueError("A chloride reading needs a depth or both slice limits.")
        return self.depth_mm


class Core(Frozen):
    """`member` is a member's code. Strength is cylinder strength. The profile runs from the surface in."""

    label: str
    member: str | None = None
    cover_mm: float | None = None
    carbonation_depth_mm: float | None = None
    chloride_depth_mm: float | None = None
    strength_mpa: float | None = None
    corrosion_current_ua_cm2: float | None = None
    sulfate_expansion_pct: float | None = None
    chloride_profile: tuple[ChlorideReading, ...] = ()


class ExternalIndex(Frozen):
    """A β obtained elsewhere: `beta`, a range, or both. Without a member it is for the whole bridge."""

    member: str | None = None
    mode: Mode
    beta: float | None = None
    beta_low: float | None = None
    beta_high: float | None = None
    source: str = ""


class Inspection(Frozen):
    date: datetime.date
    cores: tuple[Core, ...] = ()
    indices: tuple[ExternalIndex, ...] = ()
    deck_condition: int | None = Field(default=None, ge=0, le=9)
    superstructure_condition: int | None = Field(default=None, ge=0, le=9)
    substructure_condition: int | None = Field(default=None, ge=0, le=9)
    culvert_condition: int | None = Field(default=None, ge=0, le=9)
    health_grade: HealthGrade | None = None
    condition_index: float | None = Field(default=None, ge=0, le=100)

    @property
    def year(self) -> int:
        return self.date.year

    def readings(self, field: str) -> list[float]:
        """Every recorded value of one core field, such as "cover_mm"."""
        return [value for core in self.cores if (value := getattr(core, field)) is not None]


class Work(Frozen):
    """A repair that has been done. Without a member it is on the whole bridge. Its name and cost are left out."""

    date: datetime.date
    effect: Effect
    member: str | None = None
    share_pct: float = Field(default=100.0, ge=0, le=100, description="Of the surface.")
    life_years: float | None = Field(default=None, ge=0, description="None means that it does not wear out.")
    renewed_depth_mm: float | None = Field(default=None, ge=0, description="How deep a renewal takes concrete off.")
    new_cover_mm: float | None = Field(default=None, ge=0, description="After a renewal. None means unchanged.")
    equivalent_cover_mm: float | None = Field(default=None, ge=0, description="A coating's resistance to CO₂.")
    inflow_stopped_pct: float | None = Field(default=None, ge=0, le=100, description="By a coating or sealer.")
    extracted_pct: float | None = Field(default=None, ge=0, le=100, description="Of the chloride in the cover.")
    resistance_gain_pct: float | None = Field(default=None, ge=0, description="By strengthening.")
    rating_gain: int | None = Field(default=None, ge=0, description="Points of 0 to 9, by rehabilitation.")

    @property
    def year(self) -> int:
        return self.date.year

    @property
    def acts(self) -> bool:
        """A work of no share or no life changes nothing."""
        return self.share_pct > 0 and self.life_years != 0

    def is_on(self, member: str | None) -> bool:
        return self.member in (None, member)


class Snapshot(Frozen):
    """`earlier` and `works` run from oldest to newest; `year` is the year the assessment is for."""

    bridge: Bridge
    members: tuple[Member, ...] = ()
    inspection: Inspection
    earlier: tuple[Inspection, ...] = ()
    year: int
    works: tuple[Work, ...] = ()

    @property
    def inspections(self) -> tuple[Inspection, ...]:
        """The earlier inspections, then this one."""
        return (*self.earlier, self.inspection)

    @property
    def age(self) -> int | None:
        """The age in the year assessed, or None when the year built is unknown."""
        return self.age_in(self.year)

    @property
    def inspection_age(self) -> int | None:
        return self.age_in(self.inspection.year)

    def age_in(self, year: int) -> int | None:
        return None if self.bridge.year_built is None else year - self.bridge.year_built

    def members_by_code(self) -> dict[str, Member]:
        return {member.code: member for member in self.members}

    def to_json(self) -> str:
        """The stored form. Defaults are left out, so a field added later alters no fingerprint."""
        return self.model_dump_json(exclude_defaults=True)
