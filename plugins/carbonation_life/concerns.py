"""What a carbonation life calls for, and how far it counts."""

from typing import Any

from plugins import Concern, rate_life
from plugins.carbonation_life.outlook import Outlook
from plugins.shared.life import Life
from plugins.shared.member_front import MORE_CORES, carbonation_concern, need_of


def weighed_concerns(outlook: Outlook, assumed_remainder_mm: float) -> dict[str, Any]:
    """A result's `concerns`, `weight` and `weight_reason`."""
    own = _concern(outlook, outlook.life)
    if outlook.evidence.depths:
        reason = "It starts corrosion while the front is still short of the bars, by a formula and not by a reading."
        return {"concerns": (own,), "weight": "informs", "weight_reason": reason}
    # The remainder formula makes weaker concrete look safer, so the screening takes a fixed remainder.
    remainder = 0.0 if outlook.onset.front.parameters.remainder == "none" else assumed_remainder_mm
    screening = _concern(outlook, outlook.onset.life_with_remainder(remainder, outlook.timeline.ages))
    return {
        "concerns": (screening.model_copy(update={"test": MORE_CORES}), own.model_copy(update={"weight": "informs"})),
        "weight": "screens",
        "weight_reason": "No carbonation depth is measured, so the rate and the remainder come from formulas.",
    }


def _concern(outlook: Outlook, life: Life) -> Concern:
    timeline, target = outlook.timeline, outlook.target_beta
    limit, beta = life.limit_age(target), life.beta_at(timeline.age)
    rating, year = rate_life(timeline.age, limit, timeline.parameters), None if limit is None else timeline.year(limit)
    need = need_of(passed=rating == "urgent", clearly=beta is None or beta <= 0, near=rating == "attention")
    reason = {
        "urgent": "By formula, carbonation is past the limit for starting corrosion.",
        "attention": f"By formula, carbonation reaches the limit for starting corrosion in about {year}.",
        "ok": "By formula, carbonation is within the limit for starting corrosion.",
    }[rating]
    margin = None if beta is None else beta - target
    return carbonation_concern(need, reason, max(outlook.evidence.dates, default=None), margin, year=year)
