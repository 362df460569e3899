"""Snapshots of the sample bridges, read without the product's importer."""

import csv
from collections import defaultdict
from functools import cache

from plugins import Bridge, ChlorideReading, Core, ExternalIndex, Inspection, Member, Snapshot
from testbed.files import SAMPLES

MPA_PER_KGF_CM2 = 0.0980665


@cache
def _rows_by_bridge():
    rows = defaultdict(list)
    for path in sorted(SAMPLES.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            for raw in csv.DictReader(file):
                row = {name: value for name, value in raw.items() if value}
                for name in [name for name in row if name.endswith("_kgf_cm2")]:
                    row[name.replace("_kgf_cm2", "_mpa")] = float(row.pop(name)) * MPA_PER_KGF_CM2
                rows[row["bridge"]].append(row)
    return dict(rows)


def _fields(model, row):
    return {name: value for name, value in row.items() if name in model.model_fields}


def _add_profile_row(cores, row):
    """The rows of one profile follow each other, and repeat their core's columns."""
    reading = ChlorideReading(
        depth_from_mm=row["profile_depth_from_mm"],
        depth_to_mm=row["profile_depth_to_mm"],
        content=row["chloride_content"],
        unit=row["chloride_unit"],
    )
    earlier = cores.pop().chloride_profile if cores and cores[-1].label == row["core"] else ()
    cores.append(Core(label=row["core"], chloride_profile=(*earlier, reading), **_fields(Core, row)))


def bridge_names():
    return list(_rows_by_bridge())


def snapshots(name):
    """One full snapshot per inspection of the bridge, oldest first, each for its own year."""
    bridge, members, cores, indices = {}, defaultdict(dict), defaultdict(list), defaultdict(list)
    for row in _rows_by_bridge()[name]:
        bridge |= _fields(Bridge, row)
        members[row["member"]] |= _fields(Member, row) | {"code": row["member"]}
        if "member_kind" in row:
            members[row["member"]]["kind"] = row["member_kind"]
        if "chloride_content" in row:
            _add_profile_row(cores[row["inspection_date"]], row)
        elif "core" in row:
            cores[row["inspection_date"]].append(Core(label=row["core"], **_fields(Core, row)))
        if "mode" in row:
            indices[row["inspection_date"]].append(ExternalIndex(**_fields(ExternalIndex, row)))
    inspections = [Inspection(date=day, cores=cores[day], indices=indices[day]) for day in sorted(cores)]
    return [
        Snapshot(
            bridge=Bridge(**bridge),
            members=[Member(**values) for values in members.values()],
            inspection=inspection,
            earlier=inspections[:position],
            year=inspection.year,
        )
        for position, inspection in enumerate(inspections)
    ]


def snapshot(name):
    """The bridge's last inspection."""
    return snapshots(name)[-1]


def assess(method, full_snapshot, **values):
    """Run a method as Spanlife does: on the narrowed snapshot, and only where it applies."""
    narrowed, parameters = method.narrow(full_snapshot), method.parse_parameters(values)
    applicability = method.check(narrowed, parameters)
    assert applicability.applies, applicability.reason
    return method.run(narrowed, parameters)
