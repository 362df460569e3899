"""Cutting what a report has no room for, and saying so."""

from collections.abc import Sequence

from django.utils.text import Truncator

from bridges.reports.pdf.document import Document


def cut(text: str, most: int = 300) -> str:
    return Truncator(" ".join(text.split())).chars(most)


def first(items: Sequence[str], most: int) -> list[str]:
    rest = len(items) - most
    return [*map(cut, items[:most]), *([f"And {rest} more, in the full calculation."] if rest > 0 else [])]


def short_table(document: Document, header: Sequence[str], rows: Sequence[Sequence[str]], most: int, rest: str) -> None:
    """`rest` ends the sentence "3 more are ..."."""
    if rows:
        document.table(header, ([cut(cell) for cell in row] for row in rows[:most]), drop_empty=True)
    if len(rows) > most:
        document.paragraph(f"{len(rows) - most} more {'is' if len(rows) == most + 1 else 'are'} {rest}.", small=True)
