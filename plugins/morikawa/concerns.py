"""What each girder's outlook calls for, and how far it counts."""

from collections.abc import Sequence
from typing import Any, get_args

from plugins import Concern, Snapshot, calendar_year, rate_life
from plugins.morikawa.girders import Survey
from plugins.morikawa.outlook import Outlook, worse_beta
from plugins.morikawa.parameters import MorikawaParameters
from plugins.morikawa.wording import OTHER_STRUCTURE, spans_limit
from plugins.vocabulary import Need, Weight

_UNTESTED = "Without a load test it rests on a regression from three other bridges."


def weighed_concerns(
    snapshot: Snapshot, year_built: int, found: Survey, outlooks: Sequence[Outlook], parameters: MorikawaParameters
) -> dict[str, Any]:
    """A result's `concerns`, `weight` and `weight_reason`. Each girder and mode has its own weight."""
    age, concerns, weights = snapshot.year - year_built, [], []
    is_t_girder = snapshot.bridge.structure_type == "rc t-girder"
    for one in outlooks:
        # A load test that fell due within the regression's ages is not forgotten when the bridge outgrows them.
        judged_at = max(one.girder.cores.age, age if one.load_test_due_age is None else min(age, one.load_test_due_age))
        within = is_t_girder and parameters.youngest_age <= one.girder.cores.age and judged_at <= parameters.oldest_age
        tested = any(update.agreement != "too early" for update in one.updates)
        weight: Weight = "decides" if tested else "screens" if within else "informs"
        weights.append(weight)
        # Cores of no stated kind only stand in for girders, until one is cored.
        named = one.girder.code if tested or not found.unclassified else None
        concerns.append(_concern(one, named, weight, age, year_built, parameters))
    reason = _UNTESTED
    if "screens" not in weights and "informs" in weights:
        span = f"{parameters.youngest_age:g} to {parameters.oldest_age:g}"
        outside = f"The regression comes from bridges {span} years old, and this one or its cores lie outside that."
        reason = outside if is_t_girder else OTHER_STRUCTURE
    return {
        "concerns": tuple(concerns),
        "weight": min(weights, key=get_args(Weight).index),
        "weight_reason": "" if set(weights) == {"decides"} else reason,
    }


def _concern(
    one: Outlook, member: str | None, weight: Weight, age: int, year_built: int, parameters: MorikawaParameters
) -> Concern:
    beta, limit, due = worse_beta(one.current, age), parameters.limit_beta, one.load_test_due_age
    rating = rate_life(age, one.limit_age, parameters)
    year = None if one.limit_age is None else calendar_year(year_built, one.limit_age)
    need: Need
    if rating == "urgent":
        # Past the regression's ages, a girder that passed its test is not condemned by extrapolation.
        passed = weight == "decides" and one.updates[-1].low > limit and age > parameters.oldest_age
        need = "test" if passed else "restrict"
        reason = f"Estimated β in {one.mode} is {beta:.2f}, below the safety limit of {limit:.2f}."
    elif spans_limit(one, limit):
        need, year = "test", year_built + age
        reason = f"A load test in {one.mode} gave a range that spans the safety limit."
    elif rating == "attention" or (due is not None and due <= age):
        need = "test"
        reason = f"Safety in {one.mode} nears its limit" + (f", expected in about {year}." if year else ".")
        year = year if due is None else year_built + due
    else:
        need, reason = "monitor", f"Estimated safety in {one.mode} is above its limit."
    return Concern(
        topic="load capacity",
        members=(member,) if member else (),
        need=need,
        limit_state="safety",
        reason=reason,
        test="" if need == "monitor" else f"a load test in {one.mode}",
        year=None if year is None else min(year, 9999),
        read_on=max([one.girder.cores.date, *(update.test.date for update in one.updates)]),
        margin=round(beta - limit, 3),
        weight=weight,
    )
