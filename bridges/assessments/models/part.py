"""Stores the runs' documents compactly. Readers see only the original text, byte for byte.

A column holds one of three forms, which docs/backup.md describes and every later release must read:
the text itself, `z:PATTERN:DATA` (deflated), or `p:` and a list of pieces, some of them kept once as a `Part`.
"""

import base64
import hashlib
import re
import zlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Self

from django.db import models

from bridges.batches import batches
from bridges.inventory import bulk

SHORTEST_SHARED = 100
SHORTEST_DEFLATED = 300
LEVEL = 3
# Deflate looks back no further.
PATTERN_CHARACTERS = 32_000
MOST_REMEMBERED_CHARACTERS = 2_000_000

# Cuts a snapshot so that an inspection is the same piece wherever it stands. Any cut is lossless.
_JOINTS = re.compile(r'(,(?:"inspection":|"earlier":\[|"year":\d+|(?=\{"date":"))|\],"year":\d+)')


class Packed(str):
    """A text that knows the form in which it is to be stored."""

    stored: str

    @classmethod
    def of(cls, text: str, stored: str) -> Self:
        packed = cls(text)
        packed.stored = stored
        return packed


class PackedText(models.TextField):
    """A JSON document. The database cannot search it."""

    def get_prep_value(self, value: Any) -> Any:
        if isinstance(value, Packed):
            return value.stored
        return _deflated(value) if isinstance(value, str) and len(value) >= SHORTEST_DEFLATED else value

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> str | None:
        try:
            return value and _unpacked(value)
        except (KeyError, ValueError, zlib.error):
            # Damaged. As it is no JSON, nothing takes it for a document, and `verify` names the run.
            return value


class Part(models.Model):
    """Text that runs share. A database trigger refuses any change to it."""

    # Not unique: two writers may both add a text, and then neither waits for the other.
    digest = models.CharField(max_length=24, db_index=True)
    pattern_of = models.TextField(blank=True, help_text="The method version whose results are deflated against it.")
    text = PackedText()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(name="part_patterns", fields=["pattern_of"], condition=~models.Q(pattern_of=""))]

    def __str__(self) -> str:
        return self.digest


def shared(texts: Sequence[str]) -> list[Packed]:
    """Store the pieces of these snapshots or parameters that are new. Call it in the transaction that stores them."""
    digests: dict[str, str] = {}
    forms = {}
    for text in dict.fromkeys(texts):
        lines = []
        for piece in filter(None, _JOINTS.split(text)):
            if len(piece) >= SHORTEST_SHARED or "\n" in piece or piece[0] == "#":
                piece = "#" + (digests.get(piece) or digests.setdefault(piece, _digest(piece)))
            lines.append(piece)
        forms[text] = Packed.of(text, "p:" + "\n".join(lines))
    pieces = {digest: piece for piece, digest in digests.items()}
    known = {one for batch in batches(pieces) for one in _parts(batch).values_list("digest", flat=True)}
    bulk.append(Part, ("digest", "pattern_of", "text"), ((one, "", pieces[one]) for one in pieces if one not in known))
    _memory.add(pieces)
    return [forms[text] for text in texts]


def against_patterns(results: Sequence[tuple[str, str]]) -> list[Packed]:
    """Each result comes after the name of its method's version, whose first result is the pattern for the rest."""
    firsts = dict(reversed(results))
    stored = Part.objects.filter(pattern_of__in=firsts).exclude(pattern_of="").order_by("-pk")
    digests = dict(stored.values_list("pattern_of", "digest"))
    for name in firsts.keys() - digests.keys():
        text = firsts[name][:PATTERN_CHARACTERS]
        digests[name] = Part.objects.create(digest=_digest(text), pattern_of=name, text=text).digest
    patterns = _memory.texts(digests.values())
    # A pattern that has been damaged must not spoil new results too.
    usable = {name: (digest, patterns[digest]) for name, digest in digests.items() if digest in patterns}
    return [Packed.of(text, _deflated(text, *usable.get(name, ("", "")))) for name, text in results]


def _digest(text: str) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(text.encode()).digest()[:18]).decode()


def _parts(digests: Collection[str]) -> models.QuerySet[Part]:
    return Part.objects.filter(digest__in=digests)


@lru_cache(maxsize=16)
def _primed(pattern: str) -> "zlib._Compress":
    return zlib.compressobj(LEVEL, zdict=pattern.encode())


def _deflated(text: str, digest: str = "", pattern: str = "") -> str:
    packer = _primed(pattern).copy() if pattern else zlib.compressobj(LEVEL)
    return f"z:{digest}:{base64.b64encode(packer.compress(text.encode()) + packer.flush()).decode()}"


def _unpacked(stored: str) -> str:
    if stored.startswith("p:"):
        lines = stored[2:].split("\n")
        texts = _memory.texts(line[1:] for line in lines if line.startswith("#"))
        return "".join(texts[line[1:]] if line.startswith("#") else line for line in lines)
    if not stored.startswith("z:"):
        return stored
    _, digest, data = stored.split(":")
    unpacker = zlib.decompressobj(zdict=_memory.texts([digest])[digest].encode() if digest else b"")
    text = unpacker.decompress(base64.b64decode(data))
    if not unpacker.eof:
        raise ValueError("The text is cut short.")
    return text.decode()


class _Memory:
    """The parts last used. A digest names one text for ever, so nothing here can be out of date."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}
        self._characters = 0

    def texts(self, digests: Iterable[str]) -> dict[str, str]:
        """Without those that are missing or damaged."""
        known, wanted = self._texts, set(digests)
        found = {digest: known[digest] for digest in wanted if digest in known}
        for batch in batches(wanted - found.keys()):
            read = {one: text for one, text in _parts(batch).values_list("digest", "text") if _digest(text) == one}
            self.add(read)
            found |= read
        return found

    def add(self, texts: Mapping[str, str]) -> None:
        if self._characters > MOST_REMEMBERED_CHARACTERS:
            self.clear()
        self._characters += sum(len(text) for digest, text in texts.items() if digest not in self._texts)
        self._texts.update(texts)

    def clear(self) -> None:
        # A new dict, as another thread may be reading the old one.
        self._texts, self._characters = {}, 0


_memory = _Memory()
