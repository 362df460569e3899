"""Finds the rows of sums and averages that spreadsheets carry among their records."""

from collections.abc import Iterable
from typing import Any

from bridges.exchange.reading.columns import Column
from bridges.exchange.reading.sheet import Cell, text_of
from bridges.exchange.reading.words import is_summary, is_summary_label, is_summary_phrase
from bridges.inventory import kinds
from bridges.inventory.rules import Text

_FREE_TEXT = {"owner", "material", "inspector", "bridge_notes", "inspection_notes"} | {
    kind.column(name) for kind in kinds.KEYED for name, rule in kind.fields.items() if isinstance(rule, Text)
}


class Summaries:
    """A word alone is not enough: there are members called SD and bridges called Total Oil."""

    def __init__(self, columns: list[Column], cells: dict[str, Iterable[Cell]]) -> None:
        used = {column.field.name: column for column in columns if column.field}
        self.readings = [
            name for name, one in used.items() if name != "core" and one.field and one.field.record in ("core", "point")
        ]
        first_reading = min((used[name].index for name in self.readings), default=0)
        self.unused = [column.index for column in columns[:first_reading] if not column.field]
        self.suspects = [
            (name, column.index, words)
            for name, column in used.items()
            if name not in _FREE_TEXT and (words := set(filter(_may_be_summary, cells[name])))
        ]
        # Among cores called NW, NE and ME, MW is one more.
        self.has_initials = any(
            isinstance(cell, str) and cell.isascii() and cell.isalpha() and len(cell) == 2 and not _may_be_summary(cell)
            for cell in cells.get("core", ())
        )

    def word(self, values: dict[str, Any], cells: list[Cell]) -> str:
        """The word that makes this row a summary, if any."""
        for name, index, words in self.suspects:
            if cells[index] in words and self._is_certain(name, word := text_of(cells[index]), values):
                return word
        for index in self.unused if values.get("core") is None else ():
            word = text_of(cells[index])
            if (is_summary(word) or (is_summary_label(word) and not (word.isascii() and len(word) < 6))) and (
                word.casefold() != "sd" or values.get("bridge") is None
            ):
                return word
        return ""

    def doubtful_word(self, values: dict[str, Any], cells: list[Cell]) -> str:
        """In a row that is kept: the core's only name, where it sounds like a summary."""
        own = "member" if values.get("core") is None else "core"
        found = (text_of(cells[at]) for name, at, words in self.suspects if name == own and cells[at] in words)
        return next(found, "") if any(values[one] is not None for one in self.readings) else ""

    def _is_certain(self, name: str, word: str, values: dict[str, Any]) -> bool:
        if name in self.readings and not any(isinstance(one, float) for one in values.values()):
            return False  # words alone in the columns of readings: a header's lower row, gone astray
        unlabelled = "core" in values and values["core"] is None
        undated = "inspection_date" in values and values["inspection_date"] is None
        if name == "member":
            lacks_identity = unlabelled
        elif name == "core":
            lacks_identity = undated
        else:
            lacks_identity = unlabelled or undated
        if is_summary(word):
            is_plain = name == "core" or (name == "member" and is_summary_phrase(word))
            return is_plain or lacks_identity or values.get("core") is None
        if name == "core" and is_summary_label(word) and not (self.has_initials and len(word) == 2 and word.isascii()):
            return True
        if name == "member" and is_summary_label(word) and not word.isascii():
            lacks_identity = values.get("core") is None
        return lacks_identity and any(values[one] is not None for one in self.readings)


def _may_be_summary(cell: Cell) -> bool:
    if not isinstance(cell, str) or not 1 <= len(cell) <= 100 or cell[0] == "'" or cell.replace(".", "").isdigit():
        return False
    return is_summary(text := text_of(cell)) or is_summary_phrase(text) or is_summary_label(text)
