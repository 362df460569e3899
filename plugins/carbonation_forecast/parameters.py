"""What an engineer can set in carbonation-forecast."""

from typing import Literal

from plugins import parameter
from plugins.shared.parameters import CarbonationParameters, CoverParameters, as_in

GREATEST_PRIOR_RATE = 50


class CarbonationForecastParameters(CoverParameters):
    target_beta: float | None = parameter(
        None, "Target β", "Left empty, it is 1.25 for a prestressed bridge and 0.5 otherwise.", ge=0, le=3
    )
    remainder: Literal["none", "niu"] = parameter(
        "none",
        "Carbonation remainder",
        "With none, the limit is the front reaching the bars. With niu, corrosion starts while the front is "
        "still short of them, as in carbonation-life; that needs a strength.",
        advanced=True,
    )
    remainder_mm: float | None = parameter(
        None, "Remainder", "A fixed remainder, in place of the choice above.", unit="mm", ge=0, le=100, advanced=True
    )
    prior_rate_mm_sqrt_yr: float | None = parameter(
        None,
        "Prior rate",
        "The rate expected before any core, such as that of similar bridges. Left empty, it is the model "
        "rate where the strength is known.",
        unit="mm/√yr",
        gt=0,
        le=GREATEST_PRIOR_RATE,
        advanced=True,
    )
    temperature_c: float | None = as_in(CarbonationParameters, "temperature_c")
    relative_humidity_pct: float | None = as_in(CarbonationParameters, "relative_humidity_pct")
    k_co2: float = as_in(CarbonationParameters, "k_co2")
    k_casting: float = as_in(CarbonationParameters, "k_casting")
    longest_gap_years: int = parameter(
        10,
        "Longest gap between cores",
        "New carbonation cores fall due after this time at the latest.",
        unit="years",
        ge=2,
        le=50,
    )
