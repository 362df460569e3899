"""The parameters of load-capacity. Those of carbonation and of chloride profiles decide when corrosion starts."""

from typing import Literal

from plugins.parameters import parameter
from plugins.shared.chloride.parameters import ProfileParameters
from plugins.shared.parameters import CarbonationParameters


class _SectionParameters(CarbonationParameters):
    remainder: Literal["fixed", "niu", "xu", "none"] = parameter(  # type: ignore[assignment]
        "fixed",
        "Carbonation remainder",
        "How far short of the bars the front is when corrosion starts: fixed is the assumed remainder, none is 0. "
        "niu (Eq. 8) and xu (Eq. 7) depend on strength, and Eq. 8 makes weaker concrete safer.",
        advanced=True,
    )
    assumed_remainder_mm: float = parameter(
        10.0, "Assumed remainder", "The fixed remainder.", unit="mm", ge=0, le=50, advanced=True
    )
    target_beta: float = parameter(
        2.5, "Target β", "2.5 is that of the AASHTO operating rating; the paper uses 1.", ge=0, le=6
    )
    onset_age: float | None = parameter(
        None,
        "Age when corrosion starts",
        "Empty takes it from carbonation or chloride, whichever is sooner, with its scatter.",
        overrides="carbonation_depth_mm",
        unit="years",
        ge=0,
        le=1000,
    )
    corrosion_rate: Literal["auto", "model"] = parameter(
        "auto",
        "Corrosion rate",
        "auto takes the faster of a member's measured current and Eq. 33; model always uses Eq. 33.",
        overrides="corrosion_current_ua_cm2",
        when="model",
        advanced=True,
    )
    post_cracking: Literal["paper", "niu"] = parameter(
        "paper", "Rate after cracking", "paper is Eq. 36; niu is Niu's other law, which is faster.", advanced=True
    )
    live_load_period_years: float = parameter(
        5.0,
        "Live load period",
        "The period over which the recorded live moments are maxima. It is stated with β and scales nothing.",
        unit="years",
        gt=0,
        le=200,
    )
    k_cr: float = parameter(1.6, "Bar position factor for corrosion", "k_cr of Eq. 33.", ge=0.5, le=3, advanced=True)
    k_ce: float = parameter(3.5, "Environment factor for corrosion", "k_ce of Eq. 33.", ge=0.5, le=10)
    k_crs: float = parameter(
        1.35, "Bar position factor for cracking", "1 at a corner, otherwise 1.35.", ge=0.5, le=3, advanced=True
    )
    resistance_model_cov: float = parameter(
        0.04, "Scatter of the resistance formula", "Coefficient of variation of K_p.", ge=0, le=0.3, advanced=True
    )
    corrosion_model_cov: float = parameter(
        0.0,
        "Scatter of the corrosion formula",
        "Coefficient of variation of Eq. 33, beyond that of cover and strength; the paper gives none.",
        ge=0,
        le=2,
        advanced=True,
    )


class LoadCapacityParameters(ProfileParameters, _SectionParameters):
    pass
