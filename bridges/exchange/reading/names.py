"""Reads a column's name word by word, so that "design", "cube" or "max" is never lost."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from bridges.exchange.reading.fields import FIELDS, Field, recognise, recognise_exactly
from bridges.exchange.reading.units import Unit, find_unit, is_unit
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.qualifiers import DEPTHS, HEADINGS, QUALIFIERS
from bridges.exchange.reading.words import folded, squashed
from bridges.inventory.rules import Quantity

# The methods divide by the same factor where a formula needs a cube strength.
CUBE_TO_CYLINDER = 0.85
STATISTICS = {"mean": "mean", "least": "least", "greatest": "greatest", "spread": "standard deviation"}

_LETTER = "[a-zà-öø-ÿ]"


def any_of(words: Iterable[str]) -> re.Pattern[str]:
    """Matches whole words in folded text. East Asian words stand without spaces."""

    def pattern(word: str) -> str:
        end = "" if word.endswith("-") else f"(?!{_LETTER})"
        escaped = re.escape(word.removesuffix("-"))
        return f"(?<!{_LETTER}){escaped}{end}" if re.match(_LETTER, word) else escaped

    return re.compile("|".join(map(pattern, sorted(map(folded, words), key=len, reverse=True))))


_MARKS = {folded(word): mark for mark, words in spellings(QUALIFIERS).items() for word in words}
_QUALIFIER = any_of(_MARKS)
_HEADING = any_of(spellings(HEADINGS)["topic"])
_DEPTH_WORD = any_of(spellings(DEPTHS)["depth"])
_NUMBER = r"\d{1,4}(?:[.,]\d+)?"
_LENGTH = r"(?:mm|cm|inches|inch|in|\")(?![a-z0-9/])"
TO = rf"\s*(?:[-‐–—−~〜ー]|{'|'.join(spellings(DEPTHS)['to'])})\s*"
_DEPTH = re.compile(rf"(?<![a-z\d.^])({_NUMBER})\s*(?:(?:{_LENGTH})?(?:{TO}| )({_NUMBER}))?\s*({_LENGTH})?")
_COUNT = re.compile(r"(?<![\d.])#?(\d{1,2})(?:st|nd|rd|th)?(?!\d)")


@dataclass(frozen=True)
class Depth:
    """A point, or a slice that reaches to `end`."""

    start: float
    end: float | None
    unit: Unit | None


@dataclass(frozen=True)
class Name:
    """`role` is a key of STATISTICS, and `number` counts one of several readings. `qualified` is any word added."""

    field: Field
    unit: Unit | None = None
    role: str = ""
    number: int | None = None
    depth: Depth | None = None
    cube: bool = False
    qualified: bool = False
    unknown: str = ""


def is_measured(field: Field) -> bool:
    return isinstance(field.rule, Quantity) and field.record in ("member", "core", "point")


def marks_in(text: str) -> tuple[set[str], str]:
    """The qualifiers in a text, and what is left without them."""
    text = folded(text[:200]).replace("_", " ")
    found = {_MARKS.get(word) or _MARKS[f"{word}-"] for word in _QUALIFIER.findall(text)}
    return found - {"plain"}, _QUALIFIER.sub(" ", text)


def unknown_words(text: str) -> str:
    """Of a text above or below a name: what is neither a qualifier, a topic nor a unit."""
    rest = "" if is_unit(text) else _HEADING.sub(" ", marks_in(text)[1])
    parts = (part.strip(" .-/") for part in re.split(r"[()\[\],;:]", rest))
    return ", ".join(part for part in parts if squashed(part) and not is_unit(part))


@lru_cache(maxsize=4096)
def read_name(text: str) -> Name | None:
    if meaning := recognise_exactly(text):
        return Name(*meaning)
    marks, rest = marks_in(text)
    if meaning := recognise_exactly(rest):
        return _qualified(Name(*meaning), marks) or _with_remark(text)
    for count in _COUNT.finditer(rest):
        meaning = recognise_exactly(f"{rest[: count.start()]} {rest[count.end() :]}")
        if meaning and meaning[0].record == "core" and marks <= {"cube", "cylinder"}:
            return _qualified(Name(*meaning, number=int(count[1])), marks)
    if not marks and (name := _at_depth(rest)):
        return name
    if marks and (name := _with_remark(rest)) and is_measured(name.field):
        return _qualified(name, marks)
    return _with_remark(text)


def _with_remark(text: str) -> Name | None:
    meaning = recognise(text)
    return meaning and Name(*meaning, unknown=unknown_remark(text))


def unknown_remark(text: str) -> str:
    """What is in brackets, as far as it says more than a unit."""
    remark = "".join(re.split(r"[(\[【〔]", folded(text), maxsplit=1)[1:]).strip(")]】〕 ")
    return remark if marks_in(remark)[0] else unknown_words(remark)


def _qualified(name: Name, marks: set[str]) -> Name | None:
    """None where the words do not go with the field, as in "design carbonation"."""
    field: Field | None = name.field
    roles = marks & STATISTICS.keys()
    if not is_measured(name.field) or len(roles) > 1 or {"cube", "cylinder"} <= marks:
        return None
    if marks & {"cube", "cylinder"} and name.field.name not in ("strength_mpa", "design_strength_mpa"):
        return None
    role = roles.pop() if roles else ""
    if "design" in marks and name.field.record != "member":
        field = FIELDS.get(f"design_{name.field.name}")
    if field and field.record == "member" and role == "spread":
        field, role = next((one for one in FIELDS.values() if one.stem == f"{field.stem}_sd"), None), ""
    return replace(name, field=field, role=role, cube="cube" in marks, qualified=True) if field else None


def _at_depth(text: str) -> Name | None:
    """Such as "Chloride 0-10 mm (% of cement)". One that names only its depth is not `qualified`."""
    chloride = FIELDS["chloride_content"]
    if not (found := _DEPTH.search(text)):
        return None
    rest, length = f"{text[: found.start()]} {text[found.end() :]}", found[3]
    if apart := re.search(r"(?<![a-z/])(?:mm|cm|inches|inch)(?![a-z0-9/])|\(in\)", rest):
        rest, length = rest.replace(apart[0], " ", 1), length or apart[0]
    start, end = (None if one is None else float(one.replace(",", ".")) for one in (found[1], found[2]))
    depth = Depth(start or 0.0, end, find_unit("length", length or ""))
    rest = _DEPTH_WORD.sub(" ", rest)
    meaning = recognise_exactly(rest) or recognise_exactly(rest.replace("%", ""))
    if meaning and meaning[0] is chloride and (length or end):
        return Name(chloride, meaning[1], depth=depth, qualified=True)
    if length and (squashed(rest) in ("", "pct") or find_unit("chloride", rest)):
        return Name(chloride, find_unit("chloride", rest), depth=depth)
    return None
