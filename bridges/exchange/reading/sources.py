"""Opens a file by what it holds, whatever its name says."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bridges.exchange.reading import limits, nbi, snbi
from bridges.exchange.reading.decoding import decode
from bridges.exchange.reading.delimited import delimited_sheet
from bridges.exchange.reading.messages import Messages, Place, UnreadableError, printable
from bridges.exchange.reading.sheet import Sheet

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {b"%PDF": "a PDF", b"\x89PNG": "an image", b"\xff\xd8\xff": "an image", b"\x1f\x8b": "an archive"}


@dataclass(frozen=True)
class Source:
    """`name` is what the user calls the file."""

    name: str
    path: Path

    @classmethod
    def at(cls, path: str | Path) -> "Source":
        return cls(printable(str(path)), Path(path))

    def read(self) -> bytes:
        most = limits.MAX_FILE_MB * 2**20
        try:
            with self.path.open("rb") as file:
                data = file.read(most + 1)
        except OSError as error:
            raise UnreadableError(f"The file cannot be opened: {error.strerror}.") from None
        if len(data) > most:
            raise UnreadableError(f"The file is larger than the limit of {limits.MAX_FILE_MB} MB. Split it.")
        if not data.strip():
            raise UnreadableError("The file is empty.")
        return data


def sheets_of(data: bytes, encoding: str, place: Place, messages: Messages) -> Iterator[Sheet]:
    for signature, kind in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise UnreadableError(f"This is {kind}, not a table. Use a CSV, TSV, xlsx, xls or ods file.")
    if data.startswith(_WORKBOOKS):
        from bridges.exchange.reading.workbooks import workbook_sheets

        yield from workbook_sheets(data, place, messages)
    else:
        text = decode(data, encoding, place, messages)
        nbi.refuse_fixed_width(text[:500])
        if snbi.is_submission(text):
            yield from snbi.sheets(text, place, messages)
        else:
            yield delimited_sheet(text, place, messages)
