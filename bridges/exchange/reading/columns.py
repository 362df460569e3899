"""What each column means, from the rows of its header."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

from bridges.exchange.reading.calendars import era_in
from bridges.exchange.reading.fields import Field, recognise, spell
from bridges.exchange.reading.messages import Messages, Place, quoted
from bridges.exchange.reading.names import Name, is_measured, marks_in, read_name, unknown_remark, unknown_words
from bridges.exchange.reading.sheet import column_letters
from bridges.exchange.reading.units import Unit, find_unit, is_unit
from bridges.exchange.reading.vocabulary.calendar import ORDERS
from bridges.exchange.reading.words import folded, means_no_value, squashed
from bridges.inventory.rules import Date

Choices = dict[str, str]


@dataclass
class Column:
    """`constant` is the value of a column that the sheet lacks, taken from the mapping or the title.

    `parts` are the typed columns that the layout step folds into this one. A `derived` column is of that step's
    making, and messages name the typed column at that index.
    """

    index: int
    header: str
    field: Field | None = None
    unit: Unit | None = None
    mapped: bool = False
    constant: str = ""
    name: Name | None = None
    parts: tuple["Column", ...] = ()
    derived: int | None = None

    @property
    def title(self) -> str:
        """How a mapping names it."""
        return self.header or f"column {column_letters(self.index)}"

    @property
    def is_cube(self) -> bool:
        return bool(self.name and self.name.cube and self.field and self.field.measure == "stress")

    def __str__(self) -> str:
        if self.constant:
            return self.header
        letters = column_letters(self.index if self.derived is None else self.derived)
        return letters + (f" ({self.header[:60]})" if self.header else "")


def is_number(text: str) -> bool:
    return re.fullmatch(r"[-+]?\d[\d.,/ -]*", text) is not None


def name_of(text: str, chosen: Choices) -> Name | None:
    return read_name(chosen.get(folded(text), text))


def continues(header: list[str], below: list[str], chosen: Choices) -> bool:
    """Whether the next row holds units, the second halves of names, or the parts of a measurement."""
    return _completes_names(header, below) or _divides_measurements(header, below, chosen)


def _completes_names(header: list[str], below: list[str]) -> bool:
    pairs = [(text, under) for text, under in zip_longest(header, below, fillvalue="") if not means_no_value(under)]
    if any(is_number(under) or not (squashed(under) or "°" in under) for _, under in pairs):
        return False
    measured = [find_unit(meaning[0].measure, under) for text, under in pairs if (meaning := recognise(text))]
    sure = any(measured) or any(recognise(f"{text} {under}") and text for text, under in pairs)

    def fits(text: str, under: str) -> bool:
        if under == text or recognise(f"{text} {under}") or _is_notation(under):
            return True
        return (
            sure if recognise(text) is None and not is_unit(under) else is_unit(under) and (sure or not recognise(text))
        )

    return bool(pairs) and all(fits(*pair) for pair in pairs)


def _is_notation(text: str) -> bool:
    return re.fullmatch(r"[(\[（].*[)\]）]|[dmy/. -]{6,}", text, re.IGNORECASE) is not None


def _divides_measurements(header: list[str], below: list[str], chosen: Choices) -> bool:
    spans: list[tuple[str, list[str]]] = []
    for text, under in zip_longest(header, below, fillvalue=""):
        if not spans or text not in ("", spans[-1][0]):
            spans.append((text, []))
        if under != text and not means_no_value(under) and not (_is_notation(under) and is_unit(under)):
            spans[-1][1].append(under)
    divided = False
    for text, labels in spans:
        name = name_of(text, chosen)
        joined = [read_name(f"{chosen.get(folded(text), text)} {label}") for label in labels]
        numbers = [label for label in labels if label.isdecimal()]
        counted = len(numbers) > 1 and [int(one) for one in numbers] == list(range(1, len(numbers) + 1))
        for label, whole in zip(labels, joined, strict=True):
            sliced = len(labels) > 1 and (whole is not None and whole.depth is not None)
            if label in numbers and not (counted or sliced):
                return False
            if re.search(r"\d", label) and not (
                counted or sliced or is_unit(label) or (whole and not is_number(label))
            ):
                return False
            if name and not is_measured(name.field) and not (whole or _is_notation(label)):
                return False
            divided = divided or any(one and is_measured(one.field) for one in (name, whole))
    return divided


class Namer:
    """A name may begin in the row above, over a group of columns, and end in the rows below."""

    def __init__(self, chosen: Choices, place: Callable[[str], Place], messages: Messages) -> None:
        self.chosen, self.place, self.messages = chosen, place, messages
        self.said: set[str] = set()
        self.unread: list[tuple[Column, list[str], str]] = []

    def columns(self, above: list[str], cells: list[str], below: list[list[str]]) -> list[Column]:
        width = max(map(len, (cells, *below)))
        above, cells, *below = ([*row, *[""] * width][:width] for row in (above, cells, *below))
        columns: list[Column] = []
        group = spanning = ""
        upper = [""] * len(below)
        for index, (over, text) in enumerate(zip(above, cells, strict=True)):
            over = "" if over == text else over
            group = over or group
            typed = ["" if row[index] == text or means_no_value(row[index]) else row[index] for row in below]
            # A unit written once, over Min, Max and Mean in a third row.
            upper = typed if text or any(typed[:-1]) or not any(typed) else [*upper[:-1], typed[-1]]
            under = " ".join(dict.fromkeys(filter(None, upper)))
            if not text and read_name(over):
                text, group = over, ""
            spanning = text or (spanning if under else "")
            if not text and not read_name(under) and not is_unit(under):
                text = spanning
            is_spanned = not cells[index] and text != over
            is_divided = index + 1 < width and cells[index + 1] in ("", text) and any(row[index + 1] for row in below)
            column, dropped = self._column(index, group if text else "", text, under, is_spanned)
            columns.append(column)
            if column.mapped:
                self._check_size(column)
            else:
                if group in dropped and not over and (marks_in(group)[0] or read_name(group)):
                    dropped.remove(group)
                    group = "" if column.field and is_measured(column.field) else group
                elif group and not over and group not in dropped and column.name and _is_changed(column, text):
                    said = f"The column is taken to stand under {quoted(group)}, in the row above."
                    self.messages.warn(self.place(str(column)), "header", said)
                self.unread.append((column, dropped, under if is_divided else ""))
        return columns

    def _check_size(self, column: Column) -> None:
        """The usual name of such a field ends in its unit, which whoever maps a column to it may overlook."""
        known = column.field
        if known and known.is_size and (unit := _unit_in(known, column.header)) and unit != column.unit:
            text = f"The header says {unit.label}, but the mapping does not. Map it to {spell(known, unit)}."
            self.messages.error(self.place(str(column)), "unit", text)

    def report_unread(self) -> None:
        """Once it is known which columns are used."""
        for column, dropped, divided in self.unread:
            if column.field:
                self._report(column, dropped, divided)

    def _column(self, index: int, group: str, text: str, under: str, is_spanned: bool) -> tuple[Column, list[str]]:
        """The column, and the parts of its header that went unread."""
        whole = f"{text} {under}".strip()
        titles = (f"{group} {whole}".strip(), whole or f"column {column_letters(index)}")
        target = self.chosen.get(folded(text)) if text else None
        own = target or text
        name, header, dropped = None, whole, [group]
        for with_group, with_under in ((group, under), ("", under), (group, ""), ("", "")):
            if (with_under or not is_spanned) and (name := read_name(f"{with_group} {own} {with_under}".strip())):
                header = f"{with_group} {whole}".strip()
                dropped = [part for part, read in ((group, with_group), (under, with_under)) if part != read]
                break
        column = Column(index, header, name.field, name.unit, name=name) if name else Column(index, header)
        if name and name.depth and not name.qualified and group in dropped and unknown_words(group):
            column = Column(index, titles[0])  # the depths of something other than chloride
        is_qualified = header != text and name is not None and name.qualified
        mapped = next((self.chosen[key] for key in map(folded, (column.title, *titles)) if key in self.chosen), None)
        if is_qualified and folded(column.title) not in self.chosen and mapped == target:
            mapped = None
        if (mapped := mapped if mapped is not None or (is_qualified and target) else target) is not None:
            self._map(column, mapped, f"{group} {whole}")
        elif target and name and not name.unit:
            column.unit = _unit_in(name.field, text)
        return column, dropped

    def _map(self, column: Column, target: str, typed: str) -> None:
        """The mapping has the last word, but a depth, a reading's number and "cube" still hold."""
        name, own = read_name(target), read_name(column.header) or column.name
        column.mapped, column.field, column.unit, column.name = True, None, None, None
        if name:
            same = own if own and own.field is name.field else Name(name.field)
            marks = marks_in(typed)[0]
            cube = name.cube or ("cube" in marks and "cylinder" not in marks | marks_in(target)[0])
            cube = cube and "cylinder" not in target.lower()
            column.field, column.unit = name.field, name.unit or same.unit or _unit_in(name.field, column.header)
            column.name = Name(name.field, number=same.number, depth=same.depth, cube=cube, qualified=True)

    def _report(self, column: Column, dropped: list[str], divided: str) -> None:
        assert column.field is not None
        place, known = self.place(str(column)), column.field
        advice = f'Say what the column holds (--column "{column.title}=COLUMN"), or map it to nothing.'
        remark = column.name.unknown if column.name else unknown_remark(column.header)
        for part in filter(None, (*dropped, remark)):
            unit, marks = find_unit(known.measure, part), marks_in(part)[0]
            if unit and column.unit not in (None, unit):
                cause = f"The header says {column.unit and column.unit.label}, but also {quoted(part)}. Correct one."
                self.messages.error(place, "unit", cause)
            elif unit:
                column.unit = unit
            elif _is_about_dates(known, part) or (known.record == "member" and marks == {"design"}):
                continue
            elif is_measured(known) and (marks or (part == divided and unknown_words(part))):
                self.messages.error(place, "header", f"{quoted(part)} is not understood in this header. {advice}")
            elif (marks or unknown_words(part)) and part not in self.said:
                self.said.add(part)
                text = f"{quoted(part)} in the header is not understood. The column is read as the {known.label}."
                self.messages.warn(place, "header", f"{text} {advice}")


def _is_changed(column: Column, text: str) -> bool:
    """Whether the group above made it another column than its own name says."""
    alone, name = read_name(text), column.name
    return bool(alone and name and (alone.field, alone.cube, alone.role) != (name.field, name.cube, name.role))


def _is_about_dates(known: Field, text: str) -> bool:
    return (isinstance(known.rule, Date) or known.name == "year_built") and bool(
        era_in(text) or re.search("|".join((*ORDERS.values(), "^([dmy]+|year|年|年度|年月日?)$")), squashed(text))
    )


def _unit_in(known: Field, header: str) -> Unit | None:
    """For a mapping that names the field and leaves the unit to the header."""
    ending = re.search(r"[(\[]([^(\[]*)[)\]]$|[ _](\S+)$", folded(header))
    return find_unit(known.measure, ending[1] or ending[2] or "") if ending else None
