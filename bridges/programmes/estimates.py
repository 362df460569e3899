"""A first price for a bridge's advice, before any work is planned. No Django."""

from collections.abc import Sequence

from bridges.assessments.advice import Advice, Point
from bridges.inventory import catalogue
from bridges.inventory.costing import Cost, Values, cost_of
from plugins.vocabulary import Effect

PRICED_ACTIONS = ("restrict", "repair", "protect")


def usual_effect(point: Point) -> Effect | None:
    """None where the concern does not say what work would meet it."""
    of_condition = point.topic == "condition"
    if point.action == "restrict":
        return "replacement" if of_condition else "strengthening"
    if point.action == "repair":
        return "rehabilitation" if of_condition else "renewal"
    if point.action == "protect" and point.topic in ("carbonation", "chloride"):
        return "coating" if point.topic == "carbonation" else "sealer"
    return None


def estimate(
    advice: Advice, entries: Sequence[catalogue.Entry], bridge: Values, members: Sequence[Values]
) -> Cost | None:
    """The usual treatment for each concern that calls for the bridge's action. None unless all can be priced."""
    places: dict[Effect | None, list[tuple[str, ...]]] = {}
    for point in advice.concerns:
        if point.action == advice.action:
            places.setdefault(usual_effect(point), []).append(point.members)
    if "replacement" in places:
        places = {"replacement": [()]}
    if "coating" in places:
        # A coating seals too.
        places["coating"] += places.pop("sealer", [])
    total, bases = 0.0, []
    for effect, groups in places.items():
        if effect is None:
            return None
        entry = catalogue.for_effect(entries, effect)
        codes = sorted({code for group in groups for code in group}) if all(groups) else []
        cost = cost_of(entry, bridge, members, codes)
        if cost.amount is None:
            return None
        total += cost.amount
        bases.append(f"{entry.name}: {cost.basis}")
    return Cost(total, catalogue.currency_of(entries), " ".join(bases)) if bases else None
