"""Learns condition-forecast's shipped rates again: `python -m testbed.condition_rates`.

It needs the three owners' files in SPANLIFE_OUTSIDE_DATA. If the rates change, raise the method's version.
"""

import json

from plugins.condition import COMPONENTS, Scale
from plugins.condition_forecast import shipped
from plugins.condition_forecast.fitting import as_parameter, fit
from plugins.condition_forecast.pairs import Pairs, gather
from plugins.outlook import STATES, moves_of
from reliability import MarkovChain
from testbed import conditions
from testbed.files import OUTSIDE


def neutral(scale: Scale) -> MarkovChain:
    """Ten years in each state. It decides only where hardly any bridge was seen."""
    return MarkovChain.from_hazards([0.1] * (len(STATES[scale]) - 1))


def from_scratch(scale: Scale, pairs: Pairs) -> MarkovChain:
    fitted = fit(pairs, neutral(scale), prior_moves=1, skips=scale == "index")
    assert fitted is not None
    return fitted.chain


def main() -> None:
    stock = gather(conditions.massachusetts(OUTSIDE)) | gather(conditions.ontario(OUTSIDE))
    lines = []
    for one in COMPONENTS:
        pairs = conditions.miyagi(OUTSIDE) if one.scale == "grade" else stock[one].neighbours(9999)
        chain = from_scratch(one.scale, pairs)
        print(one.name, len(pairs), "pairs; years until a drop:", chain.without_rises().mean_stays[:-1].round(1))
        lines.append(f' "{one.key}": {json.dumps(moves_of(as_parameter(chain)))}')
    shipped.FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
