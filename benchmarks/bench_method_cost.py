"""The processor time that the methods take of a routine bridge with 20 cores, in one process.

It covers narrowing, the check and each run, with the stored forms of snapshot and result. A method that uses the year
runs for that of the inspection and then for the present.
"""

import gc
import time
import zlib
from collections.abc import Iterable

from benchmarks.generated import routine
from benchmarks.harness import Measurement
from plugins import Method, Snapshot, runner
from plugins.contract import parameters_json
from plugins.registry import installed

BRIDGES = 100


def _results(method: Method, bridge: Snapshot) -> str:
    stored, results = parameters_json(method.parse_parameters()), ""
    for year in (bridge.inspection.year, bridge.year)[: 1 + method.uses_year]:
        snapshot = method.narrow(bridge.model_copy(update={"year": year}))
        job = runner.Job(method.slug, method.version, snapshot.to_json(), stored)
        if not runner.check(job).automatic:
            break
        results += runner.run(job).result_json
    return results


def measure() -> Iterable[Measurement]:
    methods, bridges, total = installed().methods, [routine(seed) for seed in range(BRIDGES)], 0.0
    gc.freeze()
    for slug, method in methods.items():
        _results(method, routine(BRIDGES))
        start = time.process_time()
        results = [_results(method, bridge).encode() for bridge in bridges]
        total += (milliseconds := (time.process_time() - start) * 1000 / BRIDGES)
        plain, packed = (sum(map(len, texts)) / BRIDGES / 1000 for texts in (results, map(zlib.compress, results)))
        note = f"{plain:.1f} kB of results, {packed:.1f} kB compressed" if plain else "does not apply"
        yield Measurement(slug, milliseconds, "ms", note=note)
    yield Measurement("All methods", total, "ms")
