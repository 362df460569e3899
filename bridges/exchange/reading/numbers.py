"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable

from bridges.exchange.reading.messages import quoted
from bridges.exchange.reading.sheet import Cell

_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]{1,2})?")
_NUMBER = re.compile(r"([-+]?(?:[0-9]|[.,][0-9])(?:[0-9.,]|[ '’][0-9]{3}(?![0-9]))*)([eE][-+]?[0-9]{1,3})? ?(.*)")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_FORMS = {
    mark: re.compile(rf"[-+]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)(?:[{mark}][0-9]*)?")
    for mark, group in (".,", ",.")
}


class CellError(ValueError):
    """A cell cannot be read. With `once`, the cause is the whole column's and is reported once."""

    def __init__(self, code: str, text: str, once: bool = False) -> None:
        super().__init__(text)
        self.code, self.once = code, once


def _split(text: str) -> tuple[str, str, str] | None:
    """The digits, the exponent and whatever follows."""
    match = _NUMBER.fullmatch(unicodedata.normalize("NFKC", re.sub("(?<=[0-9])[²³¹]", "^", text)).replace("−", "-"))
    return (match[1], match[2] or "", match[3]) if match else None


def _readings(digits: str) -> dict[str, str]:
    """The number under each decimal mark that it can be read with."""
    return {
        mark: re.sub(rf"[^-0-9{mark}]", "", digits).replace(",", ".")
        for mark, form in _FORMS.items()
        if form.fullmatch(digits)
    }


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that these cells prove to be decimal marks."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or ("," not in cell and ("." in marks or "." not in cell)):
            continue
        if (parts := _split(cell.strip())) and not parts[1] and len(readings := _readings(parts[0])) == 1:
            marks |= readings.keys()
    return marks


def read_number(text: str, mark: str, whole: bool) -> tuple[float, str]:
    """The number and the text after it. `mark` is the decimal mark, or "" where nothing has shown it."""
    if _PLAIN.fullmatch(text):
        return float(text), ""
    if text.lstrip("'")[:1] in ("<", ">", "≤", "≥", "＜", "＞"):
        raise CellError(
            "bound",
            f"{quoted(text)} is a bound, not a reading. Enter the value to use, or leave the cell empty.",
        )
    parts = _split(text)
    readings = _readings(parts[0]) if parts else {}
    if not parts or not readings:
        raise not_a_number(text)
    digits, exponent, rest = parts
    if _EITHER.fullmatch(digits):
        written = digits[-4]
        if exponent or (whole and not mark and digits.endswith("000") and written == "."):
            mark = written
        elif whole and not mark:
            mark = "," if written == "." else "."
        elif not mark:
            raise CellError(
                "decimal",
                f"{quoted(text)} could be {float(readings[written]):g} or {readings[',' if written == '.' else '.']}. "
                "Choose the decimal mark (--decimal point or --decimal comma).",
            )
        return float(readings[mark] + exponent), rest
    return float(next(iter(readings.values())) + exponent), rest


def destroyed_code(text: str) -> str:
    """A sentence for a code that a spreadsheet has rounded as a number."""
    if not re.fullmatch(r"[0-9]([.,][0-9]+)?[eE]\+[0-9]+|[0-9][.,][0-9]+[eE]-?[0-9]{2,3}", text):
        return ""
    return (
        f"A spreadsheet has destroyed this code, by rounding it to {quoted(text)} in scientific notation. "
        "Use the original file, or open it with that column as text."
    )


def not_a_number(cell: Cell) -> CellError:
    return CellError("number", f"{quoted(cell)} is not a number. Enter one, or leave the cell empty for no reading.")
