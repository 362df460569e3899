"""What a report states once, above its table."""

import re
from dataclasses import dataclass
from itertools import pairwise

from bridges.exchange.reading.fields import TITLE_CONTEXTS, TITLE_FACTS, Meaning, recognise, recognise_vaguely
from bridges.exchange.reading.words import squashed

TextRow = tuple[int, list[str]]

# These are also words for a group of columns, so their value has to follow at once.
_NARROW_FACTS = ("member", "core")
_DATED = re.compile(r"\d{4}|\d[-/. ]\w+[-/. ]\d|\w年")


@dataclass(frozen=True)
class Fact:
    """`vagueness` is 0 for a label that is sure. A plain "Date" yields to any better one."""

    label: str
    meaning: Meaning
    value: str
    vagueness: int = 0

    @property
    def name(self) -> str:
        return self.meaning[0].name


def facts_in(cells: list[str], whole: bool = False) -> list[Fact]:
    """From "Bridge: Alder", in one cell or in two. With `whole`, only if the row begins with a fact."""
    parts = [
        (at, part.strip())
        for at, cell in enumerate(cells)
        for statement in _statements(cell)
        for part in re.split("[:：]", statement, maxsplit=1)
        if squashed(part)
    ]
    facts, turn = [], 0
    while turn + 1 < len(parts):
        (at, label), (value_at, value) = parts[turn : turn + 2]
        (meaning, vagueness), turn = _meaning(label, value), turn + 2
        is_labelled = re.search("[:：]", cells[at]) is not None
        if value_at != at and re.search("[:：]$|[^\\d][:：]", cells[value_at]) and (is_labelled or not meaning):
            turn -= 1  # a label without a value, or a heading before the first label
        elif (
            meaning
            and not recognise(value)
            and not _is_date_label(value)
            and (
                meaning[0].name in TITLE_FACTS
                or (meaning[0].name in _NARROW_FACTS and (is_labelled or (value_at == at + 1 and len(parts) == 2)))
            )
        ):
            facts.append(Fact(label, meaning, value, vagueness))
        elif whole and not facts:
            break
    return facts


def title_meaning(label: str) -> tuple[Meaning | None, int]:
    """With its vagueness."""
    for vagueness, context in enumerate(("", *TITLE_CONTEXTS)):
        if (meaning := recognise(label, context)) and (not context or meaning[0].name in TITLE_FACTS):
            return meaning, vagueness
    return None, 0


def _meaning(label: str, value: str) -> tuple[Meaning | None, int]:
    meaning, vagueness = title_meaning(label)
    if meaning and vagueness and meaning[0].name != "bridge" and not _DATED.search(value):
        return None, 0
    return meaning, vagueness


def _is_date_label(text: str) -> bool:
    meaning = recognise_vaguely(text, *TITLE_CONTEXTS)
    return meaning is not None and meaning[0].name == "inspection_date"


def _statements(cell: str) -> list[str]:
    """Parts "Bridge: Alder  Date: 2024-05-01" before each further label that is known."""
    colons = [found.start() for found in re.finditer("[:：]", cell[:300])]
    for before, colon in pairwise(colons):
        for gap in re.finditer(r"(?<=[^\s:：])[\s;,|/、，；]+", cell[before:colon]):
            if title_meaning(cell[before + gap.end() : colon])[0]:
                return [cell[: before + gap.start()], *_statements(cell[before + gap.end() :])]
    return [cell]
