"""Dates as people write them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable

from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.numbers import CellError
from bridges.exchange.reading.sheet import DAY_ZERO, Cell, text_of
from bridges.exchange.reading.vocabulary.calendar import MONTHS
from bridges.exchange.reading.words import squashed

_MONTH_NAMES = list(zip(*map(str.split, MONTHS.values()), strict=True))
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b")
_TIME = re.compile(r"[t ] ?\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")


def _parts(cell: Cell) -> list[str]:
    text = _WEEKDAY.sub("", _TIME.sub("", unicodedata.normalize("NFKC", text_of(cell)[:80]).casefold()))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日년월일]", " ", text)
    return re.findall(r"[0-9]+|[^\W\d_]+|[^-/., ]", text)


def stated_order(header: str) -> str:
    """From a header such as "Date (dd/mm/yyyy)"."""
    found = re.search("(dd?mm?yy|ttmmjj|jjmmaa)|(mm?dd?yy)|(yymm?d)", squashed(header))
    return ("dmy", "mdy", "ymd")[found.lastindex - 1] if found and found.lastindex else ""


def proven_order(cells: Iterable[Cell]) -> str:
    """The order that these cells prove, if they agree on one."""
    orders = set()
    for parts in (_parts(cell) for cell in cells if isinstance(cell, str)):
        if len(parts) == 3 and all(map(_is_digits, parts)) and len(parts[0]) <= 2:
            first, second = int(parts[0]), int(parts[1])
            if first <= 12 < second <= 31 or second <= 12 < first <= 31:
                orders.add("dmy" if first > 12 else "mdy")
    return orders.pop() if len(orders) == 1 else ""


def read_date(cell: Cell, order: str) -> tuple[datetime.date, str]:
    """The date, and what had to be assumed to read it."""
    if isinstance(cell, datetime.date):
        return cell, ""
    parts = _parts(cell)
    try:
        if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text_of(cell)):
            return DAY_ZERO + datetime.timedelta(int(parts[0])), "is a spreadsheet's count of days"
        year, month, day = _year_month_day(parts, order, cell)
        if len(year) not in (2, 4):
            raise ValueError
        date = datetime.date(_full_year(year), int(month or 1), int(day or 1))
    except CellError:
        raise
    except (ValueError, OverflowError):
        expected = f" in the order {order}" if order and len(parts) == 3 else ""
        raise CellError("date", f"{quoted(cell)} is not a date{expected}. Write it like 2024-01-31.") from None
    return date, "has no century" if len(year) == 2 else "" if day else "has no day"


def _is_digits(part: str) -> bool:
    return part.isascii() and part.isdigit()


def _full_year(year: str) -> int:
    if len(year) == 4:
        return int(year)
    today = datetime.date.today().year
    return today - (today - int(year)) % 100


def _month_number(word: str) -> str:
    months = [at for at, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names)]
    if len(word) < 3 or len(months) != 1:
        raise ValueError
    return str(months[0])


def _year_month_day(parts: list[str], order: str, cell: Cell) -> tuple[str, str, str]:
    numbers = [part for part in parts if _is_digits(part)]
    words = [part for part in parts if not _is_digits(part)]
    if words:
        (word,) = words
        if len(numbers) == 1 and len(numbers[0]) == 4:
            return numbers[0], _month_number(word), ""
        first, last = numbers
        year, day = (first, last) if len(first) == 4 or (order == "ymd" and len(last) < 4) else (last, first)
        return year, _month_number(word), day
    match [len(number) for number in numbers]:
        case [4]:
            return numbers[0], "", ""
        case [8]:
            return numbers[0][:4], numbers[0][4:6], numbers[0][6:]
        case [4, 1 | 2] | [1 | 2, 4]:
            return max(numbers, key=len), min(numbers, key=len), ""
    first, second, last = numbers
    if len(first) == 4 or (order == "ymd" and len(last) < 4):
        return first, second, last
    if order not in ("dmy", "mdy"):
        if int(first) != int(second) and max(int(first), int(second)) <= 12:
            raise CellError(
                "date-order",
                f"In {quoted(cell)} the day and the month could swap, and the other dates do not settle it. "
                "Choose the order (--date-order dmy or --date-order mdy).",
                once=True,
            )
        order = "dmy" if int(first) > 12 else "mdy"
    return (last, second, first) if order == "dmy" else (last, first, second)
