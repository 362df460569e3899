"""The bridges that are stored or have been read so far, by code, name and position."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from bridges.exchange.reading.words import folded, tidy

SAME_POSITION_M = 25
_METRES_PER_DEGREE = 111_195
_CELLS_PER_DEGREE = 500  # wide enough for SAME_POSITION_M up to 83° of latitude


@dataclass(slots=True)
class Known:
    code: str
    name: str
    year_built: int | None = None
    latitude: float | None = None
    longitude: float | None = None
    is_stored: bool = False

    def metres_from(self, other: "Known") -> float | None:
        if self.latitude is None or self.longitude is None or other.latitude is None or other.longitude is None:
            return None
        east = (self.longitude - other.longitude) * math.cos(math.radians(self.latitude))
        return _METRES_PER_DEGREE * math.hypot(self.latitude - other.latitude, east)

    def differs_from(self, other: "Known") -> bool:
        years = {self.year_built, other.year_built} - {None}
        return len(years) > 1 or (self.metres_from(other) or 0) > SAME_POSITION_M


def unpadded(code: str) -> str:
    """What a spreadsheet leaves of a code that is a number, or is a state's code and a structure number."""
    if code[2:3] == "-" and code[:2].isdigit() and code[3:].isdigit():
        return code[:3] + code[3:].lstrip("0")
    return code.lstrip("0") if code.isdigit() else code


class Directory:
    """`stored` gives the fields of `Known`, in order."""

    def __init__(self, stored: Iterable[tuple[Any, ...]] = ()) -> None:
        self._codes: dict[str, Known] = {}
        self._alike: dict[str, list[Known]] = defaultdict(list)
        self._folded_codes: dict[str, Known] = {}
        self._unpadded: dict[str, list[Known]] = defaultdict(list)
        self._stored = [Known(*one) for one in stored]
        for bridge in self._stored:
            bridge.is_stored = True
            self.add(bridge)

    def add(self, bridge: Known) -> None:
        self._codes.setdefault(tidy(bridge.code), bridge)
        self._codes[bridge.code] = bridge
        self._folded_codes.setdefault(code := folded(bridge.code), bridge)
        if code[-1:].isdigit():
            self._unpadded[unpadded(code)].append(bridge)
        for key in {code, folded(bridge.name)}:
            self._alike[key].append(bridge)

    def with_code(self, code: str) -> Known | None:
        return self._codes.get(code)

    def code_like(self, text: str) -> Known | None:
        return self._folded_codes.get(folded(text))

    def alike(self, name: str) -> list[Known]:
        """The bridges with this name or code, but for case and spacing."""
        return self._alike.get(folded(name), [])

    def padded_otherwise(self, code: str) -> list[Known]:
        return [one for one in self._unpadded.get(unpadded(code), ()) if len(one.code) != len(code)]

    def stored_near(self, bridge: Known) -> Known | None:
        if not self._stored or not (cell := _cell(bridge)):
            return None
        around = product(*((at - 1, at, at + 1) for at in cell))
        near = {bridge.metres_from(one) or 0: one for at in around for one in self._grid.get(at, ())}
        return near[min(near)] if near and min(near) <= SAME_POSITION_M else None

    @cached_property
    def _grid(self) -> dict[tuple[int, ...] | None, list[Known]]:
        grid: dict[tuple[int, ...] | None, list[Known]] = defaultdict(list)
        for bridge in self._stored:
            grid[_cell(bridge)].append(bridge)
        return grid


def _cell(bridge: Known) -> tuple[int, int] | None:
    if not (bridge.latitude and bridge.longitude):
        return None
    return math.floor(bridge.latitude * _CELLS_PER_DEGREE), math.floor(bridge.longitude * _CELLS_PER_DEGREE)
