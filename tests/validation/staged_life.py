"""staged-life against Tables 6 and 7 of Liang, Chang, Chang and Yeh, kept in data/staged_life_printed.csv."""

import csv
from functools import cache

from plugins.staged_life import StagedLife
from plugins.staged_life.stages import CORROSION, DEPASSIVATION, INITIATION
from testbed.files import ROOT
from testbed.samples import assess, snapshot

TITLE = "staged-life"
CHORNG, WANN = "Chorng-ching viaduct", "Wann-fwu bridge"
AS_IN_PAPER = {"stages": "to-cracking", "include_hookham": True, "cracking_cover": "design", "bar_diameter_mm": 19}

_OTHER_COVERS = {(WANN, core) for core in "ABCDEKLMNO"}
LEFT_OUT = {
    "bazant_cracking": (_OTHER_COVERS, "Wann-fwu A-E and K-O, which do not follow from Table 3's covers"),
    "modified_bazant": (_OTHER_COVERS, "the same"),
    "mangat_elgarf": ({(CHORNG, "M")}, "Chorng-ching M, which repeats the row above"),
    "least": ({(WANN, "K")}, "Wann-fwu K, whose sum misses its own shortest t_c"),
}


@cache
def _details(bridge):
    return assess(StagedLife(), snapshot(bridge), **AS_IN_PAPER).details


def differences(column):
    """Spanlife's figure over the printed one, less 1, for each core that is not left out."""
    with (ROOT / "tests" / "data" / "staged_life_printed.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    found = []
    for row in rows:
        if (row["bridge"], row["core"]) not in LEFT_OUT.get(column, ((), ""))[0]:
            details = _details(row["bridge"])
            ours = (details | details["years"])[column][details["cores"].index(row["core"])]
            found.append(ours / float(row[column]) - 1)
    return found


def section():
    stages = (("t_c", INITIATION), ("t_p", DEPASSIVATION), ("t_corr", CORROSION))
    columns = {name: f"{stage}, {label}" for stage, formulas in stages for name, label in formulas.items()}
    settings = ", ".join(f"`{name}={str(value).lower()}`" for name, value in AS_IN_PAPER.items())
    lines = [
        f"Against Tables 6 and 7 of Liang, Chang, Chang and Yeh, with {settings}. Several constants were "
        "recovered from these same tables, so this checks the formulas, not their power to predict. "
        "The printed Liu-Weyers column cannot be reproduced, and it enters the greatest sum.",
        "",
        "| Column | Cores | Difference from the paper | Left out |",
        "|---|---|---|---|",
    ]
    for name, label in (columns | {"least": "Least sum", "greatest": "Greatest sum"}).items():
        found, note = differences(name), LEFT_OUT.get(name, ((), ""))[1]
        lines.append(f"| {label} | {len(found)} | {min(found):+z.2%} to {max(found):+z.2%} | {note} |")
    return "\n".join(lines)
