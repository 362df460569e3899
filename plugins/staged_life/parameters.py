"""Every constant of the formulas. The defaults are those of two bridges in Taipei."""

from typing import Any, Literal

from plugins.parameters import LifeParameters, parameter


def _constant(default: float | None, title: str, help: str, unit: str, low: float, high: float) -> Any:
    return parameter(default, title, help, unit=unit, ge=low, le=high, advanced=True)


def _input(default: float | None, title: str, help: str, unit: str, low: float, high: float) -> Any:
    return parameter(default, title, help, unit=unit, ge=low, le=high)


class StagedLifeParameters(LifeParameters):
    stages: Literal["auto", "to-onset", "to-cracking"] = parameter(
        "auto",
        "Stages summed",
        "To the onset of corrosion, or on to cracking of the cover. Auto stops at onset if prestressed.",
        advanced=True,
    )
    include_hookham: bool = parameter(
        False, "Sum Hookham's formula", "It was made for chloride attack, so it is shown but not summed.", advanced=True
    )
    cracking_cover: Literal["lesser", "measured", "design"] = parameter(
        "lesser",
        "Cover for cracking",
        "Which cover the corrosion stage uses where a core has both.",
        overrides="cover_mm",
        when="design",
        advanced=True,
    )
    strength_mpa: float | None = parameter(
        None,
        "Cylinder strength",
        "Empty: the design strength, else the core's, else 25 MPa.",
        overrides="strength_mpa",
        unit="MPa",
        ge=5,
        le=150,
    )
    bar_diameter_mm: float | None = _input(
        None, "Bar diameter", "Empty: the member's, else 19 mm. The paper uses 19 mm throughout.", "mm", 3, 60
    )
    bar_spacing_mm: float | None = _input(
        None, "Bar spacing", "Empty: the member's, else the paper's 100 mm.", "mm", 20, 1000
    )

    co2_diffusion_mm2_yr: float = _input(
        26.17, "CO₂ diffusion coefficient", "For Fick, Guirguis and Amey.", "mm²/yr", 0.1, 1e4
    )
    co2_ratio: float = _constant(
        1 / 3,
        "Fick's C/C₀",
        "CO₂ at the bars over that at the surface, when initiation ends.",
        "",
        0.01,
        0.99,
    )
    guirguis_lambda_per_mm: float = _constant(0.05, "Guirguis's λ", "In t = L/(λD).", "1/mm", 0.001, 10)
    hookham_quality: float = _constant(7.59, "Hookham's K_c", "Concrete quality factor.", "", 0.01, 100)
    hookham_environment: float = _constant(0.85, "Hookham's K_e", "Environment factor.", "", 0.01, 100)
    hookham_active: float = _constant(4.0, "Hookham's K_a", "Active corrosion factor.", "", 0, 100)
    amey_threshold_kg_m3: float = _constant(
        1.0, "Amey's threshold", "The content at the bars that ends initiation.", "kg/m³", 0.01, 100
    )
    amey_linear_build_up: float = _constant(
        0.1, "Amey's linear k", "Growth of the surface content with time.", "kg/m³/yr", 0.001, 100
    )
    amey_root_build_up: float = _constant(
        0.545, "Amey's square-root k", "Growth of the surface content with √time.", "kg/m³/√yr", 0.001, 100
    )

    chloride_diffusion_mm2_yr: float = _input(
        77.0, "Chloride diffusion coefficient", "For the depassivation formulas.", "mm²/yr", 0.1, 1e4
    )
    chloride_ratio: float = _constant(
        0.32, "Chloride C*/C₀", "The threshold content over that at the surface.", "", 0, 0.99
    )

    poisson_ratio: float = _constant(0.18, "Poisson's ratio", "Of the concrete.", "", 0, 0.5)
    creep_coefficient: float = _constant(2.0, "Creep coefficient", "Softens the modulus.", "", 0, 10)
    rust_density_kg_m3: float = _constant(3600.0, "Density of rust", "For cracking.", "kg/m³", 1000, 6000)
    rust_rate_kg_m2_yr: float = _constant(
        3.97e-3, "Bazant's j_r", "Rust formed per area of the plane of the bars.", "kg/m²/yr", 1e-5, 10
    )
    void_band_mm: float = _constant(0.0125, "Liu and Weyers's d₀", "The porous band that rust fills first.", "mm", 0, 1)
    steel_in_rust: float = _constant(0.57, "Liu and Weyers's α", "Mass of steel over its rust.", "", 0.3, 0.8)
    cracking_depth_mm: float = _constant(
        0.0434, "Mangat and Elgarf's δ", "The depth of corrosion that cracks the cover.", "mm", 0.001, 5
    )
    cady_weyers_years: float = _constant(
        3.5, "Cady and Weyers's time", "From onset to cracking; they give 2 to 5 years.", "years", 0, 100
    )


_CHOICES = {"stages", "include_hookham", "cracking_cover"}
_FROM_RECORDS = {"strength_mpa", "bar_diameter_mm", "bar_spacing_mm"}
CONSTANTS = tuple(
    name
    for name in StagedLifeParameters.model_fields
    if name not in {*LifeParameters.model_fields, *_CHOICES, *_FROM_RECORDS}
)
