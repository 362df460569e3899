"""What the files of one import hold, before it is compared with anything stored."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from bridges.exchange.reading.messages import Place
from bridges.inventory.kind import Kind


@dataclass(slots=True)
class Record:
    """`values` is by model field. None stands for a column that is there but empty."""

    sheet: Place
    row: int
    values: dict[str, Any]

    @property
    def place(self) -> Place:
        return self.sheet.at(self.row)

    @property
    def recorded(self) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if value is not None}


@dataclass(slots=True)
class Core(Record):
    """`written` is the label in the file, if any; `label` is the one it gets in a new inspection."""

    written: str | None = None
    member: str | None = None
    label: str = ""
    profile: list[Record] | None = None


@dataclass(slots=True)
class Parent(Record):
    """`keyed` holds its records of each keyed kind, by their keys. Their `values` hold the other fields."""

    keyed: dict[Kind, dict[tuple[Any, ...], Record]] = field(default_factory=dict)
    editions: dict[datetime.date, dict[str, Any]] = field(default_factory=dict)
    """What each edition of an inventory says of it, by the edition's date."""


@dataclass(slots=True)
class Inspection(Parent):
    cores: list[Core] = field(default_factory=list)


@dataclass(slots=True)
class Bridge(Parent):
    code: str = ""
    is_whole: bool = False
    """Whether it comes from a table with all of a bridge's columns, such as an export."""
    erased: tuple[str, ...] = ()
    """Stored fields that a newer inventory has made wrong."""
    members: dict[str, Record] = field(default_factory=dict)
    inspections: dict[datetime.date, Inspection] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.values.get("name") or self.code


def qualified(member: str | None, label: str) -> str:
    """The label of a core whose own label is also used on another member."""
    return f"{member}/{label}" if member else label


def free_labels(taken: set[str]) -> Iterator[str]:
    """For cores that come without one."""
    number = 0
    while True:
        number += 1
        if f"#{number}" not in taken:
            yield f"#{number}"
