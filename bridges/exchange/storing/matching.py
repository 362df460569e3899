"""Decides which stored core each core of the files is. Where that cannot be known, it asks."""

from collections import defaultdict
from typing import Any

from bridges.exchange.reading.messages import Messages, counted, quoted
from bridges.exchange.reading.records import Core, free_labels, qualified
from bridges.exchange.reading.words import tidy
from bridges.exchange.storing.changes import Stored
from bridges.exchange.storing.reconciling import respell_cores
from bridges.inventory import kinds

_SETTLE = (
    "Choose “add” (--existing add) if these are further cores, "
    "or “replace” (--existing replace) if the file corrects the inspection's cores."
)


class CoreMatcher:
    """After `match`, a core is either in `pairs` or new, with a free label."""

    def __init__(self, cores: list[Core], stored: list[Stored], existing: str, messages: Messages) -> None:
        self.cores, self.existing, self.messages = cores, existing, messages
        self.stored = {tidy(row["label"]): row for row in stored}
        self.unlisted = {row["id"]: row for row in stored}
        self.pairs: dict[int, Stored] = {}
        self.in_doubt = False

    def twin(self, core: Core) -> Stored | None:
        return self.pairs.get(id(core))

    def match(self) -> None:
        if not self.unlisted:
            return
        respell_cores(self.cores, list(self.unlisted.values()), self.messages)
        labelled = [core for core in self.cores if core.written]
        for core in labelled:
            self._match_exactly(core)
        for core in labelled:
            if not self.twin(core):
                self._match_by_label(core)
        if unlabelled := [core for core in self.cores if not core.written]:
            self._match_by_readings(unlabelled)
        new = [core for core in self.cores if not self.twin(core)]
        nameless = [row for row in self.unlisted.values() if row["label"].startswith("#")]
        if new and nameless and self.existing == "update" and not self.in_doubt:
            self._doubt(new[0], f"The inspection holds {counted(len(nameless), 'core')} that came without labels.")
        self._label(new)

    def _pair(self, core: Core, row: Stored) -> None:
        self.pairs[id(core)] = self.unlisted.pop(row["id"])

    def _doubt(self, core: Core, cause: str) -> None:
        self.in_doubt = True
        self.messages.error(core.place, "which-core", f"{cause} {_SETTLE}")

    def _free(self, label: str) -> Stored | None:
        row = self.stored.get(label)
        return row if row and row["id"] in self.unlisted else None

    def _match_exactly(self, core: Core) -> None:
        for label in (qualified(core.member, core.written or ""), core.written or ""):
            if (row := self._free(label)) and row["member"] == core.member:
                self._pair(core, row)
                return

    def _match_by_label(self, core: Core) -> None:
        written = core.written or ""
        is_only_one = core.label == written
        if row := self._free(written):
            if is_only_one and (None in (row["member"], core.member) or self.existing == "replace"):
                self._pair(core, row)
            elif self.existing == "update":
                stored_on = quoted(row["member"]) if row["member"] else "no member"
                self._doubt(
                    core, f"Core {quoted(written)} is on {quoted(core.member)} here, but is stored on {stored_on}."
                )
        elif core.member is None:
            rows = [row for row in self.unlisted.values() if row["label"] == qualified(row["member"], written)]
            if len(rows) == 1:
                self._pair(core, rows[0])
            elif rows:
                self.in_doubt = True
                self.messages.error(
                    core.place, "which-core", f"Several members have a core {quoted(written)}. Name one."
                )

    def _match_by_readings(self, cores: list[Core]) -> None:
        """Cores without labels are the stored ones only if every one of them is found, readings and all."""
        stored_count, found = len(self.unlisted), self._equals(cores)
        if len(found) == len(cores) or self.existing == "replace":
            for core, row in found:
                self._pair(core, row)
            if self.existing == "add":
                text = "These cores equal stored ones, and were not added again. If they are others, give them labels."
                self.messages.warn(cores[0].place, "repeated", text)
        elif stored_count and self.existing == "update":
            self._doubt(
                cores[0],
                f"The inspection holds {counted(stored_count, 'core')}. These {len(cores)} have no labels, "
                f"and {len(cores) - len(found)} of them equal none of those.",
            )
        elif found:
            text = f"{len(found)} of these cores equal stored ones, and are added all the same."
            self.messages.warn(cores[0].place, "repeated", text)

    def _equals(self, cores: list[Core]) -> list[tuple[Core, Stored]]:
        alike: dict[tuple[str, ...], list[tuple[Core, dict[str, Any]]]] = defaultdict(list)
        for core in cores:
            values = core.recorded | ({"member": core.member} if core.member else {})
            alike[tuple(values)].append((core, values))
        free, found = dict(self.unlisted), []
        for names in sorted(alike, key=len, reverse=True):
            rows = defaultdict(list)
            for row in reversed(free.values()):
                rows[tuple(row[name] for name in names)].append(row)
            for core, values in alike[names]:
                if equal := rows[tuple(values.values())]:
                    found.append((core, free.pop(equal.pop()["id"])))
        return found

    def _label(self, new: list[Core]) -> None:
        kept = self.pairs.values() if self.existing == "replace" else self.stored.values()
        taken = {tidy(row["label"]) for row in kept}
        for core in new:
            if core.written:
                core.label = qualified(core.member, core.written) if core.label in taken else core.label
                if (core.label in taken or kinds.CORE.problems({"label": core.label})) and not self.in_doubt:
                    text = (
                        f"Another core of the inspection is called {quoted(core.label)}. Give this one its own label."
                    )
                    self.messages.error(core.place, "which-core", text)
                taken.add(core.label)
        for core, label in zip((core for core in new if not core.written), free_labels(taken), strict=False):
            core.label = label
