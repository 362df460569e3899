"""What a report of a set length adds to a document: parts of at most a page, and figures side by side."""

import base64
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from bridges.reports.charts import curve_svg
from bridges.reports.pdf.document import Document
from bridges.reports.photographs import Picture
from plugins import Curve


class PartedDocument(Document):
    @contextmanager
    def part(self, title: str = "") -> Iterator[None]:
        """What is added within stays on one page, and is shrunk if it must be. Short parts share a page."""
        start = len(self._blocks)
        if title:
            self.heading(title)
        yield
        self._blocks[start:] = [{"kind": "part", "blocks": self._blocks[start:], "first": not start}]

    def charts(self, titled: Sequence[tuple[str, Curve, str]]) -> None:
        """Each with its title and its note."""
        if titled:
            self._add(
                "charts", charts=[{"title": title, "svg": curve_svg(one), "note": note} for title, one, note in titled]
            )

    def remarks(self, kind: str, title: str, items: Sequence[str]) -> None:
        """Each kind has its own look."""
        if items:
            self._add("remarks", look=kind, title=title, items=list(items))

    def photographs(self, captioned: Iterable[tuple[Picture, str, str]]) -> None:
        self._add(
            "photographs",
            photos=[{"svg": _in_svg(one), "title": title, "place": place} for one, title, place in captioned],
        )


def _in_svg(picture: Picture) -> str:
    """Blocks travel as text."""
    size, content = f'width="{picture.width}" height="{picture.height}"', base64.b64encode(picture.jpeg).decode()
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="data:image/jpeg;base64,{content}"/></svg>'
    )
