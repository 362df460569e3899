"""Fills in what is written once for a block of rows: the bridge, the date, the member and a profile's core."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from bridges.exchange.reading.messages import counted, quoted
from bridges.exchange.reading.sheet import single_line
from bridges.exchange.reading.strays import may_begin_a_report
from bridges.exchange.reading.table import Row, Table
from bridges.inventory import kinds

_BRIDGE = ("bridge_code", "bridge")
_KEYS = (*_BRIDGE, "inspection_date", "member", "core")


class Blocks:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.written = [name for name, column in table.columns.items() if not column.constant]
        self.bridge_names = [name for name in _BRIDGE if name in self.written]
        self.readings = [name for name, _ in table.fields("core", "core") if name in self.written]
        self.points = [name for name, _ in table.fields("point", "chloride_unit") if name in self.written]
        parts = [(kind, name) for kind in kinds.IN_FILES if kind.parent for name, _ in table.fields(kind.name)]
        self.dated = [name for kind, name in parts if kinds.INSPECTION in kind.ancestors]
        self.has_blocks = bool(parts)
        self.carried = [name for name in (*_KEYS, "member_kind") if name in table.columns]
        self.above: dict[str, Any] = {}
        self.filled: Counter[str] = Counter()
        self.first_filled: dict[str, int] = {}
        self.headings: dict[str, Row] = {}
        self.never_continued = set(self.readings)
        self.continued_cores = 0
        # Text to the right of every column that is read is a remark that runs on.
        self.remarks_from = 1 + max((column.index for column in table.columns.values()), default=0)
        self.last: Row | None = None

    def rows(self) -> Iterator[Row]:
        after_error, lone_lines = False, self.table.lone_lines
        has_several_keys = len({*self.carried} & {*self.written}) > 1
        for row in self.table.rows():
            values = row.values
            keys = {name: values[name] for name in self.carried}
            has_every_key = has_several_keys and not after_error and None not in keys.values()
            if self.written and not row.broken and (has_every_key or None not in values.values()):
                # Such a row has nothing to fill, and is no heading.
                if lone_lines:
                    self._refuse_lone_names(row)
                self.last = row
                self.above = keys
                after_error = False
                yield row
                continue
            given = [name for name in self.written if values[name] is not None]
            is_lone = not row.broken and given in ([], ["core"], ["member"])
            if is_lone and any(map(single_line, row.cells[: self.remarks_from])):
                lone_lines.append((row.number, " ".join(dict.fromkeys(filter(None, map(single_line, row.cells))))))
            elif lone_lines and not is_lone:
                self._refuse_lone_names(row)
            if not given and not row.broken:
                continue
            is_heading = len(given) == 1 and given[0] in _KEYS and bool(self.dated) and len(self.written) > 2
            is_heading = is_heading and given != ["core"] and not row.broken
            self._fill(row, len(given) == len(self.written))
            if is_heading:
                self._drop_heading(given[0])
                self.headings[given[0]] = row
            elif given == ["core"] and len(self.written) > 2 and not row.broken:
                self._report_skipped(row, "core")
            else:
                # Rows under a date that could not be read would only repeat its error.
                after_error = values.get("inspection_date") is None and (row.broken or after_error)
                row.broken = row.broken or after_error
                self.last = self.last if is_lone else row
                yield row
        self._report()

    def _refuse_lone_names(self, row: Row) -> None:
        """Of the lines since the last record, where `row` would go on under that record's bridge."""
        lines, values, last = self.table.lone_lines[:], row.values, self.last
        self.table.lone_lines.clear()
        if last is None or not (self.readings or self.points) or any(values[name] for name in self.bridge_names):
            return
        bridge = self.above.get("bridge") or self.above.get("bridge_code")
        labels = {label for one in (last, row) if (label := one.values.get("core"))}
        core = self.above.get("core") if self.points and values.get("core") is None else None
        heading = self.headings.get("member") if values.get("member") is None else None
        for number, line in lines if bridge else ():
            is_known = line in (bridge, values.get("member"), core) or (heading and heading.number == number)
            if not is_known and may_begin_a_report(line, labels):
                text = (
                    f"{quoted(line)} stands alone between cores, and it is not clear whether those below are of "
                    f"{quoted(bridge)} and the same visit. Write “Bridge: NAME” and “Inspection date: DATE” above "
                    "them, or begin the line with “Note:”."
                )
                self.table.messages.error(self.table.place(number), "title", text)

    def _fill(self, row: Row, is_full: bool) -> None:
        values, above = row.values, self.above
        continued = bool(self.bridge_names) and all(values[name] is None for name in self.bridge_names)
        if continued and row.broken:
            # A cell that could not be read looks empty here, but was written.
            self.never_continued.clear()
        if continued and self.has_blocks:
            for name in self.bridge_names:
                self._take(row, name)
        elif any(values[name] not in (None, above.get(name)) for name in self.bridge_names):
            above.clear()
        elif not continued:
            self._take(row, "bridge_code")
        if not is_full:
            self._fill_below_bridge(row, continued)
        date = values.get("inspection_date")
        if date is not None and date != above.get("inspection_date", date):
            above.pop("member", None)
        above.update({name: values[name] for name in (*_KEYS, "member_kind") if values.get(name) is not None})

    def _fill_below_bridge(self, row: Row, continued: bool) -> None:
        values = row.values
        if not any(values[name] is not None for name in self.dated):
            return
        undated = "inspection_date" in self.written and values["inspection_date"] is None
        if undated and not row.broken:
            self._take(row, "inspection_date")
        elif values.get("inspection_date") != self.above.get("inspection_date"):
            return
        is_point = any(values[name] is not None for name in self.points)
        same_member = values.get("member") in (None, self.above.get("member"))
        same_core = is_point and same_member and self._take(row, "core")
        kind = values.get("member_kind")
        in_block = continued or undated or same_core or not self.bridge_names
        if kind == self.above.get("member_kind") if kind else in_block:
            self._take(row, "member")
        if continued and not is_point and not row.broken:
            self.continued_cores += 1
            self.never_continued -= {name for name in self.never_continued if values[name] is not None}

    def _take(self, row: Row, name: str) -> bool:
        if name not in self.written or row.values[name] is not None or name not in self.above:
            return False
        row.values[name] = self.above[name]
        self.headings.pop(name, None)
        self.filled[name] += 1
        self.first_filled.setdefault(name, row.number)
        return True

    def _drop_heading(self, name: str) -> None:
        """No row has followed it, so it was a remark."""
        if heading := self.headings.pop(name, None):
            self._report_skipped(heading, name)

    def _report_skipped(self, row: Row, name: str) -> None:
        text = f"The row holds only {quoted(row.values[name])}, and was left out."
        self.table.messages.warn(self.table.place(row.number), "skipped", text)

    def _report(self) -> None:
        table = self.table
        for name in list(self.headings):
            self._drop_heading(name)
        for name, count in self.filled.items():
            text = f"Filled from the row above: {counted(count, 'empty cell')}, of which this is the first."
            table.messages.warn(table.place(self.first_filled[name], name), "filled", text)
        for name in sorted(self.never_continued) if self.continued_cores else ():
            if table.has(name):
                text = "Only the first core of each bridge has a value. If it is meant for all, write it in every row."
                table.messages.warn(table.place(None, name), "block", text)
