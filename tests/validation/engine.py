from reliability import form, simulate
from testbed.limit_states import FORM_PROBLEMS, SAMPLING_PROBLEMS
from testbed.openturns_peer import form_beta

TITLE = "Reliability engine"
SEEDS = 40


def section():
    differences = [
        abs(form(one.function(), one.variables, correlation=one.correlation).beta - form_beta(one))
        for one in FORM_PROBLEMS.values()
    ]
    rows, total = [], 0
    for name, (limit_state, variables, pf) in SAMPLING_PROBLEMS.items():
        results = [simulate(limit_state, variables, seed=seed) for seed in range(SEEDS)]
        covered = sum(one.lower <= pf <= one.upper for one in results)
        total += covered
        rows.append(f"| {name} | {pf:.2e} | {max(abs(one.pf / pf - 1) for one in results):.1%} | {covered} |")
    return "\n".join(
        [
            f"On {len(differences)} problems, with all five distributions and with correlation, `form` differs from "
            f"OpenTURNS by at most {max(differences):.0e} in β.",
            "",
            f"`simulate` against exact values, with {SEEDS} seeds each. "
            f"Its 95% interval covered in {total / SEEDS / len(rows):.1%} of all runs.",
            "",
            f"| Limit state | Exact Pf | Greatest error | Intervals that cover, of {SEEDS} |",
            "|---|---|---|---|",
            *rows,
        ]
    )
