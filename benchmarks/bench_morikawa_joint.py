"""The morikawa and joint-failure methods on their demo bridges, and `series` beside scipy."""

from collections.abc import Iterable
from functools import partial

from scipy.stats import multivariate_normal

from benchmarks.harness import Measurement, median_ms
from plugins.joint_failure import JointFailure
from plugins.morikawa import Morikawa
from reliability import series
from testbed.girders import load_tested
from testbed.samples import assess, snapshot
from testbed.series_references import reference_system


def measure() -> Iterable[Measurement]:
    girders, pile = snapshot("Kashitanibashi"), snapshot("Chung-shan bridge pile")
    tested = load_tested(girders, 45, 2.15, 2.2, "Span 2 girder C")
    for name, method, bridge in (
        ("morikawa, Kashitanibashi", Morikawa(), girders),
        ("morikawa, Kashitanibashi after a load test", Morikawa(), tested),
        ("joint-failure, Chung-shan pile with its trend over 12 inspections", JointFailure(), pile),
    ):
        yield Measurement(name, median_ms(partial(assess, method, bridge)), "ms", at_most=20)
    for family, size, level in (("one correlation", 4, 3), ("mixed signs", 4, 3), ("mixed signs", 10, 6)):
        betas, matrix, pf = reference_system(family, size, level)
        ours = partial(series, betas, matrix)
        peer = partial(multivariate_normal(cov=matrix, seed=1).cdf, betas)
        note = (
            f"relative error {abs(ours().pf / pf - 1):.0e}; scipy's multivariate_normal.cdf at its defaults: "
            f"{median_ms(peer, 5):.3g} ms, {abs((1 - peer()) / pf - 1):.0e}"
        )
        yield Measurement(f"series, {size} modes near β = {level}, {family}", median_ms(ours, 5), "ms", note=note)
