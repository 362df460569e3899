from plugins.joint_failure import JointFailure
from reliability import series
from testbed.samples import assess, snapshots
from testbed.series_references import FAMILIES, reference_system, unbounded_pf
from tests.support.expected import EXPECTED

TITLE = "joint-failure and series systems"
SIZES = (3, 5, 7, 10)
LEVELS = (0.5, 3, 6, 9)
SEEDS = range(3)


def pile_rows():
    differences = {}
    for inspection in snapshots("Chung-shan bridge pile"):
        expected = EXPECTED["joint-failure"][str(inspection.age)]
        exact, yao = (series(expected["printed_betas"], 0.9, pairs=pairs) for pairs in ("exact", "yao"))
        for name, ours, theirs in (
            ("Pf from the cores", [assess(JointFailure(), inspection).pf], [expected["system_pf_from_cores"]]),
            ("Pf from the printed indices", [exact.pf], [expected["system_pf"]]),
            ("Bounds from exact pairs", [exact.lower, exact.upper], expected["exact_pair_bounds"]),
            ("Bounds from Yao's pairs", [yao.lower, yao.upper], expected["yao_bounds"]),
        ):
            differences.setdefault(name, []).extend(abs(a / b - 1) for a, b in zip(ours, theirs, strict=True))
    return [f"| {name} | {max(found):.0e} |" for name, found in differences.items()]


def worst_error(family, size):
    systems = (reference_system(family, size, level, seed) for level in LEVELS for seed in SEEDS)
    return f"{max(abs(unbounded_pf(betas, matrix) / pf - 1) for betas, matrix, pf in systems):.0e}"


def section():
    return "\n".join(
        [
            "The Chung-shan pile's twelve inspections, against reference values computed apart from the product:",
            "",
            "| Figure | Greatest relative difference |",
            "|---|---|",
            *pile_rows(),
            "",
            "The greatest relative error of the multinormal integral, before it is held to the "
            "narrow bounds. "
            f"Each cell has {len(LEVELS) * len(SEEDS)} systems with β from {LEVELS[0]} to "
            f"{LEVELS[-1]}, whose "
            "matrices have one common factor or rank 2, so that a one-dimensional integral gives the "
            "reference.",
            "",
            "| Matrix | " + " | ".join(f"{size} modes" for size in SIZES) + " |",
            "|---" * (len(SIZES) + 1) + "|",
            *(f"| {family} | {' | '.join(worst_error(family, size) for size in SIZES)} |" for family in FAMILIES),
        ]
    )
