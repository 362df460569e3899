"""Readings of one core that are told apart by letters, as in A, B, C or d1, d2, d3."""

import re
from string import ascii_lowercase

from bridges.exchange.reading.columns import Choices, name_of
from bridges.exchange.reading.fields import recognise_vaguely
from bridges.exchange.reading.names import is_measured
from bridges.exchange.reading.words import squashed

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
# Not C1 or P1, which more often are cores and piers.
_SYMBOL = re.compile("(dk?|xc?)1")


def counted_from_one(header: list[str], below: list[str], chosen: Choices) -> list[str]:
    """The row below a header, with such letters as 1, 2, 3. Unless rows are cores, the letters may be the cores."""
    names = [name_of(text, chosen) for text in header]
    fields = [name.field for name in names if name]
    fields += [meaning[0] for text in header if (meaning := recognise_vaguely(text, "cores", "labels"))]
    if not any(field.name == "core" for field in fields):
        return below
    result, labels = list(below), list(map(squashed, below))
    for start, name in enumerate(names[: len(below)]):
        if not (name and name.field.record == "core" and is_measured(name.field)):
            continue
        end = next((at for at in range(start + 1, len(header)) if header[at] not in ("", header[start])), len(below))
        symbol = _SYMBOL.fullmatch(labels[start])
        for series in (ascii_lowercase, _ROMAN, [f"{symbol[1]}{n}" for n in range(1, 100)] if symbol else ()):
            fits = [label == due for label, due in zip(labels[start:end], series, strict=False)]
            if (count := [*fits, False].index(False)) > 1:
                result[start : start + count] = map(str, range(1, count + 1))
    return result
