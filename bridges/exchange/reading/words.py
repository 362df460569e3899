"""Text in cells: how it is tidied, which words are not values, and how an export keeps text from being misread."""

import re
import unicodedata
from itertools import product

from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.qualifiers import DITTOS
from bridges.exchange.reading.vocabulary.statistics import ALONE, LABELS, TOTALS
from bridges.exchange.reading.vocabulary.values import NO_VALUE

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff\ud800-\udfff]")
_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_NO_TEXT = re.compile(r"[-‐–—−－]{1,3}|n/a|n\.a\.?|#n/a", re.IGNORECASE)

_TOTALS, _ALONE = ("|".join(map("|".join, spellings(table).values())) for table in (TOTALS, ALONE))
_SUMMARY = re.compile(rf"(?:{_TOTALS}|{_ALONE})[.:：]*(?: ?[(（]n ?= ?\d+[)）])?", re.IGNORECASE)
_SUMMARY_PHRASE = re.compile(rf"(?:{_TOTALS})\b.*|.*\b(?:{_TOTALS})[.:)]*", re.IGNORECASE)
_SUMMARY_LABEL = re.compile(rf"(?:{'|'.join(spellings(LABELS)['any'])})[.:：]*", re.IGNORECASE)

# With the spaces and capitals that they are typed with, so that a long sheet is searched by one look-up a cell.
DITTO_MARKS = frozenset(
    f"{before}{case(mark)}{after}"
    for mark in spellings(DITTOS)["ditto"]
    for case in (str, str.capitalize, str.upper)
    for before, after in product(("", " ", "\u3000", "\xa0"), repeat=2)
)

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def tidy(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = _INVISIBLE.sub("", unicodedata.normalize("NFC", text))
        text = text.replace("\xa0", " ").replace("\r\n", "\n").replace("\r", "\n")
    return text.strip()


def folded(text: str) -> str:
    """Equal for names that differ only in case, spacing or the width of their letters."""
    return " ".join(unicodedata.normalize("NFKC", tidy(text)).casefold().split())


def squashed(text: str) -> str:
    """Only the letters and digits, for matching headers, units and keywords."""
    text = folded(text).replace("%", "pct").replace("μ", "u").replace("β", "beta").replace("#", "no")
    return _NOT_ALPHANUMERIC.sub("", text.replace("′′", "in").replace('"', "in"))


_NO_VALUE = {"", *map(squashed, spellings(NO_VALUE)["none"])}


def means_no_text(text: str) -> bool:
    """Narrower than `means_no_value`: NA may well be the north abutment."""
    return not text or _NO_TEXT.fullmatch(text) is not None


def means_no_value(text: str) -> bool:
    return means_no_text(text) or text in ("?", "/", ".") or (text[0].isalpha() and squashed(text) in _NO_VALUE)


def is_whole_float(text: str) -> bool:
    """Such as 7.0, as some programs write the label 7."""
    return re.fullmatch(r"[0-9]+\.0", text) is not None


def is_summary(text: str) -> bool:
    return _SUMMARY.fullmatch(text) is not None


def is_summary_phrase(text: str) -> bool:
    """Such as "Average of 6 cores", which could also be a name."""
    return _SUMMARY_PHRASE.fullmatch(text) is not None


def is_summary_label(text: str) -> bool:
    """A summary's word that counts only in place of a core's label."""
    return _SUMMARY_LABEL.fullmatch(text) is not None


def is_ditto(text: str) -> bool:
    return text.strip() in DITTO_MARKS


def escape(text: str, formulas: bool = True) -> str:
    """Put an apostrophe before text that a spreadsheet would run or the reader would not take as it stands."""
    if text and _is_special(text) and (formulas or text[0] == "'" or _is_misread(text)):
        return f"'{text}"
    return text


def unescape(text: str) -> str:
    return text[1:] if text.startswith("'") and _is_special(text) else text


def _is_special(text: str) -> bool:
    bare = text.lstrip("'")
    return bool(bare) and (bare.startswith(FORMULA_STARTS) or _is_misread(bare))


def _is_misread(text: str) -> bool:
    return means_no_text(text) or is_summary(text) or is_summary_label(text) or is_whole_float(text) or is_ditto(text)
