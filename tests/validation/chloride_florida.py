"""chloride-life's fits against those published for Florida's marine bridges."""

import csv
import datetime
from collections import Counter

import numpy as np

from plugins import ChlorideReading, Core
from plugins.chloride_life import ChlorideLifeParameters
from plugins.shared.chloride.history import History
from plugins.shared.chloride.members import fit_member
from plugins.shared.chloride.profile import REASONS
from plugins.shared.lasting import Readings
from testbed.files import OUTSIDE

TITLE = "Chloride profiles from Florida"

CORES, DEPTH_KEY = "chloride_florida_bridges.csv", "chloride_florida_depth_key.csv"
MM_PER_INCH = 25.4
NO_DEPTHS = "the file does not define its slice depths"


def _rows(name):
    with (OUTSIDE / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _core(row, key):
    depths = {name: key[f"{name}_in"] for name in "ABCDEF"} | {"G": row["Cdepth"]}
    readings = [
        ChlorideReading(depth_mm=float(inches) * MM_PER_INCH, content=row[name], unit="lb_yd3")
        for name, inches in depths.items()
        if inches and row[name]
    ]
    return Core(label=row["GNumber"], chloride_profile=readings)


def refit(**values):
    """The number fitted, the reasons for the others, and each fit's ratio to its published D, if any."""
    keys, parameters = {row["Dkey"]: row for row in _rows(DEPTH_KEY)}, ChlorideLifeParameters(**values)
    fitted, reasons, ratios = 0, Counter(), []
    for row in _rows(CORES):
        if row["Dkey"] not in keys:
            reasons[NO_DEPTHS] += 1
            continue
        profiles = Readings(None, "chloride_profile", datetime.date.min, None, (_core(row, keys[row["Dkey"]]),))
        (core,) = fit_member(profiles, [], None, parameters, History()).cores
        if core.refusal:
            reasons[REASONS[core.refusal]] += 1
            continue
        fitted += 1
        if row["CalD"].replace(".", "").isdigit():
            ratios.append(core.fit.diffusion_mm2_yr(float(row["Age"])) / MM_PER_INCH**2 / float(row["CalD"]))
    return fitted, reasons, np.array(ratios)


def section():
    if not ((OUTSIDE / CORES).exists() and (OUTSIDE / DEPTH_KEY).exists()):
        return None
    fitted, reasons, ratios = refit()
    deeper_fitted, _, deeper_ratios = refit(surface_zone_mm=5)
    rows = "\n".join(f"| {reason[0].upper()}{reason[1:]} | {count} |" for reason, count in reasons.most_common())
    return f"""\
Sagüés, Kranc and others published {fitted + reasons.total()} cores from marine bridges for the Florida \
Department of Transportation (2001). With the default parameters {fitted} are fitted.

| Why the others are not | Cores |
|---|--:|
{rows}

Of the fitted cores, {ratios.size} have a published D. The median ratio to it is {np.median(ratios):.2f}; \
{np.sum(abs(ratios - 1) <= 0.1)} are within 10% and {np.sum(abs(np.log2(ratios)) <= 1)} within a factor of two. \
The default surface zone leaves out the same outer slice as the authors did; unlike them, Spanlife also leaves \
out readings before the peak. With a surface zone of 5 mm, {deeper_fitted} cores are fitted and the median ratio \
is {np.median(deeper_ratios):.2f}.
"""
