"""Parameter models: forms, the API's schema and `--set` are all generated from them."""

from typing import Any

from pydantic import Field, ValidationError

from plugins.frozen import Frozen
from plugins.snapshot import Core


def parameter(
    default: Any,
    title: str,
    help: str,
    *,
    unit: str = "",
    overrides: str = "",
    when: Any = None,
    advanced: bool = False,
    **limits: Any,
) -> Any:
    """Declare a parameter. `limits` are pydantic's `ge`, `gt`, `le` and `lt`.

    `overrides` names the field of a core whose readings it sets aside: at the value `when`, or else at any but its
    default. A plan that does so needs a reason. Forms fold an `advanced` parameter away, such as a seed or a choice
    of equation.
    """
    extra: dict[str, Any] = {"unit": unit}
    if advanced:
        extra["advanced"] = True
    if overrides:
        if overrides not in Core.model_fields:
            raise ValueError(f"{title} cannot override {overrides}, which is no field of a core.")
        extra["overrides"] = {"field": overrides, "when": when}
    return Field(default=default, title=title, description=help, json_schema_extra=extra, **limits)


class Parameters(Frozen):
    """Every field needs a default. Use None for "take it from the records" or "must be entered"."""


class LifeParameters(Parameters):
    """For methods that look ahead in time."""

    planning_horizon_years: float = parameter(
        10.0,
        "Planning horizon",
        "A limit reached within this time is rated as needing attention.",
        unit="years",
        ge=0,
        le=100,
    )
    horizon_years: int = parameter(
        100,
        "Search horizon",
        "How far past the year assessed to look for the limit.",
        unit="years",
        ge=10,
        le=300,
        advanced=True,
    )


class SeededParameters(Parameters):
    """For methods that draw random numbers. The seed is stored with the result."""

    seed: int = parameter(1, "Seed", "The same seed gives the same sampled figures.", ge=0, le=2**31 - 1, advanced=True)


class ParameterError(ValueError):
    """Parameters that a method refuses. `problems` maps each name to a sentence ("" for the whole set)."""

    def __init__(self, slug: str, model: type[Parameters], error: ValidationError) -> None:
        self.problems: dict[str, str] = {}
        for problem in error.errors():
            name = str(problem["loc"][0]) if problem["loc"] else ""
            cause = problem["msg"].removeprefix("Value error, ").rstrip(".")
            if problem["type"] == "extra_forbidden":
                known = ", ".join(model.model_fields) or "none"
                sentence = f"{slug} has no parameter {name}; its parameters are: {known}."
            elif name:
                sentence = f"{slug} cannot take {name} = {problem['input']!r}: {cause}."
            else:
                sentence = f"{slug}: {cause}."
            self.problems.setdefault(name, sentence)
        super().__init__(" ".join(self.problems.values()))
