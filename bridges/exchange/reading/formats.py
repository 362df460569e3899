"""What a workbook's number format adds to the number: a per cent sign, a unit, or the zeros of a code."""

import re
from dataclasses import dataclass

from bridges.exchange.reading.sheet import Cell, Labelled
from bridges.exchange.reading.units import is_unit

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(General|.)', re.IGNORECASE)


@dataclass(frozen=True)
class Format:
    """`code` is the text of a code, with NUL for each digit."""

    percent: bool = False
    unit: str = ""
    code: str = ""

    def shown(self, number: float) -> Cell:
        if self.percent:
            # In exponent form, which no decimal mark can make ambiguous.
            return f"{number * 100:.12e}%"
        if self.unit:
            return Labelled(number, self.unit)
        if number < 0 or not number.is_integer():
            return number
        first, *rest = self.code.split("\0")
        digits = f"{number:0{len(rest)}.0f}"
        extra = len(digits) - len(rest)
        return Labelled(number, "", first + digits[:extra] + "".join(map(str.__add__, digits[extra:], rest)))


PERCENT = Format(percent=True)


def read_format(code: str) -> Format | None:
    """None for a format that only rounds or groups. A sign in quotation marks is a label, and does not scale."""
    shape = ""
    for quoted, escaped, plain in _PIECE.findall(code[:200]):
        if plain == ";":
            break
        if plain == "%":
            return PERCENT
        if plain.lower() in ("y", "d", "h", "s", "m", "e", "@"):
            return None
        shape += (
            "\0"
            if plain == "0"
            else "\1"
            if plain.lower() in ("#", "?", ".", ",", "general")
            else quoted + escaped + plain
        )
    return _of_shape(shape)


def format_shown(text: str) -> Format | None:
    """From the text that a cell shows."""
    return (
        _of_shape(re.sub(r"(?<![a-zA-Z])\d", "\0", re.sub(r"(?<=\d)[.,]", "\1", text))) if _is_dressed(text) else None
    )


def _is_dressed(text: str) -> bool:
    return re.fullmatch(r"0\d[\d-]*|[^\W\d]+[- ]?0\d*|[\d.,]+ ?[^\W\d].*", text) is not None


def _of_shape(shape: str) -> Format | None:
    label = re.split("[\0\1]", shape)[-1].strip()
    if label != shape.strip() and is_unit(label):
        return Format(unit=label)
    is_code = "\1" not in shape and (shape.count("\0") > 1 or re.match(r"[^\W\d].*\0", shape))
    return Format(code=shape.strip(" ")) if is_code else None
