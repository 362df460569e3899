"""Sorts warnings into findings about the bridge, gaps in its data and caveats of a model.

The code alone decides, so that stored results and methods from other packages are sorted too.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from plugins import Caution

Kind = Literal["finding", "gap", "caveat"]
TITLES: dict[Kind, str] = {"finding": "Findings", "gap": "Gaps in the data", "caveat": "Caveats of the model"}

_AT_THE_STEEL = ("carbonated-to-steel", "chloride-at-bars")
_CODES: dict[Kind, str] = {
    "finding": "faster-than-formulas high-background load-test-worse stands-out worse-member-kind",
    "gap": "depths-fell design-cover erratic-depths load-test-spans-limit pooled-cores profile-refused short-profile "
    "tested-members-only uncertain-class uncertain-rating no-corrosion-current not-placed",
    "caveat": "index-above-data index-left-out no-carbonation no-rises slow-current",
}
_KNOWN: dict[str, Kind] = {code: kind for kind, codes in _CODES.items() for code in codes.split()}
# For any other code, the first of these kinds that has one of its words.
_WORDS: dict[Kind, str] = {
    "gap": "assessed assumed default few missing no old out unknown unmeasured untested",
    "finding": "corroding crack cracked cracking cracks damage damaged exceeded exceeds reached spalled spalling weak",
}


class Remark(NamedTuple):
    """`source` is the title of the method that made it, where several are listed together."""

    text: str
    grave: bool = False
    source: str = ""
    result_id: int | None = None


def kind_of(code: str) -> Kind:
    if code in _AT_THE_STEEL:
        return "finding"
    words = set(code.split("-"))
    by_words = (kind for kind, telling in _WORDS.items() if words & set(telling.split()))
    return _KNOWN.get(code) or next(by_words, "caveat")


def sort(sources: Iterable[tuple[Iterable[Caution], str, int | None]]) -> dict[Kind, list[Remark]]:
    """From the warnings, title and id of each result. Each sentence is listed once, and the gravest first."""
    found: dict[Kind, dict[str, Remark]] = {kind: {} for kind in TITLES}
    for warnings, source, result_id in sources:
        for one in warnings:
            remark = Remark(one.message, one.code in _AT_THE_STEEL, source, result_id)
            # Several methods see the front at the steel, each in its own words.
            found[kind_of(one.code)].setdefault(one.code if remark.grave and source else one.message, remark)
    return {kind: sorted(some.values(), key=lambda one: not one.grave) for kind, some in found.items()}


def of_warnings(warnings: Iterable[Caution]) -> dict[Kind, list[Remark]]:
    return sort([(warnings, "", None)])
