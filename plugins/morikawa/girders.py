"""Gathers each girder's latest cores, and its load tests, from all inspections so far."""

import datetime
from dataclasses import dataclass
from statistics import fmean

from plugins.morikawa.equations import carbonation_rate
from plugins.shared import lasting
from plugins.snapshot import ExternalIndex, Snapshot

MODES = ("flexure", "shear")
NO_MEMBER = "Cores without a member"


@dataclass(frozen=True)
class Cores:
    date: datetime.date
    age: int
    count: int
    mean_depth_mm: float

    @property
    def year(self) -> int:
        return self.date.year

    @property
    def rate(self) -> float:
        return carbonation_rate(self.mean_depth_mm, self.age)


@dataclass(frozen=True)
class LoadTest:
    date: datetime.date
    age: int
    index: ExternalIndex

    @property
    def year(self) -> int:
        return self.date.year

    @property
    def recorded_range(self) -> tuple[float, float] | None:
        low, high = self.index.beta_low, self.index.beta_high
        return (low, high) if low is not None and high is not None and low < high else None

    def bounds(self, tolerance: float) -> tuple[float, float]:
        beta = min(_betas(self.index))
        return self.recorded_range or (beta - tolerance, beta + tolerance)


@dataclass(frozen=True)
class Girder:
    """`borrowed` marks a load-tested girder without cores, which is given the fastest rate on the bridge."""

    code: str | None
    cores: Cores
    tests: tuple[LoadTest, ...]
    borrowed: bool = False

    @property
    def name(self) -> str:
        return self.code or NO_MEMBER


@dataclass(frozen=True)
class Survey:
    """`unclassified`: no member is a cored girder, so cores of no stated kind stand in."""

    girders: list[Girder]
    uncored: list[str]
    unused_cores: int
    unused_tests: list[LoadTest]
    unclassified: bool


def survey(snapshot: Snapshot, year_built: int) -> Survey:
    kinds: dict[str | None, str] = {member.code: member.kind for member in snapshot.members}
    latest = {
        code: Cores(one.date, one.date.year - year_built, len(one.cores), fmean(one.values))
        for code, one in lasting.newest(snapshot, "carbonation_depth_mm").items()
        if one.date.year > year_built
    }
    tests = [
        LoadTest(inspection.date, max(inspection.year - year_built, 0), index)
        for inspection in snapshot.inspections
        for index in inspection.indices
        if index.mode in MODES and _betas(index)
    ]

    unknown = {code: cores for code, cores in latest.items() if kinds.get(code, "other") == "other"}
    classified = {code: cores for code, cores in latest.items() if kinds.get(code) == "girder"}
    cored = classified or unknown
    others = [code for code, kind in kinds.items() if code and kind == "girder" and code not in cored]
    tested = {test.index.member for test in tests}
    girders = [Girder(code, cored[code], _tests_of(code, tests)) for code in sorted(cored, key=lambda c: c or "")]
    if cored:
        fastest = max(cored.values(), key=lambda cores: cores.rate)
        girders += [Girder(code, fastest, _tests_of(code, tests), True) for code in others if code in tested]
    assessed = {None, *(girder.code for girder in girders)}
    return Survey(
        girders,
        uncored=[code for code in others if code not in tested],
        unused_cores=sum(cores.count for cores in unknown.values()) if classified else 0,
        unused_tests=[test for test in tests if test.index.member not in assessed],
        unclassified=not classified,
    )


def _tests_of(code: str | None, tests: list[LoadTest]) -> tuple[LoadTest, ...]:
    """A test of the whole bridge counts for each girder."""
    return tuple(test for test in tests if test.index.member in (code, None))


def _betas(index: ExternalIndex) -> list[float]:
    if index.beta is not None:
        return [index.beta]
    return [beta for beta in (index.beta_low, index.beta_high) if beta is not None]
