"""Tables and text for a terminal. No Django."""

import json
import shutil
import textwrap
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import Any, TextIO

from bridges.exchange.csv_text import csv_chunks
from bridges.exchange.reading.messages import printable


def bridge_title(name: str, code: str) -> str:
    return printable(name if name == code else f"{name} ({code})")


def table(rows: Sequence[Sequence[str]], right: Collection[str] = ()) -> list[str]:
    """The first row is the header, and a rule follows it. The columns titled as in `right` are set to the right."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    to_right = [title in right for title in rows[0]]
    lines = ["  ".join(map(_padded, row, widths, to_right)).rstrip() for row in rows]
    lines.insert(1, "-" * max(map(_width, lines)))
    return lines


def wrapped(text: str) -> list[str]:
    width = min(120, max(60, shutil.get_terminal_size((120, 0)).columns))
    return textwrap.wrap(printable(text), width, subsequent_indent=" " * 5)


def write_lines(lines: Iterable[str], out: TextIO) -> None:
    out.write(_encodable("\n".join(lines) + "\n", out))


def write_json(objects: Iterable[object], out: TextIO) -> None:
    """An array with one object on each line."""
    out.write("[" + ",".join(f"\n{json.dumps(one)}" for one in objects) + "\n]\n")


def write_csv(columns: Sequence[str], rows: Iterable[Sequence[Any]], out: TextIO) -> None:
    for chunk in csv_chunks(columns, rows):
        out.write(_encodable(chunk.replace("\r\n", "\n"), out))


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(one) in "WF" else not unicodedata.combining(one) for one in text)


def _padded(text: str, width: int, right: bool) -> str:
    space = " " * (width - _width(text))
    return space + text if right else text + space


def _encodable(text: str, out: TextIO) -> str:
    """A terminal or pipe in a legacy code page has no β."""
    encoding = out.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.replace("   β", "beta").replace("β", "beta").replace("–", "-")
    return text.encode(encoding, "backslashreplace").decode(encoding)
