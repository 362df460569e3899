"""Chloride profiles with their depths down the side, and a column for each core."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from bridges.exchange.reading.fields import recognise, recognise_vaguely
from bridges.exchange.reading.messages import Messages
from bridges.exchange.reading.names import any_of
from bridges.exchange.reading.sheet import Cell, Line, NumberedRow, Sheet, column_letters, single_line
from bridges.exchange.reading.titles import TextRow
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.qualifiers import CORE_WORDS
from bridges.exchange.reading.words import folded, means_no_value

# Bare numbers may be repeated readings or years, and P1 may be a pier.
_CORE = re.compile(rf"(?:{any_of(spellings(CORE_WORDS)['core']).pattern})[-. ]*\d{{1,3}}[a-z]?")


@dataclass(frozen=True)
class _Head:
    """`left` ends with the depth."""

    left: list[str]
    content: str
    cores: list[str]


def by_core(sheet: Sheet, top: list[TextRow], messages: Messages) -> Sheet:
    """The sheet as it is, or with a row for each point."""
    if not any(_head(upper, lower) for (_, upper), (_, lower) in pairwise(top)):
        return sheet
    typed = [row for row in sheet.rows() if any(map(single_line, row[1]))]
    rows: list[NumberedRow] = []
    head, at = None, 0
    while at < len(typed):
        number, cells = typed[at]
        texts = list(map(single_line, cells))
        if at + 1 < len(typed) and (found := _head(texts, list(map(single_line, typed[at + 1][1])))):
            head, at = found, at + 1
            rows.append((number, [*head.left, head.content, "core"]))
            text = f"The {len(head.cores)} columns after the depth are read as the profiles of as many cores."
            messages.warn(sheet.place.at(number), "layout", text)
        elif head and sum(bool(_field(text)) for text in texts) > 1:
            head = None
            rows.append((number, cells))
        elif head and re.match(r"\d", "".join(texts[len(head.left) - 1 :][:1])) and any(texts[len(head.left) :]):
            rows += _points(number, cells, head, sheet, messages)
        else:
            rows.append((number, cells))
        at += 1
    return replace(sheet, rows=rows.__iter__)


def _field(text: str) -> str:
    meaning = recognise(text) or recognise_vaguely(text, "profiles", "labels")
    return meaning[0].name if meaning else ""


def _head(upper: list[str], lower: list[str]) -> _Head | None:
    """The content is named over the cores' labels."""
    start = next((at for at, text in enumerate(lower) if _CORE.fullmatch(folded(text))), 0)
    if not 0 < start < len(upper) or _field(upper[start]) != "chloride_content":
        return None
    cores = lower[start : max(at for at, text in enumerate(lower) if text) + 1]
    left = [" ".join(dict.fromkeys(filter(None, pair))) for pair in zip(upper[:start], lower[:start], strict=True)]
    is_spanned = all(text in ("", upper[start]) for text in upper[start:])
    are_cores = len(set(cores)) == len(cores) > 1 and all(_CORE.fullmatch(folded(text)) for text in cores)
    if is_spanned and are_cores and _field(left[-1]) == "profile_depth_mm" and "core" not in map(_field, left):
        return _Head(left, upper[start], cores)
    return None


def _points(number: int, cells: list[Cell], head: _Head, sheet: Sheet, messages: Messages) -> Iterator[NumberedRow]:
    start = len(head.left)
    for at, cell in enumerate(cells[start:], start):
        if means_no_value(single_line(cell)):
            continue
        if at - start >= len(head.cores):
            messages.error(sheet.place.at(number, column_letters(at)), "row", "No core is named above this cell.")
            continue
        core = head.cores[at - start]
        origin = dict.fromkeys(("chloride_content", "core"), f"{column_letters(at)} ({core})")
        yield Line(number, origin), [*cells[:start], cell, core]
