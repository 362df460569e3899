"""What makes a record valid. The admin, the API, imports and the database's constraints all come from here.

No Django, so that `spanlife assess` checks files by the same rules without a database.
"""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

from plugins import vocabulary

Problems = dict[str, str]
"""A sentence for each field that is wrong."""

EARLIEST_YEAR = 1700


@dataclass(frozen=True)
class Quantity:
    label: str
    unit: str
    low: float
    high: float
    whole: bool = False
    hint: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def problem(self, value: float) -> str | None:
        if self.low <= value <= self.high and not (self.whole and value != int(value)):
            return None
        label = self.label if self.label[0] == "β" else self.label[0].upper() + self.label[1:]
        unit = f" {self.unit}" if self.unit else ""
        if isinstance(value, float) and not math.isfinite(value):
            return f"{label} must be a finite number."
        shown = f"{value:g}" if isinstance(value, float) else value
        if value < 0 <= self.low:
            return f"{label} cannot be negative, but is {shown}{unit}."
        kind = "a whole number " if self.whole else ""
        span = f"from {self.low:g} to {self.high:g}{unit}"
        return f"{label} must be {kind}{span}, not {shown}. {self.hint}".strip()


@dataclass(frozen=True)
class Text:
    label: str
    max_length: int

    def problem(self, value: str) -> str | None:
        if len(value) > self.max_length:
            return f"{self.label.capitalize()} is {len(value)} characters long; the limit is {self.max_length}."
        if "\x00" in value:
            return f"{self.label.capitalize()} holds a null character."
        return None


@dataclass(frozen=True)
class Choice:
    label: str
    options: tuple[str, ...]
    such_as: str = ""

    def problem(self, value: str) -> str | None:
        if value in self.options:
            return None
        return f"{self.label.capitalize()} must be one of {', '.join(self.options)}; not {value!r}."


@dataclass(frozen=True)
class Date:
    label: str

    def problem(self, value: datetime.date) -> str | None:
        return (
            f"{self.label.capitalize()} is {value}, before the year {EARLIEST_YEAR}."
            if value.year < EARLIEST_YEAR
            else None
        )


Rule = Quantity | Text | Choice | Date

BRIDGE: dict[str, Rule] = {
    "code": Text("code", 200),
    "name": Text("name", 200),
    "owner": Text("owner", 200),
    "latitude": Quantity("latitude", "°", -90, 90),
    "longitude": Quantity("longitude", "°", -180, 180),
    "year_built": Quantity("year built", "", EARLIEST_YEAR, 2200, True, "Leave it empty if it is unknown."),
    "material": Text("material", 100),
    "structure_type": Choice("structure type", get_args(vocabulary.StructureType)),
    "importance": Choice("importance", get_args(vocabulary.Importance)),
    "exposure": Choice("exposure", get_args(vocabulary.Exposure)),
    "temperature_c": Quantity("mean temperature", "°C", -30, 50),
    "relative_humidity_pct": Quantity("relative humidity", "%", 5, 100, hint="Enter 70, not 0.7, for 70%."),
    "inspection_interval_months": Quantity("inspection interval", "months", 1, 600, True),
    "reassessment_interval_months": Quantity("re-assessment interval", "months", 1, 600, True),
    "deck_condition": Quantity("deck condition", "", 0, 9, True),
    "superstructure_condition": Quantity("superstructure condition", "", 0, 9, True),
    "substructure_condition": Quantity("substructure condition", "", 0, 9, True),
    "culvert_condition": Quantity("culvert condition", "", 0, 9, True),
    "condition_index": Quantity("condition index", "", 0, 100),
    "notes": Text("notes", 10_000),
}
MEMBER: dict[str, Rule] = {
    "code": Text("code", 200),
    "kind": Choice("kind", get_args(vocabulary.MemberKind)),
    "design_cover_mm": Quantity("design cover", "mm", 1, 500),
    "design_cover_sd_mm": Quantity("design cover, sd", "mm", 0, 200),
    "design_strength_mpa": Quantity("design cylinder strength", "MPa", 1, 200),
    "design_strength_sd_mpa": Quantity("design strength, sd", "MPa", 0, 100),
    "cement_type": Choice("cement type", get_args(vocabulary.CementType)),
    "cement_content_kg_m3": Quantity("cement content", "kg/m³", 100, 1000),
    "width_mm": Quantity("width", "mm", 50, 100_000),
    "effective_depth_mm": Quantity("effective depth", "mm", 50, 20_000),
    "effective_depth_sd_mm": Quantity("effective depth, sd", "mm", 0, 1000),
    "bar_type": Choice("bar type", get_args(vocabulary.BarType)),
    "bar_count": Quantity("number of bars", "", 1, 10_000, True),
    "bar_diameter_mm": Quantity("bar diameter", "mm", 3, 100),
    "bar_spacing_mm": Quantity("bar spacing", "mm", 10, 2000),
    "steel_yield_mpa": Quantity("mean steel yield strength", "MPa", 100, 2500),
    "steel_yield_sd_mpa": Quantity("steel yield strength, sd", "MPa", 0, 500),
    "dead_moment_knm": Quantity("mean dead moment", "kN·m", 0, 9_000_000),
    "dead_moment_sd_knm": Quantity("dead moment, sd", "kN·m", 0, 9_000_000),
    "live_moment_knm": Quantity("mean live moment", "kN·m", 0, 9_000_000),
    "live_moment_sd_knm": Quantity("live moment, sd", "kN·m", 0, 9_000_000),
}
INSPECTION: dict[str, Rule] = {"inspector": Text("inspector", 200), "notes": Text("notes", 10_000)}
CORE: dict[str, Rule] = {
    "label": Text("label", 250),
    "cover_mm": Quantity("cover", "mm", 0, 1000),
    "carbonation_depth_mm": Quantity("carbonation depth", "mm", 0, 1000),
    "chloride_depth_mm": Quantity("chloride depth", "mm", 0, 1000),
    "strength_mpa": Quantity("cylinder strength", "MPa", 1, 200),
    "corrosion_current_ua_cm2": Quantity("corrosion current", "µA/cm²", 0, 1000),
    "sulfate_expansion_pct": Quantity("sulfate expansion", "%", 0, 20),
}
CHLORIDE_READING: dict[str, Rule] = {
    "depth_mm": Quantity("depth", "mm", 0, 1000),
    "depth_from_mm": Quantity("slice from", "mm", 0, 1000),
    "depth_to_mm": Quantity("slice to", "mm", 0, 1000),
    "content": Quantity("chloride content", "", 0, 200),
    "unit": Choice("unit", get_args(vocabulary.ChlorideUnit)),
}
EXTERNAL_INDEX: dict[str, Rule] = {
    "mode": Choice("mode", get_args(vocabulary.Mode), such_as="flexure or load capacity"),
    "beta": Quantity("β", "", -10, 20),
    "beta_low": Quantity("lowest β", "", -10, 20),
    "beta_high": Quantity("highest β", "", -10, 20),
    "source": Text("source", 200),
}


def field_problems(rules: Mapping[str, Rule], values: Mapping[str, Any]) -> Problems:
    """Check each value that has a rule. None and "" mean "not recorded" and pass."""
    return {
        name: problem
        for name, value in values.items()
        if value is not None and value != "" and name in rules and (problem := rules[name].problem(value))
    }


def bridge_problems(values: Mapping[str, Any], first_inspection: datetime.date | None = None) -> Problems:
    problems: Problems = {}
    if (values.get("latitude") is None) != (values.get("longitude") is None):
        lacking = "latitude" if values.get("latitude") is None else "longitude"
        problems[lacking] = "A position needs both latitude and longitude."
    year_built = values.get("year_built")
    if year_built is not None and first_inspection is not None and year_built > first_inspection.year:
        problems["year_built"] = (
            f"The bridge cannot have been built in {year_built}: it was inspected on {first_inspection}."
        )
    return problems | field_problems(BRIDGE, values)


def member_problems(values: Mapping[str, Any]) -> Problems:
    return field_problems(MEMBER, values)


def inspection_problems(values: Mapping[str, Any], year_built: int | None) -> Problems:
    problems = field_problems(INSPECTION, values)
    date = values.get("date")
    if date is None:
        return problems
    if year_built is not None and date.year < year_built:
        problems["date"] = f"The inspection is dated {date}, before the bridge was built in {year_built}."
    elif date.year < EARLIEST_YEAR:
        problems["date"] = f"The inspection is dated {date}, before the year {EARLIEST_YEAR}."
    # A day's grace, for an engineer whose time zone is ahead of the server's.
    elif date > datetime.date.today() + datetime.timedelta(days=1):
        problems["date"] = f"The inspection is dated {date}, which is in the future."
    return problems


def core_problems(values: Mapping[str, Any]) -> Problems:
    return field_problems(CORE, values)


def chloride_reading_problems(values: Mapping[str, Any]) -> Problems:
    problems = _point_or_range_problems(values, "depth_mm", "depth_from_mm", "depth_to_mm", "depth")
    if values.get("depth_mm") is not None and values.get("depth_from_mm") is not None:
        problems["depth_mm"] = "Give either the depth or the slice's limits, not both."
    return problems | field_problems(CHLORIDE_READING, values)


def external_index_problems(values: Mapping[str, Any]) -> Problems:
    problems = _point_or_range_problems(values, "beta", "beta_low", "beta_high", "β")
    beta, low, high = values.get("beta"), values.get("beta_low"), values.get("beta_high")
    if not problems and beta is not None and low is not None and not low <= beta <= high:
        problems["beta"] = f"β = {beta:g} lies outside its own range, {low:g} to {high:g}."
    return problems | field_problems(EXTERNAL_INDEX, values)


def _point_or_range_problems(values: Mapping[str, Any], point: str, low: str, high: str, what: str) -> Problems:
    start, end = values.get(low), values.get(high)
    if start is None and end is None:
        return {} if values.get(point) is not None else {point: f"Give the {what}, or both ends of its range."}
    if start is None or end is None:
        return {low if start is None else high: f"A range of {what} needs both ends."}
    if start >= end:
        return {high: f"A range of {what} must rise, but runs from {start:g} to {end:g}."}
    return {}
