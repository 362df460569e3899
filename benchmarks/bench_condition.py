"""condition-forecast: one forecast, from the snapshot to the whole result, and learning from a stock."""

import datetime
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks.bench_import import spanlife
from benchmarks.harness import Measurement, median_ms
from plugins import Inspection
from plugins.condition import COMPONENTS
from plugins.condition_forecast import ConditionForecast
from plugins.condition_forecast.shipped import shipped_rates
from plugins.outlook import outlooks
from reliability import MarkovChain
from testbed import conditions
from testbed.files import OUTSIDE

FORECAST_MS, LEARNING_SECONDS = 3, 10


def measure() -> Iterable[Measurement]:
    method = ConditionForecast()
    ratings = {"deck_condition": 6, "superstructure_condition": 7, "substructure_condition": 5}
    visits = [Inspection(date=datetime.date(year, 7, 1), **ratings) for year in range(2000, 2017)]
    bridge = method.narrow(conditions.history(visits, year_built=1970).model_copy(update={"year": 2026}))
    parameters = method.parse_parameters()
    result = method.run(bridge, parameters)
    took = median_ms(lambda: method.run(bridge, parameters), 200)
    yield Measurement("One forecast: three components, 17 inspections", took, "ms", FORECAST_MS)
    yield Measurement("Its stored result", len(result.model_dump_json()) / 1000, "kB")
    deck = outlooks(result.details)["deck"]
    yield Measurement("60 years of one component, from that result", median_ms(lambda: deck.chances(60), 200), "ms")

    stock = conditions.seeded(MarkovChain(shipped_rates(COMPONENTS[0])), 5000, 10, seed=1)
    seconds = median_ms(lambda: method.learn(stock), 1) / 1000
    yield Measurement("Learn from 5,000 seeded decks, 10 irregular visits each", seconds, "s", LEARNING_SECONDS)
    if (ratings_file := OUTSIDE / conditions.MASSACHUSETTS).exists():
        with tempfile.TemporaryDirectory(prefix="spanlife-learn-") as home:
            cost = spanlife(Path(home), "learn", ratings_file)
        yield Measurement(
            "spanlife learn, all of Massachusetts", cost.seconds, "s", LEARNING_SECONDS, note="from its file"
        )
        yield Measurement("Its peak memory", cost.megabytes, "MB")
