"""What the reader has to say, and where in the files it applies."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

MOST_ERRORS = 1000
MOST_WARNINGS_OF_A_KIND = 10


@dataclass(frozen=True, slots=True)
class Place:
    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: str = ""

    def at(self, row: int | None, column: str = "") -> "Place":
        return Place(self.file, self.sheet, row and int(row), column)

    def line(self, row: int) -> str:
        """For a sentence about a record's row."""
        return f"row {row}"

    def field_line(self, column: str) -> str:
        """To begin a sentence about a field's column."""
        return f"Column {column}"

    def __str__(self) -> str:
        parts = [
            self.file,
            self.sheet and f"sheet {self.sheet}",
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        ]
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Message:
    place: Place
    code: str
    text: str

    def __str__(self) -> str:
        return f"{self.place}: {self.text}" if str(self.place) else self.text

    def as_dict(self) -> dict[str, Any]:
        place = {name: getattr(self.place, name) for name in ("file", "sheet", "row", "column")}
        return place | {"code": self.code, "message": self.text}


class UnreadableError(Exception):
    """A whole file or sheet cannot be read."""

    def __init__(self, text: str, row: int | None = None) -> None:
        super().__init__(text)
        self.row = row


class Messages:
    """An error stops the import. A warning tells of something that was assumed, skipped or kept."""

    def __init__(self) -> None:
        self.errors: list[Message] = []
        self.error_count = 0
        self._warnings: list[Message] = []
        self._kinds: Counter[tuple[Place, str]] = Counter()

    def error(self, place: Place, code: str, text: str) -> None:
        if self._is_echo(Message(place, code, text), self.errors):
            return
        self.error_count += 1
        if self.error_count <= MOST_ERRORS:
            self.errors.append(Message(place, code, text))

    def warn(self, place: Place, code: str, text: str) -> None:
        if self._is_echo(Message(place, code, text), self._warnings):
            return
        kind = (place.at(None), code)
        self._kinds[kind] += 1
        if self._kinds[kind] <= MOST_WARNINGS_OF_A_KIND:
            self._warnings.append(Message(place, code, text))

    def absorb(self, other: "Messages") -> None:
        for one in other.errors:
            self.error(one.place, one.code, one.text)
        for one in other.warnings:
            self.warn(one.place, one.code, one.text)

    @staticmethod
    def _is_echo(message: Message, said: list[Message]) -> bool:
        """A row with a column for each depth is read once for each, and would repeat its faults."""
        return bool(said) and said[-1].place.row == message.place.row and message in said[-8:]

    @property
    def warnings(self) -> list[Message]:
        return self._warnings + [
            Message(place, code, f"{count - MOST_WARNINGS_OF_A_KIND:,} more warnings of the kind “{code}”.")
            for (place, code), count in self._kinds.items()
            if count > MOST_WARNINGS_OF_A_KIND
        ]

    def lines(self) -> list[str]:
        """For a terminal: the errors come last, where the eye falls."""
        lines = [f"Warning: {one}" for one in self.warnings] + [f"Error: {one}" for one in self.errors]
        if self.error_count > len(self.errors):
            lines.append(f"Error: {self.error_count - len(self.errors):,} more errors are not shown.")
        return [printable(line) for line in lines]


def printable(text: str) -> str:
    """One line, without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def quoted(value: object) -> str:
    text = f"{value:.12g}" if isinstance(value, float) else printable(str(value))
    return f"“{text if len(text) <= 60 else text[:59] + '…'}”"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
