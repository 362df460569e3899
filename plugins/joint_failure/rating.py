"""Rates a system and says why, without passing off corrosion as collapse or collapse as corrosion."""

from plugins.joint_failure.groups import READINGS
from plugins.joint_failure.modes import ModeIndex
from plugins.joint_failure.system import System
from plugins.result import Finding
from plugins.shared.targets import rate_beta
from reliability import pf_from_beta

SAFETY_MODE = "load capacity"
EVENTS = {
    "carbonation": "carbonation reaching the bars",
    "chloride": "chloride reaching the bars",
    "sulfate": "sulfate expansion passing its limit",
    SAFETY_MODE: "the load exceeding the capacity",
}
ADVICE = {"urgent": "repair is needed", "attention": "plan light repair", "ok": "no work is needed on this evidence"}
LIMIT_NOTE = "The method describes the year of the readings and makes no forecast."
STRICT_NOTE = " The target shown is the safety target, because load capacity on its own is below it."


def percent(probability: float) -> str:
    if probability < 0.0001:
        return "under 0.01%"
    return "over 99%" if probability > 0.99 else f"{probability * 100:.2g}%"


def system_finding(system: System) -> Finding:
    """The safety target applies once load capacity itself is below it; corrosion alone never invokes it."""
    group, result, driver = system.group, system.result, system.modes[0]
    parameters = group.parameters
    strict = max(parameters.safety_target_beta, parameters.target_beta)
    load = next((one for one in system.modes if one.mode == SAFETY_MODE), None)
    weak = load is not None and load.beta < strict
    safety = driver is load and (weak or system.beta >= strict)
    target = strict if weak or safety else parameters.target_beta
    rating = rate_beta(system.beta, target, parameters.serviceable_beta)
    cause = f"the {driver.mode} mode" + ("" if driver is load else " (durability, not collapse)")
    advice = ADVICE[rating]
    if load and weak:
        advice = (
            f"load capacity is below its target (β = {load.beta:z.2f} against {strict:g}), so have the strength checked"
        )
        if not safety and system.beta < parameters.target_beta:
            advice += " and the concrete repaired"
    if beyond := _beyond_limit(system):
        rating = "attention" if rating == "ok" else rating
        advice = f"{advice}, and" if system.beta < parameters.serviceable_beta or weak else "but"
        advice += f" {' and '.join(beyond)} readings that give no index are past their limit, so test further"
    count = len(system.modes)
    chance = f"any of {count} limits was reached is" if count > 1 else "a limit was reached is, from one mode alone,"
    return Finding(
        subject=group.name,
        member=group.code,
        mode=driver.mode,
        beta=system.beta,
        pf=result.pf,
        limit_state="safety" if safety else "durability",
        target_beta=target,
        limit_note=LIMIT_NOTE + (STRICT_NOTE if weak and not safety else ""),
        rating=rating,
        verdict=f"{group.name}: in {group.date.year} the chance that {chance} "
        f"{percent(result.pf)}, driven by {cause}; {advice}.",
        details={
            "driving_mode": driver.mode,
            "betas": {one.mode: one.beta for one in system.modes},
            "sources": {one.mode: one.source for one in system.modes},
            "correlation": system.correlation.tolist(),
            "correlation_order": [one.mode for one in system.modes],
            "pairs": system.pairs,
            "narrow_bounds": [result.lower, result.upper],
            "simple_bounds": [result.simple_lower, result.simple_upper],
        },
    )


def _beyond_limit(system: System) -> list[str]:
    """The modes left out, for too few readings or no scatter, though a reading has reached the limit."""
    counted = {one.mode for one in system.modes}
    return [mode for mode in READINGS if mode not in counted and system.group.has_reading_at_limit(mode)]


def mode_finding(system: System, one: ModeIndex) -> Finding:
    parameters, pf = system.group.parameters, pf_from_beta(one.beta)
    target = parameters.safety_target_beta if one.mode == SAFETY_MODE else parameters.target_beta
    return Finding(
        subject=f"{system.group.name}, {one.mode}",
        member=system.group.code,
        mode=one.mode,
        advisory=True,
        beta=one.beta,
        pf=pf,
        limit_state="safety" if one.mode == SAFETY_MODE else "durability",
        target_beta=target,
        limit_note=LIMIT_NOTE,
        rating=rate_beta(one.beta, target, parameters.serviceable_beta),
        verdict=f"On its own, the chance of {EVENTS[one.mode]} is {percent(pf)} (source: {one.source}).",
    )
