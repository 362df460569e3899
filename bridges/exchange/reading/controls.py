"""Control characters in cells. Tidying takes them out, which can join two names or two digits, so each is reported."""

import re
from collections.abc import Iterable

from bridges.exchange.reading.messages import Messages, Place, quoted
from bridges.exchange.reading.sheet import NumberedRow, column_letters, text_of

# A terminal's colour codes are no part of the text.
_UNEXPLAINED = re.compile(r"(?!\x1b\[[0-9;]*m)[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_ANY = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


def holds_controls(text: str) -> bool:
    return _ANY.search(text) is not None


def report_controls(rows: Iterable[NumberedRow], place: Place, messages: Messages) -> None:
    for number, cells in rows:
        for index, cell in enumerate(cells):
            if not isinstance(cell, str) or not (found := _UNEXPLAINED.search(cell)):
                continue
            here, rest = place.at(number, column_letters(index)), quoted(text_of(cell))
            if "\0" in cell and text_of(cell):
                text = f"The cell holds a NUL character beside {rest}. The file may be damaged: type the cell again."
                messages.error(here, "control", text)
            else:
                text = f"The cell holds the control character U+{ord(found[0]):04X}, and was read as {rest}."
                messages.warn(here, "control", text)
