"""Seeded bridges of any size, as full snapshots."""

from datetime import date

import numpy as np

from benchmarks.bench_works_methods import GIRDER
from plugins import Bridge, Core, ExternalIndex, Inspection, Member, Snapshot
from testbed.forecasts import profiled, slice_contents

YEAR = 2026
KINDS = ("deck", "girder", "girder", "pier", "abutment")


def routine(seed: int) -> Snapshot:
    """A bridge of a city's stock: one visit some years ago, with cover, carbonation and strength on 20 cores."""
    rng = np.random.default_rng(seed)
    built, year, rate = YEAR - int(rng.integers(25, 81)), YEAR - int(rng.integers(1, 13)), rng.uniform(1, 5)
    cores = tuple(
        Core(
            label=str(number + 1),
            member=f"M{number % len(KINDS)}",
            cover_mm=round(rng.normal(40, 5), 1),
            carbonation_depth_mm=round(rate * (year - built) ** 0.5 * rng.lognormal(0, 0.3), 1),
            strength_mpa=round(rng.normal(30, 4), 1),
        )
        for number in range(20)
    )
    bridge = Bridge(
        year_built=built,
        structure_type="rc girder",
        exposure="inland",
        temperature_c=int(rng.integers(8, 25)),
        relative_humidity_pct=int(rng.integers(60, 86)),
    )
    members = tuple(Member.model_validate({"code": f"M{number}", "kind": kind}) for number, kind in enumerate(KINDS))
    return Snapshot(
        bridge=bridge, members=members, inspection=Inspection(date=date(year, 6, 1), cores=cores), year=YEAR
    )


def surveyed(members: int, cores: int, visits: int, seed: int = 0) -> Snapshot:
    """Loaded girders with every kind of reading. Each visit takes `cores` cores, from one member after another."""
    rng, built = np.random.default_rng(seed), 1965

    def core(number: int, age: int) -> Core:
        contents = slice_contents(rng.uniform(8, 15), rng.uniform(1, 3), age, 0.05)
        readings = {
            "carbonation_depth_mm": rng.uniform(1.5, 3) * age**0.5,
            "chloride_depth_mm": rng.uniform(1.5, 4) * age**0.5,
            "strength_mpa": rng.normal(28, 3),
            "corrosion_current_ua_cm2": rng.uniform(0.05, 0.4),
        }
        plain = profiled(contents, str(number), f"G{number % members}", cover_mm=rng.normal(40, 4))
        return plain.model_copy(update=readings)

    def visit(place: int) -> Inspection:
        day = date.fromordinal(date(YEAR - 2, 6, 1).toordinal() - (visits - 1 - place) * (11_000 // visits))
        return Inspection(
            date=day,
            cores=tuple(core(place * cores + number, day.year - built) for number in range(cores)),
            indices=(ExternalIndex(mode="flexure", beta=3.6), ExternalIndex(mode="shear", beta=3.9)),
            deck_condition=7 - 2 * place // visits,
        )

    *earlier, last = map(visit, range(visits))
    return Snapshot(
        bridge=Bridge(year_built=built, structure_type="rc t-girder"),
        members=tuple(Member.model_validate({"code": f"G{number}", **GIRDER}) for number in range(members)),
        inspection=last,
        earlier=tuple(earlier),
        year=YEAR,
    )
