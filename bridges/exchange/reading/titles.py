"""What a report states once, above its table."""

import re
from dataclasses import dataclass

from bridges.exchange.reading.fields import TITLE_FACTS, Meaning, recognise
from bridges.exchange.reading.words import squashed

TextRow = tuple[int, list[str]]

# These are also words for a group of columns, so their value has to follow at once.
_NARROW_FACTS = ("member", "core")


@dataclass(frozen=True)
class Fact:
    label: str
    meaning: Meaning
    value: str

    @property
    def name(self) -> str:
        return self.meaning[0].name


def facts_in(cells: list[str], whole: bool = False) -> list[Fact]:
    """From "Bridge: Alder", in one cell or in two. With `whole`, only if the row begins with a fact."""
    parts = [
        (at, part.strip())
        for at, cell in enumerate(cells)
        for part in re.split("[:：]", cell, maxsplit=1)
        if squashed(part)
    ]
    facts, turn = [], 0
    while turn + 1 < len(parts):
        (at, label), (value_at, value) = parts[turn : turn + 2]
        meaning, turn = recognise(label), turn + 2
        is_labelled = re.search("[:：]", cells[at]) is not None
        if value_at != at and re.search("[:：]$|[^\\d][:：]", cells[value_at]) and (is_labelled or not meaning):
            turn -= 1  # a label without a value, or a heading before the first label
        elif (
            meaning
            and not recognise(value)
            and (
                meaning[0].name in TITLE_FACTS
                or (meaning[0].name in _NARROW_FACTS and (is_labelled or (value_at == at + 1 and len(parts) == 2)))
            )
        ):
            facts.append(Fact(label, meaning, value))
        elif whole and not facts:
            break
    return facts
