"""What carbonation-life adds to the parameters of the carbonation model."""

from plugins.parameters import parameter
from plugins.shared.parameters import CarbonationParameters


class CarbonationLifeParameters(CarbonationParameters):
    target_beta: float | None = parameter(
        None,
        "Target β",
        "Empty takes 1.25 for a prestressed bridge, 0.5 for an important one and 0 for any other.",
        ge=0,
        le=5,
    )
    assumed_remainder_mm: float = parameter(
        10.0,
        "Remainder without a strength",
        "Used when no strength is recorded.",
        unit="mm",
        ge=0,
        le=50,
        advanced=True,
    )
