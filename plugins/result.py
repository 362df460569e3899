"""What a method returns. Pages, charts, reports and the API are all drawn from these classes."""

import math
from collections.abc import Iterable
from typing import Any, Literal, Self, TypeVar

from pydantic import Field, JsonValue, field_validator, model_validator

from plugins.concern import Concern
from plugins.frozen import Frozen
from plugins.prospect import Prospect
from plugins.vocabulary import LimitState, Origin, Rating, Weight

RATING_ORDER: dict[Rating | None, int] = {"urgent": 0, "attention": 1, "ok": 2, None: 3}

Cell = str | bool | int | float | None


class Headline(Frozen):
    """The figures by which results of different methods are ranked together."""

    beta: float | None = Field(default=None, description="Signed reliability index in the year assessed.")
    pf: float | None = Field(default=None, ge=0, le=1, description="Probability that the limit is reached.")
    limit_state: LimitState
    target_beta: float | None = None
    limit_age: float | None = Field(default=None, ge=0, description="Age at which β falls to the target.")
    limit_note: str = Field(default="", description="Why there is no limit age, or how to read it.")
    rating: Rating | None = Field(description="Null when the method informs but cannot rate.")
    verdict: str = Field(min_length=1, description="One sentence an engineer can act on.")

    def headline(self) -> dict[str, Any]:
        """The headline fields alone, to build a result from its worst finding."""
        return {name: getattr(self, name) for name in Headline.model_fields}


class _Detailed(Headline):
    details: dict[str, JsonValue] = Field(default={}, description="The method's own figures.")

    @field_validator("details")
    @classmethod
    def _refuse_non_finite(cls, details: dict[str, JsonValue]) -> dict[str, JsonValue]:
        if found := _first_not_finite(details):
            raise ValueError(f"details{found[0]} is {found[1]}, not a finite number")
        return details


class Finding(_Detailed):
    """The headline of one member, kind of member or mode."""

    subject: str = Field(min_length=1, description="What the finding is about, as shown to the engineer.")
    member: str | None = None
    mode: str | None = None
    advisory: bool = Field(default=False, description="A breakdown that does not set the result's rating.")


class Caution(Frozen):
    """One entry of a result's warnings."""

    code: str = Field(pattern=r"^[a-z0-9]+(-[a-z0-9]+)*$")
    message: str = Field(min_length=1)


class Input(Frozen):
    """A value that the method used. `subject` names the member when it is not for the whole bridge."""

    name: str
    value: Cell
    sd: float | None = None
    unit: str = ""
    origin: Origin
    subject: str = ""
    note: str = ""


class Series(Frozen):
    """A band is drawn between `low` and `high`; the other kinds draw `y`. None leaves a gap."""

    label: str
    kind: Literal["line", "points", "bars", "band"] = "line"
    x: tuple[float, ...] | tuple[str, ...]
    y: tuple[float | None, ...] = ()
    low: tuple[float | None, ...] = ()
    high: tuple[float | None, ...] = ()

    @model_validator(mode="after")
    def _match_lengths(self) -> Self:
        for name in ("low", "high") if self.kind == "band" else ("y",):
            if len(getattr(self, name)) != len(self.x):
                raise ValueError(f"series {self.label!r} needs one {name} for each x")
        return self


class Marker(Frozen):
    """A labelled straight line across a chart, such as a target or the present age."""

    axis: Literal["x", "y"]
    value: float
    label: str


class Curve(Frozen):
    """One chart. Series whose x values are text make a chart of categories."""

    key: str
    title: str
    x_label: str
    x_unit: str = ""
    y_label: str
    y_unit: str = ""
    y_scale: Literal["linear", "log"] = "linear"
    series: tuple[Series, ...] = Field(min_length=1)
    markers: tuple[Marker, ...] = ()
    note: str = ""


class Column(Frozen):
    label: str
    unit: str = ""


class Table(Frozen):
    key: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""

    @model_validator(mode="after")
    def _match_widths(self) -> Self:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"table {self.key!r} needs one cell for each column")
        return self


class Action(Frozen):
    """Something that falls due in a calendar year. The home page lists those that are overdue."""

    kind: Literal["load test", "inspection"]
    due_year: int = Field(ge=0, le=9999)
    message: str


class Result(_Detailed):
    governing: str = Field(default="", description="The member or mode that sets the headline.")
    warnings: tuple[Caution, ...] = ()
    findings: tuple[Finding, ...] = ()
    inputs: tuple[Input, ...] = ()
    curves: tuple[Curve, ...] = ()
    tables: tuple[Table, ...] = ()
    actions: tuple[Action, ...] = ()
    concerns: tuple[Concern, ...] = Field(default=(), description="Left empty, they follow from the findings.")
    weight: Weight = Field(default="decides", description="How far it counts towards the bridge's advice.")
    weight_reason: str = Field(default="", description="Why it does not decide.")
    cumulative: bool = Field(
        default=False, description="It weighs all earlier readings, and so replaces their results."
    )
    prospects: tuple[Prospect, ...] = Field(default=(), description="What a programme values works by.")

    @model_validator(mode="after")
    def _refuse_a_rating_better_than_a_finding(self) -> Self:
        for finding in self.findings:
            if not finding.advisory and RATING_ORDER[finding.rating] < RATING_ORDER[self.rating]:
                raise ValueError(f"the result is {self.rating} though {finding.subject} is {finding.rating}")
        return self


def margin(rating: str | None, beta: float | None, target_beta: float | None) -> float:
    """β less its target. An urgent result with a target but no β has failed too surely to be given one."""
    if beta is None:
        return -math.inf if rating == "urgent" and target_beta is not None else math.inf
    return beta - (target_beta or 0.0)


def need(headline: Headline) -> tuple[int, bool, float, float]:
    """A sort key, worst first: rating, then safety before durability, then β's margin, then limit age."""
    to_spare = margin(headline.rating, headline.beta, headline.target_beta)
    limit_age = math.inf if headline.limit_age is None else headline.limit_age
    return RATING_ORDER[headline.rating], headline.limit_state != "safety", to_spare, limit_age


AnyHeadline = TypeVar("AnyHeadline", bound=Headline)


def worst(headlines: Iterable[AnyHeadline]) -> AnyHeadline:
    return min(headlines, key=need)


def _first_not_finite(values: dict[str, JsonValue] | list[JsonValue]) -> tuple[str, float] | None:
    """With the keys that lead to it."""
    for key, value in values.items() if isinstance(values, dict) else enumerate(values):
        if isinstance(value, float):
            found = None if math.isfinite(value) else ("", value)
        else:
            found = _first_not_finite(value) if isinstance(value, (dict, list)) else None
        if found:
            return (f".{key}{found[0]}", found[1]) if isinstance(key, str) else found
    return None
