"""The reliability engine beside OpenTURNS, and the two methods that rest on it, checks included."""

from collections.abc import Iterable

import numpy as np
import openturns as ot

from benchmarks.harness import Measurement, median_ms
from plugins.carbonation_life import CarbonationLife
from plugins.load_capacity import LoadCapacity
from reliability import Gumbel, Lognormal, Uniform, form, simulate
from testbed import openturns_peer
from testbed.limit_states import SAMPLING_PROBLEMS, Formula
from testbed.samples import assess, snapshot

AGES = np.arange(1.0, 101.0)
VARIABLES = {
    "kp": Lognormal(1, 0.04),
    "fy": Lognormal(450, 30),
    "fc": Lognormal(28, 4),
    "h": Uniform(624, 676),
    "loss": Lognormal(0.0025, 0.0008),
    "dead": Lognormal(160, 11),
    "live": Gumbel(110, 22),
}
_FORCE = "fy * 1590 * (1 - loss * age)"
BEAM = Formula(f"kp * {_FORCE} * (h - {_FORCE} / (1530 * fc)) / 1e6 - dead - live", VARIABLES | {"age": AGES})


def _peer_curve(solver: type) -> list[float]:
    """The distribution and the symbolic function, with its exact gradient, serve every age."""
    function = ot.SymbolicFunction(list(BEAM.variables), [BEAM.text])
    distribution = openturns_peer.joint(VARIABLES)
    return [
        openturns_peer.signed_beta(ot.ParametricFunction(function, [len(VARIABLES)], [age]), distribution, solver())
        for age in AGES
    ]


def measure() -> Iterable[Measurement]:
    limit_state = BEAM.function()
    own_ms = median_ms(lambda: form(limit_state, BEAM.variables), 200)
    yield Measurement("FORM, 100 ages of 7 non-normal variables", own_ms, "ms")
    betas = form(limit_state, BEAM.variables).beta
    for solver in (ot.AbdoRackwitz, ot.Cobyla):
        name = f"OpenTURNS with {solver.__name__}"
        peer_ms = median_ms(lambda solver=solver: _peer_curve(solver), 3)
        yield Measurement(f"Speed against {name}", peer_ms / own_ms, "×", at_least=200, note=f"{peer_ms:.0f} ms")
        difference = float(np.abs(betas - _peer_curve(solver)).max())
        yield Measurement(f"Largest difference in β from {name}", difference, "", at_most=1e-4)

    for name in ("plane", "narrow paraboloid"):
        function, variables, pf = SAMPLING_PROBLEMS[name]
        time = median_ms(lambda function=function, variables=variables: simulate(function, variables), 5)
        yield Measurement(f"simulate to 2%, {name}", time, "ms", note=f"Pf = {pf:.1e}")

    for method, bridge, limit in (
        (CarbonationLife(), "Chorng-ching viaduct", 30),
        (CarbonationLife(), "Wann-fwu bridge", 30),
        (CarbonationLife(), "Beei-men viaduct", 30),
        (LoadCapacity(), "Foundry viaduct (illustrative)", 100),
    ):
        records = snapshot(bridge)
        time = median_ms(lambda method=method, records=records: assess(method, records))
        yield Measurement(f"{method.slug}, {bridge}", time, "ms", at_most=limit)
