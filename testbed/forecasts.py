"""Small synthetic bridges for carbonation-forecast and chloride-life."""

import datetime
import math

import numpy as np
from scipy.special import erfc

from plugins import Bridge, ChlorideReading, Core, Inspection, Member, Snapshot

BUILT = 1970
SLICES_MM = ((3, 6), (6, 10), (10, 15), (15, 20), (20, 30), (30, 40), (40, 55), (55, 75))


def bridge_of(cores_by_age, members=(), later=0, **bridge):
    """A snapshot of the last inspection, for the year `later` years after it."""
    *earlier, last = [
        Inspection(date=datetime.date(BUILT + age, 6, 1), cores=cores) for age, cores in sorted(cores_by_age.items())
    ]
    return Snapshot(
        bridge=Bridge(**{"year_built": BUILT} | bridge),
        members=members,
        inspection=last,
        earlier=earlier,
        year=last.year + later,
    )


def carbonated(depths_by_age, kinds=("girder",), cover_mm=40, one_member=False, **options):
    """Depth i of each inspection is from member i; the members take the kinds in turn.

    With `one_member`, it is from core i of the only member.
    """
    count = 1 if one_member else max(map(len, depths_by_age.values()))
    members = [
        Member(code=f"M{i}", kind=kinds[i % len(kinds)], design_cover_mm=cover_mm, design_cover_sd_mm=5)
        for i in range(count)
    ]
    cores = {
        age: [Core(label=str(i), member=f"M{i % count}", carbonation_depth_mm=depth) for i, depth in enumerate(depths)]
        for age, depths in depths_by_age.items()
    }
    return bridge_of(cores, members, **options)


def slice_contents(diffusion, surface, age, initial=0.0, slices=SLICES_MM):
    """The mean content of each slice, by brute force."""
    steps = (np.arange(400) + 0.5) / 400
    depths = np.array([top + (bottom - top) * steps for top, bottom in slices])
    return initial + (surface - initial) * erfc(depths / (2 * math.sqrt(diffusion * age))).mean(axis=1)


def profiled(contents, label="1", member="Pier", unit="pct_cement", slices=SLICES_MM, **core):
    readings = [
        ChlorideReading(depth_from_mm=top, depth_to_mm=bottom, content=content, unit=unit)
        for (top, bottom), content in zip(slices, contents, strict=True)
    ]
    return Core(label=label, member=member, chloride_profile=readings, **core)
