"""Parameters that several methods take."""

from copy import copy
from typing import Any, Literal

from pydantic import field_validator

from plugins.parameters import LifeParameters, Parameters, SeededParameters, parameter

LEAST_HUMIDITY_PCT = 5
HUMIDITY_RULE = f"relative humidity is in percent, from {LEAST_HUMIDITY_PCT} to 100: enter 70, not 0.7"


def as_in(model: type[Parameters], name: str) -> Any:
    """One parameter, just as another model declares it."""
    return copy(model.model_fields[name])


class CoverParameters(SeededParameters, LifeParameters):
    cover_mm: float | None = parameter(
        None,
        "Cover",
        "Mean cover, in place of the measured and design covers.",
        overrides="cover_mm",
        unit="mm",
        ge=1,
        le=1000,
    )
    cover_sd_mm: float | None = parameter(
        None,
        "Cover scatter",
        "Standard deviation of the cover, in place of that from the records.",
        overrides="cover_mm",
        unit="mm",
        ge=0,
        le=200,
    )


class CarbonationParameters(LifeParameters, SeededParameters):
    analysis: Literal["form", "second-moment"] = parameter(
        "form",
        "Analysis",
        "form works on the basic variables and is checked by sampling; second-moment is the paper's.",
        advanced=True,
    )
    rate: Literal["auto", "measured", "model"] = parameter(
        "auto",
        "Carbonation rate",
        "measured is depth / √age from the cores; model is the paper's formula; "
        "auto is measured with three or more depths.",
        overrides="carbonation_depth_mm",
        when="model",
        advanced=True,
    )
    remainder: Literal["niu", "xu", "none"] = parameter(
        "niu",
        "Carbonation remainder",
        "How far short of the bars the front is when corrosion starts: niu is Eq. 8, xu is Eq. 7, none is 0.",
        advanced=True,
    )
    temperature_c: float | None = parameter(
        None, "Mean temperature", "Empty takes the bridge's, or else 21.", unit="°C", ge=-30, le=50
    )
    relative_humidity_pct: float | None = parameter(
        None, "Mean relative humidity", "Empty takes the bridge's, or else 70.", unit="%", ge=LEAST_HUMIDITY_PCT, le=100
    )
    k_co2: float = parameter(
        2.0,
        "CO₂ factor",
        "√(CO₂ in % / 0.03): 1.1 to 1.4 in open air, 2 at the paper's city site.",
        ge=0.5,
        le=10,
        advanced=True,
    )
    k_casting: float = parameter(
        1.2, "Casting factor", "1.2 on the casting face, otherwise 1.", ge=0.5, le=3, advanced=True
    )
    k_corner: float = parameter(1.0, "Corner factor", "1.4 at a corner, otherwise 1.", ge=0.5, le=3, advanced=True)
    k_stress: float = parameter(1.0, "Stress factor", "1.1 in tension, 1 in compression.", ge=0.5, le=3, advanced=True)
    strength_ratio: float = parameter(
        1.0, "Strength ratio", "m_c of the rate formula; the paper uses 1.", ge=0.5, le=2, advanced=True
    )
    rate_model_cov: float = parameter(
        0.35,
        "Scatter of the rate formula",
        "Coefficient of variation; the paper gives none.",
        ge=0,
        le=1,
        advanced=True,
    )
    remainder_model_cov: float = parameter(
        0.2, "Scatter of the remainder", "Coefficient of variation; the paper gives none.", ge=0, le=1, advanced=True
    )

    @field_validator("relative_humidity_pct", mode="before")
    @classmethod
    def _explain_a_fraction(cls, value: Any) -> Any:
        try:
            fraction = 0 < float(value) <= 1
        except (TypeError, ValueError):
            return value
        if fraction:
            raise ValueError(HUMIDITY_RULE)
        return value
