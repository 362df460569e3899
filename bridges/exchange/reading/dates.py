"""Dates and years as people write them. Neither an order nor an era is ever guessed."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from bridges.exchange.reading import calendars
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.numbers import CellError
from bridges.exchange.reading.sheet import DAY_ZERO, Cell, text_of
from bridges.exchange.reading.vocabulary import calendar, spellings
from bridges.exchange.reading.words import folded, squashed

_MONTH_NAMES = list(zip(*(names.split() for names in calendar.MONTHS.values()), strict=True))
_MARKS = {meaning: "|".join(words) for meaning, words in spellings(calendar.MARKS).items()}
_ANY_MARK = re.compile("|".join((*_MARKS.values(), calendar.FISCAL_YEAR, calendar.FILLERS)))
_YEAR_FIRST = re.compile(rf"[0-9]+ ?({_MARKS['year']})")
_FISCAL = re.compile(f"{_MARKS['fiscal year']}|{calendar.FISCAL_YEAR}")
_WEEKDAY = re.compile(calendar.WEEKDAYS)
_TIME = re.compile(r"[t ] ?\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_SECOND_YEAR = re.compile(r"(?<=.)\(([^()]+)\)")
_HAN_OR_KANA = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")
_ORDERS = ("dmy", "mdy", "ymd")

Parts = tuple[str, str, str]
"""The year, month and day, as they are written. The last two may be empty."""


class _Written(NamedTuple):
    """`aside` is what stands in brackets: the year again, in another calendar."""

    era: str
    numbers: list[str]
    words: list[str]
    year_first: bool
    fiscal: bool
    aside: str


def _written(cell: Cell) -> _Written:
    text = _WEEKDAY.sub("", _TIME.sub("", folded(text_of(cell)[:80]))).strip()
    aside = _SECOND_YEAR.search(text)
    era, text = calendars.split_era(_SECOND_YEAR.sub(" ", text, count=1))
    parts = re.findall(r"[0-9]+|[^\W\d_]+|[^-/., ]", _ANY_MARK.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part not in numbers]
    year_first = era not in ("", "western") or bool(_YEAR_FIRST.match(text))
    return _Written(era, numbers, words, year_first, bool(_FISCAL.search(text)), aside[1] if aside else "")


def _arranged(numbers: list[str], order: str) -> Parts:
    by_letter = dict(zip(order, numbers, strict=True))
    return by_letter["y"], by_letter["m"], by_letter.get("d", "")


class DateReader:
    """For one column, whose header and other cells may settle what a cell leaves open."""

    def __init__(self, header: str, cells: Iterable[Cell], mapping: Mapping, headers: str) -> None:
        self.east_asian = bool(_HAN_OR_KANA.search(headers))
        written = [_written(cell) for cell in cells if not isinstance(cell, datetime.date)]
        self.has_text = any(len(one.numbers) == 3 and not one.words and len(one.numbers[0]) <= 2 for one in written)
        self.stated_era = calendars.era_in(header)
        self.era = self.stated_era if self.stated_era not in ("", "unnamed") else mapping.era
        if not (self.era or self.stated_era) and _proves_roc(written):
            self.era = "roc"
        key = squashed(header)
        self.order = next((order for order, form in calendar.ORDERS.items() if re.search(form, key)), "")
        self.order = self.order or mapping.date_order
        self.is_order_given = bool(self.order)
        by_era = "ymd" if self.era in calendars.ERAS or self.stated_era == "unnamed" else ""
        self.order = self.order or self._proven_order(written) or by_era
        # A spreadsheet drops the first zero of 050304, and leaves what looks like a count of days.
        self.is_packed = bool(re.search(r"\b(yymmdd|ddmmyy|mmddyy)\b", folded(header))) or any(
            [len(number) for number in one.numbers] == [6] for one in written
        )

    def _proven_order(self, written: list[_Written]) -> str:
        """The only order that fits all the cells, if there is one."""
        orders = set(_ORDERS)
        for one in written:
            if len(one.numbers) == 3 and len(one.numbers[0]) <= 2 and not (one.words or one.year_first):
                orders &= self._possible(one.numbers).keys() or orders
        return orders.pop() if len(orders) == 1 else ""

    def _possible(self, numbers: list[str]) -> dict[str, Parts]:
        lengths = {"ymd": (1, 2) if self.east_asian or self.era in calendars.ERAS else (2,)}
        return {
            order: (year, month, day)
            for order in _ORDERS
            for year, month, day in [_arranged(numbers, order)]
            if len(year) in lengths.get(order, (2, 4)) and 0 < int(month) <= 12 and 0 < int(day) <= 31
        }

    def date(self, cell: Cell) -> tuple[datetime.date, str]:
        """The date, and what had to be assumed to read it."""
        if isinstance(cell, datetime.date):
            return cell, ""
        written = _written(cell)
        try:
            if self._is_day_count(cell):
                return DAY_ZERO + datetime.timedelta(int(written.numbers[0])), "is a spreadsheet's count of days"
            era, (year, month, day) = self._parts(written, cell)
            if len(year) < 3 and not (month or era or self.era or written.year_first or self.east_asian):
                raise ValueError
            datetime.date(2000, int(month or 1), int(day or 1))
            number, assumed = self._year(year, era, written, cell, month, day)
            date = datetime.date(number, int(month or 1), int(day or 1))
        except CellError:
            raise
        except (ValueError, OverflowError) as error:
            cause = f" in the order {self.order}" if self.order and len(written.numbers) == 3 else ""
            cause = f": {error}" if isinstance(error, calendars.NoSuchYearError) else cause
            raise CellError("date", f"{quoted(cell)} is not a date{cause}. Write it like 2024-01-31.") from None
        lacking = "is a fiscal year" if written.fiscal else "" if day else "has no day"
        return date, " and ".join(filter(None, (assumed, lacking)))

    def year(self, cell: Cell) -> tuple[int, str]:
        """The year of a date or a year. A bridge may be over a hundred years old, so no century is assumed."""
        written = _written(cell)
        try:
            if len(written.numbers) == 3 and len(written.numbers[2]) == 4 and not (written.words or written.era):
                era, (year, month, day) = "", next(iter(self._possible(written.numbers).values()), ("", "", ""))
            else:
                era, (year, month, day) = self._parts(written, cell)
            datetime.date(2000, int(month or 1), int(day or 1))
            if len(year) < 4 and (era or self.era) in ("", "western") and not self._is_roc(year):
                int(year)
                advice = "Write all four digits, or choose the era (--era roc or --era showa)."
                raise CellError("era", f"{quoted(cell)} has no century or era. {advice}")
            return self._year(year, era, written, cell, month, day)
        except CellError:
            raise
        except ValueError as error:
            cause = f": {error}" if isinstance(error, calendars.NoSuchYearError) else ""
            raise CellError("number", f"{quoted(cell)} is not a year{cause}. Write it like 1970.") from None

    def _is_day_count(self, cell: Cell) -> bool:
        text = text_of(cell)
        if not re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text) or self.is_packed or self.order in ("my", "ym"):
            return False
        # Year 112 and month 03 would be a day in 1930.
        return not (text[0] in "01" and (self.east_asian or self.era == "roc"))

    def _is_roc(self, year: str) -> bool:
        """No other calendar in use has a year of three digits."""
        return len(year) == 3 and (year[0] == "1" or self.east_asian) and self.stated_era in ("", "roc")

    def _year(self, year: str, era: str, written: _Written, cell: Cell, month: str, day: str) -> tuple[int, str]:
        if len(year) == 4 and era in ("", "western"):
            number, assumed = int(year), ""
        elif era not in ("", "western"):
            number, assumed = calendars.western_year(era, int(year)), ""
        elif not era and (meant := "roc" if self._is_roc(year) else self.era) in calendars.ERAS:
            assumed = "" if meant == self.stated_era else f"counts in the {calendars.ERAS[meant].title} era"
            number = calendars.western_year(meant, int(year))
        else:
            number, assumed = self._century(year, era or self.era, written, cell, month, day)
        if written.aside and self.year(written.aside)[0] != number:
            raise CellError("date", f"{quoted(cell)} gives two years that differ. Correct one.")
        return number, assumed

    def _century(self, year: str, era: str, written: _Written, cell: Cell, month: str, day: str) -> tuple[int, str]:
        today = datetime.date.today().year
        number = today - (today - int(year)) % 100
        leads = written.year_first or written.numbers[0].startswith(year) or not day
        leads = leads and (written.year_first or self.order not in ("dmy", "mdy", "my"))
        may_be_era = not era and (self.east_asian or bool(self.stated_era)) and leads
        if len(year) == 2 and not may_be_era:
            return number, "has no century"
        if len(year) == 2 and self.is_order_given and number >= 2000 and not self.stated_era:
            return number, "has no century or era (--era heisei would give another year)"
        if era or len(year) > 3 or not (may_be_era or len(year) == 3):
            raise ValueError
        years = [f"{number} in the Western calendar"] if len(year) == 2 else []
        for name in ("reiwa", "heisei", "showa", "roc"):
            with suppress(calendars.NoSuchYearError):
                if (other := calendars.western_year(name, int(year))) <= today:
                    years.append(f"{other} in the {calendars.ERAS[name].title} era")
        if not years:
            raise ValueError
        read = f"is {int(day)} {_MONTH_NAMES[int(month) - 1][0].title()} of year {year}, which " if day else ""
        advice = "Choose the era (--era western, roc, reiwa, heisei or showa)."
        raise CellError("era", f"{quoted(cell)} {read}could be {', or '.join(years)}. {advice}", once=True)

    def _parts(self, written: _Written, cell: Cell) -> tuple[str, Parts]:
        """With the era that the cell itself gives."""
        era, numbers = written.era, written.numbers
        if written.words:
            return era, self._named_month(written, cell)
        if len(numbers) == 1 and not era and re.fullmatch("[345][0-9]{2}(0[1-9]|1[012])[0-9]{2}", numbers[0]):
            return calendars.BY_DIGIT[numbers[0][0]], (numbers[0][1:3], numbers[0][3:5], numbers[0][5:])
        order = "ymd" if written.year_first else self.order
        if len(numbers) == 1 and not _YEAR_FIRST.match(folded(text_of(cell))):
            numbers = self._unpacked(numbers[0], order, cell)
        match [len(number) for number in numbers]:
            case [_]:
                return era, (numbers[0], "", "")
            case [3 | 4, 1 | 2] | [1 | 2, 4]:
                return era, (max(numbers, key=len), min(numbers, key=len), "")
            case [_, _] if written.year_first or order in ("my", "ym"):
                return era, _arranged(numbers, "ym" if written.year_first else order)
            case [1 | 2, 1 | 2]:
                raise _month_and_year(cell)
            case [3 | 4, _, _]:
                order = "ymd"
            case [_, _, 4] if order == "ymd" and not written.year_first:
                order = ""
        return era, _arranged(numbers, order) if order in _ORDERS else self._only_reading(numbers, cell)

    def _unpacked(self, digits: str, order: str, cell: Cell) -> list[str]:
        size = len(digits)
        if size in (3, 4) and order in ("my", "ym") and not (size == 3 and self.era == "roc"):
            return [digits.zfill(4)[:2], digits[-2:]]
        if size in (3, 4) and int(digits) < 1700 and not self._is_roc(digits) and 0 < int(digits[:-2]) <= 12:
            raise _month_and_year(cell)
        if size in (5, 6) and order == "my":
            return [digits[:-4], digits[-4:]]
        if size in (5, 6) and (order == "ym" or (size == 5 and not self.is_packed and digits[0] in "01")):
            return [digits[:-2], digits[-2:]]
        if size == 6 or (size == 5 and self.is_packed):
            pairs = [digits.zfill(6)[:2], digits[-4:-2], digits[-2:]]
            return pairs if self._possible(pairs) else [digits[:-2], digits[-2:]]
        if size in (7, 8):
            if digits[-4:-2] in ("19", "20"):  # which is no month
                return [digits[:-6], digits[-6:-4], digits[-4:]]
            return [digits[:-4], digits[-4:-2], digits[-2:]]
        return [digits]

    def _named_month(self, written: _Written, cell: Cell) -> Parts:
        (word,), numbers = written.words, written.numbers
        months = [at for at, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names)]
        if len(word) < 3 or len(months) != 1:
            raise ValueError
        month = str(months[0])
        if len(numbers) == 1 and (len(numbers[0]) == 4 or self.order in ("my", "ym")):
            return numbers[0], month, ""
        first, last = numbers
        if len(first) == 4 or (len(last) < 4 and len(first) == 2 and (self.order == "ymd" or int(first) > 31)):
            return first, month, last
        # 15-Mar-21 is how spreadsheets show a date, except in East Asia.
        if self.east_asian and not self.order and len(first) == len(last) == 2 and first != last and int(last) <= 31:
            raise _which_order(cell, {"dmy": (last, month, first), "ymd": (first, month, last)})
        return last, month, first

    def _only_reading(self, numbers: list[str], cell: Cell) -> Parts:
        if len(numbers) != 3 or not (possible := self._possible(numbers)):
            raise ValueError
        if len({tuple(map(int, parts)) for parts in possible.values()}) > 1:
            raise _which_order(cell, possible, self.east_asian)
        return next(iter(possible.values()))


def _proves_roc(written: list[_Written]) -> bool:
    eras = {one.era for one in written if one.era}
    for one in written:
        if one.numbers and not one.era and len(one.numbers[0]) in (3, 7) and re.match("1[01]", one.numbers[0]):
            eras |= {"roc"} if len(one.numbers) == 3 or re.match("...(0[1-9]|1[012])", one.numbers[0]) else set()
    return eras == {"roc"}


def _which_order(cell: Cell, possible: dict[str, Parts], east_asian: bool = False) -> CellError:
    doubt = "the year could be first or last" if "ymd" in possible else "the day and the month could swap"
    flags = " or ".join(f"--date-order {order}" for order in possible)
    era = " If the year is not Western, choose its era (--era heisei)." if east_asian and "ymd" in possible else ""
    text = f"In {quoted(cell)} {doubt}, and the other dates do not settle it. Choose the order ({flags}).{era}"
    return CellError("date-order", text, once=True)


def _month_and_year(cell: Cell) -> CellError:
    advice = "If it is a month and a year, choose the order (--date-order my or --date-order ym)."
    return CellError("date-order", f"{quoted(cell)} is not a whole date. Write it like 2024-01-31. {advice}")
