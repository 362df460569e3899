"""Works out what an import would create, change and delete. It writes nothing."""

import datetime
from collections import Counter
from collections.abc import Callable
from typing import Any

from bridges.batches import batches
from bridges.exchange.reading import records
from bridges.exchange.reading.collecting import depths
from bridges.exchange.reading.editions import meet_stored
from bridges.exchange.reading.lookalikes import member_key
from bridges.exchange.reading.member_kinds import give_kinds
from bridges.exchange.reading.messages import Messages, counted, quoted
from bridges.exchange.reading.outliers import query_far_readings
from bridges.exchange.reading.reader import Reading, check_bridge, check_size
from bridges.exchange.reading.words import tidy
from bridges.exchange.reading.works import complete_works
from bridges.exchange.storing.changes import Changes, Entry, Model, Stored, same
from bridges.exchange.storing.matching import CoreMatcher
from bridges.exchange.storing.reconciling import respell_members
from bridges.exchange.storing.stored import StoredRecords, hold_stored
from bridges.inventory import kinds, ratings
from bridges.inventory.kind import Kind
from bridges.inventory.limits import MAX_PROFILE_POINTS, PROFILE_TOO_LONG
from bridges.inventory.models import Bridge, ChlorideReading, CoreTest, Inspection, Member
from bridges.inventory.models.base import model_of

_CORE_READINGS = [name for name in kinds.CORE.fields if name != "label"]


def compare(reading: Reading, existing: str, lock: bool, progress: Callable[[float], None]) -> Changes:
    changes = Changes()
    if lock:
        hold_stored([bridge.code for bridge in reading.bridges.values()])
    for at, batch in enumerate(batches(reading.bridges.values(), 200)):
        stored = StoredRecords([bridge.code for bridge in batch], lock)
        for bridge in batch:
            _BridgeComparison(bridge, stored, existing, changes, reading.messages).run()
        progress(min(1, 200 * (at + 1) / len(reading.bridges)))
    return changes


class _BridgeComparison:
    def __init__(
        self, bridge: records.Bridge, stored: StoredRecords, existing: str, changes: Changes, messages: Messages
    ) -> None:
        self.bridge, self.stored, self.existing = bridge, stored, existing
        self.changes, self.messages = changes, messages
        self.row = stored.bridges.get(bridge.code)
        self.name = bridge.values.get("name") or (self.row["name"] if self.row else bridge.code)
        self.members: dict[str | None, Entry] = {}

    def run(self) -> None:
        bridge, row, before = self.bridge, self.row, self.changes.total
        inspections = {one["date"]: one for one in self.stored.of(kinds.INSPECTION, row["id"])} if row else {}
        to_grounds, added_before = self.changes.to_grounds, self._added()
        if row:
            meet_stored(bridge, row, inspections, self.messages)
            entry = self._update(Bridge, bridge, row, self.name, **self._erased(row))
        else:
            entry = self.changes.create(Bridge, bridge.recorded | {"code": bridge.code, "name": bridge.name})
            self.changes.say(f"New bridge: {self.name}" + (f" ({bridge.code})." if bridge.code != self.name else "."))
        if stated := ratings.given(bridge.values):
            self.changes.stated_ratings.append((entry, tuple(stated)))
        check_bridge(bridge, (row or {}) | entry.values, min(inspections, default=None), self.messages)
        year_built, works = ((row or {}) | entry.values).get("year_built"), self.stored.of(kinds.WORK, entry.pk)
        complete_works(bridge, year_built, self.stored.catalogue, self.messages, works)
        self._members(entry)
        self._keyed(entry, bridge, self.name)
        approved = sum(bool(one["approved_by_id"]) for one in inspections.values())
        if approved and self.changes.to_grounds > to_grounds:
            text = f"{self.name}: the file changes facts or members that its verdicts rest on."
            then = f"An engineer must approve {counted(approved, 'inspection')} again."
            self.messages.warn(bridge.place, "approval-lapses", f"{text} {then}")
        for date, inspection in bridge.inspections.items():
            if date in inspections:
                self._stored_inspection(inspection, inspections[date])
            else:
                self._new_inspection(entry, date, inspection)
                self._warn_of_copy(
                    inspection, [one for day, one in inspections.items() if day not in bridge.inspections]
                )
        if self.changes.total > before:
            self.changes.bridges.append(entry)
        had = {
            "member": len(self.stored.of(kinds.MEMBER, entry.pk)),
            "inspection": len(inspections),
            "core": sum(len(self.stored.of(kinds.CORE, one["id"])) for one in inspections.values()),
        }
        # A bridge that is already above a limit can still be corrected.
        grown = {kind: had[kind] + added for kind, added in (self._added() - added_before).items()}
        check_size(bridge, grown, self.messages)

    def _added(self) -> Counter[str]:
        """By the whole import so far, less what it deletes."""
        entries = self.changes.entries
        return Counter(
            {
                model.declared.name: len(entries[model, "created"]) - len(entries[model, "deleted"])
                for model in (Member, Inspection, CoreTest)
            }
        )

    def _erased(self, row: Stored) -> dict[str, None]:
        for name in self.bridge.erased:
            self.changes.say(f"{self.name}: {kinds.BRIDGE.label(name)} {_shown(row[name])} → {_shown(None)}.", True)
        return dict.fromkeys(self.bridge.erased)

    def _update(self, model: Model, record: records.Record, row: Stored, subject: str, **links: Any) -> Entry:
        differences = dict(links)
        for name, value in record.values.items():
            field: Any = model._meta.get_field(name)
            old = row[name]
            if same(value, old) or (value is None and (old == "" or field.has_default())):
                continue
            if value is None and self.existing != "replace" and name not in model.declared.figure:
                text = f"{subject}: {field.verbose_name} is empty in the file; the stored {quoted(old)} is kept."
                self.messages.warn(record.place, "kept", f"{text} To erase it, choose “replace” (--existing replace).")
                continue
            overwrites = old not in (None, "")
            if overwrites and self.existing == "add" and model in (CoreTest, ChlorideReading):
                text = f"{subject} is stored with other readings. If this is a further core, give it its own label."
                self.messages.error(record.place, "which-core", text)
                break
            differences[name] = "" if value is None and not field.null else value
            self.changes.say(f"{subject}: {field.verbose_name} {_shown(old)} → {_shown(value)}.", overwrites)
        return self.changes.change(model, row["id"], differences)

    def _members(self, bridge: Entry) -> None:
        rows = {tidy(row["code"]): row for row in self.stored.of(kinds.MEMBER, bridge.pk)}
        respell_members(self.bridge, list(rows.values()), self.messages)
        give_kinds(self.bridge, rows, self.messages)
        alike = {member_key(code): code for code in rows}
        for code, member in self.bridge.members.items():
            if code in rows:
                self.members[code] = self._update(Member, member, rows[code], f"{self.name}, member {code}")
                continue
            self.members[code] = self.changes.create(Member, member.recorded | {"code": code, "bridge": bridge})
            if bridge.pk:
                self.changes.say(f"{self.name}: new member {code}.")
            if other := alike.get(member_key(code)):
                text = f"{quoted(code)} is read as a new member, beside the stored {quoted(other)}."
                self.messages.warn(member.place, "lookalike", text)

    def _new_inspection(self, bridge: Entry, date: datetime.date, inspection: records.Inspection) -> None:
        source = {"inventory_date": max(inspection.editions, default=None)}
        entry = self.changes.create(Inspection, inspection.recorded | {"bridge": bridge, "date": date} | source)
        holds = [counted(len(rated), "rating")] if (rated := ratings.given(inspection.values)) else []
        holds += [counted(len(inspection.cores), "core")] if inspection.cores or not holds else []
        self.changes.say(f"{self.name}: new inspection of {date}, with {' and '.join(holds)}.")
        for core in inspection.cores:
            self._new_core(entry, core)
        self._keyed(entry, inspection, "")

    def _warn_of_copy(self, inspection: records.Inspection, others: list[Stored]) -> None:
        """A file imported again with its date corrected would count its cores twice."""
        for other in others:
            rows = self.stored.of(kinds.CORE, other["id"])
            if len(rows) == len(inspection.cores) > 1 and Counter(map(_readings, rows)) == Counter(
                _readings(core.values) for core in inspection.cores
            ):
                text = (
                    f"These cores have the same readings as those of {other['date']}. "
                    "If only the date was wrong, change it on the stored inspection instead."
                )
                self.messages.warn(inspection.place, "repeated", text)

    def _new_core(self, inspection: Entry, core: records.Core) -> None:
        values = core.recorded | {
            "label": core.label,
            "inspection": inspection,
            "member": self.members.get(core.member),
        }
        entry = self.changes.create(CoreTest, values)
        for point in core.profile or ():
            self.changes.create(ChlorideReading, point.recorded | {"core": entry})

    def _stored_inspection(self, inspection: records.Inspection, row: Stored) -> None:
        subject, start = f"{self.name}, {row['date']}", self.changes.total
        entry = self._update(Inspection, inspection, row, subject)
        before_readings = self.changes.total
        if inspection.cores:
            self._cores(entry, inspection, self.stored.of(kinds.CORE, row["id"]), subject)
        self._keyed(entry, inspection, subject)
        if self.changes.total > before_readings or entry.values.keys() & kinds.RATINGS.keys():
            self.changes.inspections_with_new_readings.append(row["id"])
        if self.changes.total > start:
            self._refuse_if_approved(kinds.INSPECTION, row, inspection, subject)

    def _cores(self, entry: Entry, inspection: records.Inspection, rows: list[Stored], subject: str) -> None:
        matcher = CoreMatcher(inspection.cores, rows, self.existing, self.messages)
        matcher.match()
        if matcher.in_doubt:
            return
        for core in inspection.cores:
            if row := matcher.twin(core):
                self._stored_core(core, row, f"{subject}, core {row['label']}")
            else:
                self._new_core(entry, core)
                self.changes.say(f"{subject}: new core {core.label}.")
        if matcher.unlisted and self.existing != "replace":
            query_far_readings(inspection.cores, self.messages, list(matcher.unlisted.values()))
        unlisted = {row["id"]: f"core {row['label']}" for row in matcher.unlisted.values()}
        self._unlisted(CoreTest, unlisted, inspection, subject)

    def _stored_core(self, core: records.Core, row: Stored, subject: str) -> None:
        links = {}
        if core.member not in (None, row["member"]):
            links["member"] = self.members[core.member]
            self.changes.say(f"{subject}: member {_shown(row['member'])} → {_shown(core.member)}.", bool(row["member"]))
        entry = self._update(CoreTest, core, row, subject, **links)
        if not core.profile:
            return
        rows = list(self.stored.of(kinds.CHLORIDE_READING, row["id"]))
        for point in core.profile:
            level = [one for one in rows if all(map(same, depths(point.values), depths(one)))]
            twin = min(level, key=lambda one: not same(point.values["content"], one["content"]), default=None)
            if twin:
                rows.remove(twin)
                self._update(ChlorideReading, point, twin, f"{subject}, {_point_name(twin)}")
            else:
                self.changes.create(ChlorideReading, point.recorded | {"core": entry})
                self.changes.say(f"{subject}: new {_point_name(point.values)}.")
        kept = 0 if self.existing == "replace" else len(rows)
        if len(core.profile) + kept > max(MAX_PROFILE_POINTS, len(self.stored.of(kinds.CHLORIDE_READING, row["id"]))):
            self.messages.error(core.place, "row", f"{subject}, with its stored points: {PROFILE_TOO_LONG}")
        self._unlisted(ChlorideReading, {one["id"]: _point_name(one) for one in rows}, core.profile[0], subject)

    def _keyed(self, parent: Entry, read: records.Parent, subject: str) -> None:
        """The records of a parent that is new itself get no sentence of their own."""
        for kind, listed in read.keyed.items():
            rows = {_stored_key(kind, row): row for row in self.stored.of(kind, parent.pk)}
            for key, record in listed.items():
                if row := rows.pop(key, None):
                    self._stored_keyed(kind, record, row, f"{subject}, {_keyed_name(kind, key)}")
                    continue
                self._new_keyed(kind, parent, key, record)
                if parent.pk:
                    self.changes.say(f"{subject}: new {_keyed_name(kind, key)}.")
            if any(one.parent is kind for one in kinds.ALL):
                continue  # Like an inspection, a record with parts of its own is never deleted by a file.
            first = next(iter(listed.values()))
            for key, row in rows.items() if self.existing == "replace" else ():
                self._refuse_if_approved(kind, row, first, f"{subject}, {_keyed_name(kind, key)}")
            unlisted = {row["id"]: _keyed_name(kind, key) for key, row in rows.items()}
            self._unlisted(model_of(kind), unlisted, first, subject)

    def _new_keyed(self, kind: Kind, parent: Entry, key: tuple[Any, ...], record: records.Record) -> None:
        assert kind.parent is not None
        identity = {name: value for name, value in zip(kind.key, key, strict=True) if value is not None}
        if "member" in identity:
            identity["member"] = self.members[identity["member"]]
        self.changes.create(model_of(kind), record.recorded | identity | {kind.parent.name: parent})

    def _stored_keyed(self, kind: Kind, record: records.Record, row: Stored, subject: str) -> None:
        if changed := self._update(model_of(kind), record, row, subject).values:
            self._refuse_if_approved(kind, row, record, subject)
            # The row was valid by itself, but may not be beside the stored values that it leaves.
            for name, problem in kind.problems(row | changed).items():
                self.messages.error(record.sheet.at(record.row, kind.column(name)), "value", problem)

    def _refuse_if_approved(self, kind: Kind, row: Stored, record: records.Record, subject: str) -> None:
        if kind.approvable and (row["approved_by_id"] or row.get("lapse")):
            state = "is approved" if row["approved_by_id"] else "was approved"
            text = f"The {kind.noun} ({subject}) {state}, and the file would change it. An engineer can reopen it."
            self.messages.error(record.place, "approved", text)

    def _unlisted(self, model: Model, names: dict[int, str], record: records.Record, subject: str) -> None:
        """What is stored beside the readings that the files list."""
        if self.existing == "replace":
            for pk, name in names.items():
                for point in self.stored.of(kinds.CHLORIDE_READING, pk) if model is CoreTest else ():
                    self.changes.delete(ChlorideReading, point["id"])
                self.changes.delete(model, pk)
                self.changes.say(f"{subject}: {name} is deleted.", overwrites=True)
        elif names and self.existing == "update":
            listed = ", ".join(list(names.values())[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")
            text = f"{subject}: stored but not in the file, and kept: {listed}."
            self.messages.warn(record.place, "kept", f"{text} To delete, choose “replace” (--existing replace).")


def _shown(value: Any) -> str:
    if value in (None, ""):
        return "empty"
    if isinstance(value, datetime.date):
        return str(value)
    return quoted(value) if isinstance(value, str) else f"{value:.12g}"


def _readings(core: dict[str, Any]) -> tuple[float | None, ...]:
    return tuple(core.get(name) for name in _CORE_READINGS)


def _point_name(point: dict[str, Any]) -> str:
    return f"chloride reading at {'–'.join(f'{depth:g}' for depth in depths(point) if depth is not None)} mm"


def _stored_key(kind: Kind, row: Stored) -> tuple[Any, ...]:
    return tuple(tidy(part) if isinstance(part, str) else part for part in kind.key_of(row))


def _keyed_name(kind: Kind, key: tuple[Any, ...]) -> str:
    return f"{kind.noun} ({', '.join(str(part) for part in key if part not in (None, ''))})"
