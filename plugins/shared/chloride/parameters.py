"""What an engineer can set in chloride-life."""

from typing import Any, Self

from pydantic import ValidationError, create_model, model_validator

from plugins import Parameters, parameter
from plugins.shared.chloride.equations import AGEING_EXPONENTS, CRITICAL_CONTENT_RANGE
from plugins.shared.parameters import CoverParameters, as_in
from plugins.vocabulary import CementType

ASSUMED_CEMENT_KG_M3 = 350.0
ASSUMED_CEMENT_TYPE: CementType = "portland"


class ChlorideLifeParameters(CoverParameters):
    target_beta: float = parameter(1.3, "Target β", "1.3 accepts a 10% chance that corrosion has started.", ge=0, le=3)
    surface_zone_mm: float = parameter(
        2.5,
        "Surface zone",
        "Readings centred shallower than this are left out of the fit, as are those outside the peak.",
        unit="mm",
        ge=0,
        le=50,
        advanced=True,
    )
    convection_depth_mm: float = parameter(
        0.0,
        "Convection depth",
        "Diffusion is taken to start at this depth, where wetting and drying end. fib gives 9 for splashed concrete.",
        unit="mm",
        ge=0,
        le=50,
    )
    initial_content_pct_cement: float | None = parameter(
        None,
        "Initial chloride content",
        "Chloride in the mix. Left empty, it is fitted to each profile.",
        unit="% of cement",
        ge=0,
        le=5,
    )
    cement_type: CementType | None = parameter(
        None,
        "Cement type",
        "In place of the members' own. It sets fib's ageing exponent, which holds at w/c 0.4 to 0.6: "
        "fly ash means at least 20% of it, and slag means CEM III/B.",
    )
    cement_content_kg_m3: float | None = parameter(
        None,
        "Cement content",
        "In place of the members' own. It converts units.",
        unit="kg/m³",
        ge=100,
        le=800,
    )
    concrete_density_kg_m3: float = parameter(
        2300.0,
        "Concrete density",
        "Converts contents given in % of concrete mass.",
        unit="kg/m³",
        ge=1000,
        le=4000,
    )
    ageing_exponent: float | None = parameter(
        None,
        "Ageing exponent",
        "Its mean, in place of that of the cement type. 0 keeps D constant.",
        ge=0,
        le=0.9,
    )
    ageing_exponent_sd: float | None = parameter(
        None, "Ageing exponent scatter", "In place of that of the cement type.", ge=0, le=0.3, advanced=True
    )
    critical_content_pct_cement: float = parameter(
        0.6,
        "Critical chloride content",
        "Mean content at which corrosion starts; beta-distributed from 0.2 to 2.",
        unit="% of cement",
        gt=CRITICAL_CONTENT_RANGE[0],
        lt=CRITICAL_CONTENT_RANGE[1],
    )
    critical_content_sd_pct_cement: float = parameter(
        0.15, "Critical content scatter", "Its standard deviation.", unit="% of cement", ge=0, le=0.6, advanced=True
    )
    diffusion_cov: float = parameter(
        0.3,
        "Scatter of D over a member",
        "Coefficient of variation. It stands in for the cores that were not taken.",
        ge=0,
        le=2,
        advanced=True,
    )
    surface_content_cov: float = parameter(
        0.3,
        "Scatter of surface content over a member",
        "Coefficient of variation. It stands in for the cores that were not taken.",
        ge=0,
        le=2,
        advanced=True,
    )

    def ageing(self, cement_type: CementType) -> tuple[float, float]:
        """Mean and sd of the ageing exponent."""
        mean, sd = AGEING_EXPONENTS[cement_type]
        if self.ageing_exponent is not None:
            # A mean near 0 leaves no room for the cement type's scatter.
            mean, sd = self.ageing_exponent, min(sd, self.ageing_exponent / 2)
        return mean, sd if self.ageing_exponent_sd is None else self.ageing_exponent_sd

    @model_validator(mode="after")
    def _refuse_impossible_scatter(self) -> Self:
        low, high = CRITICAL_CONTENT_RANGE
        mean, sd = self.critical_content_pct_cement, self.critical_content_sd_pct_cement
        if sd**2 >= (mean - low) * (high - mean):
            raise ValueError(
                f"a critical content between {low} and {high} with mean {mean} cannot scatter by {sd}; "
                "lower critical_content_sd_pct_cement"
            )
        for mean, sd in map(self.ageing, AGEING_EXPONENTS):
            if sd > 0 and sd**2 >= mean * (1 - mean):
                raise ValueError(
                    f"an ageing exponent between 0 and 1 with mean {mean} cannot scatter by {sd}; "
                    "lower ageing_exponent_sd"
                )
        return self


def _profile_field(name: str) -> tuple[Any, Any]:
    field = as_in(ChlorideLifeParameters, name)
    field.title = f"{field.title} (chloride profiles)"
    return field.annotation, field


PROFILE_SETTINGS = tuple(
    name for name in ChlorideLifeParameters.model_fields if name not in {*CoverParameters.model_fields, "target_beta"}
)


class _ReadsProfiles(Parameters):
    def for_profiles(self) -> ChlorideLifeParameters:
        names = (*PROFILE_SETTINGS, "seed", "cover_mm", "cover_sd_mm")
        return ChlorideLifeParameters(**{name: getattr(self, name) for name in names if hasattr(self, name)})

    @model_validator(mode="after")
    def _refuse_as_chloride_life_does(self) -> Self:
        try:
            self.for_profiles()
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"].removeprefix("Value error, ")) from None
        return self


# A base for the parameters of any other method that reads profiles: chloride-life's settings, under the same names.
_fields: dict[str, Any] = {name: _profile_field(name) for name in PROFILE_SETTINGS}
ProfileParameters: Any = create_model("ProfileParameters", __base__=_ReadsProfiles, **_fields)
