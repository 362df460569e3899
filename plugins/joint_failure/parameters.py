"""Targets, correlation, and the inputs of the modes that cores alone do not give."""

from typing import Any, Literal, Self

from pydantic import model_validator

from plugins.joint_failure.equations import Degradation
from plugins.parameters import Parameters, parameter
from plugins.shared.chloride.parameters import ChlorideLifeParameters, ProfileParameters
from plugins.shared.parameters import CoverParameters, as_in
from reliability.correlation_matrix import correlation_matrix
from reliability.errors import InvalidInputError

SULFATE_MODEL = (
    *(f"sulfate_gamma{number}{suffix}" for number in (1, 2, 3) for suffix in ("", "_sd")),
    "water_cement_ratio",
    "c3a_pct",
)
LOAD_MODEL = ("resistance", "resistance_sd", "load", "load_sd")

Matrix = list[list[float]]


def _gamma(number: int, meaning: str) -> Any:
    help = f"Mean of the sulfate model's {meaning}. The paper does not publish it."
    return parameter(None, f"Sulfate γ{number}", help, ge=-100, le=100, advanced=True)


def _gamma_sd(number: int) -> Any:
    return parameter(None, f"Scatter of sulfate γ{number}", "Its standard deviation.", ge=0, le=100, advanced=True)


class _ModeParameters(Parameters):
    target_beta: float = parameter(0.5, "Target β", "A member whose joint index is below this is urgent.", ge=-2, le=6)
    serviceable_beta: float = parameter(
        1.0, "Serviceable β", "Between the target and this, a member needs attention.", ge=-2, le=6
    )
    safety_target_beta: float = parameter(
        2.5, "Target β for load capacity", "A member whose load-capacity index is below this is urgent too.", ge=0, le=6
    )
    correlation: float = parameter(
        0.9, "Correlation", "Between every two modes. A lower value gives a higher probability.", ge=-1, le=1
    )
    correlation_matrix: Matrix | None = parameter(
        None,
        "Correlation matrix",
        "In place of one value: 4 by 4, in the order carbonation, chloride, sulfate, load capacity.",
        advanced=True,
    )
    estimate_correlation: bool = parameter(
        False,
        "Estimate the correlation",
        "Take it from cores that have both readings, where there are five or more.",
        advanced=True,
    )
    pairs: Literal["exact", "yao"] = parameter(
        "exact",
        "Pair probabilities",
        "For the narrow bounds: the exact integral, or the paper's formula.",
        advanced=True,
    )
    cover_mm: float | None = as_in(CoverParameters, "cover_mm")
    cover_sd_mm: float | None = as_in(CoverParameters, "cover_sd_mm")
    chloride_source: Literal["auto", "depths", "profiles"] = parameter(
        "auto",
        "Source of the chloride mode",
        "Chloride depths, or profiles as chloride-life fits them. Auto takes depths where there are any.",
        advanced=True,
    )
    chloride_distribution: Literal["normal", "poisson"] = parameter(
        "normal",
        "Distribution of chloride depths",
        "The paper's normal approximation, or the exact Poisson sum.",
        advanced=True,
    )
    chloride_scatter: Literal["auto", "poisson"] = parameter(
        "auto",
        "Scatter of chloride depths",
        "Auto takes the measured scatter where it exceeds the Poisson model's. Poisson is the paper's form.",
        advanced=True,
    )
    expansion_limit_pct: float = parameter(
        0.5, "Sulfate expansion limit", "The expansion that counts as failure.", unit="%", ge=0.001, le=10
    )
    modelled_member: str = parameter(
        "",
        "Modelled member",
        "The code of the member that the sulfate model, resistance and load describe. Leave empty for all.",
    )
    sulfate_gamma1: float | None = _gamma(1, "constant")
    sulfate_gamma1_sd: float | None = _gamma_sd(1)
    sulfate_gamma2: float | None = _gamma(2, "exponent of C₃A + 1")
    sulfate_gamma2_sd: float | None = _gamma_sd(2)
    sulfate_gamma3: float | None = _gamma(3, "factor of w/c times √age")
    sulfate_gamma3_sd: float | None = _gamma_sd(3)
    sulfate_gamma_correlation: Matrix | None = parameter(
        None, "Correlation of the sulfate γ", "3 by 3. Leave empty for independence.", advanced=True
    )
    water_cement_ratio: float | None = parameter(None, "Water-cement ratio", "For the sulfate model.", ge=0.2, le=1.5)
    c3a_pct: float | None = parameter(
        None, "C₃A content", "Of the cement, for the sulfate model.", unit="%", ge=0, le=20
    )
    resistance: float | None = parameter(
        None, "Initial resistance", "Mean of the lognormal R₀, in the unit of the load.", gt=0, le=1e12
    )
    resistance_sd: float | None = parameter(None, "Scatter of the resistance", "Its standard deviation.", gt=0, le=1e12)
    load: float | None = parameter(
        None, "Load", "Mean of the Gumbel maximum load; β refers to the period of that maximum.", gt=0, le=1e12
    )
    load_sd: float | None = parameter(None, "Scatter of the load", "Its standard deviation.", gt=0, le=1e12)
    degradation: Degradation = parameter(
        "parabolic",
        "Shape of the loss of resistance",
        "Linear for corrosion, parabolic for sulfate attack, square-root for diffusion.",
        advanced=True,
    )
    resistance_left_at_40: float = parameter(
        0.8, "Resistance left at 40 years", "As a share of the initial one. The paper lists 0.7 to 0.9.", gt=0, le=1
    )


class JointFailureParameters(ProfileParameters, _ModeParameters):
    seed: int = as_in(ChlorideLifeParameters, "seed")

    @model_validator(mode="after")
    def _refuse_what_cannot_be_computed(self) -> Self:
        for model, names in (("sulfate model", SULFATE_MODEL), ("load-capacity mode", LOAD_MODEL)):
            empty = [name for name in names if getattr(self, name) is None]
            if 0 < len(empty) < len(names):
                raise ValueError(f"the {model} also needs {', '.join(empty)}")
        for name, size in (("correlation_matrix", 4), ("sulfate_gamma_correlation", 3)):
            try:
                if (matrix := getattr(self, name)) is not None:
                    correlation_matrix(matrix, size)
            except InvalidInputError as error:
                raise ValueError(f"{name} is refused. {error}") from None
        return self

    def entered(self, names: tuple[str, ...]) -> list[float]:
        """The values of a model that is entered whole or not at all."""
        return [value for name in names if (value := getattr(self, name)) is not None]
