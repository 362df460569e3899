"""A report as a list of blocks. They reach typst as JSON, so no text is ever read as markup."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import typst
from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from bridges.reports import figures
from bridges.reports.charts import curve_svg
from bridges.reports.pdf import fonts
from plugins import Curve

TEMPLATE = Path(__file__).with_name("report.typ")
_NUMBER = re.compile(rf"[<>]? ?-?[\d.,]+(e[-+]?\d+)?%?|by \d{{4}}|(at least )?[\d.,]+ [A-Z]{{3}}|{figures.NONE}|")


@dataclass(frozen=True)
class Report:
    content: bytes
    filename: str
    missing_characters: str

    def as_download(self) -> HttpResponse:
        disposition = str(content_disposition_header(True, self.filename))
        return HttpResponse(self.content, "application/pdf", headers={"Content-Disposition": disposition})


def rating_text(rating: str | None) -> str:
    return f"{figures.RATING_SIGNS[rating or '']}\u00a0{figures.rating_label(rating)}"


class Document:
    def __init__(self, title: str, subtitle: str, banner: str = "") -> None:
        """`banner` is repeated at the head of every page."""
        self._head = {"title": title, "subtitle": subtitle, "banner": banner}
        self._blocks: list[dict[str, Any]] = []

    def heading(self, text: str, level: int = 1, new_page: bool = False) -> None:
        self._add("heading", text=text, level=level, new_page=new_page)

    def turn_sideways(self) -> None:
        """All that follows is set on landscape pages."""
        self._add("sideways")

    def paragraph(self, text: str, small: bool = False) -> None:
        if text:
            self._add("paragraph", text=text, small=small)

    def bullets(self, items: Iterable[str]) -> None:
        self._add("bullets", items=list(items))

    def verdict(self, rating: str | None, label: str, text: str) -> None:
        self._add("verdict", rating=rating or "unknown", label=label, text=text)

    def facts(self, pairs: Iterable[tuple[str, object]]) -> None:
        self._add("facts", pairs=[(name, str(value)) for name, value in pairs if value not in (None, "")])

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]], drop_empty: bool = False) -> None:
        columns = list(zip(header, *rows, strict=True))
        if drop_empty:
            columns = [column for column in columns if any(cell not in ("", figures.NONE) for cell in column[1:])]
        if columns:
            self._add(
                "table",
                rows=list(zip(*columns, strict=True)),
                numeric=[all(_NUMBER.fullmatch(cell) for cell in column[1:]) for column in columns],
                widths=[_width(column) for column in columns],
            )

    def chart(self, curve: Curve, stacked: bool = False, palette: Sequence[str] = ()) -> None:
        self._add("chart", title=curve.title, svg=curve_svg(curve, stacked, palette), note=curve.note)

    def signatures(self, roles: Sequence[str]) -> None:
        self._add("signatures", roles=list(roles))

    def render(self, *name_parts: object) -> Report:
        made = f"Spanlife {metadata.version('spanlife')}, printed {timezone.localtime():%Y-%m-%d %H:%M %Z}"
        data = self._head | {"footer": made, "blocks": self._blocks}
        chosen, missing = fonts.choose(json.dumps(data, ensure_ascii=False))
        notice = ""
        if missing:
            listed = ", ".join(f"U+{ord(character):04X}" for character in missing[:8])
            notice = (
                f"No installed font has {len(missing)} of this report's characters ({listed}), so they print as "
                "boxes. Install a font that has them, such as Noto Sans CJK, and restart Spanlife."
            )
        inputs = {"report": json.dumps(data | chosen | {"notice": notice})}
        content = typst.compile(TEMPLATE.read_bytes(), font_paths=fonts.available(), sys_inputs=inputs)
        name = "-".join(slugify(str(part), allow_unicode=True)[:60] for part in ("spanlife", *name_parts))
        return Report(content, f"{name}.pdf", missing)

    def _add(self, kind: str, **fields: Any) -> None:
        self._blocks.append({"kind": kind, **fields})


def _width(column: Sequence[str]) -> float:
    """A column's share of the page, in characters: whole words must fit, and long text earns more, but not in full."""
    longest_word = max((_length(word) for cell in column for word in cell.split(" ")), default=1)
    longest_cell = max(map(_length, column[1:]), default=1)
    return 2 + max(min(longest_word, 24), min(longest_cell, 10 + 0.3 * longest_cell, 50))


def _length(text: str) -> int:
    """Chinese and Japanese characters are twice as wide as Latin ones."""
    return len(text) + sum(unicodedata.east_asian_width(character) in "WF" for character in text)
