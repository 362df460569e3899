"""Years of the Republic of China and of Japan's eras."""

import datetime
import re
from typing import NamedTuple

from bridges.exchange.reading.vocabulary import calendar, spellings
from bridges.exchange.reading.words import folded


class Era(NamedTuple):
    title: str
    year_zero: int
    last_year: int | None = None


ERAS = {
    "roc": Era("Republic of China", 1911),
    "reiwa": Era("Reiwa", 2018),
    "heisei": Era("Heisei", 1988, 31),
    "showa": Era("Shōwa", 1925, 64),
    "taisho": Era("Taishō", 1911, 15),
    "meiji": Era("Meiji", 1867, 45),
}
# Japanese offices pack a date into seven digits, of which the first is the era.
BY_DIGIT = {"3": "showa", "4": "heisei", "5": "reiwa"}

_NAMES = {folded(word): era for era, words in spellings(calendar.ERAS).items() for word in words}
_PREFIXES = _NAMES | {folded(word): era for era, words in spellings(calendar.ERA_INITIALS).items() for word in words}
_PREFIX = re.compile(rf"({'|'.join(sorted(_PREFIXES, key=len, reverse=True))})[ .]*(?=[0-9])")
_NAME = re.compile(rf"(?<![a-z])({'|'.join(sorted(_NAMES, key=len, reverse=True))})(?![a-z])")
_COUNTED = re.compile(
    rf"(?=[0-9]?[{calendar.HUNDRED}{calendar.TEN}])(?:([0-9]?){calendar.HUNDRED}0?)?(?:([0-9]?){calendar.TEN})?([0-9]?)"
)


class NoSuchYearError(ValueError):
    pass


def era_in(header: str) -> str:
    """The one era that a header names. "unnamed" stands for any of Japan's."""
    found = {_PREFIXES[word] for word in _NAME.findall(folded(header))}
    return found.pop() if len(found) == 1 else "unnamed" if found else ""


def split_era(text: str) -> tuple[str, str]:
    """The era that folded text begins with, if any, and the rest with its numerals as digits."""
    if not text.isascii():
        text = _COUNTED.sub(_as_digits, text.replace(calendar.FIRST_YEAR, "1年").translate(calendar.NUMERALS))
    found = _PREFIX.match(text)
    return (_PREFIXES[found[1]], text[found.end() :]) if found else ("", text)


def _as_digits(match: re.Match[str]) -> str:
    hundreds, tens = (0 if count is None else int(count or 1) for count in (match[1], match[2]))
    return str(100 * hundreds + 10 * tens + int(match[3] or 0))


def western_year(era: str, year: int) -> int:
    if era == "before roc":
        return ERAS["roc"].year_zero + 1 - year
    title, year_zero, last = ERAS[era]
    last = last or datetime.date.today().year + 10 - year_zero
    if not 1 <= year <= last:
        raise NoSuchYearError(f"there is no year {year} in the {title} era")
    return year_zero + year
