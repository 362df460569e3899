"""The kinds of rule that a field can have, and the rules that span several fields. `kinds` gives each field its own.

No Django, so that `spanlife assess` checks files by the same rules without a database.
"""

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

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
        if value.year < EARLIEST_YEAR:
            return f"{self.label.capitalize()} is {value}, before the year {EARLIEST_YEAR}."
        return None


Rule = Quantity | Text | Choice | Date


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
    rebuilt = values.get("year_rebuilt")
    if year_built is not None and rebuilt is not None and rebuilt < year_built:
        problems["year_rebuilt"] = f"The bridge cannot have been rebuilt in {rebuilt}: it was built in {year_built}."
    return problems


def member_problems(values: Mapping[str, Any]) -> Problems:
    retired = values.get("retired_on")
    if retired is not None and is_in_the_future(retired):
        return {"retired_on": f"The member is retired on {retired}, which is in the future."}
    return {}


def is_in_the_future(date: datetime.date) -> bool:
    # A day's grace, for an engineer whose time zone is ahead of the server's.
    return date > datetime.date.today() + datetime.timedelta(days=1)


def inspection_problems(values: Mapping[str, Any], year_built: int | None) -> Problems:
    problems: Problems = {}
    date = values.get("date")
    if date is None:
        return problems
    if year_built is not None and date.year < year_built:
        problems["date"] = f"The inspection is dated {date}, before the bridge was built in {year_built}."
    elif date.year < EARLIEST_YEAR:
        problems["date"] = f"The inspection is dated {date}, before the year {EARLIEST_YEAR}."
    elif is_in_the_future(date):
        problems["date"] = f"The inspection is dated {date}, which is in the future."
    return problems


def chloride_reading_problems(values: Mapping[str, Any]) -> Problems:
    problems = _point_or_range_problems(values, "depth_mm", "depth_from_mm", "depth_to_mm", "depth")
    if values.get("depth_mm") is not None and values.get("depth_from_mm") is not None:
        problems["depth_mm"] = "Give either the depth or the slice's limits, not both."
    return problems


def external_index_problems(values: Mapping[str, Any]) -> Problems:
    problems = _point_or_range_problems(values, "beta", "beta_low", "beta_high", "β")
    beta, low, high = values.get("beta"), values.get("beta_low"), values.get("beta_high")
    if not problems and beta is not None and low is not None and not low <= beta <= high:
        problems["beta"] = f"β = {beta:g} lies outside its own range, {low:g} to {high:g}."
    return problems


def _point_or_range_problems(values: Mapping[str, Any], point: str, low: str, high: str, what: str) -> Problems:
    start, end = values.get(low), values.get(high)
    if start is None and end is None:
        return {} if values.get(point) is not None else {point: f"Give the {what}, or both ends of its range."}
    if start is None or end is None:
        return {low if start is None else high: f"A range of {what} needs both ends."}
    if start >= end:
        return {high: f"A range of {what} must rise, but runs from {start:g} to {end:g}."}
    return {}
