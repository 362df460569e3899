from plugins.load_capacity import LoadCapacity
from testbed.samples import assess
from tests.support.expected import EXPECTED
from tests.support.loaded_members import MEMBERS, simulated_beta
from tests.support.service_life import beam_at, beam_at_mean

TITLE = "load-capacity"
SEEDS = 20


def _against_simulation(name, bridge):
    runs = [assess(LoadCapacity(), bridge, seed=seed) for seed in range(1, 6)]
    checks = [check for one in runs for check in one.findings[0].details["checks"]]
    simulated = {age: simulated_beta(bridge, age, 0.005) for age in {check["age"] for check in checks}}
    worst = max(abs(check["sampled_beta"] - simulated[check["age"]]) for check in checks)
    return f"| {name} | {simulated[min(simulated)]:z.2f} | {runs[0].beta:z.2f} | {worst:.3f} |"


def section():
    pairs = beam_at_mean()
    at_mean = max(abs(product / reference - 1 if reference else product) for product, reference in pairs)
    rows = []
    for age, reference in EXPECTED["load-capacity"]["sampled_beta_by_age"].items():
        results = [beam_at(int(age), seed=seed) for seed in range(1, SEEDS + 1)]
        form_beta = results[0].findings[0].details["checks"][0]["form_beta"]
        worst = max(abs(one.beta - reference) for one in results)
        second_moment = beam_at(int(age), analysis="second-moment").beta
        alone = "none" if form_beta is None else f"{form_beta:.2f}"
        rows.append(
            f"| {age} | {reference:.2f} | {results[0].beta:.2f} | {worst:.3f} | {alone} | {second_moment:.2f} |"
        )
    return "\n".join(
        [
            f"The illustrative member, with corrosion starting at age 20. Its {len(pairs)} figures at mean values "
            f"are within a relative {at_mean:.0e} of the reference. β against long-run sampling:",
            "",
            f"| Age | Reference | Reported | Greatest difference over {SEEDS} seeds | FORM alone | Second moments |",
            "|---|---|---|---|---|---|",
            *rows,
            "",
            "Varied members against `reliability.simulate`, which draws every variable of the same limit state until "
            "the chance of failure is known to 0.5%:",
            "",
            "| Member | Simulated β now | Reported | Greatest difference over 5 seeds, now and in 10 years |",
            "|---|---|---|---|",
            *(_against_simulation(name, bridge) for name, bridge in MEMBERS.items()),
        ]
    )
