"""condition-forecast: one forecast, from the snapshot to the whole result, and learning from a stock."""

import datetime
from collections.abc import Iterable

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

    stocks = {
        "5,000 seeded decks, 10 irregular visits": conditions.seeded(
            MarkovChain(shipped_rates(COMPONENTS[0])), 5000, 10, 1
        )
    }
    if (OUTSIDE / conditions.MASSACHUSETTS).exists():
        stocks["all of Massachusetts"] = conditions.massachusetts(OUTSIDE)
    for name, stock in stocks.items():
        seconds = median_ms(lambda stock=stock: method.learn(stock), 1) / 1000
        yield Measurement(
            f"Learning, with the hindcast: {name}", seconds, "s", LEARNING_SECONDS, note="Records in memory"
        )
