"""Decides which bridge a row is about: a stored one, one read before, or a new one."""

from typing import Any

from bridges.exchange.reading.directory import Directory, Known
from bridges.exchange.reading.fields import recognise
from bridges.exchange.reading.messages import Place, quoted
from bridges.exchange.reading.numbers import destroyed_code
from bridges.exchange.reading.table import Row, Table
from bridges.exchange.reading.words import folded


class Identifier:
    """For one sheet."""

    def __init__(self, directory: Directory, table: Table) -> None:
        self.directory, self.table, self.messages = directory, table, table.messages
        self._found: dict[tuple[Any, ...], str | None] = {}
        self._taken: set[str] = set()
        # Release 1.0.0 left out a column such as 施設番号 or ID, and stored the bridges by their names.
        column = table.columns.get("bridge_code")
        self._was_unread = bool(
            column and not column.mapped and not recognise(column.header) and folded(column.header) != "code"
        )

    def code_of(self, row: Row) -> str | None:
        """None after an error."""
        code, name = row.values.get("bridge_code"), row.values.get("bridge")
        # The editions of an inventory may differ about the year built.
        built = None if not code and self.table.edition_of(row) else row.values.get("year_built")
        key = code, name, None if code else built
        if key not in self._found:
            latitude, longitude = row.values.get("latitude"), row.values.get("longitude")
            read = Known(code or name or "", name or code or "", built, latitude, longitude)
            place = self.table.place(row.number, "bridge_code" if code else "bridge")
            self._found[key] = self._by_code(read, place) if code else self._by_name(read, place)
        return self._found[key]

    def _by_code(self, read: Known, place: Place) -> str | None:
        if found := self.directory.with_code(read.code):
            return found.code
        padded = self.directory.padded_otherwise(read.code)
        if self._was_unread and (named := self._stored_by_name(read)):
            text = f"{quoted(read.code)} is taken to be the stored {quoted(named.name)}, whose code stays its name."
            self.messages.warn(place, "lookalike", text)
            return named.code
        same = [one for one in padded if self._may_be(one, read)]
        same = [one for one in same if folded(one.name) == folded(read.name)] or same
        if len(same) > 1:
            codes = " or ".join(quoted(one.code) for one in same)
            self.messages.error(
                place, "which-bridge", f"{quoted(read.code)} could be {codes}. Write it with its zeros."
            )
            return None
        if same:
            text = f"{quoted(read.code)} is taken to be {quoted(same[0].code)}: they differ only in leading zeros."
            self.messages.warn(place, "zeros", text)
            return same[0].code
        twins = [*padded, *filter(None, map(self.directory.code_like, (read.code, read.name)))]
        if twins:
            text = f"{quoted(read.code)} is read as a new bridge, beside the one with the code {quoted(twins[0].code)}."
            self.messages.warn(place, "lookalike", text)
        elif read.latitude is not None and (near := self.directory.stored_near(read)):
            text = (
                f"{quoted(read.code)} is read as a new bridge, but lies {read.metres_from(near):.0f} m from the stored "
                f"{quoted(near.name)}. If they are one, give it the bridge_code {quoted(near.code)}."
            )
            self.messages.warn(place, "same-position", text)
        self.directory.add(read)
        return read.code

    def _stored_by_name(self, read: Known) -> Known | None:
        """Of several namesakes in the sheet, only the first that fits."""
        found = self.directory.with_code(read.name)
        if not found or not found.is_stored or found.code in self._taken or read.differs_from(found):
            return None
        self._taken.add(found.code)
        return found

    def _may_be(self, other: Known, read: Known) -> bool:
        """Whether two codes that differ in their zeros are of one bridge. Some owners use both 01 and 1."""
        named = other.name != other.code and read.name != read.code
        same_name = named and folded(other.name) == folded(read.name)
        if other.code in self.table.codes:
            return same_name and not read.differs_from(other)
        is_located = None not in (other.latitude, read.latitude)
        is_dated = None not in (other.year_built, read.year_built)
        return same_name or not named or ((is_located or is_dated) and not read.differs_from(other))

    def _by_name(self, read: Known, place: Place) -> str | None:
        found = self.directory.with_code(read.name)
        if found is None and (problem := destroyed_code(read.name)):
            self.messages.error(place, "code", problem)
            return None
        if found is None:
            alike = self.directory.alike(read.name)
            alike = [one for one in alike if one.name == read.name] or alike
            if len(alike) > 1:
                text = f"{len(alike)} bridges are called {quoted(read.name)}. Add a bridge_code column to say which."
                self.messages.error(place, "which-bridge", text)
                return None
            if not alike:
                return self._by_code(read, place)
            if (found := alike[0]).name != read.name:
                self.messages.warn(place, "lookalike", f"{quoted(read.name)} is taken to be {quoted(found.name)}.")
        found.year_built = found.year_built or read.year_built
        if read.year_built not in (None, found.year_built):
            text = (
                f"{quoted(read.name)} was built in {read.year_built} here, but a bridge of that name in "
                f"{found.year_built}. Add a bridge_code column: a code of its own for another bridge, "
                f"or {quoted(found.code)} to correct the year."
            )
            here = self.table.place(place.row, "year_built")
            self.messages.error(here, "value" if found.is_stored else "conflict", text)
            return None
        return found.code
