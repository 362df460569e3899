"""Made-up snapshots, ordinary and awkward, that the records allow and so any method may be given."""

import datetime
import math
from collections.abc import Callable
from typing import Any

from plugins.snapshot import Bridge, ChlorideReading, Core, ExternalIndex, Inspection, Member, Snapshot

BUILT, INSPECTED = 1980, 2020
READINGS = (
    "cover_mm",
    "carbonation_depth_mm",
    "chloride_depth_mm",
    "strength_mpa",
    "corrosion_current_ua_cm2",
    "sulfate_expansion_pct",
)

GIRDER = Member(
    code="G1",
    kind="girder",
    design_cover_mm=35,
    design_cover_sd_mm=5,
    design_strength_mpa=28,
    design_strength_sd_mpa=4,
    cement_type="portland",
    cement_content_kg_m3=350,
    width_mm=500,
    effective_depth_mm=900,
    effective_depth_sd_mm=15,
    bar_type="deformed",
    bar_count=6,
    bar_diameter_mm=25,
    bar_spacing_mm=80,
    steel_yield_mpa=450,
    steel_yield_sd_mpa=30,
    dead_moment_knm=350,
    dead_moment_sd_knm=25,
    live_moment_knm=250,
    live_moment_sd_knm=45,
)
PIER = Member(code="P1", kind="pier", design_cover_mm=50, design_strength_mpa=28)
INDICES = (
    ExternalIndex(member="G1", mode="flexure", beta_low=2.4, beta_high=2.8, source="Load test"),
    ExternalIndex(member="G1", mode="load capacity", beta=3.2),
    ExternalIndex(mode="sulfate", beta=2.5),
)
RATINGS: dict[str, Any] = {"deck_condition": 6, "culvert_condition": 4, "health_grade": "II", "condition_index": 72.5}


def sample_snapshots() -> dict[str, Snapshot]:
    """Full snapshots by name. Pass one through `Method.narrow` before running a method on it."""
    cores = _cores(12)
    bare = tuple(Member(code=member.code, kind=member.kind) for member in (GIRDER, PIER))
    zeros = {"carbonation_depth_mm": 0.0, "chloride_depth_mm": 0.0, "corrosion_current_ua_cm2": 0.0}
    odd = "<b>橋墩</b> & 'Ø' {0} %s"
    return {
        "no data": _snapshot((), members=(), year_built=None, structure_type=None),
        "every kind of data": _snapshot(cores, indices=INDICES),
        "three inspections": _snapshot(
            cores, earlier=(_inspection(1995, _cores(4, age=15)), _inspection(2008, _cores(6, age=28)))
        ),
        "an empty earlier inspection": _snapshot(cores[:4], earlier=(_inspection(2000, ()),)),
        "assessed 30 years later": _snapshot(cores, year=INSPECTED + 30),
        "prestressed, by the sea": _snapshot(
            cores, structure_type="prestressed", importance="important", exposure="splash"
        ),
        "a steel bridge, dry and frozen": _snapshot(
            cores, structure_type="steel", temperature_c=-5, relative_humidity_pct=30
        ),
        "year built unknown": _snapshot(cores, year_built=None, indices=INDICES),
        "age 0": _snapshot(cores, year_built=INSPECTED),
        "age 300": _snapshot(cores, year_built=INSPECTED - 300),
        "no cores": _snapshot(()),
        "external indices only": _snapshot((), members=bare, indices=INDICES),
        "one core": _snapshot(cores[:1]),
        "two cores": _snapshot(cores[:2]),
        "300 cores": _snapshot(_cores(300)),
        "cores without readings": _snapshot(
            _each(cores, lambda _: {**dict.fromkeys(READINGS), "chloride_profile": ()})
        ),
        "cores without a member": _snapshot(_each(cores, lambda _: {"member": None}), members=()),
        "members without design data": _snapshot(cores, members=bare),
        "covers not measured": _snapshot(_each(cores, lambda _: {"cover_mm": None})),
        "gaps in the readings": _snapshot(
            _each(cores, lambda i: {READINGS[i % 6]: None, "member": None if i == 5 else cores[i].member})
        ),
        "readings of 0": _snapshot(
            _each(
                cores,
                lambda _: zeros | {"sulfate_expansion_pct": 0.0, "chloride_profile": _profile(0, 40)},
            )
        ),
        "equal readings": _snapshot(_each((cores[0],) * 8, lambda i: {"label": f"C{i + 1}"})),
        "carbonated far past the steel": _snapshot(
            _each(cores, lambda i: {"cover_mm": 5.0 + i % 3, "carbonation_depth_mm": 1000.0 - 70 * i})
        ),
        "very strong, deep cover": _snapshot(_each(cores, lambda i: {"cover_mm": 150.0 + i, "strength_mpa": 90.0 + i})),
        "very weak": _snapshot(_each(cores, lambda i: {"strength_mpa": 5.0 + i / 4})),
        "markup in names": _snapshot(
            _each(cores[:8], lambda i: {"label": f"{odd} {i}", "member": odd}),
            members=(GIRDER.model_copy(update={"code": odd}),),
        ),
    }


def _snapshot(
    cores: tuple[Core, ...],
    *,
    members: tuple[Member, ...] = (GIRDER, PIER),
    indices: tuple[ExternalIndex, ...] = (),
    earlier: tuple[Inspection, ...] = (),
    year: int = INSPECTED,
    **bridge: Any,
) -> Snapshot:
    return Snapshot(
        bridge=Bridge.model_validate({"year_built": BUILT, "structure_type": "rc t-girder"} | bridge),
        members=members,
        inspection=_inspection(INSPECTED, cores, indices),
        earlier=earlier,
        year=year,
    )


def _inspection(year: int, cores: tuple[Core, ...], indices: tuple[ExternalIndex, ...] = ()) -> Inspection:
    """One that has both cores and external indices is also rated, on every scale."""
    ratings = RATINGS if cores and indices else {}
    return Inspection(date=datetime.date(year, 6, 1), cores=cores, indices=indices, **ratings)


def _cores(count: int, age: int = INSPECTED - BUILT) -> tuple[Core, ...]:
    """Readings scatter as sines of the core's number, so they are the same on every machine."""
    return tuple(
        Core(
            label=f"C{i + 1}",
            member=("G1", "P1")[i % 2],
            cover_mm=round((35, 50)[i % 2] + 6 * math.sin(2.3 * i), 1),
            carbonation_depth_mm=round((2.5 + 1.2 * math.sin(1.7 * i + 1)) * math.sqrt(age), 1),
            chloride_depth_mm=round((3 + math.sin(2.9 * i + 2)) * math.sqrt(age), 1),
            strength_mpa=round(33 + 6 * math.sin(1.3 * i + 3), 1),
            corrosion_current_ua_cm2=round(0.35 + 0.2 * math.sin(0.9 * i), 2),
            sulfate_expansion_pct=round(0.2 + 0.1 * math.sin(2.1 * i + 4), 3),
            chloride_profile=_profile(1.5 + 0.2 * i, age) if i < 3 else (),
        )
        for i in range(count)
    )


def _profile(surface: float, age: int) -> tuple[ChlorideReading, ...]:
    reach = 2 * math.sqrt(8 * age)
    return tuple(
        ChlorideReading(
            depth_from_mm=top,
            depth_to_mm=top + 10,
            content=round(surface * (0.02 + math.erfc((top + 5) / reach)) * (1 + 0.04 * math.sin(top)), 3),
            unit="pct_cement",
        )
        for top in range(0, 70, 10)
    )


def _each(cores: tuple[Core, ...], changes: Callable[[int], dict[str, Any]]) -> tuple[Core, ...]:
    return tuple(core.model_copy(update=changes(i)) for i, core in enumerate(cores))
