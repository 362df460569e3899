"""A line of its own between two blocks of cores. Unless it is plainly something else, it may name another bridge."""

import re

from bridges.exchange.reading.fields import recognise
from bridges.exchange.reading.member_kinds import is_about_a_part
from bridges.exchange.reading.names import any_of
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.qualifiers import PAGE_LINES, REMARK_WORDS
from bridges.exchange.reading.words import folded, means_no_value, squashed

PAGE_LINE = re.compile(rf"[-(\s]*(?:{any_of(spellings(PAGE_LINES)['page']).pattern}|[\d/\s)-]+$)")
_REMARK_WORD = any_of(spellings(REMARK_WORDS)["remark"])
_DATE = re.compile(r"\d+[-/.年]\d+[-/.月]\d+")
_SENTENCE = re.compile(r"(?:\S+ ){2,}[a-zà-ÿ0-9]+[.!]$|.*。$|\(?[a-zà-ÿ]{2,}\W* [^A-Z]")


def may_begin_a_report(line: str, labels: set[str]) -> bool:
    """`labels` are those of the cores beside it: a line like them is a core without readings."""
    text = folded(line.strip("*") if line.endswith("*") else line)
    if text.isdigit() and len(text) > 3:
        return all(len(label) != len(text) for label in labels)
    if not squashed(text) or means_no_value(text) or _shape(text) in map(_shape, labels):
        return False
    if _DATE.fullmatch(text):
        return True
    is_remark = PAGE_LINE.match(text) or _REMARK_WORD.search(text) or _SENTENCE.match(line)
    return not (is_remark or is_about_a_part(line) or recognise(text.split(":")[0]))


def _shape(label: str) -> str:
    return re.sub(r"(?<![a-z])[a-z](?![a-z])", "a", re.sub(r"\d+[a-z]?", "0", folded(label)))
