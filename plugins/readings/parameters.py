"""The limits that readings are held against."""

from plugins import ConditionLimits, parameter


class ReadingsParameters(ConditionLimits):
    urgent_cores: int = parameter(
        2, "Cores that make it urgent", "At least this many of a member's cores must have reached the bars.", ge=1
    )
    urgent_share: float = parameter(
        0.5, "Share that makes it urgent", "And at least this share of the member's cores.", ge=0, le=1
    )
    critical_content_pct_cement: float = parameter(
        0.6,
        "Critical chloride content",
        "Above this at the bars, corrosion is likely to start.",
        unit="% of cement",
        gt=0,
        le=5,
    )
    cement_content_kg_m3: float | None = parameter(
        None, "Cement content", "In place of the members' own. It converts units.", unit="kg/m³", ge=100, le=800
    )
    concrete_density_kg_m3: float = parameter(
        2300.0, "Concrete density", "Converts contents given in % of concrete mass.", unit="kg/m³", ge=1000, le=4000
    )
    attention_current_ua_cm2: float = parameter(
        0.5, "Current that needs attention", "In any one core.", unit="µA/cm²", gt=0, le=100
    )
    urgent_current_ua_cm2: float = parameter(
        1.0, "Current that is urgent", "As the median of a member's cores.", unit="µA/cm²", gt=0, le=100
    )
    safety_target_beta: float = parameter(
        2.5, "Target β for load capacity", "For a recorded β in flexure, shear or load capacity.", ge=0, le=6
    )
