"""Finds where a method's parameters set measured readings aside, and says so in a sentence. No database."""

from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any, NamedTuple

from bridges.inventory import kinds
from bridges.inventory.rules import Quantity
from plugins.registry import installed

NO_REASON = "No reason is recorded."


class Override(NamedTuple):
    """`field` is the core's field that is set aside."""

    title: str
    value: Any
    unit: str
    field: str

    def sentence(self, readings: list[Any]) -> str:
        value = f"{self.value:g} {self.unit}".strip() if isinstance(self.value, float) else f"“{self.value}”"
        rule, measured = kinds.CORE.fields.get(self.field), "chloride profiles"
        if isinstance(rule, Quantity):
            measured = f"{rule.label} (mean {fmean(readings):.4g} {rule.unit})"
        return f"{self.title} is set to {value}, in place of the measured {measured}."


def declared(slug: str, parameters: Mapping[str, Any]) -> list[Override]:
    """Those of the parameters that override readings, wherever there are any."""
    method, found = installed().methods.get(slug), []
    for name, value in parameters.items() if method else ():
        spec = method.Parameters.model_fields.get(name) if method else None
        if spec and isinstance(extra := spec.json_schema_extra, dict) and extra.get("overrides"):
            rule: Any = extra["overrides"]
            if value != spec.default if rule["when"] is None else value == rule["when"]:
                found.append(Override(spec.title or name, value, str(extra["unit"]), rule["field"]))
    return found


def describe(overrides: Iterable[Override], inspections: Iterable[Any]) -> str:
    """Empty where none of the readings was taken. `inspections` are a snapshot's, oldest first."""
    newest_first, sentences = list(inspections)[::-1], []
    for one in overrides:
        taken = ([value for value in visit.readings(one.field) if value != ()] for visit in newest_first)
        if readings := next(filter(None, taken), None):
            sentences.append(one.sentence(readings))
    return " ".join(sentences)


def with_reason(description: str, reason: str) -> str:
    return description and f"{description} {f'Reason: {reason}' if reason else NO_REASON}"
