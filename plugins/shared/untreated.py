"""Carbonation readings as they would be without the recorded works, so that all of them tell of one √t rate."""

import datetime
import itertools
import math
from statistics import fmean

import numpy as np

from plugins import Core, Snapshot
from plugins.shared import lasting, works
from plugins.shared.member_front import DEPTH
from plugins.shared.memo import per_snapshot
from plugins.shared.repairs.carbonation import carbonation_depth, carbonation_rate
from plugins.shared.repairs.effects import Barrier, Effect, Renewal, Replacement

RESOLUTION_MM = 0.5
_ENOUGH_FOR_NEW_CONCRETE = 2


class TreatedCore(Core):
    """Its carbonation depth is the untreated one, and `read_mm` the one that was read.

    `resolved_mm` are the untreated depths for the reading, taken as at least the resolution, and for one step more.
    """

    read_mm: float
    resolved_mm: tuple[float, float]


def depth_as_read(core: Core) -> float:
    return core.read_mm if isinstance(core, TreatedCore) else core.carbonation_depth_mm or 0.0


@per_snapshot
def untreated(snapshot: Snapshot) -> Snapshot:
    """The members in service, with covers as built and each depth as k√age, where k explains it through the works.

    Depths in concrete placed that year give no rate, and are dropped. So are those in concrete that a renewal has
    taken away, once the new concrete has depths of its own, and those of a better skin over a front that was left.
    """
    snapshot = works.in_service(snapshot)
    if not snapshot.works:
        return snapshot
    visits = lasting.history(snapshot, DEPTH)
    read = {(one.member, one.date): _read_through(one, snapshot) for one in visits}
    changed: dict[int, Core] = {}
    for member in lasting.newest(snapshot, DEPTH):
        if works.works_on(snapshot, member, ["renewal", "replacement"]):
            for before, visit in itertools.combinations(lasting.history_of(snapshot, DEPTH, member), 2):
                if _hides(before, visit, read, snapshot):
                    read[member, visit.date] = ()
    for visit in visits:
        cores = read[visit.member, visit.date]
        if (renewal := renewal_that_reached(visit, snapshot)) is not None:
            later = (one for one in lasting.history_of(snapshot, DEPTH, visit.member) if one.date > visit.date)
            new = sum(len(read[one.member, one.date]) for one in later if (one.age or 0) > renewal.age)
            cores = () if new >= _ENOUGH_FOR_NEW_CONCRETE else cores
        blank = (core.model_copy(update={DEPTH: None}) for core in visit.cores)
        changed |= zip(map(id, visit.cores), cores or blank, strict=True)
    built = works.with_covers_as_built(snapshot)
    inspections = [
        visit.model_copy(
            update={
                "cores": tuple(
                    changed.get(id(core), core).model_copy(update={"cover_mm": as_built.cover_mm})
                    for core, as_built in zip(visit.cores, covered.cores, strict=True)
                )
            }
        )
        for visit, covered in zip(snapshot.inspections, built.inspections, strict=True)
    ]
    return built.model_copy(update={"inspection": inspections[-1], "earlier": tuple(inspections[:-1])})


def renewal_that_reached(visit: lasting.Readings, snapshot: Snapshot) -> Effect | None:
    """The first later renewal, over most of the surface, that went as deep as these readings' mean front had got."""
    if not visit.age or not works.works_since(snapshot, visit.member, visit.date, ["renewal"]):
        return None
    before = works.effects_on(snapshot, visit.member, visit.date)
    done = [one for one in works.effects_on(snapshot, visit.member) if one.share > works.MOST_OF_A_SURFACE]
    if _placed_at(before) >= visit.age:
        return None
    rate = _rates(np.array(fmean(visit.values)), visit.age, before)
    for place, one in enumerate(done[len(before) :], len(before)):
        if isinstance(one, Renewal) and carbonation_depth(rate, one.age, done[:place]) <= one.depth_mm + RESOLUTION_MM:
            return one
    return None


def _hides(
    before: lasting.Readings,
    after: lasting.Readings,
    read: dict[tuple[str | None, datetime.date], tuple[Core, ...]],
    snapshot: Snapshot,
) -> bool:
    """Whether the later depths are in new concrete, of under half the rate, that lies over the earlier front."""
    old, new = (read[one.member, one.date] for one in (before, after))
    if not (old and new and before.age and after.age):
        return False
    if _placed_at(works.effects_on(snapshot, after.member, after.date)) < before.age:
        return False
    old_mm, new_mm = (fmean(core.carbonation_depth_mm or 0 for core in cores) for cores in (old, new))
    return 2 * new_mm / math.sqrt(after.age) < old_mm / math.sqrt(before.age) and not renewal_that_reached(
        before, snapshot
    )


def _placed_at(effects: list[Effect]) -> float:
    return max((one.age for one in effects if isinstance(one, Renewal | Replacement)), default=0.0)


def _rates(depths: np.ndarray, age: int, effects: list[Effect]) -> np.ndarray:
    """With one stage since the concrete was placed whole, no search is needed."""
    if all(isinstance(one, Replacement) for one in effects):
        return depths / math.sqrt(age - _placed_at(effects))
    return carbonation_rate(depths, age, effects)


def _read_through(visit: lasting.Readings, snapshot: Snapshot) -> tuple[Core, ...]:
    effects: list[Effect] = [
        one
        for one in works.effects_on(snapshot, visit.member, visit.date)
        if isinstance(one, Renewal | Replacement) or (isinstance(one, Barrier) and one.worth_mm)
    ]
    if not effects or not visit.age:
        return visit.cores
    if _placed_at(effects) >= visit.age:
        return ()
    resolved = np.maximum(visit.values, RESOLUTION_MM)
    depths = _rates(np.array([visit.values, resolved, resolved + RESOLUTION_MM]), visit.age, effects)
    return tuple(
        TreatedCore.model_construct(**vars(core) | {DEPTH: depth}, read_mm=read, resolved_mm=(low, high))
        for core, read, (depth, low, high) in zip(
            visit.cores, visit.values, (depths.T * math.sqrt(visit.age)).tolist(), strict=True
        )
    )
