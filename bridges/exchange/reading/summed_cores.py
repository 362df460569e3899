"""Queries a core that equals the mean, the least or the greatest of those above it, whatever its label says."""

import re
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from bridges.exchange.reading.messages import Messages, quoted
from bridges.exchange.reading.records import Core

# A table seldom ends in more rows of statistics than this.
_FOOT = 4
_DIGIT = re.compile(r"\d")


def query_summaries(cores: list[Core], messages: Messages) -> None:
    """Looks at the foot of each member's rows, and of the whole inspection's."""
    if len(cores) < 3:
        return
    runs = [run for _, rows in groupby(cores, attrgetter("member")) if 2 < len(run := list(rows)) < len(cores)]
    found = {id(core): (core, what) for run in (cores, *runs) for core, what in _summaries(run)}
    for core, what in found.values():
        who = quoted(core.written) if core.written else "This row"
        text = f"{who} equals the {what} of the rows above it, but is read as a core. If it is a summary, delete it."
        messages.warn(core.place, "summary", text)


def _summaries(run: list[Core]) -> Iterator[tuple[Core, str]]:
    numbered = bool(_DIGIT.search(run[0].written or ""))
    for at in range(len(run) - 1, 1, -1):
        core = run[at]
        is_odd = (numbered and not _DIGIT.search(core.written or "")) or _is_odd_member(core, run[at - 1])
        above = run[:at]
        what = _statistic(core, above, is_odd)
        if not (what or is_odd or _may_be_mean(core, above)):
            return
        # The rows just above may be statistics too.
        while not what and len(above) > max(2, at - _FOOT) and (is_odd or _statistic(above[-1], above[:-1], False)):
            above = above[:-1]
            what = _statistic(core, above, is_odd)
        if what and core.sheet == above[-1].sheet:
            yield core, what
        elif not is_odd or at < len(run) - 2 * _FOOT:
            return


def _is_odd_member(core: Core, before: Core) -> bool:
    """P2 after P1 is only the next member."""
    return core.member != before.member and not all(_DIGIT.search(one.member or "") for one in (core, before))


def _statistic(core: Core, above: list[Core], is_odd: bool) -> str:
    """One reading often ties with the least or the greatest by chance, so that takes two, or a label out of line."""
    possible, varied = {"mean", "least", "greatest"}, 0
    for name, value in core.values.items():
        if value is None or not (readings := [one for row in above if (one := row.values.get(name)) is not None]):
            continue
        least, greatest = min(readings), max(readings)
        if value != least:
            possible.discard("least")
        if value != greatest:
            possible.discard("greatest")
        if "mean" in possible and not _rounds_to(sum(readings) / len(readings), value, is_odd):
            possible.discard("mean")
        if not possible:
            return ""
        varied += least < greatest
    if varied < (1 if is_odd else 2):
        possible &= {"mean"} if varied and len(above) > 2 else set()
    return min(possible, default="")


def _may_be_mean(core: Core, above: list[Core]) -> bool:
    """Of all but the last few rows. The least and the greatest stay the same with statistics among the rows."""
    name = next((name for name, value in core.values.items() if value is not None), "")
    readings = [one for row in above if (one := row.values.get(name)) is not None]
    counts = range(max(2, len(readings) - _FOOT), len(readings))
    return any(_rounds_to(sum(readings[:count]) / count, core.values[name], False) for count in counts)


def _rounds_to(mean: float, value: float, is_odd: bool) -> bool:
    """A whole number is so often near the mean that it has to be the mean, unless the label is out of line."""
    gap = abs(mean - value)
    if gap > 0.5:
        return False
    decimals = len(f"{value:.6f}".rstrip("0").partition(".")[2])
    return gap <= (0.5 * 10.0**-decimals if decimals or is_odd else 0) + 1e-9
