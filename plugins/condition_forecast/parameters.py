"""The rates of each component's chain, and the limits of its ratings."""

from typing import Any, Self

from pydantic import model_validator

from plugins import ConditionLimits, LifeParameters, parameter
from plugins.condition import COMPONENTS, Component
from plugins.condition_forecast.shipped import shipped_rates
from plugins.outlook import STATES, Rates

MOST_MOVES_A_YEAR = 100.0


def _rates(of: str, order: str) -> Any:
    meaning = f"Moves a year from the row's to the column's, {order}. Left empty, the shipped rates serve."
    return parameter(None, f"Rates of the {of}", meaning, advanced=True)


class ConditionParameters(ConditionLimits, LifeParameters):
    rates_source: str = parameter("", "Source of the rates", "Shown with each result.", max_length=300, advanced=True)
    deck_rates: Rates | None = _rates("deck", "ratings 9 to 0")
    superstructure_rates: Rates | None = _rates("superstructure", "ratings 9 to 0")
    substructure_rates: Rates | None = _rates("substructure", "ratings 9 to 0")
    culvert_rates: Rates | None = _rates("culvert", "ratings 9 to 0")
    health_grade_rates: Rates | None = _rates("health grade", "grades I to IV")
    condition_index_rates: Rates | None = _rates("condition index", "in bands of 5 points from 100 to 0")

    @model_validator(mode="after")
    def _check_the_rates(self) -> Self:
        for component in COMPONENTS:
            rates, size = self.own_rates(component), len(STATES[component.scale])
            if rates is None:
                continue
            if len(rates) != size or any(len(row) != size for row in rates):
                raise ValueError(f"{rates_name(component)} needs {size} rows of {size} rates")
            if min(map(min, rates)) < 0 or max(map(max, rates)) > MOST_MOVES_A_YEAR:
                raise ValueError(f"{rates_name(component)} must hold rates from 0 to {MOST_MOVES_A_YEAR:g} a year")
        return self

    def own_rates(self, component: Component) -> Rates | None:
        rates: Rates | None = getattr(self, rates_name(component))
        return rates

    def rates(self, component: Component) -> Rates:
        return self.own_rates(component) or shipped_rates(component)


def rates_name(component: Component) -> str:
    return f"{component.key}_rates"
