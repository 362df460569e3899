"""What the declaration of a kind of record says. No Django, as `spanlife assess` reads files by it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from bridges.inventory.rules import Problems, Rule, Text, field_problems
from plugins.frozen import Frozen


@dataclass(frozen=True)
class InSnapshot:
    """`place` is the field of the parent's shape that lists these records, or of `Snapshot` for a bridge's parts.

    `shape` takes those of the record's fields that it names. Without an `order`, records stay in order of entry.
    `unless` is a field and a value: a record that has it is left out.
    """

    place: str
    shape: type[Frozen]
    order: Callable[[Any], Any] | None = None
    unless: tuple[str, Any] | None = None


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Kind:
    name: str
    """One word. Its children's foreign key has this name."""
    model: str
    """The model's class in `bridges.inventory.models`."""
    noun: str
    """One record, within a sentence."""
    title: str
    """Several, as a heading."""
    about: str = ""
    """A sentence on its table, for the export page and the API."""
    meaning: str = ""
    """A sentence on one record, for its grid and the API."""
    parent: Kind | None = None
    on_member: bool = False
    """Whether a record may name one of its bridge's members. A keyed kind then has "member" in its key."""

    fields: Mapping[str, Rule] = field(default_factory=dict)
    key: tuple[str, ...] = ()
    """The fields, and perhaps "member", that tell a record from the others of its parent."""
    required: tuple[str, ...] = ()
    figure: tuple[str, ...] = ()
    """Fields that state one value together. A row holds a record only if it gives one, and then replaces them all."""
    check: Callable[[Mapping[str, Any]], Problems] = lambda values: {}
    """The rules that span several fields."""

    table: str = ""
    """Its name among the exports. Without one, it is in no file."""
    counted_as: str = ""
    """Its name in an import's report, where that is not the table's."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of each field whose own name would be unclear in a sheet, or is taken."""
    snapshot: InSnapshot | None = None

    route: str = ""
    """Its address in the API."""
    example: tuple[str, Mapping[str, Any]] | None = None
    """The title and the fields of a request that the API shows."""
    icon: str = ""
    """A Material Symbol. With one, its list is among the sidebar's records."""
    approvable: bool = False
    """Whether an engineer approves it. Its model is then an `Approvable`, and no import changes one that is locked."""

    def __post_init__(self) -> None:
        if (self.table or self.snapshot or self.on_member) and self.parent is None and self.name != "bridge":
            raise ValueError(f"{self.model} belongs to no bridge, so it has no member, table or place in a snapshot.")
        if unknown := {*self.key, *self.required, *self.figure, *self.columns} - set(self.entered):
            raise ValueError(f"{self.model} has no field {', '.join(sorted(unknown))}.")

    def __repr__(self) -> str:
        return f"<Kind {self.name}>"

    @cached_property
    def ancestors(self) -> tuple[Kind, ...]:
        """From its parent up."""
        return (self.parent, *self.parent.ancestors) if self.parent else ()

    @cached_property
    def entered(self) -> tuple[str, ...]:
        """The fields in the order of a form, where the member comes second."""
        names = tuple(self.fields)
        return (*names[:1], "member", *names[1:]) if self.on_member else names

    @property
    def heading(self) -> str:
        """The noun with a capital. `str.capitalize` would lower the rest."""
        return self.noun[0].upper() + self.noun[1:]

    def path_to(self, ancestor: Kind) -> str:
        """The lookup that leads to an ancestor, such as "inspection__bridge"."""
        return "__".join(one.name for one in self.ancestors[: self.ancestors.index(ancestor) + 1])

    def permission(self, action: str) -> str:
        return f"inventory.{action}_{self.model.lower()}"

    def column(self, name: str) -> str:
        return self.columns.get(name, name)

    def label(self, name: str) -> str:
        return self.fields[name].label if name in self.fields else name

    @property
    def key_in_words(self) -> str:
        *others, last = map(self.label, self.key)
        return f"{', '.join(others)} and {last}" if others else last

    def key_of(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        """Text that is not given counts as empty, which is how it is stored."""
        return tuple(
            values.get(name) or "" if isinstance(self.fields.get(name), Text) else _given(values.get(name))
            for name in self.key
        )

    def problems(self, values: Mapping[str, Any]) -> Problems:
        return self.check(values) | field_problems(self.fields, values)


def _given(value: Any) -> Any:
    return None if value == "" else value
