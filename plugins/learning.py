"""What a method returns when it has learnt its parameters from a whole stock."""

from collections.abc import Callable

from pydantic import Field, JsonValue

from plugins.frozen import Frozen
from plugins.result import Caution, Curve, Table

Progress = Callable[[float], None]
"""Takes the share of the work that is done, from 0 to 1."""


class Learnt(Frozen):
    """`parameters` change nothing until someone adopts them. The rest is the evidence for that choice."""

    parameters: dict[str, JsonValue]
    summary: str = Field(min_length=1)
    warnings: tuple[Caution, ...] = ()
    tables: tuple[Table, ...] = ()
    curves: tuple[Curve, ...] = ()
