"""The kind that a member's name tells, as "Girder 1" does."""

import re
from collections.abc import Container
from functools import lru_cache
from typing import get_args

from bridges.exchange.reading.messages import Messages, quoted
from bridges.exchange.reading.records import Bridge
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.qualifiers import TRADE_WORDS
from bridges.exchange.reading.vocabulary.values import OPTIONS, POSITIONS
from bridges.exchange.reading.words import folded
from plugins.vocabulary import MemberKind

_KINDS = {
    folded(word): kind
    for kind in get_args(MemberKind)
    for word in (kind, f"{kind}s", *spellings(OPTIONS).get(kind, ()))
    if kind != "other"
}


def _any_of(words: list[str]) -> re.Pattern[str]:
    ordered = sorted(map(folded, words), key=len, reverse=True)
    return re.compile("|".join(f"(?<![a-z]){word}(?![a-z])" if word.isascii() else word for word in ordered))


_KIND, _POSITION = _any_of(list(_KINDS)), _any_of(spellings(POSITIONS)["any"])
_TRADE = _any_of(spellings(TRADE_WORDS)["trade"])
_LABEL = re.compile(r"(?<![a-z])(?:[a-z]{0,2}[0-9]+[a-z]?|[a-z]|[ivx]{2,4})(?![a-z])|[\W_]")


@lru_cache(maxsize=4096)
def kind_named(name: str) -> str | None:
    """Only where the rest is a label or a position: a "Deck joint" is no deck, and a "Pier 2 footing" may be either."""
    text = re.sub("[-_]", " ", folded(name))
    kinds = {_KINDS[word] for word in _KIND.findall(text)}
    rest = _LABEL.sub("", _POSITION.sub(" ", _KIND.sub(" ", text)))
    return kinds.pop() if len(kinds) == 1 and not rest else None


def is_about_a_part(name: str) -> bool:
    """Such as "Pier 2 footing", "Span 3", "P1" or "Deck soffit", but not "Pier Road"."""
    text = re.sub("[-_]", " ", folded(name))
    if (_KIND.match(text) or _TRADE.match(text)) and name.isascii() and not re.search(r"\W[A-Z][A-Za-z]{2}", name):
        return True
    rest = _POSITION.sub(" ", _KIND.sub(" ", _TRADE.sub(" ", text)))
    return bool(re.fullmatch(r"[agps] ?\d{1,2}", text)) or (rest != text and not _LABEL.sub("", rest))


def give_kinds(bridge: Bridge, stored: Container[str], messages: Messages) -> None:
    """To the new members for which the files state none."""
    given = {}
    for code, member in bridge.members.items():
        if member.values.get("kind") is None and code not in stored and (kind := kind_named(code)):
            member.values["kind"] = given[code] = kind
    if given:
        listed = ", ".join(f"{quoted(code)} as {kind}" for code, kind in list(given.items())[:5])
        more = f" and {len(given) - 5:,} more" if len(given) > 5 else ""
        text = f"Kinds are taken from the members' names: {listed}{more}. A member_kind column overrides this."
        messages.warn(bridge.members[next(iter(given))].place, "kind", text)
