"""unbiased-jc against the reference values, and its interval against synthetic bridges."""

import math

import numpy as np

from plugins.shared.jc import Moments
from plugins.unbiased_jc import UnbiasedJC
from plugins.unbiased_jc.interval import beta_interval
from reliability.order_statistics import blue
from testbed.samples import assess, snapshot
from tests.support.expected import EXPECTED

TITLE = "unbiased-jc"
COVERS = {"Constant": (0.0, True), "Measured, half as scattered": (0.5, True)}
COVERS |= {"Measured, as scattered": (1.0, True), "Design, as scattered": (1.0, False)}


def weight_error():
    return max(np.abs(blue(range(int(n))).weights - weights).max() for n, weights in EXPECTED["blue_weights"].items())


def coverage(n, beta, cover_sd, measured, bridges):
    """The share of synthetic bridges whose interval holds the true β. Depths are N(0, 1)."""
    generator, weights = np.random.default_rng([n, round(10 * beta)]), blue(range(n)).weights
    true_cover = Moments(beta * math.hypot(cover_sd, 1), cover_sd)

    def estimates(mean, sd):
        samples = np.sort(generator.normal(mean, sd, (bridges, n)))
        return [Moments(*pair, n) for pair in zip(samples.mean(axis=1), samples @ weights, strict=True)]

    covers = estimates(true_cover.mean, cover_sd) if measured else [true_cover] * bridges
    return np.mean([low <= beta <= high for low, high in map(beta_interval, covers, estimates(0, 1))])


def section():
    lines = [
        f"`blue` differs from the reference weights (n = 2 to 30) by at most {weight_error():.0e}.",
        "",
        "| Bridge | Paper's β | Reference β | Spanlife's β | 90% interval | Rating |",
        "|---|---|---|---|---|---|",
    ]
    for name, expected in EXPECTED["unbiased-jc"].items():
        result = assess(UnbiasedJC(), snapshot(name))
        low, high = result.details["beta_interval"]
        lines.append(
            f"| {name} | {expected['printed_beta']:.2f} | {expected['beta']:.5f} | {result.beta:.5f} "
            f"| {low:.2f} to {high:.2f} | {result.rating} |"
        )
    counts = (2, 3, 6, 20, 150)
    lines += [
        "",
        "How often the 90% interval holds the true β, over 4,000 synthetic bridges with normal readings for "
        "each of β = 0, 1 and 3 (least and greatest of the three). The cover's scatter is relative to the depth's.",
        "",
        "| Cover | " + " | ".join(f"{n} cores" for n in counts) + " |",
        "|---" * (len(counts) + 1) + "|",
    ]
    for label, cover in COVERS.items():
        shares = [[coverage(n, beta, *cover, 4000) for beta in (0, 1, 3)] for n in counts]
        lines.append(f"| {label} | " + " | ".join(f"{min(s):.0%} to {max(s):.0%}" for s in shares) + " |")
    return "\n".join(lines)
