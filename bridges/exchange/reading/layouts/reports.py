"""Several reports on one sheet, and one report on several pages."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from operator import eq

from bridges.batches import batches
from bridges.exchange.reading.columns import Choices, Column, is_number, name_of
from bridges.exchange.reading.fields import FIELDS, may_begin_a_name, recognise
from bridges.exchange.reading.header import Header, choices, find_header
from bridges.exchange.reading.layouts.dittos import without_dittos
from bridges.exchange.reading.mapping import Mapping
from bridges.exchange.reading.messages import Messages, Place, quoted
from bridges.exchange.reading.names import any_of, is_measured, read_name
from bridges.exchange.reading.sheet import Cell, NumberedRow, Part, Sheet, single_line
from bridges.exchange.reading.strays import PAGE_LINE, may_begin_a_report
from bridges.exchange.reading.titles import Fact, TextRow, facts_in, title_meaning
from bridges.exchange.reading.vocabulary import spellings
from bridges.exchange.reading.vocabulary.qualifiers import BRIDGE_ENDINGS, BRIDGE_WORDS
from bridges.exchange.reading.words import DITTO_MARKS, folded

# A header or a title names something within its first few cells, so the rest need not be searched.
_LEAD = 4
_BRIDGE = {"bridge", "bridge_code"}
_BRIDGE_WORD = any_of(spellings(BRIDGE_WORDS)["bridge"])
# From the widest to the narrowest. A report keeps the earlier one's facts that are wider than those it states.
_REACH = {"bridge": 0, "bridge_code": 0, "year_built": 0, "inspection_date": 1, "member": 2, "core": 3}

Facts = dict[str, tuple[int, Fact]]


@dataclass
class _Section:
    """`head` begins at the header. Without one, the section goes on under the header before it."""

    title: list[NumberedRow] = field(default_factory=list)
    head: list[NumberedRow] = field(default_factory=list)
    body: list[NumberedRow] = field(default_factory=list)


def is_header(cells: list[str], chosen: Choices) -> bool:
    """Two names side by side. In a title, names and values take turns."""
    names = [name_of(cell, chosen) for cell in cells if cell]
    pairs = [(one, other) for one, other in pairwise(names) if one and other and one.field is not other.field]
    # "Cover", "40 mm" is a name and its value.
    if any(not other.depth or other.qualified or one.field.name in ("core", "member") for one, other in pairs):
        return not any(re.search("[:：]", cell) for cell in cells[:2]) or len(pairs) > 1
    fields = {name.field for name in names if name and not name.depth}
    return len(fields) > 1 and not any(map(is_number, cells)) and not facts_in(cells, whole=True)


def reports(sheet: Sheet, mapping: Mapping, messages: Messages) -> Iterator[tuple[Sheet, Header]]:
    chosen = choices(mapping)
    headers, stated, has_dittos = _scan(sheet, chosen)
    if stated and (best := find_header(sheet, mapping, Messages())):
        # A header of vague words, such as Sample and Depth, is found only by comparing rows.
        headers |= {number for number, cells in sheet.rows() if _reads(cells, best.cells)} - stated
    is_plain = not headers or (len(headers) == 1 and not stated)
    found = _single(sheet, mapping, messages) if is_plain else _several(sheet, headers, stated, mapping, messages)
    for report, header in found:
        yield without_dittos(report, header, messages) if has_dittos else report, header


def _reads(cells: list[Cell], texts: list[str]) -> bool:
    return len(cells) == len(texts) and all(map(eq, map(single_line, cells), texts))


def _scan(sheet: Sheet, chosen: Choices) -> tuple[set[int], set[int], bool]:
    """The numbers of the header rows, those of the rows that state facts, and whether there are ditto marks."""
    headers: set[int] = set()
    stated: set[int] = set()
    has_dittos, reach = False, 0
    for batch in batches(sheet.rows(), 200):
        has_dittos = has_dittos or not DITTO_MARKS.isdisjoint(chain.from_iterable([cells for _, cells in batch]))
        leads = {cell for _, cells in batch for cell in cells[: reach or None]}
        labels = {cell for cell in leads if isinstance(cell, str) and _is_label(cell, chosen)}
        for number, cells in batch if labels else ():
            if labels.isdisjoint(cells):
                continue
            texts = list(map(single_line, cells))
            if is_header(texts, chosen):
                headers.add(number)
                reach = max(reach, next(at for at, cell in enumerate(cells) if cell in labels) + _LEAD)
            elif facts_in(texts):
                stated.add(number)
        reach = reach or _LEAD
    return headers, stated, has_dittos


def _is_label(cell: str, chosen: Choices) -> bool:
    if chosen and folded(cell) in chosen:
        return True
    if not may_begin_a_name(cell):
        return False
    label = re.split("[:：]", cell[:200])[0]
    return not label[-1:].isdigit() and title_meaning(label)[0] is not None


def _single(sheet: Sheet, mapping: Mapping, messages: Messages) -> Iterator[tuple[Sheet, Header]]:
    if header := find_header(sheet, mapping, messages):
        _add_constants(header, _facts(header.title, header, sheet.place, messages), mapping, sheet.place, messages)
        yield sheet, header


def _several(
    sheet: Sheet, headers: set[int], stated: set[int], mapping: Mapping, messages: Messages
) -> Iterator[tuple[Sheet, Header]]:
    place = sheet.place
    found: list[tuple[Part, Header, Facts, list[NumberedRow]]] = []
    lines: set[str] = set()
    heading: list[list[str]] = []
    for section in _sections(sheet, headers, stated, choices(mapping)):
        title, rows = _texts(section.title), section.title + section.head + section.body
        part = Part(place.file, place.sheet, start=rows[0][0], turned=getattr(place, "turned", False))
        before = found[-1][2] if found else {}
        header, said = None, Messages()
        if section.head:
            header = find_header(Sheet(part, rows.__iter__), mapping, said)
        own = _facts(title, header or (found[-1][1] if found else None), place, messages)
        own = _without_page_dates(own, before, title, lines, bool(section.body), place, messages)
        facts = _inherited(before, own)
        is_same = bool(found) and (header is None or _names(header) == heading)
        body = [row for row in rows if row[0] > header.last_row] if header else section.body
        if found and not _BRIDGE & own.keys():
            _query_heading(title, lines, found[-1][1], before, place, messages)
        lines |= {" ".join(cells).strip() for _, cells in title}
        if is_same and _values(facts) == _values(before):
            kept = [row for row in section.title if row[0] not in stated and _is_heading(row, found[-1][1])]
            found[-1][3].extend(kept + body)
            continue
        if header is None:
            header = replace(found[-1][1], columns=[replace(column) for column in found[-1][1].columns])
        else:
            messages.absorb(said)
            heading = _names(header)
        if not body and found:
            text = "This is taken as a title or a header, but no rows follow it. It was left out."
            messages.warn(place.at(rows[0][0]), "skipped", text)
        found.append((part, header, facts, body))
    _refuse_one_name_for_all([facts for _, _, facts, _ in found], mapping, place, messages)
    for part, header, facts, body in found:
        _add_constants(header, facts, mapping, part, messages)
        yield Sheet(part, body.__iter__, sheet.delimiter), header


def _sections(sheet: Sheet, headers: set[int], stated: set[int], chosen: Choices) -> Iterator[_Section]:
    section, names = _Section(), set[str]()
    waiting: list[NumberedRow] = []  # since the last record: they may be the next report's title
    typed: list[Cell] = []
    last_record = 0
    record: list[Cell] = []
    for row in (row for row in sheet.rows() if any(map(single_line, row[1]))):
        number, cells = row
        if number in headers and not (section.body and _has_readings(cells, typed, chosen)):
            if section.body or waiting or (section.head and cells == section.head[0][1]):
                start = _title_start(waiting, stated, last_record, number, record)
                section.body += waiting[:start]
                yield section
                section = _Section(waiting[start:])
            section.head.append(row)
            typed = cells
            names = {name.field.name for cell in cells if (name := name_of(single_line(cell), chosen))}
            waiting, last_record = [], number
        elif not (section.head or section.body):
            section.title.append(row)
        elif not _is_record(cells, number in stated, names):
            waiting.append(row)
        else:
            new = [
                at
                for at, one in enumerate(waiting)
                if (one[0] in stated and _states_more(one[1], names))
                or (section.body and not _BRIDGE & names and _may_name_a_bridge(one, last_record + at))
                or (section.body and not _BRIDGE & names and len(_unknown_texts(one[1], record)) == 2)
            ]
            if new:
                while new[0] and _may_be_a_title(waiting[new[0] - 1][1], record):
                    new.insert(0, new[0] - 1)
                section.body += waiting[: new[0]]
                yield section
                section, waiting = _Section(waiting[new[0] : new[-1] + 1]), waiting[new[-1] + 1 :]
            section.body += [*waiting, row]
            waiting, last_record, record = [], number, cells
    closing = [one for one in waiting if one[0] in stated and _states_more(one[1], names)]
    section.body += [one for one in waiting if one not in closing]
    yield section
    if closing:
        yield _Section(closing)


def _has_readings(cells: list[Cell], header: list[Cell], chosen: Choices) -> bool:
    """Under the names of the header above. Then it is a record, though its member be called Member."""
    pairs = zip(map(single_line, header), map(single_line, cells), strict=False)
    return any(is_number(text) and name_of(name, chosen) for name, text in pairs)


def _may_name_a_bridge(row: NumberedRow, before: int) -> bool:
    """A line among the records that speaks of a bridge, or that labels something after an empty row."""
    line = folded(" ".join(map(single_line, row[1])))
    is_labelled = row[0] > before + 1 and re.search(r"\D:.", line)
    return not PAGE_LINE.match(line) and bool(is_labelled or _BRIDGE_WORD.search(line) or line.endswith(BRIDGE_ENDINGS))


def _unknown_texts(cells: list[Cell], record: list[Cell]) -> list[str]:
    """Of a line such as "Objekt, Birch", that is neither a remark nor like the record above it."""
    texts, labels = list(dict.fromkeys(filter(None, map(single_line, cells)))), set(map(single_line, record))
    return texts if len(texts) <= 2 and all(may_begin_a_report(text, labels) for text in texts) else []


def _may_be_a_title(cells: list[Cell], record: list[Cell]) -> bool:
    return bool(re.search(r"\D[:：]", "".join(map(single_line, cells))) or (record and _unknown_texts(cells, record)))


def _states_more(cells: list[Cell], names: set[str]) -> bool:
    """Or else it is a record whose first cell happens to be a word such as Bridge."""
    texts = list(map(single_line, cells))
    return any(fact.name not in names for fact in facts_in(texts, whole=not re.search("[:：]", "".join(texts))))


def _is_record(cells: list[Cell], is_stated: bool, names: set[str]) -> bool:
    if is_stated and (_states_more(cells, names) or re.search("[:：]", single_line(cells[0]))):
        return False
    texts = [text for text in map(single_line, cells) if text]
    if len(texts) < 2 or re.search(r"\D[:：]", texts[0]):
        return len(names) < 2
    return any(text[0].isdigit() for text in texts[1:]) or not any(is_measured(FIELDS[name]) for name in names)


def _title_start(
    waiting: list[NumberedRow], stated: set[int], last_record: int, header: int, record: list[Cell]
) -> int:
    """After an empty row, at a fact or a line of its own, or else at a row over groups of columns."""
    for at, (number, cells) in enumerate(waiting):
        is_line = sum(cell != "" for cell in cells) == 1 or _unknown_texts(cells, record)
        if number in stated or is_line or number > last_record + at + 1 or (number == header - 1 and cells[0] == ""):
            return at
    return len(waiting)


def _is_heading(row: NumberedRow, header: Header) -> bool:
    """A name alone in the column of bridges, dates or members, which holds for the rows below it."""
    filled = [at for at, cell in enumerate(row[1]) if single_line(cell)]
    is_named = len(filled) == 1 and any(column.index == filled[0] and column.field for column in header.columns)
    return is_named and not PAGE_LINE.match(folded(single_line(row[1][filled[0]])))


def _texts(rows: list[NumberedRow]) -> list[TextRow]:
    return [(number, list(map(single_line, cells))) for number, cells in rows]


def _names(header: Header) -> list[list[str]]:
    return [[str(column.index), column.header] for column in header.columns if column.header]


def _values(facts: Facts) -> dict[str, str]:
    return {name: folded(fact.value) for name, (_, fact) in facts.items()}


def _facts(title: list[TextRow], header: Header | None, place: Place, messages: Messages) -> Facts:
    facts: Facts = {}
    stated = [(row, fact) for row, cells in title for fact in facts_in(cells)]
    for row, fact in sorted(stated, key=lambda one: one[1].vagueness):
        if fact.vagueness and header and fact.name in header.used:
            continue
        first_row, first = facts.setdefault(fact.name, (row, fact))
        if first.value != fact.value and first.label == fact.label:
            text = f"{quoted(fact.value)} differs from {quoted(first.value)} in {place.line(first_row)}"
            messages.error(place.at(row), "title", f"{text}, and both stand above one table. Remove one.")
    return facts


def _without_page_dates(
    own: Facts, before: Facts, title: list[TextRow], known: set[str], has_rows: bool, place: Place, messages: Messages
) -> Facts:
    """In a report that is dated by a better label, a plain "Date" is the day of printing, or else is in doubt."""
    name = "inspection_date"
    if name not in own or name not in before or own[name][1].vagueness <= before[name][1].vagueness:
        return own
    if any(_values(own)[key] != _values(before).get(key) for key in _BRIDGE & own.keys()):
        return own
    (row, fact), first = own[name], before[name][1]
    if has_rows and fact.value != first.value and " ".join(dict(title)[row]).strip() not in known:
        text = f"{quoted(fact.value)} may be the date of a further inspection. If so, call it {quoted(first.label)}."
        messages.error(place.at(row), "title", f"{text} If not, delete it.")
    return own | {name: before[name]}


def _inherited(before: Facts, own: Facts) -> Facts:
    new = [name for name, value in _values(own).items() if _values(before).get(name) != value]
    widest = min((_REACH[name] for name in new), default=len(_REACH))
    if widest == 0 and not _BRIDGE & set(new):
        widest = 1
    return {name: fact for name, fact in before.items() if _REACH[name] < widest} | own


def _query_heading(
    title: list[TextRow], known: set[str], header: Header, facts: Facts, place: Place, messages: Messages
) -> None:
    """A line that is not understood may name another bridge, whose cores must not go to the one before."""
    if _BRIDGE & header.used.keys():
        return
    for number, cells in title:
        line = " ".join(cells).strip()
        is_group = not cells[0] and sum(map(bool, cells)) < len(header.cells) and _names_groups(cells)
        if not (line in known or facts_in(cells) or PAGE_LINE.match(folded(line)) or is_group):
            whose = next((quoted(facts[name][1].value) for name in sorted(_BRIDGE & facts.keys())), "the same bridge")
            text = (
                f"{quoted(line)} stands above a further table, and it is not clear whether that is of {whose}. "
                "Write “Bridge: NAME” above the table."
            )
            messages.error(place.at(number), "title", text)
            return


def _names_groups(cells: list[str]) -> bool:
    return all(read_name(cell) or read_name(f"{cell} strength") for cell in cells if cell)


def _refuse_one_name_for_all(stated: list[Facts], mapping: Mapping, place: Place, messages: Messages) -> None:
    for name in (meaning[0].name for key, value in mapping.values.items() if value and (meaning := recognise(key))):
        kin = _BRIDGE if name in _BRIDGE else {name}
        if any(len({_values(facts)[one] for facts in stated if one in facts}) > 1 for one in kin):
            text = f"The reports on this sheet each state their own {name}. Take away the value given for all."
            messages.error(place, "title", text)


def _add_constants(header: Header, facts: Facts, mapping: Mapping, place: Place, messages: Messages) -> None:
    header.constants = []
    for name, value in mapping.values.items():
        if (meaning := recognise(name)) and value and meaning[0].name not in header.used:
            header.constants.append(Column(-1, name, *meaning, constant=value.replace("{sheet}", place.sheet)))
        elif value:
            messages.warn(place, "unused", f"The value given for {name} was not used, as the sheet has such a column.")
    for row, fact in facts.values():
        if fact.name not in header.used:
            header.constants.append(Column(-1, fact.label, *fact.meaning, constant=fact.value))
            messages.warn(place.at(row), "title", f"{quoted(fact.value)} is taken as the {fact.name} of this report.")
