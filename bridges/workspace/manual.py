"""The README and docs/, rendered for reading inside the workspace. They keep their paths, so their links hold."""

import posixpath
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.anchors import anchors_plugin

FRONT_PAGE = "docs/guide.md"
PICTURES = {
    ".gif": "image/gif",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".webp": "image/webp",
}


@dataclass(frozen=True)
class Heading:
    level: int
    anchor: str
    text: str


@dataclass(frozen=True)
class Document:
    html: str
    headings: tuple[Heading, ...]


def root() -> Path:
    """A clone's own folder, or else the copy that the wheel installs beside the packages."""
    beside = Path(__file__).parents[2]
    packaged = beside / "spanlife_manual"
    return packaged if packaged.is_dir() else beside


@cache
def files() -> dict[str, Path]:
    """All that may be served, by its path from the root."""
    found = [root() / "README.md", *sorted((root() / "docs").rglob("*"))]
    return {
        path.relative_to(root()).as_posix(): path
        for path in found
        if path.suffix in (".md", *PICTURES) and path.is_file()
    }


@cache
def titles() -> dict[str, str]:
    return {name: _title(path) for name, path in files().items() if path.suffix == ".md"}


def method_page(slug: str) -> str | None:
    """Only the built-in methods have one."""
    name = f"docs/methods/{slug}.md"
    return name if name in files() else None


@cache
def document(name: str) -> Document:
    markdown = _markdown()
    tokens = markdown.parse(files()[name].read_text(encoding="utf-8"))
    headings = []
    for place, token in enumerate(tokens):
        if token.type == "heading_open":
            text = "".join(part.content for part in tokens[place + 1].children or ())
            headings.append(Heading(int(token.tag[1]), str(token.attrs.get("id", "")), text))
        _unlink_source_files(name, token.children or [])
    return Document(markdown.renderer.render(tokens, markdown.options, {}), tuple(headings))


def target(name: str, address: str) -> str | None:
    """The path that a link in the page `name` leads to. None for another site."""
    parts = urlsplit(address)
    if parts.scheme or parts.netloc:
        return None
    return posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(parts.path))) if parts.path else name


def _title(path: Path) -> str:
    lines = path.read_text(encoding="utf-8").splitlines()
    return next((line[2:].replace("`", "") for line in lines if line.startswith("# ")), path.stem)


def _unlink_source_files(name: str, parts: list[Token]) -> None:
    """A link to source code, which is not served, becomes plain text."""
    dead = False
    for part in parts:
        if part.type == "link_open":
            leads_to = target(name, str(part.attrs["href"]))
            dead = leads_to is not None and leads_to not in files()
        if dead and part.type in ("link_open", "link_close"):
            part.tag, part.attrs = "span", {}


def _markdown() -> MarkdownIt:
    markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"]).use(anchors_plugin, max_level=6)

    # What scrolls sideways must be within the keyboard's reach.
    def code(self: Any, *args: Any) -> str:
        return str(self.fence(*args)).replace("<pre", '<pre tabindex="0"', 1)

    markdown.add_render_rule("fence", code)
    markdown.add_render_rule("table_open", lambda *_: '<div class="sl-scroll" tabindex="0"><table class="sl-table">')
    markdown.add_render_rule("table_close", lambda *_: "</table></div>")
    return markdown
