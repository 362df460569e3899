"""The difference between the files and the database."""

import hashlib
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from bridges.exchange.reading.words import tidy
from bridges.inventory import kinds
from bridges.inventory.grounds import grounding_fields
from bridges.inventory.models.base import Record, model_of

Model = type[Record]
Stored = dict[str, Any]

# Parents come before their children.
KINDS: dict[Model, str] = {model_of(kind): kind.counted_as or kind.table for kind in kinds.IN_FILES}
_GROUNDING = {model: frozenset(grounding_fields(model.declared)) for model in KINDS}
ACTIONS = ("created", "changed", "deleted", "unchanged")
MOST_SENTENCES = 200


@dataclass(slots=True)
class Entry:
    """A row of the database. A new one has no `pk` until it is written, so others refer to it by its entry."""

    pk: int | None
    values: dict[str, Any]


class Changes:
    def __init__(self) -> None:
        self.entries: dict[tuple[Model, str], list[Entry]] = defaultdict(list)
        self.unchanged: Counter[Model] = Counter()
        self.bridges: list[Entry] = []
        self.inspections_with_new_readings: list[int] = []
        self.stated_ratings: list[tuple[Entry, tuple[str, ...]]] = []
        self.total = 0
        self.to_grounds = 0
        self._sentences: dict[bool, list[str]] = {True: [], False: []}
        self.sentence_count = 0
        self._digest = hashlib.sha256()

    def create(self, model: Model, values: dict[str, Any]) -> Entry:
        return self._add(model, "created", Entry(None, values))

    def change(self, model: Model, pk: int, values: dict[str, Any]) -> Entry:
        if values:
            return self._add(model, "changed", Entry(pk, values))
        self.unchanged[model] += 1
        return Entry(pk, values)

    def delete(self, model: Model, pk: int) -> None:
        self._add(model, "deleted", Entry(pk, {}))

    def _add(self, model: Model, action: str, entry: Entry) -> Entry:
        self.entries[model, action].append(entry)
        self.total += 1
        if grounding := _GROUNDING[model]:
            self.to_grounds += action != "changed" or not grounding.isdisjoint(entry.values)
        return entry

    def say(self, sentence: str, overwrites: bool = False) -> None:
        self.sentence_count += 1
        self._digest.update(sentence.encode(errors="replace"))
        if len(self._sentences[overwrites]) < MOST_SENTENCES:
            self._sentences[overwrites].append(sentence)

    @property
    def sentences(self) -> list[str]:
        """What is overwritten or deleted comes first, so that it is never what gets cut off."""
        return (self._sentences[True] + self._sentences[False])[:MOST_SENTENCES]

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        return {
            kind: {action: len(self.entries[model, action]) for action in ACTIONS}
            | {"unchanged": self.unchanged[model]}
            for model, kind in KINDS.items()
        }

    @property
    def digest(self) -> str:
        """Tells whether an import is still what its preview showed."""
        return hashlib.sha256(f"{self._digest.hexdigest()}{self.counts}".encode()).hexdigest()


def same(read: Any, stored: Any) -> bool:
    """Equal but for what a file cannot keep: a float's seventeenth digit, or white space around text."""
    if read == stored:
        return True
    if isinstance(read, float) and isinstance(stored, float):
        return math.isclose(read, stored, rel_tol=1e-14)
    return isinstance(stored, str) and read == tidy(stored)
