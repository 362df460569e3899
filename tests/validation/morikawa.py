from testbed.girders import paper_curve, paper_update
from tests.support.expected import EXPECTED

TITLE = "morikawa"


def worst_difference(pairs):
    """How many values the pairs of product and reference share, and their greatest relative difference."""
    differences = [abs(ours[key] / theirs[key] - 1) for ours, theirs in pairs for key in theirs if key in ours]
    return f"{len(differences)} | {max(differences):.0e}"


def section():
    expected = EXPECTED["morikawa"]
    curves = [(paper_curve(name), values) for name, values in expected["curves"].items()]
    updates = [(paper_update(case), case) for case in expected["updates"]]
    return "\n".join(
        [
            "Against reference values computed apart from the product. "
            "The [method page](methods/morikawa.md) compares with the printed tables.",
            "",
            "| Check | Values | Greatest relative difference |",
            "|---|---|---|",
            f"| A₀, B, β, limit ages and load-test age of {len(curves)} curves | {worst_difference(curves)} |",
            f"| Mean and sd of B, β and life after {len(updates)} load tests | {worst_difference(updates)} |",
        ]
    )
