"""What joint-failure asks of the owner: one concern for each member and mode, from that member's own evidence."""

import datetime
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import cast

from plugins import Concern, MethodError
from plugins.joint_failure.groups import MODES, READINGS, Group, index_beta
from plugins.joint_failure.modes import BETA_LIMIT, from_data
from plugins.joint_failure.rating import EVENTS, SAFETY_MODE, percent
from plugins.joint_failure.system import System
from plugins.shared.evidence import ASSUMED_RATE_COV
from plugins.vocabulary import NEEDS_WORST_FIRST, Need, Topic
from reliability import pf_from_beta

_TESTS = {
    "carbonation": "more core tests of cover and carbonation depth",
    "chloride": "more core tests of cover and chloride",
    "sulfate": "more sulfate expansion tests",
    "other": "more core tests",
}
_SCORE_AT_95_PCT = 1.645


def concerns(groups: Sequence[Group], systems: Sequence[System]) -> Iterator[Concern]:
    """Pooled cores give none, as a sound member would dilute a bad one."""
    known = {
        (system.group.name, one.mode): one.beta
        for system in systems
        for one in system.modes
        if one.source != "external index"
    }
    whole = Group(None, groups[0].evidence, groups[0].parameters, pooled=True)
    found: dict[tuple[str | None, str], list[Concern]] = {}
    for group in (*(one for one in groups if not one.pooled), whole):
        for mode in MODES:
            found.setdefault((group.code, mode), []).extend(_of_mode(group, mode, known.get((group.name, mode))))
    yield from (min(rivals, key=_order) for rivals in found.values() if rivals)
    for system in systems:
        if not system.group.pooled and all(one.mode != SAFETY_MODE for one in system.modes):
            joint = _concern(system.group, "other", system.beta, system.group.date)
            if joint.need != _concern(system.group, "other", system.modes[0].beta, None).need:
                yield joint


def _order(concern: Concern) -> tuple[int, float]:
    return NEEDS_WORST_FIRST.index(concern.need), concern.margin or 0.0


def _of_mode(group: Group, mode: str, beta: float | None) -> Iterator[Concern]:
    """An index and cores are different evidence, so neither erases the other. `beta` is the data's, if known."""
    if dated := group.evidence.lowest_index(group.code, mode):
        yield _concern(group, mode, index_beta(dated[0]), dated[1])
    source = group.data_source(mode)
    if group.pooled and (beta is None or source != "model"):
        return
    if beta is None and source and (source != "model" or group.has_own_mode):
        with suppress(MethodError):
            beta = from_data(group, mode).beta
    if beta is None:
        beta = _rough_beta(group, mode)
    if beta is not None:
        count = len(group.readings(mode)) if source == "cores" else 0
        yield _concern(group, mode, beta, group.read_on(mode), count, 0 if group.pooled else _past_limit(group, mode))


def _limit(group: Group, mode: str) -> tuple[float, float] | None:
    if mode == "sulfate":
        return group.parameters.expansion_limit_pct, 0.0
    return (group.cover.mean, group.cover.sd) if group.cover else None


def _rough_beta(group: Group, mode: str) -> float | None:
    """For readings too few or too alike to show their scatter. They can ask for a test, but no more."""
    if not (readings := group.readings(mode)) or not (limit := _limit(group, mode)):
        return None
    mean = sum(readings) / len(readings)
    beta = (limit[0] - mean) / max(math.hypot(limit[1], ASSUMED_RATE_COV * mean), 1e-9)
    return min(max(beta, min(0.01, group.parameters.target_beta)), BETA_LIMIT)


def _past_limit(group: Group, mode: str) -> int:
    """How many readings have reached their limit, which for a depth is the cover at its own spot."""
    if not (limit := _limit(group, mode)):
        return 0
    own_covers = mode != "sulfate" and group.parameters.cover_mm is None
    return sum(
        getattr(core, READINGS[mode]) >= (core.cover_mm if own_covers and core.cover_mm is not None else limit[0])
        for core in group.cores(mode)
    )


def _concern(
    group: Group, mode: str, beta: float, date: datetime.date | None, count: int = 0, past: int = 0
) -> Concern:
    """`count` readings are behind β, and `past` of the member's are at their limit."""
    parameters, safety = group.parameters, mode == SAFETY_MODE
    target = parameters.safety_target_beta if safety else parameters.target_beta
    reason = f"The chance of {EVENTS.get(mode, 'reaching any durability limit')} is {percent(pf_from_beta(beta))}."
    # The top of β's 90% interval, by its large-sample variance.
    highest = beta + _SCORE_AT_95_PCT * math.sqrt((1 + beta**2 / 2) / count) if count else math.inf
    need: Need
    if safety:
        need, stands = ("restrict", "is below") if beta < target else ("monitor", "meets")
        reason = f"Load capacity {stands} its target (β {beta:z.2f} against {target:g})."
    elif past >= 2 and 2 * past >= (readings := len(group.readings(mode))):
        need, reason = "repair", f"{past} of {readings} readings show {EVENTS[mode]}."
    elif beta < target:
        need = "repair" if beta <= 0 or highest < target else "test"
    else:
        need = "protect" if beta < parameters.serviceable_beta else "monitor"
    return Concern(
        topic=cast(Topic, mode),
        members=(group.code,) if group.code else (),
        need=need,
        limit_state="safety" if safety else "durability",
        reason=reason,
        test=_TESTS[mode] if need == "test" else "",
        read_on=date,
        margin=round(beta - target, 3),
    )
