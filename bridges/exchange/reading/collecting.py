"""Gathers flat rows into bridges, members, inspections, cores and keyed records."""

import datetime
from collections import Counter
from typing import Any

from bridges.exchange.reading import limits
from bridges.exchange.reading.blocks import Blocks
from bridges.exchange.reading.directory import Directory
from bridges.exchange.reading.editions import add_edition, merge_editions
from bridges.exchange.reading.fields import FIELDS
from bridges.exchange.reading.identity import Identifier
from bridges.exchange.reading.lookalikes import warn_of_lookalikes
from bridges.exchange.reading.messages import Messages, quoted
from bridges.exchange.reading.records import Bridge, Core, Inspection, Parent, Record, free_labels, qualified
from bridges.exchange.reading.summed_cores import query_summaries
from bridges.exchange.reading.table import Row, Table
from bridges.inventory import kinds
from bridges.inventory.kind import Kind

Fields = list[tuple[str, str]]


class Collector:
    def __init__(self, directory: Directory, messages: Messages) -> None:
        self.directory, self.messages = directory, messages
        self.bridges: dict[str, Bridge] = {}
        self.by_label: dict[tuple[int, str], list[Core]] = {}

    def finish(self) -> None:
        """Give every core a label that is unique in its inspection."""
        self.by_label.clear()
        warn_of_lookalikes(self.bridges.values(), self.messages)
        for bridge in self.bridges.values():
            merge_editions(bridge, self.messages)
            for inspection in (one for one in bridge.inspections.values() if one.cores):
                self._label(inspection)
                query_summaries(inspection.cores, self.messages)

    def _label(self, inspection: Inspection) -> None:
        counts = Counter(core.written for core in inspection.cores if core.written)
        again = next((core for core in reversed(inspection.cores) if counts[core.written or ""] > 1), None)
        if again:
            example = quoted(qualified(again.member, again.written or ""))
            text = f"Core labels repeat from member to member, so each is joined to its member's, as in {example}."
            self.messages.warn(again.place, "labels", text)
        taken: set[str] = set()
        for core in inspection.cores:
            if core.written:
                core.label = qualified(core.member, core.written) if again else core.written
                problem = again and kinds.CORE.problems({"label": core.label}).get("label") if again else None
                if problem or core.label in taken:
                    self.messages.error(core.place, "labels", problem or f"Two cores are called {quoted(core.label)}.")
                taken.add(core.label)
        unlabelled = [core for core in inspection.cores if not core.written]
        for core, label in zip(unlabelled, free_labels(taken), strict=False):
            core.label = label
        if unlabelled and (other := next((one for one in inspection.cores if one.sheet != unlabelled[0].sheet), None)):
            text = (
                f"These cores have no labels, so they are counted beside those of {other.sheet}, not matched to them."
            )
            self.messages.warn(unlabelled[0].place, "labels", text)


class SheetCollector:
    """Adds one sheet's rows to what has been collected."""

    def __init__(self, collector: Collector, table: Table) -> None:
        self.collector, self.table, self.messages = collector, table, collector.messages
        self.sheet = table.sheet.place
        self.bridge_fields = table.fields("bridge", "bridge", "bridge_code", *kinds.RATINGS)
        self.rating_fields = [(name, name) for name in kinds.RATINGS if name in table.columns]
        self.member_fields = table.fields("member", "member")
        self.inspection_fields = table.fields("inspection", "inspection_date")
        self.core_fields = table.fields("core", "core")
        self.point_fields = table.fields("point", "chloride_unit")
        self.keyed_fields = {kind: found for kind in kinds.KEYED if (found := table.fields(kind.name))}
        self.labelled = table.has("core")
        self.identifier = Identifier(collector.directory, table)
        self.first_rows: dict[Any, int] = {}
        self.said: set[Any] = set()

    def collect(self) -> None:
        for row in Blocks(self.table).rows():
            if not row.broken and (bridge := self._bridge(row)):
                self._add(bridge, row)

    def _error(self, row: Row, name: str, code: str, text: str) -> None:
        """What is wrong with a column that the sheet lacks is wrong in every row, and is said once."""
        if name in self.table.columns or not name or (name, code) not in self.said:
            self.said.add((name, code))
            self.messages.error(self.table.place(row.number, name), code, text)

    def _add(self, bridge: Bridge, row: Row) -> None:
        values = row.values
        if edition := self.table.edition_of(row):
            add_edition(bridge, edition, row, self.bridge_fields, self.table)
        else:
            self._merge(bridge, row, self.bridge_fields)
            bridge.is_whole |= self.table.is_whole
        member = self._member(bridge, row)
        is_point = _any(values, self.point_fields)
        is_core = is_point or values.get("core") is not None or _any(values, self.core_fields)
        date = values.get("inspection_date")
        named = [kind for kind in self.keyed_fields if self._is_named(kind, row)] if self.keyed_fields else []
        held = [kind for kind in named if self._is_held(kind, row)] if named else []
        if not (is_core or named):
            self._warn_if_repeated(bridge, row, member)
        for kind in held:
            if kind.parent is kinds.BRIDGE:
                self._keyed(kind, bridge, row, member)
        dated = [kind for kind in held if kind.parent is kinds.INSPECTION] if held else []
        if date is None:
            self._rate(bridge, row, edition)
            if is_core or dated or _any(values, self.inspection_fields):
                advice = "Add it, or give one for the whole file (--value inspection_date=2024-01-31)."
                self._error(row, "inspection_date", "no-date", f"The row has no inspection date. {advice}")
            return
        inspection = bridge.inspections.get(date)
        if inspection is None:
            inspection = bridge.inspections[date] = Inspection(self.sheet, row.number, {})
        self._merge(inspection, row, self.inspection_fields)
        self._rate(inspection, row, edition)
        if is_core and (core := self._core(inspection, row, member, is_point)) and is_point:
            self._point(core, row)
        for kind in dated:
            self._keyed(kind, inspection, row, member)

    def _rate(self, record: Parent, row: Row, edition: datetime.date | None) -> None:
        if edition is None:
            self._merge(record, row, self.rating_fields)
            return
        stated = record.editions.setdefault(edition, {})
        for name, _ in self.rating_fields:
            if stated.get(name) is None:
                stated[name] = row.values[name]

    def _warn_if_repeated(self, bridge: Bridge, row: Row, member: str | None) -> None:
        if self.table.has("core") or any(self.table.has(name) for name, _ in self.core_fields):
            return
        key = bridge.code, row.values.get("inspection_date"), row.values.get("inventory_date"), member
        first = self.first_rows.setdefault(key, row.number)
        if first != row.number:
            what = f"Member {quoted(member)}" if member else f"Bridge {quoted(bridge.code)}"
            self.messages.warn(
                self.table.place(row.number), "repeated", f"{what} is also in {self.sheet.line(first)}; it counts once."
            )

    def _merge(self, record: Record, row: Row, fields: Fields) -> None:
        known = record.values
        for name, attribute in fields:
            value, before = row.values[name], known.get(attribute)
            if before is None:
                known[attribute] = value
            elif value is not None and value != before:
                where = self.sheet.line(record.row) if record.sheet == self.sheet else record.place
                field = FIELDS[name]
                whose = "inspection" if isinstance(record, Inspection) else field.record
                text = (
                    f"The {field.label} is {quoted(value)} here, but {quoted(before)} for the same {whose}, "
                    f"which begins at {where}. Make them agree, or tell the two apart."
                )
                self._error(row, name, "conflict", text)

    def _bridge(self, row: Row) -> Bridge | None:
        values = row.values
        code, name = values.get("bridge_code"), values.get("bridge")
        if code is None and name is None:
            self._error(row, "bridge", "no-bridge", "The row names no bridge.")
            return None
        if (found := self.identifier.code_of(row)) is None:
            return None
        bridge = self.collector.bridges.get(found)
        if bridge is None:
            bridge = self.collector.bridges[found] = Bridge(self.sheet, row.number, {}, code=found)
        if code:
            values["bridge_code"] = found
        if code and name and name != bridge.values.get("name") and not self.table.edition_of(row):
            self._merge(bridge, row, [("bridge", "name")])
        return bridge

    def _member(self, bridge: Bridge, row: Row) -> str | None:
        code = row.values.get("member")
        if code is None and _any(row.values, self.member_fields):
            code = row.values.get("member_kind")
            if code is None:
                self._error(row, "member", "no-member", "The row has a member's design data, but names no member.")
            elif "unnamed" not in self.said:
                self.said.add("unnamed")
                text = f"Where no member is named, its kind serves as its name, as {quoted(code)} does here."
                self.messages.warn(self.table.place(row.number, "member"), "no-member", text)
        if code is not None:
            if code not in bridge.members:
                bridge.members[code] = Record(self.sheet, row.number, {})
            self._merge(bridge.members[code], row, self.member_fields)
        return code

    def _core(self, inspection: Inspection, row: Row, member: str | None, is_point: bool) -> Core | None:
        label = row.values.get("core")
        if label is None and (self.labelled or is_point):
            advice = "Give it one; or delete the row, if it is a sum or an average."
            self._error(row, "core", "no-label", f"The row has readings but no core label. {advice}")
            return None
        namesakes = self.collector.by_label.setdefault((id(inspection), label), []) if label else []
        same = namesakes and (
            [core for core in namesakes if core.member == member]
            or [core for core in namesakes if None in (core.member, member)]
        )
        if not same:
            values = {attribute: row.values[name] for name, attribute in self.core_fields}
            core = Core(self.sheet, row.number, values, label, member)
            inspection.cores.append(core)
            namesakes.append(core)
            if member is None and self.table.has("member") and "memberless" not in self.said:
                self.said.add("memberless")
                text = "This core, and any other with an empty cell here, is on no member."
                self.messages.warn(self.table.place(row.number, "member"), "no-member", text)
            return core
        if len(same) > 1:
            self._error(row, "member", "which-core", f"Several members have a core {quoted(label)}. Name the member.")
            return None
        return self._revisit(same[0], row, member, is_point)

    def _revisit(self, core: Core, row: Row, member: str | None, is_point: bool) -> Core | None:
        """A core may have a row for each point of its profile, and a row in each sheet."""
        if not is_point:
            is_own = core.sheet == self.sheet and not (core.profile and core.profile[0].row == core.row)
            first = core.row if is_own else self.first_rows.setdefault(id(core), row.number)
            if first != row.number:
                text = (
                    f"Core {quoted(core.written)} of this inspection is also in {self.sheet.line(first)}. "
                    "Give each core its own label, or delete the row if it is a copy."
                )
                self._error(row, "core", "repeated", text)
                return None
            given = [attribute for name, attribute in self.core_fields if row.values[name] is not None]
            if given and core.sheet != self.sheet and all(core.values.get(one) is not None for one in given):
                text = f"Core {quoted(core.written)} is also at {core.place}; it counts once."
                self.messages.warn(self.table.place(row.number), "repeated", text)
        core.member = core.member or member
        self._merge(core, row, self.core_fields)
        return core

    def _point(self, core: Core, row: Row) -> None:
        values = dict.fromkeys(kinds.CHLORIDE_READING.fields) | {
            field: row.values[name] for name, field in self.point_fields
        }
        column, written = self.table.columns.get("chloride_content"), row.values.get("chloride_unit")
        stated = (column.unit.stored_as or column.unit.suffix) if column and column.unit else None
        values["unit"] = written or stated
        if values["content"] is None and column:
            self.messages.warn(self.table.place(row.number), "skipped", "The slice has no chloride content.")
        elif values["content"] is None:
            self._error(row, "chloride_content", "value", "A profile needs a chloride_content column.")
        elif values["unit"] is None:
            advice = (
                "Put it in the header or in a chloride_unit column (pct_cement, pct_concrete, kg_m3, lb_yd3 or ppm), "
                "or give it for the whole file (--value chloride_unit=pct_cement)."
            )
            self._error(row, "chloride_unit", "unit", f"The chloride content has no known unit. {advice}")
        elif written and stated and written != stated:
            self._error(row, "chloride_unit", "unit", f"The unit is {written}, but the header says {stated}.")
        elif len(core.profile or ()) >= limits.MAX_PROFILE_POINTS:
            self._error(
                row, "core", "row", f"The profile has more than the limit of {limits.MAX_PROFILE_POINTS} points."
            )
        elif self._is_valid(row, kinds.CHLORIDE_READING, values):
            core.profile = core.profile or []
            twin = next((one for one in core.profile if depths(one.values) == depths(values)), None)
            if twin and twin.sheet != self.sheet and twin.values != values:
                self._error(row, "chloride_content", "conflict", f"{twin.place} gives another content at this depth.")
            elif twin:
                fate = "both are kept" if twin.sheet == self.sheet else "it counts once"
                text = f"Core {quoted(core.written)} also has this depth at {twin.place}; {fate}."
                self.messages.warn(self.table.place(row.number), "repeated", text)
            if twin is None or twin.sheet == self.sheet:
                core.profile.append(Record(self.sheet, row.number, values))

    def _is_named(self, kind: Kind, row: Row) -> bool:
        telling = (*kind.figure, *kind.required) if kind.figure else kind.fields
        return any(row.values.get(kind.column(name)) is not None for name in telling)

    def _is_held(self, kind: Kind, row: Row) -> bool:
        """Warns of a row that names a record but lacks its figure."""
        if not kind.figure or any(row.values.get(kind.column(name)) is not None for name in kind.figure):
            return True
        given = next(name for name in kind.required if row.values.get(kind.column(name)) is not None)
        text = f"The row has {_one(kind.label(given))}, but no {kind.label(kind.figure[0])}."
        self.messages.warn(self.table.place(row.number, kind.column(given)), "skipped", text)
        return False

    def _keyed(self, kind: Kind, parent: Parent, row: Row, member: str | None) -> None:
        fields = self.keyed_fields[kind]
        values = dict.fromkeys(kind.figure) | {attribute: row.values[name] for name, attribute in fields}
        if lacking := next((name for name in kind.required if values.get(name) is None), None):
            such_as = getattr(kind.fields[lacking], "such_as", "")
            text = f"{_one(kind.noun, 'A')} needs its {kind.label(lacking)}{such_as and f', such as {such_as}'}."
            self._error(row, kind.column(lacking), "value", text)
        elif self._is_valid(row, kind, values):
            own = {name: value for name, value in values.items() if name not in kind.key}
            key = kind.key_of(values | {"member": member})
            first = parent.keyed.setdefault(kind, {}).setdefault(key, Record(self.sheet, row.number, own))
            if any(first.values[name] != own[name] for name in kind.figure):
                text = f"{first.place} gives another {kind.label(kind.figure[0])} for this {kind.key_in_words}."
                self._error(row, kind.column(kind.figure[0]), "conflict", text)
                return
            self._merge(first, row, [one for one in fields if one[1] in own])

    def _is_valid(self, row: Row, kind: Kind, values: dict[str, Any]) -> bool:
        problems = kind.problems(values)
        for attribute, problem in problems.items():
            self._error(row, kind.column(attribute), "value", problem)
        return not problems


def _one(noun: str, article: str = "a") -> str:
    return f"{article}{'n' if noun[0] in 'aeiou' else ''} {noun}"


def depths(point: dict[str, Any]) -> tuple[float | None, ...]:
    return point["depth_mm"], point["depth_from_mm"], point["depth_to_mm"]


def _any(values: dict[str, Any], fields: Fields) -> bool:
    for name, _ in fields:  # noqa: SIM110 - a generator takes three times as long, in every row
        if values[name] is not None:
            return True
    return False
