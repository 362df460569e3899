"""Every installed method on a bridge with 20 cores and three works, from the snapshot to the whole result."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial

import numpy as np

from benchmarks.harness import Measurement, median_ms
from plugins import Bridge, Core, ExternalIndex, Inspection, Member, Method, Snapshot, Work
from plugins.registry import installed
from testbed.forecasts import profiled, slice_contents
from testbed.samples import assess

TARGET_MS = 100
BUILT = 1975
GIRDER = {
    "kind": "girder",
    "design_cover_mm": 40,
    "design_strength_mpa": 24,
    "width_mm": 400,
    "effective_depth_mm": 900,
    "bar_count": 6,
    "bar_diameter_mm": 25,
    "steel_yield_mpa": 420,
    "dead_moment_knm": 300,
    "live_moment_knm": 200,
}


def repaired(seed: int) -> Snapshot:
    """Four girders, cored before and after a renewal of one, a coating of all and a patch of another."""
    rng = np.random.default_rng(seed)

    def core(number: int, age: int) -> Core:
        contents = slice_contents(rng.uniform(8, 15), rng.uniform(1, 3), age, 0.05)
        return profiled(contents, f"{age}-{number}", f"G{number % 4}", cover_mm=rng.normal(40, 4)).model_copy(
            update={
                "carbonation_depth_mm": rng.uniform(8, 20),
                "chloride_depth_mm": rng.uniform(10, 30),
                "strength_mpa": rng.normal(28, 3),
                "corrosion_current_ua_cm2": rng.uniform(0.05, 0.4),
            }
        )

    indices = (ExternalIndex(mode="flexure", beta=3.6), ExternalIndex(mode="shear", beta=3.9))
    first, second = (
        Inspection(
            date=date(BUILT + age, 6, 1),
            cores=tuple(core(number, age) for number in range(10)),
            indices=indices,
            deck_condition=6,
        )
        for age in (30, 48)
    )
    # Figures that differ from run to run keep the diffusion solver's cache out of the timing.
    depth, stopped = rng.uniform(45, 55), rng.uniform(75, 85)
    works = (
        Work(date=date(2008, 6, 1), effect="renewal", member="G0", renewed_depth_mm=depth, new_cover_mm=50),
        Work(
            date=date(2012, 6, 1), effect="coating", life_years=15, equivalent_cover_mm=125, inflow_stopped_pct=stopped
        ),
        Work(date=date(2024, 6, 1), effect="renewal", member="G1", renewed_depth_mm=depth, share_pct=30),
    )
    return Snapshot(
        bridge=Bridge(year_built=BUILT, structure_type="rc t-girder"),
        members=tuple(Member.model_validate({"code": f"G{number}", **GIRDER}) for number in range(4)),
        inspection=second,
        earlier=(first,),
        year=2026,
        works=works,
    )


def _assess_next(method: Method, bridges: Iterator[Snapshot]) -> None:
    assess(method, next(bridges))


def measure() -> Iterable[Measurement]:
    for slug, method in installed().methods.items():
        bridges = iter([repaired(seed) for seed in range(8)])
        yield Measurement(slug, median_ms(partial(_assess_next, method, bridges), 7), "ms", TARGET_MS)
